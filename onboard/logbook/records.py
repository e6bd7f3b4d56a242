"""Decides what is worth a record in the logbook. docs/logbook.md has their fields."""

import math
from collections.abc import Mapping
from typing import TypeVar, cast

from onboard.criteria.as_json import assessment_json, ground_json
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import State
from onboard.criteria.waves.index import WEIGHTS, Iswi
from onboard.json_types.records import (
    AlertRecord,
    ConditionRecord,
    EntryRecord,
    Record,
    RollRecord,
    StartRecord,
    WavesRecord,
)
from onboard.json_types.status import AlertJson
from onboard.logbook.ration import Ration
from onboard.monitor.commands import Command, ReadFreeboard
from onboard.monitor.core import Monitor
from onboard.monitor.loading.tracker import differ_noticeably
from onboard.monitor.views.snapshot import alert_json, unrecorded_json
from onboard.monitor.views.water import floods_json, freeboards_json
from onboard.monitor.watches.iswi import WaveResult
from onboard.monitor.watches.roll import Estimate
from onboard.words.translator import Translator

_LEAST_GAP_S, _SAMPLE_S = 1.0, 60.0
_LARGE = 5.0  # times what is noticeable: more than sloshing
_Json = TypeVar("_Json")


def is_routine(record: Mapping[str, object]) -> bool:
    """Whether it may wait for the disk, and be dropped when it is old."""
    return record["kind"] in ("waves", "roll") or record.get("cause") in ("loading", "sample")


class RecordBuilder:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._translator = monitor, Translator(monitor.installation.settings.language)
        self._weighed_s = monitor.reconciler.weighed_s
        self._logged: tuple[Assessment, State, float] | None = None
        self._lowered_m = 0.0
        self._compared: Assessment | None = None
        self._waves: WaveResult | None = None
        self._roll: Estimate | None = None
        self._conditions, self._indices = Ration(20.0, burst=120), Ration(60.0, burst=30)
        self._least_margin, self._was_entered = math.inf, False

    def start(self, release: str) -> StartRecord:
        """With all that a report needs to know of her."""
        vessel = self._monitor.installation.vessel
        names = {key: self._translator.text(feed.name) for key, feed in self._monitor.loading.feeds.items()}
        return {"kind": "start", "name": vessel.spec.name, "basis": vessel.basis, "names": names, "release": release}

    def entry(self, command: Command) -> list[Record]:
        """Straight after it was obeyed: the entry, and the alerts that it silenced or acknowledged."""
        entry = cast(EntryRecord, {"kind": "entry", "by": "screen", **command.model_dump(mode="json")})
        if "device" in entry:
            entry["by"] = "page"
        self._was_entered = True
        if alerts := self._alerts():
            entry["keys"] = [alert["key"] for alert in alerts]
        for alert in alerts:
            alert["by"] = entry["by"]
            if "device" in entry:
                alert["device"] = entry["device"]
        if isinstance(command, ReadFreeboard):
            return [entry, cast(Record, {"kind": "freeboard", **freeboards_json(self._monitor)[-1]}), *alerts]
        return [entry, *alerts]

    def news(self, now_s: float) -> list[Record]:
        """Since the last call. A condition goes before the alerts that it caused."""
        monitor, records = self._monitor, list[Record]()
        if assessment := monitor.assessment:
            self._least_margin = min(self._least_margin, assessment.margin)
            if self._logged and self._logged[0].ground != assessment.ground:
                ground = ground_json(assessment.ground)
                records.append(
                    {"kind": "ground", "ground": ground, "by_hand": monitor.ground_tracker.chosen is not None}
                )
            if cause := self._cause(assessment, now_s):
                records.append(self._condition(assessment, cause))
                self._logged, self._least_margin = (assessment, monitor.state, now_s), math.inf
                self._lowered_m = monitor.found.evidence.gm_lowered_m
        self._was_entered = False
        records += self._alerts()
        # After a restart, no sensor would tell of a box that has been counted.
        if monitor.reconciler.weighed_s != self._weighed_s:
            self._weighed_s = monitor.reconciler.weighed_s
            records.append({"kind": "entry", "by": "scale", "do": "weigh_box"})
        if (
            (waves := monitor.iswi_watch.result) is not self._waves
            and waves
            and waves.iswi
            and self._indices.take(now_s)
        ):
            self._waves = waves
            records.append(_waves_record(waves.loading.amounts, waves.iswi))
        if (roll := monitor.roll_watch.estimate) and roll is not self._roll:
            self._roll = roll
            records.append(_roll_record(roll))
        return records

    def _alerts(self) -> list[AlertRecord]:
        return [_alert_record(alert_json(alert, self._translator)) for alert in self._monitor.alerts.take_changes()]

    def _cause(self, now: Assessment, now_s: float) -> str | None:
        if self._logged is None:
            return "start"
        last, state, logged_s = self._logged
        if self._was_entered and last.loading != now.loading:
            return "entry"
        if state is not self._monitor.state:
            return "state"
        if last.ground != now.ground:
            return "ground"
        if self._lowered_m != self._monitor.found.evidence.gm_lowered_m:
            return "roll"
        if now_s - logged_s >= _LEAST_GAP_S and now is not self._compared:
            change = last.loading, now.loading, last.mass.displacement_t
            if not differ_noticeably(*change):
                self._compared = now
            # Sloshing may use only half the ration, so that there is some left for a lift.
            elif self._conditions.take(now_s, 1.0 if differ_noticeably(*change, _LARGE) else 0.5):
                return "loading"
        return "sample" if now_s - logged_s >= _SAMPLE_S else None

    def _condition(self, assessment: Assessment, cause: str) -> ConditionRecord:
        monitor, results = self._monitor, assessment_json(assessment, None, ())
        latitude_deg, longitude_deg = monitor.instruments.position_deg or (None, None)
        record: ConditionRecord = {
            "kind": "condition",
            "cause": cause,
            "state": monitor.state,
            "latitude_deg": latitude_deg,
            "longitude_deg": longitude_deg,
            "speed_kn": monitor.instruments.value("speed"),
            "heel_deg": monitor.heel_watch.heel_deg,
            "loading": assessment.loading.amounts,
            "assumed_slack": sorted(assessment.loading.assumed_slack),
            "gm_lowered_m": assessment.loading.gm_lowered_m,
            "unrecorded": unrecorded_json(monitor.found),
            "wind_m_s": assessment.wind_m_s,
            "hs_m": report.sea.hs_m if (report := monitor.sea_watch.sources.report) else None,
            "margin": max(assessment.margin, -1.0),
            "least_margin": max(self._least_margin, -1.0),
            "displacement_t": results["displacement_t"],
            "lcg_m": results["lcg_m"],
            "tcg_m": results["tcg_m"],
            "kg_m": results["kg_m"],
            "free_surface_m": results["free_surface_m"],
            "gm_m": results["gm_m"],
            "draught_m": results["draught_m"],
            "trim_m": results["trim_m"],
            "list_deg": results["list_deg"],
            "freeboard_m": results["freeboard_m"],
            "flooding_angle_deg": results["flooding_angle_deg"],
            "e70_m_rad": results["e70_m_rad"],
            "ground": results["ground"],
            "tightest": results["tightest"],
            "sc": results["galician"]["sc"],
            "sc_min": results["galician"]["sc_min"],
            "cwh_m": results["galician"]["cwh_m"],
            "gm_min_m": results["galician"]["gm_min_m"],
        }
        if floods := floods_json(monitor, self._translator):
            record["floods"] = floods
        return _short(record)


def _alert_record(alert: AlertJson) -> AlertRecord:
    return {
        "kind": "alert",
        "key": alert["key"],
        "priority": alert["priority"],
        "state": alert["state"],
        "headline": alert["headline"],
        "detail": alert["detail"],
        "also": alert["also"],
    }


def _waves_record(amounts: dict[str, float], iswi: Iswi) -> WavesRecord:
    values = {key: iswi.criteria[key].value for key in WEIGHTS}
    return {"kind": "waves", "loading": amounts, "iswi": iswi.value, "climate": iswi.climate, "criteria": values}


def _roll_record(estimate: Estimate) -> RollRecord:
    measured = estimate.measured
    record: RollRecord = {
        "kind": "roll",
        "period_s": measured.period_s,
        "gm_m": measured.gm_m,
        "gm_low_m": measured.gm_low_m,
        "gm_high_m": measured.gm_high_m,
        "heel_deg": measured.heel_deg,
        "computed_gm_m": estimate.computed_gm_m,
    }
    return _short(record)


def _short(value: _Json) -> _Json:
    """To six decimals, at any depth."""
    if isinstance(value, float):
        return cast(_Json, round(float(value), 6) + 0.0 if math.isfinite(value) else None)
    return cast(_Json, {key: _short(each) for key, each in value.items()}) if isinstance(value, dict) else value
