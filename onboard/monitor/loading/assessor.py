"""Assesses what is aboard, where she is, and does not do it again while nothing changes."""

import math
from collections.abc import Mapping

from onboard.criteria.assessment import Assessment, assess
from onboard.grounds.chart import Ground
from onboard.monitor.loading.tracker import LoadingTracker
from onboard.vessel.model import Loading, Vessel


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
        self._wind_m_s, self._last = 0.0, LastAssessment()

    def assess(self, ground: Ground, wind_m_s: float, now_s: float) -> Assessment:
        if not self._wind_m_s - 1.5 < wind_m_s <= self._wind_m_s:  # in whole m/s, so that not every gust is assessed
            self._wind_m_s = float(math.ceil(wind_m_s))
        return self._tracker.worst_credible(
            now_s, lambda loading: self._last.of(self._vessel, loading, ground, self._wind_m_s)
        )

    def try_out(self, amounts: Mapping[str, float], ground: Ground) -> Assessment:
        """A copy of her loading. Nothing of it is kept."""
        return assess(self._vessel, self._tracker.as_assessed().changed(amounts), ground, self._wind_m_s)
