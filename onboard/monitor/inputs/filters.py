"""Filters over samples that come at any pace."""

import math
from collections import deque

LEAST_WAIT_S = 2.5
_INTERVALS_TO_WAIT = 2.5  # so that one lost line after a corrupt one does not confirm it
_SWING_KEPT_S, _LOWERED_TO = 120.0, 0.95


class Despiker:
    """The median of the last three samples, so that one corrupt sample changes nothing and two in a row do.

    Two corrupt samples with a sound one between them are not in a row, so there it is the median of five.
    A sensor that speaks only on change has no next sample, so the last one stands once the next is overdue.
    """

    def __init__(self, longest_wait_s: float) -> None:
        self._longest_wait_s = longest_wait_s
        self._samples: deque[float] = deque(maxlen=5)
        self._last_s = 0.0
        self._stands_at_s = 0.0

    def add(self, now_s: float, value: float) -> None:
        interval_s = now_s - self._last_s if self._samples else 0.0
        self._stands_at_s = now_s + min(max(_INTERVALS_TO_WAIT * interval_s, LEAST_WAIT_S), self._longest_wait_s)
        self._samples.append(value)
        self._last_s = now_s

    def settle(self, now_s: float) -> float | None:
        """The value to believe now; None until there is one."""
        if self._samples and now_s >= self._stands_at_s:
            self._samples.extend([self._samples[-1]] * 2)
        if len(self._samples) < 3:
            return None
        *earlier, first, middle, last = self._samples
        median = sorted((first, middle, last))[1]
        has_come_back = len(earlier) == 2 and 2 * abs(middle - earlier[1]) < abs(middle - median)
        return sorted(self._samples)[2] if has_come_back else median


class Window:
    """The recent past of a value that holds until it next changes."""

    def __init__(self, window_s: float) -> None:
        self._window_s = window_s
        self._steps: deque[tuple[float, float, float]] = deque()  # time, the integral up to it, the new value

    def add(self, now_s: float, value: float) -> None:
        if not self._steps:
            self._steps.append((now_s, 0.0, value))
        elif value != self._steps[-1][2]:
            self._steps.append((now_s, _integral(self._steps[-1], now_s), value))
            self._forget(now_s)

    def mean(self, now_s: float) -> float:
        """Over the window, or as much of it as there has been."""
        self._forget(now_s)
        from_s = max(now_s - self._window_s, self._steps[0][0])
        if len(self._steps) == 1 or now_s - from_s < 1e-6:
            return self._steps[-1][2]
        return (_integral(self._steps[-1], now_s) - _integral(self._steps[0], from_s)) / (now_s - from_s)

    def extremes(self, now_s: float, last_s: float = math.inf) -> tuple[float, float]:
        """The least and the most, over the window or its last seconds."""
        self._forget(now_s)
        values = []
        for from_s, _, value in reversed(self._steps):
            values.append(value)
            if from_s <= now_s - last_s:
                break
        return min(values), max(values)

    def filled(self, now_s: float) -> float:
        """The share of the window that there has been."""
        return min((now_s - self._steps[0][0]) / self._window_s, 1.0) if self._window_s else 1.0

    def _forget(self, now_s: float) -> None:
        while len(self._steps) > 1 and self._steps[1][0] <= now_s - self._window_s:
            self._steps.popleft()


def _integral(step: tuple[float, float, float], to_s: float) -> float:
    from_s, so_far, value = step
    return so_far + value * (to_s - from_s)


class SwingTop:
    """The top of a hanging load's swing. A few small waves do not lighten it: it falls when the mean falls."""

    def __init__(self) -> None:
        self._tops: deque[tuple[float, float]] = deque()  # each time and value that none since has reached
        self._mean = -math.inf  # the greatest since it last fell

    def of(self, latest: float, recent: Window, now_s: float) -> float:
        tops, mean = self._tops, recent.mean(now_s)
        if mean < _LOWERED_TO * self._mean:
            tops.clear()
        self._mean = max(self._mean, mean) if tops else mean
        while tops and tops[-1][1] <= latest:
            tops.pop()
        tops.append((now_s, latest))
        while now_s - tops[0][0] > _SWING_KEPT_S:
            tops.popleft()
        return max(tops[0][1], recent.extremes(now_s)[1])


class Mean:
    """One that forgets with time, and until it has had that long is the plain mean. A bearing goes in as a complex."""

    def __init__(self, forgets_in_s: float) -> None:
        self._forgets_in_s = forgets_in_s
        self._mean, self._weight, self._last_s = 0j, 0.0, -math.inf

    def add(self, now_s: float, value: complex) -> complex:
        self._weight = self._weight * math.exp((self._last_s - now_s) / self._forgets_in_s) + 1
        self._mean += (value - self._mean) / self._weight
        self._last_s = now_s
        return self._mean
