"""A trip's records on a time line that goes by the daemon's steady clock, since her calendar may jump."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import zip_longest

from onboard.json_types.records import ConditionRecord, Record
from onboard.logbook.reader import Line
from onboard.logbook.records import is_routine
from onboard.monitor.position.trip_detector import Position

_JUMP_S = 60.0
_LONGEST_OFF_S = 7 * 24 * 3600.0  # between two runs. More is taken for a jump of the clock
_THINNED_S = 300.0


@dataclass(frozen=True, slots=True)
class Sample:
    at_s: float  # since the trip began
    run: int
    state: str
    position: Position | None
    margin: float
    least_margin: float  # since the sample before
    gm_m: float | None
    displacement_t: float
    water_t: float  # in her bilges


class Timeline:
    def __init__(self, lines: Iterable[Line]) -> None:
        self.samples: list[Sample] = []
        self.events: list[tuple[float, Record]] = []  # all that is not routine
        self.lasts_s, self.restarts, self.jumps, self.is_thinned = 0.0, 0, 0, False
        self.began: datetime | None = None
        self._run_ends_s: dict[int, float] = {}
        last: Line | None = None
        for line in lines:
            self.began = self.began or line.moment.astimezone()
            if last:
                self._advance(last, line)
            last, record, self._run_ends_s[self.restarts] = line, line.record, self.lasts_s
            if record["kind"] == "condition":
                self.samples.append(self._sample(record))
            elif not is_routine(record):
                self.events.append((self.lasts_s, record))

    def holding(self) -> Iterator[tuple[Sample, float]]:
        """Each sample, and until when it held: the next, or the end of its run."""
        for sample, after in zip_longest(self.samples, self.samples[1:]):
            yield sample, after.at_s if after and after.run == sample.run else self._run_ends_s[sample.run]

    def when(self, at_s: float, seconds: bool = True) -> str:
        """The time of day; or, if her clock cannot be trusted, the time since the trip began."""
        if self.jumps or self.began is None:
            return f"+{span(at_s, seconds)}"
        moment = (self.began + timedelta(seconds=at_s)).astimezone()
        return f"{moment:{'%d/%m ' * (self.lasts_s > 24 * 3600)}%H:%M{':%S' * seconds}}"

    def _sample(self, record: ConditionRecord) -> Sample:
        latitude_deg, longitude_deg = record["latitude_deg"], record["longitude_deg"]
        position = None if latitude_deg is None or longitude_deg is None else (latitude_deg, longitude_deg)
        figures = record["margin"], record["least_margin"], record["gm_m"], record["displacement_t"]
        water_t = sum(flood["mass_t"] for flood in record.get("floods", []))
        return Sample(self.lasts_s, self.restarts, record["state"], position, *figures, water_t)

    def _advance(self, last: Line, line: Line) -> None:
        by_calendar_s = (line.moment - last.moment).total_seconds()
        if line.boot == last.boot:
            step_s = line.monotonic_s - last.monotonic_s
            self.is_thinned |= step_s > _THINNED_S
        else:
            step_s = by_calendar_s if 0 <= by_calendar_s <= _LONGEST_OFF_S else 0.0
            self.restarts += 1
        self.jumps += abs(by_calendar_s - step_s) > _JUMP_S
        self.lasts_s += max(step_s, 0.0)


def span(time_s: float, seconds: bool = True) -> str:
    minutes, second = divmod(round(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}" + f":{second:02}" * seconds
