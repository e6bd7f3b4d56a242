"""The monitor itself. The same readings, commands and times always give the same states and alerts."""

import logging
import math
from collections import deque
from typing import Any

from onboard.advice.compute import AdviceAndLimits
from onboard.advice.situation import Situation
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import State
from onboard.installation.load import Installation
from onboard.monitor import commands
from onboard.monitor.alerts.board import AlertBoard, Signal
from onboard.monitor.alerts.sounder import Sounder
from onboard.monitor.inputs.instruments import Attitude, Instruments
from onboard.monitor.jobs.queue import JobQueue
from onboard.monitor.loading.catch_reconciler import CatchReconciler
from onboard.monitor.loading.entry_history import EntryHistory
from onboard.monitor.loading.tracker import LoadingTracker, is_much_the_same
from onboard.monitor.position.ground_tracker import GroundTracker
from onboard.monitor.position.trip_detector import TripDetector
from onboard.monitor.watches.catch_reminder import MOORED_KN, CatchReminder
from onboard.monitor.watches.heel import HeelWatch
from onboard.monitor.watches.iswi import IswiWatch
from onboard.monitor.watches.roll import RollWatch
from onboard.monitor.watches.roll_history import RollHistory
from onboard.monitor.watches.route import RouteWatch
from onboard.monitor.watches.sea import SeaWatch
from onboard.monitor.watches.stability import StabilityWatch
from onboard.monitor.watches.trends import Trends
from onboard.words.phrases import Phrase, Translatable
from onboard.words.translator import ENGLISH

log = logging.getLogger(__name__)

_STILL_USABLE = 12.0  # times sensor noise: an outlook this far behind is shown for the moment until the next comes
_HEEL_UNKNOWN_S = 20.0  # after a restart, until the heel watch could raise its alerts again


class Monitor:
    def __init__(self, installation: Installation, now_s: float) -> None:
        settings = installation.settings
        self.installation = installation
        self.instruments = Instruments(installation.feeds, installation.sensors, now_s)
        self.loading = LoadingTracker(
            installation.feeds, self.instruments.channels, installation.first_condition.loading
        )
        self.reconciler = CatchReconciler(self.loading, self.instruments.channels.values())
        self.ground_tracker = GroundTracker(installation.chart, settings.ground_dwell_s, settings.look_ahead_s)
        self.entry_history = EntryHistory(installation, self.loading, self.reconciler, self.ground_tracker)
        self.route_watch = RouteWatch(self.ground_tracker, settings.arrival_percent)
        self.heel_watch = HeelWatch(self.instruments.channels["roll"], settings.heel_limits)
        self.alerts, self.sounder, self.trends = AlertBoard(), Sounder(), Trends()
        self.stability_watch = StabilityWatch(installation.vessel, self.loading, self.ground_tracker, self.alerts)
        self.assessment: Assessment | None = None
        self.roll_history, self.iswi_watch, self.sea_watch = RollHistory(), IswiWatch(), SeaWatch(self.instruments)
        self.roll_watch = RollWatch(self.instruments, self.sea_watch, self.roll_history)
        self.trip_detector = TripDetector(None, now_s)
        self._passages: deque[dict[str, Any]] = deque(maxlen=4)
        self.jobs = JobQueue(self.iswi_watch, self.sea_watch, self.roll_watch)
        self.latest_advice: AdviceAndLimits | None = None  # worked out beside the monitor. No alert depends on it
        self._reminder = CatchReminder(self.reconciler, installation.vessel.lightship.mass_t)
        self._faults: dict[str, Signal] = {}
        self._heel_unknown_until_s, self._is_heel_unknown = -math.inf, False

    def set_fault(self, signal: str, trouble: Translatable | None) -> None:
        """Trouble from outside the monitor, such as the logbook's; None when it is over."""
        if trouble is None:
            self._faults.pop(signal, None)
        else:
            self._faults[signal] = Signal(trouble)

    def save(self) -> dict[str, Any]:
        """What must survive a restart."""
        doubt = self._faults.get("resumed")
        aboard = {"aboard": dict(self.loading.known), "by_hand": sorted(self.loading.overridden)}
        return {
            **aboard,
            **self.entry_history.save(),
            **self.reconciler.save(),
            **self.roll_history.save(),
            **self.instruments.save(),
            "harbour": self.trip_detector.save(),
            **self.iswi_watch.save(),
            **self.sea_watch.save(),
            **self.roll_watch.save(),
            "heeled": self._is_heel_unknown or any(map(self.alerts.in_force, ("heel", "heel_near", "list_growing"))),
            "reminded": self._reminder.is_due,
            "doubt": doubt and ENGLISH.text(doubt.detail),
        }

    def restore(self, memory: dict[str, Any], now_s: float) -> None:
        memory, known = self.save() | memory, self.loading.known
        known |= {key: value for key, value in memory["aboard"].items() if key in known}
        self.loading.overridden = set(memory["by_hand"]) & known.keys()
        self.set_fault("resumed", memory["doubt"] and Phrase("It was still unchecked at the restart."))
        if gone := ", ".join(key for key, value in memory["aboard"].items() if value and key not in known):
            self.set_fault("resumed", Phrase("The vessel file no longer has {names}, which was not empty.", names=gone))
        if memory["heeled"]:
            self._heel_unknown_until_s, self._is_heel_unknown = now_s + _HEEL_UNKNOWN_S, True
        self._reminder.is_due = memory["reminded"]
        self.entry_history.restore(memory, now_s)
        self.reconciler.restore(memory, now_s)
        self.roll_history.restore(memory)
        self.instruments.restore(memory)
        self.trip_detector = TripDetector(memory["harbour"], now_s)
        self.iswi_watch.restore(memory, set(known))
        self.sea_watch.restore(memory, now_s)
        self.roll_watch.restore(memory)

    def apply(self, command: commands.Command, now_s: float) -> None:
        match command:
            case commands.Enter() | commands.Move() | commands.Moves() | commands.Land():
                self.entry_history.enter(command, self.instruments.value("speed"), now_s)
                self._reminder.has_landed |= command.do == "land"
                if command.do == "land":
                    self._pass(self.trip_detector.landed(self.instruments.position_deg))
            case commands.SetSea():
                self.sea_watch.sources.enter(command, now_s)
                self.sea_watch.look_again()
            case commands.MeasureAgain():
                self.roll_watch.measure_again()
            case commands.ChooseGround(name=name):
                self.entry_history.choose(name, now_s)
            case commands.SetBox():
                self.entry_history.set_box(command)
            case commands.Undo(number=number):
                self.entry_history.undo(number, now_s)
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
        self.ground_tracker.update(self.instruments.position_deg, now_s)
        try:
            found = self._judge_loading(now_s)
            self.set_fault("calculation", None)
        except Exception as error:  # a fault in the arithmetic must not take the heel alarm down with it
            if "calculation" not in self._faults:
                log.exception("The assessment failed")
            self.assessment, found = None, {}
            self.set_fault("calculation", f"{error!r}.")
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
        unhealthy = self.instruments.are_waiting or self._is_heel_unknown or self.assessment is None
        return State.UNKNOWN if unhealthy and self.alerts.state is not State.DANGER else self.alerts.state

    def situation(self) -> Situation | None:
        if (now := self.assessment) is None:
            return None
        state = self.alerts.state_of("stability_low", "stability_near")
        ahead = self.route_watch.ahead if self.alerts.in_force("fails_ahead") and state is not State.DANGER else None
        return Situation(
            now=now,
            state=state,
            arrival_percent=self.installation.settings.arrival_percent,
            doubtful=self.loading.doubtful,
            heel_is_explained=self.heel_watch.is_explained,
            shelters=self.ground_tracker.shelters(),
            fails_homeward=self.alerts.in_force("fails_homeward") and state is not State.DANGER,
            fails_ahead=ahead.ground if ahead else None,
        )

    def wants_advice(self, looseness: float = 1.0) -> Situation | None:
        """The situation, if the outlook is not of it."""
        situation, had = self.situation(), self.latest_advice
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
    def advice_and_limits(self) -> AdviceAndLimits | None:
        """None rather than advice for a boat that she no longer is."""
        return self.latest_advice if self.latest_advice and self.can_use(self.latest_advice.situation) else None

    def _judge_loading(self, now_s: float) -> dict[str, Signal | None]:
        self.loading.take_readings(now_s)
        self.loading.gm_lowered_m = self.roll_watch.lowered_m
        self.reconciler.follow_sensors(self.entry_history.box_kg / 1000, now_s)
        # A lost anemometer keeps its last wind.
        now = self.assessment = self.stability_watch.assess(self.instruments.channels["wind"].value or 0.0, now_s)
        if now.stability:
            self.instruments.attitude = Attitude(now.stability.list_deg or 0.0, now.stability.calm.trim_slope)
        if not self.instruments.are_waiting:
            self.trends.record(now, self.heel_watch.heel_deg, now_s)
        if now.margin >= 0 or self.alerts.in_force("stability_low"):  # a new alarm goes out first
            self.route_watch.update(now, now_s)
        unrecorded = self._reminder.update(
            self.instruments.value("speed"), now.lifts and not self.loading.doubtful, now_s
        )
        return {
            **self.stability_watch.signals(now),
            **self.route_watch.signals,
            "unrecorded": unrecorded if self.loading.has_entered_catch else None,
        }

    def _judge_sea(self, now_s: float) -> dict[str, Signal | None]:
        self._pass(self.trip_detector.update(self.instruments.position_deg, now_s))
        now, is_in = self.assessment, self.trip_detector.is_in
        is_known = not (self.instruments.are_waiting or self.loading.doubtful)
        return {
            **self.iswi_watch.signals(now, can_leave=is_known and not is_in),
            **self.sea_watch.signals(now, is_in or self._lies_still, now_s),
            **self.roll_watch.signals(now, bool(self.loading.doubtful), now_s),
        }

    @property
    def _lies_still(self) -> bool:
        return (speed_kn := self.instruments.value("speed")) is not None and speed_kn < MOORED_KN

    def _pass(self, passages: list[dict[str, Any]]) -> None:
        self._passages += passages
        if any(passage["kind"] == "arrival" for passage in passages):
            for watch in (self.roll_history, self.iswi_watch, self.roll_watch):
                watch.end_trip()

    def _take_as_read(self, keys: set[str]) -> None:
        """Only at the screen, where the words are, does acknowledging answer what an alert asks."""
        if "loading_unconfirmed" in keys:
            self.set_fault("resumed", None)
        if "catch_unrecorded" in keys:
            self._reminder.dismiss()
            self.reconciler.unmatched_t.clear()
        if "sensor_lost" in keys:
            self.instruments.retire_unheard()
        if keys & {"heel", "heel_near"} and (roll := self.instruments.channels["roll"]).health.faulty:
            roll.give_up()


def _alike(first: Situation, second: Situation, looseness: float) -> bool:
    return first.is_like(second) and is_much_the_same(first.now, second.now, looseness)
