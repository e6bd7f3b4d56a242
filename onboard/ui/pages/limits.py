"""What she can still take, the sea that she can stand, and the grounds open to her."""

from rich.text import Text

from onboard.json_types.assessment import SnagJson
from onboard.json_types.snapshot import Snapshot
from onboard.ui.assessed import Assessed
from onboard.ui.layout import Lines, Row, columns, heading, verdict, wrap
from onboard.ui.theme import Theme
from onboard.words.boxes import in_boxes, tonnes
from onboard.words.gear import counted
from onboard.words.phrases import Phrase


def page(theme: Theme, view: Assessed, width: int, height: int) -> Lines:
    snapshot, assessment, _ = view
    sea = theme.figure(assessment["wolfson"]["limiting_hs_m"], "m", 1)
    facts: list[Row] = [
        (theme.say("Highest steep sea (significant wave height)"), Text(sea, theme.palette.strong)),
        (theme.say("On the way home, with her fuel burnt"), verdict(theme, snapshot["passes_homeward"])),
    ]
    return [
        heading(theme, theme.say("Limits"), width),
        *_room(theme, snapshot, width),
        *wrap(theme.say("Each holds if nothing else is loaded. Catch allows for the way home."), width),
        *columns(facts, width, gap=2),
        *(wrap(_snag(theme, assessment["snag"]), width, indent=2) if assessment["snag"] else []),
        heading(theme, theme.say("Grounds, by every rule that binds her"), width),
        *_grounds(theme, snapshot, width),
    ]


def snag_verdict(theme: Theme, snag: SnagJson) -> Text:
    if snag["survives"]:
        return Text(theme.say("holds"), theme.palette.states["safe"])
    return Text(theme.say("CAPSIZE"), theme.palette.states["danger"])


def _snag(theme: Theme, snag: SnagJson) -> Text:
    pull, most = (theme.figure(pull_t, "t", 1) for pull_t in (snag["bollard_pull_t"], snag["most_pull_t"]))
    pull = theme.say("about {mass}", mass=pull) if snag["estimated"] else pull
    figures = theme.say("She pulls {pull}, and stands {most}.", pull=pull, most=most)
    return Text.assemble(theme.say("A snag at full power:"), " ", snag_verdict(theme, snag), f". {figures}")


def _room(theme: Theme, snapshot: Snapshot, width: int) -> Lines:
    states = theme.palette.states
    rows: list[Row] = [
        ("", Text(theme.say("Stays green"), states["safe"]), Text(theme.say("Before red"), states["caution"]))
    ]
    for limit in snapshot["screen"]["limits"]:
        masses_t = limit["green_t"], limit["red_t"]
        if limit["is_catch"]:
            name = theme.say("{name}, more", name=limit["name"])
            cells = [theme.text(in_boxes(mass_t, snapshot["box_kg"] / 1000)) for mass_t in masses_t]
        elif unit := limit["counted_in"]:
            name = theme.say("{name}, more", name=limit["name"])
            counts = (counted(unit, count or 0) for count in (limit["green_count"], limit["red_count"]))
            cells = [
                theme.text(Phrase("{name} ({remark})", name=tonnes(mass_t), remark=count))
                for mass_t, count in zip(masses_t, counts, strict=True)
            ]
        else:
            name, cells = theme.say("{name}, lift", name=limit["name"]), [theme.text(tonnes(t)) for t in masses_t]
        full = theme.say("its max.") if limit["is_its_most"] else ""
        rows.append((name, *(Text(cell, theme.palette.strong) for cell in cells), full))
    return columns(rows, width, right=(1, 2), gap=2)


def _grounds(theme: Theme, snapshot: Snapshot, width: int) -> Lines:
    rows: list[Row] = []
    for ground in snapshot["screen"]["grounds"]:
        distance_nm = ground["distance_nm"]
        distance = theme.say("{distance} miles", distance=theme.figure(distance_nm, "", 1)) if distance_nm else ""
        cmo = theme.number(f"CMO {ground['cmo']:g}")
        rows.append((ground["label"], cmo, verdict(theme, ground["open"]), distance))
    return columns(rows, width, right=(3,), gap=2)
