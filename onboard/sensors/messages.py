"""Decodes MQTT messages, whoever sends them: Signal K, Victron, ESPHome, Tasmota or something home-made."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from onboard.sensors import signalk, topics
from onboard.sensors.payload import every_key, parse, pick
from onboard.sensors.reading import GARBLED, OFFLINE, Decoded, Reading, measured

_MOST_TOPICS = 4096  # remembered in a survey


class Messages:
    def __init__(self, keys_by_topic: Mapping[str, Sequence[str | None]] | None, signalk_self: str | None) -> None:
        """The keys are those wanted as bare numbers. With no topics at all, it surveys whatever comes."""
        self._keys_by_topic, self._signalk_self = keys_by_topic, signalk_self
        self._vouches_for: dict[str, set[str]] = {}  # by status topic
        self._faulty: set[str] = set()
        self._known: set[str] = set()
        for topic in keys_by_topic or ():
            self._know(topic)

    @property
    def subscriptions(self) -> list[str]:
        return list(dict.fromkeys([*self._vouches_for, *(self._keys_by_topic or ())]))

    def decode(self, topic: str, payload: bytes, retained: bool = False) -> Decoded:
        self._know(topic)
        try:
            document = parse(payload)
        except ValueError:
            return GARBLED
        decoded = self._status(topic, document) if topic in self._vouches_for else Decoded()
        # A replay at subscription is of unknown age: its bad news is heeded, and its values are not.
        if retained or (isinstance(document, dict) and document.get("isMeta") is True):
            return decoded
        decoded += self._values(topic, document)
        if topic in self._faulty:
            return replace(decoded, readings=tuple(replace(reading, value=None) for reading in decoded.readings))
        return decoded + _gone([topic]) if not payload and topics.victron_quantity(topic) else decoded

    def _know(self, topic: str) -> None:
        if topic not in self._known and len(self._known) < _MOST_TOPICS:
            self._known.add(topic)
            if status := topics.status_topic(topic):
                self._vouches_for.setdefault(status, set()).add(topic)

    def _status(self, topic: str, document: object) -> Decoded:
        """A GX goes on sending the level of a broken sender, whereas a node that sends anything is back on line."""
        vouched = self._vouches_for[topic]
        if not topic.endswith("/Status"):
            return _gone(sorted(vouched) if isinstance(document, str) and document.lower() == "offline" else [])
        if [reading.value for reading in pick(topic, document, [None]).readings] == [0]:
            self._faulty -= vouched
            return Decoded()
        self._faulty |= vouched
        return _gone(sorted(vouched))

    def _values(self, topic: str, document: object) -> Decoded:
        named = self._named(topic, document)
        if self._keys_by_topic is None:
            if named is not None or topic.startswith(("R/", "W/")) or signalk.is_of_another_vessel(topic):
                return named or Decoded()
            return Decoded(pick(topic, document, every_key(document)).readings)
        if keys := self._keys_by_topic.get(topic):
            return pick(topic, document, keys) + Decoded(named.readings if named else ())
        return named or (GARBLED if topic in self._keys_by_topic else Decoded())

    def _named(self, topic: str, document: object) -> Decoded | None:
        """None unless the message says what it measures."""
        if isinstance(document, dict) and "updates" in document:
            return signalk.decode_delta(topic, document, self._signalk_self)
        if victron := topics.victron_quantity(topic):
            quantity, size = victron
            found = pick(topic, document, [None]).readings
            return measured({quantity: found[0].value and found[0].value * size}, topic) if found else GARBLED
        path = signalk.path_of(topic)
        return signalk.decode_path(topic, path, document) if path and signalk.quantities(path) else None


def _gone(names: list[str]) -> Decoded:
    return Decoded(tuple(Reading(OFFLINE, None, topic) for topic in names))
