"""The present sea in the snapshot, and what is said of it beside her state."""

from collections.abc import Iterator
from functools import lru_cache

from onboard.criteria.as_json import iswi_json
from onboard.json_types.assessment import IswiJson
from onboard.json_types.status import SeaJson, SeaPartJson, SeaPictureJson
from onboard.monitor.core import Monitor
from onboard.monitor.watches.sea_sources import Source
from onboard.sea.judgement import Judgement
from onboard.sea.limit import BREAKING_STEEPNESS, steep_hs_m
from onboard.sea.polar import HAZARDS, OFF_BOW_DEG
from onboard.sea.state import Sea
from onboard.words.phrases import Figure, Phrase
from onboard.words.sea import SEA_SOURCES

_SWELL_BELOW = 0.75 * BREAKING_STEEPNESS


def sea_notes(monitor: Monitor) -> Iterator[tuple[str, Phrase]]:
    watch, stability = monitor.sea_watch, monitor.assessment and monitor.assessment.stability
    if (report := watch.sources.report) is None or not stability:
        return
    if other := watch.sources.overruled:
        yield (
            "sea_disagrees",
            Phrase(
                "The worse sea counts: {worse} ({by}), not {milder} ({other}).",
                worse=_in_figures(report.sea),
                by=SEA_SOURCES[report.source],
                milder=_in_figures(other.sea),
                other=SEA_SOURCES[other.source],
            ),
        )
    is_taken_as_swell = watch.highest and stability.wolfson.limiting_hs_m < report.sea.hs_m <= watch.highest.hs_m
    if is_taken_as_swell and watch.height.depth_m is None:
        yield "depth_assumed", Phrase("No depth is known. Keep off shoals, where this swell breaks.")
    if (measured := watch.sources.meter.measured) and measured.is_reversed:
        yield "heave_reversed", Phrase("Her heave seems to have the wrong sign, so the waves were turned round.")


def _in_figures(sea: Sea) -> Phrase:
    return Phrase("{height}, {period}", height=Figure(sea.hs_m, "m", 1), period=Figure(sea.tz_s, "s", 0))


def sea_json(monitor: Monitor, now_s: float) -> SeaJson | None:
    watch = monitor.sea_watch
    if (report := watch.sources.report) is None:
        return None
    judgement, measured = watch.judgement, watch.sources.meter.measured
    highest = watch.highest if monitor.assessment and monitor.assessment.stability else None
    highest_m, own = highest.hs_m if highest else None, measured if report.source is Source.MEASURED else None
    swell, wind_sea = _swell_and_wind_sea(report.sea) if report.source is Source.MEASURED else (None, None)
    iswi, picture = _judgement_json(judgement) if judgement else (None, None)
    return {
        "hs_m": report.sea.hs_m,
        "tz_s": report.sea.tz_s,
        "from_deg": report.from_deg,
        "source": report.source,
        "age_s": now_s - report.made_s,
        "estimated": report.is_doubtful,
        "hs_doubt_m": own.hs_doubt_m if own else None,
        "swell": swell,
        "wind_sea": wind_sea,
        "steep_hs_m": steep_hs_m(report.sea),
        "heave_hs_m": measured.heave_hs_m if measured else None,
        "heave_tz_s": measured.heave_tz_s if measured else None,
        "speed_kn": watch.speed_kn,
        "off_bow_deg": watch.off_bow_deg,
        "hazards": watch.dangers,
        "highest_hs_m": highest_m,
        "limited_by": highest.cause if highest else None,
        "highest_adrift_hs_m": min(judgement.adrift_hs_m, highest_m or 0.0) if judgement else None,
        "is_current": watch.is_current,
        "iswi": iswi,
        "picture": picture,
    }


@lru_cache(maxsize=1)  # it stands for minutes
def _judgement_json(judgement: Judgement) -> tuple[IswiJson, SeaPictureJson]:
    polar = judgement.polar
    return iswi_json(judgement.iswi), {
        "speeds_kn": polar.speeds_kn.tolist(),
        "off_bow_deg": OFF_BOW_DEG.tolist(),
        "levels": dict(zip(HAZARDS, polar.levels.tolist(), strict=True)),
    }


def _swell_and_wind_sea(sea: Sea) -> tuple[SeaPartJson | None, SeaPartJson | None]:
    parts: list[SeaPartJson] = [{"hs_m": each.hs_m, "tz_s": each.tz_s} for each in sea.parts or (sea,)]
    if sea.parts:
        return parts[0], parts[1]
    return (parts[0], None) if sea.steepness < _SWELL_BELOW else (None, parts[0])
