"""One device that sends a feed, with the witnesses that suit that feed."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from onboard.installation.feeds import Feed
from onboard.installation.settings import Sensor
from onboard.monitor.inputs.motion import Motion
from onboard.monitor.inputs.readings import Health
from onboard.monitor.inputs.witnesses.frozen import Frozen, FrozenFix
from onboard.monitor.inputs.witnesses.losses import Losses
from onboard.monitor.inputs.witnesses.mixture import Mixture
from onboard.monitor.inputs.witnesses.stamp import Stamp
from onboard.monitor.inputs.witnesses.stuck import StuckAtRest
from onboard.monitor.inputs.witnesses.tare import Tare
from onboard.words.phrases import Phrase

Key = tuple[str, str, str]  # link, source and quantity
# In the feed's unit; for a tank or load, as a share of its greatest.
_LEAST_LEAPS = {"roll": 2.5, "pitch": 2.5, "latitude": 0.005, "longitude": 0.005, "speed": 3.0, "wind": 5.0}
_LEAST_SWINGS = {"roll": 0.5, "pitch": 0.5, "heading": 2.0, "wind": 0.5}
_LEAP_SHARE, _SWING_SHARE, _END_SHARE = 0.15, 0.004, 0.03
_QUICKEST_ROLL_S = 1.3


class Doubt(NamedTuple):
    """Why a device that talks is not believed."""

    health: Health
    remark: Phrase
    since_s: float | None = None  # until when it was sound; None if none of its recent values can be relied on
    still_measures: bool = False  # a greater heel than the last is worth heeding
    word: Phrase = Phrase("FAULTY")  # its state on the screen


MIXED = Doubt(Health.IMPOSSIBLE, Phrase("two devices send it, and they disagree"))
TARED = Doubt(Health.IMPOSSIBLE, Phrase("it has been tared; set it to gross, or empty it and zero it"))
_STUCK, _FROZEN = Phrase("its time stamp does not advance"), Phrase("its value is frozen")
_LOSSY, _FROZEN_WORD = Phrase("many of its readings are lost"), Phrase("FROZEN")


class Device:
    def __init__(self, key: Key, feed: Feed, sensor: Sensor, motion: Motion, fix: FrozenFix | None) -> None:
        """A fix has one witness for its two feeds."""
        self.key, self.name = key, " ".join(key[:2])
        self.is_stand_in = key[2] == feed.stand_in
        self.value: float | None = None  # its last sample
        self.first_heard_s, self.heard_s = math.inf, -math.inf
        self.doubt: Doubt | None = None
        self.has_no_capacity = False
        self.has_spoken = False  # in this run or an earlier one
        self._feed, self._fix, self._sound_s = feed, fix, -math.inf
        self._stamp = Stamp(sensor.timeout_s)
        # A polled line slows down for all when one probe on it dies.
        self.losses = Losses(sensor.timeout_s, counts_gaps=feed.is_attitude and not sensor.modbus)
        self.tare = Tare(feed.full) if feed.load_kind and feed.full else None
        self._stuck = StuckAtRest(feed.full, _END_SHARE * feed.full) if feed.load_kind and feed.full else None
        self.frozen, self._mixture = None, None
        if swing := _SWING_SHARE * feed.full if feed.full else _LEAST_SWINGS.get(feed.key):
            self.frozen = Frozen(motion, swing, feed.is_attitude, self._rests_at)
        if leap := _LEAP_SHARE * feed.full if feed.full else _LEAST_LEAPS.get(feed.key):
            self._mixture = Mixture(leap, _QUICKEST_ROLL_S if feed.is_attitude else None)

    @property
    def may_be_stuck(self) -> bool:
        return self._stuck is not None and self._stuck.is_found

    def hear(self, value: float, stamp_ms: int | None, now_s: float) -> None:
        stamp, mixture, frozen, fix, tare = self._stamp, self._mixture, self.frozen, self._fix, self.tare
        if self.first_heard_s > now_s:
            self.first_heard_s, self.has_spoken = now_s, True
        self.value, self.heard_s = value, now_s
        self.losses.hear(value, now_s)
        if stamp_ms is not None or stamp.is_stuck:
            stamp.hear(stamp_ms, value, now_s)
        if mixture:
            mixture.hear(value, now_s)
        if frozen:
            frozen.hear(value, now_s)
        if fix:
            fix.hear(self._feed.key, value, now_s)
        if tare:
            tare.hear(value, now_s)
        if self._stuck:
            self._stuck.hear(value, now_s)

        if mixture and mixture.is_found:
            self.doubt = MIXED._replace(still_measures=True)
        elif tare and tare.is_found:
            self.doubt = TARED
        elif (still := frozen or fix) and still.is_found:
            self.doubt = Doubt(Health.STALE, _FROZEN, still.changed_s, word=_FROZEN_WORD)
        elif stamp.is_stuck:
            self.doubt = Doubt(Health.STALE, _STUCK, stamp.advanced_s, word=_FROZEN_WORD)
        elif self.losses.are_heavy:
            self.doubt = Doubt(Health.STALE, _LOSSY, self._sound_s, still_measures=True)
        else:
            self.doubt, self._sound_s = None, now_s

    def save(self) -> dict[str, Any]:
        """What a restart must not forgive, and what would take long to learn again."""
        frozen, fix, tare = self.frozen, self._fix, self.tare
        saved = {
            "key": list(self.key),
            "value": self.value if self._feed.full else None,
            "has_no_capacity": self.has_no_capacity or None,
            "step": frozen.step if frozen and self._feed.is_attitude else None,
            "frozen_at": frozen.value if frozen and frozen.is_found else None,
            "frozen_fix": list(fix.seen[self._feed.key]) if fix and fix.is_found else None,
            "stuck_at_ms": list(self._stamp.seen_ms) if self._stamp.is_stuck else None,
            "may_be_stuck": self.may_be_stuck or None,
            "tare_hides_t": tare.hides_t if tare and tare.is_found else None,
        }
        return {name: value for name, value in saved.items() if value is not None}

    def restore(self, saved: Mapping[str, Any]) -> None:
        self.value, self.has_no_capacity = saved.get("value"), saved.get("has_no_capacity", False)
        self.has_spoken = True
        if "stuck_at_ms" in saved:
            self._stamp.seen_ms.extend(saved["stuck_at_ms"])
            self._stamp.is_stuck = True
        if frozen := self.frozen:
            frozen.step = saved.get("step", 0.0)
            frozen.value, frozen.is_found = saved.get("frozen_at", math.nan), "frozen_at" in saved
        if self._fix and "frozen_fix" in saved:
            self._fix.seen[self._feed.key].extend(saved["frozen_fix"])
            self._fix.is_found = True
        if self._stuck and "may_be_stuck" in saved:
            self._stuck.value, self._stuck.is_found = saved["value"], True
        if self.tare and "tare_hides_t" in saved:
            self.tare.is_found, self.tare.hides_t = True, saved["tare_hides_t"]

    def _rests_at(self, value: float) -> bool:
        """A float on its stop, a cell with nothing on it, or the cups of an anemometer in a calm."""
        if full := self._feed.full:
            return value < _END_SHARE * full or (self._feed.is_tank and value > (1 - _END_SHARE) * full)
        return self._feed.key == "wind" and value == 0
