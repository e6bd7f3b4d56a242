"""The logbook's records, as docs/logbook.md describes them."""

from typing import Literal, NotRequired, TypedDict

from onboard.json_types.assessment import GroundJson, TightestJson
from onboard.json_types.commands import CommandJson
from onboard.json_types.status import AlertJson, FloodJson, FreeboardJson, RollFiguresJson, UnrecordedJson


class Stamp(TypedDict, total=False):
    """A record gets these when it is written."""

    vessel: str
    seq: int
    time: str


class StartRecord(Stamp):
    kind: Literal["start"]
    name: str
    basis: str
    names: dict[str, str]
    release: str


class StopRecord(Stamp):
    kind: Literal["stop"]


class FilesRecord(Stamp):
    kind: Literal["files"]
    hash: str
    sha256: dict[str, str]


class ConditionRecord(Stamp):
    kind: Literal["condition"]
    cause: str
    state: str
    latitude_deg: float | None
    longitude_deg: float | None
    speed_kn: float | None
    heel_deg: float | None
    loading: dict[str, float]
    assumed_slack: list[str]
    gm_lowered_m: float
    unrecorded: NotRequired[UnrecordedJson | None]  # release 0.1 did not write it
    floods: NotRequired[list[FloodJson]]  # only while a bilge is wet
    wind_m_s: float
    hs_m: float | None
    margin: float
    least_margin: float
    displacement_t: float
    lcg_m: float
    tcg_m: float
    kg_m: float
    free_surface_m: float
    gm_m: float | None
    draught_m: float | None
    trim_m: float | None
    list_deg: float | None
    freeboard_m: float | None
    flooding_angle_deg: float | None
    e70_m_rad: float | None
    ground: GroundJson
    tightest: TightestJson
    sc: float | None
    sc_min: float | None
    cwh_m: float | None
    gm_min_m: float | None


class AlertRecord(Stamp, AlertJson):
    kind: Literal["alert"]
    by: NotRequired[str]
    device: NotRequired[str]


class EntryRecord(Stamp, CommandJson):
    kind: Literal["entry"]


class GroundRecord(Stamp):
    kind: Literal["ground"]
    ground: GroundJson
    by_hand: bool


class DepartureRecord(Stamp):
    kind: Literal["departure"]


class ArrivalRecord(Stamp):
    kind: Literal["arrival"]
    cause: str


class WavesRecord(Stamp):
    kind: Literal["waves"]
    loading: dict[str, float]
    iswi: float
    climate: str
    criteria: dict[str, float]


class RollRecord(Stamp, RollFiguresJson):
    kind: Literal["roll"]
    computed_gm_m: float


class FreeboardRecord(Stamp, FreeboardJson):
    kind: Literal["freeboard"]


class ReplacedRecord(Stamp):
    kind: Literal["replaced"]
    kept_as: str | None


Passage = DepartureRecord | ArrivalRecord
Record = (
    StartRecord
    | StopRecord
    | FilesRecord
    | ConditionRecord
    | AlertRecord
    | EntryRecord
    | GroundRecord
    | Passage
    | WavesRecord
    | RollRecord
    | FreeboardRecord
    | ReplacedRecord
)
