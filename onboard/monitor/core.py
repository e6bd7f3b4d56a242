"""The monitor itself. The same readings, commands and times always give the same states and alerts."""

import logging
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ParamSpec

from onboard.advice.compute import AdviceAndLimits
from onboard.advice.situation import Situation
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import CAUTION_MARGIN, State
from onboard.installation.load import Installation
from onboard.json_types.records import Passage
from onboard.monitor import commands
from onboard.monitor.alerts.board import AlertBoard, Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.alerts.sounder import Sounder
from onboard.monitor.evidence.berth import Berth
from onboard.monitor.faults import Faults
from onboard.monitor.inputs.instruments import Instruments
from onboard.monitor.inputs.readings import Readings
from onboard.monitor.jobs.pace import CALM_STEP_S, STEP_S
from onboard.monitor.jobs.queue import JobQueue
from onboard.monitor.loading.assessor import Assessor
from onboard.monitor.loading.catch_reconciler import CatchReconciler
from onboard.monitor.loading.entry_history import EntryHistory
from onboard.monitor.loading.freeboards import Freeboards
from onboard.monitor.loading.tracker import LoadingTracker, is_much_the_same
from onboard.monitor.part import Part
from onboard.monitor.position.ground_tracker import GroundTracker
from onboard.monitor.position.trip_detector import TripDetector
from onboard.monitor.watches.catch_reminder import CatchReminder
from onboard.monitor.watches.fast_heel import FastHeelWatch
from onboard.monitor.watches.flooding import FloodWatch
from onboard.monitor.watches.growth import GrowthWatch
from onboard.monitor.watches.guard import Guard
from onboard.monitor.watches.heel import HeelWatch
from onboard.monitor.watches.iswi import IswiWatch
from onboard.monitor.watches.roll import RollWatch
from onboard.monitor.watches.route import RouteWatch
from onboard.monitor.watches.sea import SeaWatch
from onboard.monitor.watches.sensors import SensorWatch
from onboard.monitor.watches.stability import StabilityWatch
from onboard.monitor.watches.trends import Trends
from onboard.monitor.watches.unrecorded import UnrecordedWatch
from onboard.monitor.watches.watch import Facts, Watch
from onboard.unrecorded.explain import Finding, other_causes
from onboard.vessel.tank_tilt import Attitude
from onboard.words.phrases import Phrase, Translatable, few

log = logging.getLogger(__name__)

_Given = ParamSpec("_Given")
_STILL_USABLE = 12.0  # times sensor noise: advice this far behind is shown for the moment until the next comes


class Monitor:
    """Her inputs, her loading, the watches and the alerts, which each step takes in that order."""

    def __init__(self, installation: Installation, now_s: float) -> None:
        settings, vessel, feeds = installation.settings, installation.vessel, installation.feeds
        self.installation = installation
        self.urgent_heel_deg = (1 - CAUTION_MARGIN) * settings.heel_limits.swing_deg
        self.instruments = Instruments(feeds, installation.sensors, now_s, self.urgent_heel_deg)
        self.ground_tracker = GroundTracker(installation.chart, settings.ground_dwell_s, settings.look_ahead_s)
        self.trip_detector, self.berth = TripDetector(now_s), Berth()
        self.loading = LoadingTracker(feeds, self.instruments.channels, installation.first_condition.loading)
        self.reconciler = CatchReconciler(self.loading, self.instruments.channels.values())
        self.freeboards = Freeboards(vessel, self.loading)
        self.entry_history = EntryHistory(
            installation, self.instruments, self.loading, self.reconciler, self.ground_tracker, self.freeboards
        )
        self.assessor, self._faults = Assessor(vessel, self.loading), Faults(self.loading.feeds)

        self.route_watch = RouteWatch(self.ground_tracker, settings.arrival_percent)
        self.iswi_watch, self.sea_watch = IswiWatch(self.loading.feeds), SeaWatch()
        self.roll_watch, self.heel_watch = RollWatch(vessel.spec, self.sea_watch), HeelWatch(settings.heel_limits)
        self.unrecorded_watch = UnrecordedWatch(installation, self.loading, self.roll_watch)
        self.flood_watch = FloodWatch(installation, self.loading, self.unrecorded_watch)
        self.trends = Trends(self.heel_watch)
        self._fast_heel_watch = FastHeelWatch(settings.heel_limits, self.unrecorded_watch)
        self.watches: list[Watch] = [
            self.heel_watch,
            self._fast_heel_watch,
            StabilityWatch(self.loading, settings.heel_limits.growth_deg),
            SensorWatch(),
            GrowthWatch(self.freeboards),
            self.route_watch,
            CatchReminder(self.loading, self.reconciler, vessel.lightship.mass_t),
            self.iswi_watch,
            self.sea_watch,
            self.roll_watch,
            self.unrecorded_watch,
            self.flood_watch,
            self.trends,
        ]
        self._guards = [Guard(watch) for watch in self.watches]
        # The history is first, so that a command which it refuses reaches no other part.
        held = self.entry_history, self.loading, self.reconciler, self.instruments, self.trip_detector, self._faults
        self._parts: list[Part] = [*held, self.freeboards, self.berth, *self._guards]

        self.jobs, self.alerts, self.sounder = JobQueue(*self._guards), AlertBoard(), Sounder()
        self.assessment: Assessment | None = None  # of the boat that she shows
        self.as_entered: Assessment | None = None
        self.found = Finding()  # what the first has aboard, and the second has not
        self.latest_advice: AdviceAndLimits | None = None  # worked out beside the monitor. No alert depends on it
        self._signals: dict[SignalKey, Signal | None] = {}
        self._errors: dict[str, str] = {}  # of the stages that lead to an assessment
        self._attitude, self._entered_list_deg = Attitude(), 0.0
        self._passages: deque[Passage] = deque(maxlen=4)

    def set_fault(self, signal: SignalKey, trouble: Translatable | None) -> None:
        """Trouble from outside the monitor, such as the logbook's; None when it is over."""
        self._faults.set(signal, trouble)

    def save(self) -> dict[str, Any]:
        """What must survive a restart."""
        return {key: value for part in self._parts for key, value in part.save().items()}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        saved = {**self.save(), **saved}
        for part in self._parts:
            part.restore(saved, now_s)

    def apply(self, command: commands.Command, now_s: float) -> None:
        for part in self._parts:
            part.apply(command, now_s)
        match command:
            case commands.Land():
                self._note_passages(self.trip_detector.landed(self.instruments.position_deg))
            case commands.Acknowledge(keys=keys, by=by):
                seen = self.alerts.acknowledge(keys)
                for part in self._parts if by == "screen" else ():
                    part.acknowledged(seen)
            case commands.Silence():
                self.alerts.silence(now_s)

    def take_passages(self) -> list[Passage]:
        """Her departures and arrivals since the last call."""
        return [self._passages.popleft() for _ in range(len(self._passages))]

    def step(self, now_s: float) -> None:
        """Brings everything up to date with the readings and commands so far.

        Her attitude and what was found aboard come from the step before, since they depend on what they go into.
        """
        readings = self.instruments.age(now_s, attitude=self._attitude)
        self._stage(self._update_loading, readings, now_s)
        self._stage(self._assess, readings, now_s, found=self.unrecorded_watch.finding)
        self._run_watches(readings, now_s)
        self._update_alerts(now_s)

    @property
    def state(self) -> State:
        is_waiting = self.instruments.are_waiting or any(watch.is_waiting for watch in self.watches)
        is_unknown = is_waiting or self.assessment is None
        return State.UNKNOWN if is_unknown and self.alerts.state is not State.DANGER else self.alerts.state

    @property
    def next_step_in_s(self) -> float:
        """Unless something urgent comes first."""
        return STEP_S if self._fast_heel_watch.may_have_gear_out or self.state is not State.SAFE else CALM_STEP_S

    @property
    def heel_is_explained(self) -> bool:
        return not self.found.evidence.heel_deg

    def situation(self) -> Situation | None:
        if (now := self.assessment) is None or self.as_entered is None:
            return None
        state = self.alerts.state_of(AlertKey.STABILITY_LOW, AlertKey.STABILITY_NEAR)
        ahead = (
            self.route_watch.ahead if self.alerts.in_force(AlertKey.FAILS_AHEAD) and state is not State.DANGER else None
        )
        return Situation(
            now=now,
            state=state,
            arrival_percent=self.installation.settings.arrival_percent,
            doubtful=self.loading.doubtful,
            heel_is_explained=self.heel_is_explained,
            other_causes=other_causes(self.as_entered, self.found, now.loading),
            shelters=self.ground_tracker.shelters(),
            fails_homeward=self.alerts.in_force(AlertKey.FAILS_HOMEWARD) and state is not State.DANGER,
            fails_ahead=ahead.ground if ahead else None,
        )

    def wants_advice(self, looseness: float = 1.0) -> Situation | None:
        """The situation, if the latest advice is not of it."""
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

    def _stage(self, stage: Callable[_Given, None], *given: _Given.args, **named: _Given.kwargs) -> None:
        """A fault in the arithmetic leaves her with no assessment. It must not take the heel alarm down too."""
        try:
            stage(*given, **named)
            self._errors.pop(stage.__name__, None)
        except Exception as error:
            if stage.__name__ not in self._errors:
                log.exception("The assessment failed")
            self._errors[stage.__name__] = repr(error)
        if self._errors:
            self.assessment = self.as_entered = None

    def _update_loading(self, readings: Readings, now_s: float) -> None:
        self.ground_tracker.update(readings.position_deg, now_s)
        self._note_passages(self.trip_detector.update(readings.position_deg, now_s))
        is_sheltered = self.ground_tracker.is_in_shelter or self.trip_detector.is_in
        self.berth.update(readings, is_sheltered, self._entered_list_deg, now_s)
        self.loading.take_readings(now_s, self.berth.switched_off)
        self.reconciler.follow_sensors(self.entry_history.box_kg / 1000, now_s)

    def _assess(self, readings: Readings, now_s: float, *, found: Finding) -> None:
        wind_m_s = readings.sensors["wind"].value or 0.0  # a lost anemometer keeps its last wind
        self.assessment, self.as_entered = self.assessor.assess(self.ground_tracker.ground, wind_m_s, now_s, found)
        self.found = found
        if entered := self.as_entered.stability:
            shown, self._entered_list_deg = self.assessment.stability or entered, entered.list_deg or 0.0
            self._attitude = Attitude(shown.list_deg or 0.0, shown.calm.trim_slope)

    def _run_watches(self, readings: Readings, now_s: float) -> None:
        if self.berth.switched_off:
            off = {self.installation.feeds[key].name for key in self.berth.switched_off - self.loading.doubtful}
            readings = replace(readings, lost={name: why for name, why in readings.lost.items() if name not in off})
        facts = Facts(
            now_s=now_s,
            readings=readings,
            assessment=self.assessment,
            as_entered=self.as_entered,
            found=self.found,
            ground=self.ground_tracker.ground,
            is_in_port=self.trip_detector.is_in,
            is_at_berth=self.berth.is_at_berth,
            is_aground=self.berth.is_aground,
            assumed=tuple(each for each in self.loading.assumed() if each.feed.kind != "door"),
            alerts=self.alerts.keys_in_force,
        )
        for guard in self._guards:
            self._signals |= guard.update(facts)

    def _update_alerts(self, now_s: float) -> None:
        troubles: dict[SignalKey, list[Translatable]] = defaultdict(list)
        for error in self._errors.values():
            troubles[SignalKey.CALCULATION].append(error)
        for guard in self._guards:
            if trouble := guard.trouble:
                troubles[guard.watch.failure].append(trouble)
        failures = {key: Signal(Phrase("{label}.", label=few(each))) for key, each in troubles.items()}
        self.alerts.update(self._signals | self._faults.signals | failures, now_s)
        self.sounder.update(self.alerts.shown, now_s)

    def _note_passages(self, passages: list[Passage]) -> None:
        self._passages += passages
        if any(passage["kind"] == "arrival" for passage in passages):
            for part in self._parts:
                part.end_trip()


def _alike(first: Situation, second: Situation, looseness: float) -> bool:
    return first.is_like(second) and is_much_the_same(first.now, second.now, looseness)
