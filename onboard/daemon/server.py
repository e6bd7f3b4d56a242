"""The daemon's end of its socket: snapshots out, commands in."""

import asyncio
import contextlib
import json
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from onboard.daemon.address import SOCKET_NAME, socket_address
from onboard.monitor.commands import COMMANDS, Command, RefusedError


class Server:
    def __init__(
        self, data_dir: Path, snapshot: Callable[[], dict[str, Any]], obey: Callable[[Command], Awaitable[bool]]
    ) -> None:
        self._data_dir, self._snapshot, self._obey = data_dir, snapshot, obey
        self._clients: set[asyncio.StreamWriter] = set()
        self._server: asyncio.Server | None = None

    async def start(self) -> None:
        with socket_address(self._data_dir) as address:
            self._server = await asyncio.start_unix_server(self._serve, address, start_serving=False)
        (self._data_dir / SOCKET_NAME).chmod(0o660)
        await self._server.start_serving()

    def stop(self) -> None:
        if self._server:
            self._server.close()
        for client in self._clients:
            client.transport.abort()
        with contextlib.suppress(OSError):
            (self._data_dir / SOCKET_NAME).unlink()

    def publish(self) -> None:
        """A client that has not read the last snapshot misses this one, so none can build a backlog."""
        ready = [c for c in self._clients if not (c.is_closing() or c.transport.get_write_buffer_size())]
        line = _line("snapshot", self._snapshot()) if ready else b""
        for client in ready:
            client.write(line)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._clients.add(writer)
        try:
            with contextlib.suppress(OSError, ValueError):  # gone, or a line too long to be a command
                writer.write(_line("snapshot", self._snapshot()))
                while line := await reader.readline():
                    writer.write(_line("reply", await self._reply(line)))
                    await writer.drain()
        finally:
            self._clients.discard(writer)
            writer.close()

    async def _reply(self, line: bytes) -> dict[str, Any]:
        try:
            return {"refused": None, "saved": await self._obey(COMMANDS.validate_json(line))}
        except ValidationError:
            return {"refused": "That is not a command.", "saved": False}
        except RefusedError as refusal:
            return {"refused": str(refusal), "saved": False}


def _line(kind: str, message: dict[str, Any]) -> bytes:
    return json.dumps({kind: message}, allow_nan=False, separators=(",", ":")).encode() + b"\n"
