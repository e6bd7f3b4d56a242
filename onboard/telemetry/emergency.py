"""What counts as an emergency, which somebody ashore is called about: danger, or flooding."""

from typing import Literal, cast

from pydantic import ValidationError

from onboard.criteria.check import State
from onboard.json_types.status import FloodJson
from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.alerts.table import RULES_BY_KEY
from onboard.telemetry.messages import Flood, Json

Cause = Literal["danger", "flooding"]


def is_in_force(alert: Json) -> bool:
    return alert.get("state") not in ("rectified", "normal")


def cause_of(alert: Json) -> Cause | None:
    """Whether or not it is still in force. A wet bilge is an alarm once nobody aboard has answered it for a minute."""
    key, is_alarm = str(alert.get("key")), alert.get("priority") == "alarm"
    if key in (AlertKey.FLOODING, AlertKey.WATER_GAINING) or (key == AlertKey.BILGE_HIGH and is_alarm):
        return "flooding"
    rule = RULES_BY_KEY.get(key)
    return "danger" if (rule.makes is State.DANGER if rule else is_alarm) else None


def causes(state: Json) -> set[Cause]:
    found: set[Cause] = {"danger"} if state.get("state") == State.DANGER else set()
    alerts = filter(is_in_force, state.get("alerts", ()))
    if "flooding" in map(cause_of, alerts) or any(flood["gains"] for flood in floods_in(state)):
        found.add("flooding")
    return found


def floods_in(fields: Json) -> list[FloodJson]:
    """Checked here, since no collector checks a record's, and one of release 0.1 does not check a state's."""
    try:
        return [cast(FloodJson, Flood.model_validate(each).model_dump()) for each in fields.get("floods", ())]
    except (ValidationError, TypeError):
        return []
