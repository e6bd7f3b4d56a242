"""A stability book against itself and her dimensions."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np
from numpy.typing import NDArray

from onboard.hydrostatics.spline import spline
from onboard.physics import SEA_T_M3, Floats
from onboard.vessel.cross_checks.smoothness import Surface, likeness, rounding
from onboard.vessel.doubts import Cell, Doubt, Printed
from onboard.vessel.schema import VesselFile

Rows = NDArray[np.intp]
_MOST_ROWS, _MOST_HEELS, _MOST_DOUBTS = 60, 40, 6  # at a time
_LEVER_M, _GRAVE = 0.012, 5  # the least slip that is named, in a boat; and how many times that is refused
_BOAT_BEAM_M = 8.0
_CLEAR, _CLEAR_IN_A_COLUMN = 4.0, 6.0  # times rougher than its surroundings a slip must be. Three times that is refused
_FIRST_DEG = 4  # at less heel, KN is mostly rounding
_KM_SHARE = 0.3  # of KM stands beside the levers, since it is rougher than they are


def of_book(spec: VesselFile, tables: Mapping[str, Printed]) -> list[Doubt]:
    """One slip upsets many checks, so those that name it best come first, and the others wait until it is mended."""
    upright, levers = tables["hydrostatics"], tables["cross_curves"]
    least_m = _LEVER_M * max(spec.beam_m / _BOAT_BEAM_M, 1.0)
    lesser: list[Doubt] = []
    for check in (
        _trims(spec, tables),
        _sums(upright, least_m),
        _upright_neighbours(spec, upright, levers, least_m),
        _lever_neighbours(spec, upright, levers, least_m),
        _whole_columns(spec, levers, least_m),
        _shared_rows(upright, levers),
        _layers(spec, upright),
        _first_levers(upright, levers, least_m),
        _angles(tables),
    ):
        found = list(check)
        if grave := [doubt for doubt in found if doubt.refuses]:
            return grave[:_MOST_DOUBTS]
        lesser += found
    return list({doubt.key: doubt for doubt in reversed(lesser)}.values())[::-1]


def _doubt(name: str, table: Printed, row: int, column: str, fits: float, why: str, grave: bool = False) -> Doubt:
    value = float(_column(table, column)[row])
    cell = Cell(name, column, float(table.trim_m[row]), float(table.weight_t[row]), value, float(fits))
    text = f"{table.places[row]}, {column}: {value:.6g} does not fit {why}. About {fits:.3f} would."
    if grave:
        return Doubt("", f"{text} Check it against her book.", cell, table.path)
    return Doubt(f"{column} {value:.6g} at {cell.weight_t:.1f} t", f"{table.path.name}: {text}", cell)


def _column(table: Printed, name: str) -> Floats:
    return table.weight_t if name == "displacement_t" else table.columns[name]


def _sheets(table: Printed) -> list[Rows]:
    """The rows of each trim, lightest first."""
    order = np.argsort(table.weight_t, kind="stable")
    return [order[table.trim_m[order] == trim_m] for trim_m in np.unique(table.trim_m)]


def _runs(table: Printed) -> Iterator[Rows]:
    """Sheets, in overlapping parts if they are long."""
    for rows in _sheets(table):
        for start in range(0, max(len(rows) - _MOST_ROWS // 3, 1), _MOST_ROWS * 2 // 3):
            yield rows[start : start + _MOST_ROWS]


def _at(table: Printed, rows: Rows, column: str, weight_t: Floats) -> Floats:
    """NaN off the sheet."""
    known_t = table.weight_t[rows]
    inside_t = weight_t.clip(known_t[0], known_t[-1])
    found = spline(known_t, _column(table, column)[rows, None], inside_t)[:, 0]
    return np.where(np.abs(inside_t - weight_t) <= 0.002 * weight_t, found, np.nan)


def _heels(levers: Printed) -> dict[str, float]:
    heels_deg = {name: float(name[3:-5]) for name in levers.columns if name.startswith("kn_")}
    return dict(sorted(((name, deg) for name, deg in heels_deg.items() if deg > 0), key=lambda pair: pair[1]))


def _trims(spec: VesselFile, tables: Mapping[str, Printed]) -> Iterator[Doubt]:
    """B moves steadily towards the end that goes down, and no two trims have the same figures."""
    upright = tables["hydrostatics"]
    sheets = _sheets(upright)
    for table in (upright, tables["cross_curves"]):
        seen: dict[bytes, float] = {}
        for rows in _sheets(table):
            trim_m = float(table.trim_m[rows[0]])
            first_m = seen.setdefault(np.array([each[rows] for each in table.columns.values()]).tobytes(), trim_m)
            if first_m == trim_m:
                continue
            text = f"{table.places[rows[0]]}: trim {trim_m:zg} m has the figures of trim {first_m:zg} m."
            if table is upright:
                yield Doubt(
                    "", f"{text} Her LCB must move with her trim: one sheet was pasted twice.", None, table.path
                )
                return
            if first_m != -trim_m:  # which is right for a hull with like ends
                yield Doubt(f"trim {trim_m:zg} as {first_m:zg}", f"{table.path.name}: {text} Was a sheet pasted twice?")
    for aft, rows, forward in zip(sheets, sheets[1:], sheets[2:], strict=False):
        weight_t, (aft_m, trim_m, forward_m) = upright.weight_t[rows], upright.trim_m[[aft[0], rows[0], forward[0]]]
        low_m, high_m = (_at(upright, each, "lcb_m", weight_t) for each in (aft, forward))
        fits_m = low_m + (high_m - low_m) * (trim_m - aft_m) / (forward_m - aft_m)
        nearer_m = np.minimum(fits_m - low_m, high_m - fits_m)
        over_m = np.nan_to_num(np.abs(upright.columns["lcb_m"][rows] - fits_m) - 0.002 * spec.lpp_m - nearer_m / 2)
        if over_m[worst := int(over_m.argmax())] > 0:
            grave = bool(over_m[worst] > nearer_m[worst] / 2)
            yield _doubt("hydrostatics", upright, rows[worst], "lcb_m", fits_m[worst], "the trims beside it", grave)


def _sums(upright: Printed, least_m: float) -> Iterator[Doubt]:
    """What a row says twice."""
    columns = upright.columns
    for row in np.flatnonzero(columns["kmt_m"] < columns.get("kb_m", 0.0))[:1]:
        text = (
            f"{upright.places[row]}, kmt_m: {columns['kmt_m'][row]:g} is under her centre of buoyancy. Check that row."
        )
        yield Doubt("", text, None, upright.path)
    if {"kb_m", "bmt_m"} <= columns.keys():
        off_m = columns["kmt_m"] - columns["kb_m"] - columns["bmt_m"]
        allowed_m = least_m + 1.5 * rounding(columns["bmt_m"]) + 0.002 * np.abs(columns["bmt_m"])
        for row in np.flatnonzero(np.abs(off_m) > allowed_m)[:_MOST_DOUBTS]:
            why, grave = "kb_m plus bmt_m, so one of the three is wrong", abs(off_m[row]) > _GRAVE * allowed_m[row]
            yield _doubt("hydrostatics", upright, row, "kmt_m", columns["kmt_m"][row] - off_m[row], why, grave)
    if "volume_m3" in columns and columns["volume_m3"].min() > 0:
        ratio = np.clip(np.median(upright.weight_t / columns["volume_m3"]), 1.0, 1.08)  # with her shell and keel
        fits_t = ratio * columns["volume_m3"]
        allowed_t = 0.01 * fits_t + 0.003 * fits_t.max() + rounding(upright.weight_t) + rounding(columns["volume_m3"])
        for row in np.flatnonzero(np.abs(upright.weight_t - fits_t) > allowed_t)[:_MOST_DOUBTS]:
            grave = abs(upright.weight_t[row] - fits_t[row]) > _GRAVE * allowed_t[row]
            yield _doubt("hydrostatics", upright, row, "displacement_t", fits_t[row], "volume_m3", grave)


def _upright_neighbours(spec: VesselFile, upright: Printed, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """Weights and moments are sums over her layers, so they are smoother than the centres that they give."""
    for rows in (rows for rows in _runs(upright) if len(rows) > 4):
        draught_m, weight_t = upright.columns["draught_m"][rows], upright.weight_t[rows]
        down = 1 + likeness((draught_m[:, None] - draught_m) / (2 * spec.depth_m))
        t_m = float(np.ptp(weight_t) / np.ptp(draught_m))
        leasts = {"displacement_t": least_m * t_m, "kmt_m": least_m, "lcb_m": 0.003 * spec.lpp_m}
        for name in (name for name in leasts if name in ("displacement_t", *upright.columns)):
            values, least = _column(upright, name)[rows], leasts[name]
            times = np.ones(len(rows)) if name == "displacement_t" else weight_t / weight_t.mean()
            level = float(np.median(values)) if name == "lcb_m" else 0.0
            noise = np.hypot(rounding(values) / 2, least / 8)
            surface = Surface(down * (400 * least) ** 2, np.ones((1, 1)), noise)
            for slip in surface.slips(((values - level) * times)[:, None], least, _CLEAR_IN_A_COLUMN):
                row = slip.rows[0]
                fits, inner = level + slip.fits[0] / times[row], 0 < row < len(rows) - 1
                off, allowed = abs(values[row] - fits), least * (1 if inner else 3)
                if name == "kmt_m":  # it has a true peak at a chine, which her levers then show too
                    km_m, bend_m = _km_by_levers(spec, levers, upright.trim_m[rows[row]], weight_t[row])
                    off = np.fmin(off, (values[row] - km_m) * np.sign(values[row] - fits))
                    allowed = least + (1 if inner else 2) * (0.1 * values[row] if np.isnan(bend_m) else bend_m)
                if off > allowed and _is_used(spec, upright, rows[row]):
                    grave = inner and off > 2 * _GRAVE * least and slip.clearness > 3 * _CLEAR_IN_A_COLUMN
                    why = "its draught and the rows beside it" if name == "displacement_t" else "the rows beside it"
                    yield _doubt("hydrostatics", upright, rows[row], name, fits, why, grave)


def _is_used(spec: VesselFile, table: Printed, row: int) -> bool:
    """Rows that she never floats at are the least regular: her keel and chines are out, or her deck is awash."""
    light_t = spec.lightship.mass_t if spec.lightship else 0.2 * spec.lpp_m * spec.beam_m * spec.depth_m
    weights_t = table.weight_t[table.trim_m == table.trim_m[row]]
    if ((weights_t > table.weight_t[row]) & (weights_t <= light_t)).any():
        return False
    draught_m = table.columns["draught_m"][row] if "draught_m" in table.columns else 0.0
    return bool(draught_m + abs(table.trim_m[row]) / 2 < 0.9 * spec.depth_m)


def _km_by_levers(spec: VesselFile, levers: Printed, trim_m: float, weight_t: float) -> tuple[float, float]:
    """Roughly, with `_bend_m`. Both are NaN off the table."""
    rows = min(_sheets(levers), key=lambda rows: abs(levers.trim_m[rows[0]] - trim_m))
    heels = dict([(name, deg) for name, deg in _heels(levers).items() if deg >= _FIRST_DEG][:_MOST_HEELS])
    kn_m = np.array([_at(levers, rows, name, np.array([weight_t]))[0] for name in heels])
    heel_deg = np.array([*heels.values()])
    return float(kn_m[0] / np.sin(np.radians(heel_deg[0]))), _bend_m(spec, heel_deg, kn_m)


def _bend_m(spec: VesselFile, heel_deg: Floats, kn_m: Floats) -> float:
    """How much more KN / sin φ spreads at small heels than is usual: a chine comes out, or the deck goes under."""
    usable = heel_deg >= _FIRST_DEG
    small = np.flatnonzero(usable)[: max(2, int((usable & (heel_deg <= 20)).sum()))]
    spread_m = np.ptp(kn_m[small] / np.sin(np.radians(heel_deg[small]))) if len(small) else 0.0
    return float(np.maximum(spread_m - 0.01 * spec.beam_m, 0.0))


def _lever_neighbours(spec: VesselFile, upright: Printed, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """KN is smooth over heel and weight, and starts as KM·sin φ. So KM is its first column, if their rows agree."""
    heels = _heels(levers)
    row_of = {key: row for row, key in enumerate(zip(upright.trim_m, upright.weight_t.round(1), strict=True))}
    for rows, start in product(_runs(levers), range(0, max(len(heels) - 4, 1), _MOST_HEELS - 4)):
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
                name, inner = names[column], 0 < row < len(rows) - 1
                off_m, bend_m = values_m[row, column] - fits_m, _bend_m(spec, heel_deg, slip.mended[row])
                if name == "kmt_m":
                    place = "hydrostatics", upright, twins[row]
                    off_m, fits_m, allowed_m = off_m / _KM_SHARE, fits_m / _KM_SHARE, (1 if inner else 2) * bend_m
                else:
                    place = "cross_curves", levers, rows[row]
                    allowed_m = (0.05 if inner else 0.4) * bend_m * (1 if heels[name] <= 30 else 0.3)
                    if off_m < 0 and heels[name] <= 25:  # as it truly falls when her deck edge goes under
                        allowed_m += (0.003 if inner else 0.02) * spec.beam_m
                if not _is_used(spec, *place[1:]):
                    allowed_m += np.inf if name == "kmt_m" else 0.04 * spec.beam_m
                if abs(off_m) > least_m + allowed_m:
                    grave = abs(off_m) > _GRAVE * (least_m + allowed_m) and slip.clearness > 3 * _CLEAR
                    why = "the rows beside it and her cross curves" if name == "kmt_m" else "the cells around it"
                    if len(slip.rows) > 2:
                        why += f", nor does the rest of its {'column' if np.ptp(slip.rows) else 'row'}"
                    yield _doubt(*place, name, fits_m, why, grave)
                    break


def _lever_surface(spec: VesselFile, weight_t: Floats, heel_deg: Floats, noise_m: float) -> Surface:
    """KN / sin φ is the same to either side, and changes fastest when she is light."""
    sine = np.where(heel_deg > 0, np.sin(np.radians(heel_deg)), _KM_SHARE)
    across = sum(likeness((heel_deg[:, None] + sign * heel_deg) / 90) for sign in (-1, 1))
    along = np.sqrt(weight_t.clip(0) / (0.6 * spec.lpp_m * spec.beam_m * spec.depth_m))
    return Surface(
        1 + likeness(along[:, None] - along), (spec.beam_m / 2) ** 2 * np.outer(sine, sine) * across, noise_m
    )


def _whole_columns(spec: VesselFile, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """A chine or a deck edge bends each row at another heel. A slipped column bends them all at the same."""
    heels = _heels(levers)
    names, heel_deg = list(heels), np.array([0.0, *heels.values()])
    for rows in (rows for rows in _sheets(levers) if len(rows) > 3 and len(names) > 3):
        kn_m, found = np.array([np.zeros(len(rows)), *(levers.columns[name][rows] for name in names)]), []
        for at in range(2, len(heel_deg)):
            is_last = at == len(names)
            near = [each for each in range(at - 2 - is_last, at + 3) if each != at and each <= len(names)]
            off_m = kn_m[at] - np.polyfit(heel_deg[near] - heel_deg[at], kn_m[near], len(near) - 1)[-1]
            gap_deg = max(float(np.diff(heel_deg[at - 1 : at + 2]).max()), 7.0)
            allowed_m = (least_m + 0.003 * spec.beam_m * (gap_deg / 10) ** 2) * (3 if is_last else 1)
            row = int(np.argsort(off_m)[len(rows) // 2])
            found.append((abs(off_m[row]) / allowed_m, at, row, kn_m[at, row] - off_m[row]))
        times, at, row, fits_m = max(found)
        if times > 1:
            why = "the heels beside it, nor does most of its column"
            yield _doubt("cross_curves", levers, rows[row], names[at - 1], fits_m, why, times > _GRAVE)


def _shared_rows(upright: Printed, levers: Printed) -> Iterator[Doubt]:
    """Where the two tables have the same displacements but one, that one is a slip."""
    sheets = {upright.trim_m[rows[0]]: rows for rows in _sheets(upright)}
    for rows in _sheets(levers):
        twins = sheets.get(levers.trim_m[rows[0]], rows[:0])
        if len(twins) == len(rows) > 3:
            apart = (
                np.abs(levers.weight_t[rows, None] - upright.weight_t[twins]) > 0.006 * upright.weight_t[twins] + 0.5
            )
            ours, theirs = rows[apart.all(axis=1)], twins[apart.all(axis=0)]
            if len(ours) == len(theirs) == 1:
                why = f"{upright.places[theirs[0]]} of her hydrostatics, as the other rows do"
                yield _doubt("cross_curves", levers, ours[0], "displacement_t", upright.weight_t[theirs[0]], why)


def _layers(spec: VesselFile, upright: Printed) -> Iterator[Doubt]:
    """The layer between two draughts weighs what her waterplane gives, fits within her, and lifts B towards itself."""
    columns = upright.columns
    for rows in _sheets(upright):
        draught_m, weight_t = columns["draught_m"][rows], upright.weight_t[rows]
        thick_m, layer_t, slack_t = np.diff(draught_m), np.diff(weight_t), rounding(weight_t)
        most_t = 1.25 * SEA_T_M3 * spec.lpp_m * spec.beam_m * (thick_m + rounding(draught_m) / 10) + slack_t
        for at in np.flatnonzero(layer_t > most_t)[:1]:
            why = "her length and beam, which allow no more above the row before"
            yield _doubt("hydrostatics", upright, rows[at + 1], "displacement_t", weight_t[at] + most_t[at], why)
        for name, t_m in (("tpc_t_cm", 100.0), ("waterplane_m2", SEA_T_M3)):
            if name in columns:
                ends_t = t_m * thick_m * np.array([columns[name][rows[:-1]], columns[name][rows[1:]]])
                allowed_t = 0.06 * layer_t + slack_t + t_m * thick_m * rounding(columns[name])
                over_t = np.abs(layer_t - ends_t.mean(axis=0)) - np.ptp(ends_t, axis=0) / 2 - allowed_t
                if over_t[at := int(over_t.argmax())] > 0:
                    fits_t = weight_t[at] + ends_t[:, at].mean()
                    yield _doubt("hydrostatics", upright, rows[at + 1], "displacement_t", fits_t, f"its {name}")
        if "kb_m" in columns and len(rows) > 2:
            kb_m, slope = columns["kb_m"][rows], abs(upright.trim_m[rows[0]]) / spec.lpp_m
            off_m = np.diff(weight_t * kb_m) / layer_t - (draught_m[1:] + draught_m[:-1]) / 2
            slack_m = min(rounding(kb_m), 0.01) * weight_t.mean() / layer_t.sum() * 2 + 0.02 * spec.depth_m
            if abs(usual_m := float(np.average(off_m, weights=layer_t))) > slack_m + 0.15 * slope * spec.lpp_m:
                why = "kb_m. Measure both from the baseline"
                yield _doubt("hydrostatics", upright, rows[-1], "draught_m", draught_m[-1] + usual_m, why)
            off_m -= np.median(off_m)
            allowed_m = thick_m / 2 + (2 * min(rounding(kb_m), 0.01) * weight_t[1:] + slack_t * draught_m[1:]) / layer_t
            for at in np.flatnonzero(np.abs(off_m) > allowed_m + 0.1 * slope * spec.lpp_m)[:1]:
                fits_m = kb_m[at + 1] - off_m[at] * layer_t[at] / weight_t[at + 1]
                yield _doubt("hydrostatics", upright, rows[at + 1], "kb_m", fits_m, "its draught and displacement")


def _first_levers(upright: Printed, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """KN / sin φ tends to KM. If it is off the same way in most rows, one table has another origin, or has slid."""
    heels = _heels(levers)
    usable = [name for name in heels if heels[name] >= _FIRST_DEG][:2]
    sheets = {upright.trim_m[rows[0]]: rows for rows in _sheets(upright)}
    for rows in _sheets(levers):
        if (twins := sheets.get(levers.trim_m[rows[0]])) is None:
            continue
        km_m = _at(upright, twins, "kmt_m", levers.weight_t[rows])
        rows, km_m = rows[~np.isnan(km_m)], km_m[~np.isnan(km_m)]
        if len(rows) < 3:
            continue
        first, second = np.radians([heels[name] for name in usable])
        first_m, second_m = (levers.columns[name][rows] / np.sin(np.radians(heels[name])) for name in usable)
        bend_m = (first_m - second_m) * first**2 / (second**2 - first**2)
        noise_m = rounding(levers.columns[usable[0]]) / 2 / np.sin(first)
        off_m = first_m + bend_m / 2 - km_m
        over_m = np.sign(off_m) * (np.abs(off_m) - np.abs(bend_m) * (1.5 if first < 0.2 else 3) - noise_m / 2).clip(0)
        if abs(usual_m := float(np.median(over_m))) > least_m:
            row, by_m = len(rows) // 2, float(np.median(off_m))
            why = (
                f"kmt_m: in most rows, her levers give a KM {abs(by_m):.2f} m {'higher' if by_m > 0 else 'lower'}. "
                "Measure both from the baseline, or set hull.cross_curves_kg_m"
            )
            fits_m = levers.columns[usable[0]][rows[row]] - by_m * np.sin(first)
            yield _doubt("cross_curves", levers, rows[row], usable[0], fits_m, why, abs(usual_m) > 2 * _GRAVE * least_m)


def _angles(tables: Mapping[str, Printed]) -> Iterator[Doubt]:
    """The deeper she lies, the sooner an edge or an opening goes under."""
    for name in ("flooding_angles", "deck_edge_angles"):
        if table := tables.get(name):
            column = f"{name[:-1]}_deg"
            for rows in _sheets(table):
                angle_deg = table.columns[column][rows].clip(None, 90)
                for at in np.flatnonzero(np.diff(angle_deg) > 2)[:1]:
                    # Either this row is too low, or the next too high: the one whose removal mends the run.
                    at += not (at and angle_deg[at + 1] <= angle_deg[at - 1])
                    others = np.delete(np.arange(len(rows)), at)
                    fits_deg = np.interp(table.weight_t[rows[at]], table.weight_t[rows[others]], angle_deg[others])
                    yield _doubt(name, table, rows[at], column, float(fits_deg), "the rows beside it")
