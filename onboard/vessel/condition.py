"""Reads a loading condition."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from onboard.files.documents import Identifier, Name, NotNegative, Number, Percent, Table, read_toml, suggestion
from onboard.files.errors import InputError
from onboard.vessel import plausibility
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.schema import Weight
from onboard.vessel.spaces import Tank

_ROUNDING_PERCENT = 0.5


class _TankFill(Table):
    percent: Percent | None = None
    volume_m3: NotNegative | None = None
    mass_t: NotNegative | None = None
    level_m: NotNegative | None = None

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        self.exactly_one("percent", "volume_m3", "mass_t", "level_m")
        return self

    def percent_in(self, tank: Tank) -> float:
        if self.volume_m3 is not None:
            return tank.percent_of_volume(self.volume_m3)
        if self.mass_t is not None:
            return tank.percent_of_mass(self.mass_t)
        if self.level_m is not None:
            return tank.percent_of_level(self.level_m)
        return float(self.percent or 0)


class _LoadFill(Table):
    mass_t: NotNegative


class BookFigures(Table):
    """What her stability book gives for this condition."""

    displacement_t: Number | None = None
    lcg_m: Number | None = None
    kg_m: Number | None = None
    free_surface_m: Number | None = None
    draught_m: Number | None = None
    gm_m: Number | None = None
    list_deg: Number | None = None
    flooding_angle_deg: Number | None = None
    area_30_m_rad: Number | None = None
    area_40_m_rad: Number | None = None
    area_30_40_m_rad: Number | None = None
    gz_m: list[tuple[Annotated[Number, Field(ge=0, le=90)], Number]] = []


class _ConditionFile(Table):
    name: Name | None = None
    tanks: dict[Identifier, _TankFill] = {}
    loads: dict[Identifier, _LoadFill] = {}
    weights: list[Weight] = []
    book: BookFigures | None = None


@dataclass(frozen=True)
class Condition:
    name: str
    loading: Loading
    left_out: tuple[str, ...]  # names of the tanks and loads that were taken as empty
    book: BookFigures | None


def read_condition(path: Path, vessel: Vessel) -> Condition:
    given = read_toml(path, _ConditionFile)
    if not given.model_fields_set:
        raise InputError(path, "the file is empty. Give at least a name, then [tanks] and [loads].")
    problems = [
        f"{group}.{key}: the vessel file has no such entry. {suggestion(key, list(known))}"
        for group, named, known in (("tanks", given.tanks, vessel.tanks), ("loads", given.loads, vessel.loads))
        for key in named
        if key not in known
    ]
    percent = {key: given.tanks[key].percent_in(tank) for key, tank in vessel.tanks.items() if key in given.tanks}
    problems += [
        f"tanks.{key}: that is {share:.0f} % of what the tank holds. Check the figure and its unit."
        for key, share in percent.items()
        if share > 100 + _ROUNDING_PERCENT
    ]
    problems += plausibility.of_weights(vessel, given.weights)
    if problems:
        raise InputError(path, *problems)
    loading = Loading(
        {key: min(max(percent.get(key, 0.0), 0.0), 100.0) for key in vessel.tanks},
        {key: given.loads[key].mass_t if key in given.loads else 0.0 for key in vessel.loads},
        tuple(given.weights),
    )
    left_out = [tank.name for key, tank in vessel.tanks.items() if key not in given.tanks]
    left_out += [load.name for key, load in vessel.loads.items() if key not in given.loads]
    return Condition(given.name or path.stem, loading, tuple(left_out), given.book)
