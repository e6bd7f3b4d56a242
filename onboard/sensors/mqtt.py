"""Listens to the boat's broker for ever. It publishes only the requests that keep an instrument talking."""

import logging
import select
import socket
import ssl
import sys
import threading
import time
from collections.abc import Callable, Iterable

from paho.mqtt.client import Client, ConnectFlags, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from onboard.sensors import topics
from onboard.sensors.broker_address import BrokerAddress
from onboard.sensors.messages import Messages
from onboard.sensors.reading import BROKER, Decoded, Delivery
from onboard.sensors.throttle import FLOODED, Throttle
from onboard.words.phrases import Phrase, Translatable

_KEEPALIVE_S = 10
MAX_MESSAGES_PER_S = 500  # on one topic
_BYTES_A_MESSAGE = 1024  # a longer one counts as several
_TICK_S, _FLOOD_REST_S = 0.5, 1.0
_MOST_PORTALS = 16  # kept awake only because they were heard
# Only our own errors are wanted of paho's log. The rest would fill the journal for as long as the broker is down.
_PAHO_LOG = logging.getLogger(f"{__name__}.paho")
_PAHO_LOG.addFilter(lambda record: str(record.msg).startswith("Caught exception"))


class Subscriber:
    def __init__(
        self,
        address: BrokerAddress,
        messages: Messages,
        requests: Iterable[topics.Request],
        deliver: Callable[[Delivery], None],
        survey: str | None = None,
    ) -> None:
        """A survey is a topic filter: it hears all that matches, with no limit of rate, and wakes what it finds."""
        self._address, self._messages, self._deliver, self._survey = address, messages, deliver, survey
        self._throttles = {topic: Throttle(MAX_MESSAGES_PER_S) for topic in messages.subscriptions}
        self._lock = threading.Lock()  # between paho's thread and the timer's
        self._asked_s: dict[topics.Request, float | None] = dict.fromkeys(requests)
        self._most_requests = len(self._asked_s) + _MOST_PORTALS
        self._resting_until_s: dict[str, float] = {}
        self._dropped = 0
        self._flood: Translatable | None = None
        self._refusal: Phrase | None = None
        self._subscribing: dict[int | None, list[str]] = {}  # by message number
        self._denied: Phrase | None = None
        self._since_caught_up: set[str] = set()  # the subscriptions heard since nothing was last waiting
        self._tls: ssl.SSLContext | None = None
        self._unusable_file: Phrase | None = None
        self._stopping = threading.Event()
        self._timer = threading.Thread(target=self._keep_time, name="broker timer", daemon=True)
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        # Left to itself, paho lets an error in a callback end its thread while it still looks connected.
        client.suppress_exceptions = True
        client.enable_logger(_PAHO_LOG)
        client.reconnect_delay_set(1, 2)
        if address.user:
            client.username_pw_set(address.user, address.password)
        if address.ca_file:
            self._tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            self._tls.check_hostname = address.check_name
            self._tls.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # the file may be the broker's own certificate
            client.tls_set_context(self._tls)
            client.on_pre_connect = lambda *_: self._read_certificate()
        elif address.tls:
            client.tls_set()
        client.on_subscribe = self._on_subscribe
        client.on_connect, client.on_message = self._on_connect, self._on_message
        client.on_connect_fail = lambda *_: deliver(Delivery(BROKER, trouble=self._why_not_connected()))
        client.on_disconnect = lambda *_: deliver(Delivery(BROKER, trouble=self._refusal or Phrase("connection lost")))

    def start(self) -> None:
        self._client.connect_async(self._address.host, self._address.port, _KEEPALIVE_S)
        self._client.loop_start()
        self._timer.start()

    def stop(self) -> None:
        self._stopping.set()
        self._timer.join(timeout=2)
        self._client.disconnect()
        self._client.loop_stop()

    def _read_certificate(self) -> None:
        """At each try, so that a renewed one needs no restart."""
        try:
            if self._tls:
                self._tls.load_verify_locations(self._address.ca_file)
            self._unusable_file = None
        except OSError as error:
            self._unusable_file = Phrase("ca_file cannot be used ({error})", error=error.strerror or str(error))

    def _why_not_connected(self) -> Phrase:
        """paho calls while it handles the error, but does not pass it."""
        if isinstance(error := sys.exception(), ssl.SSLCertVerificationError):
            untrusted = Phrase("its certificate is not trusted ({why})", why=error.verify_message.rstrip("."))
            return self._unusable_file or untrusted
        return self._unusable_file or Phrase("cannot connect")

    def _on_subscribe(self, _client: Client, _data: object, mid: int, reasons: list[ReasonCode], _more: object) -> None:
        """A broker may well deny the topics that we only try, such as Signal K's on a Victron GX."""
        with self._lock:
            asked = self._subscribing.pop(mid, [])
        denied = [topic for topic, reason in zip(asked, reasons, strict=False) if reason.is_failure]
        if missed := denied if denied == asked else [topic for topic in denied if self._messages.is_bound(topic)]:
            self._denied = Phrase("the broker will not let us read {topic}", topic=missed[0])
            self._deliver(Delivery(BROKER, trouble=self._denied))

    def _on_connect(
        self, client: Client, _data: object, _flags: ConnectFlags, reason: ReasonCode, _more: object
    ) -> None:
        self._refusal = Phrase("refused: {reason}", reason=str(reason)) if reason.is_failure else None
        with self._lock:
            if not reason.is_failure:
                wanted = [self._survey] if self._survey else list(self._throttles)
                self._subscribing = {client.subscribe([(topic, 0) for topic in wanted])[1]: wanted}
            self._denied = None
            self._asked_s, self._flood = dict.fromkeys(self._asked_s), None
        self._deliver(Delivery(BROKER, trouble=self._refusal))

    def _on_message(self, client: Client, _data: object, message: MQTTMessage) -> None:
        topic, payload, now_s = message.topic, bytes(message.payload), time.monotonic()
        is_more_waiting = is_readable(client.socket())
        with self._lock:
            if (subscription := self._messages.subscription_of(topic)) is None:
                return
            if self._survey or subscription != topic:  # whoever sends it was not known beforehand
                for request in topics.requests(topic, None) if len(self._asked_s) < self._most_requests else ():
                    self._asked_s.setdefault(request, None)
            is_behind = subscription in self._since_caught_up
            self._since_caught_up.add(subscription)
            if self._survey or not is_more_waiting:
                self._since_caught_up.clear()
            size = max(len(payload) / _BYTES_A_MESSAGE, 1)
            if not (self._survey or self._throttles[subscription].admits(size, now_s, is_behind)):
                # All topics share one connection, so only the broker can keep a flood out of the others' way.
                if subscription not in self._resting_until_s:
                    self._resting_until_s[subscription] = now_s + _FLOOD_REST_S
                    client.unsubscribe(subscription)
                self._dropped += 1
                return
        if (decoded := self._messages.decode(topic, payload, message.retain)) != Decoded():
            self._deliver(Delivery(BROKER, decoded, self._flood or self._denied))

    def _keep_time(self) -> None:
        while not self._stopping.wait(_TICK_S):
            with self._lock:
                if self._client.is_connected():
                    self._ask(time.monotonic())
                    self._mind_floods(time.monotonic())

    def _ask(self, now_s: float) -> None:
        for request, asked_s in self._asked_s.items():
            if asked_s is None or now_s - asked_s >= request.every_s:
                self._asked_s[request] = now_s
                self._client.publish(request.topic, "" if asked_s is None else request.again)

    def _mind_floods(self, now_s: float) -> None:
        for topic in [topic for topic, until_s in self._resting_until_s.items() if now_s >= until_s]:
            del self._resting_until_s[topic]
            self._client.subscribe(topic)
        flooded = [topic for topic, throttle in self._throttles.items() if throttle.is_flooded(now_s)]
        flood = (f"{flooded[0]}:", FLOODED) if flooded else None
        if self._dropped or flood != self._flood:
            self._deliver(Delivery(BROKER, trouble=flood or self._denied, dropped=self._dropped))
        self._flood, self._dropped = flood, 0


def is_readable(link: object) -> bool:
    if isinstance(link, ssl.SSLSocket) and link.pending():
        return True
    return isinstance(link, socket.socket) and bool(select.select([link], [], [], 0)[0])
