"""Keeps an exception in one watch from the others, and from ever improving her state."""

import logging
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.commands import Command
from onboard.monitor.jobs.queue import Job
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Phrase

log = logging.getLogger(__name__)

Result = TypeVar("Result")


class Guard:
    """Stands in for a watch. A method that raises counts as failing until it next returns."""

    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self._errors: dict[str, str] = {}  # by method
        self._saved = watch.save()

    @property
    def trouble(self) -> Phrase | None:
        if not self._errors:
            return None
        return Phrase("{name} ({remark})", name=self.watch.name, remark=min(self._errors.values()))

    def update(self, facts: Facts) -> Signals:
        return self._try("update", self.watch.update, facts) or {}

    def save(self) -> Mapping[str, Any]:
        self._saved = self._try("save", self.watch.save) or self._saved
        return self._saved

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self._try("restore", self.watch.restore, saved, now_s)

    def apply(self, command: Command, now_s: float) -> None:
        self._try("apply", self.watch.apply, command, now_s)

    def acknowledged(self, keys: frozenset[AlertKey]) -> None:
        self._try("acknowledged", self.watch.acknowledged, keys)

    def end_trip(self) -> None:
        self._try("end_trip", self.watch.end_trip)

    def job(self, now_s: float) -> Job[Any] | None:
        if (job := self._try("job", self.watch.job, now_s)) is None:
            return None
        return Job(job.work, lambda result, at_s: self._try("deliver", job.deliver, result, at_s))

    def forget(self) -> None:
        self._try("forget", self.watch.forget)

    def _try(self, name: str, method: Callable[..., Result], *arguments: object) -> Result | None:
        try:
            result = method(*arguments)
        except Exception as error:
            if name not in self._errors:
                log.exception("%s failed", type(self.watch).__name__)
            self._errors[name] = repr(error)
            return None
        self._errors.pop(name, None)
        return result
