"""What a screen can ask the daemon beside its snapshots, and the answers. All of it is internal."""

from typing import Literal, TypedDict

from onboard.json_types.assessment import AssessmentJson
from onboard.json_types.snapshot import MarginPoint, Verdicts


class PlainQuestion(TypedDict):
    about: Literal["history", "criteria"]


class TrendQuestion(TypedDict):
    about: Literal["trend"]
    span_s: int | None


class TrialQuestion(TypedDict):
    about: Literal["try"]
    amounts: dict[str, float]
    ground: str | None


class PastAlert(TypedDict):
    time: str
    headline: str
    state: str
    colour: str | None


class HistoryAnswer(TypedDict):
    about: Literal["history"]
    alerts: list[PastAlert]  # newest first


class CriterionLine(TypedDict):
    label: str
    value: str
    limit: str
    passes: bool | None
    note: str


class CriteriaAnswer(TypedDict):
    about: Literal["criteria"]
    assessment: AssessmentJson
    tables: list[list[CriterionLine]]  # the first line of each is its title


class TrendPoint(MarginPoint):
    gm_m: float | None
    displacement_t: float
    heel_deg: float | None


class TrendAnswer(TypedDict):
    about: Literal["trend"]
    span_s: int
    spans_s: list[int]  # all that can be asked for
    points: list[TrendPoint | None]  # oldest first


class TrialAnswer(TypedDict):
    about: Literal["try"]
    assessment: AssessmentJson
    verdicts: Verdicts
    reason: str


QuestionJson = PlainQuestion | TrendQuestion | TrialQuestion
AnswerJson = HistoryAnswer | CriteriaAnswer | TrendAnswer | TrialAnswer
