"""Assesses what is aboard, where she is, and does not do it again while nothing changes."""

import math
from collections.abc import Mapping

from onboard.criteria.assessment import Assessment, assess
from onboard.grounds.ground import Ground
from onboard.monitor.loading.tracker import LoadingTracker, differ_noticeably
from onboard.unrecorded.explain import Finding
from onboard.vessel.model import Loading, Vessel

_SEARCH_EVERY_S = 1.0  # at most


class LastAssessment:
    """Gives the last one again while it is asked the same."""

    def __init__(self) -> None:
        self._last: Assessment | None = None

    def of(self, vessel: Vessel, loading: Loading, ground: Ground, wind_m_s: float) -> Assessment:
        last = self._last
        if last is None or (last.loading, last.ground, last.wind_m_s) != (loading, ground, wind_m_s):
            last = self._last = assess(vessel, loading, ground, wind_m_s)
        return last


class Assessor:
    """The wind that she is judged in, and her last assessment."""

    def __init__(self, vessel: Vessel, tracker: LoadingTracker) -> None:
        self._vessel, self._tracker = vessel, tracker
        self._wind_m_s, self._last, self._found = 0.0, LastAssessment(), Finding()
        self._last_shown = LastAssessment(), LastAssessment()
        self._searched: tuple[list[Loading], object] = [], None  # what the worst credible loading was last sought in
        self._looked_s = -math.inf

    def assess(self, ground: Ground, wind_m_s: float, now_s: float, found: Finding) -> tuple[Assessment, Assessment]:
        """As she shows herself, with what was found aboard; and as her sensors and entries say."""
        if not self._wind_m_s - 1.5 < wind_m_s <= self._wind_m_s:  # in whole m/s, so that not every gust is assessed
            self._wind_m_s = float(math.ceil(wind_m_s))
        tracker, weather = self._tracker, (ground, self._wind_m_s)
        if not tracker.has_chosen_ends or (tracker.doubtful and self._is_search_due(weather, now_s)):
            self._searched = tracker.at_both_ends(), weather
            tracker.choose_worst_ends(lambda loading: assess(self._vessel, loading, *weather))
        entered, self._found = self._last.of(self._vessel, tracker.as_assessed(), *weather), found
        shown = (
            entered if loading is entered.loading else last.of(self._vessel, loading, *weather)
            for loading, last in zip(self._with_found(entered.loading), self._last_shown, strict=False)
        )
        return min(shown, key=lambda each: each.margin), entered

    def try_out(self, amounts: Mapping[str, float], ground: Ground) -> Assessment:
        """A copy of her loading. Nothing of it is kept."""
        loadings = self._with_found(self._tracker.as_assessed().changed(amounts))
        return min((assess(self._vessel, each, ground, self._wind_m_s) for each in loadings), key=lambda a: a.margin)

    def _with_found(self, loading: Loading) -> list[Loading]:
        found = self._found
        return [each.aboard(loading) for each in (found.worst, *[found.let_go] * bool(found.worst.shares))]

    def _is_search_due(self, weather: object, now_s: float) -> bool:
        """A search takes a dozen assessments, so it waits until something that it rests on has changed."""
        if now_s - self._looked_s < _SEARCH_EVERY_S:
            return False
        self._looked_s, (ends, in_weather) = now_s, self._searched
        changes = zip(ends, self._tracker.at_both_ends(), strict=True)
        return weather != in_weather or any(differ_noticeably(*each, self._vessel.lightship.mass_t) for each in changes)
