"""Every input of the monitor with its time, in compressed segments. They hold JSON, and never code."""

import json
import lzma
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, repeat
from typing import Any, Literal

from onboard.logbook.schema import DamagedError
from onboard.sensors.reading import BARE_NUMBER, WATER_SPEED, Decoded, Delivery, Reading

# With each goes: take, a Delivery; obey, a command as JSON; report, a signal and its trouble; the rest, None.
# Trouble is text by now. Begin, end and fail are of a job.
Verb = Literal["take", "obey", "report", "step", "begin", "end", "fail"]
Event = tuple[int, Verb, Any]  # at so many milliseconds
_Source = tuple[str, str, str, bool]  # quantity, source, note, and whether it is stamped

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
    readings = tuple(
        Reading(each.quantity, value, each.source, each.stamp_ms, each.note)
        for each, value in zip(readings, values, strict=True)
    )
    return replace(delivery, decoded=Decoded(readings, delivery.decoded.garbled, delivery.decoded.lost))


def _rounded(quantity: str, value: float) -> float:
    if quantity in _FINE:
        return float(f"{value:.10g}")
    return round(value, 3) if quantity.endswith("_deg") else float(f"{value:.6g}")


def pack(segment: Segment) -> bytes:
    """Like goes with like: each source has a column of values, and each sort of event is spelt out once."""
    columns: dict[_Source, list[Reading]] = {}
    sorts: dict[tuple[Any, ...], int] = {}
    order = []
    for _, verb, what in segment.events:
        if verb == "take":
            sources, lost = tuple(map(_source, what.decoded.readings)), tuple(map(_source, what.decoded.lost))
            for source, each in zip(sources, what.decoded.readings, strict=True):
                columns.setdefault(source, []).append(each)
            what = what.link, what.trouble, what.decoded.garbled, what.dropped, sources, lost
        order.append(sorts.setdefault((verb, what), len(sorts)))
    place = {source: number for number, source in enumerate(columns)}
    times_ms = [segment.first_ms, *(event[0] for event in segment.events)]
    document = {
        "head": segment.head,
        "first_ms": segment.first_ms,
        "sorts": [(verb, (*what[:4], [place[s] for s in what[4]]) if verb == "take" else what) for verb, what in sorts],
        "sources": [source[:2] for source in columns],
        "order": order,
        "gaps_ms": _gaps(times_ms),
        "columns": [[each.value for each in column] for column in columns.values()],
        # Release 0.1.0 wrote none of these.
        "notes": [source[2] for source in columns],
        "stamp_gaps_ms": [
            _gaps([0, *(e.stamp_ms for e in each if e.stamp_ms is not None)]) for each in columns.values()
        ],
        "lost": [[source[:2] for source in what[5]] if verb == "take" else [] for verb, what in sorts],
    }
    return lzma.compress(json.dumps(document, separators=(",", ":")).encode(), filters=_FILTERS)


def _source(reading: Reading) -> _Source:
    return reading.quantity, reading.source, reading.note, reading.stamp_ms is not None


def _gaps(times_ms: list[int]) -> list[int]:
    return [later - earlier for earlier, later in pairwise(times_ms)]


def unpack(number: int, data: bytes) -> Segment:
    try:
        document = json.loads(lzma.decompress(data))
        columns, lost = _columns(document), document.get("lost")
        events: list[Event] = []
        for since_ms, sort in zip(accumulate(document["gaps_ms"]), document["order"], strict=True):
            verb, what = document["sorts"][sort]
            if verb == "take":
                link, trouble, garbled, dropped, places = what
                readings = tuple([next(columns[place]) for place in places])
                missed = tuple(Reading(quantity, None, source) for quantity, source in lost[sort]) if lost else ()
                what = Delivery(link, Decoded(readings, garbled, missed), trouble, dropped)
            events.append((document["first_ms"] + since_ms, verb, what))
        return Segment(number, document["first_ms"], document["head"], events)
    except (lzma.LZMAError, ValueError, LookupError, TypeError, StopIteration) as error:
        raise DamagedError("some raw readings cannot be unpacked") from error


def _columns(document: dict[str, Any]) -> list[Iterator[Reading]]:
    columns: list[Iterator[Reading]] = []
    for place, ((quantity, source), values) in enumerate(zip(document["sources"], document["columns"], strict=True)):
        if "notes" in document:
            note, gaps_ms = document["notes"][place], document["stamp_gaps_ms"][place]
        else:
            # Release 0.1.0 had one name for both speeds. It is read as the one that proves less about her fix.
            quantity, note, gaps_ms = WATER_SPEED if quantity == "speed_kn" else quantity, "", []
        stamps_ms = accumulate(gaps_ms) if gaps_ms else repeat(None)
        columns.append(map(Reading, repeat(quantity), values, repeat(source), stamps_ms, repeat(note)))
    return columns
