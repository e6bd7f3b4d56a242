"""The present sea: its hazards by speed and heading, and the failure modes in it beside those of the ground's year."""

from rich.text import Text

from onboard.criteria.waves.index import MODES
from onboard.sea.polar import CLEAR, DANGEROUS, HAZARDS
from onboard.ui.layout import Lines, Row, beside, centred, columns, heading, wrap
from onboard.ui.look import Json, Look
from onboard.words.phrases import Words

_SOURCES = {"skipper": Words("entered"), "broker": Words("buoy or forecast"), "wind": Words("from the wind")}
_LABEL_WIDTH = 3


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    sea, cell_width = snapshot["sea"], 3 if width < 100 else 4
    left = _LABEL_WIDTH + 13 * cell_width
    right = width - left - 1
    if sea is None:
        picture = wrap(look.say("The sea is not known. Press o to enter it."), left)
    elif sea["picture"] is None:
        picture = wrap(look.say("Working it out..."), left)
    else:
        picture = _picture(look, sea, cell_width, height)
    figures = [*_state(look, sea, right), *_modes(look, snapshot, right)]
    if height - len(figures) >= 4:
        key = look.say("A number is a danger, ░ is near one, and [ ] is where she is. Press o to enter the sea.")
        figures += [Text(""), *wrap(key, right)]
    return beside((picture, left), (figures, right))


def _picture(look: Look, sea: Json, cell_width: int, height: int) -> Lines:
    speeds_kn, headings_deg, levels = (sea["picture"][key] for key in ("speeds_kn", "off_bow_deg", "levels"))
    own_row = _nearest(speeds_kn, sea["speed_kn"])
    own_column = _nearest(headings_deg, sea["off_bow_deg"])
    count = min(len(speeds_kn), height - 1)
    first = min(len(speeds_kn) - count, len(speeds_kn) if own_row is None else own_row)
    lines = []
    for row in reversed(range(first, first + count)):
        line = Text.assemble((f"{speeds_kn[row]:2.0f}", look.palette.strong), "►" if row == own_row else " ")
        for column in range(len(headings_deg)):
            here = [levels[name][row][column] for name in HAZARDS]
            line.append_text(_cell(look, here, (row, column) == (own_row, own_column), cell_width))
        lines.append(line)
    ends = look.say("ahead"), look.say("astern")
    middle = centred(look.say("sea abeam"), 13 * cell_width - 2 * max(map(len, ends))).plain
    return [*lines, Text(f"kn {ends[0]:{max(map(len, ends))}}{middle}{ends[1]:>{max(map(len, ends))}}")]


def _nearest(values: list[float], value: float | None) -> int | None:
    return None if value is None else min(range(len(values)), key=lambda at: abs(values[at] - abs(value)))


def _cell(look: Look, levels: list[int], is_own: bool, width: int) -> Text:
    """Its shape says as much as its colour."""
    worst = max(levels)
    if worst == DANGEROUS:
        mark, fill, style = str(levels.index(worst) + 1), " ", " on ".join(look.palette.banners["danger"])
    else:
        mark, fill, style = ("·", " ", look.colour("safe")) if worst == CLEAR else ("░", "░", look.colour("caution"))
    if is_own:
        return Text(
            f"[{mark if worst != CLEAR else '■' * (width - 2):{fill}^{width - 2}}]",
            " on ".join(look.palette.banners["unknown"]),
        )
    return Text(f"{mark:{fill}^{width}}", style)


def _state(look: Look, sea: Json | None, width: int) -> Lines:
    if sea is None:
        return [heading(look, look.say("Sea"), width)]
    title = look.say(
        "Sea {height}, {period}", height=look.figure(sea["hs_m"], "m", 1), period=look.figure(sea["tz_s"], "s", 0)
    )
    source = [look.text(_SOURCES[sea["source"]]), *[look.age(sea["age_s"])] * (sea["age_s"] >= 60)]
    estimated = Text(look.say("ESTIMATED") + " ", look.palette.states["caution"]) if sea["estimated"] else ""
    highest, adrift = (look.figure(sea[key], "m", 1) for key in ("highest_hs_m", "highest_adrift_hs_m"))
    return [
        heading(look, Text.assemble(estimated, (title, look.palette.strong)), width),
        Text(", ".join(source)),
        Text(look.say("She takes {highest}; adrift {adrift}", highest=highest, adrift=adrift)),
    ]


def _modes(look: Look, snapshot: Json, width: int) -> Lines:
    both = snapshot["sea"] and snapshot["sea"]["iswi"], snapshot["assessment"]["iswi"]
    numbers = {name: str(number) for number, name in enumerate(HAZARDS, 1)}
    rows: list[Row] = [(look.say("Does she pass?"), look.say("Now"), look.say("Year"))]
    for name, label in (HAZARDS | MODES).items():
        verdicts = (_answer(look, iswi["modes"][name]["passes"]) if iswi and name in MODES else "" for iswi in both)
        rows.append((f"{numbers.get(name, ' ')} {look.text(label)}", *verdicts))
    rows.append(("  ISWI", *(Text(look.figure(iswi and iswi["value"]), look.palette.strong) for iswi in both)))
    rows.append(("  " + look.say("As she left"), "", look.figure(snapshot["iswi_at_departure"])))
    return columns(rows, width, right=(1, 2))


def _answer(look: Look, passes: bool) -> Text:
    states = look.palette.states
    return Text(look.say("Yes"), states["safe"]) if passes else Text(look.say("No").upper(), states["danger"])
