"""Every input of the monitor with its time, in compressed segments. They hold JSON, and never code."""

import json
import lzma
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any, Literal

from onboard.logbook.schema import DamagedError
from onboard.sensors.reading import BARE_NUMBER, Decoded, Delivery, Reading

# With each goes: take, a Delivery; obey, a command as JSON; report, a signal and its trouble; the rest, None.
# Trouble is text by now. Begin, end and fail are of a job.
Verb = Literal["take", "obey", "report", "step", "begin", "end", "fail"]
Event = tuple[int, Verb, Any]  # at so many milliseconds

# A small dictionary spares the daemon's memory. Digits gain nothing from knowing their place in a word.
_FILTERS = [{"id": lzma.FILTER_LZMA2, "preset": 6, "dict_size": 1 << 16, "pb": 0}]
_FINE = ("latitude_deg", "longitude_deg", BARE_NUMBER)


@dataclass(frozen=True)
class Segment:
    number: int  # from 0 in each run of the daemon
    first_ms: int
    head: str  # JSON: where she stood at its beginning, for a replay that starts here
    events: list[Event]

    @property
    def last_ms(self) -> int:
        return self.events[-1][0]


def rounded(delivery: Delivery) -> Delivery:
    """Drops the digits that only a change of unit put there, which would double the logbook."""
    readings = delivery.decoded.readings
    values = [each.value and _rounded(each.quantity, each.value) for each in readings]
    if values == [each.value for each in readings]:
        return delivery
    readings = tuple(Reading(each.quantity, value, each.source) for each, value in zip(readings, values, strict=True))
    return replace(delivery, decoded=Decoded(readings, delivery.decoded.garbled))


def _rounded(quantity: str, value: float) -> float:
    if quantity in _FINE:
        return float(f"{value:.10g}")
    return round(value, 3) if quantity.endswith("_deg") else float(f"{value:.6g}")


def pack(segment: Segment) -> bytes:
    """Like goes with like: each source has a column of values, and each sort of event is spelt out once."""
    columns: dict[tuple[str, str], list[float | None]] = {}
    sorts: dict[tuple[Any, ...], int] = {}
    order = []
    for _, verb, what in segment.events:
        if verb == "take":
            sources = tuple((each.quantity, each.source) for each in what.decoded.readings)
            for source, each in zip(sources, what.decoded.readings, strict=True):
                columns.setdefault(source, []).append(each.value)
            what = what.link, what.trouble, what.decoded.garbled, what.dropped, sources
        order.append(sorts.setdefault((verb, what), len(sorts)))
    place = {source: number for number, source in enumerate(columns)}
    times_ms = [segment.first_ms, *(event[0] for event in segment.events)]
    document = {
        "head": segment.head,
        "first_ms": segment.first_ms,
        "sorts": [
            (verb, (*what[:-1], [place[s] for s in what[-1]]) if verb == "take" else what) for verb, what in sorts
        ],
        "sources": list(columns),
        "order": order,
        "gaps_ms": [later - earlier for earlier, later in pairwise(times_ms)],
        "columns": list(columns.values()),
    }
    return lzma.compress(json.dumps(document, separators=(",", ":")).encode(), filters=_FILTERS)


def unpack(number: int, data: bytes) -> Segment:
    try:
        document = json.loads(lzma.decompress(data))
        sources, columns = document["sources"], [iter(column) for column in document["columns"]]
        events: list[Event] = []
        for since_ms, sort in zip(accumulate(document["gaps_ms"]), document["order"], strict=True):
            verb, what = document["sorts"][sort]
            if verb == "take":
                link, trouble, garbled, dropped, places = what
                readings = [Reading(sources[n][0], next(columns[n]), sources[n][1]) for n in places]
                what = Delivery(link, Decoded(tuple(readings), garbled), trouble, dropped)
            events.append((document["first_ms"] + since_ms, verb, what))
        return Segment(number, document["first_ms"], document["head"], events)
    except (lzma.LZMAError, ValueError, LookupError, TypeError, StopIteration) as error:
        raise DamagedError("some raw readings cannot be unpacked") from error
