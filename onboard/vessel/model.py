"""A validated boat, and what is aboard her."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from onboard.hydrostatics.book import Book
from onboard.hydrostatics.by_book import float_by_book
from onboard.hydrostatics.calm import Flotation, float_calm
from onboard.hydrostatics.equilibrium import Mass
from onboard.hydrostatics.hull import Hull
from onboard.physics import Floats
from onboard.vessel.doubts import Doubt
from onboard.vessel.ice import ice_allowance
from onboard.vessel.lightship import Found
from onboard.vessel.spaces import PRESSED_PERCENT, Bilge, Contents, Load, Tank, cross_flow_t_m
from onboard.vessel.weight import Point, Weight
from onboard.vessel.windage import Profile, Ring
from onboard.words.phrases import Phrase, Translatable

if TYPE_CHECKING:
    from onboard.vessel.schema import VesselFile

ICE, MOST_ICE = "ice.allowance", 20.0  # its feed, and the most times the rule's allowance that can be entered


@dataclass(frozen=True)
class Switch:
    """Something aboard that is so (1) or is not (0)."""

    group: str  # doors and valves are open, a load's fish lie loose, and a live well overflows
    id: str
    name: Translatable

    @property
    def worse(self) -> float:
        return 0.0 if self.group == "overflows" else 1.0


@dataclass(frozen=True)
class Unrecorded:
    """Weights or pulls that she shows, and that nobody has entered."""

    weights: tuple[Weight, ...] = ()
    is_gear: bool = False  # it goes when the gear is let go
    hangs: bool = False  # so the rules for lifting bind her

    @property
    def mass_t(self) -> float:
        return sum(weight.mass_t for weight in self.weights)


@dataclass(frozen=True)
class Loading:
    """A space that is not named is empty, and a switch that is not named is off."""

    tanks_percent: Mapping[str, float] = field(default_factory=dict)
    loads_t: Mapping[str, float] = field(default_factory=dict)
    weights: tuple[Weight, ...] = ()
    assumed_slack: frozenset[str] = frozenset()  # tanks whose level is not known
    gm_lowered_m: float = 0.0  # what her roll shows and her weights do not explain. It counts as free surface does
    unrecorded: Unrecorded = Unrecorded()
    bilges_m: Mapping[str, float] = field(default_factory=dict)
    switches: Mapping[str, float] = field(default_factory=dict)  # by feed
    ice_allowance: float | None = None  # None where her file expects no ice

    @property
    def amounts(self) -> dict[str, float]:
        """Under the names that the monitor file gives them: tanks in percent, loads in tonnes and bilges in metres."""
        return {
            **{f"tanks.{key}": percent for key, percent in self.tanks_percent.items()},
            **{f"loads.{key}": mass_t for key, mass_t in self.loads_t.items()},
            **{f"bilges.{key}": level_m for key, level_m in self.bilges_m.items()},
            **self.switches,
            **({} if self.ice_allowance is None else {ICE: self.ice_allowance}),
        }

    def is_on(self, feed: str) -> bool:
        return self.switches.get(feed, 0.0) >= 0.5

    def changed(self, amounts: Mapping[str, float]) -> Loading:
        groups = {"tanks": dict(self.tanks_percent), "loads": dict(self.loads_t), "bilges": dict(self.bilges_m)}
        switches = dict(self.switches)
        for name, amount in amounts.items():
            group, _, key = name.partition(".")
            if group in ("doors", "valves", "loose", "overflows"):
                switches[name] = amount
            elif name != ICE:
                groups[group][key] = amount
        return replace(
            self,
            tanks_percent=groups["tanks"],
            loads_t=groups["loads"],
            bilges_m=groups["bilges"],
            switches=switches,
            ice_allowance=amounts.get(ICE, self.ice_allowance),
        )


@dataclass(frozen=True, eq=False)
class Vessel:
    spec: VesselFile
    hull: Hull  # an equivalent one, unless her shape is known
    book: Book | None
    lightship: Weight
    tests: tuple[Found, ...]
    tanks: Mapping[str, Tank]
    loads: Mapping[str, Load]
    bilges: Mapping[str, Bilge]
    profile: Profile
    openings_m: Floats
    estimates: Mapping[str, Phrase]  # what the file left out, and what is assumed instead
    understood: tuple[str, ...]  # what was made of her hull's files
    doubts: tuple[Doubt, ...] = field(default=(), kw_only=True)  # those not yet settled

    @property
    def basis(self) -> str:
        return "estimate" if self.spec.hull.form else "book" if self.book else "geometry"

    def floats(self, mass: Mass) -> Flotation | None:
        return flotation(self.hull, self.book, self.openings_m, self.spec.depth_m, mass)

    @cached_property
    def symmetric(self) -> bool:
        """Whether her two sides differ only by what is aboard."""
        centred_well = self.spec.deck_well is None or sum(self.spec.deck_well.box_m[1]) == 0
        return self.hull.symmetric and centred_well and are_mirrored([each.position_m for each in self.spec.openings])

    @cached_property
    def switches(self) -> dict[str, Switch]:
        """By feed."""
        found = [Switch("doors", key, door.name or key) for key, door in self.spec.doors.items()]
        found += [Switch("valves", key, valve.name or key) for key, valve in self.spec.valves.items()]
        for key, load in self.loads.items():
            if load.loose:
                found.append(Switch("loose", key, Phrase("Loose fish in {name}", name=load.name)))
        for key, tank in self.tanks.items():
            if tank.use == "well":
                found.append(Switch("overflows", key, Phrase("Overflow of {name}", name=tank.name)))
        return {f"{switch.group}.{switch.id}": switch for switch in found}

    def open_doors_m(self, loading: Loading) -> list[Point]:
        return [door.position_m for key, door in self.spec.doors.items() if loading.is_on(f"doors.{key}")]

    def stacks(self, loading: Loading) -> list[Ring]:
        """Her pots and nets, seen from the side."""
        stacks: list[Ring] = []
        for key, mass_t in loading.loads_t.items():
            if mass_t and self.loads[key].unit and (box_m := self.spec.loads[key].box_m):
                (aft_m, forward_m), _, (floor_m, _) = box_m
                top_m = 2 * self.loads[key].contents(mass_t).centre_m[2] - floor_m
                corners_m = (aft_m, floor_m), (forward_m, floor_m), (forward_m, top_m), (aft_m, top_m)
                stacks.append((*corners_m, corners_m[0]))
        return stacks

    def side_view(self, loading: Loading) -> list[Ring]:
        if not (stacks := self.stacks(loading)):
            return [self.profile.outline_m]
        from onboard.vessel.outlines import united  # so that the worker loads shapely only for a boat with stacks

        return united([self.profile.outline_m, *stacks])

    def ice(self, loading: Loading) -> Contents:
        one = ice_allowance(self.hull.deck_edge_m, self.side_view(loading), self._light_draught_m)
        return replace(one, mass_t=one.mass_t * (loading.ice_allowance or 0.0))

    @cached_property
    def _light_draught_m(self) -> float:
        calm = self.floats(self.weigh(Loading()))
        return calm.draught_m if calm else self.spec.depth_m / 2

    def aboard(self, loading: Loading) -> Iterator[tuple[str, Contents]]:
        """What each amount weighs, by feed. An open cross-connection has a free surface and no weight."""
        joined = self._joined(loading)
        for key, percent in loading.tanks_percent.items():
            tank = self.tanks[key]
            is_unproved = tank.use == "well" and not loading.is_on(f"overflows.{key}")
            may_be_pressed = not is_unproved and not any(key in keys for keys in joined.values())
            yield f"tanks.{key}", tank.contents(percent, key in loading.assumed_slack, may_be_pressed)
        for key, mass_t in loading.loads_t.items():
            yield f"loads.{key}", self.loads[key].contents(mass_t, loading.is_on(f"loose.{key}"))
        for key, level_m in loading.bilges_m.items():
            if level_m > 0:
                yield f"bilges.{key}", self.bilges[key].contents(level_m)
        for feed, keys in joined.items():
            tanks = [(self.tanks[key], loading.tanks_percent.get(key, 0.0)) for key in sorted(keys)]
            yield feed, Contents(0.0, (0.0, 0.0, 0.0), cross_flow_t_m(tanks))
        if loading.ice_allowance:
            yield ICE, self.ice(loading)

    def _joined(self, loading: Loading) -> dict[str, set[str]]:
        """The tanks that share a surface, by one of their open valves. Nothing flows if all are empty or pressed."""
        groups: dict[str, set[str]] = {}
        for key, valve in self.spec.valves.items():
            if loading.is_on(f"valves.{key}"):
                touched = [feed for feed, keys in groups.items() if not keys.isdisjoint(valve.tanks)]
                groups[f"valves.{key}"] = set(valve.tanks).union(*map(groups.pop, touched))

        def flows(keys: set[str]) -> bool:
            percents = [loading.tanks_percent.get(key, 0.0) for key in keys]
            return bool(keys & loading.assumed_slack) or (max(percents) > 0 and min(percents) < PRESSED_PERCENT)

        return {feed: keys for feed, keys in groups.items() if flows(keys)}

    def weigh(self, loading: Loading) -> Mass:
        aboard = [Contents.of(weight) for weight in (self.lightship, *loading.weights, *loading.unrecorded.weights)]
        aboard += [contents for _, contents in self.aboard(loading)]
        total_t = sum(item.mass_t for item in aboard)
        lcg_m, tcg_m, kg_m = (sum(item.mass_t * item.centre_m[axis] for item in aboard) / total_t for axis in range(3))
        free_surface_m = sum(item.free_surface_t_m for item in aboard) / total_t
        return Mass(total_t, lcg_m, tcg_m, kg_m, free_surface_m + loading.gm_lowered_m)

    def hanging_t(self, loading: Loading) -> float:
        loads = ((self.loads[key], mass_t) for key, mass_t in loading.loads_t.items())
        return sum(mass_t for load, mass_t in loads if load.kind == "hanging" and not load.is_warp)

    def without_lifts(self, loading: Loading) -> Loading:
        """With nothing hanging, and no gear pulling at her."""
        loading = replace(loading, unrecorded=Unrecorded()) if loading.unrecorded.is_gear else loading
        return loading.changed({f"loads.{key}": 0.0 for key, load in self.loads.items() if load.kind == "hanging"})

    def fully_loaded(self) -> Loading:
        holds_t = {key: load.max_t for key, load in self.loads.items() if load.kind == "hold"}
        return Loading(dict.fromkeys(self.tanks, 100.0), holds_t)


def flotation(hull: Hull, book: Book | None, openings_m: Floats, depth_m: float, mass: Mass) -> Flotation | None:
    return float_by_book(book, hull, mass, openings_m, depth_m) if book else float_calm(hull, mass, openings_m)


def are_mirrored(points_m: list[Point]) -> bool:
    return set(points_m) == {(x_m, -y_m, z_m) for x_m, y_m, z_m in points_m}
