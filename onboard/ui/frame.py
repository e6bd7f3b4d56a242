"""What stands round every page: the banner, the title line and the row of keys."""

import time
from functools import lru_cache

from rich.text import Text

from onboard.criteria.check import STATE_WORDS
from onboard.json_types.snapshot import Snapshot
from onboard.ui.layout import Lines, centred, fit, heading, wrap
from onboard.ui.pixels import large
from onboard.ui.theme import Theme
from onboard.ui.widgets import Legend


@lru_cache(maxsize=1)  # it seldom changes, and its large letters are slow to draw
def banner(theme: Theme, state: str, word: str, width: int, height: int, caption: str = "") -> Lines:
    """Colour, word and shape together. The demo's caption goes in the row that the word leaves free."""
    ink, paper = theme.palette.banners[state]
    glyphs = [state, " ", *word, " ", state]
    lines = [*large(glyphs, ink), Text(caption, ink)]
    return [centred(line, width, f"on {paper}") for line in [*lines, *[Text("")] * height][:height]]


def title(theme: Theme, snapshot: Snapshot, notice: str | Text, on_trial: bool, width: int) -> Text:
    """Its seconds tick, so that a frozen terminal gives itself away."""
    if on_trial:
        state = snapshot["state"]
        line = Text.assemble(
            theme.say("The real boat now:"), " ", (theme.text(STATE_WORDS[state]), theme.palette.states[state])
        )
    elif notice:
        line = Text(notice, theme.palette.strong) if isinstance(notice, str) else notice
    else:
        by_hand = " " + theme.say("(by hand)") if snapshot["ground_by_hand"] else ""
        ground = theme.ground(snapshot["assessment"]) + by_hand if snapshot["assessment"] else ""
        line = Text(" · ".join(filter(None, [ground, snapshot["vessel_name"]])))
    if snapshot["assessment"] and snapshot["assessment"]["basis"] == "estimate":
        line = Text.assemble((theme.say("ESTIMATED"), theme.palette.states["caution"]), " ", line)
    return Text.assemble(fit(line, width - 9), time.strftime(" %H:%M:%S"))


def no_data(theme: Theme, width: int, height: int) -> Lines:
    lines = wrap(theme.say("The monitor is not answering, so nothing is known of her stability."), width - 4)
    lines += [Text(""), Text(theme.say("Trying again..."))]
    return [*[Text("")] * (height // 3), *(centred(line, width, theme.palette.strong) for line in lines)]


def keys(theme: Theme, snapshot: Snapshot, on_trial: bool, asking: bool) -> list[Legend | None]:
    say = theme.say
    work: list[Legend | None]
    if on_trial:
        work = [
            Legend(say("Next"), "down"),
            Legend(say("Less"), "left"),
            Legend(say("More"), "right"),
            Legend(say("Ground"), "g"),
        ]
    else:
        work = [
            Legend(say("Catch"), "c"),
            Legend(say("Stow"), "e"),
            Legend(say("Tanks"), "t"),
            Legend(say("Undo"), "u"),
        ]
    work = [None] * len(work) if asking else work
    waiting = [alert["asks_attention"] for alert in snapshot["screen"]["alerts"] if alert["asks_attention"]]
    last = (
        Legend(say("Cancel"), "escape")
        if asking
        else Legend(say("Leave"), "escape")
        if on_trial
        else Legend(say("Menu"), "m")
    )
    return [
        *work,
        Legend(say("Acknowledge"), "a", state=waiting[0] if waiting else None),
        Legend(say("Silence"), "s"),
        last,
    ]


def scrolled(theme: Theme, lines: Lines, screens_down: int, width: int, height: int) -> tuple[Lines, int]:
    """A page that is too long, a screenful at a time; and how far down that is."""
    if len(lines) <= height or height < 2:
        return lines, 0
    count = -(-len(lines) // (height - 1))
    down = screens_down % count
    shown = [*lines[down * (height - 1) :], *[Text("")] * height][: height - 1]
    where = theme.say("{number} of {count}. Tap, or press ↑ ↓, for more.", number=down + 1, count=count)
    return [*shown, heading(theme, where, width, theme.palette.ink)], down
