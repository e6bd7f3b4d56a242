"""The present sea: its hazards by speed and heading, and the failure modes in it beside those of the ground's year."""

from rich.text import Text

from onboard.criteria.waves.index import MODES
from onboard.sea.polar import CLEAR, DANGEROUS, HAZARDS
from onboard.ui.layout import Lines, Row, beside, centred, columns, heading, wrap
from onboard.ui.theme import Json, Theme
from onboard.words.phrases import Phrase

_SOURCES = {"skipper": Phrase("entered"), "broker": Phrase("buoy or forecast"), "wind": Phrase("from the wind")}
_LABEL_WIDTH = 3


def page(theme: Theme, snapshot: Json, width: int, height: int) -> Lines:
    sea, cell_width = snapshot["sea"], 3 if width < 100 else 4
    left = _LABEL_WIDTH + 13 * cell_width
    right = width - left - 1
    if sea is None:
        picture = wrap(theme.say("The sea is not known. Press o to enter it."), left)
    elif sea["picture"] is None:
        picture = wrap(theme.say("Working it out..."), left)
    else:
        picture = _picture(theme, sea, cell_width, height)
    figures = [*_state(theme, sea, right), *_modes(theme, snapshot, right)]
    if height - len(figures) >= 4:
        key = theme.say("A number is a danger, ░ is near one, and [ ] is where she is. Press o to enter the sea.")
        figures += [Text(""), *wrap(key, right)]
    return beside((picture, left), (figures, right))


def _picture(theme: Theme, sea: Json, cell_width: int, height: int) -> Lines:
    speeds_kn, headings_deg, levels = (sea["picture"][key] for key in ("speeds_kn", "off_bow_deg", "levels"))
    own_row = _nearest(speeds_kn, sea["speed_kn"])
    own_column = _nearest(headings_deg, sea["off_bow_deg"])
    count = min(len(speeds_kn), height - 1)
    first = min(len(speeds_kn) - count, len(speeds_kn) if own_row is None else own_row)
    lines = []
    for row in reversed(range(first, first + count)):
        line = Text.assemble((f"{speeds_kn[row]:2.0f}", theme.palette.strong), "►" if row == own_row else " ")
        for column in range(len(headings_deg)):
            here = [levels[name][row][column] for name in HAZARDS]
            line.append_text(_cell(theme, here, (row, column) == (own_row, own_column), cell_width))
        lines.append(line)
    ends = theme.say("ahead"), theme.say("astern")
    middle = centred(theme.say("sea abeam"), 13 * cell_width - 2 * max(map(len, ends))).plain
    return [*lines, Text(f"kn {ends[0]:{max(map(len, ends))}}{middle}{ends[1]:>{max(map(len, ends))}}")]


def _nearest(values: list[float], value: float | None) -> int | None:
    return None if value is None else min(range(len(values)), key=lambda at: abs(values[at] - abs(value)))


def _cell(theme: Theme, levels: list[int], is_own: bool, width: int) -> Text:
    """Its shape says as much as its colour."""
    worst = max(levels)
    if worst == DANGEROUS:
        mark, fill, style = str(levels.index(worst) + 1), " ", " on ".join(theme.palette.banners["danger"])
    else:
        mark, fill, style = ("·", " ", theme.colour("safe")) if worst == CLEAR else ("░", "░", theme.colour("caution"))
    if is_own:
        return Text(
            f"[{mark if worst != CLEAR else '■' * (width - 2):{fill}^{width - 2}}]",
            " on ".join(theme.palette.banners["unknown"]),
        )
    return Text(f"{mark:{fill}^{width}}", style)


def _state(theme: Theme, sea: Json | None, width: int) -> Lines:
    if sea is None:
        return [heading(theme, theme.say("Sea"), width)]
    title = theme.say(
        "Sea {height}, {period}", height=theme.figure(sea["hs_m"], "m", 1), period=theme.figure(sea["tz_s"], "s", 0)
    )
    source = [theme.text(_SOURCES[sea["source"]]), *[theme.age(sea["age_s"])] * (sea["age_s"] >= 60)]
    estimated = Text(theme.say("ESTIMATED") + " ", theme.palette.states["caution"]) if sea["estimated"] else ""
    highest, adrift = (theme.figure(sea[key], "m", 1) for key in ("highest_hs_m", "highest_adrift_hs_m"))
    return [
        heading(theme, Text.assemble(estimated, (title, theme.palette.strong)), width),
        Text(", ".join(source)),
        Text(theme.say("She takes {highest}; adrift {adrift}", highest=highest, adrift=adrift)),
    ]


def _modes(theme: Theme, snapshot: Json, width: int) -> Lines:
    both = snapshot["sea"] and snapshot["sea"]["iswi"], snapshot["assessment"]["iswi"]
    numbers = {name: str(number) for number, name in enumerate(HAZARDS, 1)}
    rows: list[Row] = [(theme.say("Does she pass?"), theme.say("Now"), theme.say("Year"))]
    for name, label in (HAZARDS | MODES).items():
        verdicts = (_answer(theme, iswi["modes"][name]["passes"]) if iswi and name in MODES else "" for iswi in both)
        rows.append((f"{numbers.get(name, ' ')} {theme.text(label)}", *verdicts))
    rows.append(("  ISWI", *(Text(theme.figure(iswi and iswi["value"]), theme.palette.strong) for iswi in both)))
    rows.append(("  " + theme.say("As she left"), "", theme.figure(snapshot["iswi_at_departure"])))
    return columns(rows, width, right=(1, 2))


def _answer(theme: Theme, passes: bool) -> Text:
    states = theme.palette.states
    return Text(theme.say("Yes"), states["safe"]) if passes else Text(theme.say("No").upper(), states["danger"])
