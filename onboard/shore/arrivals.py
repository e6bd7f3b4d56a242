"""Checks a message as it arrives. What passes can be stored in either database without fail."""

import json
import re
from dataclasses import dataclass

from pydantic import ValidationError
from pydantic_core import from_json

from onboard.telemetry.messages import FROM_A_BOAT, LIFE_S, MAX_BYTES, ROOT, Link, Records, State, without_nul

_TOPIC = re.compile(rf"{ROOT}/([\w-]{{1,64}})/({'|'.join(FROM_A_BOAT)})")
_KEPT_BYTES = 2000
_AS_STORED = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode


@dataclass(frozen=True)
class Arrival:
    vessel: str
    age_s: float | None  # how long the broker held it, if that is known
    message: State | Link | Records
    bodies: list[str]  # of the state, or of each record


@dataclass(frozen=True)
class Malformed:
    vessel: str  # empty if the topic names none
    topic: str
    reason: str
    bytes: int
    beginning: str


def arrival(topic: str, payload: bytes, life_left_s: int | None, retained: bool) -> Arrival | Malformed:
    match = _TOPIC.fullmatch(topic)
    try:
        if not match:
            raise ValueError("its topic does not name a boat")
        return Arrival(match[1], _age_s(life_left_s, retained), *_checked(match[1], match[2], payload))
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        reason = f"{'.'.join(map(str, first['loc'])) or 'message'}: {first['msg']}"
    except (ValueError, RecursionError) as error:
        reason = str(error)
    beginning = payload[:_KEPT_BYTES].decode(errors="backslashreplace")
    return Malformed(
        match[1] if match else "", _plain(topic[:200]), _plain(reason[:200]), len(payload), _plain(beginning)
    )


def _checked(vessel: str, leaf: str, payload: bytes) -> tuple[State | Link | Records, list[str]]:
    if len(payload) > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES} bytes")
    if without_nul(payload) != payload:
        raise ValueError("it has a NUL in its text")
    document = from_json(payload, allow_inf_nan=False)
    message = FROM_A_BOAT[leaf].model_validate(document)
    if message.vessel != vessel:
        raise ValueError("it names another boat than its topic does")
    if isinstance(message, Records):
        return message, [_AS_STORED(record.model_extra) for record in message.records]
    return message, [payload.decode()]


def _age_s(life_left_s: int | None, retained: bool) -> float | None:
    """The broker counts whole seconds, so a message that it passed on at once may seem one old."""
    if life_left_s is not None and LIFE_S / 2 < life_left_s <= LIFE_S:
        return max(LIFE_S - life_left_s - 1, 0)
    return None if retained else 0


def _plain(text: str) -> str:
    return text if text.isprintable() else "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
