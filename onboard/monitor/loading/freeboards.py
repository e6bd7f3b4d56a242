"""The freeboards that have been read at the quay, and the weight that the last one shows."""

from collections import deque
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple, TypedDict

from onboard.monitor.commands import QueryError, ReadFreeboard, RefusedError
from onboard.monitor.loading.entry_checks import UNDER_WAY_KN
from onboard.monitor.loading.tracker import LoadingTracker
from onboard.monitor.part import Part
from onboard.unrecorded.response import pivot_m
from onboard.vessel.freeboard import Weighing, growth, weigh_by_freeboard
from onboard.vessel.model import Vessel
from onboard.words.phrases import Figure, Phrase

_KEPT = 24
_UNLIKELY_SHARE = 0.1  # of her lightship


class _Read(NamedTuple):
    weighing: Weighing
    tests: int  # that her vessel file then had
    pivot_m: float


class _Saved(TypedDict):
    freeboards: list[dict[str, Any]]


class Freeboards(Part):
    """The weight stays aboard until a later reading, or a new test in her vessel file, has weighed her again."""

    def __init__(self, vessel: Vessel, tracker: LoadingTracker) -> None:
        self._vessel, self._tracker = vessel, tracker
        self._read: deque[_Read] = deque(maxlen=_KEPT)

    @property
    def history(self) -> list[Weighing]:
        """Oldest first."""
        return [each.weighing for each in self._read]

    @property
    def carried_t(self) -> float:
        """Less what has since been added to her lightship."""
        if not self._read or len(self._vessel.tests) > self._read[-1].tests:
            return 0.0
        last = self._read[-1].weighing
        return round(max(last.carried_t - max(self._vessel.lightship.mass_t - last.lightship_t, 0.0), 0.0), 3)

    @property
    def is_substantial(self) -> bool:
        """Whether what is carried leaves her book in doubt."""
        if not self.carried_t:
            return False
        last = self._read[-1].weighing
        return replace(last, displacement_t=last.loading_t + self.carried_t).is_substantial

    def save(self) -> _Saved:
        return {"freeboards": [each._asdict() | {"weighing": asdict(each.weighing)} for each in self._read]}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self._read += [
            _Read(Weighing(**each["weighing"]), each["tests"], each["pivot_m"]) for each in saved["freeboards"]
        ]
        self._put_aboard()

    def take(self, reading: ReadFreeboard, speed_kn: float | None) -> None:
        if (speed_kn or 0.0) > UNDER_WAY_KN:
            raise RefusedError(Phrase("Read her freeboard at the quay. She is under way."))
        vessel, loading, read = self._vessel, self._tracker.without_growth(), Figure(reading.freeboard_m, "m", 2)
        try:
            weighing = weigh_by_freeboard(vessel, loading, reading.freeboard_m)
        except ValueError:
            raise RefusedError(Phrase("She cannot float with a freeboard of {read}.", read=read)) from None
        if not reading.sure and abs(weighing.extra_t - self.carried_t) > _UNLIKELY_SHARE * weighing.lightship_t:
            figures = {"read": read, "expected": Figure(weighing.expected_freeboard_m, "m", 2)}
            raise QueryError(Phrase("{read} is far from the {expected} that her loading gives.", **figures))
        calm = vessel.floats(vessel.weigh(loading))
        self._read.append(_Read(weighing, len(vessel.tests), pivot_m(calm) if calm else vessel.lightship.lcg_m))
        self._put_aboard()

    def undo(self) -> None:
        if self._read:
            self._read.pop()
        self._put_aboard()

    def _put_aboard(self) -> None:
        """Where it does not trim her. It was aboard before it was found, so her inclinometer will show no change."""
        weight = growth(self._vessel, self.carried_t) if self.carried_t else None
        self._tracker.carry(weight and replace(weight, lcg_m=self._read[-1].pivot_m))
