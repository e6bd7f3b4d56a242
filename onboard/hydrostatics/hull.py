"""A hull made ready to float: its tables for each side, and its deck edge."""

import copy
from collections.abc import Callable

import numpy as np

from onboard.hydrostatics.bonjean import Bonjean, Tables, WaveBonjean, integrate_strips, tabulate
from onboard.hydrostatics.sections import Sections
from onboard.hydrostatics.upright import Upright
from onboard.physics import Floats

STARBOARD, PORT = 1, -1
_SYMMETRY = 1e-4  # of the beam: a mesher's slanted diagonals stay below it, a real difference does not
_LEDGE = 0.06  # of the half beam: a shelf narrower than this is no deck
DECK_SLOPE = float(np.tan(np.radians(35)))


class Hull:
    def __init__(self, sections: Sections, lpp_m: float, tables_of: Callable[[Sections], Tables] = tabulate) -> None:
        self.midships_m = lpp_m / 2
        self.length_overall_m = float(np.ptp(sections.bounds_m))
        self.upright = Upright(sections, self.midships_m)
        self.symmetric = _is_symmetric(sections)

        def side(seen: Sections) -> Bonjean:
            return Bonjean(tables_of(seen), sections.bounds_m, self.midships_m)

        starboard = side(sections)
        self.sides = {STARBOARD: starboard, PORT: starboard if self.symmetric else side(sections.mirrored())}
        self.volume_m3 = min(tables.volume_m3 for tables in self.sides.values())
        edge_m = _deck_edge_m(sections)
        other_edge_m = edge_m if self.symmetric else _deck_edge_m(sections.mirrored())
        self.midship_outline_m = _outline_m(sections, self.midships_m)
        self.stations_m = _stations_m(sections)
        self.deck_edge_m = np.concatenate([edge_m, other_edge_m * [1, -1, 1]])
        # What can be nearest to the water when she heels that way.
        halves_m = np.split(self.deck_edge_m, 2) if self.symmetric else [self.deck_edge_m] * 2
        self.low_deck_edge_m = dict(zip((STARBOARD, PORT), halves_m, strict=True))

    def for_waves(self) -> "Hull":
        """With only the tables that waves need, so that it cannot float her in calm water."""
        hull, parts = copy.copy(self), {side: WaveBonjean(side) for side in self.sides.values()}
        hull.sides = {toward: parts[side] for toward, side in self.sides.items()}
        return hull


def _outline_m(sections: Sections, x_m: float) -> Floats:
    """A section as a few (y, z), enough to draw it: up the starboard side and down the port."""
    edges = sections.strip == sections.strip[np.abs(sections.x_m[sections.strip] - x_m).argmin()]
    (y_m, z_m), (next_y_m, next_z_m) = sections.start_m[edges].T, sections.end_m[edges].T
    levels_m = z_m.min() + np.ptp(z_m) * np.linspace(0.03, 0.99, 12) ** 2
    crosses = (z_m <= levels_m[:, None]) != (next_z_m <= levels_m[:, None])
    at_m = y_m + (next_y_m - y_m) * (levels_m[:, None] - z_m) / np.where(next_z_m == z_m, 1.0, next_z_m - z_m)
    starboard_m, port_m = at_m.max(axis=1, where=crosses, initial=0.0), at_m.min(axis=1, where=crosses, initial=0.0)
    return np.concatenate([np.column_stack([starboard_m, levels_m]), np.column_stack([port_m, levels_m])[::-1]])


def _stations_m(sections: Sections) -> list[tuple[float, Floats]]:
    """Some sections to draw, evenly spaced: each one's x, and its edges as (edge, end, y and z)."""
    strips = np.unique(sections.strip)
    x_m, edges_m = sections.x_m[strips], np.stack([sections.start_m, sections.end_m], axis=1)
    chosen = np.unique(np.abs(x_m[:, None] - np.linspace(x_m[0], x_m[-1], 21)).argmin(axis=0))
    return [(float(x_m[each]), edges_m[sections.strip == strips[each]]) for each in chosen]


def _is_symmetric(sections: Sections) -> bool:
    """Whether the centre of buoyancy stays on the centreline at every draught, for each quarter of her length."""
    integrals = integrate_strips(sections, 0.0, 32).integrals * sections.length_m[:, None, None]
    quarters = integrals.reshape(4, -1, *integrals.shape[1:]).sum(axis=1)
    allowed_m4 = _SYMMETRY * np.ptp(sections.start_m[:, 0]) * quarters[:, -1, 0].max()
    return bool(np.abs(quarters[..., 2]).max() < allowed_m4)


def _deck_edge_m(sections: Sections) -> Floats:
    """The starboard deck edge as (x, y, z): in each strip, the outermost point that faces up with no side above it.

    So a rubbing strake, a bilge keel or a bulb is not taken for the deck, and a low working deck is never missed.
    A strip with no flat top gets its highest point. Narrow strips are left out: a bulb may have no bow over it.
    """
    half_beam_m = sections.start_m[:, 0].max()
    ledge_m = _LEDGE * half_beam_m
    order = np.argsort(sections.strip, kind="stable")
    points_m = []
    for edges in np.split(order, np.flatnonzero(np.diff(sections.strip[order])) + 1):
        (y_m, z_m), (next_y_m, next_z_m) = sections.start_m[edges].T, sections.end_m[edges].T
        if y_m.max() < half_beam_m / 4:
            continue
        flat = np.flatnonzero(np.abs(next_z_m - z_m) < DECK_SLOPE * (y_m - next_y_m))
        # For each flat edge, how far out every rising edge still is once it is clear above it.
        clear_m, rising = z_m[flat, None] + ledge_m, next_z_m > z_m
        share = np.clip((clear_m - z_m) / np.where(rising, next_z_m - z_m, 1.0), 0.0, 1.0)
        reach_m = np.maximum(y_m + share * (next_y_m - y_m), next_y_m)
        covered = (rising & (next_z_m > clear_m) & (reach_m > y_m[flat, None] - ledge_m)).any(axis=1)
        deck = flat[~covered]
        edge = deck[y_m[deck].argmax()] if len(deck) else z_m.argmax()
        points_m.append((sections.x_m[sections.strip[edges[0]]], y_m[edge], z_m[edge]))
    return np.array(points_m)
