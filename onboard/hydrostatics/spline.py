"""Interpolation, without scipy: the daemon has no memory to spare for it."""

import numpy as np

from onboard.physics import Floats


def interpolation(at: Floats, knots: Floats) -> Floats:
    """The matrix by which rows of values at the knots are multiplied, to do what np.interp does to each row."""
    index = np.arange(len(knots))
    return np.asarray(np.maximum(1 - np.abs(np.interp(at, knots, index) - index[:, None]), 0.0))


def spline(knots: Floats, values: Floats, at: Floats, starts_flat: bool = False) -> Floats:
    """Through rows of values. At each end two intervals are one cubic, unless the start is to have no slope."""
    count, step = len(knots), np.diff(knots)
    slope = np.diff(values, axis=0) / step[:, None]
    system, right = np.zeros((count, count)), np.zeros_like(values)
    row = np.arange(1, count - 1)
    system[row, row - 1], system[row, row], system[row, row + 1] = step[:-1], 2 * (step[:-1] + step[1:]), step[1:]
    right[1:-1] = 6 * (slope[1:] - slope[:-1])
    system[0, :2], system[-1, -2:] = (1, -1), (-1 if count > 2 else 0, 1)
    if count > 3:
        system[0, :3], system[-1, -3:] = (
            (step[1], -step[0] - step[1], step[0]),
            (step[-1], -step[-2] - step[-1], step[-2]),
        )
    if starts_flat:
        system[0], right[0] = 0.0, 6 * slope[0]
        system[0, :2] = (2 * step[0], step[0])
    bend = np.linalg.solve(system, right)
    left = np.clip(np.searchsorted(knots, at) - 1, 0, count - 2)
    share, width = ((at - knots[left]) / step[left])[:, None], step[left][:, None]
    bow = width**2 / 6 * share * (1 - share) * ((2 - share) * bend[left] + (1 + share) * bend[left + 1])
    return np.asarray(values[left] + share * (values[left + 1] - values[left]) - bow)
