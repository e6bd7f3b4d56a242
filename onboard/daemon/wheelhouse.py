"""Whether the wheelhouse screen still draws. Other screens come and go as they like."""

import os

from onboard.words.phrases import Phrase

# adriza.service names the link that `systemctl enable adriza-screen` makes.
LINK_VARIABLE = "ADRIZA_SCREEN_LINK"
GONE_AFTER_S = 45.0  # its own watchdog has started it again well before that
FIRST_WITHIN_S = 120.0  # a small Pi starts slowly


class WheelhouseScreen:
    def __init__(self, now_s: float) -> None:
        self._link = os.environ.get(LINK_VARIABLE)
        self._since_s, self.has_drawn = now_s, False

    def drawn(self, now_s: float) -> None:
        self._since_s, self.has_drawn = now_s, True

    def silent_s(self, now_s: float) -> float | None:
        """None if she has no such screen. A daemon that was started by hand expects one only after it has drawn."""
        if os.path.lexists(self._link) if self._link else self.has_drawn:
            return now_s - self._since_s
        self._since_s, self.has_drawn = now_s, False
        return None

    def trouble(self, now_s: float) -> Phrase | None:
        if (self.silent_s(now_s) or 0.0) < (GONE_AFTER_S if self.has_drawn else FIRST_WITHIN_S):
            return None
        return Phrase("It has stopped drawing.") if self.has_drawn else Phrase("It has not started.")
