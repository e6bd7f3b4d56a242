"""How fast water rises or falls, from a measure of it that wanders."""

import math
from collections import deque
from itertools import pairwise
from statistics import fmean

from onboard.monitor.inputs.filters import Mean

_SPANS_S, _PARTS = (48.0, 200.0, 600.0), 4
_SLOSH_LEFT_S, _SLOSH_FORGETS_S = 10.0, 120.0  # a mean over the first is taken to keep all of the sloshing


class Rise:
    """It must have moved one way from each quarter of a span to the next, so that a step or a swing is no rise."""

    def __init__(self) -> None:
        self._past: deque[tuple[float, float]] = deque()
        self._squares, self._slosh_t = Mean(_SLOSH_FORGETS_S), 0.0

    def add(self, now_s: float, mass_t: float, slosh_t: float) -> None:
        """`slosh_t` is how far the last sample lay from that mean."""
        # Sloshing goes to both sides of the mean. A step or a rise goes to one.
        squares = self._squares.add(now_s, complex(max(slosh_t, 0.0) ** 2, min(slosh_t, 0.0) ** 2))
        self._slosh_t = math.sqrt(2 * min(squares.real, squares.imag))
        self._past.append((now_s, mass_t))
        while now_s - self._past[0][0] > _SPANS_S[-1]:
            self._past.popleft()

    def t_min(self, noise_t: float) -> float | None:
        """Over the shortest span that shows it. None until there has been one, and 0 if none shows it."""
        if (known_s := self._past[-1][0] - self._past[0][0]) < _SPANS_S[0]:
            return None
        lately: list[tuple[float, float]] = []  # the rate and its doubt, over each shorter span and its last step
        for part_s in (min(span_s, known_s) / _PARTS for span_s in _SPANS_S):
            if steps_t := self._steps_t(part_s):
                rate_t_s = steps_t[-1] / part_s
                least_t = max(noise_t, self._slosh_t * math.sqrt(_SLOSH_LEFT_S / part_s))
                if min(steps_t) > least_t or max(steps_t) < -least_t:
                    return 0.0 if any(_has_stopped(rate_t_s, *each) for each in lately) else 60 * rate_t_s
                whole_s = part_s * len(steps_t)
                lately += (rate_t_s, least_t / part_s), (sum(steps_t) / whole_s, least_t / whole_s)
        return 0.0

    def _steps_t(self, part_s: float) -> list[float]:
        """Oldest first; none if a part is empty."""
        parts: list[list[float]] = [[] for _ in range(_PARTS)]
        for at_s, mass_t in self._past:
            if (ago := int((self._past[-1][0] - at_s) / part_s)) < _PARTS:
                parts[-1 - ago].append(mass_t)
        return [later - earlier for earlier, later in pairwise(map(fmean, parts))] if all(parts) else []


def _has_stopped(rate_t_s: float, lately_t_s: float, doubt_t_s: float) -> bool:
    """Whether a shorter span would have shown that rate, and did not."""
    return math.copysign(1, rate_t_s) * (rate_t_s - lately_t_s) > 2 * doubt_t_s
