"""What she can still take, the sea that she can stand, and the grounds open to her."""

from rich.text import Text

from onboard.grounds.names import ground_name
from onboard.ui.layout import Lines, Row, columns, heading, verdict, wrap
from onboard.ui.theme import Json, Theme
from onboard.words.boxes import in_boxes, tonnes


def page(theme: Theme, snapshot: Json, width: int, height: int) -> Lines:
    assessment = snapshot["assessment"]
    sea = theme.figure(assessment["wolfson"]["limiting_hs_m"], "m", 1)
    facts: list[Row] = [
        (theme.say("Highest sea (significant wave height)"), Text(sea, theme.palette.strong)),
        (theme.say("On the way home, with her fuel burnt"), verdict(theme, snapshot["passes_homeward"])),
    ]
    return [
        heading(theme, theme.say("Limits"), width),
        *_room(theme, snapshot, width),
        *wrap(theme.say("Each holds if nothing else is loaded. Catch allows for the way home."), width),
        *columns(facts, width, gap=2),
        heading(theme, theme.say("Grounds"), width),
        *_grounds(theme, snapshot, width),
    ]


def _room(theme: Theme, snapshot: Json, width: int) -> Lines:
    amounts, states = {amount["feed"]: amount for amount in snapshot["loading"]}, theme.palette.states
    rows: list[Row] = [
        ("", Text(theme.say("Stays green"), states["safe"]), Text(theme.say("Before red"), states["caution"]))
    ]
    for limit in snapshot["limits"] or []:
        amount = amounts[limit["feed"]]
        masses_t = limit["green_t"], limit["red_t"]
        if amount["is_catch"]:
            name = theme.say("{name}, more", name=amount["name"])
            cells = [theme.text(in_boxes(mass_t, snapshot["box_kg"] / 1000)) for mass_t in masses_t]
        else:
            name, cells = theme.say("{name}, lift", name=amount["name"]), [theme.text(tonnes(t)) for t in masses_t]
        full = theme.say("its max.") if limit["red_t"] == limit["most_t"] else ""
        rows.append((name, *(Text(cell, theme.palette.strong) for cell in cells), full))
    return columns(rows, width, right=(1, 2), gap=2)


def nearest_grounds(snapshot: Json) -> list[Json]:
    return sorted(snapshot["grounds"], key=lambda ground: snapshot["screen"]["distances_nm"].get(ground["name"], 0))


def _grounds(theme: Theme, snapshot: Json, width: int) -> Lines:
    rows: list[Row] = []
    for ground in nearest_grounds(snapshot):
        distance_nm = snapshot["screen"]["distances_nm"].get(ground["name"])
        distance = theme.say("{distance} miles", distance=theme.figure(distance_nm, "", 1)) if distance_nm else ""
        cmo = theme.number(f"CMO {ground['cmo']:g}")
        rows.append((theme.text(ground_name(ground["name"])), cmo, verdict(theme, ground["open"]), distance))
    return columns(rows, width, right=(3,), gap=2)
