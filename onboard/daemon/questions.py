"""What a screen can ask for beside its snapshots. No question changes anything."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from onboard.criteria.as_json import Json, assessment_json
from onboard.files.documents import NotNegative, Table
from onboard.monitor.commands import RefusedError
from onboard.monitor.core import Monitor
from onboard.monitor.views.cross_section import picture
from onboard.words.phrases import Phrase
from onboard.words.translator import Translator


class History(Table):
    about: Literal["history"]


class Trend(Table):
    about: Literal["trend"]
    span_s: int | None = None


class TryOut(Table):
    about: Literal["try"]
    amounts: dict[str, NotNegative]
    ground: str | None = None


Question = Annotated[History | Trend | TryOut, Field(discriminator="about")]


def answer(question: Question, monitor: Monitor, history: Iterable[Json], translator: Translator, now_s: float) -> Json:
    match question:
        case History():
            return {"alerts": list(history)[::-1]}
        case Trend(span_s=span_s):
            return dict(zip(("span_s", "points"), monitor.trends.points(span_s, now_s), strict=True))
        case TryOut(amounts=amounts, ground=name):
            feeds, chart = monitor.loading.feeds, monitor.installation.chart
            if unknown := amounts.keys() - feeds.keys():
                raise RefusedError(Phrase("This boat has no {name}.", name=min(unknown)))
            tried = monitor.assessor.try_out(
                {key: feeds[key].tidy(value) for key, value in amounts.items()},
                chart.named(name) or monitor.ground_tracker.ground,
            )
            return {
                "assessment": assessment_json(tried, None, chart.grounds, translator),
                "reason": translator.text(tried.tightest.in_words()),
                "picture": picture(tried, None),
            }
