"""Reads one port for ever, whether or not it is there: a serial device, or one that a multiplexer serves over TCP."""

import contextlib
import os
import select
import socket
import threading
import time
from collections import deque
from collections.abc import Callable
from urllib.parse import urlsplit

import serial

from onboard.sensors.adapters import Adapters
from onboard.sensors.protocols import PROTOCOLS, Options, Protocol
from onboard.sensors.reading import Decoded, Delivery
from onboard.sensors.throttle import FLOODED, Throttle
from onboard.words.phrases import Phrase

MAX_LINES_PER_S = 2000  # a full NMEA 2000 bus carries about 1,800 frames
_BYTES_A_LINE = 60  # what has no line ends counts by its size
_TCP_CHUNK_BYTES, _DEVICE_CHUNK_BYTES = 16384, 4000  # Linux holds 4 kB of a device for its reader
_RETRY_S, _CONNECT_S = 0.5, 3.0
_LISTEN_S, _CONVERSE_S, _FLOOD_REST_S = 0.2, 0.02, 0.005
_GATHER_S, _TRICKLE_BYTES = 0.025, 512  # waking for each few bytes would cost more than decoding them
_MOST_UNSENT = 50
_USUAL = Options()


def tcp_address(port: str) -> tuple[str, int] | None:
    """None for a device. Raises ValueError for any other kind of URL."""
    if "://" not in port:
        return None
    with contextlib.suppress(ValueError):
        parts = urlsplit(port)
        if parts.scheme == "tcp" and parts.hostname and parts.hostname.encode("idna") and parts.port:
            return parts.hostname, parts.port
    raise ValueError("not a port. Give a device, such as /dev/serial/by-id/…, or tcp://host:port.")


class SerialPort:
    def __init__(
        self,
        path: str,
        baud: int,
        framing: str,
        protocol: str | Protocol,
        deliver: Callable[[Delivery], None],
        reopen_after_s: float = 30.0,
        options: Options = _USUAL,
        adapters: Adapters | None = None,
    ) -> None:
        self._adapters = adapters or Adapters()
        self._path, self._baud, self._framing, self._options = path, baud, framing, options
        self._protocol = PROTOCOLS[protocol] if isinstance(protocol, str) else protocol
        self._deliver, self._reopen_after_s = deliver, reopen_after_s
        self.has_heard = False  # any byte at all
        self._throttle = Throttle(MAX_LINES_PER_S)
        self._chunk_bytes = _TCP_CHUNK_BYTES if "://" in path else _DEVICE_CHUNK_BYTES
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
                with self._open() as line:
                    self._read_until_silent(line.fileno())
            except Exception as error:  # a vanished adapter raises OSError, termios.error or ValueError
                self._unsent.clear()
                number = getattr(error, "errno", None) or 0
                said = os.strerror(number) if number > 0 else str(error)
                trouble = Phrase("connection lost") if isinstance(error, EOFError) else said
                self._deliver(Delivery(self._path, trouble=trouble))
                self._stopping.wait(_RETRY_S)

    def _open(self) -> socket.socket | serial.Serial:
        """Either way, a descriptor that never blocks."""
        if address := tcp_address(self._path):
            return socket.create_connection(address, _CONNECT_S)
        bits, parity, stop_bits = tuple(self._framing)
        device = self._adapters.device(self._path)
        return serial.Serial(device, self._baud, int(bits), parity, int(stop_bits), exclusive=True)

    def _read_until_silent(self, line: int) -> None:
        """A hung USB adapter or multiplexer stays open and says nothing, and only opening it again wakes it."""
        self._deliver(Delivery(self._path))
        decoder, was_flooded, dropped = self._protocol.decoder(self._options), False, 0
        heard_s = told_s = time.monotonic()
        while not self._stopping.is_set() and time.monotonic() - heard_s < self._reopen_after_s:
            self.send(decoder.ask(time.monotonic()))
            while self._unsent:
                with contextlib.suppress(BlockingIOError):  # pyserial's own write would spin on a full line
                    os.write(line, self._unsent.popleft())
            decoded = Decoded()
            if chunk := _read(line, self._chunk_bytes, _CONVERSE_S if self._protocol.is_polled else _LISTEN_S):
                self.has_heard, heard_s = True, time.monotonic()
                lines = max(*map(chunk.count, b"\r\n\x02\x03"), len(chunk) / _BYTES_A_LINE)
                if self._throttle.admits(lines, heard_s, is_behind=len(chunk) == self._chunk_bytes):
                    decoded = decoder.feed(chunk)
                else:
                    dropped += max(round(lines), 1)
                    decoder.interrupt()
                    self._stopping.wait(_FLOOD_REST_S)
            now_s = time.monotonic()
            flooded = self._throttle.is_flooded(now_s)
            if decoded != Decoded() or flooded != was_flooded or (dropped and now_s - told_s >= _LISTEN_S):
                self._deliver(Delivery(self._path, decoded, FLOODED if flooded else None, dropped))
                was_flooded, told_s, dropped = flooded, now_s, 0
            if 0 < len(chunk) < _TRICKLE_BYTES and not self._protocol.is_polled:
                time.sleep(_GATHER_S)


def _read(line: int, most_bytes: int, within_s: float) -> bytes:
    if not select.select([line], [], [], within_s)[0]:
        return b""
    if not (chunk := os.read(line, most_bytes)):
        raise EOFError
    return chunk
