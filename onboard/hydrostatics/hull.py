"""A hull made ready to float: its tables for each side, and its deck edge."""

from collections.abc import Callable

import numpy as np

from onboard.hydrostatics.bonjean import Bonjean, Tables, integrate_strips, tabulate
from onboard.hydrostatics.sections import Sections
from onboard.hydrostatics.upright import Upright
from onboard.physics import Floats

STARBOARD, PORT = 1, -1
_SYMMETRY = 1e-4  # of the beam: a mesher's slanted diagonals stay below it, a real difference does not
_DECK_SLOPE = float(np.tan(np.radians(35)))


class Hull:
    def __init__(
        self, sections: Sections, lpp_m: float, depth_m: float, tables_of: Callable[[Sections], Tables] = tabulate
    ) -> None:
        self.midships_m = lpp_m / 2
        self.length_overall_m = float(np.ptp(sections.bounds_m))
        self.upright = Upright(sections, self.midships_m)
        self.symmetric = _is_symmetric(sections)

        def side(seen: Sections) -> Bonjean:
            return Bonjean(tables_of(seen), sections.bounds_m, self.midships_m)

        starboard = side(sections)
        self.sides = {STARBOARD: starboard, PORT: starboard if self.symmetric else side(sections.mirrored())}
        self.volume_m3 = min(tables.volume_m3 for tables in self.sides.values())
        edge_m = _deck_edge_m(sections, lpp_m, depth_m)
        other_edge_m = edge_m if self.symmetric else _deck_edge_m(sections.mirrored(), lpp_m, depth_m)
        self.deck_edge_m = np.concatenate([edge_m, other_edge_m * [1, -1, 1]])


def _is_symmetric(sections: Sections) -> bool:
    """Whether the centre of buoyancy stays on the centreline at every draught, for each quarter of her length."""
    integrals = integrate_strips(sections, 0.0, 32).integrals * sections.length_m[:, None, None]
    quarters = integrals.reshape(4, -1, *integrals.shape[1:]).sum(axis=1)
    allowed_m4 = _SYMMETRY * np.ptp(sections.start_m[:, 0]) * quarters[:, -1, 0].max()
    return bool(np.abs(quarters[..., 2]).max() < allowed_m4)


def _deck_edge_m(sections: Sections, lpp_m: float, depth_m: float) -> Floats:
    """The starboard deck edge as (x, y, z): in each strip, the outermost point that faces the sky.

    Low surfaces and the overhangs are left out, so that a bulb, a skeg or a bilge keel is not taken for the deck.
    A hull with no flat top gets its highest points instead.
    """
    run_m, rise_m = (sections.start_m - sections.end_m).T
    x_m = sections.x_m[sections.strip]
    y_m, z_m = sections.start_m.T
    deck = (np.abs(rise_m) < _DECK_SLOPE * run_m) & (z_m > 0.6 * depth_m) & (x_m >= 0) & (x_m <= lpp_m)
    edges, rank = (np.flatnonzero(deck), y_m) if deck.any() else (np.arange(len(x_m)), z_m)
    edges = edges[np.lexsort((-rank[edges], sections.strip[edges]))]
    _, outermost = np.unique(sections.strip[edges], return_index=True)
    return np.column_stack([x_m, y_m, z_m])[edges[outermost]]
