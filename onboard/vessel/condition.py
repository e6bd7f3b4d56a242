"""Reads a loading condition."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from onboard.files.documents import Identifier, Name, NotNegative, Number, Percent, Table, read_toml, suggestion
from onboard.files.errors import InputError
from onboard.vessel import plausibility
from onboard.vessel.model import MOST_ICE, Loading, Vessel
from onboard.vessel.schema import WeightSpec
from onboard.vessel.spaces import Tank

_ROUNDING_PERCENT = 0.5


class _TankFill(Table):
    percent: Percent | None = None
    volume_m3: NotNegative | None = None
    mass_t: NotNegative | None = None
    level_m: NotNegative | None = None
    overflowing: StrictBool = False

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
    mass_t: NotNegative | None = None
    count: NotNegative | None = None
    loose: StrictBool = False

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        self.exactly_one("mass_t", "count")
        return self


class _BilgeFill(Table):
    level_m: NotNegative


class _Opening(Table):
    open: StrictBool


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
    bilges: dict[Identifier, _BilgeFill] = {}
    doors: dict[Identifier, _Opening] = {}
    valves: dict[Identifier, _Opening] = {}
    ice_allowance: Annotated[NotNegative, Field(le=MOST_ICE)] = 0.0
    weights: list[WeightSpec] = []
    book: BookFigures | None = None


@dataclass(frozen=True)
class Condition:
    name: str
    loading: Loading
    left_out: tuple[str, ...]  # names of the tanks and loads that were taken as empty
    book: BookFigures | None
    taken_open: tuple[str, ...] = ()  # names of the doors and valves that it left out
    in_percent: frozenset[str] = frozenset()  # the tanks that it gives so


def read_condition(path: Path, vessel: Vessel) -> Condition:
    given = read_toml(path, _ConditionFile)
    if not given.model_fields_set:
        raise InputError(path, "the file is empty. Give at least a name, then [tanks] and [loads].")
    problems = [
        f"{group}.{key}: the vessel file has no such entry. {suggestion(key, list(known))}"
        for group, named, known in (
            ("tanks", given.tanks, vessel.tanks),
            ("loads", given.loads, vessel.loads),
            ("bilges", given.bilges, vessel.bilges),
            ("doors", given.doors, vessel.spec.doors),
            ("valves", given.valves, vessel.spec.valves),
        )
        for key in named
        if key not in known
    ]
    percent = {key: given.tanks[key].percent_in(tank) for key, tank in vessel.tanks.items() if key in given.tanks}
    problems += [
        f"tanks.{key}: that is {share:.0f} % of what the tank holds. Check the figure and its unit."
        for key, share in percent.items()
        if share > 100 + _ROUNDING_PERCENT
    ]
    problems += _misfits(given, vessel)
    weights = tuple(each.weight for each in given.weights)
    problems += plausibility.of_weights(vessel, weights)
    if problems:
        raise InputError(path, *problems)
    masses_t = {key: fill.mass_t or (fill.count or 0.0) * vessel.loads[key].unit_t for key, fill in given.loads.items()}
    said = {
        **{f"doors.{key}": each.open for key, each in given.doors.items()},
        **{f"valves.{key}": each.open for key, each in given.valves.items()},
        **{f"loose.{key}": each.loose for key, each in given.loads.items()},
        **{f"overflows.{key}": each.overflowing for key, each in given.tanks.items()},
    }
    loading = Loading(
        {key: min(max(percent.get(key, 0.0), 0.0), 100.0) for key in vessel.tanks},
        dict.fromkeys(vessel.loads, 0.0) | masses_t,
        weights,
        bilges_m=dict.fromkeys(vessel.bilges, 0.0) | {key: fill.level_m for key, fill in given.bilges.items()},
        switches={
            feed: float(said.get(feed, each.group in ("doors", "valves"))) for feed, each in vessel.switches.items()
        },
        ice_allowance=given.ice_allowance if vessel.spec.icing else None,
    )
    left_out = [tank.name for key, tank in vessel.tanks.items() if key not in given.tanks]
    left_out += [load.name for key, load in vessel.loads.items() if key not in given.loads]
    taken_open = [str(each.name) for feed, each in vessel.switches.items() if feed not in said and loading.is_on(feed)]
    in_percent = frozenset(key for key, fill in given.tanks.items() if fill.percent is not None)
    return Condition(given.name or path.stem, loading, tuple(left_out), given.book, tuple(taken_open), in_percent)


def _misfits(given: _ConditionFile, vessel: Vessel) -> Iterator[str]:
    """What the condition says of her that her vessel file does not allow."""
    for key, bilge in vessel.bilges.items():
        if key in given.bilges and given.bilges[key].level_m > bilge.depth_m * (1 + _ROUNDING_PERCENT / 100):
            yield f"bilges.{key}.level_m: the space is only {bilge.depth_m:g} m deep. Give metres above its bottom."
    for key, tank in vessel.tanks.items():
        if key in given.tanks and given.tanks[key].overflowing and tank.use != "well":
            yield f'tanks.{key}.overflowing: it is no live well. Remove it, or set use = "well" in the vessel file.'
    for key, load in vessel.loads.items():
        fill = given.loads.get(key)
        if fill and fill.count is not None and not load.unit:
            yield f"loads.{key}.count: it has no unit. Give mass_t, or add unit and unit_t to the vessel file."
        if fill and fill.loose and not (load.loose or vessel.spec.loads[key].bulk):
            yield f"loads.{key}.loose: its density when loose is not known. Add loose_density_t_m3 to the vessel file."
    if given.ice_allowance and not vessel.spec.icing:
        yield "ice_allowance: her vessel file expects no ice. Add icing = true to it."
