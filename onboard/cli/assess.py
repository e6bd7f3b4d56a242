"""`adriza assess`: from options and files to assessments."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from onboard.cli.progress import progress
from onboard.criteria.as_json import assessment_json
from onboard.criteria.assessment import assess
from onboard.criteria.waves.evaluate import assess_waves
from onboard.files.errors import InputError
from onboard.grounds.chart import GREATEST_CMO, LEAST_CMO, Chart
from onboard.grounds.climate import single_sea
from onboard.grounds.ground import Ground, unknown_ground
from onboard.grounds.in_words import of_position
from onboard.json_types.assessment import ConditionAssessmentJson
from onboard.physics import GRAVITY_M_S2
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel

_STEEPEST_SEA = 1 / 7


def ground_from_options(chart: Chart, cmo: float | None, position: str | None, sea: str | None) -> Ground:
    ground = Ground(None, 1.0)
    if position is not None:
        latitude_deg, longitude_deg = _pair("--position", position, "42.23,-8.75")
        if not (abs(latitude_deg) <= 90 and abs(longitude_deg) <= 180):
            raise InputError("--position", f"{position} is not on the globe. Give degrees, north and east positive.")
        ground = chart.at(latitude_deg, longitude_deg) or unknown_ground()
    if cmo is not None:
        if not LEAST_CMO <= cmo <= GREATEST_CMO:
            raise InputError(
                "--cmo", f"{cmo:g} is not a CMO. Give {LEAST_CMO:g} to {GREATEST_CMO:g}, usually 0.9 to 1.1."
            )
        ground = replace(ground, cmo=cmo)
    if sea is not None:
        hs_m, tz_s = _pair("--sea", sea, "2.5,6.5")
        if not (0 < hs_m <= 30 and 1 <= tz_s <= 30 and hs_m <= _STEEPEST_SEA * GRAVITY_M_S2 * tz_s**2 / math.tau):
            raise InputError("--sea", f"no sea has Hs {hs_m:g} m and Tz {tz_s:g} s. Give the height, then the period.")
        ground = replace(ground, climate=single_sea(hs_m, tz_s))
    return ground


def ground_notes(chart: Chart, position: str | None) -> list[str]:
    return [*of_position(chart, *_pair("--position", position, "42.23,-8.75")), *chart.notes] if position else []


def _pair(option: str, text: str, example: str) -> tuple[float, float]:
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        raise InputError(option, f"{text!r} is not two numbers. Write them like {example}.") from None
    return first, second


def assessments(
    vessel_path: Path, paths: Sequence[Path], ground: Ground, chart: Chart, waves: bool, notes: Sequence[str] = ()
) -> Iterator[ConditionAssessmentJson]:
    """Every file is read before the first result, so that a wrong one leaves no half answer."""
    with progress(f"Reading {vessel_path}"):
        vessel = read_vessel(vessel_path)
    for condition in [read_condition(path, vessel) for path in paths]:
        assessment = assess(vessel, condition.loading, ground)
        iswi = assess_waves(assessment) if waves else None
        result: ConditionAssessmentJson = {
            "condition": condition.name,
            **assessment_json(assessment, iswi, chart.grounds),
        }
        if condition.left_out:
            result["estimates"]["loading"] = (
                f"Not in the condition, so taken as empty: {'; '.join(condition.left_out)}."
            )
        if condition.taken_open:
            result["estimates"]["doors"] = f"Not in the condition, so taken as open: {'; '.join(condition.taken_open)}."
        if notes:
            result["estimates"]["ground"] = " ".join(notes)
        yield result
