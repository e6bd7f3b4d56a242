"""A validated boat, and what is aboard her."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from shapely import Polygon

from onboard.hydrostatics.book import Book
from onboard.hydrostatics.by_book import float_by_book
from onboard.hydrostatics.calm import Flotation, float_calm
from onboard.hydrostatics.equilibrium import Mass
from onboard.hydrostatics.hull import Hull
from onboard.physics import Floats
from onboard.vessel.lightship import Found
from onboard.vessel.schema import VesselFile, Weight
from onboard.vessel.spaces import Contents, Load, Tank
from onboard.words.phrases import Phrase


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
    """A tank or load that is not named is empty."""

    tanks_percent: Mapping[str, float] = field(default_factory=dict)
    loads_t: Mapping[str, float] = field(default_factory=dict)
    weights: tuple[Weight, ...] = ()
    assumed_slack: frozenset[str] = frozenset()  # tanks whose level is not known
    gm_lowered_m: float = 0.0  # what her roll shows and her weights do not explain. It counts as free surface does
    unrecorded: Unrecorded = Unrecorded()

    @property
    def amounts(self) -> dict[str, float]:
        """Under the names that the monitor file gives them: tanks.ID in percent, and loads.ID in tonnes."""
        tanks = {f"tanks.{key}": percent for key, percent in self.tanks_percent.items()}
        return tanks | {f"loads.{key}": mass_t for key, mass_t in self.loads_t.items()}

    def changed(self, amounts: Mapping[str, float]) -> "Loading":
        groups = {"tanks": dict(self.tanks_percent), "loads": dict(self.loads_t)}
        for name, amount in amounts.items():
            group, _, key = name.partition(".")
            groups[group][key] = amount
        return replace(self, tanks_percent=groups["tanks"], loads_t=groups["loads"])


@dataclass(frozen=True, eq=False)
class Vessel:
    spec: VesselFile
    hull: Hull  # an equivalent one, unless her shape is known
    book: Book | None
    lightship: Weight
    tests: tuple[Found, ...]
    tanks: Mapping[str, Tank]
    loads: Mapping[str, Load]
    profile: Polygon
    openings_m: Floats
    estimates: Mapping[str, Phrase]  # what the file left out, and what is assumed instead
    understood: tuple[str, ...]  # what was made of her hull's files

    @property
    def basis(self) -> str:
        return "estimate" if self.spec.hull.form else "book" if self.book else "geometry"

    def floats(self, mass: Mass) -> Flotation | None:
        if self.book:
            return float_by_book(self.book, self.hull, mass, self.openings_m, self.spec.depth_m)
        return float_calm(self.hull, mass, self.openings_m)

    @cached_property
    def symmetric(self) -> bool:
        """Whether her two sides differ only by what is aboard."""
        openings_m = {opening.position_m for opening in self.spec.openings}
        centred_well = self.spec.deck_well is None or sum(self.spec.deck_well.box_m[1]) == 0
        return self.hull.symmetric and centred_well and openings_m == {(x, -y, z) for x, y, z in openings_m}

    def weigh(self, loading: Loading) -> Mass:
        aboard = [Contents.of(weight) for weight in (self.lightship, *loading.weights, *loading.unrecorded.weights)]
        for key, percent in loading.tanks_percent.items():
            aboard.append(self.tanks[key].contents(percent, key in loading.assumed_slack))
        aboard += [self.loads[key].contents(mass_t) for key, mass_t in loading.loads_t.items()]
        total_t = sum(item.mass_t for item in aboard)
        lcg_m, tcg_m, kg_m = (sum(item.mass_t * item.centre_m[axis] for item in aboard) / total_t for axis in range(3))
        free_surface_m = sum(item.free_surface_t_m for item in aboard) / total_t
        return Mass(total_t, lcg_m, tcg_m, kg_m, free_surface_m + loading.gm_lowered_m)

    def hanging_t(self, loading: Loading) -> float:
        return sum(mass_t for key, mass_t in loading.loads_t.items() if self.loads[key].kind == "hanging")

    def without_lifts(self, loading: Loading) -> Loading:
        """With nothing hanging, and no gear pulling at her."""
        loading = replace(loading, unrecorded=Unrecorded()) if loading.unrecorded.is_gear else loading
        return loading.changed({f"loads.{key}": 0.0 for key, load in self.loads.items() if load.kind == "hanging"})

    def fully_loaded(self) -> Loading:
        holds_t = {key: load.max_t for key, load in self.loads.items() if load.kind == "hold"}
        return Loading(dict.fromkeys(self.tanks, 100.0), holds_t)
