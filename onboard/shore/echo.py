"""Asks the broker for an answer every second. It comes behind all that is waiting, and so tells how late that is."""

import time

from onboard.telemetry.connection import Connection, RefusedError
from onboard.telemetry.messages import topic
from onboard.words.phrases import Phrase

_NOBODY = topic("shore.nobody", "resend")  # no boat's id has a dot
_EVERY_S, _MOST_LAG_S = 1.0, 60.0


class Echo:
    def __init__(self, connection: Connection) -> None:
        self.answered_s: float | None = None  # when the last that has been answered was asked
        self._connection = connection
        self._mid: int | None = None
        self._asked_s = time.monotonic() - _EVERY_S

    def lag_s(self) -> float:
        """Call it only when all that has come is stored."""
        for mid, reason in self._connection.take_answers():
            # A boat's account may subscribe to the fleet, and is then sent nothing. Only a write is denied.
            if reason.is_failure:
                raise RefusedError(
                    Phrase("This account is not a collector's. Give one that the broker's ACL names as such.")
                )
            if mid == self._mid:
                self.answered_s, self._mid = self._asked_s, None
        now_s = time.monotonic()
        if self._mid is None and now_s - self._asked_s >= _EVERY_S and self._connection.is_subscribed:
            self._mid, self._asked_s = self._connection.publish(_NOBODY, b""), now_s
        is_waiting = self._mid is not None or not self._connection.is_subscribed
        if (lag_s := now_s - self._asked_s if is_waiting else 0.0) > _MOST_LAG_S:
            raise TimeoutError("the collector is a minute behind it")
        return lag_s
