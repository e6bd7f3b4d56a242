"""How often the monitor steps and its advice is worked out again, in the daemon and in a replay alike."""

import math

from onboard.criteria.check import State
from onboard.monitor.loading.tracker import REAL_CHANGE

# After the last step: for a lift or a sudden heel; while she works or is not green; and for all else.
URGENT_STEP_S, STEP_S, CALM_STEP_S = 0.01, 0.25, 0.5
LONGEST_ADVICE_REST_S, _GREEN_REST_S = 5.0, 120.0


class AdviceRest:
    """While it rests, only an entry wakes the adviser, or more than heave and sloshing could explain."""

    def __init__(self) -> None:
        self._until_s, self._entries = -math.inf, 0

    def looseness(self, now_s: float, entries: int) -> float:
        return REAL_CHANGE if now_s < self._until_s and entries == self._entries else 1.0

    def begin(self, state: State, began_s: float, until_s: float, entries: int) -> None:
        """After work that began with that state, and that count of entries."""
        self._until_s = max(until_s, began_s + _GREEN_REST_S) if state is State.SAFE else until_s
        self._entries = entries
