"""The one way in to the daemon's monitor. Whatever passes is noted with its time, so that it can be replayed."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import metadata
from typing import Any

from onboard.installation.load import Installation
from onboard.json_types.records import Record
from onboard.logbook.records import RecordBuilder, is_routine
from onboard.logbook.tape import Event, Segment, rounded
from onboard.monitor.alerts.board import AlertState
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.commands import Command
from onboard.monitor.core import Monitor
from onboard.monitor.jobs.queue import Work
from onboard.sensors.reading import Delivery
from onboard.words.phrases import Translatable
from onboard.words.translator import Translator

Memory = dict[str, Any]
RELEASE = metadata.version("adriza")

_SEGMENT_MS, _SEGMENT_IN_DANGER_MS = 60_000, 10_000  # what a loss of power takes with it
_MOST_WEIGHT = 20_000  # events and readings in a segment, however they flood in


@dataclass(frozen=True)
class Batch:
    """What one step leaves for the logbook."""

    now_s: float
    records: list[Record]
    memory: Memory | None = None
    segment: Segment | None = None


def monitor_at(installation: Installation, head_json: str, now_s: float) -> Monitor:
    """As the head of a segment finds her. The daemon and a replay both begin here."""
    monitor, head = Monitor(installation, now_s), json.loads(head_json)
    for signal, trouble in head["troubles"].items():
        monitor.set_fault(SignalKey(signal), trouble)
    if head["memory"]:
        monitor.restore(head["memory"], now_s)
    if ground := installation.chart.named(head.get("chosen_ground")):
        monitor.ground_tracker.choose(ground, now_s)
    return monitor


class Recorder:
    """Others may read its monitor and set its `latest_advice`, but give it nothing else."""

    def __init__(
        self,
        installation: Installation,
        memory: Memory | None = None,
        doubt: Translatable | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.clock, self._translator = clock, Translator(installation.settings.language)
        self._now_ms = self._stepped_ms = 0
        self._troubles: dict[str, str] = {}
        head = json.dumps({"memory": memory, "troubles": self._troubles})
        self._segment, self._weight = Segment(0, self._tick(), head, []), 0
        self.monitor = monitor_at(installation, head, self.now_s)
        self.set_fault(SignalKey.RESUMED, doubt)
        self._record_builder = RecordBuilder(self.monitor)
        self._records: list[Record] = [self._record_builder.start(RELEASE)]

    @property
    def now_s(self) -> float:
        """The time of the latest input."""
        return self._now_ms / 1000

    def take(self, delivery: Delivery) -> None:
        """The monitor gets trouble as words, so that each screen has it in its own language."""
        delivery = rounded(delivery)
        noted = replace(delivery, trouble=self._translator.text(delivery.trouble)) if delivery.trouble else delivery
        self._note((self._tick(), "take", noted), len(delivery.decoded.readings))
        self.monitor.instruments.take(delivery, self.now_s)

    def set_fault(self, signal: SignalKey, trouble: Translatable | None) -> None:
        text = None if trouble is None else self._translator.text(trouble)
        if text != self._troubles.get(signal):
            self._troubles = {key: each for key, each in (self._troubles | {signal: text}).items() if each is not None}
            self._note((self._tick(), "report", (signal, text)))
            self.monitor.set_fault(signal, trouble)

    def apply(self, command: Command) -> None:
        """A command that is refused has changed nothing, and is not noted."""
        now_ms = self._tick()
        self.monitor.apply(command, self.now_s)
        self._note((now_ms, "obey", command.model_dump_json()))
        self._records += self._record_builder.entry(command)

    def begin_job(self) -> Work | None:
        now_ms = self._tick()
        if work := self.monitor.jobs.begin(self.now_s):
            self._note((now_ms, "begin", None))
        return work

    def end_job(self, result: object) -> None:
        self._note((self._tick(), "end", None))
        self.monitor.jobs.end(result, self.now_s)

    def fail_job(self) -> None:
        self._note((self._tick(), "fail", None))
        self.monitor.jobs.fail()

    def step(self, warn: Callable[[], object] = lambda: None) -> Batch:
        """Each has a millisecond of its own, by which its records are known. `warn` goes before they are made."""
        self._now_ms = self._stepped_ms = max(self._tick(), self._stepped_ms + 1)
        self._note((self._now_ms, "step", None))
        monitor, now_s = self.monitor, self.now_s
        monitor.step(now_s)
        warn()
        records, self._records = self._records, []
        records += self._record_builder.news(now_s)
        records += monitor.take_passages()
        lasts_ms = _SEGMENT_IN_DANGER_MS if monitor.alerts.shown and monitor.state == "danger" else _SEGMENT_MS
        is_full = self._now_ms - self._segment.first_ms >= lasts_ms or self._weight >= _MOST_WEIGHT
        # Whatever led to an alert or an entry goes to disk with it.
        return self._batch(records, cut=is_full or not all(map(is_routine, records)))

    def stop(self) -> Batch:
        self._tick()
        return self._batch([{"kind": "stop"}], cut=bool(self._segment.events))

    def save(self) -> Memory:
        return self.monitor.save()

    def _batch(self, records: list[Record], cut: bool) -> Batch:
        if not (records or cut):
            return Batch(self.now_s, records)
        memory, segment = self.save(), self._segment
        if cut:
            chosen, shown = self.monitor.ground_tracker.chosen, self.monitor.alerts.shown
            head = {
                "memory": memory,
                "troubles": self._troubles,
                "chosen_ground": chosen and chosen.name,
                "acknowledged": [alert.rule.key for alert in shown if alert.state is AlertState.ACKNOWLEDGED],
            }
            self._segment, self._weight = Segment(segment.number + 1, self._now_ms, json.dumps(head), []), 0
        return Batch(self.now_s, records, memory, segment if cut else None)

    def _tick(self) -> int:
        """Whole milliseconds cost little to keep."""
        self._now_ms = max(int(self.clock() * 1000), self._now_ms)
        return self._now_ms

    def _note(self, event: Event, readings: int = 0) -> None:
        self._segment.events.append(event)
        self._weight += 1 + readings
