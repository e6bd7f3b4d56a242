"""The report of one trip, from the logbook alone."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from onboard.criteria.check import CAUTION_MARGIN, STATE_WORDS
from onboard.grounds.chart import read_chart
from onboard.json_types.records import Record
from onboard.logbook.reader import Line, Reader
from onboard.logbook.trips import Trip, ends
from onboard.monitor.position.trip_detector import distance_nm
from onboard.report import page, trip_drawings, trip_tables
from onboard.report.timeline import Timeline, span
from onboard.words.translator import Translator

_MOST_MARGIN = 1.0  # more than this to spare would only flatten what matters


def trip_page(reader: Reader, trip: Trip, translator: Translator) -> str:
    timeline = Timeline(itertools.chain(_as_it_began(reader, trip), reader.between(trip.first, trip.last)))
    samples, alerts = timeline.samples, trip_tables.episodes(timeline.events)
    [last] = reader.lines("seq <= ? ORDER BY seq DESC LIMIT 1", trip.last)
    starts = [record for record in _in_force(reader, trip, "start") if record["kind"] == "start"]
    hashes = [record["hash"][:12] for record in _in_force(reader, trip, "files") if record["kind"] == "files"]
    files = reader.kept_files(last.boot)
    alerts_s = [alert.at_s for alert in alerts]
    is_flooded = any(sample.water_t for sample in samples)

    def percent(margin: float) -> float:
        return 100 * min(margin, _MOST_MARGIN)

    margins = trip_drawings.plot(
        translator, timeline, lambda s: (percent(s.least_margin), percent(s.margin)), 40, (-5, 100 * CAUTION_MARGIN)
    )
    return page.fill(
        "trip",
        translator,
        name=starts[-1]["name"] if starts else last.record["vessel"],
        is_estimated=any(start["basis"] == "estimate" for start in starts),
        number=trip.number,
        times=[f"{moment:%Y-%m-%d %H:%M %Z}" for moment in ends(reader, trip)],
        hashes=list(dict.fromkeys(hashes)),
        timeline=timeline,
        summary=_summary(translator, timeline),
        state_words=STATE_WORDS,
        text=translator.text,
        size=(trip_drawings.WIDTH, trip_drawings.MAP_HEIGHT),
        track=trip_drawings.track(translator, samples, alerts_s, files.chart() if files else read_chart()),
        axis=trip_drawings.time_axis(timeline, alerts_s),
        margins=margins,
        bands=[margins["down"](percent(margin)) for margin in (CAUTION_MARGIN, 0)],
        gm=trip_drawings.plot(translator, timeline, lambda s: [s.gm_m], 22),
        weight=trip_drawings.plot(translator, timeline, lambda s: [s.displacement_t], 22),
        water=trip_drawings.plot(translator, timeline, lambda s: [s.water_t], 22) if is_flooded else None,
        alerts=alerts,
        entries=list(trip_tables.entries(timeline.events, {k: v for s in starts for k, v in s["names"].items()})),
    )


def _as_it_began(reader: Reader, trip: Trip) -> Iterator[Line]:
    """The condition that was in force, as if it had been written then."""
    [first] = reader.lines("seq >= ? ORDER BY seq LIMIT 1", trip.first)
    for before in reader.lines("kind = 'condition' AND seq < ? ORDER BY seq DESC LIMIT 1", trip.first):
        if before.boot == first.boot and before.record["kind"] == "condition":
            yield replace(first, record=before.record | {"least_margin": before.record["margin"]})


def _in_force(reader: Reader, trip: Trip, kind: str) -> list[Record]:
    """The records of that kind from each run that the trip passed through."""
    runs = "SELECT DISTINCT boot FROM records WHERE seq BETWEEN ? AND ?"
    lines = reader.lines(f"kind = ? AND boot IN ({runs}) ORDER BY seq", kind, trip.first, trip.last)
    return [line.record for line in lines]


def _summary(translator: Translator, timeline: Timeline) -> list[tuple[str, str]]:
    say, figure, samples = translator.say, translator.figure, timeline.samples
    fixes = [sample.position for sample in samples if sample.position]
    least = min((sample.least_margin for sample in samples), default=None)

    def time_in(state: str) -> str:
        return span(sum(until_s - sample.at_s for sample, until_s in timeline.holding() if sample.state == state))

    return [
        (say("Duration"), span(timeline.lasts_s)),
        (
            say("Miles"),
            figure(sum(itertools.starmap(distance_nm, itertools.pairwise(fixes))) if fixes else None, "", 1),
        ),
        (say("Least margin"), figure(least and 100 * least, "%")),
        (say("Least GM"), figure(min((s.gm_m for s in samples if s.gm_m is not None), default=None), "m")),
        (say("Time in amber"), time_in("caution")),
        (say("Time in red"), time_in("danger")),
    ]
