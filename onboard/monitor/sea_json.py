"""The `roll` and `sea` members of a snapshot."""

from dataclasses import asdict

from onboard.criteria.as_json import Json, iswi_json
from onboard.monitor.core import Monitor
from onboard.roll.meter import knows_her_factor, measured_json
from onboard.sea.polar import HAZARDS, OFF_BOW_DEG


def roll_json(monitor: Monitor, now_s: float) -> Json:
    watch, estimate = monitor.roll_watch, monitor.roll_watch.estimate
    return {
        **measured_json(estimate.measured if estimate else watch.lack),
        "age_s": estimate and now_s - estimate.made_s,
        "computed_gm_m": estimate and estimate.computed_gm_m,
        "computed_list_deg": estimate and estimate.computed_list_deg,
        "factor_assumed": not knows_her_factor(monitor.installation.vessel.spec),
        "trips": [asdict(each) for each in monitor.trips.differences if each.estimates],
    }


def sea_json(monitor: Monitor, now_s: float) -> Json | None:
    watch, stability = monitor.sea_watch, monitor.assessment and monitor.assessment.stability
    if (report := watch.sources.report) is None:
        return None
    judgement, highest_m = watch.judgement, stability.wolfson.limiting_hs_m if stability else None
    return {
        "hs_m": report.sea.hs_m,
        "tz_s": report.sea.tz_s,
        "from_deg": report.from_deg,
        "source": report.source,
        "age_s": now_s - report.made_s,
        "estimated": report.is_doubtful,
        "speed_kn": watch.speed_kn,
        "off_bow_deg": watch.off_bow_deg,
        "hazards": watch.dangers,
        "highest_hs_m": highest_m,
        "highest_adrift_hs_m": judgement and min(judgement.adrift_hs_m, highest_m or 0.0),
        "is_current": watch.is_current,
        "iswi": judgement and iswi_json(judgement.iswi),
        "picture": judgement
        and {
            "speeds_kn": judgement.polar.speeds_kn.tolist(),
            "off_bow_deg": OFF_BOW_DEG.tolist(),
            "levels": dict(zip(HAZARDS, judgement.polar.levels.tolist(), strict=True)),
        },
    }
