"""Sends her state ashore, and then her records.

All that it takes from the shore is a request to send records again. It has no way to reach the monitor.
"""

import contextlib
import math
import time
from pathlib import Path

from onboard.installation.telemetry import Telemetry
from onboard.telemetry.client import Incoming
from onboard.telemetry.connection import Connection, Login
from onboard.telemetry.emergency import causes
from onboard.telemetry.messages import MAX_BYTES, Json, Resend, encoded, topic
from onboard.telemetry.outbox_feeder import OutboxFeeder
from onboard.telemetry.privacy import Privacy
from onboard.telemetry.profiles import PROFILES
from onboard.telemetry.sender import TICK_S, Sender, is_worse

_CALM_REST_S = 2.5  # each turn asks the outbox, and her state goes only every ten seconds


class Uplink(Sender):
    LEAF = "state"

    def __init__(self, vessel: str, settings: Telemetry, folder: Path, data_dir: Path) -> None:
        super().__init__(vessel, Login(settings, folder, f"adriza-{vessel}", vessel), PROFILES[settings.profile])
        self._privacy = Privacy(settings.position, settings.exact_in_danger)
        self._feeder = OutboxFeeder(data_dir, vessel, self._profile)
        self._parcels: dict[int, int] = {}  # in flight, by message number
        self._held_until_s, self._emergency_began_s = -math.inf, math.inf

    def offer(self, state: Json, now_s: float) -> None:
        """Only she knows how old a cause is, since it may have begun while she was not heard."""
        if causes(state):
            self._emergency_began_s = min(self._emergency_began_s, now_s)
            state = state | {"emergency_s": int(now_s - self._emergency_began_s)}
        elif state["state"] != "unknown":
            self._emergency_began_s = math.inf
        super().offer(state, now_s)

    def expect_records(self, now_s: float) -> None:
        """Some that are not routine are on their way to the logbook."""
        self._feeder.expect(now_s)
        self._has_news.set()

    def _link(self, word: str) -> Json:
        return {**self._stamp(), "link": word}

    def _new_connection(self) -> Connection:
        connection = Connection(self._login, self._on_message)
        connection.leave_will(topic(self._vessel, "link"), encoded(self._link("lost")))
        return connection

    def _on_connected(self, connection: Connection) -> None:
        super()._on_connected(connection)
        self._parcels, self._held_until_s = {}, -math.inf
        connection.subscribe(topic(self._vessel, "resend"), 0)
        self._publish("link", self._link("up"))

    def _send_state(self, state: Json, now_s: float) -> None:
        if self._told is None or is_worse(state, self._told):
            self._feeder.hurry(now_s)
        super()._send_state(state, now_s)
        if "link" in self._troubles:  # to learn when the broker has been mended
            self._publish("link", self._link("up"))

    def _message(self, state: Json) -> Json:
        logbook, sent = self._feeder.sent
        more = {"position": self._privacy.precision(state), "logbook": logbook, "sent": sent}
        return super()._message(self._privacy.applied(state)) | more

    def _work(self, now_s: float) -> float:
        more = self._feeder.tend(now_s, online=self._connection is not None)
        self._set_trouble("outbox", self._feeder.trouble)
        if self._send_parcel(now_s) or more:
            return 0.0
        return min(self._feeder.longest_rest_s, _CALM_REST_S if self._connection else TICK_S)

    def _send_parcel(self, now_s: float) -> bool:
        if not self._connection or now_s < self._held_until_s or len(self._parcels) >= self._profile.parcels_in_flight:
            return False
        if parcel := self._feeder.next_parcel(self._parcels.values()):
            after, through = parcel.span
            records = [self._privacy.applied(record) for record in parcel.records]
            message = {"vessel": self._vessel, "logbook": parcel.logbook, "after": after, "through": through}
            self._parcels[self._publish("records", message | {"records": records}, retain=False)] = parcel.id
        return parcel is not None

    def _on_answer(self, mid: int, accepted: bool, now_s: float) -> None:
        if (parcel := self._parcels.pop(mid, None)) is None:
            return
        if accepted:
            self._feeder.delivered(parcel)
        else:
            self._held_until_s = now_s + max(self._profile.state_every_s, self._profile.records_every_s)

    def _on_message(self, message: Incoming) -> None:
        if len(message.payload) <= MAX_BYTES and not message.retained:
            with contextlib.suppress(ValueError):
                self._feeder.resend(Resend.model_validate_json(message.payload))

    def _say_farewell(self) -> None:
        self._publish("link", self._link("stopped"))

    def finish(self) -> None:
        self._feeder.hurry(time.monotonic())
        super().finish()
        self._feeder.close()
