"""Each figure in a table of offsets against the stations beside it."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from onboard.physics import Floats
from onboard.vessel.cross_checks.smoothness import Surface, likeness
from onboard.vessel.doubts import Doubt
from onboard.vessel.geometry.lofting import Station
from onboard.vessel.schema import VesselFile

_LEAST_STATIONS, _MOST_STATIONS, _MOST_LINES = 6, 120, 60
_LEAST_OFF = 0.01  # of her beam
_LEAST_AREA = 0.0006  # of length × beam: a bump of this much at the waterline moves GM by about 0.01 m
_WAIST, _BOW = 0.05, 0.85  # of her beam; and of her length, where her bow begins
_FLAT = 3.0  # metres out for each metre up
_CLEAR = 4.0
_AT_AN_END = 3.0  # times as far off must a figure be that has stations on one side only


def of_offsets(path: Path, spec: VesselFile, stations: Sequence[Station]) -> list[Doubt]:
    """A hull may truly have a bump, so none of these is refused. One is named for each station."""

    @cache
    def surface(x_m: tuple[float, ...]) -> Surface:
        along = np.divide(x_m, spec.lpp_m)
        along = 0.7 * along + 0.6 * (along - 0.5).clip(0) ** 2  # her bow changes faster than the rest of her
        down = 1 + likeness(np.subtract.outer(along, along))
        return Surface(down * (2 * spec.beam_m) ** 2, np.ones((1, 1)), 0.002 * spec.beam_m)

    doubts: dict[float, Doubt] = {}
    for what, whole_x_m, whole_m in _lines(stations):
        for start in range(0, len(whole_x_m) - _LEAST_STATIONS + 1, _MOST_STATIONS - _LEAST_STATIONS):
            x_m, values_m = whole_x_m[start : start + _MOST_STATIONS], whole_m[start : start + _MOST_STATIONS]
            for slip in surface(tuple(x_m)).slips(values_m[:, None], _LEAST_OFF * spec.beam_m, _CLEAR):
                at, fits_m = slip.rows[0], float(slip.fits[0])
                if _matters(spec, what, x_m, at, values_m[at] - fits_m) and not _is_corner(x_m, values_m, at):
                    text = (
                        f"{path.name}: station x={x_m[at]:g} m, {what}: {values_m[at]:.3f} m does not fit the "
                        f"stations beside it. About {fits_m:.2f} would."
                    )
                    doubts.setdefault(x_m[at], Doubt(f"offset {values_m[at]:.3f} at x={x_m[at]:g}", text))
    return (
        [*_strays(path, stations)]
        or list(doubts.values())
        or [*_copies(path, spec, stations), *_waists(path, spec, stations)]
    )


def _strays(path: Path, stations: Sequence[Station]) -> Iterator[Doubt]:
    """A point with a mistyped x leaves its station, and stands alone or joins another."""
    counts = np.array([len(each.y_m) for each in stations])
    usual = int(np.bincount(counts).argmax())
    short = [each.x_m for each in stations if len(each.y_m) == usual - 1]
    lost_one = len(short) == 1 and (counts != usual).sum() == 2 and len(counts) >= _LEAST_STATIONS
    for at, station in enumerate(stations):
        is_alone = counts[at] == 1 and 0 < at < len(counts) - 1 and min(counts[at - 1], counts[at + 1]) > 1
        if is_alone or (lost_one and usual > 2 and counts[at] in (1, usual + 1)):
            fix = f"Does one belong at x={short[0]:g}, which lacks one?" if lost_one else "Is its x mistyped?"
            text = f"{path.name}: station x={station.x_m:g} m has {counts[at]} of the usual {usual} points. {fix}"
            yield Doubt(f"station x={station.x_m:g} of {counts[at]}", text)


def _copies(path: Path, spec: VesselFile, stations: Sequence[Station]) -> Iterator[Doubt]:
    """Two stations are alike where her body is parallel, but not where it changes the same way on both sides."""
    afloat_m2 = np.array([np.trapezoid(each.y_m, each.z_m.clip(max=0.8 * spec.depth_m)) for each in stations])
    growth_m2 = np.diff(afloat_m2) * (np.abs(np.diff(afloat_m2)) > 0.005 * afloat_m2.max())
    for at, (aft, forward) in enumerate(pairwise(stations[1:-1]), 1):
        alike = np.array_equal([aft.y_m, aft.z_m], [forward.y_m, forward.z_m])
        if alike and growth_m2[at - 1] * growth_m2[at + 1] > 0 and forward.x_m - aft.x_m > 0.03 * spec.lpp_m:
            text = f"stations x={aft.x_m:g} and {forward.x_m:g} m have the same figures. Was one pasted twice?"
            yield Doubt(f"station x={forward.x_m:g} as {aft.x_m:g}", f"{path.name}: {text}")


def _waists(path: Path, spec: VesselFile, stations: Sequence[Station]) -> Iterator[Doubt]:
    """A side that goes out, in and out again at one station alone has two figures swapped, unless it is a bulb."""
    waists_m = np.array([_waist_m(each.y_m) for each in stations])
    deep = np.flatnonzero(waists_m > _WAIST * spec.beam_m)
    if len(deep) == 1 and np.sort(waists_m)[-2] < waists_m.max() / 4 and len(stations) >= _LEAST_STATIONS:
        x_m = stations[deep[0]].x_m
        if x_m < _BOW * spec.lpp_m:
            text = f"station x={x_m:g} m narrows by {waists_m.max():.2f} m and widens again, as no other does."
            yield Doubt(f"waist {waists_m.max():.2f} at x={x_m:g}", f"{path.name}: {text} Are two figures swapped?")


def _waist_m(y_m: Floats) -> float:
    return float((np.minimum(np.maximum.accumulate(y_m), np.maximum.accumulate(y_m[::-1])[::-1]) - y_m).max())


def _is_corner(x_m: Floats, values_m: Floats, at: int) -> bool:
    """Straight lines from both sides meet there, as where a parallel body ends."""
    if not 1 < at < len(x_m) - 2:
        return False
    ends_m = [np.polyfit(x_m[two] - x_m[at], values_m[two], 1)[1] for two in ([at - 2, at - 1], [at + 1, at + 2])]
    return bool(np.abs(ends_m - values_m[at]).max() < np.ptp(values_m[at - 1 : at + 2]) / 4)


def _matters(spec: VesselFile, what: str, x_m: Floats, at: int, off_m: float) -> bool:
    if x_m[at] > _BOW * spec.lpp_m and (off_m > 0) == what.startswith("height") and at >= len(x_m) - 2:
        return False  # a stem rises and closes in abruptly
    least_m = max(_LEAST_OFF * spec.beam_m, _LEAST_AREA * spec.lpp_m * spec.beam_m / np.gradient(x_m)[at])
    return bool(abs(off_m) > least_m * (1 if 0 < at < len(x_m) - 1 else _AT_AN_END))


def _lines(stations: Sequence[Station]) -> Iterator[tuple[str, Floats, Floats]]:
    """Fore-and-aft lines, each with its x and its values."""
    x_m, counts = np.array([each.x_m for each in stations]), np.array([len(each.y_m) for each in stations])
    heights_m, shared_by = np.unique(np.concatenate([np.unique(each.z_m) for each in stations]), return_counts=True)
    is_grid = shared_by[shared_by >= _LEAST_STATIONS].sum() > 0.8 * counts.sum()
    usual = int(np.bincount(counts).argmax())
    if not is_grid and (counts == usual).mean() > 0.7:
        alike = [each for each in stations if len(each.y_m) == usual]
        for point in range(usual)[:: 1 + usual // _MOST_LINES]:
            yield f"half-breadth of point {point + 1}", x_m[counts == usual], np.array([s.y_m[point] for s in alike])
            yield f"height of point {point + 1}", x_m[counts == usual], np.array([s.z_m[point] for s in alike])
        return
    levels_m = (
        heights_m[shared_by >= _LEAST_STATIONS] if is_grid else np.linspace(heights_m[0], heights_m[-1], 12).round(2)
    )
    levels_m = levels_m[:: 1 + len(levels_m) // _MOST_LINES]
    y_m = np.transpose([np.interp(levels_m, np.maximum.accumulate(s.z_m), s.y_m, np.nan, np.nan) for s in stations])
    for at, (z_m, line_m) in enumerate(zip(levels_m[1:], y_m[1:], strict=True), 1):
        # Along her bottom a waterline may wander far at little cost, and it has a corner where it meets a chine.
        is_flat = at + 1 < len(y_m) and y_m[at + 1] - y_m[at - 1] > _FLAT * (levels_m[at + 1] - levels_m[at - 1])
        known = ~np.isnan(line_m) & (y_m[at - 1] > 0.05 * np.nanmax(y_m)) & np.logical_not(is_flat)
        yield f"half-breadth at z={z_m:g} m", x_m[known], line_m[known]
    if not is_grid:
        yield "height of the deck edge", x_m, np.array([each.z_m[each.deck_edge] for each in stations])
