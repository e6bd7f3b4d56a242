"""Gives a monitor the inputs that the recorder noted. It has no outputs: nothing sounds, and nothing is written."""

import json
from collections.abc import Iterator

from onboard.logbook.recorder import monitor_at
from onboard.logbook.tape import Stretch
from onboard.monitor.commands import COMMANDS, RefusedError, Undo
from onboard.monitor.errands import Work
from onboard.monitor.installation import Installation
from onboard.monitor.journal import Journal, Record
from onboard.words.tongue import ENGLISH

_ERRAND_WAITS_S = 15.0


class Player:
    def __init__(self, installation: Installation, first: Stretch, is_as_recorded: bool) -> None:
        self.monitor = monitor_at(installation, first.head, first.first_ms / 1000)
        self.is_exact = is_as_recorded and first.number == 0
        self.mishaps: list[tuple[float, str]] = []  # that the daemon did not have
        self._journal = Journal(self.monitor)
        self._records: list[Record] = []
        self._work: Work | None = None
        self._errand_s = first.first_ms / 1000

    def catch_up(self, stretch: Stretch) -> None:
        """With what the skipper acknowledged before it began to listen."""
        self.monitor.alerts.acknowledge(frozenset(json.loads(stretch.head).get("acknowledged", ())))

    def play(self, stretch: Stretch) -> Iterator[tuple[float, list[Record]]]:
        """The time of each step, with its records."""
        monitor = self.monitor
        for now_ms, verb, what in stretch.events:
            now_s = now_ms / 1000
            match verb:
                case "take":
                    monitor.instruments.take(what, now_s)
                case "report":
                    monitor.report(*what)
                case "obey":
                    self._obey(what, now_s)
                case "begin":
                    self._begin(now_s)
                case "end":
                    self._end(now_s)
                case "fail":
                    self._work = None
                    monitor.errands.fail()
                case "step":
                    # A monitor that differs from the daemon's may want work done when that one did not.
                    if not (self.is_exact or self._work) and now_s - self._errand_s > _ERRAND_WAITS_S:
                        self._begin(now_s)
                        self._end(now_s)
                    monitor.step(now_s)
                    records, self._records = self._records, []
                    yield now_s, records + self._journal.news(now_s)

    def _obey(self, text: str, now_s: float) -> None:
        """The daemon took it, so it is not queried again, nor held against a count of entries that began later."""
        command = COMMANDS.validate_json(text)
        settled = Undo() if isinstance(command, Undo) else command.model_copy(update={"sure": True})
        try:
            self.monitor.obey(settled, now_s)
            self._records += self._journal.entry(command)
        except RefusedError as refusal:
            self.mishaps.append((now_s, f"an entry is now refused. {ENGLISH.text(refusal.reason)}"))

    def _begin(self, now_s: float) -> None:
        self._work, self._errand_s = self.monitor.errands.begin(now_s), now_s

    def _end(self, now_s: float) -> None:
        work, self._work = self._work, None
        if work is None:
            return
        try:
            result = work(self.monitor.installation.vessel)
        except Exception as error:  # aboard, this would have ended only the worker
            self.monitor.errands.fail()
            self.mishaps.append((now_s, f"a calculation failed: {error!r}."))
        else:
            self.monitor.errands.end(result, now_s)
