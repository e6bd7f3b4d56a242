"""A book's cross curves against themselves and her hydrostatics."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from onboard.physics import Floats
from onboard.vessel.cross_checks.book_rows import (
    GRAVE,
    cell_doubt,
    is_used,
    runs_of,
    sheets_of,
    values_at,
)
from onboard.vessel.cross_checks.smoothness import Surface, likeness, rounding
from onboard.vessel.doubts import Doubt, Printed
from onboard.vessel.schema import VesselFile

_MOST_HEELS = 40  # at a time
_CLEAR = 4.0  # times rougher than its surroundings a slip must be. Three times that is refused
_FIRST_DEG = 4  # at less heel, KN is mostly rounding
_KM_BY_TRIM = 0.4  # the most that KM changes for a metre of trim
_KM_SHARE = 0.3  # of KM stands beside the levers, since it is rougher than they are


def _heels(levers: Printed) -> dict[str, float]:
    heels_deg = {name: float(name[3:-5]) for name in levers.columns if name.startswith("kn_")}
    return dict(sorted(((name, deg) for name, deg in heels_deg.items() if deg > 0), key=lambda pair: pair[1]))


def copies(levers: Printed) -> Iterator[Doubt]:
    """The reader refuses a copy, but for trims so near that a hull could give both the same levers."""
    seen: dict[bytes, float] = {}
    for rows in sheets_of(levers):
        trim_m = float(levers.trim_m[rows[0]])
        first_m = seen.setdefault(np.array([each[rows] for each in levers.columns.values()]).tobytes(), trim_m)
        if abs(first_m) != abs(trim_m):  # opposite trims are alike in a hull with like ends
            text = f"{levers.places[rows[0]]}: trim {trim_m:zg} m has the figures of trim {first_m:zg} m."
            yield Doubt(f"trim {trim_m:zg} as {first_m:zg}", f"{levers.path.name}: {text} Was a sheet pasted twice?")


def km_by_levers(spec: VesselFile, levers: Printed, trim_m: float, weight_t: float) -> tuple[float, float]:
    """Roughly, with `_bend_m`. Both are NaN off the table."""
    rows = min(sheets_of(levers), key=lambda rows: abs(levers.trim_m[rows[0]] - trim_m))
    heels = dict([(name, deg) for name, deg in _heels(levers).items() if deg >= _FIRST_DEG][:_MOST_HEELS])
    kn_m = np.array([values_at(levers, rows, name, np.array([weight_t]))[0] for name in heels])
    heel_deg = np.array([*heels.values()])
    return float(kn_m[0] / np.sin(np.radians(heel_deg[0]))), _bend_m(spec, heel_deg, kn_m)


def _bend_m(spec: VesselFile, heel_deg: Floats, kn_m: Floats) -> float:
    """How much more KN / sin φ spreads at small heels than is usual: a chine comes out, or the deck goes under."""
    usable = heel_deg >= _FIRST_DEG
    small = np.flatnonzero(usable)[: max(2, int((usable & (heel_deg <= 20)).sum()))]
    spread_m = np.ptp(kn_m[small] / np.sin(np.radians(heel_deg[small]))) if len(small) else 0.0
    return float(np.maximum(spread_m - 0.01 * spec.beam_m, 0.0))


def neighbours(spec: VesselFile, upright: Printed, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """KN is smooth over heel and weight, and starts as KM·sin φ. So KM is its first column, if their rows agree."""
    heels = _heels(levers)
    row_of = {key: row for row, key in enumerate(zip(upright.trim_m, upright.weight_t.round(1), strict=True))}
    for rows, start in product(runs_of(levers), range(0, max(len(heels) - 4, 1), _MOST_HEELS - 4)):
        twins = [row_of.get(key, -1) for key in zip(levers.trim_m[rows], levers.weight_t[rows].round(1), strict=True)]
        names = list(heels)[start : start + _MOST_HEELS]
        values_m = np.transpose([levers.columns[name][rows] for name in names])
        noise_m = np.hypot(rounding(values_m) / 3, least_m / 12)
        if not start and min(twins) >= 0:
            names, values_m = (
                ["kmt_m", *names],
                np.column_stack([_KM_SHARE * upright.columns["kmt_m"][twins], values_m]),
            )
        heel_deg = np.array([heels.get(name, 0.0) for name in names])
        surface = _lever_surface(spec, levers.weight_t[rows], heel_deg, noise_m)
        for slip in surface.slips(values_m, _KM_SHARE * least_m, _CLEAR):
            for row, column, fits_m in zip(slip.rows, slip.columns, slip.fits, strict=True):
                name, off_m = names[column], values_m[row, column] - fits_m
                allowed_m = _true_bend_m(
                    spec, heel_deg, values_m if name == "kmt_m" else slip.mended, row, column, off_m
                )
                if name == "kmt_m":
                    place, off_m, fits_m = ("hydrostatics", upright, twins[row]), off_m / _KM_SHARE, fits_m / _KM_SHARE
                else:
                    place = "cross_curves", levers, rows[row]
                if not is_used(spec, *place[1:]):
                    allowed_m += np.inf if name == "kmt_m" else 0.04 * spec.beam_m
                if abs(off_m) > least_m + allowed_m:
                    grave = abs(off_m) > GRAVE * (least_m + allowed_m) and slip.clearness > 3 * _CLEAR
                    why = "the rows beside it and her cross curves" if name == "kmt_m" else "the cells around it"
                    if len(slip.rows) > 2:
                        why += f", nor does the rest of its {'column' if np.ptp(slip.rows) else 'row'}"
                    yield cell_doubt(*place, name, fits_m, why, grave)
                    break


def _true_bend_m(spec: VesselFile, heel_deg: Floats, kn_m: Floats, row: int, column: int, off_m: float) -> float:
    """How far a chine or a deck edge can put a sound cell from the others. The coarser the table, the further."""
    heel, inner, bend_m = heel_deg[column], 0 < row < len(kn_m) - 1, _bend_m(spec, heel_deg, kn_m[row])
    gap_deg = np.diff(heel_deg, prepend=0.0)[column : column + 2].max()
    if not heel:  # KM, which has a peak where a chine goes under
        return bend_m * (1 if inner else 2) * (2 if off_m > 0 and gap_deg >= 10 else 1)
    is_last = row == len(kn_m) - 1 or column == len(heel_deg) - 1
    share = 0.002 * (gap_deg / 10) ** 2 * (gap_deg > 5) * (3.5 if is_last else 1)
    share += 0.008 * (heel > 60)  # where her other side comes out of the water
    if off_m < 0 and heel <= 25:  # as it falls when her deck edge goes under
        share += 0.003 if inner else 0.02
    share += 0.004 * (len(kn_m) < 5)
    return float(share * spec.beam_m + (0.05 if inner else 0.4) * bend_m * (1 if heel <= 30 else 0.3))


def _lever_surface(spec: VesselFile, weight_t: Floats, heel_deg: Floats, noise_m: float) -> Surface:
    """KN / sin φ is the same to either side, and changes fastest when she is light."""
    sine = np.where(heel_deg > 0, np.sin(np.radians(heel_deg)), _KM_SHARE)
    across = sum(likeness((heel_deg[:, None] + sign * heel_deg) / 90) for sign in (-1, 1))
    along = np.sqrt(weight_t.clip(0) / (0.6 * spec.lpp_m * spec.beam_m * spec.depth_m))
    return Surface(
        1 + likeness(along[:, None] - along), (spec.beam_m / 2) ** 2 * np.outer(sine, sine) * across, noise_m
    )


def whole_columns(spec: VesselFile, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """A chine or a deck edge bends each row at another heel. A slipped column bends them all at the same."""
    heels = _heels(levers)
    names, heel_deg = list(heels), np.array([0.0, *heels.values()])
    for rows in (rows for rows in sheets_of(levers) if len(rows) > 3 and len(names) > 3):
        kn_m, found = np.array([np.zeros(len(rows)), *(levers.columns[name][rows] for name in names)]), []
        for at in range(2, len(heel_deg)):
            is_last = at == len(names)
            near = [each for each in range(at - 2 - is_last, at + 3) if each != at and each <= len(names)]
            off_m = kn_m[at] - np.polyfit(heel_deg[near] - heel_deg[at], kn_m[near], len(near) - 1)[-1]
            gap_deg = np.sqrt(np.prod(np.resize(np.diff(heel_deg[at - 1 : at + 2]), 2)))
            allowed_m = least_m / 2 + rounding(kn_m[at]) / 2 + 0.0036 * spec.beam_m * (gap_deg / 10) ** 2.5
            allowed_m *= 4 if is_last else 0.6 if heel_deg[at] >= 50 else 1  # by then her deck edge is under
            row = int(np.argsort(off_m)[len(rows) // 2])
            found.append((abs(off_m[row]) / allowed_m, at, row, kn_m[at, row] - off_m[row]))
        times, at, row, fits_m = max(found)
        if times > 1:
            why = "the heels beside it, nor does most of its column"
            yield cell_doubt("cross_curves", levers, rows[row], names[at - 1], fits_m, why, times > GRAVE)


def shared_rows(upright: Printed, levers: Printed) -> Iterator[Doubt]:
    """Where the two tables have the same displacements but one, that one is a slip."""
    sheets = {upright.trim_m[rows[0]]: rows for rows in sheets_of(upright)}
    for rows in sheets_of(levers):
        twins = sheets.get(levers.trim_m[rows[0]], rows[:0])
        if len(twins) == len(rows) > 3:
            apart = (
                np.abs(levers.weight_t[rows, None] - upright.weight_t[twins]) > 0.006 * upright.weight_t[twins] + 0.5
            )
            ours, theirs = rows[apart.all(axis=1)], twins[apart.all(axis=0)]
            if len(ours) == len(theirs) == 1:
                why = f"{upright.places[theirs[0]]} of her hydrostatics, as the other rows do"
                yield cell_doubt("cross_curves", levers, ours[0], "displacement_t", upright.weight_t[theirs[0]], why)


def first_levers(upright: Printed, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """KN / sin φ tends to KM. If it is off the same way in most rows, one table has another origin, or has slid."""
    heels = _heels(levers)
    usable = [name for name in heels if heels[name] >= _FIRST_DEG][:2]
    sheets = sheets_of(upright)
    for rows in sheets_of(levers):
        apart_m = [abs(upright.trim_m[each[0]] - levers.trim_m[rows[0]]) for each in sheets]
        twins = sheets[int(np.argmin(apart_m))]
        km_m = values_at(upright, twins, "kmt_m", levers.weight_t[rows])
        rows, km_m = rows[~np.isnan(km_m)], km_m[~np.isnan(km_m)]
        if len(rows) < 3:
            continue
        first, second = np.radians([heels[name] for name in usable])
        first_m, second_m = (levers.columns[name][rows] / np.sin(np.radians(heels[name])) for name in usable)
        bend_m = (first_m - second_m) * first**2 / (second**2 - first**2)
        noise_m = rounding(levers.columns[usable[0]]) / 2 / np.sin(first)
        off_m = first_m + bend_m / 2 - km_m
        over_m = np.sign(off_m) * (np.abs(off_m) - np.abs(bend_m) * (1.5 if first < 0.2 else 3) - noise_m / 2).clip(0)
        if abs(usual_m := float(np.median(over_m))) > least_m + _KM_BY_TRIM * min(apart_m):
            row, by_m = len(rows) // 2, float(np.median(off_m))
            why = (
                f"kmt_m: in most rows, her levers give a KM {abs(by_m):.2f} m {'higher' if by_m > 0 else 'lower'}. "
                "Measure both from the baseline, or set hull.cross_curves_kg_m"
            )
            fits_m = levers.columns[usable[0]][rows[row]] - by_m * np.sin(first)
            yield cell_doubt(
                "cross_curves", levers, rows[row], usable[0], fits_m, why, abs(usual_m) > 2 * GRAVE * least_m
            )
