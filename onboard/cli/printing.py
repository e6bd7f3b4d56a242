"""Assessments and snapshots for a person to read in a terminal."""

from dataclasses import replace

from rich.console import Console
from rich.text import Text

from onboard.criteria.check import STATE_WORDS
from onboard.ui.layout import Lines, heading
from onboard.ui.look import Json, Look
from onboard.ui.pages import alerts, criteria, home, loads
from onboard.words.tongue import Language

_WIDTH = 100


def _print(look: Look, title: str, state: str, lines: Lines) -> None:
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    word = Text(f" {look.text(STATE_WORDS[state])} ", " on ".join(look.palette.banners[state]))
    for line in [Text.assemble(word, " ", (title, "bold")), *lines]:
        line.rstrip()
        console.print(line)


def _look(language: Language) -> Look:
    look = Look(language)
    look.palette = replace(look.palette, ink="default", strong="bold")  # this terminal's paper may be white
    return look


def print_assessment(assessment: Json, title: str) -> None:
    look = _look("en")
    title += " (ESTIMATED)" * (assessment["basis"] == "estimate")
    _print(look, title, assessment["state"], [*criteria.criteria(look, assessment, _WIDTH), Text("")])


def print_snapshot(snapshot: Json, language: Language) -> None:
    look, width = _look(language), 79
    lines = alerts.in_full(look, snapshot, width)
    if snapshot["assessment"]:
        lines += [Text(look.ground(snapshot["assessment"])), *home.figures(look, snapshot, width)]
        lines += home.room(look, snapshot, width, height=100)
    lines += [heading(look, look.say("Aboard"), width), *loads.gauges(look, snapshot, width)]
    _print(look, snapshot["vessel_name"], snapshot["state"], lines)
