"""The public part of a snapshot, which `adriza status --json` prints. docs/interface.md describes it."""

from typing import TypedDict

from onboard.json_types.assessment import AssessmentJson, GroundJson, IswiJson


class AlertJson(TypedDict):
    key: str
    priority: str
    state: str
    headline: str
    detail: str
    also: list[str]


class AdviceJson(TypedDict):
    alert: str
    text: str
    action: str | None
    mass_t: float | None
    state_after: str | None
    loading_after: dict[str, float]
    follows: bool


class LimitJson(TypedDict):
    feed: str
    green_t: float
    red_t: float
    most_t: float
    green_boxes: int
    red_boxes: int
    green_count: int | None
    red_count: int | None


class RollFiguresJson(TypedDict):
    period_s: float | None
    gm_m: float | None
    gm_low_m: float | None
    gm_high_m: float | None
    heel_deg: float | None


class MeasuredRollJson(RollFiguresJson):
    why_not: str | None


class TripRollJson(TypedDict):
    trips: int
    estimates: int
    gm_m: float
    heel_deg: float


class RollJson(MeasuredRollJson):
    age_s: float | None
    computed_gm_m: float | None
    computed_list_deg: float | None
    factor_assumed: bool
    trips: list[TripRollJson]


class SeaPictureJson(TypedDict):
    speeds_kn: list[float]
    off_bow_deg: list[float]
    levels: dict[str, list[list[int]]]


class SeaPartJson(TypedDict):
    hs_m: float
    tz_s: float


class SeaJson(TypedDict):
    hs_m: float
    tz_s: float
    from_deg: float | None
    source: str
    age_s: float
    estimated: bool
    hs_doubt_m: float | None
    swell: SeaPartJson | None
    wind_sea: SeaPartJson | None
    steep_hs_m: float
    heave_hs_m: float | None
    heave_tz_s: float | None
    speed_kn: float | None
    off_bow_deg: float | None
    hazards: list[str]
    highest_hs_m: float | None
    limited_by: str | None
    highest_adrift_hs_m: float | None
    is_current: bool
    iswi: IswiJson | None
    picture: SeaPictureJson | None


class AmountJson(TypedDict):
    feed: str
    name: str
    kind: str
    is_catch: bool
    value: float
    unit: str
    full: float
    counted_in: str | None
    unit_t: float | None
    origin: str
    takes_entries: bool


class SensorJson(TypedDict):
    feeds: str
    name: str
    health: str
    value: float | None
    unit: str
    age_s: float | None
    refused: int
    remark: str | None


class LinkJson(TypedDict):
    name: str
    trouble: str | None
    readings: int
    garbled: int
    dropped: int


class GroundChoiceJson(GroundJson):
    open: bool  # by every rule that binds her


class NoteJson(TypedDict):
    key: str
    text: str


class UnrecordedJson(TypedDict):
    cause: str
    mass_t: float | None
    heel_deg: float
    trim_deg: float


class FloodJson(TypedDict):
    feed: str
    name: str
    level_m: float
    is_measured: bool  # if not, it is the most that her trim and roll allow
    mass_t: float
    rise_t_min: float | None
    gains: bool
    fails_in_min: float | None


class FreeboardJson(TypedDict):
    freeboard_m: float
    displacement_t: float  # by that freeboard
    loaded_t: float  # by her loading at the time
    lightship_share: float  # the difference, against the lightship of her file


class StatusJson(TypedDict):
    state: str
    vessel_name: str
    alerts: list[AlertJson]
    notes: list[NoteJson]
    unrecorded: UnrecordedJson | None
    floods: list[FloodJson]
    freeboards: list[FreeboardJson]
    advice: list[AdviceJson]
    limits: list[LimitJson] | None
    passes_homeward: bool | None
    assessment: AssessmentJson | None
    iswi_is_current: bool
    iswi_at_departure: float | None
    roll: RollJson
    sea: SeaJson | None
    heel_deg: float | None
    loading: list[AmountJson]
    box_kg: float
    sensors: list[SensorJson]
    links: list[LinkJson]
    grounds: list[GroundChoiceJson]
    ground_by_hand: bool
