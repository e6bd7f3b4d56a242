"""What the sea is doing: as she measures it, by the skipper, by a buoy or forecast, or failing those by the wind."""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, TypedDict

from onboard.grounds.ground import OPEN_WATER_CMO
from onboard.monitor.commands import SetSea
from onboard.monitor.inputs.filters import Mean
from onboard.monitor.inputs.readings import Readings
from onboard.monitor.watches.sea_meter import SeaMeter
from onboard.sea.limit import steep_hs_m
from onboard.sea.state import Sea

_ENTRY_LASTS_S, _REMEMBERED_S = 3 * 3600.0, 12 * 3600.0
_MEASURED_LASTS_S = 600.0
_GROWN_M = 0.5
_DIFFERS_M, _DIFFERS_SHARE = 0.4, 0.3  # an eye or a forecast is no better than this
_RAISES_A_SEA_M_S = 6.0
_WIND_MEAN_S = 1800.0  # a sea takes longer than a squall to grow


class Source(StrEnum):
    MEASURED = "measured"
    SKIPPER = "skipper"
    BROKER = "broker"
    WIND = "wind"


@dataclass(frozen=True)
class Report:
    sea: Sea
    source: Source
    made_s: float
    from_deg: float | None = None  # true
    off_bow_deg: float | None = None  # as it was entered, for as long as her heading is not known
    is_doubtful: bool = False  # too old, made for other water, or only estimated


class SavedSeas(TypedDict):
    seas: list[tuple[Source, float, float, float | None, int]]
    sea_parts: list[tuple[float, float]]  # of the measured one
    heave_reversed_odds: float


class SeaSources:
    """The last report from each source, and the one that counts."""

    def __init__(self) -> None:
        self.meter = SeaMeter()
        self.report: Report | None = None
        self.overruled: Report | None = None  # a trusted one that disagrees with it, and is the less dangerous
        self.wind_sea_from_deg: float | None = None  # if the wind is strong enough to raise one
        self._measured: Report | None = None
        self._entered: Report | None = None
        self._then = 0.0, OPEN_WATER_CMO  # when it was entered: the height by the other sources, and the CMO
        self._latest = self._then
        self._broker: Report | None = None
        self._now_s = 0.0
        self._wind_m_s, self._wind_way = Mean(_WIND_MEAN_S), Mean(_WIND_MEAN_S / 3)

    def save(self) -> SavedSeas:
        kept = [
            (each.source, each.sea.hs_m, each.sea.tz_s, each.from_deg, round(self._now_s - each.made_s))
            for each in (self._measured, self._entered, self._broker)
            if each and self._now_s - each.made_s <= _REMEMBERED_S
        ]
        parts = [(each.hs_m, each.tz_s) for each in self._measured.sea.parts] if self._measured else []
        return {"seas": kept, "sea_parts": parts, "heave_reversed_odds": round(self.meter.reversed_odds, 1)}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        """Nobody knows how long she was off, so each is taken as out of date, and an hour older."""
        self._now_s = now_s
        kept = {
            source: Report(Sea(hs_m, tz_s), Source(source), now_s - age_s - 3600, from_deg, is_doubtful=True)
            for source, hs_m, tz_s, from_deg, age_s in saved["seas"]
        }
        self._entered, self._broker = kept.get(Source.SKIPPER), kept.get(Source.BROKER)
        if measured := kept.get(Source.MEASURED):
            parts = tuple(Sea(*each) for each in saved["sea_parts"])
            self._measured = replace(measured, sea=replace(measured.sea, parts=parts))
        self.meter.reversed_odds = saved["heave_reversed_odds"]

    def enter(self, entry: SetSea, heading_deg: float | None, now_s: float) -> None:
        self._then, self._entered = self._latest, None
        if entry.hs_m is not None:
            self._entered = Report(Sea.of(entry.hs_m, entry.tz_s), Source.SKIPPER, now_s, None, entry.off_bow_deg)
            if entry.off_bow_deg is not None and heading_deg is not None:
                from_deg = (heading_deg + entry.off_bow_deg) % 360
                self._entered = replace(self._entered, from_deg=from_deg, off_bow_deg=None)

    def update(self, readings: Readings, cmo: float, danger: Callable[[Sea], float], now_s: float) -> None:
        self._now_s, sheltered = now_s, cmo < OPEN_WATER_CMO
        if self._entered and self._entered.off_bow_deg is not None and readings.heading_deg is not None:
            self._entered = replace(self._entered, off_bow_deg=None)  # nobody knows how she lay when it was entered
        wind, broker = self._by_wind(readings, sheltered, now_s), self._by_broker(readings, sheltered)
        other = broker if broker and not broker.is_doubtful else wind
        self._latest = other.sea.hs_m if other else 0.0, cmo
        if (entered := self._entered) and not entered.is_doubtful:
            self._then = self._then[0] or self._latest[0], self._then[1]
            outgrown = self._latest[0] > max(self._then[0], entered.sea.hs_m) + _GROWN_M
            if now_s - entered.made_s > _ENTRY_LASTS_S or outgrown or cmo > self._then[1]:
                self._entered = replace(entered, is_doubtful=True)
        if entered and now_s - entered.made_s > _REMEMBERED_S:
            self._entered = None
        self._choose(self._by_meter(readings, now_s), wind, danger)

    def _choose(self, measured: Report | None, wind: Report | None, danger: Callable[[Sea], float]) -> None:
        """The skipper goes before a buoy. Between either and her own measure, the more dangerous counts."""
        reports = measured, self._entered, self._broker, wind
        known = [each for each in reports if each and self._now_s - each.made_s <= _REMEMBERED_S]
        told = next((each for each in (self._entered, self._broker) if each and not each.is_doubtful), None)
        if measured and measured.is_doubtful and not (told and self._outlasts(measured, told)):
            measured = None
        rivals = [each for each in (measured, told) if each]
        # With nothing to be trusted, all count: a sea does not go down because its report has grown old.
        report = max(rivals or known, key=lambda each: danger(each.sea), default=None)
        self.overruled = next((each for each in rivals if report and _differ(each.sea, report.sea)), None)
        for other in (*rivals, wind):
            if report and other and report.from_deg is None and report.off_bow_deg is None:
                report = replace(report, from_deg=other.from_deg, off_bow_deg=other.off_bow_deg)
        self.report = report

    def _outlasts(self, measured: Report, told: Report) -> bool:
        """That her sensor has fallen silent is no evidence of a milder sea, but a new look by the skipper is."""
        is_new_look = told.source is Source.SKIPPER and told.made_s > measured.made_s
        return self._now_s - measured.made_s <= _ENTRY_LASTS_S and not is_new_look

    def _by_meter(self, readings: Readings, now_s: float) -> Report | None:
        if found := (meter := self.meter).measured:
            is_old = now_s - found.ends_s > _MEASURED_LASTS_S
            off_bow_deg = meter.off_bow_deg if readings.heading_deg is None and not is_old else None
            self._measured = Report(found.sea, Source.MEASURED, found.ends_s, meter.from_deg, off_bow_deg, is_old)
        return self._measured

    def _by_wind(self, readings: Readings, sheltered: bool, now_s: float) -> Report | None:
        """A lost anemometer keeps its last wind."""
        channel = readings.sensors["wind"]
        if channel.value is None or channel.good_at_s is None:
            return None
        wind_m_s = self._wind_m_s.add(now_s, channel.value).real
        if (from_deg := readings.value("wind_from")) is not None:
            from_deg = math.degrees(cmath.phase(self._wind_way.add(now_s, cmath.rect(1, math.radians(from_deg))))) % 360
        self.wind_sea_from_deg = from_deg if wind_m_s >= _RAISES_A_SEA_M_S else None
        return Report(Sea.of_wind(wind_m_s, sheltered), Source.WIND, channel.good_at_s, from_deg, is_doubtful=True)

    def _by_broker(self, readings: Readings, sheltered: bool) -> Report | None:
        """A buoy or a forecast is for open water, so in shelter it is only a guide."""
        value = readings.value
        if (hs_m := value("wave_height")) is not None:
            made_s = readings.sensors["wave_height"].good_at_s or 0.0
            sea = Sea.of(hs_m, value("wave_period"))
            self._broker = Report(sea, Source.BROKER, made_s, value("wave_from"), is_doubtful=sheltered)
        elif self._broker:
            self._broker = replace(self._broker, is_doubtful=True)
        return self._broker


def _differ(one: Sea, other: Sea) -> bool:
    heights_m = (one.hs_m, other.hs_m), (steep_hs_m(one), steep_hs_m(other))
    return any(max(pair) - min(pair) > max(_DIFFERS_M, _DIFFERS_SHARE * max(pair)) for pair in heights_m)
