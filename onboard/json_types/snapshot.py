"""A snapshot as the socket carries it: the public keys, and `screen`, which is internal.

`screen` holds each decision that a screen needs, so that no screen has a rule of its own.
"""

from typing import Literal, TypedDict

from onboard.json_types.commands import CommandJson
from onboard.json_types.status import AlertJson, GroundChoiceJson, LimitJson, StatusJson


class SoundJson(TypedDict):
    burst: int  # each new number is to be sounded once
    tones: int  # 0 for quiet


class AdviceLine(TypedDict):
    text: str
    # How it stands to the line before: it comes after that one, in place of it, or beside it.
    link: Literal["first", "then", "or", "note"]
    can_be_done: bool  # whether the screen's `done` records it


class ShownAlert(AlertJson):
    colour: str | None  # a state; None once it is over
    asks_attention: str | None  # the colour of the key that acknowledges it; None if it needs no key
    also_headlines: list[str]  # those of `also` that add to its own
    advice: list[AdviceLine]


class ShownLimit(LimitJson):
    name: str
    short_name: str
    is_catch: bool
    counted_in: str | None
    is_its_most: bool  # the space or the gear sets the red limit, and her stability does not
    room_t: float  # up to the screen's `room_until`
    room_boxes: int
    room_count: int | None


class ShownGround(GroundChoiceJson):
    label: str
    distance_nm: float | None


class PartJson(TypedDict):
    kind: str
    box_m: list[float]


class HookJson(TypedDict):
    at_m: list[float]
    mass_t: float


class CrossSection(TypedDict):
    """From astern. Points are (y, z), and boxes (y, y, z, z)."""

    heel_deg: float
    water_m: float  # straight up from the keel
    outline_m: list[list[float]]
    rail_m: float | None
    contents: list[PartJson]
    hooks: list[HookJson]


class Verdicts(TypedDict):
    """What is shown beside an assessment. Each least value is the strictest of the rules that bind her."""

    margin: float
    least_gm_m: float | None
    least_gz_m: float | None
    least_gz_from_deg: float
    greatest_gz_m: float | None  # before she floods
    gm_passes: bool
    sc_passes: bool
    picture: CrossSection


class MarginPoint(TypedDict):
    margin: float
    state: str


class HazardMap(TypedDict):
    """By the speeds and headings of the sea's `picture`."""

    states: list[list[str]]
    numbers: list[list[int]]  # of the gravest hazard, as in `failure_modes`
    own_row: int | None
    own_column: int | None


class FailureModeRow(TypedDict):
    label: str
    number: int | None  # on the hazard map
    passes_now: bool | None
    passes_in_year: bool | None
    share_now: float | None  # of all that counts against her in the ISWI, as a fraction
    share_in_year: float | None


class IswiWords(TypedDict):
    """What stands beside the ground's ISWI."""

    heaviest: str  # the failure mode that weighs most
    change: str | None  # since she left; None before she has
    has_worsened: bool


class HaulPlace(TypedDict):
    feed: str
    do: Literal["add", "set"]  # nothing can be added to an amount that is only assumed


class StowRoute(TypedDict):
    source: str
    target: str
    most_t: float
    advised_t: list[float]


class WavePeriod(TypedDict):
    label: str
    tz_s: float


class WaveHeight(TypedDict):
    hs_m: float
    periods: list[WavePeriod]


class WaveDirection(TypedDict):
    label: str
    off_bow_deg: float | None  # None goes by the wind


class PullPlace(TypedDict):
    label: str
    at: str | None


class FoundCatch(TypedDict):
    question: str
    command: CommandJson


class TrialRange(TypedDict):
    step: float
    most: float


class Choices(TypedDict):
    """What the skipper may enter now, each list in the order to offer it."""

    haul_places: list[HaulPlace]
    haul_boxes: list[int]
    gear_counts: dict[str, list[int]]  # by feed: the usual numbers of strings or nets to haul, or to shoot
    stow_routes: list[StowRoute]
    why_no_stow: str | None
    settable: dict[str, list[float]]  # by feed, with the usual amounts. Catch has none: it goes by `haul_boxes`
    landable_t: float
    found_catch: FoundCatch | None  # enters the weight that she shows as catch
    pull_places: list[PullPlace]
    box_kg: list[float]
    wave_heights: list[WaveHeight]
    wave_directions: list[WaveDirection]
    trial_ranges: dict[str, TrialRange]  # by feed


class Screen(TypedDict):
    sound: SoundJson
    alerts: list[ShownAlert]
    notes: list[str]  # those of the snapshot that are to stand beside her state
    waiting_for: list[str]  # the names of sensors that have not spoken yet
    doubted: dict[str, str]  # by feed: the state of each sensor that talks, and is not believed
    switch_words: dict[str, list[str]]  # by feed: for 0 and for 1
    stands_open: list[str]  # the names of such doors and valves
    verdicts: Verdicts | None  # None when the assessment is
    direction: int  # of her margin: -1, 0 or 1
    margins: list[MarginPoint | None]  # oldest first
    limits: list[ShownLimit]
    room_until: Literal["amber", "red"]
    grounds: list[ShownGround]  # nearest first
    hazard_map: HazardMap | None
    failure_modes: list[FailureModeRow]
    iswi: IswiWords | None
    why_no_roll: str | None
    awaited_t: float  # entered as stowed, and not yet seen to move
    choices: Choices
    done: CommandJson | None  # records the first advice as done
    undo: str | None  # the last entry, in words
    undo_device: str | None  # the phone that made it, which alone of the phones may undo it
    entries: int  # the number of the last entry


class Snapshot(StatusJson):
    screen: Screen
