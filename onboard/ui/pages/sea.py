"""The present sea: its hazards by speed and heading, and the failure modes in it beside those of the ground's year."""

from rich.text import Text

from onboard.json_types.snapshot import HazardMap
from onboard.json_types.status import SeaJson
from onboard.ui.assessed import Assessed
from onboard.ui.iswi import failure_modes
from onboard.ui.layout import Lines, Row, beside, centred, columns, heading, wrap
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase
from onboard.words.sea import SEA_SOURCES

_PARTS = Phrase("Swell"), Phrase("Wind sea")
_LABEL_WIDTH = 3


def page(theme: Theme, view: Assessed, width: int, height: int) -> Lines:
    sea, hazard_map = view.snapshot["sea"], view.snapshot["screen"]["hazard_map"]
    cell_width = 3 if width < 100 else 4
    left = _LABEL_WIDTH + 13 * cell_width
    right = width - left - 1
    if sea is None:
        picture = wrap(theme.say("The sea is not known. Press o to enter it."), left)
    elif sea["picture"] is None or hazard_map is None:
        picture = wrap(theme.say("Working it out..."), left)
    else:
        picture = _picture(theme, sea["picture"]["speeds_kn"], hazard_map, cell_width, height)
    figures = [*_state(theme, sea, right), *failure_modes(theme, view, right)]
    if height - len(figures) >= 4:
        key = theme.say("A number is a danger, ░ is near one, and [ ] is where she is. Press o to enter the sea.")
        figures += [Text(""), *wrap(key, right)]
    return beside((picture, left), (figures, right))


def _picture(theme: Theme, speeds_kn: list[float], hazard_map: HazardMap, cell_width: int, height: int) -> Lines:
    own_row, own_column = hazard_map["own_row"], hazard_map["own_column"]
    count = min(len(speeds_kn), height - 1)
    first = min(len(speeds_kn) - count, len(speeds_kn) if own_row is None else own_row)
    lines = []
    for row in reversed(range(first, first + count)):
        line = Text.assemble((f"{speeds_kn[row]:2.0f}", theme.palette.strong), "►" if row == own_row else " ")
        for column, (state, number) in enumerate(
            zip(hazard_map["states"][row], hazard_map["numbers"][row], strict=True)
        ):
            line.append_text(_cell(theme, state, number, (row, column) == (own_row, own_column), cell_width))
        lines.append(line)
    ends = theme.say("ahead"), theme.say("astern")
    middle = centred(theme.say("sea abeam"), 13 * cell_width - 2 * max(map(len, ends))).plain
    return [*lines, Text(f"kn {ends[0]:{max(map(len, ends))}}{middle}{ends[1]:>{max(map(len, ends))}}")]


def _cell(theme: Theme, state: str, number: int, is_own: bool, width: int) -> Text:
    """Its shape says as much as its colour."""
    if state == "danger":
        mark, fill, style = str(number), " ", " on ".join(theme.palette.banners["danger"])
    else:
        mark, fill, style = (
            ("·", " ", theme.palette.states[state]) if state == "safe" else ("░", "░", theme.colour(state))
        )
    if is_own:
        return Text(
            f"[{mark if state != 'safe' else '■' * (width - 2):{fill}^{width - 2}}]",
            " on ".join(theme.palette.banners["unknown"]),
        )
    return Text(f"{mark:{fill}^{width}}", style)


def _state(theme: Theme, sea: SeaJson | None, width: int) -> Lines:
    if sea is None:
        return [heading(theme, theme.say("Sea"), width)]
    title = theme.say(
        "Sea {height}, {period}", height=theme.figure(sea["hs_m"], "m", 1), period=theme.figure(sea["tz_s"], "s", 0)
    )
    doubt = f" ±{theme.figure(max(sea['hs_doubt_m'], 0.1), 'm', 1)}" if sea["hs_doubt_m"] else ""
    parts: list[Row] = [
        (theme.text(name), theme.figure(part["hs_m"], "m", 1), theme.figure(part["tz_s"], "s", 0))
        for name, part in zip(_PARTS, (sea["swell"], sea["wind_sea"]), strict=True)
        if part
    ]
    source = [theme.text(SEA_SOURCES[sea["source"]]) + doubt, *[theme.age(sea["age_s"])] * (sea["age_s"] >= 60)]
    estimated = Text(theme.say("ESTIMATED") + " ", theme.palette.states["caution"]) if sea["estimated"] else ""
    highest, adrift = (theme.figure(hs_m, "m", 1) for hs_m in (sea["highest_hs_m"], sea["highest_adrift_hs_m"]))
    return [
        heading(theme, Text.assemble(estimated, (title, theme.palette.strong)), width),
        Text(", ".join(source)),
        *(columns(parts, width, right=(1, 2)) if parts else ()),
        Text(theme.say("She takes {highest}; adrift {adrift}", highest=highest, adrift=adrift)),
    ]
