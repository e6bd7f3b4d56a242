"""Reads a book's hydrostatic table, which also gives the rows of its other tables their trim and weight."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from onboard.files.errors import InputError
from onboard.files.numbers import is_dash
from onboard.files.sheet import Sheet
from onboard.hydrostatics.spline import spline
from onboard.physics import SEA_T_M3, Floats
from onboard.vessel.schema import VesselFile

_LEAST_TRIM_THAT_SHOWS_M = 0.25  # in KN to the millimetre
_SIGNS = {"head": 1, "stern": -1, None: None}
_AMIDSHIPS = {"aft_perpendicular": (0.0, 1), "amidships_forward": (0.5, 1), "amidships_aft": (0.5, -1)}


@dataclass(frozen=True)
class Hydrostatics:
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


def _optional(sheet: Sheet, name: str) -> Floats | None:
    return sheet.columns([name])[0] if name in sheet.headings else None


def _trims_m(sheet: Sheet) -> Floats:
    return trim_m if (trim_m := _optional(sheet, "trim_m")) is not None else np.zeros(len(sheet.rows))


def signed_trims_m(sheet: Sheet, sign: int | None) -> Floats:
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


def read_hydrostatics(sheet: Sheet, spec: VesselFile) -> Hydrostatics:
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
        refuse_copies(sheet, trim_m, weight_t, np.column_stack([found["draught_m"], found["lcb_m"]]))
        _require_lcb_to_follow_trim(sheet, trim_m, weight_t, found["lcb_m"] * (1 if by_the_head else -1))
        if (trim_sign == 1) != by_the_head:
            fix = "Check hull.trim_positive_by and hull.lcb_from."
            raise InputError(sheet.path, f"its LCB moves against its trim. {fix}")
    return Hydrostatics(signed_trims_m(sheet, trim_sign), weight_t, found, trim_sign)


def refuse_copies(sheet: Sheet, trim_m: Floats, weight_t: Floats, values: Floats, mirrored: bool = False) -> None:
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


def keys_of(sheet: Sheet, upright: Hydrostatics) -> tuple[Floats, Floats]:
    """Each row's trim and displacement."""
    trim_m = signed_trims_m(sheet, upright.trim_sign)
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
