"""A book's hydrostatic table against itself and her dimensions."""

from collections.abc import Iterator

import numpy as np

from onboard.physics import SEA_T_M3
from onboard.vessel.cross_checks.book_rows import (
    GRAVE,
    MOST_DOUBTS,
    cell_doubt,
    column_of,
    is_used,
    runs_of,
    sheets_of,
    values_at,
)
from onboard.vessel.cross_checks.levers import km_by_levers
from onboard.vessel.cross_checks.smoothness import Surface, likeness, rounding
from onboard.vessel.doubts import Doubt, Printed
from onboard.vessel.schema import VesselFile

_CLEAR = 6.0  # times rougher than its surroundings a slip must be. Three times that is refused


def trims(spec: VesselFile, upright: Printed) -> Iterator[Doubt]:
    """B moves steadily towards the end that goes down."""
    sheets = sheets_of(upright)
    for aft, rows, forward in zip(sheets, sheets[1:], sheets[2:], strict=False):
        weight_t, (aft_m, trim_m, forward_m) = upright.weight_t[rows], upright.trim_m[[aft[0], rows[0], forward[0]]]
        low_m, high_m = (values_at(upright, each, "lcb_m", weight_t) for each in (aft, forward))
        fits_m = low_m + (high_m - low_m) * (trim_m - aft_m) / (forward_m - aft_m)
        nearer_m = np.minimum(fits_m - low_m, high_m - fits_m)
        over_m = np.nan_to_num(np.abs(upright.columns["lcb_m"][rows] - fits_m) - 0.002 * spec.lpp_m - nearer_m / 2)
        if over_m[worst := int(over_m.argmax())] > 0:
            grave = bool(over_m[worst] > nearer_m[worst] / 2)
            yield cell_doubt("hydrostatics", upright, rows[worst], "lcb_m", fits_m[worst], "the trims beside it", grave)


def sums(upright: Printed, least_m: float) -> Iterator[Doubt]:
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
        for row in np.flatnonzero(np.abs(off_m) > allowed_m)[:MOST_DOUBTS]:
            why, grave = "kb_m plus bmt_m, so one of the three is wrong", abs(off_m[row]) > GRAVE * allowed_m[row]
            yield cell_doubt("hydrostatics", upright, row, "kmt_m", columns["kmt_m"][row] - off_m[row], why, grave)
    if "volume_m3" in columns and columns["volume_m3"].min() > 0:
        ratio = np.clip(np.median(upright.weight_t / columns["volume_m3"]), 1.0, 1.08)  # with her shell and keel
        fits_t = ratio * columns["volume_m3"]
        allowed_t = 0.01 * fits_t + 0.003 * fits_t.max() + rounding(upright.weight_t) + rounding(columns["volume_m3"])
        for row in np.flatnonzero(np.abs(upright.weight_t - fits_t) > allowed_t)[:MOST_DOUBTS]:
            grave = abs(upright.weight_t[row] - fits_t[row]) > GRAVE * allowed_t[row]
            yield cell_doubt("hydrostatics", upright, row, "displacement_t", fits_t[row], "volume_m3", grave)


def neighbours(spec: VesselFile, upright: Printed, levers: Printed, least_m: float) -> Iterator[Doubt]:
    """Weights and moments are sums over her layers, so they are smoother than the centres that they give."""
    for rows in (rows for rows in runs_of(upright) if len(rows) > 4):
        draught_m, weight_t = upright.columns["draught_m"][rows], upright.weight_t[rows]
        down = 1 + likeness((draught_m[:, None] - draught_m) / (2 * spec.depth_m))
        t_m = float(np.ptp(weight_t) / np.ptp(draught_m))
        leasts = {"displacement_t": least_m * t_m, "kmt_m": least_m, "lcb_m": 0.003 * spec.lpp_m}
        for name in (name for name in leasts if name in ("displacement_t", *upright.columns)):
            values, least = column_of(upright, name)[rows], leasts[name]
            times = np.ones(len(rows)) if name == "displacement_t" else weight_t / weight_t.mean()
            level = float(np.median(values)) if name == "lcb_m" else 0.0
            noise = np.hypot(rounding(values) / 2, least / 8)
            surface = Surface(down * (400 * least) ** 2, np.ones((1, 1)), noise)
            for slip in surface.slips(((values - level) * times)[:, None], least, _CLEAR):
                row = slip.rows[0]
                fits, inner = level + slip.fits[0] / times[row], 0 < row < len(rows) - 1
                off, allowed = abs(values[row] - fits), least * (1 if inner else 3)
                is_read = is_used(spec, upright, rows[row])
                if name == "kmt_m":  # it has a true peak at a chine, which her levers then show too
                    km_m, bend_m = km_by_levers(spec, levers, upright.trim_m[rows[row]], weight_t[row])
                    off = np.fmin(off, (values[row] - km_m) * np.sign(values[row] - fits))
                    allowed = least + (1 if inner else 2) * (0.1 * values[row] if np.isnan(bend_m) else bend_m)
                    if not is_read:  # the spline still carries a large slip to the next row
                        is_read = is_used(spec, upright, rows[min(row + 1, len(rows) - 1)])
                        allowed += 0.1 * spec.beam_m
                if off > allowed and is_read:
                    grave = inner and off > 2 * GRAVE * least and slip.clearness > 3 * _CLEAR
                    why = "its draught and the rows beside it" if name == "displacement_t" else "the rows beside it"
                    yield cell_doubt("hydrostatics", upright, rows[row], name, fits, why, grave)


def layers(spec: VesselFile, upright: Printed) -> Iterator[Doubt]:
    """The layer between two draughts weighs what her waterplane gives, fits within her, and lifts B towards itself."""
    columns = upright.columns
    for rows in sheets_of(upright):
        draught_m, weight_t = columns["draught_m"][rows], upright.weight_t[rows]
        thick_m, layer_t, slack_t = np.diff(draught_m), np.diff(weight_t), rounding(weight_t)
        most_t = 1.25 * SEA_T_M3 * spec.lpp_m * spec.beam_m * (thick_m + rounding(draught_m) / 10) + slack_t
        for at in np.flatnonzero(layer_t > most_t)[:1]:
            why = "her length and beam, which allow no more above the row before"
            yield cell_doubt("hydrostatics", upright, rows[at + 1], "displacement_t", weight_t[at] + most_t[at], why)
        for name, t_m in (("tpc_t_cm", 100.0), ("waterplane_m2", SEA_T_M3)):
            if name in columns:
                ends_t = t_m * thick_m * np.array([columns[name][rows[:-1]], columns[name][rows[1:]]])
                allowed_t = 0.06 * layer_t + slack_t + t_m * thick_m * rounding(columns[name])
                over_t = np.abs(layer_t - ends_t.mean(axis=0)) - np.ptp(ends_t, axis=0) / 2 - allowed_t
                if over_t[at := int(over_t.argmax())] > 0:
                    fits_t = weight_t[at] + ends_t[:, at].mean()
                    yield cell_doubt("hydrostatics", upright, rows[at + 1], "displacement_t", fits_t, f"its {name}")
        if "kb_m" in columns and len(rows) > 2:
            kb_m, slope = columns["kb_m"][rows], abs(upright.trim_m[rows[0]]) / spec.lpp_m
            off_m = np.diff(weight_t * kb_m) / layer_t - (draught_m[1:] + draught_m[:-1]) / 2
            slack_m = min(rounding(kb_m), 0.01) * weight_t.mean() / layer_t.sum() * 2 + 0.02 * spec.depth_m
            if abs(usual_m := float(np.average(off_m, weights=layer_t))) > slack_m + 0.15 * slope * spec.lpp_m:
                why = "kb_m. Measure both from the baseline"
                yield cell_doubt("hydrostatics", upright, rows[-1], "draught_m", draught_m[-1] + usual_m, why)
            off_m -= np.median(off_m)
            allowed_m = thick_m / 2 + (2 * min(rounding(kb_m), 0.01) * weight_t[1:] + slack_t * draught_m[1:]) / layer_t
            for at in np.flatnonzero(np.abs(off_m) > allowed_m + 0.1 * slope * spec.lpp_m)[:1]:
                fits_m = kb_m[at + 1] - off_m[at] * layer_t[at] / weight_t[at + 1]
                yield cell_doubt("hydrostatics", upright, rows[at + 1], "kb_m", fits_m, "its draught and displacement")


def layer_centres(spec: VesselFile, upright: Printed) -> Iterator[Doubt]:
    """Each layer lies at the centre of her waterplane, and draws B towards it. So LCB and LCF share an origin."""
    if not {"lcb_m", "lcf_m"} <= upright.columns.keys():
        return
    for rows in (rows for rows in sheets_of(upright) if len(rows) > 3):
        weight_t, lcb_m, lcf_m = (column_of(upright, name)[rows] for name in ("displacement_t", "lcb_m", "lcf_m"))
        layer_t = np.diff(weight_t)
        off_m = np.diff(weight_t * lcb_m) / layer_t - (lcf_m[1:] + lcf_m[:-1]) / 2
        slack_m = np.abs(np.diff(lcf_m)) / 4 + min(rounding(lcb_m), 0.01) * weight_t[1:] / layer_t / 2
        if abs(usual_m := float(np.median(off_m))) > 0.005 * spec.lpp_m + np.median(slack_m):
            row, why = len(rows) // 2, "lcf_m, nor does most of its column. Measure both from the same place"
            yield cell_doubt("hydrostatics", upright, rows[row], "lcb_m", lcb_m[row] - usual_m, why)
