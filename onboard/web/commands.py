"""The few commands that a phone may send, each passed on to the daemon once at most.

A command carries the ticket of a snapshot. The same command with the same ticket is a double tap or a retry, and gets
the first reply again. A ticket soon lapses, so a command that the Wi-Fi held up is not obeyed when nobody expects it.
"""

import asyncio
import math
import secrets
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any

from onboard.json_types.commands import ReplyJson
from onboard.json_types.snapshot import Snapshot
from onboard.web.devices import Device
from onboard.web.view import catch_places

Command = Mapping[str, Any]

TICKET_S = 10.0
MOST_A_MINUTE = 30  # from one device, so that none can fill the logbook
_REMEMBERED_S = 60.0
_MOST_T = 1000.0


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_mass(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= _MOST_T


# Each must have exactly these fields. An entry may also be `sure`.
_ALLOWED: dict[str, dict[str, Callable[[object], bool]]] = {
    "add": {"feed": _is_text, "amount": _is_mass},
    "move": {"source": _is_text, "target": _is_text, "mass_t": _is_mass},
    "undo": {"number": lambda value: type(value) is int},
    "silence": {},
}


class NotAllowedError(Exception):
    """It stays in the wheelhouse, or it is no command at all."""


class LapsedError(Exception):
    """What it answers is no longer current. Nothing was passed on."""


class TooManyCommandsError(Exception):
    pass


def check_form(command: object) -> Command:
    if not isinstance(command, dict) or not isinstance(do := command.get("do"), str) or do not in _ALLOWED:
        raise NotAllowedError
    fields = _ALLOWED[do]
    if "sure" in command and not (command["sure"] is True and do in ("add", "move")):
        raise NotAllowedError
    if command.keys() - {"do", "sure"} != fields.keys() or not all(fits(command[key]) for key, fits in fields.items()):
        raise NotAllowedError
    return command


def is_offered(command: Command, snapshot: Snapshot) -> bool:
    """The daemon says which places hold catch. It also refuses to undo an entry that is not this device's."""
    if command["do"] == "add":
        return command["feed"] in catch_places(snapshot)
    if command["do"] == "move":
        routes = [(route["source"], route["target"]) for route in snapshot["screen"]["choices"]["stow_routes"]]
        return (command["source"], command["target"]) in routes
    return True


@dataclass
class _Sent:
    device: Device
    ticket: str
    command: Command
    at_s: float
    reply: asyncio.Future[ReplyJson]
    is_answered: bool = False  # of a query

    def is_query_of(self, command: Command) -> bool:
        is_query = self.reply.done() and not self.reply.exception() and self.reply.result()["query"]
        return is_query and not self.is_answered and {**self.command, "sure": True} == command


class Commands:
    def __init__(self) -> None:
        self._run = secrets.token_hex(8)  # after a restart nothing is remembered, so no older ticket counts
        self._sent: list[_Sent] = []

    def ticket(self, now_s: float) -> str:
        return f"{self._run}:{math.floor(now_s * 1000)}"

    def once(
        self,
        device: Device,
        ticket: str,
        command: Command,
        now_s: float,
        send: Callable[[Command], Awaitable[ReplyJson]],
    ) -> Awaitable[ReplyJson]:
        self._sent = [sent for sent in self._sent if now_s - sent.at_s < _REMEMBERED_S]
        own = [sent for sent in self._sent if sent.device == device]
        if not (sent := next((each for each in own if (each.ticket, each.command) == (ticket, command)), None)):
            if not self._is_current(ticket, now_s):
                raise LapsedError
            if len(own) >= MOST_A_MINUTE:
                raise TooManyCommandsError
            if "sure" in command:
                _answer_query(own, command)
            reply = asyncio.ensure_future(send({**command, "device": device.name}))
            self._sent.append(sent := _Sent(device, ticket, command, now_s, reply))
        return asyncio.shield(sent.reply)  # it goes on if the phone hangs up, and the retry gets its reply

    def _is_current(self, ticket: str, now_s: float) -> bool:
        run, _, issued_ms = ticket.partition(":")
        is_ours = run == self._run and issued_ms.isascii() and issued_ms.isdecimal() and len(issued_ms) < 20
        return is_ours and 0 <= now_s - int(issued_ms) / 1000 < TICKET_S


def _answer_query(own: list[_Sent], command: Command) -> None:
    """`sure` counts only as the one answer to a query that the daemon has just put to this device."""
    if not (queries := [sent for sent in own if sent.is_query_of(command)]):
        raise LapsedError
    for query in queries:
        query.is_answered = True
