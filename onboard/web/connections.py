"""Accepts connections, and bounds their number, their life and what each may send.

A connection is a stranger's until a request on it has a device's token. Strangers can push out only other strangers,
and a device only its own connections. A newcomer is never turned away, since it may be a paired device.
"""

import asyncio
import contextlib
import socket
import ssl
from collections import Counter
from collections.abc import Callable

from onboard.web.devices import Device

MOST_STRANGERS, MOST_A_DEVICE = 48, 4
MOST_REQUEST_BYTES = 16_384
IDLE_S = 15.0  # longer than the daemon may take over a command


class _Connection(asyncio.Protocol):
    """Stands between the socket and the HTTP library's protocol."""

    def __init__(self, http: asyncio.Protocol, address: str) -> None:
        self.http, self.address = http, address
        self.device: Device | None = None
        self.has_ended = asyncio.Event()
        self.deadline = asyncio.timeout(IDLE_S)
        self.received_bytes = 0
        self._is_deaf = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.http.connection_made(transport)

    def data_received(self, data: bytes) -> None:
        """After too much it hears no more. What it has heard is still answered, so the sender learns why."""
        if not self._is_deaf:
            room = MOST_REQUEST_BYTES - self.received_bytes
            self.received_bytes, self._is_deaf = self.received_bytes + len(data), len(data) > room
            self.http.data_received(data[:room])

    def pause_writing(self) -> None:
        self.http.pause_writing()

    def resume_writing(self) -> None:
        self.http.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self.http.connection_lost(exc)
        self.has_ended.set()


class Connections:
    def __init__(self) -> None:
        self._open: dict[_Connection, asyncio.Task[None]] = {}  # the longest idle first

    async def accept(
        self, listener: socket.socket, http: Callable[[], asyncio.Protocol], tls: ssl.SSLContext | None
    ) -> None:
        """Here and not in asyncio's server, so that a connection counts before its TLS handshake."""
        async with asyncio.TaskGroup() as group:
            while True:
                try:
                    line, (address, *_) = await asyncio.get_running_loop().sock_accept(listener)
                except OSError:  # it was reset while it waited, or the computer is short of memory
                    await asyncio.sleep(0.01)
                    continue
                self._make_room()
                connection = _Connection(http(), address)
                self._open[connection] = group.create_task(self._serve(connection, line, tls))
                await asyncio.sleep(0)  # a flood must leave a turn to those that are already in

    def vouch(self, http: object, device: Device) -> None:
        """For the connection of that protocol, on which the device has sent a request."""
        if (connection := next((each for each in self._open if each.http is http), None)) is None:
            return
        connection.device, connection.received_bytes = device, 0
        if not connection.deadline.expired():
            connection.deadline.reschedule(asyncio.get_running_loop().time() + IDLE_S)
        self._open[connection] = self._open.pop(connection)
        for oldest in self._of(device)[:-MOST_A_DEVICE]:
            self._drop(oldest)

    def has(self, device: Device) -> bool:
        return bool(self._of(device))

    def cut(self, device: Device) -> None:
        for connection in self._of(device):
            self._drop(connection)

    def _of(self, device: Device | None) -> list[_Connection]:
        return [connection for connection in self._open if connection.device == device]

    def _make_room(self) -> None:
        """At the cost of the address that has most."""
        if len(strangers := self._of(None)) >= MOST_STRANGERS:
            counts = Counter(stranger.address for stranger in strangers)
            self._drop(max(strangers, key=lambda stranger: counts[stranger.address]))

    def _drop(self, connection: _Connection) -> None:
        self._open.pop(connection).cancel()

    async def _serve(self, connection: _Connection, line: socket.socket, tls: ssl.SSLContext | None) -> None:
        transport = None
        try:
            with contextlib.suppress(OSError):  # that includes the deadline, and a failed handshake
                async with connection.deadline:
                    loop = asyncio.get_running_loop()
                    transport, _ = await loop.connect_accepted_socket(lambda: connection, line, ssl=tls)
                    await connection.has_ended.wait()
        finally:
            self._open.pop(connection, None)
            if transport:
                transport.abort()
