"""Decides what is worth a record in the logbook."""

from typing import Any

from onboard.criteria.as_json import assessment_json, iswi_json
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import State
from onboard.monitor.aboard import differ_noticeably
from onboard.monitor.climate_watch import WaveResult
from onboard.monitor.commands import Command
from onboard.monitor.core import Monitor
from onboard.monitor.snapshot import alert_json
from onboard.words.tongue import Tongue

Record = dict[str, Any]

_LEAST_GAP_S = 1.0  # between conditions of one state, so that a swinging load does not fill the card
_RESULTS = (
    *("displacement_t", "lcg_m", "tcg_m", "kg_m", "free_surface_m", "gm_m", "draught_m", "trim_m", "list_deg"),
    *("freeboard_m", "flooding_angle_deg", "e70_m_rad", "ground", "tightest"),
)


class Journal:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._tongue = monitor, Tongue(monitor.installation.settings.language)
        self._weighed_s = monitor.ledger.weighed_s
        self._logged: tuple[Assessment, State, float] | None = None
        self._waves: WaveResult | None = None

    def entry(self, command: Command) -> Record:
        return {"kind": "entry", **command.model_dump(mode="json"), "memory": self._monitor.memory()}

    def news(self, now_s: float) -> list[Record]:
        """Since the last call. A condition goes before the alerts that it caused."""
        monitor, records = self._monitor, []
        if (assessment := monitor.assessment) and self._is_new(assessment, now_s):
            self._logged = assessment, monitor.state, now_s
            records.append(self._condition(assessment))
        records += [{"kind": "alert", **alert_json(alert, self._tongue)} for alert in monitor.alerts.take_changes()]
        if monitor.ledger.weighed_s != self._weighed_s:  # no sensor would tell a restart of a box that has been counted
            self._weighed_s = monitor.ledger.weighed_s
            records.append({"kind": "entry", "do": "weigh_box", "memory": monitor.memory()})
        if (waves := monitor.climate.result) is not self._waves and waves and waves.iswi:
            self._waves = waves
            index = iswi_json(waves.iswi)
            values = {key: criterion["value"] for key, criterion in index["criteria"].items()}
            summary = {"iswi": index["value"], "climate": index["climate"], "criteria": values}
            records.append({"kind": "waves", "loading": waves.loading.amounts, **summary})
        return records

    def _is_new(self, assessment: Assessment, now_s: float) -> bool:
        if self._logged is None:
            return True
        last, state, logged_s = self._logged
        if state is not self._monitor.state or last.ground != assessment.ground:
            return True
        due = now_s - logged_s >= _LEAST_GAP_S
        return due and differ_noticeably(last.loading, assessment.loading, last.mass.displacement_t)

    def _condition(self, assessment: Assessment) -> Record:
        results = assessment_json(assessment, None, ())
        return {
            "kind": "condition",
            "state": self._monitor.state,
            "loading": assessment.loading.amounts,
            "assumed_slack": sorted(assessment.loading.assumed_slack),
            "wind_m_s": assessment.wind_m_s,
            **{key: results[key] for key in _RESULTS},
            **{key: results["galician"][key] for key in ("sc", "sc_min", "cwh_m", "gm_min_m")},
            "memory": self._monitor.memory(),
        }
