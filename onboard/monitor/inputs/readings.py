"""What the sensors say at one step. It never changes afterwards."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from onboard.words.phrases import Phrase, Translatable


class Health(StrEnum):
    ABSENT = "absent"  # not in the monitor file, and never heard
    WAITING = "waiting"
    OK = "ok"
    STALE = "stale"
    IMPOSSIBLE = "impossible"

    @property
    def faulty(self) -> bool:
        return self in _FAULTY


_FAULTY = frozenset({Health.STALE, Health.IMPOSSIBLE})


class SensorState(NamedTuple):
    health: Health = Health.ABSENT
    value: float | None = None  # smoothed; it stays as it was while the sensor is faulty
    latest: float | None = None  # despiked only
    good_at_s: float | None = None
    settled_share: float = 0.0  # of the smoothing window behind `value`
    samples: tuple[tuple[float, float], ...] = ()  # each time and value since the last step, before any filter
    source: str = ""  # the device in whose zero these values are, by a name that outlasts a restart; or none yet
    may_be_stuck: bool = False  # a load cell at rest: it is believed, but is no proof that nothing hangs


@dataclass(frozen=True, slots=True)
class Readings:
    sensors: Mapping[str, SensorState]  # by feed
    heading_deg: float | None
    position_deg: tuple[float, float] | None
    lost: Mapping[Translatable, Phrase | None]  # the name of each needed sensor that is faulty or has changed, and why
    are_waiting: bool  # for the first word of a needed sensor

    def value(self, feed: str) -> float | None:
        """What a sensor reads, if it is healthy."""
        sensor = self.sensors.get(feed)
        return sensor.value if sensor and sensor.health is Health.OK else None
