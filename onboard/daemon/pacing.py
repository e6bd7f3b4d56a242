"""Keeps work beside the monitor to a small share of a core, even while the loading never stops changing."""

import math
import time

_REST_FOR_WORK = 20
_REST_IN_HAND_S = 20.0  # rest taken beforehand counts, so that a change after a quiet spell is answered at once


class Pacing:
    def __init__(self, longest_rest_s: float) -> None:
        self._longest_rest_s, self._rested_s = longest_rest_s, -math.inf

    def rest_until_s(self, worked_s: float) -> float:
        """After work that has just ended, and took that much processor time. Waiting earns no rest."""
        now_s = time.monotonic()
        rest_s = min(_REST_FOR_WORK * worked_s, self._longest_rest_s)
        self._rested_s = min(max(self._rested_s, now_s - _REST_IN_HAND_S), now_s) + rest_s
        return self._rested_s
