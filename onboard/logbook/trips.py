"""The logbook cut into trips. A trip is a span of record numbers, so no clock can disorder it."""

from dataclasses import dataclass
from datetime import datetime

from onboard.logbook.reader import Reader, as_time


@dataclass(frozen=True)
class Trip:
    first: int
    last: int
    number: int | None = None  # None for a span chosen by its times


def trips(reader: Reader) -> list[Trip]:
    """From each departure to the next arrival. A logbook that begins with no departure begins on a trip."""
    last = reader.last_seq
    marks = [line.record for line in reader.lines("kind IN ('arrival', 'departure') AND seq <= ? ORDER BY seq", last)]
    spans, first = [], None if marks and marks[0]["kind"] == "departure" else 1
    for each in marks:
        if each["kind"] == "departure":
            first = first or each["seq"]
        elif first and each["kind"] == "arrival":
            end = each["seq"]
            if each["cause"] == "switched_off":  # which was only found out at the next start
                before = "SELECT max(seq) - 1 FROM records WHERE kind = 'start' AND seq > ? AND seq < ?"
                end = reader.rows(before, first, end)[0][0] or end
            spans.append((first, end))
            first = None
    spans += [(first, last)] if first and last else []
    return [Trip(*span, number) for number, span in enumerate(spans, 1)]


def during(reader: Reader, since: datetime | None, until: datetime | None) -> Trip | None:
    """From the first record of that time to the last, with any that a jump of the clock put between them."""
    times = as_time(since) if since else "0", as_time(until) if until else "Z"
    query = "SELECT min(seq), max(seq) FROM records WHERE time BETWEEN ? AND ?"
    return next((Trip(*span) for span in reader.rows(query, *times) if span[0]), None)


def ends(reader: Reader, trip: Trip) -> tuple[datetime, datetime]:
    """As her clock had them, in this computer's time zone."""
    first, last = (
        reader.lines(f"seq BETWEEN ? AND ? ORDER BY seq {order} LIMIT 1", trip.first, trip.last)[0].moment.astimezone()
        for order in ("ASC", "DESC")
    )
    return first, last
