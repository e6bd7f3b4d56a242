"""The boat as a damped roll oscillator: φ'' + 2μφ' + β|φ'|φ' + δφ'³ + (ω0²/GM)·GZ = 0."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from onboard.criteria.form import LEAST_GM_M, Form
from onboard.criteria.waves import ikeda
from onboard.physics import Floats

LEAST_ESTIMATED_RATIO = 0.03  # Ikeda's method has no chine, rudder or gear, and gives a bare hull a quarter of this
_USUAL_ROLL_DEG = 15.0
_FIT_RAD = np.radians(np.arange(1.0, 26.0))


@dataclass(frozen=True)
class Oscillator:
    gm_m: float
    period_s: float
    mu_per_s: float
    beta_per_rad: float
    delta_s_rad2: float
    mu_per_m: float = 0.0  # what each m/s of speed adds to μ
    clamped: tuple[str, ...] = ()  # the inputs that lay outside Ikeda's ranges
    is_floored: bool = False  # the estimate was raised to the least

    @property
    def omega_rad_s(self) -> float:
        return 2 * math.pi / self.period_s

    @property
    def damping_ratio(self) -> float:
        """Of critical, at a roll of 15°."""
        return self.mu_at_amplitude_per_s(_USUAL_ROLL_DEG) / self.omega_rad_s

    def mu_at_amplitude_per_s(self, amplitude_deg: float) -> float:
        rate_rad_s = self.omega_rad_s * math.radians(amplitude_deg)
        return (
            self.mu_per_s
            + 4 / (3 * math.pi) * self.beta_per_rad * rate_rad_s
            + 3 / 8 * self.delta_s_rad2 * rate_rad_s**2
        )

    def mu_in_a_seaway_per_s(self, rate_deviation_rad_s: Floats) -> Floats:
        quadratic = math.sqrt(2 / math.pi) * self.beta_per_rad * rate_deviation_rad_s
        return self.mu_per_s + quadratic + 1.5 * self.delta_s_rad2 * rate_deviation_rad_s**2

    def damped_by(self, factor: float) -> "Oscillator":
        return replace(
            self,
            mu_per_s=factor * self.mu_per_s,
            beta_per_rad=factor * self.beta_per_rad,
            delta_s_rad2=factor * self.delta_s_rad2,
            mu_per_m=factor * self.mu_per_m,
        )


def oscillator(form: Form, gm_m: float) -> Oscillator:
    """With the one damping that every criterion takes: her own, or else a fit to Ikeda's from 1° to 25°."""
    gm_m, period_s = max(gm_m, LEAST_GM_M), form.roll_period_s(gm_m)
    if given := form.roll.damping:
        return Oscillator(gm_m, period_s, given.linear_per_s, given.quadratic_per_rad, given.cubic_s_per_rad2)
    omega_rad_s = 2 * math.pi / period_s
    twice_inertia_kg_m2 = 2 * form.weight_n * gm_m / omega_rad_s**2
    parts = ikeda.damping_parts(form, omega_rad_s, _FIT_RAD)
    mu, beta, delta = _fit_not_negative(parts.total_n_m_s / twice_inertia_kg_m2, omega_rad_s)
    mu_per_m = float(ikeda.lift_n_m_s(form, np.ones(1))[0]) / twice_inertia_kg_m2
    estimate = Oscillator(gm_m, period_s, mu, beta, delta, mu_per_m, tuple(parts.clamped))
    short = max(LEAST_ESTIMATED_RATIO - estimate.damping_ratio, 0.0)
    return replace(estimate, mu_per_s=mu + short * omega_rad_s, is_floored=short > 0)


def _fit_not_negative(mu_per_s: Floats, omega_rad_s: float) -> list[float]:
    """μ, β and δ by least squares, trying each subset of the terms. scipy's own would add half to the memory."""
    terms, inverses = _fit_terms()
    fits = (inverses @ mu_per_s).clip(0)
    best = fits[((fits @ terms.T - mu_per_s) ** 2).sum(axis=1).argmin()]
    return [float(term) / omega_rad_s**power for power, term in enumerate(best)]


@cache
def _fit_terms() -> tuple[Floats, Floats]:
    """What μ, β and δ add to the damping at each amplitude when ω is 1; and the inverse for each subset of them."""
    terms = np.column_stack([np.ones_like(_FIT_RAD), 4 / (3 * np.pi) * _FIT_RAD, 3 / 8 * _FIT_RAD**2])
    used = np.array(list(itertools.product((1.0, 0.0), repeat=3)))
    rows = terms.T * used[..., None]
    return terms, np.linalg.solve(rows @ rows.mT + np.eye(3) * (1 - used[..., None]), rows)
