"""A mean that leaves almost nothing of the waves."""

from onboard.monitor.inputs.filters import Window


class Smoother:
    """Running means, one after the other."""

    def __init__(self, *windows_s: float) -> None:
        self._windows = [Window(window_s) for window_s in windows_s]

    def add(self, now_s: float, value: float) -> float | None:
        """None until all have filled."""
        for window in self._windows:
            window.add(now_s, value)
            if window.filled(now_s) < 1:
                return None
            value = window.mean(now_s)
        return value
