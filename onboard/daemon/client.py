"""The screen's and the commands' end of the daemon's socket."""

import asyncio
import json
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, cast

from onboard.daemon.address import MAX_MESSAGE_BYTES, socket_address
from onboard.json_types.commands import ReplyJson
from onboard.json_types.questions import AnswerJson, QuestionJson
from onboard.json_types.snapshot import Snapshot
from onboard.words.translator import Language

SILENCE_S = 3.0
Message = dict[str, Any]


class NoDaemonError(Exception):
    """None is running, or it has stopped answering."""


@dataclass(frozen=True)
class Daemon:
    data_dir: Path
    language: Language | None = None  # None for the monitor file's

    @asynccontextmanager
    async def request(
        self, request: Message, within_s: float = SILENCE_S
    ) -> AsyncIterator[Callable[[], Awaitable[Message]]]:
        """Gives a way to wait for the next message. The empty request is answered with snapshots for ever."""

        async def next_message() -> Message:
            async with asyncio.timeout(within_s):
                return dict(json.loads(await reader.readuntil()))

        try:
            with socket_address(self.data_dir) as address:
                async with asyncio.timeout(SILENCE_S):
                    reader, writer = await asyncio.open_unix_connection(address, limit=MAX_MESSAGE_BYTES)
            try:
                writer.write(json.dumps({"language": self.language, **request}).encode() + b"\n")
                yield next_message
            finally:
                writer.close()
        except (OSError, EOFError, ValueError, asyncio.LimitOverrunError) as error:
            raise NoDaemonError(getattr(error, "strerror", None) or "no answer") from error

    @asynccontextmanager
    async def snapshots(self) -> AsyncIterator[Callable[[], Awaitable[Snapshot]]]:
        """Gives a way to wait for the next one."""
        async with self.request({}) as next_message:
            yield cast(Callable[[], Awaitable[Snapshot]], next_message)

    async def snapshot(self) -> Snapshot:
        async with self.snapshots() as next_snapshot:
            return await next_snapshot()

    async def command(self, command: Mapping[str, object]) -> ReplyJson:
        async with self.request({"command": command}, 2 * SILENCE_S) as reply:
            return cast(ReplyJson, await reply())

    async def wheelhouse(self, word: Literal["drawn", "ask"]) -> Message:
        """Tells that the wheelhouse screen has drawn a frame, or only asks. Gives `silent_s` and `has_drawn`."""
        async with self.request({"wheelhouse": word}) as reply:
            return await reply()

    async def ask(self, question: QuestionJson) -> AnswerJson | None:
        """None if it is refused."""
        async with self.request({"question": question}) as reply:
            message = await reply()
        return None if message.pop("refused") else cast(AnswerJson, message)
