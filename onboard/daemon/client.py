"""The screen's and the commands' end of the daemon's socket."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from onboard.daemon.address import MAX_MESSAGE_BYTES, socket_address

SILENCE_S = 3.0
Message = dict[str, Any]


class NoDaemonError(Exception):
    """None is running, or it has stopped answering."""


class Connection:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer

    def send(self, command: Message) -> None:
        self._writer.write(json.dumps(command).encode() + b"\n")

    async def next(self, kind: str, within_s: float = SILENCE_S) -> Message:
        """The next "snapshot" or "reply"."""
        async with asyncio.timeout(within_s):
            while kind not in (message := json.loads(await self._reader.readuntil())):
                pass
        return dict(message[kind])


@asynccontextmanager
async def connect(data_dir: Path) -> AsyncIterator[Connection]:
    try:
        with socket_address(data_dir) as address:
            async with asyncio.timeout(SILENCE_S):
                reader, writer = await asyncio.open_unix_connection(address, limit=MAX_MESSAGE_BYTES)
        try:
            yield Connection(reader, writer)
        finally:
            writer.close()
    except (OSError, EOFError, ValueError, asyncio.LimitOverrunError) as error:
        raise NoDaemonError(getattr(error, "strerror", None) or "no answer") from error


async def latest_snapshot(data_dir: Path) -> Message:
    async with connect(data_dir) as daemon:
        return await daemon.next("snapshot")


async def command(data_dir: Path, message: Message) -> Message:
    """The reply has `refused`, a reason or None, and `saved`."""
    async with connect(data_dir) as daemon:
        daemon.send(message)
        return await daemon.next("reply", 2 * SILENCE_S)
