"""A fishing ground, as the criteria see it."""

from dataclasses import dataclass, field

from onboard.grounds.climate import Climate, north_atlantic

OPEN_WATER_CMO = 1.1


@dataclass(frozen=True)
class Ground:
    name: str | None
    cmo: float
    climate: Climate = field(default_factory=north_atlantic)


def unknown_ground() -> Ground:
    return Ground(None, OPEN_WATER_CMO)
