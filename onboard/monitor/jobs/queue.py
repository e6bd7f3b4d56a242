"""Work that takes too long for a step. It is handed out one piece at a time, and its result is brought back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from onboard.monitor.loading.tracker import differ_noticeably
from onboard.vessel.model import Loading, Vessel

_LARGE_CHANGE, _SMALL_CHANGE_WAITS_S = 5.0, 600.0  # the first is in times the noise

Result = TypeVar("Result")
Work = Callable[[Vessel], Any]  # pure, and can be pickled


@dataclass(frozen=True)
class Job(Generic[Result]):
    work: Callable[[Vessel], Result]
    deliver: Callable[[Result, float], None]  # with the time


class Client(Protocol):
    def job(self, now_s: float) -> Job[Any] | None: ...

    def forget(self) -> None:
        """No results will come for a while."""


def is_due(now: Loading, then: Loading, displacement_t: float, age_s: float) -> bool:
    """A large change of loading is answered at once, and a small one in time."""
    return differ_noticeably(now, then, displacement_t, _LARGE_CHANGE if age_s < _SMALL_CHANGE_WAITS_S else 1.0)


class JobQueue:
    """The job that is under way, and whose turn is next."""

    def __init__(self, *clients: Client) -> None:
        self._clients = list(clients)
        self._under_way: Job[Any] | None = None

    def begin(self, now_s: float) -> Work | None:
        """None changes nothing."""
        for client in self._clients:
            if job := client.job(now_s):
                self._clients.remove(client)
                self._clients.append(client)
                self._under_way = job
                return job.work
        return None

    def end(self, result: object, now_s: float) -> None:
        job, self._under_way = self._under_way, None
        if job:
            job.deliver(result, now_s)

    def fail(self) -> None:
        self._under_way = None
        for client in self._clients:
            client.forget()
