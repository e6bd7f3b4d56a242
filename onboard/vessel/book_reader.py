"""Reads the tables of a stability book, and checks them against each other."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.tables import Sheet, read_sheet
from onboard.hydrostatics.bonjean import HEEL_DEG, HEEL_SIN
from onboard.hydrostatics.book import Book, Table
from onboard.hydrostatics.spline import spline
from onboard.physics import SEA_T_M3, Floats
from onboard.vessel.doubts import Printed
from onboard.vessel.schema import VesselFile

_ANGLE = re.compile(r"(?:kn_)?(\d+(?:[.,]\d+)?)(?:deg_m)?")
_SAID_TWICE = "bmt_m", "volume_m3", "tpc_t_cm", "waterplane_m2"
_LEAST_LAST_HEEL_DEG, _WIDEST_STEP_DEG = 40, 15
_AMIDSHIPS = {"aft_perpendicular": (0.0, 1), "amidships_forward": (0.5, 1), "amidships_aft": (0.5, -1)}


@dataclass(frozen=True)
class _Upright:
    """The hydrostatic table, a row an entry."""

    trim_m: Floats
    weight_t: Floats
    columns: dict[str, Floats]
    trim_sign: int

    def weight_at_t(self, draught_m: Floats, trim_m: Floats) -> Floats:
        """Past the table's draughts it goes on straight, since other tables often reach further."""
        by_trim = []
        for one_m in np.unique(self.trim_m):
            rows = np.flatnonzero(self.trim_m == one_m)
            rows = rows[np.argsort(self.weight_t[rows])]
            draughts_m, weights_t = self.columns["draught_m"][rows], self.weight_t[rows]
            inside_m = np.clip(draught_m, draughts_m[0], draughts_m[-1])
            t_m = (np.diff(weights_t) / np.diff(draughts_m))[np.where(draught_m < inside_m, 0, -1)]
            by_trim.append(spline(draughts_m, weights_t[:, None], inside_m)[:, 0] + (draught_m - inside_m) * t_m)
        rows_t = zip(trim_m, np.transpose(by_trim), strict=True)
        return np.array([np.interp(one_m, np.unique(self.trim_m), row_t) for one_m, row_t in rows_t])


def read_book(folder: Path, spec: VesselFile) -> tuple[Book, list[str], dict[str, Printed]]:
    """With what was understood of it, and its tables as they were printed."""
    hull = spec.hull
    upright = _read_upright(sheet := read_sheet(folder / str(hull.hydrostatics)), spec)
    twice = {name: each for name in _SAID_TWICE if (each := _if_whole(sheet, name)) is not None}
    printed = {"hydrostatics": _printed(sheet, upright.trim_m, upright.weight_t, upright.columns | twice)}
    tables = {
        name: Table.of(upright.trim_m, upright.weight_t, column[:, None], cautious=name == "kmt_m")
        for name, column in upright.columns.items()
    }

    def angles(name: str | None, column: str) -> Table | None:
        if name is None:
            return None
        sheet = read_sheet(folder / name)
        [angle_deg] = sheet.columns([column])
        if not (angle_deg.min() >= 0 and 1.6 < angle_deg.max() <= 180):
            raise InputError(
                sheet.path, f"{column} runs from {angle_deg.min():g} to {angle_deg.max():g}. Give degrees."
            )
        printed[column.replace("_deg", "s")] = _printed(sheet, *_keys(sheet, upright), {column: angle_deg})
        return Table.of(*_keys(sheet, upright), angle_deg[:, None], cautious=True)

    kn, printed["cross_curves"] = _read_kn(read_sheet(folder / str(hull.cross_curves)), upright, tables["kmt_m"], spec)
    book = Book(
        tables,
        kn,
        angles(hull.flooding_angles, "flooding_angle_deg"),
        angles(hull.deck_edge_angles, "deck_edge_angle_deg"),
    )
    if book.range_t[0] >= book.range_t[1]:
        raise InputError(
            folder / str(hull.cross_curves), "the book's tables have no displacement in common. Give tonnes in all."
        )
    trims = ", ".join(f"{trim_m + 0:g}" for trim_m in kn.trims_m)
    understood = [
        f"Her book covers {book.range_t[0]:.1f} to {book.range_t[1]:.1f} t, heels to {book.last_heel_deg}°, and "
        f"trims of {trims} m."
    ]
    return (
        book,
        understood + ["Its trims are positive by the stern, and were turned round."] * (upright.trim_sign < 0),
        printed,
    )


def _printed(sheet: Sheet, trim_m: Floats, weight_t: Floats, columns: dict[str, Floats]) -> Printed:
    places = [f"displacement {each_t:g} t" for each_t in weight_t]
    if "heel_deg" not in sheet.headings:
        places = [f"line {row.line}" for row in sheet.rows]
    return Printed(sheet.path, places, trim_m, weight_t, columns)


def _if_whole(sheet: Sheet, name: str) -> Floats | None:
    """A column that only checks the others may have gaps."""
    try:
        return _optional(sheet, name)
    except InputError:
        return None


def _optional(sheet: Sheet, name: str) -> Floats | None:
    return sheet.columns([name])[0] if name in sheet.headings else None


def _trims_m(sheet: Sheet) -> Floats:
    return trim_m if (trim_m := _optional(sheet, "trim_m")) is not None else np.zeros(len(sheet.rows))


def _read_upright(sheet: Sheet, spec: VesselFile) -> _Upright:
    found: dict[str, Floats] = {
        name: sheet.columns([name])[0] for name in ("lcb_m", "lcf_m", "kb_m", "mct_t_m_cm") if name in sheet.headings
    }
    if "displacement_t" not in sheet.headings and (volume_m3 := _optional(sheet, "volume_m3")) is not None:
        weight_t = SEA_T_M3 * volume_m3
    else:
        [weight_t] = sheet.columns(["displacement_t"])
    if "kmt_m" not in sheet.headings and {"kb_m", "bmt_m"} <= set(sheet.headings):
        found["kmt_m"] = found["kb_m"] + sheet.columns(["bmt_m"])[0]
    else:
        [found["kmt_m"]] = sheet.columns(["kmt_m"])
    [found["draught_m"]] = sheet.columns(["draught_m"])
    for name in ("bml_m", "kml_m"):
        if "mct_t_m_cm" not in found and (arm_m := _optional(sheet, name)) is not None:
            found["mct_t_m_cm"] = weight_t * arm_m / (100 * spec.lpp_m)
    origin, sign = _AMIDSHIPS[spec.hull.lcb_from]
    found |= {name: origin * spec.lpp_m + sign * found[name] for name in ("lcb_m", "lcf_m") if name in found}
    trim_m = _trims_m(sheet)
    _refuse_repeats(sheet, trim_m, weight_t)
    if problems := list(_implausible(sheet, spec, trim_m, weight_t, found)):
        raise InputError(sheet.path, *problems)
    # B moves towards the end that goes down, which tells how the book signs its trims.
    by_the_head = (
        np.ptp(trim_m) == 0
        or np.linalg.lstsq(np.column_stack([trim_m, weight_t, np.ones_like(trim_m)]), found["lcb_m"])[0][0] > 0
    )
    trim_sign = {"head": 1, "stern": -1, None: 1 if by_the_head else -1}[spec.hull.trim_positive_by]
    if np.ptp(trim_m) and (trim_sign > 0) != by_the_head:
        raise InputError(sheet.path, "its LCB moves against its trim. Check hull.trim_positive_by and hull.lcb_from.")
    return _Upright(trim_sign * trim_m, weight_t, found, trim_sign)


def _implausible(
    sheet: Sheet, spec: VesselFile, trim_m: Floats, weight_t: Floats, found: dict[str, Floats]
) -> Iterator[str]:
    draught_m, km_m, deepest = found["draught_m"], found["kmt_m"], int(weight_t.argmax())
    for one_m in np.unique(trim_m):
        rows = np.flatnonzero(trim_m == one_m)
        rows = rows[np.argsort(weight_t[rows])]
        if (wrong := np.diff(draught_m[rows]) <= 0).any():
            yield (
                f"line {sheet.rows[rows[wrong.argmax() + 1]].line}: the draught does not rise with the "
                "displacement. Check both."
            )
    block = weight_t[deepest] / SEA_T_M3 / (spec.lpp_m * spec.beam_m * max(draught_m[deepest], 1e-9))
    if not 0.1 * spec.depth_m <= draught_m[deepest] <= 2 * spec.depth_m:
        yield f"draught_m: {draught_m[deepest]:g} does not fit depth_m = {spec.depth_m:g}. Give metres."
    elif not 0.12 <= block <= 1.15 or weight_t.min() <= 0:
        yield (
            f"displacement_t: {weight_t.min():g} to {weight_t.max():g} does not fit her dimensions. Give tonnes, "
            "above 0."
        )
    if not 0.15 * spec.beam_m <= km_m[deepest] <= 3 * spec.beam_m:
        yield f"kmt_m: {km_m[deepest]:g} does not fit beam_m = {spec.beam_m:g}. Give metres above the baseline."
    if "lcb_m" in found and not 0.3 <= np.median(found["lcb_m"]) / spec.lpp_m <= 0.65:
        yield (
            'lcb_m: it is not near the middle of her length. Set hull.lcb_from = "amidships_forward" or '
            '"amidships_aft".'
        )
    if np.ptp(trim_m) and "lcb_m" not in found:
        yield "a table with trims needs lcb_m, to tell which trim she has. Add it."
    if np.abs(trim_m).max() > 0.25 * spec.lpp_m:
        yield f"trim_m: {np.abs(trim_m).max():g} does not fit lpp_m = {spec.lpp_m:g}. Give metres."


def _keys(sheet: Sheet, upright: _Upright) -> tuple[Floats, Floats]:
    """Each row's trim and displacement."""
    trim_m = upright.trim_sign * _trims_m(sheet)
    if "draught_m" in sheet.headings and "displacement_t" not in sheet.headings:
        weight_t = upright.weight_at_t(sheet.columns(["draught_m"])[0], trim_m)
    else:
        [weight_t] = sheet.columns(["displacement_t"])
    if "heel_deg" not in sheet.headings:
        _refuse_repeats(sheet, trim_m, weight_t)
    return trim_m, weight_t


def _refuse_repeats(sheet: Sheet, trim_m: Floats, weight_t: Floats) -> None:
    seen = set()
    for row, key in zip(sheet.rows, zip(trim_m, weight_t, strict=True), strict=True):
        if key in seen:
            raise InputError(
                sheet.path, f"line {row.line}: this displacement is there twice. If the trims differ, add trim_m."
            )
        seen.add(key)
    if np.unique(trim_m, return_counts=True)[1].min() < 2:
        raise InputError(sheet.path, "each trim needs two displacements or more. Add rows.")


def _read_kn(sheet: Sheet, upright: _Upright, km: Table, spec: VesselFile) -> tuple[Table, Printed]:
    trim_m, weight_t, heel_deg, kn_m = _kn_grid(sheet, upright)
    order = [column for column in np.argsort(heel_deg) if 0 < heel_deg[column] <= 90]
    heel_deg, kn_m = heel_deg[order], kn_m[:, order]
    steps_deg = np.diff(heel_deg, prepend=0.0)
    if (
        not order
        or heel_deg[-1] < _LEAST_LAST_HEEL_DEG
        or not (0 < steps_deg.min() <= steps_deg.max() <= _WIDEST_STEP_DEG)
    ):
        fix = (
            f"It needs each heel once, at most {_WIDEST_STEP_DEG}° apart and to {_LEAST_LAST_HEEL_DEG}° or more, "
            "headed like kn_10deg_m."
        )
        raise InputError(sheet.path, f"line {sheet.header.line}: its heels are {heel_deg.tolist()}. {fix}")
    sine = np.sin(np.radians(heel_deg))
    kn_m = kn_m + spec.hull.cross_curves_kg_m * sine
    km_m = np.array([km.at(*key) for key in zip(weight_t, trim_m, strict=True)])
    inside = (weight_t >= km.range_t[0]) & (weight_t <= km.range_t[1])
    if inside.any() and not 0.8 <= (ratio := float(np.median(kn_m[inside, 0] / sine[0] / km_m[inside, 0]))) <= 1.08:
        fix = "Give KN in metres from the baseline; for curves drawn for an assumed KG, set hull.cross_curves_kg_m."
        raise InputError(sheet.path, f"its levers at {heel_deg[0]:g}° are {ratio:.2f} times what KM gives. {fix}")
    # What is left after KM·sin φ is small and starts flat, so a spline through it keeps GM.
    left_m = np.column_stack([np.zeros(len(kn_m)), kn_m - km_m * sine])
    every_deg = HEEL_DEG[: int(heel_deg[-1]) + 1]
    every_m = spline(np.concatenate([[0.0], heel_deg]), left_m.T, every_deg, starts_flat=True).T
    columns = {f"kn_{deg:g}deg_m": column for deg, column in zip(heel_deg, kn_m.T, strict=True)}
    levers = Table.of(trim_m, weight_t, every_m + km_m * HEEL_SIN[: len(every_deg)])
    return levers, _printed(sheet, trim_m, weight_t, columns)


def _kn_grid(sheet: Sheet, upright: _Upright) -> tuple[Floats, Floats, Floats, Floats]:
    """Trims and displacements by row, heels by column, and KN: from any of the three ways that books lay it out."""
    if "heel_deg" not in sheet.headings:
        heels = {column: match[1] for column, name in enumerate(sheet.headings) if (match := _ANGLE.fullmatch(name))}
        kn_m = np.array([[sheet.number(row, column) for column in heels] for row in sheet.rows])
        return *_keys(sheet, upright), np.array([float(heel.replace(",", ".")) for heel in heels.values()]), kn_m
    [heel_deg] = sheet.columns(["heel_deg"])
    if "kn_m" not in sheet.headings:
        columns = [column for column, name in enumerate(sheet.headings) if name and name != "heel_deg"]
        weight_t = np.array([sheet.number(sheet.header, column) for column in columns])
        if len(set(weight_t)) < max(len(columns), 2):
            raise InputError(sheet.path, f"line {sheet.header.line}: give two displacements or more, each once.")
        kn_m = np.array([[sheet.number(row, column) for row in sheet.rows] for column in columns])
        return np.zeros(len(columns)), weight_t, heel_deg, kn_m
    keys, row = np.unique(np.column_stack(_keys(sheet, upright)), axis=0, return_inverse=True)
    heels_deg, column = np.unique(heel_deg, return_inverse=True)
    kn_m = np.full((len(keys), len(heels_deg)), np.nan)
    kn_m[row, column] = sheet.columns(["kn_m"])[0]
    if np.isnan(kn_m).any() or kn_m.size != len(row) or np.unique(keys[:, 0], return_counts=True)[1].min() < 2:
        raise InputError(sheet.path, "give two displacements or more, and each of them every heel once.")
    return keys[:, 0], keys[:, 1], heels_deg, kn_m
