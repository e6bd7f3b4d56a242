"""An assessment, as docs/interface.md describes it. Every key is always there; what is not known is None."""

from typing import Literal, TypedDict

# The public name of each row of criteria/rule_sets.py: in a vessel file's `rules`, and as a key of `RuleSetsJson`.
RuleSetKey = Literal["fao", "rd543"]


class CheckJson(TypedDict):
    label: str
    value: float
    limit: float
    unit: str | None
    passes: bool


class TightestJson(CheckJson):
    key: str


class RuleCheckJson(CheckJson):
    required: bool


class RuleSetJson(TypedDict):
    passes: bool
    binds: bool
    checks: dict[str, RuleCheckJson]


class RuleSetsJson(TypedDict):
    fao: RuleSetJson
    rd543: RuleSetJson


class GzJson(TypedDict):
    heel_deg: list[int]
    gz_m: list[float | None]


class GroundJson(TypedDict):
    name: str | None
    cmo: float


class GalicianJson(TypedDict):
    c1: float | None
    c2_1: float | None
    c2_2: float | None
    cwh_m: float | None
    sc: float | None
    sc_min: float | None
    cmo: float | None
    max_cmo: float | None
    gm_min_m: float | None
    typical_gm_m: list[float] | None
    fleet_sc: float | None
    passes: bool
    in_scope: bool
    open_grounds: list[str | None]  # by this criterion alone


class WolfsonJson(TypedDict):
    zone: str | None
    limiting_hs_m: float | None
    amber_hs_m: float | None
    red_hs_m: float | None


class WaveCriterionJson(TypedDict):
    value: float
    standard: float
    pi: float
    passes: bool


class FailureModeJson(TypedDict):
    passes: bool
    applies: bool
    share: float  # its part of the index. The five add up to it


class IswiJson(TypedDict):
    value: float
    climate: str
    damping_range: list[float] | None
    criteria: dict[str, WaveCriterionJson]
    sr1: WaveCriterionJson
    modes: dict[str, FailureModeJson]


class MishapJson(TypedDict):
    """The worst that could happen next to a hanging load, and how she would then be."""

    kind: Literal["let_go", "swing"]
    load: str
    name: str
    state: str
    list_deg: float | None
    tightest: TightestJson


class SnagJson(TypedDict):
    bollard_pull_t: float
    estimated: bool
    heel_deg: float | None
    survives: bool
    most_pull_t: float


class BilgeJson(TypedDict):
    name: str
    level_m: float
    mass_t: float


class DoorJson(TypedDict):
    name: str
    open: bool


class FloatingJson(TypedDict):
    """All None if she has no floating position."""

    gm_m: float | None
    draught_m: float | None
    trim_m: float | None
    list_deg: float | None
    freeboard_m: float | None
    side: Literal["starboard", "port"] | None
    deck_edge_angle_deg: float | None
    flooding_angle_deg: float | None
    vanishing_angle_deg: float | None
    roll_period_s: float | None
    e70_m_rad: float | None


class AssessmentJson(FloatingJson, RuleSetsJson):
    vessel: str
    basis: str
    beyond_tables: bool
    state: str
    tightest: TightestJson
    afloat: bool
    displacement_t: float
    lcg_m: float
    tcg_m: float
    kg_m: float
    free_surface_m: float
    gm_lowered_m: float
    gz: GzJson
    ground: GroundJson
    galician: GalicianJson
    lifting: RuleSetJson | None
    mishap: MishapJson | None
    snag: SnagJson | None
    bilges: dict[str, BilgeJson]
    doors: dict[str, DoorJson]
    valves: dict[str, DoorJson]
    ice_t: float | None
    wolfson: WolfsonJson
    iswi: IswiJson | None
    estimates: dict[str, str]


class ConditionAssessmentJson(AssessmentJson):
    """From `adriza assess`."""

    condition: str
