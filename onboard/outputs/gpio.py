"""The buzzer and the acknowledge button."""

import contextlib
import math
import warnings
from collections.abc import Callable
from typing import Any

from onboard.installation.settings import Gpio
from onboard.monitor.alerts.sounder import Sound
from onboard.sensors.gpio_chip import use_header_chip
from onboard.sensors.pins import in_words
from onboard.words.phrases import Translatable

_TONE_S, _GAP_S, _BOUNCE_S, _RETRY_S = 0.3, 0.2, 0.05, 30.0


class Pins:
    """A fault here is reported and tried again. It never stops the daemon."""

    def __init__(self, settings: Gpio, pressed: Callable[[], object]) -> None:
        self.trouble: Translatable | None = None
        self._settings, self._pressed = settings, pressed
        self._devices = contextlib.ExitStack()
        self._buzzer: Any = None
        self._is_open = False
        self._tried_s = -math.inf
        self._played = Sound()

    def play(self, sound: Sound, now_s: float) -> None:
        try:
            if not self._is_open and now_s - self._tried_s >= _RETRY_S:
                self._tried_s = now_s
                self._open()
            if self._buzzer and sound.tones and sound.burst != self._played.burst:
                self._buzzer.beep(_TONE_S, _GAP_S, n=sound.tones)
            elif self._buzzer and self._played.tones and not sound.tones:
                self._buzzer.off()
            self._played = sound
        except Exception as error:  # each of gpiozero's pin libraries has errors of its own
            self.trouble = in_words(error)
            self.close()

    def close(self) -> None:
        self._buzzer, self._is_open = None, False
        with contextlib.suppress(Exception):
            self._devices.close()

    def _open(self) -> None:
        from gpiozero import Buzzer, DigitalInputDevice

        use_header_chip()
        settings = self._settings
        with warnings.catch_warnings(action="ignore"):  # one for each pin library that is not installed
            if settings.buzzer is not None:
                self._buzzer = self._devices.enter_context(
                    Buzzer(settings.buzzer, active_high=settings.buzzer_active_high)
                )
            if settings.button is not None:
                # On the press alone, so that a button that sticks acknowledges nothing more.
                # Not a Button, whose thread for long presses would wake ten times a second.
                button = DigitalInputDevice(settings.button, pull_up=True, bounce_time=_BOUNCE_S)
                self._devices.enter_context(button).when_activated = lambda: self._pressed()
        self._is_open, self.trouble, self._played = True, None, Sound()
