"""The allowance for ice of Real Decreto 543/2007, annex II §6."""

import numpy as np

from onboard.physics import Floats
from onboard.vessel.spaces import Contents
from onboard.vessel.windage import Ring, above

_DECK_T_M2, _SIDE_T_M2 = 0.030, 0.0075
_RIGGING_AREA, _RIGGING_MOMENT = 1.05, 1.10


def ice_allowance(deck_edge_m: Floats, side_view: list[Ring], draught_m: float) -> Contents:
    """30 kg/m² on her deck, and 7.5 kg/m² on each side above the water, with more for rails and rigging.

    Her file does not say how wide her roofs are, so the deck's ice is all taken at the deck.
    """
    x_m, strip = np.unique(deck_edge_m[:, 0], return_inverse=True)
    half_breadth_m, z_m = np.zeros(len(x_m)), np.full(len(x_m), -np.inf)
    np.maximum.at(half_breadth_m, strip, np.abs(deck_edge_m[:, 1]))
    np.maximum.at(z_m, strip, deck_edge_m[:, 2])
    deck_t = _DECK_T_M2 * 2 * half_breadth_m * np.gradient(x_m)
    mass_t, along_t_m, up_t_m = float(deck_t.sum()), float(deck_t @ x_m), float(deck_t @ z_m)
    area_m2, (middle_m, height_m) = above(side_view, draught_m)
    if bare_t := 2 * _SIDE_T_M2 * area_m2:
        mass_t += _RIGGING_AREA * bare_t
        along_t_m += _RIGGING_AREA * bare_t * middle_m
        up_t_m += _RIGGING_MOMENT * bare_t * height_m
    return Contents(mass_t, (along_t_m / mass_t, 0.0, up_t_m / mass_t))
