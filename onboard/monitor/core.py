"""The monitor itself. The same readings, commands and times always give the same snapshots."""

import logging
from dataclasses import dataclass
from typing import Any

from onboard.criteria.assessment import Assessment, assess
from onboard.criteria.check import State
from onboard.criteria.waves.index import Iswi
from onboard.grounds.chart import OPEN_WATER_CMO, Ground
from onboard.monitor import signals
from onboard.monitor.aboard import Aboard, Origin, differ_noticeably
from onboard.monitor.alerts import AlertBoard, Signal
from onboard.monitor.channel import Health
from onboard.monitor.commands import Acknowledge, ChooseGround, Command, Enter, RefusedError, Silence
from onboard.monitor.installation import Installation
from onboard.monitor.instruments import Instruments
from onboard.monitor.snapshot import SensorStatus, Snapshot
from onboard.monitor.whereabouts import Whereabouts
from onboard.vessel.model import Loading

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WaveResult:
    loading: Loading
    ground: Ground
    iswi: Iswi | None


class Monitor:
    def __init__(self, installation: Installation, now_s: float) -> None:
        self._installation = installation
        self.instruments = Instruments(installation.feeds, installation.sensors, now_s)
        self.alerts = AlertBoard()
        self.assessment: Assessment | None = None
        self.waves: WaveResult | None = None
        self._aboard = Aboard(installation.feeds, self.instruments.channels, installation.first_condition.loading)
        self._whereabouts = Whereabouts(installation.chart, installation.settings.ground_dwell_s)
        self._faults: dict[str, Signal] = {}

    def report(self, signal: str, trouble: str | None) -> None:
        """Trouble from outside the monitor, such as the logbook's; None when it is over."""
        if trouble is None:
            self._faults.pop(signal, None)
        else:
            self._faults[signal] = Signal(trouble)

    def memory(self) -> dict[str, Any]:
        """What must survive a restart."""
        chosen, doubt = self._whereabouts.chosen, self._faults.get("resumed")
        # Nobody knows how long she was off, or where she went meanwhile, so a mild ground is not kept.
        kept = chosen.name if chosen and chosen.cmo >= OPEN_WATER_CMO else None
        aboard = {"aboard": dict(self._aboard.known), "by_hand": sorted(self._aboard.overridden)}
        return {**aboard, "chosen_ground": kept, "doubt": doubt and doubt.detail}

    def resume(self, memory: dict[str, Any], now_s: float) -> None:
        known = self._aboard.known
        known |= {key: value for key, value in memory["aboard"].items() if key in known}
        self._aboard.overridden = set(memory["by_hand"]) & known.keys()
        self.report("resumed", memory["doubt"])
        if gone := [key for key, value in memory["aboard"].items() if value and key not in known]:
            self.report("resumed", f"The vessel file no longer has {', '.join(gone)}, which was not empty.")
        self._whereabouts.choose(self._installation.chart.named(memory["chosen_ground"]), now_s)

    def obey(self, command: Command, now_s: float) -> None:
        match command:
            case Enter():
                self._enter(command)
            case ChooseGround(name=name):
                self._choose(name, now_s)
            case Acknowledge(keys=keys):
                self.alerts.acknowledge(keys)
                if keys is None or "loading_unconfirmed" in keys:
                    self.report("resumed", None)
                if keys is None or keys & {"heel", "heel_near"}:
                    self._forget_lost_heel()
            case Silence():
                self.alerts.silence(now_s)

    def step(self, now_s: float) -> None:
        """Brings everything up to date with the readings and commands so far."""
        self.instruments.age(now_s)
        self._whereabouts.update(self.instruments.position_deg, now_s)
        try:
            self.assessment = self._aboard.worst_credible(now_s, self._assess)
            self.report("calculation", None)
        except Exception as error:  # a fault in the arithmetic must not take the heel alarm down with it
            if "calculation" not in self._faults:
                log.exception("The assessment failed")
            self.assessment = None
            self.report("calculation", f"{error!r}.")
        channels = self.instruments.channels
        found = {
            "stability": self.assessment and signals.stability(self.assessment, self._aboard.amounts()),
            "heel": signals.heel(channels["roll"], self._installation.settings.heel_limits),
            "sensors": signals.lost_sensors(channels.values()),
        }
        self.alerts.update(self._faults | {key: signal for key, signal in found.items() if signal}, now_s)

    @property
    def state(self) -> State:
        waiting = any(channel.health is Health.WAITING for channel in self.instruments.channels.values())
        unsound = waiting or self.assessment is None
        return State.UNKNOWN if unsound and self.alerts.state is not State.DANGER else self.alerts.state

    @property
    def waves_are_current(self) -> bool:
        now, then = self.assessment, self.waves
        if now is None or then is None or now.ground.climate is not then.ground.climate:
            return False
        return not differ_noticeably(now.loading, then.loading, now.mass.displacement_t)

    def snapshot(self, now_s: float) -> Snapshot:
        afloat = self.assessment is not None and self.assessment.stability is not None
        return Snapshot(
            vessel_name=self._installation.vessel.spec.name,
            state=self.state,
            alerts=self.alerts.shown,
            assessment=self.assessment,
            iswi=self.waves.iswi if self.waves and afloat else None,
            iswi_is_current=self.waves_are_current,
            amounts=self._aboard.amounts(),
            sensors=tuple(
                SensorStatus(
                    feeds=key,
                    name=channel.feed.name,
                    health=channel.health,
                    value=self.instruments.value(key),
                    unit=channel.feed.unit,
                    age_s=None if channel.good_at_s is None else now_s - channel.good_at_s,
                    refused=channel.refused,
                    remark=channel.remark,
                )
                for key, channel in self.instruments.channels.items()
            ),
            links=tuple(self.instruments.links.values()),
            grounds=tuple(self._installation.chart.grounds),
            ground_by_hand=self._whereabouts.chosen is not None,
        )

    def _assess(self, loading: Loading) -> Assessment:
        # A lost anemometer keeps its last wind, which is never milder than the rule's own.
        wind_m_s, ground = round(self.instruments.channels["wind"].value or 0.0, 1), self._whereabouts.ground
        last = self.assessment
        if last and (last.loading, last.ground, last.wind_m_s) == (loading, ground, wind_m_s):
            return last
        return assess(self._installation.vessel, loading, ground, wind_m_s)

    def _forget_lost_heel(self) -> None:
        if (roll := self.instruments.channels["roll"]).health.faulty:
            roll.give_up()

    def _enter(self, entry: Enter) -> None:
        if (feed := self._aboard.feeds.get(entry.feed)) is None:
            raise RefusedError(f"This boat has no {entry.feed}.")
        origin = self._aboard.origin(feed.key)
        if origin is Origin.SENSOR:
            raise RefusedError(f"{feed.name} is read by its sensor.")
        if entry.do == "add" and origin is Origin.ASSUMED:
            raise RefusedError(f"{feed.name} is only assumed, so there is nothing to add to. Enter the whole figure.")
        value = entry.amount + (self._aboard.known[feed.key] if entry.do == "add" else 0.0)
        most = 100.0 if feed.is_tank else feed.possible[1]
        if not -1e-9 <= value <= most:
            raise RefusedError(f"{feed.name} cannot hold {value:g} {feed.unit}. Enter 0 to {most:g} {feed.unit}.")
        self._aboard.enter(feed.key, value)

    def _choose(self, name: str | None, now_s: float) -> None:
        ground = None if name is None else self._installation.chart.named(name)
        if name is not None and ground is None:
            raise RefusedError(f"There is no ground named {name}.")
        if ground and self._whereabouts.contradicts(ground):
            raise RefusedError(f"Her position is in more open water than {name}.")
        self._whereabouts.choose(ground, now_s)
