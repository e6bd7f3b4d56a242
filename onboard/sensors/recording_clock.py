"""Puts a recording's lines on one steady clock, whatever their own times do."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from operator import itemgetter
from typing import NamedTuple

from onboard.sensors.reading import Decoded
from onboard.sensors.recording import CREW, Line

STEADY_CLOCK_S = 2.5  # samples are spread between two times only if these are this close
_JUMP_S, _CONFIRMED_S = 10.0, 2.0
_MOST_HELD = 20_000  # lines that wait for the next time
_EPOCH = datetime.fromtimestamp(0, UTC)
Source = tuple[str, str]  # a quantity, and who sends it


class NoTimesError(Exception):
    pass


class Moment(NamedTuple):
    now_ms: int  # from the first line. It never goes back
    zero: datetime  # what the recording's clock would have said at 0 ms
    line: Line


def on_one_clock(lines: Iterable[Line]) -> Iterator[Moment]:
    """A line with no time has that of the line before. Raises NoTimesError if none has one."""
    zero: datetime | None = None
    set_back_to: datetime | None = None
    reached_s = 0.0
    for time, group, next_time in _by_time(lines):
        zero = zero or time
        at_s = (time - zero).total_seconds()
        if next_time and min(at_s - reached_s, (time - next_time).total_seconds()) > _JUMP_S:
            at_s = reached_s  # one time far beyond both its neighbours is corrupt
        # One device may lag the others. The clock has been set back only if it runs on from there alone.
        set_back_to = min(set_back_to or time, time) if at_s < reached_s - _JUMP_S else None
        if set_back_to and (since_s := (time - set_back_to).total_seconds()) >= _CONFIRMED_S:
            zero, at_s, set_back_to = set_back_to - timedelta(seconds=reached_s), reached_s + since_s, None
        reached_s = max(at_s, reached_s)
        span_s = (next_time - zero).total_seconds() - reached_s if next_time else 0.0
        for share, line in _spread(group) if 0 < span_s <= STEADY_CLOCK_S else ((0.0, line) for line in group):
            yield Moment(round(1000 * (reached_s + share * span_s)), zero, line)


def busiest_source(lines: Iterable[Line]) -> Source | None:
    """The roll sensor with most samples; or, with none, whatever is sent most often."""
    counts = Counter((each.quantity, each.source) for line in lines for each in line.decoded.readings)
    return max(counts, key=lambda source: (source[0] == "roll_deg", counts[source]), default=None)


def at_a_rate(lines: Iterable[Line], source: Source | None, rate_hz: float) -> Iterator[Line]:
    """With their times counted from 1970, by the samples of one source."""
    count = 0
    for line in lines:
        readings = line.decoded.readings
        ticks = [at for at, each in enumerate(readings) if (each.quantity, each.source) == source]
        # One piece of a binary stream holds many samples.
        for first, end in zip([0, *ticks[1:]], [*ticks[1:], len(readings)], strict=True):
            count += bool(ticks)
            time = _EPOCH + timedelta(seconds=max(count - 1, 0) / rate_hz)
            whole = Decoded() if first else line.decoded
            yield line._replace(time=time, decoded=Decoded(readings[first:end], whole.garbled, whole.lost))


def _by_time(lines: Iterable[Line]) -> Iterator[tuple[datetime, list[Line], datetime | None]]:
    """The lines that share each time, and the next time."""
    time: datetime | None = None
    held: deque[Line] = deque(maxlen=_MOST_HELD)
    for line in lines:
        if time and (line.time not in (None, time) or len(held) == _MOST_HELD):
            yield time, list(held), line.time
            held.clear()
        time = line.time or time
        held.append(line)
    if time is None:
        raise NoTimesError
    yield time, list(held), None


def _spread(group: list[Line]) -> list[tuple[float, Line]]:
    """Under a clock of whole seconds, each source's lines are spread evenly over the second."""
    sources = [(r[0].quantity, r[0].source) if (r := line.decoded.readings) else None for line in group]
    if len(set(sources)) == len(sources):
        return [(0.0, line) for line in group]
    counts, seen, latest = Counter(sources), Counter[Source | None](), 0.0
    shares = []
    for source, line in zip(sources, group, strict=True):
        shares.append(latest if line.origin == CREW or source is None else seen[source] / counts[source])
        seen[source], latest = seen[source] + 1, max(latest, shares[-1])
    return sorted(zip(shares, group, strict=True), key=itemgetter(0))
