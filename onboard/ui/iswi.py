"""The ISWI as it can be read: with the failure mode that weighs most, its change, and each mode's share."""

from rich.text import Text

from onboard.json_types.snapshot import IswiWords
from onboard.ui.assessed import Assessed
from onboard.ui.layout import Lines, Row, columns, fit
from onboard.ui.theme import Theme


def in_one_line(theme: Theme, view: Assessed, width: int) -> Text:
    snapshot, assessment, _ = view
    iswi, words = assessment["iswi"], snapshot["screen"]["iswi"]
    style = theme.palette.strong if snapshot["iswi_is_current"] else theme.palette.ink
    label = theme.say("ISWI est.") if assessment["estimates"] else "ISWI"
    line = Text.assemble(label, " ", (theme.figure(iswi["value"] if iswi else None), style))
    if words:
        mainly = theme.say("mainly {danger}", danger=words["heaviest"])
        line.append(f": {mainly}. ").append(_change(theme, words))
    return fit(line, width)


def failure_modes(theme: Theme, view: Assessed, width: int) -> Lines:
    """In the present sea, and in the ground's year."""
    snapshot, assessment, _ = view
    rows: list[Row] = [(theme.say("Passes? Share"), theme.say("Now"), theme.say("Year"))]
    for mode in snapshot["screen"]["failure_modes"]:
        now = _answer(theme, mode["passes_now"], mode["share_now"])
        in_year = _answer(theme, mode["passes_in_year"], mode["share_in_year"])
        rows.append((f"{mode['number'] or ' '} {mode['label']}", now, in_year))
    both = snapshot["sea"]["iswi"] if snapshot["sea"] else None, assessment["iswi"]
    rows.append(
        ("  ISWI", *(Text(theme.figure(iswi["value"] if iswi else None), theme.palette.strong) for iswi in both))
    )
    # The index that she left with is not shown, since a lower one now would be read as better.
    return [
        *columns(rows, width, right=(1, 2)),
        fit(Text("  ").append(_change(theme, snapshot["screen"]["iswi"])), width),
    ]


def _change(theme: Theme, words: IswiWords | None) -> Text:
    return Text(words["change"] or "", theme.palette.strong if words["has_worsened"] else "") if words else Text("")


def _answer(theme: Theme, passes: bool | None, share: float | None) -> Text:
    if passes is None or share is None:
        return Text("")
    states = theme.palette.states
    answer = (theme.say("Yes"), states["safe"]) if passes else (theme.say("No").upper(), states["danger"])
    return Text.assemble(answer, f" {share:3.0%}")
