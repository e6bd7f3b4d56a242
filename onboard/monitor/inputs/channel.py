"""One sensor: takes its readings from one device at a time, and checks, filters and ages them."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from onboard.installation.feeds import Feed
from onboard.installation.settings import Sensor
from onboard.monitor.inputs.binding import Binding
from onboard.monitor.inputs.bus_names import BusNames
from onboard.monitor.inputs.device import TARED, Device, Doubt, Key
from onboard.monitor.inputs.filters import LEAST_WAIT_S, Despiker, SwingTop, Window
from onboard.monitor.inputs.motion import Motion
from onboard.monitor.inputs.readings import Health, SensorState
from onboard.monitor.inputs.succession import succession_of
from onboard.monitor.inputs.witnesses.frozen import FrozenFix
from onboard.sensors import topics
from onboard.sensors.pgns import UNUSED
from onboard.sensors.reading import BLANK, NET, NO_CAPACITY, OFFLINE, Reading
from onboard.vessel.tank_tilt import Attitude, upright_percent
from onboard.words.phrases import Figure, Phrase

_MOST_SAMPLES_A_STEP = 1000
_MOST_DEVICES = 12
_NEVER_HEARD = SensorState()
_JUMP_SHARE = 0.01  # of a full tank or load
_BAD_FOR_S = 2.0  # a burst of impossible readings shorter than this is only counted
_HEAVE = 1.25  # a weight reads this much more or less as she heaves; beyond that it has really changed
_FADING_SHARE = 0.7  # of the timeout: more than two intervals, so one lost line changes nothing
_NEARLY_DRY_PERCENT = 10.0


@dataclass(frozen=True)
class Shared:
    """What the witnesses of all her sensors have in common."""

    motion: Motion = field(default_factory=Motion)
    names: BusNames = field(default_factory=BusNames)
    fixes: dict[str, FrozenFix] = field(default_factory=dict)  # by device, for latitude and longitude together


class Channel:
    """One feed's sensor, with its health and its filters."""

    def __init__(
        self, feed: Feed, sensor: Sensor, expected: bool, now_s: float, shared: Shared, urgent_from: float = math.inf
    ) -> None:
        self.feed, self.sensor, self.binding = feed, sensor, Binding(feed, sensor)
        self.health = Health.WAITING if expected else Health.ABSENT
        self.value: float | None = None  # smoothed; it stays as it was while the sensor is faulty
        self.latest: float | None = None  # despiked only
        self.good_at_s: float | None = None
        self.believed_at_s: float | None = None  # when the sample behind `value` came
        self.settled_share = 0.0  # of the smoothing window behind `value`
        self.refused = 0
        self.remark: Phrase | None = None  # why it is not believed, or why the last reading was refused
        self.doubt: Doubt | None = None  # while it talks, and is not believed
        self.is_urgent = False  # what has come since it was last aged should not wait
        self.devices: dict[Key, Device] = {}
        self.succession = succession_of(feed, sensor.timeout_s, shared.names)
        self._samples: deque[tuple[float, float]] = deque(maxlen=_MOST_SAMPLES_A_STEP)
        self._shared, self._urgent_from = shared, urgent_from
        self._smooth_s = feed.smooth_s if sensor.smooth_s is None else sensor.smooth_s
        self._can_be_urgent = feed.full is not None or urgent_from < math.inf
        self._level = math.inf  # smoothed, before any correction for heel
        self._level_when_heard: float | None = None  # silence draws the other towards the last sample
        self._source = ""
        self._heard_s = now_s  # the last sample of the device in use, believed or not
        self._bad_in_a_row = 0
        self._refusal: Phrase | None = None
        self._is_offline = self._was_doubted = False
        self._start_afresh()

    def take(self, link: str, reading: Reading, now_s: float) -> None:
        """One that its binding says is its own."""
        if reading.quantity == OFFLINE:
            self._go_offline()
            return
        source, in_use = reading.source, self.succession.in_use
        key = link, source.removesuffix(UNUSED), reading.quantity
        if key[1] != source and not self._has_run_dry(key):
            return
        if (unit := self.binding.unit_of(reading)) is None:
            if in_use is None or self._overdue(now_s):
                self._refusal = self.binding.remark_on_unit(reading)
            return
        device = self.devices.get(key) or self._add_device(key)
        value = None if reading.value is None else self.binding.convert(reading.value, unit)
        if value is None or (reading.note == NET and self.feed.load_kind):
            self._refuse(device, reading, unit, now_s)
            return
        device.has_no_capacity = reading.note == NO_CAPACITY
        device.hear(value, reading.stamp_ms, now_s)
        if device is in_use:
            if self._overdue(now_s) or self._impossible(now_s):
                self._start_afresh()
        elif self.succession.offer(device, self._is_vacant(now_s), self._level_when_heard, now_s):
            self._change_device(now_s)
        else:
            return
        value += self.succession.offset
        self._heard_s, self._bad_in_a_row, self._refusal, self._is_offline = now_s, 0, None, False
        if doubt := device.doubt:
            self.is_urgent |= self.health is Health.OK  # its worst case may be an alarm
            self._was_doubted = True
            if not (doubt.still_measures and self.feed.is_attitude):
                return
        else:
            if self._was_doubted:
                self._start_afresh()
            self.good_at_s = now_s
            self._samples.append((now_s, value))
        self._despiker.add(now_s, value)
        # A value that is not smoothed, and never urgent, can wait for the step.
        if (self._smooth_s or self._can_be_urgent) and (latest := self._settle(now_s)) is not None:
            self.is_urgent |= abs(latest) >= self._urgent_from or self._has_jumped(latest, now_s)

    def miss(self, link: str, reading: Reading, now_s: float) -> None:
        """One of its own that came garbled."""
        if device := self.devices.get((link, reading.source, reading.quantity)):
            device.losses.miss()

    def lose_link(self, link: str, now_s: float) -> None:
        """A gauge speaks so often that its timeout tells of this."""

    def age(self, now_s: float, attitude: Attitude) -> SensorState:
        self.is_urgent = False
        succession = self.succession
        if self.health is Health.ABSENT and self.good_at_s is None and not self._was_doubted:
            self.remark = self._refusal
            return _NEVER_HEARD
        is_overdue, doubt = self._overdue(now_s), succession.doubt(now_s)
        if not (doubt or is_overdue) and succession.in_use:
            doubt = succession.in_use.doubt
        may_be_stuck = bool(succession.in_use and succession.in_use.may_be_stuck)
        self.remark, self.doubt = self._refusal or succession.remark, None if is_overdue else doubt
        if doubt:
            self._disbelieve(doubt, is_overdue, now_s)
        elif self._impossible(now_s):
            self.health = Health.IMPOSSIBLE
        elif is_overdue:
            self.health = Health.STALE
            if self.feed.is_attitude and self.value is not None and self._level_when_heard is not None:
                self.value = max(self.value, self._level_when_heard, key=abs)
        elif (latest := self._settle(now_s)) is not None:
            self._believe(latest, attitude, now_s)
        samples = tuple(self._samples)
        self._samples.clear()
        return SensorState(
            self.health,
            self.value,
            self.latest,
            self.good_at_s,
            self.settled_share,
            samples,
            self._source,
            may_be_stuck,
        )

    def give_up(self) -> None:
        """The skipper has taken over: it counts as lost until it is heard, and its last value is dropped."""
        self.health, self.value = self.health if self.health.faulty else Health.STALE, None

    def save(self) -> dict[str, Any]:
        return {
            "binding": self._bound_as(),
            "devices": [device.save() for device in self.devices.values() if device.has_spoken],
            "succession": self.succession.save(),
            "level": self._level_when_heard if self.feed.is_attitude else None,
        }

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Whoever has changed its keys in the monitor file has looked at it, so it then starts with no past."""
        if saved["binding"] != self._bound_as():
            return
        for each in saved["devices"]:
            if (key := tuple(each["key"])) not in self.devices:
                self._add_device(key).restore(each)
        self.succession.restore(saved["succession"], {device.name: device for device in self.devices.values()})
        self._level_when_heard = saved["level"]

    @property
    def has_a_past(self) -> bool:
        return bool(self.devices)

    def _bound_as(self) -> str:
        return self.sensor.model_dump_json(exclude_defaults=True, exclude={"feeds", "smooth_s", "timeout_s"})

    def _add_device(self, key: Key) -> Device:
        if len(self.devices) >= _MOST_DEVICES:
            others = (device for device in self.devices.values() if device is not self.succession.in_use)
            del self.devices[min(others, key=lambda device: device.heard_s).key]
        sender = self.sensor.topic if self.sensor.is_bare else " ".join(key[:2])
        motion, fixes = self._shared.motion, self._shared.fixes
        fix = fixes.setdefault(str(sender), FrozenFix(motion)) if self.feed.is_coordinate else None
        if len(fixes) > 2 * _MOST_DEVICES:
            del fixes[next(iter(fixes))]
        self.devices[key] = Device(key, self.feed, self.sensor, motion, fix)
        return self.devices[key]

    def _has_run_dry(self, key: Key) -> bool:
        """0 % of 0 L is an engine gateway's empty slot, unless it follows from what that device has just said."""
        device = self.devices.get(key)
        if device is None or device.value is None:
            return False
        return device.has_no_capacity or device.value <= _NEARLY_DRY_PERCENT

    def _go_offline(self) -> None:
        self._is_offline, self._refusal = True, Phrase("it has no reading")
        device = self.succession.in_use
        if device and device.tare and device.value is not None and topics.zeroes_at_boot(self.sensor.topic or ""):
            device.tare.may_have_booted(device.value)

    def _refuse(self, device: Device, reading: Reading, unit: str, now_s: float) -> None:
        if reading.note not in (NET, BLANK):  # another line of the same device may well give the value
            device.losses.miss()
        if self.succession.in_use not in (None, device) and not self._overdue(now_s):
            return
        self.refused += 1
        # A moment with no fix is ordinary, so it only ages like silence.
        self._bad_in_a_row += reading.value is not None or self.feed.quantity is None
        if reading.value is None:
            self._refusal = Phrase("it has no reading")
        elif reading.note == NET:
            self._refusal = TARED.remark
        else:
            self._refusal = Phrase("it reads {value}", value=Figure(reading.value, unit, 1))

    def _is_vacant(self, now_s: float) -> bool:
        in_use = self.succession.in_use
        # Where another device may take over unasked, it does so before the loss would sound.
        is_fading = not self.feed.full and now_s - self._heard_s > _FADING_SHARE * self.sensor.timeout_s
        return in_use is None or in_use.doubt is not None or is_fading or self._overdue(now_s)

    def _change_device(self, now_s: float) -> None:
        """Her mean heel goes on from where it stood, or a heel alarm would lapse while a new mean filled."""
        health = self.health
        self._start_afresh()
        if self.feed.full is None:  # the last value stands for the moment until the next has settled
            self.health = health
        if self.feed.is_attitude and self._level_when_heard is not None and not self.succession.doubt(now_s):
            self._recent.add(now_s - self._smooth_s * self.settled_share, self._level_when_heard)

    def _believe(self, latest: float, attitude: Attitude, now_s: float) -> None:
        self._level = self._smoothed(latest, now_s)
        if self.believed_at_s != self.good_at_s:
            self._level_when_heard = self._level
        self.latest, self.value, self.health = latest, self._level, Health.OK
        self.believed_at_s, self.settled_share = self.good_at_s, self._recent.filled(now_s)
        self._source = self.succession.source
        if self.feed.space and self.sensor.position_m:
            self.value = upright_percent(self.feed.space, self.sensor.position_m, self.value, attitude)

    def _disbelieve(self, doubt: Doubt, is_overdue: bool, now_s: float) -> None:
        self.health, self.remark = doubt.health, doubt.remark
        self._samples.clear()
        if doubt.since_s is None or doubt.since_s == -math.inf:
            self.believed_at_s = None
        elif self.believed_at_s is not None and doubt.since_s < self.believed_at_s:
            self.believed_at_s = self.good_at_s = doubt.since_s
        is_heeded = doubt.still_measures and self.feed.is_attitude and not is_overdue
        if is_heeded and (latest := self._settle(now_s)) is not None:
            # It cannot show her safe, but it can still show her laid over.
            self.latest, mean, filled = latest, self._smoothed(latest, now_s), self._recent.filled(now_s)
            if self.value is None or abs(mean) * filled > abs(self.value) * self.settled_share:
                self.value, self.settled_share = mean, filled
            if filled == 1:
                self.succession.settled(mean)

    def _start_afresh(self) -> None:
        # However slow its sensor, a load cannot wait long for a second sample: that would hide a lift.
        longest_wait_s, is_urgent = self.sensor.timeout_s / 2, self.feed.load_kind or self.feed.is_bulletin
        self._despiker = Despiker(min(longest_wait_s, LEAST_WAIT_S) if is_urgent else longest_wait_s)
        self._recent, self._top, self._was_doubted = Window(self._smooth_s), SwingTop(), False
        if self.health is Health.OK:  # nothing is believed until the new source has settled
            self.health = Health.STALE

    def _settle(self, now_s: float) -> float | None:
        if (latest := self._despiker.settle(now_s)) is not None and self._smooth_s:
            self._recent.add(now_s, latest)
        return latest

    def _has_jumped(self, latest: float, now_s: float) -> bool:
        full = self.feed.full
        return full is not None and abs(self._smoothed(latest, now_s) - self._level) >= _JUMP_SHARE * full

    def _smoothed(self, latest: float, now_s: float) -> float:
        if not self._smooth_s:
            return latest
        if self.feed.load_kind is None:
            return self._recent.mean(now_s)
        # A hanging load counts at the top of its swing, which also keeps it from crossing a limit at every wave.
        hangs = self.feed.load_kind == "hanging"
        usual = self._top.of(latest, self._recent, now_s) if hangs else self._recent.mean(now_s)
        return sorted((latest / _HEAVE, usual, latest * _HEAVE))[1]

    def _overdue(self, now_s: float) -> bool:
        return self._is_offline or now_s - self._heard_s > self.sensor.timeout_s

    def _impossible(self, now_s: float) -> bool:
        return self._bad_in_a_row > 1 and now_s - self._heard_s > min(_BAD_FOR_S, self.sensor.timeout_s)
