"""Fits the equivalent hull to a stability book. Only imported when there is no fit on disk: scipy is large."""

from dataclasses import astuple

import numpy as np
from scipy.optimize import least_squares

from onboard.hydrostatics.bonjean import integrate_strips
from onboard.hydrostatics.book import Book
from onboard.hydrostatics.equivalent import Shape, draw
from onboard.hydrostatics.sections import Sections
from onboard.physics import SEA_T_M3, Floats

_LEAST = Shape(0.0, 0.05, 1.0, 0.0, 0.0, 0.0, 0.1, 0.0, 0.1, 0.1, 1.0, 0.0, 0.0)
# Level-trim tables cannot tell which end has the sheer. It goes forward, so that trim by the stern is not flattered.
_MOST = Shape(0.5, 1.0, 6.0, 0.6, 0.9, 0.12, 1.0, 0.9, 0.5, 0.55, 6.0, 0.1, 1.0)
_STRIPS, _LEVELS, _ROWS = 30, 48, 6
_SMALL_HEEL_DEG = 2.0  # KN there, over its sine, is KM
_PRIOR = 0.01  # the pull towards an ordinary boat, which settles what the book leaves open


def fit(book: Book, lpp_m: float, beam_m: float, depth_m: float) -> Floats:
    """The fields of the Shape that comes nearest to the book's level-trim draughts, KM, LCB and KN."""
    low_t, high_t = book.range_t
    weights_t = np.linspace(low_t + 0.1 * (high_t - low_t), high_t, _ROWS)
    heels_deg = [heel for heel in (15, 30, 45, 60, 75) if heel <= book.last_heel_deg]
    upright = {name: np.array([table.at(t, 0.0)[0] for t in weights_t]) for name, table in book.upright.items()}
    kn_m = np.array([book.kn.at(weight_t, 0.0)[heels_deg] for weight_t in weights_t]).T
    usual, least, most = (np.array(astuple(shape)) for shape in (Shape(), _LEAST, _MOST))

    def misfit(fields: Floats) -> Floats:
        sections, volumes_m3 = draw(Shape(*fields), lpp_m, beam_m, depth_m, _STRIPS), weights_t / SEA_T_M3
        height_m, lcb_m, lever_m = _at_level_trim(sections, _SMALL_HEEL_DEG, volumes_m3)
        km_m = lever_m / np.sin(np.radians(_SMALL_HEEL_DEG))
        errors = [(height_m - upright["draught_m"]) / depth_m, 0.5 * (km_m - upright["kmt_m"]) / beam_m]
        errors += [(lcb_m - upright["lcb_m"]) / lpp_m] if "lcb_m" in upright else []
        errors += [
            (_at_level_trim(sections, heel, volumes_m3)[2] - kn) / beam_m
            for heel, kn in zip(heels_deg, kn_m, strict=True)
        ]
        return np.concatenate([*errors, _PRIOR * (fields - usual) / (most - least)])

    start = np.clip(usual, least + 0.02 * (most - least), most)
    return np.asarray(
        least_squares(
            misfit, start, bounds=(least, most), x_scale=most - least, diff_step=np.full(len(start), 1e-3), max_nfev=40
        ).x
    )


def _at_level_trim(sections: Sections, heel_deg: float, volumes_m3: Floats) -> tuple[Floats, Floats, Floats]:
    """The waterline's height, LCB and KN."""
    levels = integrate_strips(sections, heel_deg, _LEVELS)
    strips = levels.integrals * sections.length_m[:, None, None]
    below_m3 = strips[..., 0].sum(axis=0)
    heights_m = levels.lowest_m + levels.step_m * np.arange(_LEVELS + 1)
    moments_m4 = sections.x_m @ strips[..., 0], strips[..., 2].sum(axis=0)
    lcb_m, kn_m = (np.interp(volumes_m3, below_m3, moment_m4) / volumes_m3 for moment_m4 in moments_m4)
    return np.interp(volumes_m3, below_m3, heights_m), lcb_m, kn_m
