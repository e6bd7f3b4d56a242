"""Reads switches that are wired between a GPIO pin and ground. An open circuit is 1, so a cut wire sounds."""

import contextlib
import re
import threading
import warnings
from collections.abc import Callable, Sequence

from onboard.sensors.gpio_chip import use_header_chip
from onboard.sensors.reading import SWITCH, Decoded, Delivery, Reading
from onboard.words.phrases import Phrase, Translatable

LINK = "gpio"
SOURCE = re.compile(rf"{LINK}/([0-9]{{1,2}})")
_LOOK_S, _LOOKS_A_REPORT, _RETRY_S = 0.2, 5, 5.0


def source_of(pin: int) -> str:
    return f"{LINK}/{pin}"


def reading(pin: int, is_high: bool) -> Reading:
    return Reading(SWITCH, float(is_high), source_of(pin))


def in_words(error: Exception) -> Translatable:
    is_missing = isinstance(error, ImportError) and error.name == "gpiozero"
    return Phrase("Install Adriza with its gpio extra.") if is_missing else f"GPIO: {error}"


class PinReader:
    """It reports each change, and once a second besides. A fault is reported and tried again."""

    def __init__(self, pins: Sequence[int], deliver: Callable[[Delivery], None]) -> None:
        self._pins, self._deliver = pins, deliver
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="pins", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=2)

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._read()
            except Exception as error:  # each of gpiozero's pin libraries has errors of its own
                self._deliver(Delivery(LINK, trouble=in_words(error)))
                self._stopping.wait(_RETRY_S)

    def _read(self) -> None:
        from gpiozero import InputDevice

        use_header_chip()
        with contextlib.ExitStack() as stack:
            with warnings.catch_warnings(action="ignore"):  # one for each pin library that is not installed
                devices = {pin: stack.enter_context(InputDevice(pin, pull_up=True)) for pin in self._pins}
            told, looks = Decoded(), 0
            while not self._stopping.wait(_LOOK_S):
                seen = Decoded(tuple(reading(pin, not device.is_active) for pin, device in devices.items()))
                looks += 1
                if seen != told or looks >= _LOOKS_A_REPORT:
                    self._deliver(Delivery(LINK, seen))
                    told, looks = seen, 0
