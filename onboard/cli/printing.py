"""Assessments and snapshots for a person to read in a terminal."""

from rich.console import Console
from rich.text import Text

from onboard.ui import tables
from onboard.ui.look import LOOKS, Json


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def _heading(title: str, state: str) -> Text:
    return Text.assemble((f" {LOOKS[state].word} ", LOOKS[state].style), " ", (title, "bold"))


def print_assessment(assessment: Json, title: str) -> None:
    console = _console()
    console.print(_heading(title, assessment["state"]))
    console.print(tables.criteria(assessment), "")


def print_snapshot(snapshot: Json) -> None:
    console = _console()
    console.print(_heading(snapshot["vessel_name"], snapshot["state"]), tables.alerts(snapshot), sep="\n")
    console.print(tables.key_figures(snapshot))
    console.print(*tables.amount_lines(snapshot["loading"], min(console.width, 80)), sep="\n")
