"""Decodes MQTT messages, whoever sends them: Signal K, Victron, ESPHome, Tasmota or something home-made."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from onboard.sensors import signalk, topics
from onboard.sensors.payload import every_key, parse, pick, unreadable
from onboard.sensors.reading import GARBLED, OFFLINE, RETAINED, Decoded, Reading, measured
from onboard.sensors.stamps import of_message

_MOST_TOPICS = 4096  # remembered in a survey
_GONE = ("offline", "false")
_BRIDGE = re.compile(r"^N/signalk/[^/]+/")


class Messages:
    def __init__(
        self,
        keys_by_topic: Mapping[str, Sequence[str | None]] | None,
        signalk_self: str | None,
        filters: Sequence[str] = (),
        switches: Collection[str] = (),
        bare_paths: Collection[str] = (),
    ) -> None:
        """The keys are those wanted as bare numbers. With no topics at all, it surveys whatever comes.

        The filters bring more messages, of which only those that say what they measure are read.
        The switches are the sources that may send a word for a number.
        """
        self._switches, self._bare_paths = switches, None if keys_by_topic is None else bare_paths
        self.other_vessel: str | None = None  # the last whose delta was passed over
        self._keys_by_topic, self._signalk_self, self._filters = keys_by_topic, signalk_self, filters
        self._vouches_for: dict[str, set[str]] = {}  # by status topic
        self._faulty: set[str] = set()  # whose values are not believed, though they go on coming
        self._stamps_ms: dict[str, int] = {}
        self._fix_qualities = signalk.FixQualities()
        self._known: set[str] = set()
        for topic in keys_by_topic or ():
            self._know(topic)

    @property
    def subscriptions(self) -> list[str]:
        return list(dict.fromkeys([*self._vouches_for, *(self._keys_by_topic or ()), *self._filters]))

    def is_bound(self, topic: str) -> bool:
        return topic in (self._keys_by_topic or ())

    def subscription_of(self, topic: str) -> str | None:
        if self._keys_by_topic is None or topic in self._keys_by_topic or topic in self._vouches_for:
            return topic
        any_bridge = _BRIDGE.sub("N/signalk/+/", topic)
        return next((each for each in (topic, any_bridge) if each in self._filters), None)

    def decode(self, topic: str, payload: bytes, retained: bool = False) -> Decoded:
        self._know(topic)
        try:
            document = parse(payload)
        except ValueError:
            return unreadable(topic, (self._keys_by_topic or {}).get(topic, ()))
        decoded = self._status(topic, document) if topic in self._vouches_for else Decoded()
        if isinstance(document, dict) and document.get("isMeta") is True:
            return decoded
        # A replay at subscription is of unknown age: its bad news is heeded, and its values are not.
        # But it may be all that a switch says for hours.
        if retained:
            kept = self._values(topic, document).readings if self._switches and topic not in self._faulty else ()
            return decoded + Decoded(tuple(r._replace(note=RETAINED) for r in kept if r.source in self._switches))
        decoded += self._fix_qualities.heeded(self._values(topic, document))
        if self._is_faulty(topic, of_message(document)):
            return replace(decoded, readings=tuple(reading.without_value() for reading in decoded.readings))
        return decoded + _gone([topic]) if not payload and topics.victron_quantity(topic) else decoded

    def _know(self, topic: str) -> None:
        if topic not in self._known and len(self._known) < _MOST_TOPICS:
            self._known.add(topic)
            for status in topics.status_topics(topic):
                self._vouches_for.setdefault(status, set()).add(topic)

    def _status(self, topic: str, document: object) -> Decoded:
        """A GX or a Zigbee bridge goes on sending for a broken sender, whereas a node that sends is back on line."""
        vouched = self._vouches_for[topic]
        if topic.endswith("/Status"):
            is_gone = [reading.value for reading in pick(topic, document, [None]).readings] != [0]
        else:
            word = document.get("state") if isinstance(document, dict) else document
            is_gone = isinstance(word, str) and word.lower() in _GONE
        if topic.endswith(("/Status", "/availability")):
            self._faulty = self._faulty | vouched if is_gone else self._faulty - vouched
        return _gone(sorted(vouched) if is_gone else [])

    def _is_faulty(self, topic: str, stamp_ms: int | None) -> bool:
        """A new stamp shows that the sender itself has been heard again."""
        if stamp_ms is not None and topic in self._known:
            if self._stamps_ms.get(topic, stamp_ms) != stamp_ms:
                self._faulty.discard(topic)
            self._stamps_ms[topic] = stamp_ms
        return topic in self._faulty

    def _values(self, topic: str, document: object) -> Decoded:
        named = self._named(topic, document)
        if self._keys_by_topic is None:
            if named is not None or topic.startswith(("R/", "W/")) or signalk.is_of_another_vessel(topic):
                return named or Decoded()
            return Decoded(pick(topic, document, every_key(document), None).readings)
        if keys := self._keys_by_topic.get(topic):
            return pick(topic, document, keys, self._switches) + Decoded(named.readings if named else ())
        return named or (GARBLED if topic in self._keys_by_topic else Decoded())

    def _named(self, topic: str, document: object) -> Decoded | None:
        """None unless the message says what it measures."""
        if isinstance(document, dict) and "updates" in document:
            self.other_vessel = signalk.other_vessel(document, self._signalk_self) or self.other_vessel
            return signalk.decode_delta(topic, document, self._signalk_self, self._bare_paths)
        if victron := topics.victron_quantity(topic):
            quantity, size = victron
            found = pick(topic, document, [None]).readings
            return measured({quantity: found[0].value and found[0].value * size}, topic) if found else GARBLED
        path = signalk.path_of(topic)
        return signalk.decode_path(topic, path, document) if path and signalk.is_read(path) else None


def _gone(names: list[str]) -> Decoded:
    return Decoded(tuple(Reading(OFFLINE, None, topic) for topic in names))
