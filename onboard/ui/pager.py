"""The pages: which is open, how far down it is, and what it needs to ask the daemon."""

from rich.text import Text

from onboard.monitor.watches.trends import SPANS_S
from onboard.ui import frame
from onboard.ui.layout import Lines
from onboard.ui.pages import alerts, criteria, curve, help, home, limits, loads, roll, sea, sensors, trends
from onboard.ui.pages.trial import Trial
from onboard.ui.theme import Json, Theme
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
_TRENDS, _ALERTS, _TRIAL = "5", "8", "9"
_OF_THE_ASSESSMENT = {
    "1": home.page,
    "2": loads.page,
    "3": limits.page,
    "4": curve.page,
    "6": criteria.page,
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
        self._answer: Json | None = None

    def turn_to(self, page: str, snapshot: Json | None) -> None:
        self._open, self._down, self._answer = page, 0, None
        self.trial = Trial(snapshot) if page == _TRIAL and snapshot else None

    def press(self, key: str, snapshot: Json) -> None:
        if (key := "0" if key in ("h", "question_mark") else key) in PAGES:
            self.turn_to(key, snapshot)
        elif self.trial and key in _NUDGES:
            self.trial.nudge(_NUDGES[key])
        elif self.trial:
            self.trial.pick(_STEPS.get(key, 0))
        elif self._open == _TRENDS and self._answer and key in _STEPS:
            self._span_s = SPANS_S[(SPANS_S.index(self._answer["span_s"]) + _STEPS[key]) % len(SPANS_S)]
        else:
            self._down += _STEPS.get(key, 0)

    def question(self) -> Json | None:
        if self.trial:
            return self.trial.question
        if self._open == _TRENDS:
            return {"about": "trend", "span_s": self._span_s}
        return {"about": "history"} if self._open == _ALERTS else None

    def take_answer(self, question: Json, answer: Json) -> None:
        if question == self.question():
            self._answer = None if answer["refused"] else answer

    def draw(self, theme: Theme, snapshot: Json, width: int, height: int) -> Lines:
        lines, self._down = frame.scrolled(
            theme, self._whole(theme, snapshot, width, height), self._down, width, height
        )
        return lines

    def _whole(self, theme: Theme, snapshot: Json, width: int, height: int) -> Lines:
        if width < 60 or height < 8:
            return [Text(theme.say("The screen needs 80 columns and 24 lines."))]
        if self.trial:
            return self.trial.page(theme, self._answer, width, height)
        if self._open == _TRENDS:
            return trends.page(theme, self._answer, width, height) if self._answer else []
        if self._open == _ALERTS:
            return alerts.page(theme, snapshot, self._answer["alerts"] if self._answer else [], width)
        if self._open in _OF_THE_ASSESSMENT and not snapshot["assessment"]:
            return [Text(theme.say("There is nothing sound to assess."))]
        return (_OF_THE_ASSESSMENT | _OF_THE_SNAPSHOT)[self._open](theme, snapshot, width, height)
