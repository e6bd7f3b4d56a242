"""Joins the monitor to the uplink and the displays. Each has a thread, and is only ever left the latest state."""

import math
from collections.abc import Callable, Sequence

from onboard.json_types.records import Record
from onboard.logbook.records import is_routine
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.core import Monitor
from onboard.telemetry.displays import Displays
from onboard.telemetry.present import present
from onboard.telemetry.sender import Sender
from onboard.telemetry.uplink import Uplink
from onboard.words.phrases import Phrase, Translatable
from onboard.words.translator import Translator

_REFRESH_S = 0.95


class Ashore:
    def __init__(self, monitor: Monitor, set_fault: Callable[[SignalKey, Translatable | None], None]) -> None:
        installation = monitor.installation
        settings, vessel = installation.settings, installation.vessel.spec.id
        self._monitor, self._set_fault, self._translator = monitor, set_fault, Translator(settings.language)
        self._senders: dict[SignalKey, Sender] = {}
        self._uplink: Uplink | None = None
        self._no_broker: Phrase | None = None
        self._offered_s = -math.inf
        if (telemetry := settings.telemetry) is None:
            return
        if telemetry.url:
            self._uplink = Uplink(vessel, telemetry, installation.path.parent, installation.data_dir)
            self._senders[SignalKey.UPLINK] = self._uplink
        if telemetry.displays and settings.broker:
            self._senders[SignalKey.DISPLAYS] = Displays(vessel, settings.broker)
        elif telemetry.displays:
            self._no_broker = Phrase("The displays need a broker. Add [broker] with its url.")

    def start(self) -> None:
        for sender in self._senders.values():
            sender.start()

    def stop(self) -> None:
        for sender in self._senders.values():
            sender.stop()

    def after_step(self, records: Sequence[Record], now_s: float) -> None:
        """Must never block."""
        if self._senders and (records or now_s - self._offered_s >= _REFRESH_S):
            self._offered_s, state = now_s, present(self._monitor, self._translator)
            for sender in self._senders.values():
                sender.offer(state, now_s)
            if self._uplink and not all(map(is_routine, records)):
                self._uplink.expect_records(now_s)
        troubles = {signal: sender.trouble for signal, sender in self._senders.items()}
        self._set_fault(SignalKey.UPLINK, troubles.get(SignalKey.UPLINK))
        self._set_fault(SignalKey.DISPLAYS, troubles.get(SignalKey.DISPLAYS, self._no_broker))
