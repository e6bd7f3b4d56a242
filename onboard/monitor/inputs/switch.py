"""A float switch or a contact. It may say the same for days, so the witnesses of a gauge do not suit it."""

import math
from collections.abc import Mapping
from typing import Any

from onboard.installation.feeds import Feed
from onboard.installation.settings import Sensor
from onboard.monitor.inputs.channel import Channel, Shared
from onboard.monitor.inputs.filters import Window
from onboard.monitor.inputs.readings import Health, SensorState
from onboard.sensors.reading import OFFLINE, RETAINED, Reading
from onboard.vessel.tank_tilt import Attitude
from onboard.words.phrases import Figure, Phrase

_WET_OVER_S, _WET_SHARE, _DRY_SHARE = 24.0, 0.75, 0.25  # water that sloshes lifts a float for up to half of each roll
_OPEN_OVER_S, _OPEN_S, _SHUT_S = 20.0, 8.0, 5.0  # somebody passes through in less
_PATIENCE_S = 10.0  # however seldom it speaks: for its first word, after a bad one, and with its link down
_MOST_SOURCES = 12


class SwitchChannel(Channel):
    """Its last word holds until the next. Of two devices with one name, the one that says 1 is believed."""

    def __init__(self, feed: Feed, sensor: Sensor, now_s: float, shared: Shared) -> None:
        super().__init__(feed, sensor, True, now_s, shared)
        self.is_on = False
        self._said: dict[tuple[str, str], tuple[bool, float]] = {}  # by link and source: what, and when
        self._words: Window | None = None
        self._due_s = now_s + min(sensor.timeout_s, _PATIENCE_S)
        self._is_garbling = False

    def take(self, link: str, reading: Reading, now_s: float) -> None:
        if reading.quantity == OFFLINE:
            self._is_offline, self._refusal = True, Phrase("it has no reading")
        elif self.binding.unit_of(reading) is None:
            self._refusal = self.binding.remark_on_unit(reading)
        elif reading.value not in (0, 1):
            self.refused, self._is_garbling = self.refused + 1, reading.value is not None
            reads = Phrase("it reads {value}", value=Figure(reading.value, "", 1))
            self._refusal = reads if self._is_garbling else Phrase("it has no reading")
            self._expect_soon(now_s)
        else:
            self._hear((link, reading.source), bool(reading.value) != self.sensor.inverted, reading.note, now_s)

    def miss(self, link: str, reading: Reading, now_s: float) -> None:
        self._expect_soon(now_s)

    def lose_link(self, link: str, now_s: float) -> None:
        if any(link == its_link for its_link, _ in self._said):
            self._expect_soon(now_s)

    def age(self, now_s: float, attitude: Attitude) -> SensorState:
        if self._words:
            self.is_on = (self._is_open if self.feed.is_switch else self._is_wet)(self._words, now_s)
            self.value = self.latest = self.is_on * (1.0 if self.feed.is_switch else self.feed.wet_m(self.sensor.wet_m))
        if self._is_offline or now_s > self._due_s:
            self.health = Health.IMPOSSIBLE if self._is_garbling else Health.STALE
        elif self._words:
            self.health, self.believed_at_s = Health.OK, self.good_at_s
        self.remark = self._refusal
        return SensorState(self.health, self.value, self.latest, self.good_at_s, 1.0)

    def give_up(self) -> None:
        super().give_up()
        self.is_on, self._words, self._due_s = False, None, -math.inf

    def save(self) -> dict[str, Any]:
        return {"binding": self._bound_as(), "is_on": self.is_on}

    def restore(self, saved: Mapping[str, Any]) -> None:
        self.is_on = saved["binding"] == self._bound_as() and saved["is_on"]

    @property
    def has_a_past(self) -> bool:
        return self.is_on

    def _hear(self, sender: tuple[str, str], says_on: bool, note: str, now_s: float) -> None:
        if note == RETAINED and self._is_offline and not says_on:
            return
        self._is_offline &= note == RETAINED
        # What the broker kept mends a gap in the link. It does not show that a silent device is alive.
        was_on, heard_s = self._said.get(sender, (None, now_s))
        heard_s = heard_s if note == RETAINED and was_on == says_on else now_s
        alive = [each for each in self._said.items() if now_s - each[1][1] <= self.sensor.timeout_s]
        self._said = dict(alive[-_MOST_SOURCES:]) | {sender: (says_on, heard_s)}
        self.good_at_s = max(at_s for _, at_s in self._said.values())
        self._due_s, self._refusal, self._is_garbling = self.good_at_s + self.sensor.timeout_s, None, False
        says_on = any(on for on, _ in self._said.values())
        if self._words is None or (self.feed.is_switch and self.health.faulty):
            self.is_on = says_on if self.feed.is_switch else self.is_on
            self._words = Window(_OPEN_OVER_S if self.feed.is_switch else _WET_OVER_S)
            self._words.add(now_s - _WET_OVER_S, self.is_on)
        self._words.add(now_s, says_on)

    def _expect_soon(self, now_s: float) -> None:
        self._due_s = min(self._due_s, now_s + _PATIENCE_S)

    def _is_wet(self, words: Window, now_s: float) -> bool:
        return words.mean(now_s) >= (_DRY_SHARE if self.is_on else _WET_SHARE)

    def _is_open(self, words: Window, now_s: float) -> bool:
        """One that swings with her roll is open."""
        if not words.extremes(now_s, _SHUT_S)[1]:
            return False
        return self.is_on or words.mean(now_s) * _OPEN_OVER_S >= _OPEN_S
