"""Reads the tables of a stability book, and checks them against each other."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.headings import UNUSED
from onboard.files.numbers import is_dash
from onboard.files.parts import read_trims, unread_trims
from onboard.files.tables import Row, Sheet, Told
from onboard.hydrostatics.bonjean import HEEL_DEG, HEEL_SIN
from onboard.hydrostatics.book import Book, Table
from onboard.hydrostatics.spline import spline
from onboard.physics import SEA_T_M3, Floats
from onboard.vessel.doubts import Printed
from onboard.vessel.schema import BOOK_TABLES, VesselFile

_ANGLE = re.compile(r"(?:kn_)?(\d+(?:[.,]\d+)?)(?:deg_m)?")
_LEAST_LAST_HEEL_DEG, _WIDEST_STEP_DEG = 40, 15
_WIDEST_LATE_STEP_DEG = 20  # past the least last heel
_KEPT = ("lcb_m", "lcf_m", "kb_m", "mct_t_m_cm", "kmt_m", "draught_m")  # the others only serve to check these
_LEAST_TRIM_THAT_SHOWS_M = 0.25  # in KN to the millimetre
_SIGNS = {"head": 1, "stern": -1, None: None}
_AMIDSHIPS = {"aft_perpendicular": (0.0, 1), "amidships_forward": (0.5, 1), "amidships_aft": (0.5, -1)}


@dataclass(frozen=True)
class _Upright:
    """The hydrostatic table, a row an entry."""

    trim_m: Floats
    weight_t: Floats
    columns: dict[str, Floats]
    trim_sign: int | None  # that makes its trims positive by the head; None if nothing shows it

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
    hull, told = spec.hull, Told("hull", spec.hull.columns)
    sheets = {key: read_trims(folder / getattr(hull, key), told) for key in BOOK_TABLES if getattr(hull, key)}
    told.require_found_in(list(sheets.values()))
    upright = _read_upright(sheet := sheets["hydrostatics"], spec)
    places = list(map(sheet.line, sheet.rows))
    printed = {"hydrostatics": Printed(sheet.path, places, upright.trim_m, upright.weight_t, upright.columns)}
    tables = {
        name: Table.of(upright.trim_m, upright.weight_t, upright.columns[name][:, None], cautious=name == "kmt_m")
        for name in _KEPT
        if name in upright.columns
    }

    def angles(key: str, column: str) -> Table | None:
        if key not in sheets:
            return None
        sheet = sheets[key]
        [angle_deg] = sheet.columns([column])
        if not (angle_deg.min() >= 0 and 1.6 < angle_deg.max() <= 180):
            raise InputError(
                sheet.path, f"{column} runs from {angle_deg.min():g} to {angle_deg.max():g}. Give degrees."
            )
        trim_m, weight_t = _keys(sheet, upright)
        printed[key] = Printed(sheet.path, list(map(sheet.line, sheet.rows)), trim_m, weight_t, {column: angle_deg})
        return Table.of(trim_m, weight_t, angle_deg[:, None], cautious=True)

    kn, printed["cross_curves"], notes = _read_kn(sheets["cross_curves"], upright, tables["kmt_m"], spec)
    book = Book(
        tables,
        kn,
        angles("flooding_angles", "flooding_angle_deg"),
        angles("deck_edge_angles", "deck_edge_angle_deg"),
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
    understood += ["Its trims are positive by the stern, and were turned round."] * (upright.trim_sign == -1)
    return (
        book,
        [*understood, *notes, *(note for sheet in sheets.values() for note in sheet.left_out() + unread_trims(sheet))],
        printed,
    )


def _optional(sheet: Sheet, name: str) -> Floats | None:
    return sheet.columns([name])[0] if name in sheet.headings else None


def _trims_m(sheet: Sheet) -> Floats:
    return trim_m if (trim_m := _optional(sheet, "trim_m")) is not None else np.zeros(len(sheet.rows))


def _signed_trims_m(sheet: Sheet, sign: int | None) -> Floats:
    """Positive by the head. `sign` is that of her other tables, and serves if this one states none."""
    if not (trim_m := _trims_m(sheet)).any():
        return trim_m
    sign = sheet.sense("trim_m") or sign
    if sign is None and not sheet.places[sheet.headings.index("trim_m")]:  # from a title or a sheet's name
        fix = 'Set hull.trim_positive_by = "head" or "stern".'
        raise InputError(
            sheet.path, f"nothing shows which end is down at its trim of {max(trim_m, key=abs):g} m. {fix}"
        )
    return (sign or 1) * trim_m


def _is_whole(sheet: Sheet, name: str) -> bool:
    return name in sheet.headings and not any(is_dash(row.cells[sheet.headings.index(name)]) for row in sheet.rows)


def _along_m(sheet: Sheet, name: str, spec: VesselFile) -> Floats:
    origin, sense = _AMIDSHIPS[spec.hull.lcb_from]
    if "lcb_from" not in spec.hull.model_fields_set and sheet.is_lettered(sheet.headings.index(name)):
        # B and F lie near the middle of her length, so their size shows what they are measured from.
        origin = 0.5 - round(2 * float(np.median(sheet.columns([name])[0])) / spec.lpp_m) / 2
    return sheet.along_m(name, spec.lpp_m, origin, sense)


def _read_upright(sheet: Sheet, spec: VesselFile) -> _Upright:
    found = {name: sheet.columns([name])[0] for name in ("kb_m", "mct_t_m_cm") if _is_whole(sheet, name)}
    for name in ("lcb_m", "lcf_m"):
        if _is_whole(sheet, name) or (name == "lcb_m" and name in sheet.headings):
            found[name] = _along_m(sheet, name, spec)
    for name in ("bmt_m", "volume_m3", "waterplane_m2", "tpc_t_cm"):
        with suppress(InputError):  # she can do without it, and it is then named as not used
            found[name] = replace(sheet, used=set()).columns([name])[0]
            sheet.used.add(sheet.headings.index(name))
    if "displacement_t" not in sheet.headings and (volume_m3 := _optional(sheet, "volume_m3")) is not None:
        weight_t = SEA_T_M3 * volume_m3
    else:
        [weight_t] = sheet.columns(["displacement_t"])
    if "kmt_m" not in sheet.headings and {"kb_m", "bmt_m"} <= set(sheet.headings):
        found["kmt_m"] = np.add(*sheet.columns(["kb_m", "bmt_m"]))
    else:
        [found["kmt_m"]] = sheet.columns(["kmt_m"])
    [found["draught_m"]] = sheet.columns(["draught_m"])
    for name in ("bml_m", "kml_m"):
        if "mct_t_m_cm" not in found and (arm_m := _optional(sheet, name)) is not None:
            found["mct_t_m_cm"] = weight_t * arm_m / (100 * spec.lpp_m)
    trim_m = _trims_m(sheet)
    _refuse_repeats(sheet, trim_m, weight_t)
    if problems := list(_implausible(sheet, spec, trim_m, weight_t, found)):
        raise InputError(sheet.path, *problems)
    # B moves towards the end that goes down, which tells how the book signs its trims.
    by_the_head = (
        np.ptp(trim_m) == 0
        or np.linalg.lstsq(np.column_stack([trim_m, weight_t, np.ones_like(trim_m)]), found["lcb_m"])[0][0] > 0
    )
    stated = (sheet.sense("trim_m") if trim_m.any() else None) or _SIGNS[spec.hull.trim_positive_by]
    trim_sign = stated or ((1 if by_the_head else -1) if np.ptp(trim_m) else None)
    if np.ptp(trim_m):
        _refuse_copies(sheet, trim_m, weight_t, np.column_stack([found["draught_m"], found["lcb_m"]]))
        _require_lcb_to_follow_trim(sheet, trim_m, weight_t, found["lcb_m"] * (1 if by_the_head else -1))
        if (trim_sign == 1) != by_the_head:
            fix = "Check hull.trim_positive_by and hull.lcb_from."
            raise InputError(sheet.path, f"its LCB moves against its trim. {fix}")
    return _Upright(_signed_trims_m(sheet, trim_sign), weight_t, found, trim_sign)


def _refuse_copies(sheet: Sheet, trim_m: Floats, weight_t: Floats, values: Floats, mirrored: bool = False) -> None:
    """`mirrored` lets opposite trims be alike, as they are where her ends are."""
    seen: dict[bytes, float] = {}
    for one_m in np.unique(trim_m).tolist():
        rows = np.flatnonzero(trim_m == one_m)
        other_m = seen.setdefault(values[rows[np.argsort(weight_t[rows])]].tobytes(), one_m)
        if other_m != one_m and not (mirrored and (other_m == -one_m or one_m - other_m < _LEAST_TRIM_THAT_SHOWS_M)):
            problem = f"trims {other_m:zg} and {one_m:zg} m have the same figures, so one was pasted twice."
            raise InputError(sheet.path, f"{problem} Copy each trim again from her book.")


def _require_lcb_to_follow_trim(sheet: Sheet, trim_m: Floats, weight_t: Floats, lcb_m: Floats) -> None:
    order = np.argsort(weight_t)
    for low, high in pairwise(order[trim_m[order] == one_m] for one_m in np.unique(trim_m)):
        shared = high[(weight_t[high] >= weight_t[low[0]]) & (weight_t[high] <= weight_t[low[-1]])]
        moved_m = lcb_m[shared] - np.interp(weight_t[shared], weight_t[low], lcb_m[low])
        if len(shared) and np.median(moved_m) < 0:
            problem = (
                f"LCB does not run one way with trim, between trims {trim_m[low[0]]:zg} and {trim_m[high[0]]:zg} m."
            )
            fix = "Was one pasted in the wrong place? Copy both again from her book."
            raise InputError(sheet.path, f"{sheet.line(sheet.rows[high[0]])}: {problem} {fix}")


def _implausible(
    sheet: Sheet, spec: VesselFile, trim_m: Floats, weight_t: Floats, found: dict[str, Floats]
) -> Iterator[str]:
    draught_m, km_m, deepest = found["draught_m"], found["kmt_m"], int(weight_t.argmax())
    for one_m in np.unique(trim_m):
        rows = np.flatnonzero(trim_m == one_m)
        rows = rows[np.argsort(weight_t[rows])]
        if (wrong := np.diff(draught_m[rows]) <= 0).any():
            yield (
                f"{sheet.line(sheet.rows[rows[wrong.argmax() + 1]])}: the draught does not rise with the "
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
    trim_m = _signed_trims_m(sheet, upright.trim_sign)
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
                sheet.path, f"{sheet.line(row)}: this displacement is there twice. If the trims differ, add trim_m."
            )
        seen.add(key)
    if np.unique(trim_m, return_counts=True)[1].min() < 2:
        raise InputError(sheet.path, "each trim needs two displacements or more. Add rows.")


def _read_kn(sheet: Sheet, upright: _Upright, km: Table, spec: VesselFile) -> tuple[Table, Printed, list[str]]:
    places, trim_m, weight_t, heel_deg, kn_m = _kn_grid(sheet, upright)
    order = [column for column in np.argsort(heel_deg) if 0 < heel_deg[column] <= 90]
    # No lever is made up for a dash: that heel is left out at every displacement.
    dashed = ", ".join(f"{heel_deg[column]:g}°" for column in order if np.isnan(kn_m[:, column]).any())
    notes = [f"KN at {dashed} has dashes, so it is not used at any displacement."] * bool(dashed)
    order = [column for column in order if not np.isnan(kn_m[:, column]).any()]
    heel_deg, kn_m = heel_deg[order], kn_m[:, order]
    steps_deg = np.diff(heel_deg, prepend=0.0)
    widest_deg = np.where(heel_deg - steps_deg < _LEAST_LAST_HEEL_DEG, _WIDEST_STEP_DEG, _WIDEST_LATE_STEP_DEG)
    if not order or heel_deg[-1] < _LEAST_LAST_HEEL_DEG or not ((steps_deg > 0) & (steps_deg <= widest_deg)).all():
        fix = (
            f"It needs each heel once, at most {_WIDEST_STEP_DEG}° apart and to {_LEAST_LAST_HEEL_DEG}° or more "
            f"({_WIDEST_LATE_STEP_DEG}° apart past that), headed like kn_10deg_m.{sheet.to_paste()}"
        )
        raise InputError(
            sheet.path, " ".join([f"{sheet.line(sheet.header)}: its heels are {heel_deg.tolist()}.", *notes, fix])
        )
    _refuse_copies(sheet, trim_m, weight_t, kn_m, mirrored=True)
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
    curves = {f"kn_{heel:g}deg_m": column for heel, column in zip(heel_deg, kn_m.T, strict=True)}
    table = Table.of(trim_m, weight_t, every_m + km_m * HEEL_SIN[: len(every_deg)])
    return table, Printed(sheet.path, places, trim_m, weight_t, curves), notes


def _kn_grid(sheet: Sheet, upright: _Upright) -> tuple[list[str], Floats, Floats, Floats, Floats]:
    """Places, trims and displacements by row, heels by column, and KN: from any way that books lay it out."""

    def lever_m(row: Row, column: int) -> float:
        return sheet.number(row, column, np.nan if is_dash(row.cells[column]) else None)

    if "heel_deg" not in sheet.headings:
        heels = {column: match[1] for column, name in enumerate(sheet.headings) if (match := _ANGLE.fullmatch(name))}
        kn_m = np.array([[lever_m(row, column) for column in heels] for row in sheet.rows])
        heel_deg = np.array([float(heel.replace(",", ".")) for heel in heels.values()])
        return list(map(sheet.line, sheet.rows)), *_keys(sheet, upright), heel_deg, kn_m
    [heel_deg] = sheet.columns(["heel_deg"])
    if "kn_m" in sheet.headings:
        cells = [(row, sheet.headings.index("kn_m")) for row in sheet.rows]
        places, (trim_m, weight_t) = [f"from {sheet.line(row)}" for row in sheet.rows], _keys(sheet, upright)
    else:
        columns = [
            column for column, name in enumerate(sheet.headings) if name not in ("", "heel_deg", "trim_m", UNUSED)
        ]
        cells = [(row, column) for column in columns for row in sheet.rows]
        places = [f"sheet {row.sheet}, " * bool(row.sheet) + f"column {sheet.places[column]}" for row, column in cells]
        weight_t = np.repeat([sheet.number(sheet.header, column) for column in columns], len(sheet.rows))
        if len(set(weight_t)) < max(len(columns), 2):
            raise InputError(sheet.path, f"{sheet.line(sheet.header)}: give two displacements or more, each once.")
        trim_m, heel_deg = (
            np.tile(each, len(columns)) for each in (_signed_trims_m(sheet, upright.trim_sign), heel_deg)
        )
    keys, first, row = np.unique(np.column_stack([trim_m, weight_t]), axis=0, return_index=True, return_inverse=True)
    heels_deg, column = np.unique(heel_deg, return_inverse=True)
    is_whole = len(keys) * len(heels_deg) == len(cells) == len(set(zip(row, column, strict=True)))
    if not is_whole or np.unique(keys[:, 0], return_counts=True)[1].min() < 2:
        raise InputError(sheet.path, "give two displacements or more, and each of them every heel once.")
    kn_m = np.empty((len(keys), len(heels_deg)))
    kn_m[row, column] = [lever_m(*cell) for cell in cells]
    return [places[index] for index in first], keys[:, 0], keys[:, 1], heels_deg, kn_m
