"""An assessment as the JSON of docs/interface.md. Every key is always there; what is not known is null."""

from collections.abc import Iterable
from typing import cast

from onboard.criteria.assessment import Assessment, Mishap, Stability
from onboard.criteria.check import Check
from onboard.criteria.galician import LONGEST_M
from onboard.criteria.rule_sets import RULE_SETS, RuleChecks
from onboard.criteria.snag import Snag
from onboard.criteria.waves.index import WEIGHTS, Criterion, Iswi
from onboard.grounds.ground import Ground
from onboard.hydrostatics.bonjean import HEEL_DEG
from onboard.hydrostatics.hull import STARBOARD
from onboard.json_types.assessment import (
    AssessmentJson,
    BilgeJson,
    CheckJson,
    DoorJson,
    FloatingJson,
    GalicianJson,
    GroundJson,
    IswiJson,
    MishapJson,
    RuleSetJson,
    RuleSetsJson,
    SnagJson,
    TightestJson,
    WaveCriterionJson,
)
from onboard.words.translator import ENGLISH, Translator

_NOT_AFLOAT = RuleChecks([], [])


def assessment_json(
    assessment: Assessment, iswi: Iswi | None, grounds: Iterable[Ground], translator: Translator = ENGLISH
) -> AssessmentJson:
    mass, stability, vessel = assessment.mass, assessment.stability, assessment.vessel
    lifting, wolfson = (stability.lifting, stability.wolfson) if stability else ([], None)
    rule_sets = {
        key: _rule_set(stability.rule_sets[key] if stability else _NOT_AFLOAT, binds=key in vessel.spec.rules)
        for key in RULE_SETS
    }
    estimates = {**vessel.estimates, **(iswi.estimates if iswi else {})}
    gz_m = (
        (stability.side.curve.gz_m[-len(HEEL_DEG) :].round(6) + 0.0).tolist() if stability else [None] * len(HEEL_DEG)
    )
    return {
        "vessel": vessel.spec.id,
        "basis": vessel.basis,
        "beyond_tables": bool(stability and stability.calm.beyond_tables),
        "state": assessment.state.value,
        "tightest": _tightest(assessment),
        "afloat": stability is not None,
        "displacement_t": mass.displacement_t,
        "lcg_m": mass.lcg_m,
        "tcg_m": mass.tcg_m,
        "kg_m": mass.kg_m,
        "free_surface_m": mass.free_surface_m - assessment.loading.gm_lowered_m,
        "gm_lowered_m": assessment.loading.gm_lowered_m,
        **_floating(stability),
        "gz": {"heel_deg": HEEL_DEG.astype(int).tolist(), "gz_m": gz_m},
        "ground": ground_json(assessment.ground),
        "galician": _galician(assessment, grounds),
        **cast(RuleSetsJson, rule_sets),
        "lifting": _rule_set(RuleChecks(lifting, lifting), binds=True) if lifting else None,
        "mishap": _mishap(assessment.mishap) if assessment.mishap else None,
        "snag": _snag(assessment.snag) if assessment.snag else None,
        "bilges": _bilges(assessment),
        "doors": _openings(assessment, "doors"),
        "valves": _openings(assessment, "valves"),
        "ice_t": vessel.ice(assessment.loading).mass_t if vessel.spec.icing else None,
        "wolfson": {
            "zone": wolfson.zone if wolfson else None,
            "limiting_hs_m": wolfson.limiting_hs_m if wolfson else None,
            "amber_hs_m": wolfson.amber_hs_m if wolfson else None,
            "red_hs_m": wolfson.red_hs_m if wolfson else None,
        },
        "iswi": iswi_json(iswi) if iswi else None,
        "estimates": {subject: translator.text(note) for subject, note in estimates.items()},
    }


def ground_json(ground: Ground) -> GroundJson:
    return {"name": ground.name, "cmo": ground.cmo}


def iswi_json(iswi: Iswi) -> IswiJson:
    shares = iswi.shares
    return {
        "value": iswi.value,
        "climate": iswi.climate,
        "damping_range": list(iswi.damping_range) if iswi.damping_range else None,
        "criteria": {key: _criterion(iswi.criteria[key]) for key in WEIGHTS},
        "sr1": _criterion(iswi.criteria["SR1"]),
        "modes": {
            mode: {"passes": passes, "applies": mode not in iswi.out_of_scope, "share": shares[mode]}
            for mode, passes in iswi.modes_pass.items()
        },
    }


def _tightest(assessment: Assessment) -> TightestJson:
    return {"key": assessment.tightest.key, **_check(assessment.tightest)}


def _mishap(mishap: Mishap) -> MishapJson:
    after = mishap.after
    return {
        "kind": mishap.kind,
        "load": mishap.load,
        "name": after.vessel.loads[mishap.load].name,
        "state": after.state.value,
        "list_deg": after.stability.list_deg if after.stability else None,
        "tightest": _tightest(after),
    }


def _snag(snag: Snag) -> SnagJson:
    return {
        "bollard_pull_t": snag.bollard_pull_t,
        "estimated": snag.is_estimated,
        "heel_deg": snag.heel_deg,
        "survives": bool(snag.survives),
        "most_pull_t": snag.most_pull_t,
    }


def _bilges(assessment: Assessment) -> dict[str, BilgeJson]:
    found: dict[str, BilgeJson] = {}
    for key, bilge in assessment.vessel.bilges.items():
        level_m = assessment.loading.bilges_m.get(key, 0.0)
        found[key] = {"name": bilge.name, "level_m": level_m, "mass_t": bilge.mass_t(level_m)}
    return found


def _openings(assessment: Assessment, group: str) -> dict[str, DoorJson]:
    return {
        switch.id: {"name": str(switch.name), "open": assessment.loading.is_on(feed)}
        for feed, switch in assessment.vessel.switches.items()
        if switch.group == group
    }


def _floating(stability: Stability | None) -> FloatingJson:
    if stability is None:
        return cast(FloatingJson, dict.fromkeys(FloatingJson.__annotations__))
    calm, side = stability.calm, stability.side
    return {
        "gm_m": calm.gm_m,
        "draught_m": calm.draught_m,
        "trim_m": calm.trim_slope * stability.form.length_m,
        "list_deg": None if stability.list_deg is None else stability.list_deg + 0.0,
        "freeboard_m": stability.freeboard_m,
        "side": "starboard" if side.toward == STARBOARD else "port",
        "deck_edge_angle_deg": side.deck_edge_deg,
        "flooding_angle_deg": side.flooding_deg,
        "vanishing_angle_deg": side.curve.stable_range.vanishing_deg if side.curve.stable_range else None,
        "roll_period_s": stability.form.roll_period_s(calm.gm_m) if calm.gm_m > 0 else None,
        "e70_m_rad": stability.galician.e70_m_rad,
    }


def _galician(assessment: Assessment, grounds: Iterable[Ground]) -> GalicianJson:
    galician = assessment.stability.galician if assessment.stability else None
    return {
        "c1": galician.c1 if galician else None,
        "c2_1": galician.c2_1 if galician else None,
        "c2_2": galician.c2_2 if galician else None,
        "cwh_m": galician.cwh_m if galician else None,
        "sc": galician.sc if galician else None,
        "sc_min": galician.sc_min if galician else None,
        "cmo": galician.cmo if galician else None,
        "max_cmo": galician.max_cmo if galician else None,
        "gm_min_m": galician.gm_min_m if galician else None,
        "typical_gm_m": list(galician.typical_gm_m) if galician else None,
        "fleet_sc": galician.fleet_sc if galician else None,
        "passes": _all_pass(galician.checks if galician else []),
        "in_scope": assessment.vessel.spec.lpp_m <= LONGEST_M,
        "open_grounds": [ground.name for ground in grounds if galician and galician.passes_at(ground.cmo)],
    }


def _criterion(criterion: Criterion) -> WaveCriterionJson:
    return {
        "value": criterion.value,
        "standard": criterion.standard,
        "pi": criterion.pi,
        "passes": bool(criterion.passes),
    }


def _check(check: Check) -> CheckJson:
    return {
        "label": check.label,
        "value": check.value,
        "limit": check.limit,
        "unit": check.unit,
        "passes": bool(check.passes),
    }


def _all_pass(checks: list[Check]) -> bool:
    return bool(checks) and all(check.passes for check in checks)


def _rule_set(found: RuleChecks, binds: bool) -> RuleSetJson:
    required = {check.key for check in found.required}
    return {
        "passes": _all_pass(found.required),
        "binds": binds,
        "checks": {check.key: {**_check(check), "required": check.key in required} for check in found.checks},
    }
