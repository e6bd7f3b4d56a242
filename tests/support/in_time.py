"""The wave criteria found another way: by stepping the equations of motion in time. Each gives (ours, in time)."""

import math
from dataclasses import replace

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from onboard.criteria.waves import acceleration, dead_ship, parametric_roll
from onboard.grounds.climate import single_sea
from onboard.hydrostatics.on_waves import WaveCurves
from onboard.physics import KNOT_M_S
from onboard.sea.hazards import seaway_deviation
from tests.support.worked_boat import CURVE, FORM, HEEL_DEG, ROLL, SLOPE, STATIONS, TUNA, TUNA_M3, WINDAGE

_STEP_S, _STEPS, _RUNS, _SETTLING = 0.1, 2**13, 40, 600
_OMEGA = math.tau * np.fft.rfftfreq(_STEPS, _STEP_S).clip(1e-6)


def _bretschneider(omega, hs_m, tz_s):
    return 4 * math.pi**3 * hs_m**2 / tz_s**4 / omega**5 * np.exp(-16 * math.pi**3 / (tz_s * omega) ** 4)


def _records(density, seed):
    """Random phases, by (time, run)."""
    phases = np.random.default_rng(seed).uniform(0, math.tau, (len(_OMEGA), _RUNS))
    return np.fft.irfft(np.sqrt(2 * density * _OMEGA[1])[:, None] * np.exp(1j * phases), axis=0) * _STEPS / 2


def _slopes(hs_m, tz_s):
    return _records((SLOPE(_OMEGA) * _OMEGA**2 / 9.81) ** 2 * _bretschneider(_OMEGA, hs_m, tz_s) * (_OMEGA < 6), 1)


def _rolled(forcing_rad, omega_rad_s, lever, linear, quadratic):
    """Heel and its acceleration, by central differences."""
    heel = np.zeros((len(forcing_rad) + 2, forcing_rad.shape[1]))
    for step, forcing in enumerate(forcing_rad, 1):
        push = _STEP_S**2 * omega_rad_s**2 * (forcing - lever(heel[step]))
        moved = heel[step] - heel[step - 1]
        drag = _STEP_S * linear + quadratic * np.abs(moved + push / 2) / 2
        heel[step + 1] = heel[step] + (moved * (1 - drag) + push) / (1 + drag)
    return heel[1:-1][_SETTLING:], np.diff(heel, 2, axis=0)[_SETTLING:] / _STEP_S**2


def ds2_roll_deg(hs_m, tz_s):
    """Her roll against the wave, with her curved GZ, her quadratic damping, and gusts."""
    wind_m_s = (hs_m / 0.06717) ** (2 / 3)
    x = 600 * _OMEGA / (math.pi * wind_m_s)
    gusts_m_s = _records(4 * 0.003 * wind_m_s**2 / _OMEGA * x**2 / (1 + x**2) ** (4 / 3), 2)
    lever_m = 1.222 / 2 * (wind_m_s + gusts_m_s) ** 2 * 1.22 * 60 * 3.2 / FORM.weight_n
    slopes = _slopes(hs_m, tz_s)

    def gz(heel_rad):
        return np.interp(np.degrees(heel_rad), HEEL_DEG, CURVE.gz_m) / 0.7

    heel_rad, _ = _rolled(slopes + lever_m / 0.7, ROLL.omega_rad_s, gz, 0.015, 0.3)
    ours = dead_ship.BeamSea(CURVE, (45, 45), FORM, WINDAGE, ROLL, SLOPE, single_sea(hs_m, tz_s)).short_term(ROLL)
    return math.degrees(ours.deviation_rad[0]), math.degrees(np.std(heel_rad - slopes[_SETTLING:]))


def ea2_m_s2(hs_m, tz_s, damping=(0.04716, 0.0)):
    """By default with the damping that EA2 takes: hers at 15°, as a linear one."""
    heel_rad, swing = _rolled(math.sqrt(0.75) * _slopes(hs_m, tz_s), ROLL.omega_rad_s, lambda heel: heel, *damping)
    ours = acceleration.deviation_m_s2(ROLL, STATIONS, SLOPE, single_sea(hs_m, tz_s))[0, 0]
    return ours, np.std(1.0359 * (9.81 * heel_rad - 3.425 * swing))


def under_way_roll_deg(boat, hs_m, tz_s, speed_kn, off_bow_deg):
    """A sum of waves from all round, each met at its own frequency."""
    draw, roll, speed_m_s = np.random.default_rng(3), boat.roll, speed_kn * KNOT_M_S
    omega, turn = np.linspace(0.3, 3, 1500), draw.permutation(np.linspace(-math.pi / 2, math.pi / 2, 1500))
    forcing = []
    for run in range(_RUNS):
        off_bow = math.radians(off_bow_deg) + np.roll(turn, 37 * run)
        height_m = np.sqrt(
            2 * _bretschneider(omega, hs_m, tz_s) * (omega[1] - omega[0]) * 2 * np.cos(np.roll(turn, 37 * run)) ** 2
        )
        slope = boat.slope(roll)(omega) * omega**2 / 9.81 * height_m * np.sin(off_bow)
        met = np.rint(np.abs(omega + omega**2 / 9.81 * speed_m_s * np.cos(off_bow)) / _OMEGA[1]).astype(int)
        parts = np.zeros(len(_OMEGA), complex)
        np.add.at(parts, met, slope * np.exp(1j * draw.uniform(0, math.tau, len(omega))))
        forcing.append(np.fft.irfft(parts) * _STEPS / 2)
    mu_per_s = roll.mu_at_amplitude_per_s(15) + roll.mu_per_m * speed_m_s
    heel_rad, _ = _rolled(np.transpose(forcing), roll.omega_rad_s, lambda heel: heel, mu_per_s, 0.0)
    ours = seaway_deviation(boat, roll, single_sea(hs_m, tz_s), np.array([speed_m_s]), np.ones_like)
    return math.degrees(ours[0, 0, round(off_bow_deg / 15)]), math.degrees(np.std(heel_rad))


def parametric_onset(tuning):
    """The swing of GM, as a share of it, at which roll grows: ours, and the damped Mathieu equation's by Floquet.

    At a tuning of 1 she meets two waves a roll.
    """
    zeta, omega = 0.08, ROLL.omega_rad_s
    roll, met = replace(ROLL, mu_per_s=zeta * omega, beta_per_rad=0.0), 2 * tuning * omega

    def growth(swing):
        def slope(time_s, y):
            return [*y[2:], *(-2 * zeta * omega * y[2:] - omega**2 * (1 - swing * math.cos(met * time_s)) * y[:2])]

        monodromy = solve_ivp(slope, (0, math.tau / met), [1, 0, 0, 1], rtol=1e-8, atol=1e-10).y[:, -1].reshape(2, 2)
        return np.abs(np.linalg.eigvals(monodromy)).max() - 1

    swings = np.linspace(0.1, 0.8, 141)
    gz_m = 0.7 * np.radians(HEEL_DEG) * (1 - swings[:, None, None] * np.cos(np.arange(10) * math.tau / 10)[:, None])
    speed_m_s = (met - math.sqrt(9.81 * math.tau / 20)) / (math.tau / 20)
    largest_deg = parametric_roll.largest_roll_deg(
        WaveCurves(swings, HEEL_DEG, gz_m), [roll], 20, np.array([speed_m_s])
    )
    return swings[np.argmax(largest_deg[0, 0] > 7.5)], brentq(growth, 0.1, 0.8)  # half as much again as she began with


def surf_riding_per_s(length_m, force_n):
    """The revolutions at which the tuna vessel is carried off, though she starts slowly."""
    k, mass_kg = math.tau / length_m, 1.1 * 1025 * TUNA_M3
    celerity_m_s = math.sqrt(9.81 / k)

    def is_carried_off(revolutions):
        def slope(_, y):
            advance = 0.7 * y[1] / (revolutions * 1.9)
            thrust_n = 0.77 * 1025 * revolutions**2 * 1.9**4 * (0.3121 - 0.2795 * advance - 0.1413 * advance**2)
            return y[1] - celerity_m_s, (thrust_n - TUNA.resistance_n(y[1]) - force_n * math.sin(k * y[0])) / mass_kg

        return solve_ivp(slope, (0, 1000), [0, 2], rtol=1e-6).y[1].max() > celerity_m_s

    low, high = 4.0, 14.0
    while high - low > 0.02:
        low, high = (low, (low + high) / 2) if is_carried_off((low + high) / 2) else ((low + high) / 2, high)
    return TUNA.threshold_per_s(np.array([length_m]), np.array([force_n]))[0], (low + high) / 2
