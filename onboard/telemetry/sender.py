"""Keeps a broker told of the present state, on a thread of its own. The daemon only ever leaves it the latest."""

import contextlib
import logging
import math
import threading
import time
import uuid
from abc import ABC, abstractmethod
from concurrent.futures import Future, wait

from paho.mqtt.reasoncodes import ReasonCode

from onboard.criteria.check import State
from onboard.files.stamps import Stamps
from onboard.telemetry.client import Incoming
from onboard.telemetry.connection import TOO_LARGE, Connection, Login, RefusedError
from onboard.telemetry.emergency import is_in_force
from onboard.telemetry.messages import Json, encoded, topic
from onboard.telemetry.profiles import Profile
from onboard.words.phrases import Phrase
from onboard.words.translator import ENGLISH

log = logging.getLogger(__name__)

TICK_S = 1.0  # news does not wait for it
_BUSY_TICK_S = 0.25  # while an answer is awaited, which news cannot interrupt
_STALE_S = 10.0  # a monitor that has not stepped for this long is not spoken for
_RETRY_IN_DANGER_S = 5.0
_MOST_REFUSED_RETRIES = 30  # times the usual wait
_FAREWELL_S = 0.7
_SETTLING_S = 30.0  # a run's first states soon pass, so each change is told whatever the profile
_REST_FOR_WORK = 2  # Python runs one thread at a time, and the alarms' thread comes first


class Sender(ABC):
    LEAF: str  # of the state's topic

    def __init__(self, vessel: str, login: Login, profile: Profile) -> None:
        self._vessel, self._login, self._profile = vessel, login, profile
        self._boot, self._connections, self._states = uuid.uuid4().hex[:12], 0, 0
        self._offered: tuple[Json, float] = {}, -math.inf
        self._told: Json | None = None
        self._told_s = self._tried_s = -math.inf
        self._began_s = math.inf
        self._waiting_since_s = math.inf  # for any answer from the broker
        self._connection: Connection | None = None
        self._in_flight: dict[int, str] = {}  # the last word of each topic, by message number
        self._refusals = 0
        self._tried_with: Stamps = {}
        self._troubles: dict[str, Phrase] = {}  # replaced whole, since the daemon's thread reads it
        self._logged = ""
        self._stopping, self._has_news = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name=type(self).__name__, daemon=True)

    @property
    def trouble(self) -> Phrase | None:
        """Only what somebody can mend."""
        return next(iter(self._troubles.values()), None)

    @property
    def is_idle(self) -> bool:
        return not self._in_flight

    def offer(self, state: Json, now_s: float) -> None:
        before, self._offered = self._offered[0], (state, now_s)
        if not before or _gist(state) != _gist(before):
            self._has_news.set()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._has_news.set()
        if self._thread.is_alive():
            self._thread.join(2 * _FAREWELL_S)

    def turn(self, now_s: float, longest_wait_s: float = math.inf) -> None:
        self._has_news.clear()
        (state, offered_s), self._began_s = self._offered, min(self._began_s, now_s)
        try:
            if now_s - offered_s > _STALE_S:
                self._drop()
            elif self._connection is None and self._is_try_due(state, now_s):
                self._tried_s, self._tried_with = now_s, self._login.stamps()
                self._connect(now_s)
                return  # that took time, and the state may have changed
            if self._connection:
                self._tell(state, now_s)
            began_s = time.thread_time()
            if not (rest_s := self._work(now_s)):
                self._stopping.wait(min(_REST_FOR_WORK * (time.thread_time() - began_s), TICK_S, longest_wait_s))
            wait_s = min(rest_s, longest_wait_s)
            if self.is_idle and not (self._stopping.is_set() or (self._connection and self._connection.is_busy)):
                self._has_news.wait(wait_s)
                wait_s = 0
            if self._connection:
                self._listen(self._connection, now_s, min(wait_s, _BUSY_TICK_S))
        except RefusedError as error:
            self._refusals += 1
            self._set_trouble("login", error.reason)
        except OSError as error:
            self._drop()
            self._log(logging.INFO, f"out of reach ({error.strerror or error})")

    @abstractmethod
    def _new_connection(self) -> Connection:
        """With its will."""

    @abstractmethod
    def _say_farewell(self) -> None: ...

    def _on_connected(self, connection: Connection) -> None:
        self._log(logging.INFO, "connected")

    def _on_message(self, message: Incoming) -> None:  # noqa: B027
        """Nothing is subscribed to."""

    def _on_answer(self, mid: int, accepted: bool, now_s: float) -> None:  # noqa: B027
        """A state that is denied is not sent again: the next takes its place."""

    def _work(self, now_s: float) -> float:
        """Whatever goes after the state. Gives the seconds until there may be more to do."""
        return TICK_S

    def _message(self, state: Json) -> Json:
        self._states += 1
        return {**self._stamp(), "number": self._states, "every_s": self._profile.state_every_s, **state}

    def _stamp(self) -> Json:
        return {"vessel": self._vessel, "boot": self._boot, "connection": self._connections}

    def _publish(self, leaf: str, message: Json, retain: bool = True) -> int:
        if self._connection is None:
            raise ConnectionError("not connected")
        mid = self._connection.publish(topic(self._vessel, leaf), encoded(message), retain)
        self._in_flight[mid] = leaf
        return mid

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self.turn(time.monotonic())
            except Exception as error:  # a thread that ended in silence would look like a boat out of coverage
                if "fault" not in self._troubles:
                    log.exception("Telemetry failed")
                self._set_trouble("fault", Phrase("{label}.", label=repr(error)))
                self._drop()
                self._stopping.wait(_RETRY_IN_DANGER_S)
        self.finish()

    def finish(self) -> None:
        """The farewell goes first. The last work may wait for a slow disk, and `stop` does not wait that long."""
        if self._connection:
            with contextlib.suppress(OSError, RefusedError):
                self._tell(self._offered[0], time.monotonic())
                self._say_farewell()
        with contextlib.suppress(OSError):
            self._work(time.monotonic())
        if connection := self._connection:
            with contextlib.suppress(OSError, RefusedError):
                until_s = time.monotonic() + _FAREWELL_S
                while not self.is_idle and (now_s := time.monotonic()) < until_s:
                    self._listen(connection, now_s, _BUSY_TICK_S)
            connection.close()

    def _is_try_due(self, state: Json, now_s: float) -> bool:
        """Each refusal lengthens the wait, until a password or a certificate is changed."""
        if self._refusals and self._login.stamps() != self._tried_with:
            self._refusals, self._tried_s = 0, -math.inf
        usual_s = min(self._profile.retry_s, _RETRY_IN_DANGER_S if state["state"] == State.DANGER else math.inf)
        return now_s - self._tried_s >= usual_s * min(1 + self._refusals**2, _MOST_REFUSED_RETRIES)

    def _connect(self, now_s: float) -> None:
        """On a dead link that takes many seconds, and the work must go on meanwhile."""
        self._connections += 1
        connection, opened, began_s = self._new_connection(), Future[None](), time.monotonic()
        threading.Thread(target=self._open, args=[connection, opened], name="connecting", daemon=True).start()
        while not wait([opened], TICK_S / 2).done:
            if self._stopping.is_set():
                opened.add_done_callback(lambda _: connection.drop())
                return
            self._work(now_s + time.monotonic() - began_s)
        opened.result()
        self._connection, self._refusals, self._told = connection, 0, None
        self._set_trouble("login", None)
        self._on_connected(connection)

    def _open(self, connection: Connection, opened: Future[None]) -> None:
        try:
            connection.open(self._profile.keepalive_s, self._profile.answer_within_s / 4)
            opened.set_result(None)
        except Exception as error:
            opened.set_exception(error)

    def _drop(self) -> None:
        if self._connection:
            self._connection.drop()
        self._connection, self._in_flight, self._waiting_since_s = None, {}, math.inf

    def _tell(self, state: Json, now_s: float) -> None:
        """On a slow link, states do not queue up behind one another unless she is the worse for it."""
        if self._told is not None and not is_worse(state, self._told):
            changed = _gist(state) != _gist(self._told) and not self._profile.easing_waits
            changed |= state["state"] != self._told["state"] and now_s - self._began_s < _SETTLING_S
            if self.LEAF in self._in_flight.values() or not (
                changed or now_s - self._told_s >= self._profile.state_every_s
            ):
                return
        self._send_state(state, now_s)

    def _send_state(self, state: Json, now_s: float) -> None:
        self._publish(self.LEAF, self._message(state))
        self._told, self._told_s = state, now_s

    def _listen(self, connection: Connection, now_s: float, wait_s: float) -> None:
        connection.pump(wait_s)
        for mid, reason in connection.take_answers():
            leaf, self._waiting_since_s = self._in_flight.pop(mid), math.inf
            self._set_trouble(leaf, _denial(topic(self._vessel, leaf), reason) if reason.is_failure else None)
            self._set_trouble("fault", None)
            self._on_answer(mid, not reason.is_failure, now_s)
        if self._in_flight:
            self._waiting_since_s = min(self._waiting_since_s, now_s)
        if now_s - self._waiting_since_s > self._profile.answer_within_s:
            raise TimeoutError("the broker has stopped answering")

    def _set_trouble(self, subject: str, trouble: Phrase | None) -> None:
        if trouble != self._troubles.get(subject):
            others = {key: each for key, each in self._troubles.items() if key != subject}
            self._troubles = others | {subject: trouble} if trouble else others
            if trouble:
                self._log(logging.ERROR, ENGLISH.text(trouble))

    def _log(self, level: int, text: str) -> None:
        if text != self._logged:
            self._logged = text
            log.log(level, "Telemetry to %s: %s", self._login.address, text)


def _denial(name: str, reason: ReasonCode) -> Phrase:
    if reason.value == TOO_LARGE:
        return Phrase("{topic} is too large for the broker. Raise its max_packet_size.", topic=name)
    return Phrase(
        "The broker will not take {topic} ({why}). Her user name must be her id.", topic=name, why=str(reason)
    )


def is_worse(state: Json, than: Json) -> bool:
    return State(state["state"]).gravity > State(than["state"]).gravity or bool(_sounding(state) - _sounding(than))


def _sounding(state: Json) -> set[tuple[str, str]]:
    return {
        (alert["key"], alert["priority"])
        for alert in state["alerts"]
        if alert["priority"] != "caution" and is_in_force(alert)
    }


def _gist(state: Json) -> object:
    return state["state"], [(alert["key"], alert["priority"], alert["state"]) for alert in state["alerts"]]
