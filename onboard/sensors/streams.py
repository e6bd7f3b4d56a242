"""Each kind of port, once it is open, as a stream of bytes."""

import contextlib
import fcntl
import ipaddress
import os
import re
import select
import socket
import struct
import termios
import time
from collections.abc import Iterator

import serial

from onboard.sensors.other_readers import ReadWatch
from onboard.sensors.payload import MAX_PAYLOAD_BYTES

CONNECT_S = 3.0
_MOST_PACKETS = 128  # in one read. Linux holds only about twice as many
_MOST_SENDERS, _TRIES = 64, 5
_UNWANTED_REST_S = 0.02
_PSEUDO_TERMINALS = range(136, 144)  # their major numbers
_WHOLE_END = re.compile(rb"(?:\*[0-9A-Fa-f]{2}|\}|kg)\Z")
_CAN_FRAME = struct.Struct("=IB3x8s")
_EXTENDED_DATA, _IDENTIFIER_BITS = 0b100, 29  # of the flags above the identifier: extended, remote request, error


class Stream:
    """Its descriptor never blocks."""

    chunk_bytes = 16384
    has_more = False  # whether the last read left some waiting
    shared_s = -float("inf")  # when another program was last seen to take its data

    def __init__(self, opened: socket.socket | serial.Serial) -> None:
        self._opened = opened

    def read(self, within_s: float, gather_s: float = 0.0) -> bytes:
        """Once something has come, it waits `gather_s` for more."""
        self.has_more = False
        if not self._is_ready(within_s, gather_s):
            return b""
        if not (chunk := os.read(self._opened.fileno(), self.chunk_bytes)):
            raise EOFError
        self.has_more = len(chunk) == self.chunk_bytes
        return chunk

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):  # pyserial's own write would spin on a full line
            os.write(self._opened.fileno(), data)

    def close(self) -> None:
        self._opened.close()

    def _is_ready(self, within_s: float, gather_s: float = 0.0) -> bool:
        is_ready = bool(select.select([self._opened], [], [], within_s)[0])
        if is_ready and gather_s:
            time.sleep(gather_s)
        return is_ready


class Device(Stream):
    chunk_bytes = 4000  # Linux holds 4 kB of a device for its reader

    def __init__(self, path: str, baud: int, framing: str) -> None:
        bits, parity, stop_bits = tuple(framing)
        super().__init__(device := serial.Serial(path, baud, int(bits), parity, int(stop_bits), exclusive=True))
        # pyserial's lock is only advice. But a pseudo-terminal would stay shut after a crash.
        if os.major(os.fstat(device.fileno()).st_rdev) not in _PSEUDO_TERMINALS:
            with contextlib.suppress(OSError):
                fcntl.ioctl(device.fileno(), termios.TIOCEXCL)
        self._reads = ReadWatch(path)

    def read(self, within_s: float, gather_s: float = 0.0) -> bytes:
        is_ready = self._is_ready(within_s, gather_s)
        if self._reads.was_read():
            self.shared_s = time.monotonic()
        chunk = self._waiting() if is_ready else b""
        if chunk:
            self._reads.was_read()  # by us
        self.has_more = len(chunk) == self.chunk_bytes
        return chunk

    def _waiting(self) -> bytes:
        """A device that has gone stays ready with nothing to read. One that another reader emptied does not."""
        for _ in range(_TRIES):
            with contextlib.suppress(BlockingIOError):
                if chunk := os.read(self._opened.fileno(), self.chunk_bytes):
                    return chunk
            if not self._is_ready(0):
                return b""
        raise EOFError

    def close(self) -> None:
        self._reads.close()
        with contextlib.suppress(OSError):
            fcntl.ioctl(self._opened.fileno(), termios.TIOCNXCL)
        super().close()


class _Packets(Stream):
    """It only listens."""

    _opened: socket.socket

    def read(self, within_s: float, gather_s: float = 0.0) -> bytes:
        chunk, self.has_more = bytearray(), False
        if self._is_ready(within_s, gather_s):
            with contextlib.suppress(BlockingIOError):
                for _ in range(_MOST_PACKETS):
                    chunk += self._next()
                    if len(chunk) >= self.chunk_bytes:
                        break
                self.has_more = self._is_ready(0)
            if not chunk:
                time.sleep(_UNWANTED_REST_S)  # what is passed over meets no throttle
        return bytes(chunk)

    def write(self, data: bytes) -> None:
        pass

    def _next(self) -> bytes:
        raise NotImplementedError

    @contextlib.contextmanager
    def _opening(self, family: int, kind: int, protocol: int = 0) -> Iterator[socket.socket]:
        self._opened = socket.socket(family, kind, protocol)
        try:
            self._opened.setblocking(False)
            yield self._opened
        except OSError:
            self.close()
            raise


class Datagrams(_Packets):
    def __init__(self, host: str, port: int, sender: str | None, is_text: bool) -> None:
        """The address is not shared, since Linux would give each datagram to only one of those who listen."""
        self._sender, self._is_text = sender and ipaddress.ip_address(sender), is_text
        self._unfinished: dict[object, bytes] = {}  # by sender
        family, kind, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM))
        with self._opening(family, kind) as listener:
            listener.bind(address)
            if family == socket.AF_INET and (group := ipaddress.ip_address(address[0])).is_multicast:
                self._join(group.packed)

    def _join(self, group: bytes) -> None:
        """On every interface. Linux would choose that of the default route, which is the way ashore, if she has one."""
        for index, _ in socket.if_nameindex():
            with contextlib.suppress(OSError):  # some cannot, such as a CAN bus
                self._opened.setsockopt(
                    socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, struct.pack("=4s4xI", group, index)
                )

    def _next(self) -> bytes:
        data, sender = self._opened.recvfrom(MAX_PAYLOAD_BYTES)
        if self._sender and ipaddress.ip_address(sender[0].removeprefix("::ffff:").partition("%")[0]) != self._sender:
            return b""
        return self._whole_lines(sender, data) if self._is_text else data

    def _whole_lines(self, sender: object, data: bytes) -> bytes:
        """Some gateways cut a line across datagrams, and others never end one. Two senders' lines must not mix."""
        before = self._unfinished.pop(sender, b"")
        data = before + b"\n" * bool(before and data.startswith((b"$", b"!"))) + data
        if _WHOLE_END.search(data[-3:]):
            return data + b"\n"
        end = max(map(data.rfind, b"\r\n\x03")) + 1
        if len(data) - end > self.chunk_bytes:
            return data + b"\n"
        if end < len(data):
            self._unfinished[sender] = data[end:]
            if len(self._unfinished) > _MOST_SENDERS:
                del self._unfinished[next(iter(self._unfinished))]
        return data[:end]


class CanBus(_Packets):
    """Gives each frame as a line of candump's log."""

    def __init__(self, interface: str) -> None:
        with self._opening(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW) as bus:
            bus.bind((interface,))

    def _next(self) -> bytes:
        identifier, length, data = _CAN_FRAME.unpack(self._opened.recv(_CAN_FRAME.size))
        flags, identifier = divmod(identifier, 1 << _IDENTIFIER_BITS)
        return f"{identifier:08X}#{data[:length].hex()}\n".encode() if flags == _EXTENDED_DATA and length else b""
