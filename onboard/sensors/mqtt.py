"""Listens to the boat's broker for ever. It never publishes."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, ConnectFlags, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from onboard.sensors.payload import decode_payload
from onboard.sensors.reading import Delivery
from onboard.words.phrases import Words

LINK = "broker"
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_KEEPALIVE_S = 10


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int
    tls: bool
    user: str | None
    password: str | None = field(repr=False)

    @classmethod
    def parse(cls, url: str) -> "BrokerAddress":
        """The error leaves the URL out, since it may hold a password."""
        try:
            parts = urlsplit(url)
            if not (parts.scheme in _PORTS and parts.hostname and parts.hostname.encode("idna")):
                raise ValueError(url)
            user, password = (unquote(part) if part else None for part in (parts.username, parts.password))
            return cls(parts.hostname, parts.port or _PORTS[parts.scheme], parts.scheme == "mqtts", user, password)
        except ValueError:
            raise ValueError("not a broker's address. Write mqtt://host:port, or mqtts:// for TLS.") from None


class Subscriber:
    def __init__(
        self,
        address: BrokerAddress,
        keys_by_topic: Mapping[str, Sequence[str | None]],
        deliver: Callable[[Delivery], None],
    ) -> None:
        self._address, self._keys_by_topic, self._deliver = address, keys_by_topic, deliver
        self._refusal: Words | None = None
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        # Left to itself, paho lets an error in a callback end its thread while it still looks connected.
        client.suppress_exceptions = True
        client.enable_logger(logging.getLogger(__name__))
        client.reconnect_delay_set(1, 2)
        if address.user:
            client.username_pw_set(address.user, address.password)
        if address.tls:
            client.tls_set()
        client.on_connect, client.on_message = self._on_connect, self._on_message
        client.on_connect_fail = lambda *_: deliver(Delivery(LINK, trouble=Words("cannot connect")))
        client.on_disconnect = lambda *_: deliver(Delivery(LINK, trouble=self._refusal or Words("connection lost")))

    def start(self) -> None:
        self._client.connect_async(self._address.host, self._address.port, _KEEPALIVE_S)
        self._client.loop_start()

    def stop(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _on_connect(
        self, client: Client, _data: object, _flags: ConnectFlags, reason: ReasonCode, _more: object
    ) -> None:
        self._refusal = Words("refused: {reason}", reason=str(reason)) if reason.is_failure else None
        if not reason.is_failure:
            client.subscribe([(topic, 0) for topic in self._keys_by_topic])
        self._deliver(Delivery(LINK, trouble=self._refusal))

    def _on_message(self, _client: Client, _data: object, message: MQTTMessage) -> None:
        if not message.retain:  # a replay at subscription is of unknown age
            keys = self._keys_by_topic[message.topic]
            self._deliver(Delivery(LINK, decode_payload(message.topic, bytes(message.payload), keys)))
