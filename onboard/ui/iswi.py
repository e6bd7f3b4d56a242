"""The ISWI as it can be read: with the failure mode that weighs most, its change, and each mode's share."""

from rich.text import Text

from onboard.json_types.snapshot import Snapshot
from onboard.ui.assessed import Assessed
from onboard.ui.layout import Lines, Row, columns, fit
from onboard.ui.theme import Theme


def heaviest_and_change(theme: Theme, snapshot: Snapshot, width: int) -> Lines:
    if (words := snapshot["screen"]["iswi"]) is None:
        return []
    return [fit(" " + theme.say("Mainly {danger}", danger=words["heaviest"]), width), *_change(theme, snapshot, width)]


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
    return [*columns(rows, width, right=(1, 2)), *_change(theme, snapshot, width, indent=2)]


def _change(theme: Theme, snapshot: Snapshot, width: int, indent: int = 1) -> Lines:
    words = snapshot["screen"]["iswi"]
    if words is None or words["change"] is None:
        return []
    return [fit(" " * indent + words["change"], width, theme.palette.strong if words["has_worsened"] else "")]


def _answer(theme: Theme, passes: bool | None, share: float | None) -> Text:
    if passes is None or share is None:
        return Text("")
    states = theme.palette.states
    answer = (theme.say("Yes"), states["safe"]) if passes else (theme.say("No").upper(), states["danger"])
    return Text.assemble(answer, f" {share:3.0%}")
