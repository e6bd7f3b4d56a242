"""Gives a monitor the inputs that the recorder noted. It has no outputs: nothing sounds, and nothing is written."""

import json
from collections.abc import Iterator

from onboard.installation.load import Installation
from onboard.logbook.recorder import monitor_at
from onboard.logbook.records import Record, RecordBuilder
from onboard.logbook.tape import Segment
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.commands import COMMANDS, RefusedError, Undo
from onboard.monitor.jobs.queue import Work
from onboard.words.translator import ENGLISH

_JOB_WAITS_S = 15.0


class Player:
    def __init__(self, installation: Installation, first: Segment, is_as_recorded: bool) -> None:
        self.monitor = monitor_at(installation, first.head, first.first_ms / 1000)
        self.is_exact = is_as_recorded and first.number == 0
        self.mishaps: list[tuple[float, str]] = []  # that the daemon did not have
        self._record_builder = RecordBuilder(self.monitor)
        self._records: list[Record] = []
        self._work: Work | None = None
        self._job_s = first.first_ms / 1000

    def catch_up(self, segment: Segment) -> None:
        """With what the skipper acknowledged before it began to listen."""
        self.monitor.alerts.acknowledge(frozenset(json.loads(segment.head).get("acknowledged", ())))

    def play(self, segment: Segment) -> Iterator[tuple[float, list[Record]]]:
        """The time of each step, with its records."""
        monitor = self.monitor
        for now_ms, verb, what in segment.events:
            now_s = now_ms / 1000
            match verb:
                case "take":
                    monitor.instruments.take(what, now_s)
                case "report":
                    monitor.set_fault(SignalKey(what[0]), what[1])
                case "obey":
                    self._apply(what, now_s)
                case "begin":
                    self._begin(now_s)
                case "end":
                    self._end(now_s)
                case "fail":
                    self._work = None
                    monitor.jobs.fail()
                case "step":
                    # A monitor that differs from the daemon's may want work done when that one did not.
                    if not (self.is_exact or self._work) and now_s - self._job_s > _JOB_WAITS_S:
                        self._begin(now_s)
                        self._end(now_s)
                    monitor.step(now_s)
                    records, self._records = self._records, []
                    yield now_s, records + self._record_builder.news(now_s)

    def _apply(self, text: str, now_s: float) -> None:
        """The daemon took it, so it is not queried again, nor held against a count of entries that began later."""
        command = COMMANDS.validate_json(text)
        settled = Undo() if isinstance(command, Undo) else command.model_copy(update={"sure": True})
        try:
            self.monitor.apply(settled, now_s)
            self._records += self._record_builder.entry(command)
        except RefusedError as refusal:
            self.mishaps.append((now_s, f"an entry is now refused. {ENGLISH.text(refusal.reason)}"))

    def _begin(self, now_s: float) -> None:
        self._work, self._job_s = self.monitor.jobs.begin(now_s), now_s

    def _end(self, now_s: float) -> None:
        work, self._work = self._work, None
        if work is None:
            return
        try:
            result = work(self.monitor.installation.vessel)
        except Exception as error:  # aboard, this would have ended only the worker
            self.monitor.jobs.fail()
            self.mishaps.append((now_s, f"a calculation failed: {error!r}."))
        else:
            self.monitor.jobs.end(result, now_s)
