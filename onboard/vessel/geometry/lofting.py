"""The hull between two stations, joined by straight lines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from onboard.hydrostatics.hull import DECK_SLOPE
from onboard.physics import Floats


@dataclass(frozen=True, eq=False)
class Station:
    """The starboard half, from the keel upward."""

    x_m: float
    y_m: Floats
    z_m: Floats

    @cached_property
    def deck_edge(self) -> int:
        """The last point before any that run inboard across the deck."""
        across = np.abs(np.diff(self.z_m)) < -DECK_SLOPE * np.diff(self.y_m)
        return int(np.flatnonzero(~across).max(initial=-1)) + 1

    @property
    def girth(self) -> Floats:
        """0 at the keel and 1 at the deck edge."""
        girth_m = np.concatenate([[0.0], np.cumsum(np.hypot(np.diff(self.y_m), np.diff(self.z_m)) + 1e-9)])
        return np.asarray(girth_m / max(girth_m[self.deck_edge], 1e-9))

    def points_m(self, own_key: Floats, key: Floats) -> Floats:
        return np.column_stack([np.interp(key, own_key, self.y_m), np.interp(key, own_key, self.z_m)])


# For two neighbouring stations, a figure for each point: they are joined where it agrees.
Join = Callable[[Station, Station], tuple[Floats, Floats]]


def by_height(aft: Station, forward: Station) -> tuple[Floats, Floats]:
    return aft.z_m, forward.z_m


def in_order_or_by_girth(aft: Station, forward: Station) -> tuple[Floats, Floats]:
    if aft.deck_edge == forward.deck_edge:
        return np.arange(float(len(aft.y_m))), np.arange(float(len(forward.y_m)))
    return aft.girth, forward.girth


def half_at(stations: Sequence[Station], x_m: float, join: Join) -> Floats:
    """The (y, z) of one side, at an x that lies between the first station and the last."""
    index = int(np.searchsorted([station.x_m for station in stations], x_m))
    aft, forward = stations[index - 1], stations[index]
    aft_key, forward_key = join(aft, forward)
    key, share = np.union1d(aft_key, forward_key), (x_m - aft.x_m) / (forward.x_m - aft.x_m)
    return (1 - share) * aft.points_m(aft_key, key) + share * forward.points_m(forward_key, key)


def outline_of(starboard_m: Floats, port_m: Floats) -> Floats:
    """Up one side and down the other, each given as if to starboard."""
    return np.concatenate([starboard_m, port_m[::-1] * [-1, 1]])
