"""paho's client, with its reading of an incoming message replaced.

paho ends the connection at some properties that a broker passes on, such as text with a byte-order mark. The broker
would deliver that message again for ever. Reading only the one property that is needed is also far quicker.
"""

from collections.abc import Callable
from typing import NamedTuple

from paho.mqtt.client import Client
from paho.mqtt.enums import MQTTErrorCode

_EXPIRY = 2
_FIXED_BYTES = {1: 1, _EXPIRY: 4, 35: 2}
_TEXTS = {3: 1, 8: 1, 9: 1, 38: 2}  # how many strings each holds


class Incoming(NamedTuple):
    topic: str
    payload: bytes
    mid: int
    qos: int
    retained: bool
    life_left_s: int | None


class PlainClient(Client):
    deliver: Callable[[Incoming], None] | None = None  # which must acknowledge

    def _handle_publish(self) -> MQTTErrorCode:
        try:
            message = _parsed(self._in_packet["command"], bytes(self._in_packet["packet"]))
        except IndexError:
            return MQTTErrorCode.MQTT_ERR_PROTOCOL
        if self.deliver:
            self.deliver(message)
        return MQTTErrorCode.MQTT_ERR_SUCCESS


def _parsed(header: int, packet: bytes) -> Incoming:
    """MQTT 5.0, section 3.3."""
    qos, at = header >> 1 & 3, 2 + int.from_bytes(packet[:2])
    topic, mid = packet[2:at].decode(errors="replace"), int.from_bytes(packet[at : at + 2]) if qos else 0
    at += 2 * bool(qos)
    size = shift = 0
    while packet[at] & 0x80:
        size, shift, at = size | (packet[at] & 0x7F) << shift, shift + 7, at + 1
    end = at + 1 + (size | packet[at] << shift)
    return Incoming(topic, packet[end:], mid, qos, bool(header & 1), _expiry_s(packet[at + 1 : end]))


def _expiry_s(properties: bytes) -> int | None:
    at = 0
    while at < len(properties):
        name, at = properties[at], at + 1
        if name == _EXPIRY:
            return int.from_bytes(properties[at : at + 4])
        at += _FIXED_BYTES.get(name, 0)
        for _ in range(_TEXTS.get(name, 0)):
            at += 2 + int.from_bytes(properties[at : at + 2])
    return None
