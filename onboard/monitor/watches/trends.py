"""Her recent past, for the screen to draw."""

from collections import deque

from onboard.criteria.assessment import Assessment
from onboard.criteria.check import State
from onboard.json_types.questions import TrendPoint
from onboard.monitor.watches.heel import HeelWatch
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Phrase

SPANS_S = (180, 1800, 3 * 3600, 24 * 3600)
POINTS = 90
_SAMPLE_S = 0.5
_LATELY, _CHANGE = 30, 0.02  # points of the shortest span, and margin


class Trends(Watch):
    """Each point keeps the moment with least to spare, so that no short lift is averaged away."""

    name = Phrase("Trends")

    def __init__(self, heel_watch: HeelWatch) -> None:
        self._heel_watch = heel_watch
        self._series: dict[int, deque[tuple[int, TrendPoint]]] = {span_s: deque(maxlen=POINTS) for span_s in SPANS_S}
        self._sampled_s: float | None = None
        self._began_s: float | None = None

    def update(self, facts: Facts) -> Signals:
        if facts.assessment and not facts.readings.are_waiting:
            self._record(facts.assessment, self._heel_watch.heel_deg, facts.now_s)
        return {}

    def _record(self, assessment: Assessment, heel_deg: float | None, now_s: float) -> None:
        if self._sampled_s is not None and now_s - self._sampled_s < _SAMPLE_S:
            return
        self._sampled_s, self._began_s = now_s, now_s if self._began_s is None else self._began_s
        margin = round(max(assessment.margin, -1.0), 3)
        point: TrendPoint = {
            "margin": margin,
            "state": State.of_margin(margin),
            "gm_m": assessment.stability.calm.gm_m if assessment.stability else None,
            "displacement_t": assessment.mass.displacement_t,
            "heel_deg": heel_deg,
        }
        for span_s, series in self._series.items():
            slot = int(now_s * POINTS / span_s)
            if not series or series[-1][0] != slot:
                series.append((slot, point))
            elif margin <= series[-1][1]["margin"]:
                series[-1] = slot, point

    def points(self, span_s: int | None, now_s: float) -> tuple[int, list[TrendPoint | None]]:
        """Oldest first. With no span, the shortest that holds all there is."""
        known_s = now_s - (now_s if self._began_s is None else self._began_s)
        span_s = span_s if span_s in self._series else next((s for s in SPANS_S if s >= known_s), SPANS_S[2])
        by_slot, last = dict(self._series[span_s]), int(now_s * POINTS / span_s)
        return span_s, [by_slot.get(slot) for slot in range(last - POINTS + 1, last + 1)]

    @property
    def direction(self) -> int:
        """Which way her margin last moved, if it did in the last minute."""
        margins = [point["margin"] for _, point in self._series[SPANS_S[0]]][-_LATELY:]
        change = next((step for past in margins[::-1] if abs(step := margins[-1] - past) > _CHANGE), 0.0)
        return (change > 0) - (change < 0)
