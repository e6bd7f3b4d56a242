"""What she can still take, the sea that she can stand, and the grounds open to her."""

from rich.text import Text

from onboard.grounds.names import ground_name
from onboard.ui.layout import Lines, Row, columns, heading, verdict, wrap
from onboard.ui.look import Json, Look
from onboard.words.boxes import in_boxes, tonnes


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    assessment = snapshot["assessment"]
    sea = look.figure(assessment["wolfson"]["limiting_hs_m"], "m", 1)
    facts: list[Row] = [
        (look.say("Highest sea (significant wave height)"), Text(sea, look.palette.strong)),
        (look.say("On the way home, with her fuel burnt"), verdict(look, snapshot["passes_homeward"])),
    ]
    return [
        heading(look, look.say("Limits"), width),
        *_room(look, snapshot, width),
        *wrap(look.say("Each holds if nothing else is loaded. Catch allows for the way home."), width),
        *columns(facts, width, gap=2),
        heading(look, look.say("Grounds"), width),
        *_grounds(look, snapshot, width),
    ]


def _room(look: Look, snapshot: Json, width: int) -> Lines:
    amounts, states = {amount["feed"]: amount for amount in snapshot["loading"]}, look.palette.states
    rows: list[Row] = [
        ("", Text(look.say("Stays green"), states["safe"]), Text(look.say("Before red"), states["caution"]))
    ]
    for limit in snapshot["limits"] or []:
        amount = amounts[limit["feed"]]
        masses_t = limit["green_t"], limit["red_t"]
        if amount["is_catch"]:
            name = look.say("{name}, more", name=amount["name"])
            cells = [look.text(in_boxes(mass_t, snapshot["box_kg"] / 1000)) for mass_t in masses_t]
        else:
            name, cells = look.say("{name}, lift", name=amount["name"]), [look.text(tonnes(t)) for t in masses_t]
        full = look.say("its max.") if limit["red_t"] == limit["most_t"] else ""
        rows.append((name, *(Text(cell, look.palette.strong) for cell in cells), full))
    return columns(rows, width, right=(1, 2), gap=2)


def nearest_grounds(snapshot: Json) -> list[Json]:
    return sorted(snapshot["grounds"], key=lambda ground: snapshot["screen"]["distances_nm"].get(ground["name"], 0))


def _grounds(look: Look, snapshot: Json, width: int) -> Lines:
    rows: list[Row] = []
    for ground in nearest_grounds(snapshot):
        distance_nm = snapshot["screen"]["distances_nm"].get(ground["name"])
        distance = look.say("{distance} miles", distance=look.figure(distance_nm, "", 1)) if distance_nm else ""
        cmo = look.number(f"CMO {ground['cmo']:g}")
        rows.append((look.text(ground_name(ground["name"])), cmo, verdict(look, ground["open"]), distance))
    return columns(rows, width, right=(3,), gap=2)
