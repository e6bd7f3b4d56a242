"""Reads one port for ever, whether or not it is there: a serial device, a CAN bus, or one on the network."""

import contextlib
import os
import socket
import threading
import time
from collections import deque
from collections.abc import Callable

from onboard.sensors.adapters import Adapters
from onboard.sensors.port_address import port_address
from onboard.sensors.protocols import PROTOCOLS, Options, Protocol
from onboard.sensors.reading import ALERT_COMMANDS, Decoded, Decoder, Delivery
from onboard.sensors.streams import CONNECT_S, CanBus, Datagrams, Device, Stream
from onboard.sensors.throttle import FLOODED, Throttle
from onboard.words.phrases import Phrase, Translatable

MAX_LINES_PER_S = 2000  # a full NMEA 2000 bus carries about 1,800 frames
_BYTES_A_LINE = 60  # what has no line ends counts by its size
SHARED = Phrase("another program is reading this port")
_RETRY_S, _SHARED_TOLD_S = 0.5, 60.0
_LISTEN_S, _CONVERSE_S, _FLOOD_REST_S = 0.2, 0.02, 0.005
# Waking for each few bytes would cost more than decoding them. A longer wait would blur the pace of a 10 Hz sensor.
_GATHER_S, _HURRIED_GATHER_S, _TRICKLE_BYTES = 0.05, 0.004, 512
_MOST_UNSENT = 50
_USUAL, _NOTHING = Options(), Decoded()


def _in_words(error: Exception) -> Translatable:
    if isinstance(error, EOFError):
        return Phrase("connection lost")
    if why := getattr(error, "verify_message", None):
        return Phrase("its certificate is not trusted ({why})", why=why.rstrip("."))
    number = getattr(error, "errno", None) or 0
    is_of_tls = hasattr(error, "library")  # whose numbers are not the system's
    return os.strerror(number) if number > 0 and not is_of_tls else str(error)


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
        sender: str | None = None,
        is_hurried: Callable[[], bool] = lambda: False,
    ) -> None:
        self._adapters = adapters or Adapters()
        self._path, self._baud, self._framing, self._options = path, baud, framing, options
        self._protocol = PROTOCOLS[protocol] if isinstance(protocol, str) else protocol
        self._deliver, self._reopen_after_s, self._is_hurried = deliver, reopen_after_s, is_hurried
        self.has_heard = False  # any byte at all
        self._throttle = Throttle(MAX_LINES_PER_S)
        self._address, self._sender = port_address(path), sender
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
                decoder = self._protocol.decoder(self._options)
                with contextlib.closing(self._open(decoder)) as stream:
                    self._read_until_silent(stream, decoder)
            except Exception as error:  # a vanished adapter raises OSError, termios.error or ValueError
                self._unsent.clear()
                self._deliver(Delivery(self._path, trouble=_in_words(error)))
                self._stopping.wait(_RETRY_S)

    def _open(self, decoder: Decoder) -> Stream:
        scheme, host, port = self._address
        if scheme == "tcp":
            return Stream(socket.create_connection((host, port), CONNECT_S))
        if scheme == "udp":
            return Datagrams(host, port, self._sender, decoder.is_text)
        if scheme == "can":
            return CanBus(host)
        if scheme:
            from onboard.sensors.websocket import WebSocket  # its library takes memory that most boats can spare

            return WebSocket(self._path)
        return Device(self._adapters.device(self._path), self._baud, self._framing)

    def _heeded(self, decoded: Decoded) -> Decoded:
        """Anybody on the network can send a datagram, so none may silence an alarm."""
        if self._address.scheme != "udp":
            return decoded
        readings = tuple(reading for reading in decoded.readings if not reading.quantity.startswith(ALERT_COMMANDS))
        return Decoded(readings, decoded.garbled, decoded.lost)

    def _read_until_silent(self, stream: Stream, decoder: Decoder) -> None:
        """A hung USB adapter or multiplexer stays open and says nothing, and only opening it again wakes it."""
        self._deliver(Delivery(self._path))
        decoder.interrupt()  # it may have been opened in the middle of a line
        told, dropped, chunk = None, 0, b""
        heard_s = told_s = time.monotonic()
        while not self._stopping.is_set() and time.monotonic() - heard_s < self._reopen_after_s:
            self.send(decoder.ask(time.monotonic()))
            while self._unsent:
                stream.write(self._unsent.popleft())
            decoded, is_behind = _NOTHING, stream.has_more
            if chunk := self._next_chunk(stream, len(chunk)):
                self.has_heard, heard_s = True, time.monotonic()
                lines = max(*map(chunk.count, b"\r\n\x02\x03"), len(chunk) / _BYTES_A_LINE)
                if self._throttle.admits(lines, heard_s, is_behind):
                    decoded = self._heeded(decoder.feed(chunk))
                else:
                    dropped += max(round(lines), 1)
                    decoder.interrupt()
                    self._stopping.wait(_FLOOD_REST_S)
            elif time.monotonic() - heard_s >= _LISTEN_S:
                decoder.pause()
            now_s = time.monotonic()
            shared = SHARED if now_s - stream.shared_s < _SHARED_TOLD_S else None
            trouble = FLOODED if self._throttle.is_flooded(now_s) else shared
            if decoded != _NOTHING or trouble != told or (dropped and now_s - told_s >= _LISTEN_S):
                self._deliver(Delivery(self._path, decoded, trouble, dropped))
                told, told_s, dropped = trouble, now_s, 0

    def _next_chunk(self, stream: Stream, last_bytes: int) -> bytes:
        if self._protocol.is_polled:
            return stream.read(_CONVERSE_S)
        if last_bytes >= _TRICKLE_BYTES:
            return stream.read(_LISTEN_S)
        return stream.read(_LISTEN_S, _HURRIED_GATHER_S if self._is_hurried() else _GATHER_S)
