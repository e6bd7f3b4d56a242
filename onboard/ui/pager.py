"""The pages: which is open, how far down it is, and what it needs to ask the daemon."""

from rich.text import Text

from onboard.json_types.questions import AnswerJson, QuestionJson
from onboard.json_types.snapshot import Snapshot
from onboard.ui import frame
from onboard.ui.assessed import assessed
from onboard.ui.layout import Lines
from onboard.ui.pages import alerts, criteria, curve, help, home, limits, loads, roll, sea, sensors, trends
from onboard.ui.pages.trial import Trial
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase

# By their keys.
PAGES = {
    "1": Phrase("Home"),
    "2": Phrase("Loads"),
    "3": Phrase("Limits"),
    "4": Phrase("GZ curve"),
    "5": Phrase("Trends"),
    "6": Phrase("Criteria"),
    "7": Phrase("Sensors"),
    "8": Phrase("Alerts"),
    "9": Phrase("Try it"),
    "0": Phrase("Help"),
    "w": Phrase("Waves"),
    "r": Phrase("Roll"),
}
_TRENDS, _CRITERIA, _ALERTS, _TRIAL = "5", "6", "8", "9"
_OF_THE_ASSESSMENT = {
    "1": home.page,
    "2": loads.page,
    "3": limits.page,
    "4": curve.page,
    "w": sea.page,
    "r": roll.page,
}
_OF_THE_SNAPSHOT = {"7": sensors.page, "0": help.page}
_STEPS = {"up": -1, "pageup": -1, "down": 1, "pagedown": 1, "space": 1}
_NUDGES = {"left": -1, "minus": -1, "right": 1, "plus": 1}


class Pager:
    def __init__(self) -> None:
        self.trial: Trial | None = None
        self._open, self._down = "1", 0
        self._span_s: int | None = None
        self._answer: AnswerJson | None = None

    def turn_to(self, page: str, snapshot: Snapshot | None) -> None:
        self._open, self._down, self._answer = page, 0, None
        self.trial = Trial(snapshot) if page == _TRIAL and snapshot else None

    def press(self, key: str, snapshot: Snapshot) -> None:
        if (key := "0" if key in ("h", "question_mark") else key) in PAGES:
            self.turn_to(key, snapshot)
        elif self.trial and key in _NUDGES:
            self.trial.nudge(_NUDGES[key])
        elif self.trial:
            self.trial.pick(_STEPS.get(key, 0))
        elif (trend := self._answer) and trend["about"] == "trend" and key in _STEPS:
            spans_s = trend["spans_s"]
            self._span_s = spans_s[(spans_s.index(trend["span_s"]) + _STEPS[key]) % len(spans_s)]
        else:
            self._down += _STEPS.get(key, 0)

    def question(self) -> QuestionJson | None:
        if self.trial:
            return self.trial.question
        if self._open == _TRENDS:
            return {"about": "trend", "span_s": self._span_s}
        if self._open == _CRITERIA:
            return {"about": "criteria"}
        return {"about": "history"} if self._open == _ALERTS else None

    def take_answer(self, question: QuestionJson, answer: AnswerJson | None) -> None:
        if question == self.question():
            self._answer = answer

    def draw(self, theme: Theme, snapshot: Snapshot, width: int, height: int) -> Lines:
        lines, self._down = frame.scrolled(
            theme, self._whole(theme, snapshot, width, height), self._down, width, height
        )
        return lines

    def _whole(self, theme: Theme, snapshot: Snapshot, width: int, height: int) -> Lines:
        if width < 60 or height < 8:
            return [Text(theme.say("The screen needs 80 columns and 24 lines."))]
        answer = self._answer
        if self.trial:
            return self.trial.page(theme, answer if answer and answer["about"] == "try" else None, width, height)
        if self._open == _TRENDS:
            return trends.page(theme, answer, width, height) if answer and answer["about"] == "trend" else []
        if self._open == _ALERTS:
            history = answer["alerts"] if answer and answer["about"] == "history" else []
            return alerts.page(theme, snapshot, history, width)
        if self._open in _OF_THE_SNAPSHOT:
            return _OF_THE_SNAPSHOT[self._open](theme, snapshot, width, height)
        if (view := assessed(snapshot)) is None:
            return [Text(theme.say("There is nothing sound to assess."))]
        if self._open == _CRITERIA:
            return criteria.page(theme, answer, width) if answer and answer["about"] == "criteria" else []
        return _OF_THE_ASSESSMENT[self._open](theme, view, width, height)
