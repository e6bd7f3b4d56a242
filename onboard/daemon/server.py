"""The daemon's end of its socket: snapshots out; commands and questions in."""

import asyncio
import contextlib
import json
import logging
import time
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, ValidationError
from pydantic_core import PydanticSerializationError, to_json

from onboard.daemon.address import bind
from onboard.daemon.questions import Question
from onboard.daemon.wheelhouse import WheelhouseScreen
from onboard.files.documents import Table
from onboard.json_types.questions import AnswerJson
from onboard.json_types.snapshot import Snapshot
from onboard.monitor.commands import Command, QueryError, RefusedError
from onboard.words.translator import Language, Translator

log = logging.getLogger(__name__)

Message = Mapping[str, object]


class _Request(Table):
    """With nothing but a language, it asks for snapshots from now on."""

    language: Language | None = None
    command: Annotated[Command, Field(discriminator="do")] | None = None
    question: Question | None = None
    wheelhouse: Literal["drawn", "ask"] | None = None


@dataclass(frozen=True)
class Handlers:
    snapshot: Callable[[Translator], Snapshot]
    apply: Callable[[Command], Awaitable[bool]]
    answer: Callable[[Question, Translator], AnswerJson]


class Server:
    def __init__(self, data_dir: Path, language: Language, handlers: Handlers, screen: WheelhouseScreen) -> None:
        self._screen = screen
        self._data_dir, self._language, self._handlers = data_dir, language, handlers
        self._clients: dict[asyncio.StreamWriter, Language | None] = {}  # with the language of their snapshots
        self._undo = contextlib.ExitStack()

    async def start(self) -> None:
        """With nowhere at all for a socket, the buzzer and the plotter must still be served."""
        try:
            listener, path = bind(self._data_dir)
        except OSError as error:
            log.error("No screen can connect: the socket cannot be made (%s)", error.strerror)
            return
        self._undo.callback(path.unlink)
        self._undo.callback((await asyncio.start_unix_server(self._serve, sock=listener)).close)

    def stop(self) -> None:
        for client in self._clients:
            client.transport.abort()
        with contextlib.suppress(OSError):
            self._undo.close()

    def publish(self) -> None:
        """A client that has not read the last snapshot misses this one, so none can build a backlog."""
        lines: dict[Language, bytes] = {}
        for client, language in self._clients.items():
            if language and not (client.is_closing() or client.transport.get_write_buffer_size()):
                lines[language] = lines.get(language) or _line(self._handlers.snapshot(Translator(language)))
                client.write(lines[language])

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._clients[writer] = None
        try:
            with contextlib.suppress(OSError, ValueError):  # gone, or a line too long to be a request
                while line := await reader.readline():
                    writer.write(_line(await self._reply(line, writer)))
                    await writer.drain()
                    await asyncio.sleep(0)  # lines already buffered would otherwise hold the loop
        finally:
            del self._clients[writer]
            writer.close()

    async def _reply(self, line: bytes, client: asyncio.StreamWriter) -> Message:
        try:
            request = _Request.model_validate_json(line)
        except ValidationError:
            return {
                "refused": Translator(self._language).say("That cannot be entered."),
                "query": False,
                "saved": False,
            }
        if request.wheelhouse:
            if request.wheelhouse == "drawn":
                self._screen.drawn(time.monotonic())
            return {"silent_s": self._screen.silent_s(time.monotonic()), "has_drawn": self._screen.has_drawn}
        translator = Translator(request.language or self._language)
        try:
            if request.command:
                return {"refused": None, "query": False, "saved": await self._handlers.apply(request.command)}
            if request.question:
                return {"refused": None, **self._handlers.answer(request.question, translator)}
        except RefusedError as refusal:
            return {
                "refused": translator.text(refusal.reason),
                "query": isinstance(refusal, QueryError),
                "saved": False,
            }
        self._clients[client] = translator.language
        return self._handlers.snapshot(translator)


def _line(message: Message) -> bytes:
    try:
        return to_json(message, inf_nan_mode="null") + b"\n"  # four times quicker than Python's own
    except PydanticSerializationError:  # a file's name or a sensor's text that is not Unicode
        return json.dumps(message, allow_nan=False, separators=(",", ":")).encode() + b"\n"
