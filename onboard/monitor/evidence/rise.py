"""How fast water rises or falls, from a measure of it that wanders."""

from collections import deque
from statistics import fmean

_SPANS_S = 45.0, 150.0, 600.0


class Rise:
    """It must have moved one way through each third of a span, so that a step or a swing is no rise."""

    def __init__(self) -> None:
        self._past: deque[tuple[float, float]] = deque()

    def add(self, now_s: float, mass_t: float) -> None:
        self._past.append((now_s, mass_t))
        while now_s - self._past[0][0] > _SPANS_S[-1] + _SPANS_S[0]:
            self._past.popleft()

    def t_min(self, noise_t: float) -> float | None:
        """Over the shortest span that shows it. None until there has been one, and 0 if none shows it."""
        now_s, known_s = self._past[-1][0], self._past[-1][0] - self._past[0][0]
        if known_s < _SPANS_S[0]:
            return None
        for span_s in (min(each_s, known_s) for each_s in _SPANS_S):
            thirds = [[mass_t for at_s, mass_t in self._past if (now_s - at_s) * 3 // span_s == n] for n in (2, 1, 0)]
            if all(thirds):
                first_t, middle_t, last_t = map(fmean, thirds)
                steps_t = middle_t - first_t, last_t - middle_t
                if min(steps_t) > noise_t or max(steps_t) < -noise_t:
                    return 60 * steps_t[1] / (span_s / 3)
        return 0.0
