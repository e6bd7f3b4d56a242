"""Reads one serial port for ever, whether or not it is there."""

import contextlib
import os
import threading
import time
from collections import deque
from collections.abc import Callable

import serial

from onboard.sensors.nmea0183 import Nmea0183
from onboard.sensors.reading import Decoder, Delivery
from onboard.sensors.scale import Scale

PROTOCOLS: dict[str, Callable[[], Decoder]] = {"nmea0183": Nmea0183, "scale": Scale}
_RETRY_S, _POLL_S = 0.5, 0.2
_MOST_UNSENT = 50


class SerialPort:
    def __init__(
        self,
        path: str,
        baud: int,
        framing: str,
        protocol: str,
        deliver: Callable[[Delivery], None],
        reopen_after_s: float = 30.0,
    ) -> None:
        self._path, self._baud, self._framing, self._protocol = path, baud, framing, protocol
        self._deliver, self._reopen_after_s = deliver, reopen_after_s
        self._unsent: deque[bytes] = deque(maxlen=_MOST_UNSENT)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"serial {path}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=2)

    def send(self, data: bytes) -> None:
        """Never waits. What a blocked line will not take is lost, so whatever matters must be repeated."""
        if data:
            self._unsent.append(data)

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._read_until_silent()
            except Exception as error:  # a vanished adapter raises OSError, termios.error or ValueError
                self._unsent.clear()
                number = getattr(error, "errno", None)
                self._deliver(Delivery(self._path, trouble=os.strerror(number) if number else str(error)))
                self._stopping.wait(_RETRY_S)

    def _read_until_silent(self) -> None:
        """A hung USB adapter stays open and says nothing, and only opening it again wakes it."""
        bits, parity, stop_bits = tuple(self._framing)
        with serial.Serial(self._path, self._baud, int(bits), parity, int(stop_bits), _POLL_S, exclusive=True) as port:
            self._deliver(Delivery(self._path))
            decoder, heard_s = PROTOCOLS[self._protocol](), time.monotonic()
            while not self._stopping.is_set() and time.monotonic() - heard_s < self._reopen_after_s:
                while self._unsent:
                    with contextlib.suppress(BlockingIOError):  # pyserial's own write would spin on a full line
                        os.write(port.fileno(), self._unsent.popleft())
                if chunk := port.read(max(port.in_waiting, 1)):
                    heard_s, decoded = time.monotonic(), decoder.feed(chunk)
                    if decoded.readings or decoded.garbled:
                        self._deliver(Delivery(self._path, decoded))
