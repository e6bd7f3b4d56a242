"""Gives a monitor inputs that were noted earlier. It has no outputs: nothing sounds, and nothing is written."""

import json
from collections.abc import Iterable, Iterator

from onboard.installation.load import Installation
from onboard.json_types.records import Record
from onboard.logbook.ration import Ration
from onboard.logbook.recorder import monitor_at
from onboard.logbook.records import RecordBuilder
from onboard.logbook.tape import Event
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.commands import COMMANDS, Command, RefusedError, Undo
from onboard.monitor.jobs.queue import Work
from onboard.words.translator import ENGLISH

_LOOKS_FOR_JOBS_S = 0.5
_JOB_EVERY_S, _JOBS_AT_ONCE = 15.0, 4  # as the daemon's worker is paced on a slow computer


class Player:
    """A monitor, and the records that the daemon would have written of it."""

    def __init__(self, installation: Installation, head_json: str, now_s: float, is_exact: bool = False) -> None:
        """If it is exact, it does only the jobs that its inputs tell of."""
        self.monitor, self.is_exact = monitor_at(installation, head_json, now_s), is_exact
        self.mishaps: list[tuple[float, str]] = []  # refused entries and failed jobs, with their times
        self._record_builder = RecordBuilder(self.monitor)
        self._records: list[Record] = []
        self._work: Work | None = None
        self._jobs, self._looked_s = Ration(_JOB_EVERY_S, _JOBS_AT_ONCE), now_s

    def catch_up(self, head_json: str) -> None:
        """With what the skipper acknowledged before it began to listen."""
        self.monitor.alerts.acknowledge(frozenset(json.loads(head_json).get("acknowledged", ())))

    def play(self, events: Iterable[Event]) -> Iterator[tuple[float, list[Record]]]:
        """The time of each step, with its records."""
        monitor = self.monitor
        for now_ms, verb, what in events:
            now_s = now_ms / 1000
            match verb:
                case "take":
                    monitor.instruments.take(what, now_s)
                case "report":
                    monitor.set_fault(SignalKey(what[0]), what[1])
                case "obey":
                    # The daemon took it, so it is not queried again, nor held against a count that began later.
                    noted = COMMANDS.validate_json(what)
                    settled = Undo() if isinstance(noted, Undo) else noted.model_copy(update={"sure": True})
                    self.apply(settled, now_s, noted)
                case "begin":
                    self._begin(now_s)
                case "end":
                    self._end(now_s)
                case "fail":
                    self._work = None
                    monitor.jobs.fail()
                case "step":
                    yield now_s, self.step(now_s)

    def apply(self, command: Command, now_s: float, noted_as: Command | None = None) -> None:
        try:
            self.monitor.apply(command, now_s)
            self._records += self._record_builder.entry(noted_as or command)
        except RefusedError as refusal:
            self.mishaps.append((now_s, f"an entry is refused. {ENGLISH.text(refusal.reason)}"))

    def step(self, now_s: float) -> list[Record]:
        # A monitor that differs from the daemon's may want work done when that one did not.
        if not (self.is_exact or self._work) and now_s - self._looked_s >= _LOOKS_FOR_JOBS_S:
            self._looked_s = now_s
            if self._jobs.has_some(now_s):
                self._begin(now_s)
                self._end(now_s)
        self.monitor.step(now_s)
        records, self._records = self._records, []
        return records + self._record_builder.news(now_s)

    def _begin(self, now_s: float) -> None:
        if work := self.monitor.jobs.begin(now_s):
            self._work = work
            self._jobs.take(now_s)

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
