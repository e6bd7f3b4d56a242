"""A stability book's tables, by displacement and trim."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from onboard.hydrostatics.spline import spline
from onboard.physics import Floats

_ROWS_BETWEEN = 6


@dataclass(frozen=True, eq=False)
class Table:
    """For each trim, rows of values against displacement. Beyond its edges it gives the edge's values."""

    trims_m: Floats
    weights_t: tuple[Floats, ...]
    values: tuple[Floats, ...]  # (row, column)

    @classmethod
    def of(cls, trim_m: Floats, weight_t: Floats, values: Floats, cautious: bool = False) -> "Table":
        """Smoothed between rows. A spline overshoots at a chine, so a `cautious` table is never above the chord."""
        trims_m, weights_t, smoothed = np.unique(trim_m), [], []
        for one_m in trims_m:
            rows = np.flatnonzero(trim_m == one_m)
            rows = rows[np.argsort(weight_t[rows])]
            places = np.linspace(0, len(rows) - 1, _ROWS_BETWEEN * (len(rows) - 1) + 1)
            weights_t.append(np.interp(places, np.arange(len(rows)), weight_t[rows]))
            curved = spline(weight_t[rows], values[rows], weights_t[-1])
            chord = np.column_stack([np.interp(weights_t[-1], weight_t[rows], column) for column in values[rows].T])
            smoothed.append(np.minimum(curved, chord) if cautious else curved)
        return cls(trims_m, tuple(weights_t), tuple(smoothed))

    @property
    def range_t(self) -> tuple[float, float]:
        """That it covers at every trim."""
        return max(float(weights_t[0]) for weights_t in self.weights_t), min(float(w[-1]) for w in self.weights_t)

    def by_trim(self, weight_t: float) -> Floats:
        """(trim, column)"""
        return np.array([_between(weight_t, *sheet) for sheet in zip(self.weights_t, self.values, strict=True)])

    def at(self, weight_t: float, trim_m: float) -> Floats:
        return _between(trim_m, self.trims_m, self.by_trim(weight_t))


def _between(at: float, keys: Floats, rows: Floats) -> Floats:
    place = float(np.interp(at, keys, np.arange(len(keys))))
    low = int(place)
    return np.asarray(rows[low] + (place - low) * (rows[min(low + 1, len(keys) - 1)] - rows[low]))


@dataclass(frozen=True, eq=False)
class Book:
    upright: Mapping[str, Table]  # draught_m and kmt_m; and where the book has them lcb_m, lcf_m, kb_m and mct_t_m_cm
    kn: Table  # a column for each degree, to the last that the book has
    flooding: Table | None
    deck_edge: Table | None

    @property
    def tables(self) -> list[Table]:
        return [table for table in (self.upright["kmt_m"], self.kn, self.flooding, self.deck_edge) if table]

    @property
    def last_heel_deg(self) -> int:
        return int(self.kn.values[0].shape[1]) - 1

    @property
    def range_t(self) -> tuple[float, float]:
        return max(table.range_t[0] for table in self.tables), min(table.range_t[1] for table in self.tables)
