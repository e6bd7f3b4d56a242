"""Which of several devices a feed is taken from, and what follows when that one is lost."""

import math
from collections.abc import Mapping
from typing import Any

from onboard.installation.feeds import Feed
from onboard.monitor.inputs.bus_names import BusNames
from onboard.monitor.inputs.device import MIXED, Device, Doubt
from onboard.monitor.inputs.filters import Mean
from onboard.monitor.inputs.readings import Health
from onboard.words.phrases import Figure, Phrase

_AGREE_SHARE, _DISPUTES = 0.1, 3  # two devices further apart than this, so many times running, gauge different things
_AGREE_DEG, _SAME_HEEL_DEG = 1.0, 2.0
_HEAVY_HEEL_DEG = 9.0
_COMPARED_OVER_S, _SAME_MOMENT_S = 120.0, 2.5
_LEAST_PAIRS, _MOST_REPEATS = 10, 10


class Succession:
    """Any sound device will do, as for her position. Two never quite agree, so it stays with one while that lasts."""

    def __init__(self, feed: Feed, timeout_s: float) -> None:
        self.in_use: Device | None = None
        self.offset = 0.0  # added to each of its samples
        self.remark: Phrase | None = None  # on a sensor that is believed
        self.has_news = False  # the crew has yet to acknowledge that remark
        self._feed, self._timeout_s = feed, timeout_s

    @property
    def source(self) -> str:
        """The device in whose zero the values are."""
        return self.in_use.name if self.in_use else ""

    def offer(self, device: Device, is_vacant: bool, level: float | None, now_s: float) -> bool:
        """Whether a device that has just spoken takes over. `level` is the last smoothed value that was believed."""
        in_use = self.in_use
        if in_use is None or (not device.doubt and (is_vacant or in_use.is_stand_in > device.is_stand_in)):
            self.in_use = device
        return self.in_use is device

    def doubt(self, now_s: float) -> Doubt | None:
        return None

    def settled(self, mean: float) -> None:
        """The device in use has filled its smoothing window."""

    def accept(self, amount: float | None = None) -> None:
        """The crew has acknowledged the loss at the screen, or has entered this amount by hand."""

    def suspect(self, device: Device) -> None:
        """What next comes under its name may be another device's."""

    def save(self) -> dict[str, Any]:
        return {}

    def restore(self, saved: Mapping[str, Any], devices: Mapping[str, Device]) -> None:
        return


class OneGauge(Succession):
    """Of a tank or load. Another device of the same name may gauge another, so it takes over only when asked."""

    def __init__(self, feed: Feed, timeout_s: float, names: BusNames) -> None:
        super().__init__(feed, timeout_s)
        self._names = names
        self._apart = _AGREE_SHARE * (feed.full or math.inf)
        self._disputes: dict[Device, int] = {}
        self._disputed_s = -math.inf
        self._stranger: Device | None = None  # that would take over
        self._suspect: tuple[Device, float, float] | None = None  # with what it last read, and when
        self._is_changed = False  # the device in use is no longer the one that it was

    def offer(self, device: Device, is_vacant: bool, level: float | None, now_s: float) -> bool:
        if (in_use := self.in_use) is None:
            self.in_use = device
        elif not is_vacant or self._is_disputed(now_s):
            self._disputes[device] = 0 if self._agrees(device, in_use.value) else self._disputes.get(device, 0) + 1
            if self._disputes[device] >= _DISPUTES and not is_vacant and in_use.heard_s > -math.inf:
                self._disputed_s = now_s
        elif not device.doubt and self._is_the_same(device, in_use):
            self.in_use, self._stranger = device, None
        else:
            self._stranger = device
        return self.in_use is device

    def doubt(self, now_s: float) -> Doubt | None:
        if self._suspect and self._suspect[0].heard_s > self._suspect[2]:
            self._is_changed |= not self._agrees(*self._suspect[:2])
            self._suspect = None
        if self._is_disputed(now_s):
            return MIXED
        if self._stranger and self.in_use and not self._is_changed:
            is_back = now_s - self.in_use.heard_s <= self._timeout_s and not self.in_use.doubt
            self._stranger = None if is_back or now_s - self._stranger.heard_s > self._timeout_s else self._stranger
        if (other := self.in_use if self._is_changed else self._stranger) and other.value is not None:
            reads = Figure(other.value, self._feed.unit, 0 if self._feed.is_tank else 1)
            remark = Phrase("another device now sends {value}; if that is right, enter it by hand", value=reads)
            return Doubt(Health.STALE, remark, math.inf)
        return None

    def accept(self, amount: float | None = None) -> None:
        if amount is not None and (other := self._stranger or self.in_use) and self._agrees(other, amount):
            self.in_use, self._stranger, self._is_changed = other, None, False
            if other.tare and other.tare.hides_t:
                other.tare.clear()

    def suspect(self, device: Device) -> None:
        if device is self.in_use and device.value is not None:
            self._suspect = device, device.value, device.heard_s

    def save(self) -> dict[str, Any]:
        """Tanks are filled, and addresses change, while she is switched off. So only a refusal outlasts a restart."""
        is_refusing = self.in_use and (self._stranger or self._is_changed or self._is_pinned)
        return {"in_use": self.source, "is_changed": self._is_changed} if is_refusing else {}

    def restore(self, saved: Mapping[str, Any], devices: Mapping[str, Device]) -> None:
        if saved:
            self.in_use, self._is_changed = devices.get(saved["in_use"]), saved["is_changed"]

    @property
    def _is_pinned(self) -> bool:
        """To a device that has not spoken since the restart, or that another has disputed since it last spoke."""
        return self.in_use is not None and self.in_use.heard_s <= self._disputed_s

    def _is_the_same(self, device: Device, lost: Device) -> bool:
        """The lost one in another unit, or at a new address whose claim was not heard."""
        is_new = device.first_heard_s > lost.heard_s > -math.inf
        has_moved = is_new and self._names.may_be_one(device.key, lost.key)
        return (device.name == lost.name or has_moved) and self._agrees(device, lost.value)

    def _agrees(self, device: Device, value: float | None) -> bool:
        return device.value is not None and value is not None and abs(device.value - value) <= self._apart

    def _is_disputed(self, now_s: float) -> bool:
        return now_s - self._disputed_s <= self._timeout_s


class OneZero(Succession):
    """Of roll or pitch. Each device is mounted in its own way, so a change of device is not a change of heel.

    One that was heard beside the lost one goes on in the lost one's zero. One that was not must show the same heel.
    """

    def __init__(self, feed: Feed, timeout_s: float) -> None:
        super().__init__(feed, timeout_s)
        self._origin: Device | None = None  # whose zero it is
        self._means: dict[str, tuple[Mean, int, float]] = {}  # with how many pairs, and when the last was
        self._offsets: dict[str, float] = {}  # that would bring each of the others to that zero
        self._to_match: float | None = None  # the heel before an unknown device took over

    @property
    def source(self) -> str:
        return self._origin.name if self._origin else ""

    def offer(self, device: Device, is_vacant: bool, level: float | None, now_s: float) -> bool:
        in_use = self.in_use
        if in_use is None or (device is self._origin and not device.doubt):
            self._use(device, 0.0)
        elif not is_vacant or device.doubt:
            self._compare(device, in_use, now_s)
        elif (offset := self._offsets.get(device.name)) is None:
            if level is None or not self._feed.is_needed:  # nobody would be asked about her pitch
                self._use(device, 0.0)
            else:
                self.in_use, self.offset, self._to_match = device, 0.0, level
        else:
            own_deg = (level or 0.0) - offset
            is_heavier = abs(own_deg) > max(abs(level or 0.0), _HEAVY_HEEL_DEG)  # the lost one may have been wrong
            self._use(device, 0.0 if abs(offset) <= _AGREE_DEG or is_heavier else offset)
            if abs(offset) > _AGREE_DEG:
                self._tell(offset)
        return self.in_use is device

    def doubt(self, now_s: float) -> Doubt | None:
        if self._to_match is None:
            return None
        remark = Phrase("its source has changed; if it reads right, acknowledge this")
        return Doubt(Health.STALE, remark, math.inf, still_measures=True)

    def settled(self, mean: float) -> None:
        if self._to_match is not None and abs(mean - self._to_match) <= _SAME_HEEL_DEG:
            self.accept()

    def accept(self, amount: float | None = None) -> None:
        self.has_news = False
        if self._to_match is not None and self.in_use:
            self._use(self.in_use, 0.0)
            self.remark = Phrase("its source has changed")

    def save(self) -> dict[str, Any]:
        return {
            "in_use": self.in_use.name if self.in_use else "",
            "origin": self.source,
            "offset": self.offset,
            "offsets": {name: round(offset, 1) for name, offset in self._offsets.items()},
            "to_match": self._to_match,
            "has_news": self.has_news,
        }

    def restore(self, saved: Mapping[str, Any], devices: Mapping[str, Device]) -> None:
        self.in_use, self._origin = devices.get(saved["in_use"]), devices.get(saved["origin"])
        self.offset, self._offsets, self._to_match = saved["offset"], dict(saved["offsets"]), saved["to_match"]
        if self.offset:
            self._tell(self.offset)
        self.has_news = saved["has_news"] and self.remark is not None

    def _use(self, device: Device, offset: float) -> None:
        if not offset and device is not self._origin:
            self._origin, self._means, self._offsets = device, {}, {}
        self.in_use, self.offset, self._to_match = device, offset, None
        self.remark, self.has_news = None, False

    def _tell(self, offset: float) -> None:
        apart = Figure(abs(offset), "°", 1)
        self.remark, self.has_news = Phrase("its source has changed; the two were {apart} apart", apart=apart), True

    def _compare(self, device: Device, in_use: Device, now_s: float) -> None:
        if device.value is None or in_use.value is None or now_s - in_use.heard_s > _SAME_MOMENT_S:
            return
        mean, pairs, paired_s = self._means.get(device.name) or (Mean(_COMPARED_OVER_S), 0, -math.inf)
        if in_use.heard_s <= paired_s or in_use.heard_s < device.first_heard_s:
            return
        # One that has stopped may be frozen at the top of a roll.
        is_still = any(each.frozen and each.frozen.repeats > _MOST_REPEATS for each in (device, in_use))
        if self._to_match is None and not (device.doubt or in_use.doubt or (is_still and pairs >= _LEAST_PAIRS)):
            self._offsets[device.name] = mean.add(now_s, in_use.value + self.offset - device.value).real
            self._means[device.name] = mean, pairs + 1, in_use.heard_s


def succession_of(feed: Feed, timeout_s: float, names: BusNames) -> Succession:
    if feed.full:
        return OneGauge(feed, timeout_s, names)
    return (OneZero if feed.is_attitude else Succession)(feed, timeout_s)
