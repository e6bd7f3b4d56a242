"""Runs a plain recording through the logbook's player, with the steps that the daemon would have taken."""

import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from onboard.advice.compute import compute_advice
from onboard.files.errors import InputError
from onboard.installation.links import broker_messages, port_options
from onboard.installation.load import Installation
from onboard.logbook.crew_lines import Restart, read_crew_line
from onboard.logbook.player import Player
from onboard.logbook.reader import as_time
from onboard.logbook.tape import rounded
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.core import Monitor
from onboard.monitor.jobs.pace import LONGEST_ADVICE_REST_S, URGENT_STEP_S, AdviceRest
from onboard.monitor.views.snapshot import snapshot
from onboard.sensors.protocols import PROTOCOLS, REGISTERS
from onboard.sensors.reading import BROKER, Delivery
from onboard.sensors.recording import CREW, MODBUS, Line, Recording
from onboard.sensors.recording_clock import NoTimesError, at_a_rate, busiest_source, on_one_clock
from onboard.words.translator import Translator

_URGENT_STEP_MS = round(1000 * URGENT_STEP_S)
_LONGEST_SILENCE_MS = 3600_000  # of a longer one, only this much is stepped through
Json = dict[str, Any]


def recording_of(installation: Installation, path: Path) -> Recording:
    """To be decoded as her ports and her broker would."""
    settings, sensors = installation.settings, installation.sensors
    ports = [port for port in settings.serial if REGISTERS not in PROTOCOLS[port.protocol].carries]
    expected = {port.protocol: port_options(port, sensors) for port in reversed(ports)}
    return Recording(path, messages=broker_messages(settings.broker, sensors), gps_clock=True, expected=expected)


class RecordingReplay:
    """One run, from the first-start loading."""

    def __init__(self, installation: Installation) -> None:
        self._installation, self._translator = installation, Translator(installation.settings.language)
        self._links = {port.protocol: port.port for port in reversed(installation.settings.serial)} | {BROKER: BROKER}
        self._modbus_links = {
            each.modbus.source: each.port for each in reversed(installation.sensors) if each.modbus and each.port
        }
        self._stepped_ms = self._due_ms = self._seq = 0
        self._zero = datetime.fromtimestamp(0, UTC)
        self._state: str | None = None
        self.readings = 0
        self._start(None, 0)

    @property
    def monitor(self) -> Monitor:
        return self._player.monitor

    @property
    def now_s(self) -> float:
        """Of the latest step, from the first line."""
        return self._stepped_ms / 1000

    @property
    def unheard(self) -> list[str]:
        """The feeds of the monitor file that no line has reached since the last start."""
        channels = self.monitor.instruments.channels
        return [each.feeds for each in self._installation.sensors if channels[each.feeds].good_at_s is None]

    def moment(self, now_s: float) -> datetime:
        """What the recording's clock said then."""
        try:
            return self._zero + timedelta(seconds=now_s)
        except OverflowError:
            return self._zero

    def take_notes(self) -> list[tuple[float, str]]:
        """What could not be done as the recording says, since the last call."""
        notes, self._player.mishaps = self._player.mishaps, []
        return notes

    def play_file(self, recording: Recording, rate_hz: float | None = None) -> Iterator[list[Json]]:
        lines = recording.lines()
        if rate_hz:
            if recording.path.is_fifo():
                raise InputError(recording.path, "with --rate it is read twice, which a pipe cannot be. Save it first.")
            source = busiest_source(recording_of(self._installation, recording.path).lines())
            lines = at_a_rate(lines, source, rate_hz)
        try:
            yield from self.play(lines)
        except NoTimesError:
            if recording.heard.total() or not recording.garbled:
                fix = "Give --rate, with how many times a second her roll was sent."
                raise InputError(recording.path, f"its lines have no times, and it has no GPS fixes. {fix}") from None
        if recording.garbled and not self.readings:
            fix = "Check that it is a recording: adriza decode shows what is read."
            raise InputError(recording.path, f"holds no readings. {fix}")

    def play(self, lines: Iterable[Line]) -> Iterator[list[Json]]:
        """The records of each step. Between two, `monitor` and `snapshot` show her as that step left her."""
        now_ms = 0
        for next_ms, zero, line in on_one_clock(lines):
            if next_ms > self._due_ms:
                yield from self._steps_before(min(next_ms, now_ms + _LONGEST_SILENCE_MS))
                self._due_ms = max(self._due_ms, next_ms)
            now_ms, self._zero = next_ms, zero
            if line.origin == CREW:
                yield from self._obey(line.command, now_ms)
            elif line.decoded.readings or line.decoded.garbled:
                self._take(line, now_ms)
        yield self._step(max(now_ms, self._stepped_ms + 1))

    def snapshot(self) -> Json:
        """With the advice that the daemon would have had. No alert depends on that, so it waits until it is asked."""
        monitor, now_s = self.monitor, self.now_s
        entries = monitor.entry_history.count
        if situation := monitor.wants_advice(self._rest.looseness(now_s, entries)):
            try:
                monitor.latest_advice = compute_advice(situation)
                monitor.set_fault(SignalKey.ADVICE, None)
            except Exception as error:
                monitor.latest_advice = None
                monitor.set_fault(SignalKey.ADVICE, f"{error!r}.")
            self._rest.begin(situation.state, now_s, now_s + LONGEST_ADVICE_REST_S, entries)
        return dict(snapshot(monitor, self._translator, now_s))

    def _start(self, memory: Json | None, now_ms: int) -> None:
        self._player = Player(self._installation, json.dumps({"memory": memory, "troubles": {}}), now_ms / 1000)
        self._rest = AdviceRest()

    def _take(self, line: Line, now_ms: int) -> None:
        """With no port of its protocol, a line still reaches the sensors that are bound to no port."""
        instruments = self.monitor.instruments
        link = self._links.get(line.origin) or line.origin or next(iter(self._links.values()))
        if line.origin == MODBUS:
            link = self._modbus_links.get(line.decoded.readings[0].source, link)
        instruments.take(rounded(Delivery(link, line.decoded)), now_ms / 1000)
        self.readings += len(line.decoded.readings)
        if instruments.are_urgent:
            self._due_ms = min(self._due_ms, max(now_ms, self._stepped_ms + _URGENT_STEP_MS))

    def _obey(self, text: str, now_ms: int) -> Iterator[list[Json]]:
        try:
            command = read_crew_line(text)
        except ValueError as error:
            self._player.mishaps.append((now_ms / 1000, f"an entry cannot be read. {error}"))
            return
        if self._seq == 0 or self._due_ms <= now_ms:  # she is assessed before she takes any command
            yield self._step(now_ms)
        if isinstance(command, Restart):
            notes = self.take_notes()
            self._start(self.monitor.save(), now_ms)
            self._player.mishaps += notes
            yield [self._stamped({"kind": "restart"}, now_ms / 1000), *self._step(now_ms)]
        else:
            self._player.apply(command, now_ms / 1000)
            yield self._step(now_ms)

    def _steps_before(self, now_ms: int) -> Iterator[list[Json]]:
        while self._due_ms < now_ms:
            yield self._step(self._due_ms)

    def _step(self, now_ms: int) -> list[Json]:
        records: list[Mapping[str, object]] = [*self._player.step(now_ms / 1000), *self.monitor.take_passages()]
        self._stepped_ms, self._due_ms = now_ms, now_ms + round(1000 * self.monitor.next_step_in_s)
        if (state := self.monitor.state) != self._state:
            self._state = state
            records.append({"kind": "state", "state": state})
        return [self._stamped(record, now_ms / 1000) for record in records]

    def _stamped(self, record: Mapping[str, object], now_s: float) -> Json:
        self._seq += 1
        vessel = self._installation.vessel.spec.id
        return {"vessel": vessel, "seq": self._seq, "time": as_time(self.moment(now_s)), **record}
