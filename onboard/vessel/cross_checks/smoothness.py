"""Finds the cells of a table that do not follow from the others.

The table is taken as a smooth surface (a Gaussian process). Each cell, row or column is left out and foretold from the
rest. A chine or a deck edge bends the surface, and leaves it rough whatever is left out. A slip does not.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.physics import Floats

_MOST_SLIPS, _TRIED = 3, 4
_AROUND = 3  # cells


@dataclass(frozen=True)
class Slip:
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]  # with `rows`, its cells, the worst first
    fits: Floats
    off: float
    mended: Floats  # the whole table
    clearness: float  # how many times rougher it is than what lies around it


def likeness(distance: Floats) -> Floats:
    """Matérn 5/2, with distances in units of the reach."""
    scaled = np.sqrt(5.0) * np.abs(distance)
    return np.asarray((1 + scaled + scaled**2 / 3) * np.exp(-scaled))


def rounding(values: Floats) -> float:
    """The step of the last printed digit."""
    steps = (step for step in (1.0, 0.1, 0.01) if np.abs(values / step - np.round(values / step)).max() < 1e-6)
    return next(steps, 0.001)


class Surface:
    """`down` and `across` are the covariances of its rows and of its columns, and `noise` is what rounding adds."""

    def __init__(self, down: Floats, across: Floats, noise: float) -> None:
        (down_powers, self._down), (across_powers, self._across) = np.linalg.eigh(down), np.linalg.eigh(across)
        self._weights = 1 / (np.outer(down_powers.clip(0), across_powers.clip(0)) + noise**2)
        self._sureness = np.sqrt(self._down**2 @ self._weights @ self._across.T**2)

    def slips(self, values: Floats, least: float, clear: float) -> Iterator[Slip]:
        """Those off by `least` or more, and `clear` times rougher than both a usual table and the cells around them."""
        values = values.copy()
        for _ in range(_MOST_SLIPS):
            pull = self._pull(values)
            tried = (self._without(values, pull, *cells) for cells in self._suspects(pull))
            found = [slip for slip in tried if slip.off >= least and slip.clearness >= clear]
            if not found:
                return
            yield (slip := max(found, key=lambda slip: slip.clearness * len(slip.rows) ** -0.1))
            values[slip.rows, slip.columns] = slip.fits

    def _pull(self, values: Floats) -> Floats:
        return np.asarray(self._down @ (self._down.T @ values @ self._across * self._weights) @ self._across.T)

    def _suspects(self, pull: Floats) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        rough, (height, width) = np.abs(pull / self._sureness), pull.shape
        rows, columns = np.unravel_index(np.argsort(-rough, axis=None)[:_TRIED], rough.shape)
        for index in range(len(rows)):
            yield rows[[index]], columns[[index]]
        row, column = rows[0], columns[0]
        for other_row, other_column in ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)):
            if height > 5 and 0 <= other_row < height and 0 <= other_column < width:  # two were swapped
                yield np.array([row, other_row]), np.array([column, other_column])
        if min(height, width) > 3:
            for row in np.unique(rows) if height > 4 else ():  # three rows cannot foretell a fourth
                yield np.full(width, row), np.arange(width)
            for first in range(max(rows[0] - 1, 1), min(rows[0] + 2, height - 1)):  # the rest of a column has slid
                yield np.arange(first, height), np.full(height - first, columns[0])
            for column in np.unique(columns):
                yield np.arange(height), np.full(height, column)
                for first in {max(column, 1), min(column + 1, width - 2)}:  # these columns have another origin
                    block_rows, block_columns = np.mgrid[:height, first:width]
                    yield block_rows.ravel(), block_columns.ravel()

    def _without(self, values: Floats, pull: Floats, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Slip:
        down, across = self._down[rows], self._across[columns]
        if np.ptp(rows) and np.ptp(columns):  # a block has another origin, or another unit
            block = np.zeros_like(values)
            block[rows, columns] = 1.0
            moves = [way * (way * pull).sum() / (way * self._pull(way)).sum() for way in (block, block * values)]
            off = max(moves, key=lambda move: float((move * pull).sum()))[rows, columns]
        elif np.ptp(rows):
            off = np.linalg.solve(down * (self._weights @ across[0] ** 2) @ down.T, pull[rows, columns])
        else:
            off = np.linalg.solve(across * (down[0] ** 2 @ self._weights) @ across.T, pull[rows, columns])
        mended = values.copy()
        mended[rows, columns] -= off
        around = np.outer(
            np.abs(np.arange(len(values))[:, None] - rows).min(axis=1) < _AROUND,
            np.abs(np.arange(values.shape[1])[:, None] - columns).min(axis=1) < _AROUND,
        )
        around[rows, columns] = False
        left = (self._pull(mended) / self._sureness)[around]
        roughness = max(float(np.sqrt(np.mean(left**2))) if len(left) else 0.0, 1.0)
        order = np.argsort(-np.abs(off))
        clearness = float(np.sqrt(abs(off @ pull[rows, columns]) / min(len(off), max(values.shape)))) / roughness
        return Slip(
            rows[order], columns[order], mended[rows, columns][order], float(np.abs(off).max()), mended, clearness
        )
