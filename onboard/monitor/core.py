"""The monitor itself. The same readings, commands and times always give the same states and alerts."""

import logging
import math
from collections import deque
from typing import Any

from onboard.advice.outlook import Outlook
from onboard.advice.situation import Situation
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import State
from onboard.monitor import commands
from onboard.monitor.aboard import Aboard, is_much_the_same
from onboard.monitor.alerts import AlertBoard, Signal
from onboard.monitor.climate_watch import ClimateWatch
from onboard.monitor.errands import Errands
from onboard.monitor.foresight import Foresight
from onboard.monitor.harbour import Harbour
from onboard.monitor.heel_watch import HeelWatch
from onboard.monitor.installation import Installation
from onboard.monitor.instruments import Attitude, Instruments
from onboard.monitor.judge import Judge
from onboard.monitor.ledger import Ledger
from onboard.monitor.reminder import MOORED_KN, Reminder
from onboard.monitor.roll_watch import RollWatch
from onboard.monitor.sea_watch import SeaWatch
from onboard.monitor.skipper import Skipper
from onboard.monitor.sounder import Sounder
from onboard.monitor.trends import Trends
from onboard.monitor.trips import Trips
from onboard.monitor.whereabouts import Whereabouts
from onboard.words.phrases import Sayable, Words
from onboard.words.tongue import ENGLISH

log = logging.getLogger(__name__)

_STILL_USABLE = 12.0  # times sensor noise: an outlook this far behind is shown for the moment until the next comes
_HEEL_UNKNOWN_S = 20.0  # after a restart, until the heel watch could raise its alerts again


class Monitor:
    def __init__(self, installation: Installation, now_s: float) -> None:
        settings = installation.settings
        self.installation = installation
        self.instruments = Instruments(installation.feeds, installation.sensors, now_s)
        self.aboard = Aboard(installation.feeds, self.instruments.channels, installation.first_condition.loading)
        self.ledger = Ledger(self.aboard, self.instruments.channels.values())
        self.whereabouts = Whereabouts(installation.chart, settings.ground_dwell_s, settings.look_ahead_s)
        self.skipper = Skipper(installation, self.aboard, self.ledger, self.whereabouts)
        self.foresight = Foresight(self.whereabouts, settings.arrival_percent)
        self.heel_watch = HeelWatch(self.instruments.channels["roll"], settings.heel_limits)
        self.alerts, self.sounder, self.trends = AlertBoard(), Sounder(), Trends()
        self.judge = Judge(installation.vessel, self.aboard, self.whereabouts, self.alerts)
        self.assessment: Assessment | None = None
        self.trips, self.climate, self.sea_watch = Trips(), ClimateWatch(), SeaWatch(self.instruments)
        self.roll_watch = RollWatch(self.instruments, self.sea_watch, self.trips)
        self.harbour = Harbour(None, now_s)
        self._passages: deque[dict[str, Any]] = deque(maxlen=4)
        self.errands = Errands(self.climate, self.sea_watch, self.roll_watch)
        self.outlook_in_hand: Outlook | None = None  # worked out beside the monitor. No alert depends on it
        self._reminder = Reminder(self.ledger, installation.vessel.lightship.mass_t)
        self._faults: dict[str, Signal] = {}
        self._heel_unknown_until_s, self._is_heel_unknown = -math.inf, False

    def report(self, signal: str, trouble: Sayable | None) -> None:
        """Trouble from outside the monitor, such as the logbook's; None when it is over."""
        if trouble is None:
            self._faults.pop(signal, None)
        else:
            self._faults[signal] = Signal(trouble)

    def memory(self) -> dict[str, Any]:
        """What must survive a restart."""
        doubt = self._faults.get("resumed")
        aboard = {"aboard": dict(self.aboard.known), "by_hand": sorted(self.aboard.overridden)}
        return {
            **aboard,
            **self.skipper.memory(),
            **self.ledger.memory(),
            **self.trips.memory(),
            **self.instruments.memory(),
            "harbour": self.harbour.memory(),
            **self.climate.memory(),
            **self.sea_watch.memory(),
            **self.roll_watch.memory(),
            "heeled": self._is_heel_unknown or any(map(self.alerts.in_force, ("heel", "heel_near", "list_growing"))),
            "reminded": self._reminder.is_due,
            "doubt": doubt and ENGLISH.text(doubt.detail),
        }

    def resume(self, memory: dict[str, Any], now_s: float) -> None:
        memory, known = self.memory() | memory, self.aboard.known
        known |= {key: value for key, value in memory["aboard"].items() if key in known}
        self.aboard.overridden = set(memory["by_hand"]) & known.keys()
        self.report("resumed", memory["doubt"] and Words("It was still unchecked at the restart."))
        if gone := ", ".join(key for key, value in memory["aboard"].items() if value and key not in known):
            self.report("resumed", Words("The vessel file no longer has {names}, which was not empty.", names=gone))
        if memory["heeled"]:
            self._heel_unknown_until_s, self._is_heel_unknown = now_s + _HEEL_UNKNOWN_S, True
        self._reminder.is_due = memory["reminded"]
        self.skipper.resume(memory, now_s)
        self.ledger.resume(memory, now_s)
        self.trips.resume(memory)
        self.instruments.resume(memory)
        self.harbour = Harbour(memory["harbour"], now_s)
        self.climate.resume(memory, set(known))
        self.sea_watch.resume(memory, now_s)
        self.roll_watch.resume(memory)

    def obey(self, command: commands.Command, now_s: float) -> None:
        match command:
            case commands.Enter() | commands.Move() | commands.Moves() | commands.Land():
                self.skipper.enter(command, self.instruments.value("speed"), now_s)
                self._reminder.has_landed |= command.do == "land"
                if command.do == "land":
                    self._pass(self.harbour.landed(self.instruments.position_deg))
            case commands.SetSea():
                self.sea_watch.sources.enter(command, now_s)
                self.sea_watch.look_again()
            case commands.MeasureAgain():
                self.roll_watch.measure_again()
            case commands.ChooseGround(name=name):
                self.skipper.choose(name, now_s)
            case commands.SetBox():
                self.skipper.set_box(command)
            case commands.Undo(number=number):
                self.skipper.undo(number, now_s)
            case commands.Acknowledge(keys=keys, by=by):
                seen = self.alerts.acknowledge(keys)
                self._take_as_read(seen if by == "screen" else set())
            case commands.Silence():
                self.alerts.silence(now_s)

    def take_passages(self) -> list[dict[str, Any]]:
        """Her departures and arrivals since the last call."""
        return [self._passages.popleft() for _ in range(len(self._passages))]

    def step(self, now_s: float) -> None:
        """Brings everything up to date with the readings and commands so far."""
        self._is_heel_unknown = now_s < self._heel_unknown_until_s
        self.instruments.age(now_s)
        self.whereabouts.update(self.instruments.position_deg, now_s)
        try:
            found = self._judge_loading(now_s)
            self.report("calculation", None)
        except Exception as error:  # a fault in the arithmetic must not take the heel alarm down with it
            if "calculation" not in self._faults:
                log.exception("The assessment failed")
            self.assessment, found = None, {}
            self.report("calculation", f"{error!r}.")
        try:
            found |= self._judge_sea(now_s)
        except Exception as error:
            found["waves"] = Signal(f"{error!r}.")
        found |= self.heel_watch.signals(self.assessment.stability if self.assessment else None, now_s)
        found["sensors"] = self.instruments.lost()
        self.alerts.update(self._faults | {key: signal for key, signal in found.items() if signal}, now_s)
        self.sounder.update(self.alerts.shown, now_s)

    @property
    def state(self) -> State:
        unsound = self.instruments.are_waiting or self._is_heel_unknown or self.assessment is None
        return State.UNKNOWN if unsound and self.alerts.state is not State.DANGER else self.alerts.state

    def situation(self) -> Situation | None:
        if (now := self.assessment) is None:
            return None
        state = self.alerts.state_of("stability_low", "stability_near")
        ahead = self.foresight.ahead if self.alerts.in_force("fails_ahead") and state is not State.DANGER else None
        return Situation(
            now=now,
            state=state,
            arrival_percent=self.installation.settings.arrival_percent,
            doubtful=self.aboard.doubtful,
            heel_is_explained=self.heel_watch.is_explained,
            shelters=self.whereabouts.shelters(),
            fails_homeward=self.alerts.in_force("fails_homeward") and state is not State.DANGER,
            fails_ahead=ahead.ground if ahead else None,
        )

    def wants_outlook(self, looseness: float = 1.0) -> Situation | None:
        """The situation, if the outlook is not of it."""
        situation, had = self.situation(), self.outlook_in_hand
        if (
            situation
            and had
            and situation.shelters == had.situation.shelters
            and _alike(situation, had.situation, looseness)
        ):
            return None
        return situation

    def can_use(self, situation: Situation) -> bool:
        """Whether what was worked out for that situation may be shown now."""
        now = self.situation()
        return now is not None and _alike(now, situation, _STILL_USABLE)

    @property
    def outlook(self) -> Outlook | None:
        """None rather than advice for a boat that she no longer is."""
        return self.outlook_in_hand if self.outlook_in_hand and self.can_use(self.outlook_in_hand.situation) else None

    def _judge_loading(self, now_s: float) -> dict[str, Signal | None]:
        self.aboard.take_readings(now_s)
        self.aboard.gm_lowered_m = self.roll_watch.lowered_m
        self.ledger.follow_sensors(self.skipper.box_kg / 1000, now_s)
        # A lost anemometer keeps its last wind.
        now = self.assessment = self.judge.assess(self.instruments.channels["wind"].value or 0.0, now_s)
        if now.stability:
            self.instruments.attitude = Attitude(now.stability.list_deg or 0.0, now.stability.calm.trim_slope)
        if not self.instruments.are_waiting:
            self.trends.record(now, self.heel_watch.heel_deg, now_s)
        if now.margin >= 0 or self.alerts.in_force("stability_low"):  # a new alarm goes out first
            self.foresight.update(now, now_s)
        unrecorded = self._reminder.update(
            self.instruments.value("speed"), now.lifts and not self.aboard.doubtful, now_s
        )
        return {
            **self.judge.signals(now),
            **self.foresight.signals,
            "unrecorded": unrecorded if self.aboard.has_entered_catch else None,
        }

    def _judge_sea(self, now_s: float) -> dict[str, Signal | None]:
        self._pass(self.harbour.update(self.instruments.position_deg, now_s))
        now, is_in = self.assessment, self.harbour.is_in
        is_known = not (self.instruments.are_waiting or self.aboard.doubtful)
        return {
            **self.climate.signals(now, can_leave=is_known and not is_in),
            **self.sea_watch.signals(now, is_in or self._lies_still, now_s),
            **self.roll_watch.signals(now, bool(self.aboard.doubtful), now_s),
        }

    @property
    def _lies_still(self) -> bool:
        return (speed_kn := self.instruments.value("speed")) is not None and speed_kn < MOORED_KN

    def _pass(self, passages: list[dict[str, Any]]) -> None:
        self._passages += passages
        if any(passage["kind"] == "arrival" for passage in passages):
            for watch in (self.trips, self.climate, self.roll_watch):
                watch.end_trip()

    def _take_as_read(self, keys: set[str]) -> None:
        """Only at the screen, where the words are, does acknowledging answer what an alert asks."""
        if "loading_unconfirmed" in keys:
            self.report("resumed", None)
        if "catch_unrecorded" in keys:
            self._reminder.dismiss()
            self.ledger.unmatched_t.clear()
        if "sensor_lost" in keys:
            self.instruments.retire_unheard()
        if keys & {"heel", "heel_near"} and (roll := self.instruments.channels["roll"]).health.faulty:
            roll.give_up()


def _alike(first: Situation, second: Situation, looseness: float) -> bool:
    return first.is_like(second) and is_much_the_same(first.now, second.now, looseness)
