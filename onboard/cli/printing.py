"""Assessments and snapshots for a person to read in a terminal."""

from dataclasses import replace

from rich.console import Console
from rich.text import Text

from onboard.criteria.check import STATE_WORDS
from onboard.criteria.in_words import tables
from onboard.json_types.assessment import AssessmentJson
from onboard.json_types.snapshot import Snapshot
from onboard.ui.assessed import assessed
from onboard.ui.iswi import in_one_line
from onboard.ui.layout import Lines, heading
from onboard.ui.pages import alerts, criteria, home, loads
from onboard.ui.theme import Theme
from onboard.words.translator import Language

_WIDTH = 100


def _print(theme: Theme, title: str, state: str, lines: Lines) -> None:
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    word = Text(f" {theme.text(STATE_WORDS[state])} ", " on ".join(theme.palette.banners[state]))
    for line in [Text.assemble(word, " ", (title, "bold")), *lines]:
        line.rstrip()
        console.print(line)


def _theme(language: Language) -> Theme:
    theme = Theme(language)
    theme.palette = replace(theme.palette, ink="default", strong="bold")  # this terminal's paper may be white
    return theme


def print_assessment(assessment: AssessmentJson, title: str) -> None:
    theme = _theme("en")
    title += " (ESTIMATED)" * (assessment["basis"] == "estimate")
    _print(
        theme,
        title,
        assessment["state"],
        [*criteria.criteria(theme, assessment, tables(theme, assessment), _WIDTH), Text("")],
    )


def print_snapshot(snapshot: Snapshot, language: Language) -> None:
    theme, width = _theme(language), 79
    lines = alerts.in_full(theme, snapshot, width)
    if view := assessed(snapshot):
        lines += [
            Text(theme.ground(view.assessment)),
            *home.figures(theme, view, width),
            in_one_line(theme, view, width),
        ]
        lines += home.room(theme, view, width, height=100)
    lines += [heading(theme, theme.say("Aboard"), width), *loads.gauges(theme, snapshot, width)]
    _print(theme, snapshot["vessel_name"], snapshot["state"], lines)
