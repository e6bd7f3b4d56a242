"""The keys of a vessel file. docs/files.md describes each."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from onboard.files.documents import Identifier, Name, NotNegative, Number, Positive, Table
from onboard.files.told import Columns
from onboard.json_types.assessment import RuleSetKey
from onboard.vessel.geometry.spec import SOURCES, GeometrySpec
from onboard.vessel.weight import Weight

Metres = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1000, le=1000)]
Dimension = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0.1, le=1000)]
Density = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0.1, le=3)]
Fraction = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=0.6)]
CheckedPoint = tuple[Metres, Metres, Metres]


def _rising(extent: tuple[float, float]) -> tuple[float, float]:
    if extent[1] - extent[0] < 1e-3:
        raise ValueError(f"{list(extent)} has no size. Write the lesser end first.")
    return extent


Extent = Annotated[tuple[Metres, Metres], AfterValidator(_rising)]
CheckedBox = tuple[Extent, Extent, Extent]
BOOK_TABLES = ("hydrostatics", "cross_curves", "flooding_angles", "deck_edge_angles")


class HullSpec(GeometrySpec):
    hydrostatics: str | None = None
    cross_curves: str | None = None
    flooding_angles: str | None = None
    deck_edge_angles: str | None = None
    cross_curves_kg_m: Metres = 0.0
    lcb_from: Literal["aft_perpendicular", "amidships_forward", "amidships_aft"] = "aft_perpendicular"
    trim_positive_by: Literal["head", "stern"] | None = None
    form: Literal["round", "chine", "flat"] | None = None
    keel_m: Annotated[NotNegative, Field(le=10)] = 0.0
    sheer_m: tuple[Metres, Metres] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        self.exactly_one(*SOURCES, "hydrostatics", "form")
        shape, estimate = set(GeometrySpec.model_fields), {"form", "keel_m", "sheer_m"}
        ours = estimate if self.form else set(HullSpec.model_fields) - shape - estimate if self.hydrostatics else shape
        ours = ours | {"columns"} if self.hydrostatics else ours - {"columns"} if self.mesh else ours
        if strays := sorted(self.model_fields_set - ours):
            raise ValueError(f"{', '.join(strays)} belongs to another way of describing a hull. Remove it.")
        if self.hydrostatics and not self.cross_curves:
            raise ValueError("hydrostatics alone give no GZ curve. Add cross_curves, the book's KN table.")
        return self


class WeightSpec(Table):
    name: Name = "Weight"
    mass_t: NotNegative
    lcg_m: Metres
    tcg_m: Metres = 0.0
    vcg_m: Metres
    free_surface_t_m: NotNegative = 0.0

    @property
    def weight(self) -> Weight:
        return Weight(**dict(self))


class StabilityTest(Table):
    """As it was measured, in harbour."""

    date: datetime.date
    freeboard_m: NotNegative | None = None
    draught_m: Positive | None = None
    trim_m: Metres | None = None
    list_deg: Annotated[Number, Field(ge=-10, le=10)] | None = None
    aboard: WeightSpec = WeightSpec.model_construct(mass_t=0.0, lcg_m=0.0, vcg_m=0.0)
    tanks_percent: dict[Identifier, Annotated[NotNegative, Field(le=100)]] | None = None
    loads_t: dict[Identifier, NotNegative] = {}
    roll_period_s: Annotated[Number, Field(ge=0.5, le=40)] | None = None
    inclining: Annotated[list[tuple[Number, Annotated[Number, Field(ge=-10, le=10)]]], Field(min_length=2)] | None = (
        None
    )

    @model_validator(mode="after")
    def _measured(self) -> Self:
        self.exactly_one("freeboard_m", "draught_m")
        self.exactly_one("roll_period_s", "inclining")
        return self


class Windage(Table):
    profile_m: Annotated[list[tuple[Metres, Metres]], Field(min_length=3)]


class Place(Table):
    name: Name
    position_m: CheckedPoint
    estimated: StrictBool = False


class DeckWell(Table):
    box_m: CheckedBox
    estimated: StrictBool = False


class SpaceSpec(Table):
    name: Name | None = None
    box_m: CheckedBox | None = None
    table: str | None = None
    rows: Name | None = None
    columns: Columns = {}
    estimated: StrictBool = False

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if not self.table:  # beside a table, a box places one that gives only levels and volumes
            self.exactly_one("box_m", "table")
        return self


class TankSpec(SpaceSpec):
    density_t_m3: Density
    rate_percent_h: NotNegative | None = None
    use: Literal["fuel", "water", "ballast", "well", "other"] | None = None
    pumped: StrictBool = True


class BilgeSpec(SpaceSpec):
    permeability: Annotated[Positive, Field(le=1)] = 0.95


class DoorSpec(Table):
    name: Name | None = None
    position_m: CheckedPoint
    estimated: StrictBool = False


class ValveSpec(Table):
    """A cross-connection."""

    name: Name | None = None
    tanks: list[Identifier]

    @model_validator(mode="after")
    def _joins(self) -> Self:
        if len(set(self.tanks)) < 2:
            raise ValueError("a cross-connection joins two tanks or more. Name each in tanks.")
        return self


class Towing(Table):
    point_m: CheckedPoint
    bollard_pull_t: Positive | None = None
    power_kw: Annotated[Positive, Field(le=20_000)] | None = None
    shaft_m: Metres | None = None


class LoadSpec(Table):
    name: Name | None = None
    kind: Literal["hold", "deck", "hanging", "warp"]
    use: Literal["catch", "gear", "water"] = "catch"
    max_t: Positive
    position_m: CheckedPoint | None = None
    box_m: CheckedBox | None = None
    table: str | None = None
    rows: Name | None = None
    columns: Columns = {}
    estimated: StrictBool = False
    density_t_m3: Density | None = None
    bulk: StrictBool = False
    loose_density_t_m3: Density | None = None
    rate_t_h: NotNegative | None = None
    unit: Literal["string", "net", "pot"] | None = None
    unit_t: Positive | None = None
    reach_m: list[CheckedPoint] = []

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        self.exactly_one("position_m", "box_m", "table")
        if self.position_m is None and self.kind in ("hanging", "warp"):
            raise ValueError("a hanging load acts at its block. Give the block's position_m.")
        if self.position_m is None and self.density_t_m3 is None and not (self.unit or self.unit_t):
            raise ValueError("a space that fills needs the catch's density_t_m3. Add it: 0.62 for fish in boxes.")
        if self.position_m is not None and (self.bulk or self.density_t_m3):
            raise ValueError("bulk and density_t_m3 need a space to fill. Give box_m or table, not position_m.")
        if self.reach_m and self.kind != "hanging":
            raise ValueError('reach_m is where a block can swing to. Remove it, or set kind = "hanging".')
        if self.loose_density_t_m3 and (self.position_m or self.bulk or self.unit or self.use != "catch"):
            raise ValueError("loose_density_t_m3 is for catch in a box_m or table that is not always bulk. Remove it.")
        return self

    @model_validator(mode="after")
    def _counted(self) -> Self:
        if (self.unit is None) != (self.unit_t is None):
            raise ValueError('unit and unit_t go together. Give both, such as unit = "string" and unit_t = 0.35.')
        if self.unit and (self.box_m is None or self.bulk):
            raise ValueError("pots and nets make a stack. Give the box_m that it fills, and no bulk.")
        if self.unit and "use" in self.model_fields_set and self.use != "gear":
            raise ValueError("what is counted by a unit is gear. Remove use.")
        if self.unit_t and self.unit_t > self.max_t:
            raise ValueError(f"unit_t: one {self.unit} weighs more than max_t. Give tonnes.")
        return self


class Damping(Table):
    """Roll damping per unit inertia, 2μφ' + β|φ'|φ' + δφ'³."""

    linear_per_s: Annotated[NotNegative, Field(le=1)]
    quadratic_per_rad: Annotated[NotNegative, Field(le=5)] = 0.0
    cubic_s_per_rad2: Annotated[NotNegative, Field(le=5)] = 0.0

    @model_validator(mode="after")
    def _some(self) -> Self:
        if self.linear_per_s + self.quadratic_per_rad + self.cubic_s_per_rad2 < 1e-3:
            raise ValueError("every hull has some damping. Give it, or remove the table to have it estimated.")
        return self


class BilgeKeels(Table):
    length_m: NotNegative
    width_m: Annotated[NotNegative, Field(le=3)]


class Roll(Table):
    factor: Annotated[Positive, Field(ge=0.4, le=1.5)] | None = None
    bilge: Literal["round", "sharp"] | None = None
    bilge_keels: BilgeKeels | None = None
    bar_keel_area_m2: NotNegative = 0.0
    skeg_area_m2: NotNegative = 0.0
    damping: Damping | None = None


class PropellerSpec(Table):
    diameter_m: Dimension
    wake_fraction: Fraction
    thrust_deduction: Fraction
    kt: tuple[Positive, Number, Number]


class Resistance(Table):
    speed_kn: Annotated[list[Positive], Field(min_length=2)]
    force_n: list[Positive]

    @model_validator(mode="after")
    def _rising_pairs(self) -> Self:
        if len(self.speed_kn) != len(self.force_n) or any(
            values != sorted(set(values)) for values in (self.speed_kn, self.force_n)
        ):
            raise ValueError("give one force_n for each speed_kn, both in rising order.")
        return self


class VesselFile(Table):
    id: Identifier
    name: Name
    lpp_m: Dimension
    beam_m: Dimension
    depth_m: Dimension
    service_speed_kn: Annotated[NotNegative, Field(le=60)]
    rules: list[RuleSetKey] = ["fao"]
    complete_superstructure: StrictBool = False
    superstructure_m: NotNegative = 0.0
    decked: StrictBool = True
    boom_trawler: StrictBool = False
    icing: StrictBool = False
    settled: list[str] = []
    hull: HullSpec
    lightship: WeightSpec | None = None
    tests: list[StabilityTest] = []
    windage: Windage | None = None
    openings: list[Place] = []
    manned_places: list[Place] = []
    gear_points: list[Place] = []
    deck_well: DeckWell | None = None
    tanks: dict[Identifier, TankSpec] = {}
    loads: dict[Identifier, LoadSpec] = {}
    bilges: dict[Identifier, BilgeSpec] = {}
    doors: dict[Identifier, DoorSpec] = {}
    valves: dict[Identifier, ValveSpec] = {}
    towing: Towing | None = None
    roll: Roll = Roll()
    propeller: PropellerSpec | None = None
    resistance: Resistance | None = None

    @model_validator(mode="after")
    def _weighed(self) -> Self:
        if self.hull.form and not self.tests:
            raise ValueError(
                "with no lines or book, only a test can say where G is. Add [[tests]] with freeboard_m and "
                "roll_period_s."
            )
        if self.lightship is None and not self.tests:
            raise ValueError("lightship is missing. Add [lightship] from her book, or [[tests]].")
        if self.superstructure_m > 1.5 * self.lpp_m:
            raise ValueError("superstructure_m is longer than the boat. Give metres.")
        if self.hull.keel_m > self.depth_m / 2:
            raise ValueError("hull.keel_m is over half her depth. Give metres.")
        if self.roll.skeg_area_m2 > self.lpp_m * self.depth_m / 4:
            raise ValueError("roll.skeg_area_m2 is over a quarter of her length times her depth. Give square metres.")
        if not all(-0.3 <= rise_m / self.depth_m <= 1.5 for rise_m in self.hull.sheer_m or ()):
            raise ValueError(
                "hull.sheer_m does not fit her depth. Give metres: each end's freeboard less that amidships."
            )
        return self
