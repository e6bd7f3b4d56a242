"""The rule sets that a vessel file can bind her to. All are worked out for every boat."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from onboard.criteria.check import Check
from onboard.criteria.form import Form
from onboard.criteria.rd543 import least_freeboard, rd543
from onboard.criteria.righting import fao_checks
from onboard.hydrostatics.calm import Side
from onboard.hydrostatics.curve import GzCurve
from onboard.json_types.assessment import RuleSetKey

if TYPE_CHECKING:
    from onboard.vessel.schema import VesselFile


@dataclass(frozen=True, eq=False)
class Case:
    """All that a rule set may ask about her, towards one side."""

    spec: VesselFile
    side: Side
    form: Form
    gm_m: float
    wind_lever_m: float  # of the steady wind that the rules assume
    with_water: GzCurve | None  # what is left of her GZ with water on deck; None if she has no well


@dataclass(frozen=True)
class RuleChecks:
    checks: list[Check]
    required: list[Check]  # those that the rule set does not exempt her from


@dataclass(frozen=True)
class RuleSet:
    title: str
    apply: Callable[[Case], RuleChecks]


def _fao(case: Case) -> RuleChecks:
    side, spec = case.side, case.spec
    checks = fao_checks(side.curve, side.intact_to_deg, case.gm_m, spec.lpp_m, spec.complete_superstructure)
    return RuleChecks(checks, checks)


def _rd543(case: Case) -> RuleChecks:
    found = rd543(case.side, case.form, case.gm_m, case.wind_lever_m, case.with_water, case.spec.boom_trawler)
    freeboard = least_freeboard(case.spec, case.side)
    return RuleChecks([*found.righting, freeboard, *found.weather], [*found.binding, freeboard])


RULE_SETS: dict[RuleSetKey, RuleSet] = {
    "fao": RuleSet("FAO", _fao),
    "rd543": RuleSet("RD 543/2007", _rd543),
}
