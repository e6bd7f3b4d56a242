"""The boat as the job worker has her: with no more of her than the jobs need."""

from dataclasses import fields, replace
from typing import Self

from onboard.daemon.job_worker import receive, send
from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.equilibrium import Mass
from onboard.vessel.model import Vessel


class WorkerVessel(Vessel):
    """Her hull has only the tables for waves. The daemon has them all, so it is asked how she floats in calm water."""

    @classmethod
    def of(cls, vessel: Vessel) -> Self:
        parts = {field.name: getattr(vessel, field.name) for field in fields(vessel)}
        return replace(cls(**parts), hull=vessel.hull.for_waves())

    def floats(self, mass: Mass) -> Flotation | None:
        send(mass)
        calm: Flotation | None = receive()
        return calm
