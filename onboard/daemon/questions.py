"""What a screen can ask for beside its snapshots. No question changes anything."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from onboard.criteria.as_json import assessment_json
from onboard.criteria.in_words import tables
from onboard.files.documents import NotNegative, Table
from onboard.json_types.questions import AnswerJson
from onboard.json_types.records import AlertRecord
from onboard.monitor.commands import RefusedError
from onboard.monitor.core import Monitor
from onboard.monitor.views.shown_alerts import past_alert
from onboard.monitor.views.snapshot import present_assessment
from onboard.monitor.views.verdicts import verdicts
from onboard.monitor.watches.trends import SPANS_S
from onboard.words.phrases import Phrase
from onboard.words.translator import Translator


class History(Table):
    about: Literal["history"]


class Criteria(Table):
    about: Literal["criteria"]


class Trend(Table):
    about: Literal["trend"]
    span_s: int | None = None


class TryOut(Table):
    about: Literal["try"]
    amounts: dict[str, NotNegative]
    ground: str | None = None


Question = Annotated[History | Criteria | Trend | TryOut, Field(discriminator="about")]


def answer(
    question: Question, monitor: Monitor, history: Iterable[AlertRecord], translator: Translator, now_s: float
) -> AnswerJson:
    match question:
        case History():
            return {"about": "history", "alerts": [past_alert(record, translator) for record in history][::-1]}
        case Criteria():
            if (found := present_assessment(monitor, translator)) is None:
                raise RefusedError(Phrase("There is nothing sound to assess."))
            return {"about": "criteria", "assessment": found, "tables": tables(translator, found)}
        case Trend(span_s=asked_s):
            span_s, points = monitor.trends.points(asked_s, now_s)
            return {"about": "trend", "span_s": span_s, "spans_s": list(SPANS_S), "points": points}
        case TryOut(amounts=amounts, ground=name):
            feeds, chart = monitor.loading.feeds, monitor.installation.chart
            if unknown := amounts.keys() - feeds.keys():
                raise RefusedError(Phrase("This boat has no {name}.", name=min(unknown)))
            tried = monitor.assessor.try_out(
                {key: feeds[key].tidy(value) for key, value in amounts.items()},
                chart.named(name) or monitor.ground_tracker.ground,
            )
            return {
                "about": "try",
                "assessment": assessment_json(tried, None, chart.grounds, translator),
                "reason": translator.text(tried.tightest.in_words()),
                "verdicts": verdicts(tried, None),
            }
