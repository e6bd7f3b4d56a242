"""What every watch is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from onboard.criteria.assessment import Assessment
from onboard.grounds.ground import Ground
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.evidence.berth import MOORED_KN
from onboard.monitor.inputs.readings import Readings
from onboard.monitor.jobs.queue import Job
from onboard.monitor.loading.tracker import Amount
from onboard.monitor.part import Part
from onboard.unrecorded.explain import Finding
from onboard.words.phrases import Phrase

Signals = Mapping[SignalKey, Signal | None]


@dataclass(frozen=True, slots=True)
class Facts:
    now_s: float
    readings: Readings
    assessment: Assessment | None  # of the boat that she shows. None if it could not be worked out
    as_entered: Assessment | None  # by her sensors and entries alone
    found: Finding  # what the first has aboard, and the second has not
    ground: Ground
    is_in_port: bool  # between two trips
    is_at_berth: bool
    is_aground: bool
    assumed: tuple[Amount, ...]  # of lost sensors, at their worst: those that change how she floats
    alerts: frozenset[AlertKey]  # in force before this step

    @property
    def without_pull(self) -> Assessment | None:
        """For what looks far ahead. Like a lift, a pull has limits of its own and is soon over."""
        now = self.assessment
        return self.as_entered if now and now.loading.unrecorded.is_gear and not now.loading.gm_lowered_m else now

    @property
    def lies_still(self) -> bool:
        return (speed_kn := self.readings.value("speed")) is not None and speed_kn < MOORED_KN


class Watch(Part, Protocol):
    """It may read another part, and writes into none."""

    name: Phrase
    failure: SignalKey = SignalKey.WATCH  # what tells that it has raised an exception
    is_waiting: bool = False  # while it cannot tell yet, her state is unknown

    def update(self, facts: Facts) -> Signals:
        """None clears a signal. One that is left out stays as it was."""

    def job(self, now_s: float) -> Job[Any] | None:
        """Slow work that it wants done now."""
        return None

    def forget(self) -> None:
        """No job will be done for a while."""
        return
