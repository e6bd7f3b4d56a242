"""All that the monitor knows at one moment, and the JSON that it travels as."""

from dataclasses import asdict, dataclass

from onboard.criteria.as_json import Json, assessment_json
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import State
from onboard.criteria.waves.index import Iswi
from onboard.grounds.chart import Ground
from onboard.monitor.aboard import Amount, Origin
from onboard.monitor.alerts import Alert
from onboard.monitor.channel import Health
from onboard.monitor.instruments import Link


@dataclass(frozen=True)
class SensorStatus:
    feeds: str
    name: str
    health: Health
    value: float | None
    unit: str
    age_s: float | None
    refused: int
    remark: str | None


@dataclass(frozen=True)
class Snapshot:
    vessel_name: str
    state: State
    alerts: tuple[Alert, ...]
    assessment: Assessment | None
    iswi: Iswi | None
    iswi_is_current: bool
    amounts: tuple[Amount, ...]
    sensors: tuple[SensorStatus, ...]
    links: tuple[Link, ...]
    grounds: tuple[Ground, ...]
    ground_by_hand: bool

    def as_json(self) -> Json:
        return {
            "state": self.state,
            "vessel_name": self.vessel_name,
            "alerts": [alert_json(alert) for alert in self.alerts],
            "advice": [{"alert": alert.rule.key, "text": alert.rule.action} for alert in self.alerts if alert.in_force],
            "assessment": self.assessment and assessment_json(self.assessment, self.iswi, self.grounds),
            "iswi_is_current": self.iswi_is_current,
            "loading": [_amount_json(amount) for amount in self.amounts],
            "sensors": [asdict(sensor) for sensor in self.sensors],
            "links": [asdict(link) for link in self.links],
            "grounds": [{"name": ground.name, "cmo": ground.cmo} for ground in self.grounds],
            "ground_by_hand": self.ground_by_hand,
        }


def alert_json(alert: Alert) -> Json:
    rule = alert.rule
    return {
        "key": rule.key,
        "priority": rule.priority,
        "state": alert.state,
        "headline": rule.headline,
        "detail": alert.detail,
    }


def _amount_json(amount: Amount) -> Json:
    feed = amount.feed
    return {
        "feed": feed.key,
        "name": feed.name,
        "value": amount.value,
        "unit": feed.unit,
        "full": feed.full,
        "origin": amount.origin,
        "takes_entries": amount.origin is not Origin.SENSOR,
    }
