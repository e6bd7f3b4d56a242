"""One connection to a broker, driven by its owner's thread.

Each has a paho client of its own. A client that reconnects sends its old queue first, ahead of the present alarm.
"""

import contextlib
import socket
import ssl
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from onboard.files.errors import InputError
from onboard.files.stamps import Stamps, stamps
from onboard.files.text import read_text
from onboard.installation.telemetry import Access
from onboard.sensors.broker_address import BrokerAddress
from onboard.sensors.mqtt import is_readable
from onboard.telemetry.client import Incoming, PlainClient
from onboard.telemetry.messages import LIFE_S
from onboard.words.phrases import Phrase
from onboard.words.translator import ENGLISH

_BAD_LOGIN = (0x86, 0x87)
_BUSY = (0x88, 0x89, 0x97, 0x9F)
_OLD_PROTOCOL, TOO_LARGE = 0x84, 0x95
_HEADER_BYTES = 15  # the most that a message has beside its topic and payload
_OUT_OF_DATE = (9, 10)  # OpenSSL's "not yet valid" and "expired"


class RefusedError(Exception):
    """What somebody must mend. Mere lack of a link is an OSError."""

    def __init__(self, reason: Phrase) -> None:
        super().__init__(ENGLISH.text(reason))
        self.reason = reason


class OldBrokerError(RefusedError):
    """It has no MQTT 5."""


@dataclass(frozen=True)
class Login:
    access: Access
    folder: Path  # that its files are named from
    client_id: str
    user: str | None = None  # for a password whose address names none
    check_name: bool = True
    is_mqtt_5: bool = True

    @property
    def address(self) -> BrokerAddress:
        return BrokerAddress.parse(self.access.url or "")

    def stamps(self) -> Stamps:
        """Of its password file and certificates."""
        return stamps(self._files)

    @cached_property
    def _files(self) -> list[str]:
        names = self.access.password_file, self.access.ca_file, self.access.cert_file, self.access.key_file
        return [str(self.folder / name) for name in names if name]

    def client(self) -> PlainClient:
        """The files are read each time, so that a renewed certificate needs no restart."""
        access, address = self.access, self.address
        version = MQTTProtocolVersion.MQTTv5 if self.is_mqtt_5 else MQTTProtocolVersion.MQTTv311
        client = PlainClient(CallbackAPIVersion.VERSION2, self.client_id, protocol=version)
        try:
            password = (
                read_text(self.folder / access.password_file).strip("\n") if access.password_file else address.password
            )
        except InputError as error:
            raise RefusedError(Phrase("The password file cannot be used: {error}", error=str(error))) from None
        if address.user or password:
            client.username_pw_set(address.user or self.user, password)
        if address.tls:
            names = access.ca_file, access.cert_file, access.key_file
            paths = [self.folder / name if name else None for name in names]
            try:
                changed = tuple(path.stat().st_mtime_ns for path in paths if path)
                client.tls_set_context(_tls(paths[0], paths[1], paths[2], self.check_name, changed))
            except (OSError, ValueError) as error:
                raise RefusedError(
                    Phrase(
                        "{files} cannot be used ({error}). Give PEM files, and a key with no passphrase.",
                        files=", ".join(filter(None, names)),
                        error=getattr(error, "strerror", None) or str(error),
                    )
                ) from None
        return client


@cache
def _tls(
    authority: Path | None, certificate: Path | None, key: Path | None, check_name: bool, _changed: object
) -> ssl.SSLContext:
    """Kept, since reading the system's authorities at every try would be much of a Pi's work."""
    context = ssl.create_default_context(cafile=authority)
    context.check_hostname = check_name
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    if certificate:
        context.load_cert_chain(certificate, key, password="")
    return context


def properties(packet: int, **values: int) -> Properties:
    made = Properties(packet)  # type: ignore[no-untyped-call]
    for name, value in values.items():
        setattr(made, name, value)
    return made


class Connection:
    def __init__(self, login: Login, on_message: Callable[[Incoming], None], life_s: int = LIFE_S) -> None:
        self._client = client = login.client()
        self._address, self._is_mqtt_5 = login.address, login.is_mqtt_5
        self.most_bytes: int | None = None  # of a packet, if the broker has a limit
        self._unsent = 0  # counts down, to number what was too large to send
        self._subscribing: dict[int | None, str] = {}  # by message number
        self._denied: list[str] = []
        self._expiry = properties(PacketTypes.PUBLISH, MessageExpiryInterval=life_s)
        self._greeting: ReasonCode | None = None
        self._answers: list[tuple[int, ReasonCode]] = []
        self._tls_alert: str | None = None
        client.manual_ack_set(True)
        client.deliver = on_message
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_publish = lambda _client, _data, mid, reason, _more: self._answers.append((mid, reason))

    def _on_connect(self, _client: Client, _data: object, _flags: object, reason: ReasonCode, more: object) -> None:
        self._greeting, self.most_bytes = reason, getattr(more, "MaximumPacketSize", None)

    def _on_subscribe(self, _client: Client, _data: object, mid: int, reasons: list[ReasonCode], _more: object) -> None:
        topic = self._subscribing.pop(mid, "")
        self._denied += [topic for reason in reasons if reason.is_failure]

    def leave_will(self, topic: str, payload: bytes) -> None:
        self._client.will_set(topic, payload, qos=1, retain=True)

    def open(self, keepalive_s: int, within_s: float, session: Properties | None = None) -> None:
        """With session properties, the broker keeps what comes while it is away."""
        client, until_s = self._client, time.monotonic() + 2 * within_s
        client.connect_timeout, client.on_log = within_s, self._note_tls_alert
        try:
            host, port = self._address.host, self._address.port
            if self._is_mqtt_5:
                client.connect(host, port, keepalive_s, clean_start=session is None, properties=session)
            else:
                client.connect(host, port, keepalive_s)
            while self._greeting is None and time.monotonic() < until_s and not client.loop(0.1):
                pass
        except ssl.SSLCertVerificationError as error:
            why = error.verify_message.rstrip(".")
            raise RefusedError(
                Phrase("The broker's certificate is not trusted ({why}). Check this computer's date.", why=why)
                if error.verify_code in _OUT_OF_DATE
                else Phrase("The broker's certificate is not trusted ({why}). Check its name and authority.", why=why)
            ) from None
        except ssl.SSLError as error:
            self._note_tls_alert(client, None, 0, str(error))
        client.on_log = None
        if self._greeting is None or self._greeting.is_failure:
            self.drop()
            raise self._failure()
        if isinstance(link := client.socket(), socket.socket):
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _note_tls_alert(self, _client: Client, _data: object, _level: int, text: str) -> None:
        """TLS 1.3 refuses a client after the handshake, where paho only logs it."""
        if "_ALERT_" in text or "WRONG_VERSION" in text:
            self._tls_alert = text.partition("] ")[2].partition(" (")[0]

    def _failure(self) -> Exception:
        if self._tls_alert:
            return RefusedError(
                Phrase(
                    "The broker refused TLS ({why}). Check the port and the client certificate.", why=self._tls_alert
                )
            )
        if self._greeting is None or self._greeting.value in _BUSY:
            return ConnectionError(str(self._greeting or "no answer in MQTT"))
        if self._greeting.value in _BAD_LOGIN:
            return RefusedError(Phrase("The broker refused the user name or password. Check both."))
        kind = OldBrokerError if self._greeting.value == _OLD_PROTOCOL else RefusedError
        return kind(Phrase("The broker refused ({why}). It must speak MQTT 5.", why=str(self._greeting)))

    def subscribe(self, topic: str, qos: int) -> None:
        """If the broker refuses, `pump` says so, once."""
        self._subscribing[self._client.subscribe(topic, qos)[1]] = topic

    @property
    def is_subscribed(self) -> bool:
        return not self._subscribing

    def unsubscribe(self, topic: str) -> None:
        self._client.unsubscribe(topic)

    def publish(self, topic: str, payload: bytes, retain: bool = False) -> int:
        """Gives the number that the broker's answer will bear."""
        if self.most_bytes and _HEADER_BYTES + len(topic.encode()) + len(payload) > self.most_bytes:
            self._unsent -= 1  # the broker would only hang up, which looks like lost coverage
            self._answers.append((self._unsent, ReasonCode(PacketTypes.DISCONNECT, identifier=TOO_LARGE)))
            return self._unsent
        if not self._is_mqtt_5:  # it cannot expire, so it must not be kept
            return self._client.publish(topic, payload, qos=1).mid
        return self._client.publish(topic, payload, qos=1, retain=retain, properties=self._expiry).mid

    def acknowledge(self, messages: Iterable[tuple[int, int]]) -> None:
        """Each by its number and QoS."""
        for mid, qos in messages:
            self._client.ack(mid, qos)

    @property
    def is_busy(self) -> bool:
        """Whether there is something to be read or written."""
        return self._client.want_write() or is_readable(self._client.socket())

    def pump(self, wait_s: float) -> None:
        if self._client.loop(wait_s) or self._client.socket() is None:
            raise ConnectionError("the connection was lost")
        if self._denied:
            denied, self._denied = self._denied[0], []
            raise RefusedError(
                Phrase("The broker will not let this account read {topic}. Check its ACL.", topic=denied)
            )

    def take_answers(self) -> list[tuple[int, ReasonCode]]:
        answers, self._answers = self._answers, []
        return answers

    def close(self) -> None:
        """The broker discards the will."""
        self._client.disconnect()
        self.drop()

    def drop(self) -> None:
        """The broker publishes the will."""
        client = self._client
        # Or its sockets would linger as garbage.
        client.deliver = client.on_connect = client.on_publish = client.on_subscribe = None
        if link := client.socket():
            with contextlib.suppress(OSError):
                link.close()
