"""MQTT payloads: a plain number or a switch's word, or either inside JSON."""

import json
from collections.abc import Container, Iterable, Iterator

from onboard.sensors.reading import BARE_NUMBER, SWITCH, Decoded, Reading, decimal, garbled_from, switch_state
from onboard.sensors.stamps import of_message

MAX_PAYLOAD_BYTES = 65536
_NO_VALUE = ("", "nan", "none", "null", "unknown", "unavailable")
_DEEPEST = 6


def source_of(topic: str, key: str | None) -> str:
    return f"{topic} {key}" if key else topic


def parse(payload: bytes) -> object:
    """JSON or bare text. Every number stays text, so that one strict reader judges them all. Raises ValueError."""
    if len(payload) > MAX_PAYLOAD_BYTES:
        raise ValueError("too long")
    text = payload.decode("utf-8-sig").strip(" \t\r\n\0")
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str) if text[:1] in ("{", "[") else text
    except RecursionError:
        raise ValueError("too deep") from None


def number(found: object) -> float | None:
    """None if the instrument says that it has no value. Raises ValueError for what is neither."""
    if found is None or (isinstance(found, str) and found.lower() in _NO_VALUE):
        return None
    if not isinstance(found, str) or (value := decimal(found)) is None:
        raise ValueError("not a number")
    return value


def unreadable(topic: str, keys: Iterable[str | None]) -> Decoded:
    return garbled_from(Reading(BARE_NUMBER, None, source_of(topic, key)) for key in keys)


def pick(topic: str, document: object, keys: Iterable[str | None], switches: Container[str] | None = ()) -> Decoded:
    """A reading for each key, a dotted path into the JSON. With no key: the bare number, or else the "value" member.

    A word such as ON counts only from the sources in `switches`; or from any, if that is None.
    """
    readings, lost, stamp_ms = [], [], of_message(document)
    for key in keys:
        path = key or ("value" if isinstance(document, dict) else None)
        source = source_of(topic, key)
        try:
            found = _follow(document, path)
            state = switch_state(str(found).strip('"')) if switches is None or source in switches else None
            value = number(found) if state is None else state
        except (LookupError, TypeError):
            continue  # one topic may carry the messages of several sensors in turn
        except ValueError:
            lost.append(Reading(BARE_NUMBER, None, source))
            continue
        is_bad = path and _owns_to_a_fault(_follow(document, path.rpartition(".")[0]))
        readings.append(Reading(BARE_NUMBER if state is None else SWITCH, None if is_bad else value, source, stamp_ms))
    return Decoded(tuple(readings), int(not readings), tuple(lost))


def _owns_to_a_fault(holder: object) -> bool:
    """The object that holds a value. A Shelly lists its errors there, and an older one says whether it is valid."""
    if not isinstance(holder, dict):
        return False
    return holder.get("is_valid") is False or (isinstance(errors := holder.get("errors"), list) and bool(errors))


def every_key(node: object, path: tuple[str, ...] = ()) -> Iterator[str | None]:
    if not isinstance(node, dict | list):
        yield None if path in ((), ("value",)) else ".".join(path)
    elif len(path) < _DEEPEST:
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from every_key(child, (*path, str(step)))


def _follow(node: object, path: str | None) -> object:
    for step in path.split(".") if path else ():
        if isinstance(node, dict):
            node = node[step]
        elif isinstance(node, list):
            node = node[int(step)]
        elif node is not None:
            raise TypeError(step)
    return node
