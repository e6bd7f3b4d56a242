"""The one way in to the daemon's monitor. Whatever passes is noted with its time, so that it can be replayed."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import metadata
from typing import Any

from onboard.logbook.tape import Event, Stretch, rounded
from onboard.monitor.alerts import AlertState
from onboard.monitor.commands import Command
from onboard.monitor.core import Monitor
from onboard.monitor.errands import Work
from onboard.monitor.installation import Installation
from onboard.monitor.journal import Journal, Record, is_routine
from onboard.sensors.reading import Delivery
from onboard.words.phrases import Sayable
from onboard.words.tongue import Tongue

Memory = dict[str, Any]
RELEASE = metadata.version("adriza")

_STRETCH_MS, _STRETCH_IN_DANGER_MS = 60_000, 10_000  # what a loss of power takes with it
_MOST_WEIGHT = 20_000  # events and readings in a stretch, however they flood in


@dataclass(frozen=True)
class Batch:
    """What one step leaves for the logbook."""

    now_s: float
    records: list[Record]
    memory: Memory | None = None
    stretch: Stretch | None = None


def monitor_at(installation: Installation, head_json: str, now_s: float) -> Monitor:
    """As the head of a stretch finds her. The daemon and a replay both begin here."""
    monitor, head = Monitor(installation, now_s), json.loads(head_json)
    for signal, trouble in head["troubles"].items():
        monitor.report(signal, trouble)
    if head["memory"]:
        monitor.resume(head["memory"], now_s)
    if ground := installation.chart.named(head.get("chosen_ground")):
        monitor.whereabouts.choose(ground, now_s)
    return monitor


class Recorder:
    """Others may read its monitor and hand it an outlook, but give it nothing else."""

    def __init__(
        self,
        installation: Installation,
        memory: Memory | None = None,
        doubt: Sayable | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._clock, self._tongue = clock, Tongue(installation.settings.language)
        self._now_ms = self._stepped_ms = 0
        self._troubles: dict[str, str] = {}
        head = json.dumps({"memory": memory, "troubles": self._troubles})
        self._stretch, self._weight = Stretch(0, self._tick(), head, []), 0
        self.monitor = monitor_at(installation, head, self.now_s)
        self.report("resumed", doubt)
        self._journal = Journal(self.monitor)
        self._records: list[Record] = [self._journal.start() | {"release": RELEASE}]

    @property
    def now_s(self) -> float:
        """The time of the latest input."""
        return self._now_ms / 1000

    def take(self, delivery: Delivery) -> None:
        """The monitor gets trouble as words, so that each screen has it in its own language."""
        delivery = rounded(delivery)
        noted = replace(delivery, trouble=self._tongue.text(delivery.trouble)) if delivery.trouble else delivery
        self._note((self._tick(), "take", noted), len(delivery.decoded.readings))
        self.monitor.instruments.take(delivery, self.now_s)

    def report(self, signal: str, trouble: Sayable | None) -> None:
        text = None if trouble is None else self._tongue.text(trouble)
        if text != self._troubles.get(signal):
            self._troubles = {key: each for key, each in (self._troubles | {signal: text}).items() if each is not None}
            self._note((self._tick(), "report", (signal, text)))
            self.monitor.report(signal, trouble)

    def obey(self, command: Command) -> None:
        """A command that is refused has changed nothing, and is not noted."""
        now_ms = self._tick()
        self.monitor.obey(command, self.now_s)
        self._note((now_ms, "obey", command.model_dump_json()))
        self._records += self._journal.entry(command)

    def begin_errand(self) -> Work | None:
        now_ms = self._tick()
        if work := self.monitor.errands.begin(self.now_s):
            self._note((now_ms, "begin", None))
        return work

    def end_errand(self, result: object) -> None:
        self._note((self._tick(), "end", None))
        self.monitor.errands.end(result, self.now_s)

    def fail_errand(self) -> None:
        self._note((self._tick(), "fail", None))
        self.monitor.errands.fail()

    def step(self) -> Batch:
        """Each has a millisecond of its own, by which its records are known."""
        self._now_ms = self._stepped_ms = max(self._tick(), self._stepped_ms + 1)
        self._note((self._now_ms, "step", None))
        monitor, now_s = self.monitor, self.now_s
        monitor.step(now_s)
        records, self._records = self._records, []
        records += self._journal.news(now_s)
        records += monitor.take_passages()
        lasts_ms = _STRETCH_IN_DANGER_MS if monitor.alerts.shown and monitor.state == "danger" else _STRETCH_MS
        is_full = self._now_ms - self._stretch.first_ms >= lasts_ms or self._weight >= _MOST_WEIGHT
        # Whatever led to an alert or an entry goes to disk with it.
        return self._batch(records, cut=is_full or not all(map(is_routine, records)))

    def stop(self) -> Batch:
        self._tick()
        return self._batch([{"kind": "stop"}], cut=bool(self._stretch.events))

    def memory(self) -> Memory:
        return self.monitor.memory()

    def _batch(self, records: list[Record], cut: bool) -> Batch:
        if not (records or cut):
            return Batch(self.now_s, records)
        memory, stretch = self.memory(), self._stretch
        if cut:
            chosen, shown = self.monitor.whereabouts.chosen, self.monitor.alerts.shown
            head = {
                "memory": memory,
                "troubles": self._troubles,
                "chosen_ground": chosen and chosen.name,
                "acknowledged": [alert.rule.key for alert in shown if alert.state is AlertState.ACKNOWLEDGED],
            }
            self._stretch, self._weight = Stretch(stretch.number + 1, self._now_ms, json.dumps(head), []), 0
        return Batch(self.now_s, records, memory, stretch if cut else None)

    def _tick(self) -> int:
        """Whole milliseconds cost little to keep."""
        self._now_ms = max(int(self._clock() * 1000), self._now_ms)
        return self._now_ms

    def _note(self, event: Event, readings: int = 0) -> None:
        self._stretch.events.append(event)
        self._weight += 1 + readings
