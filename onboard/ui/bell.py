"""The terminal's bell. It sounds what the daemon says, and sounds by itself when the daemon falls silent."""

import time

from textual.app import App

from onboard.json_types.snapshot import SoundJson

_TONE_S, _LOST_EVERY_S = 0.5, 7.0


class Bell:
    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._sound: SoundJson | None = None
        self._lost, self._rang_s = True, time.monotonic()  # a daemon that never started is as lost

    def follow(self, sound: SoundJson | None) -> None:
        """None is no daemon."""
        before, self._sound = self._sound, sound
        if sound is not None:
            self._lost = False
            if sound["tones"] and (before is None or before["burst"] != sound["burst"]):
                self._ring(sound["tones"])
        elif before is not None or (self._lost and time.monotonic() - self._rang_s >= _LOST_EVERY_S):
            self._lost = True
            self._ring(1)

    def hush(self) -> None:
        self._lost = False

    def _ring(self, tones: int) -> None:
        self._rang_s = time.monotonic()
        self._app.bell()
        if tones > 1:
            self._app.set_timer(_TONE_S, lambda: self._ring_on(tones - 1))

    def _ring_on(self, tones: int) -> None:
        if self._sound and self._sound["tones"]:
            self._ring(tones)
