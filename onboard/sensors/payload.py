"""MQTT payloads: a plain number, or numbers inside JSON."""

import json
from collections.abc import Iterable

from onboard.sensors.reading import BARE_NUMBER, GARBLED, Decoded, Reading, decimal

MAX_PAYLOAD_BYTES = 65536
_NO_VALUE = ("", "nan", "none", "null", "unknown", "unavailable")


def source_of(topic: str, key: str | None) -> str:
    return f"{topic} {key}" if key else topic


def decode_payload(topic: str, payload: bytes, keys: Iterable[str | None]) -> Decoded:
    """A reading for each key, a dotted path into the JSON. With no key: the bare number, or else the "value" member."""
    if len(payload) > MAX_PAYLOAD_BYTES:
        return GARBLED
    try:
        text = payload.decode("utf-8-sig").strip(" \t\r\n\0")
        # Every number stays text, so that one strict reader judges them all.
        document = (
            json.loads(text, parse_float=str, parse_int=str, parse_constant=str) if text[:1] in ("{", "[") else text
        )
    except (ValueError, RecursionError):
        return GARBLED
    readings = []
    for key in keys:
        try:
            found = _follow(document, key or ("value" if isinstance(document, dict) else None))
        except (LookupError, TypeError, ValueError):
            continue
        if found is None or (isinstance(found, str) and found.lower() in _NO_VALUE):
            readings.append(Reading(BARE_NUMBER, None, source_of(topic, key)))
        elif isinstance(found, str) and (value := decimal(found)) is not None:
            readings.append(Reading(BARE_NUMBER, value, source_of(topic, key)))
    return Decoded(tuple(readings)) if readings else GARBLED


def _follow(node: object, path: str | None) -> object:
    for step in path.split(".") if path else ():
        if isinstance(node, dict):
            node = node[step]
        elif isinstance(node, list):
            node = node[int(step)]
        elif node is not None:
            raise TypeError(step)
    return node
