"""An assessment as the JSON of docs/interface.md. Every key is always there; what is not known is null."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from onboard.criteria.assessment import Assessment, Stability
from onboard.criteria.check import Check
from onboard.criteria.galician import LONGEST_M
from onboard.criteria.waves.index import WEIGHTS, Criterion, Iswi
from onboard.grounds.chart import Ground
from onboard.hydrostatics.bonjean import HEEL_DEG
from onboard.hydrostatics.hull import STARBOARD
from onboard.words.translator import ENGLISH, Translator

Json = dict[str, Any]
_Fields = Mapping[str, Callable[[Stability], Any]]

_FLOATING: _Fields = {
    "gm_m": lambda s: s.calm.gm_m,
    "draught_m": lambda s: s.calm.draught_m,
    "trim_m": lambda s: s.calm.trim_slope * s.form.length_m,
    "list_deg": lambda s: None if s.list_deg is None else s.list_deg + 0.0,
    "freeboard_m": lambda s: s.freeboard_m,
    "side": lambda s: "starboard" if s.side.toward == STARBOARD else "port",
    "deck_edge_angle_deg": lambda s: s.side.deck_edge_deg,
    "flooding_angle_deg": lambda s: s.side.flooding_deg,
    "vanishing_angle_deg": lambda s: s.side.curve.stable_range and s.side.curve.stable_range.vanishing_deg,
    "roll_period_s": lambda s: s.form.roll_period_s(s.calm.gm_m) if s.calm.gm_m > 0 else None,
    "e70_m_rad": lambda s: s.galician.e70_m_rad,
}
_GALICIAN = ("c1", "c2_1", "c2_2", "cwh_m", "sc", "sc_min", "cmo", "max_cmo", "gm_min_m", "typical_gm_m", "fleet_sc")
_WOLFSON = ("zone", "limiting_hs_m", "amber_hs_m", "red_hs_m")


def assessment_json(
    assessment: Assessment, iswi: Iswi | None, grounds: Iterable[Ground], translator: Translator = ENGLISH
) -> Json:
    mass, stability, vessel = assessment.mass, assessment.stability, assessment.vessel
    galician = stability and stability.galician
    fao, spain = (stability.fao, stability.rd543.righting + stability.rd543.weather) if stability else ([], [])
    lifting = stability.lifting if stability else []
    estimates = {**vessel.estimates, **(iswi.estimates if iswi else {})}
    gz_m = (
        (stability.side.curve.gz_m[-len(HEEL_DEG) :].round(6) + 0.0).tolist() if stability else [None] * len(HEEL_DEG)
    )
    return {
        "vessel": vessel.spec.id,
        "basis": vessel.basis,
        "beyond_tables": bool(stability and stability.calm.beyond_tables),
        "state": assessment.state.value,
        "tightest": {"key": assessment.tightest.key, **_check(assessment.tightest)},
        "afloat": stability is not None,
        "displacement_t": mass.displacement_t,
        "lcg_m": mass.lcg_m,
        "tcg_m": mass.tcg_m,
        "kg_m": mass.kg_m,
        "free_surface_m": mass.free_surface_m - assessment.loading.gm_lowered_m,
        "gm_lowered_m": assessment.loading.gm_lowered_m,
        **{key: stability and field(stability) for key, field in _FLOATING.items()},
        "gz": {"heel_deg": HEEL_DEG.astype(int).tolist(), "gz_m": gz_m},
        "ground": {"name": assessment.ground.name, "cmo": assessment.ground.cmo},
        "galician": {
            **{key: galician and getattr(galician, key) for key in _GALICIAN},
            "passes": _all_pass(galician.checks if galician else []),
            "in_scope": vessel.spec.lpp_m <= LONGEST_M,
            "open_grounds": [ground.name for ground in grounds if galician and galician.passes_at(ground.cmo)],
        },
        "fao": _rule(fao, fao, binds="fao" in vessel.spec.rules),
        "rd543": _rule(spain, stability.rd543.binding if stability else [], binds="rd543" in vessel.spec.rules),
        "lifting": _rule(lifting, lifting, binds=True) if lifting else None,
        "wolfson": {key: stability and getattr(stability.wolfson, key) for key in _WOLFSON},
        "iswi": iswi and iswi_json(iswi),
        "estimates": {subject: translator.text(note) for subject, note in estimates.items()},
    }


def iswi_json(iswi: Iswi) -> Json:
    return {
        "value": iswi.value,
        "climate": iswi.climate,
        "damping_range": iswi.damping_range,
        "criteria": {key: _criterion(iswi.criteria[key]) for key in WEIGHTS},
        "sr1": _criterion(iswi.criteria["SR1"]),
        "modes": {
            mode: {"passes": passes, "applies": mode not in iswi.out_of_scope}
            for mode, passes in iswi.modes_pass.items()
        },
    }


def _criterion(criterion: Criterion) -> Json:
    return {
        "value": criterion.value,
        "standard": criterion.standard,
        "pi": criterion.pi,
        "passes": bool(criterion.passes),
    }


def _check(check: Check) -> Json:
    return {
        "label": check.label,
        "value": check.value,
        "limit": check.limit,
        "unit": check.unit,
        "passes": bool(check.passes),
    }


def _all_pass(checks: list[Check]) -> bool:
    return bool(checks) and all(check.passes for check in checks)


def _rule(checks: list[Check], required: list[Check], binds: bool) -> Json:
    listed = {check.key: {**_check(check), "required": check in required} for check in checks}
    return {"passes": _all_pass(required), "binds": binds, "checks": listed}
