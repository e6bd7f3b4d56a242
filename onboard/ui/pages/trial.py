"""The try-it page: a copy of the loading, which the screen keeps and the daemon only assesses."""

from rich.text import Text

from onboard.criteria.check import STATE_WORDS
from onboard.json_types.questions import TrialAnswer, TrialQuestion
from onboard.json_types.snapshot import Snapshot
from onboard.ui import amounts
from onboard.ui.boat import boat
from onboard.ui.layout import Lines, Row, beside, centred, columns, wrap
from onboard.ui.theme import Theme

_RESULT_LINES = 4


class Trial:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._copied = snapshot, snapshot["loading"]
        self._amounts = {amount["feed"]: amount["value"] for amount in self._copied}
        self._ranges = snapshot["screen"]["choices"]["trial_ranges"]
        self._picked = next((row for row, amount in enumerate(self._copied) if amount["is_catch"]), 0)
        self.ground: str | None = None

    @property
    def question(self) -> TrialQuestion:
        return {"about": "try", "amounts": dict(self._amounts), "ground": self.ground}

    def pick(self, rows: int) -> None:
        self._picked = (self._picked + rows) % max(len(self._copied), 1)

    def nudge(self, sign: int) -> None:
        for amount in self._copied[self._picked : self._picked + 1]:
            feed, span = amount["feed"], self._ranges[amount["feed"]]
            value = (round(self._amounts[feed] / span["step"]) + sign) * span["step"]
            self._amounts[feed] = round(min(max(value, 0.0), span["most"]), 3)

    def page(self, theme: Theme, answer: TrialAnswer | None, width: int, height: int) -> Lines:
        ink, paper = theme.palette.banners["trial"]
        left = (width - 2) // 3
        right = width - left - 6
        listed = self._rows(theme, right)
        room = height - 2 - _RESULT_LINES
        first = min(max(self._picked - room + 1, 0), max(len(listed) - room, 0))
        result = _result(theme, answer, right) if answer else []
        body = [*listed[first : first + room], *[Text("")] * (room - len(listed)), *result]
        picture = boat(theme, answer["verdicts"]["picture"], left, height - 2) if answer else []
        edge = [Text("▒", "magenta")] * (height - 2)
        stripe = centred(theme.say("TRY-IT: this is NOT what is aboard"), width, f"{ink} on {paper}")
        return [stripe, *beside((edge, 1), (picture, left), (body[: height - 2], right + 1), (edge, 1)), stripe]

    def _rows(self, theme: Theme, width: int) -> Lines:
        rows: list[Row] = []
        for row, amount in enumerate(self._copied):
            value, style = self._amounts[amount["feed"]], theme.palette.strong if row == self._picked else ""
            count = amounts.count(theme, self._snapshot, amount, value)
            changed = "*" if value != amount["value"] else " "
            rows.append(
                (
                    "►" if style else " ",
                    Text(amount["name"], style),
                    Text(amounts.in_words(theme, self._snapshot, amount, value) + changed, style),
                    count,
                )
            )
        return columns(rows, width, right=(2, 3), shrinks=1)


def _result(theme: Theme, answer: TrialAnswer, width: int) -> Lines:
    assessment = answer["assessment"]
    word = Text(theme.text(STATE_WORDS[assessment["state"]]), theme.palette.states[assessment["state"]])
    gm = theme.say("min. {least}", least=theme.figure(answer["verdicts"]["least_gm_m"]))
    return [
        Text.assemble(
            (theme.say("She would be:"), theme.palette.strong),
            " ",
            word,
            f"  GM {theme.figure(assessment['gm_m'], 'm')}, {gm}",
        ),
        Text(theme.ground(assessment)),
        *wrap(answer["reason"], width, 2),
    ]
