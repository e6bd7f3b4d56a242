"""Publishes her state and alerts on the boat's own broker, for other displays. It subscribes to nothing."""

from dataclasses import replace
from pathlib import Path

from onboard.installation.settings import BoatBroker
from onboard.installation.telemetry import Access
from onboard.telemetry.connection import Connection, Login, OldBrokerError
from onboard.telemetry.messages import Json, encoded, topic
from onboard.telemetry.privacy import Privacy
from onboard.telemetry.profiles import FULL
from onboard.telemetry.sender import Sender

_PROFILE = replace(FULL, state_every_s=2.0, keepalive_s=5, answer_within_s=8.0)
_LIFE_S = 10  # a broker that lost power with the monitor sends no will, and must not bring a green back
_PRIVACY = Privacy("none", exact_in_danger=False)  # the boat's broker may be bridged to anywhere


class Displays(Sender):
    LEAF = "aboard"

    def __init__(self, vessel: str, broker: BoatBroker) -> None:
        access = Access(url=broker.url, ca_file=broker.ca_file)
        super().__init__(vessel, Login(access, Path(), f"adriza-{vessel}.aboard", vessel, broker.check_name), _PROFILE)

    def _connect(self, now_s: float) -> None:
        try:
            super()._connect(now_s)
        except OldBrokerError:  # such as Signal K's own
            if not self._login.is_mqtt_5:
                raise
            self._login = replace(self._login, is_mqtt_5=False)
            super()._connect(now_s)

    def _message(self, state: Json) -> Json:
        return super()._message(_PRIVACY.applied(state))

    def _unknown(self) -> Json:
        state = self._offered[0]
        return self._message({"time": state["time"], "name": state["name"], "state": "unknown", "alerts": []})

    def _new_connection(self) -> Connection:
        connection = Connection(self._login, self._on_message, _LIFE_S)
        connection.leave_will(topic(self._vessel, self.LEAF), encoded(self._unknown()))
        return connection

    def _say_farewell(self) -> None:
        self._publish(self.LEAF, self._unknown())
