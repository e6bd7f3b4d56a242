"""Lets a burst through, and then one every so often."""

import math


class Ration:
    def __init__(self, every_s: float, burst: int) -> None:
        self._every_s, self._burst, self._repaid_s = every_s, burst, -math.inf

    def take(self, now_s: float, share: float = 1.0) -> bool:
        """With a share, only so much of the burst may be used."""
        if granted := self.has_some(now_s, share):
            self._repaid_s = max(self._repaid_s, now_s) + self._every_s
        return granted

    def has_some(self, now_s: float, share: float = 1.0) -> bool:
        return self._repaid_s - now_s < share * self._burst * self._every_s
