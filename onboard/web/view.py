"""Picks from a snapshot what a phone shows, and puts its figures into words. The daemon has decided all of it."""

from collections.abc import Iterator
from math import inf

from onboard.json_types.page import PageAlert, PageAmount, PageEntry, PageJson, PagePlace, PageRoom
from onboard.json_types.snapshot import ShownAlert, ShownLimit, Snapshot
from onboard.words.boxes import boxes, tonnes
from onboard.words.gear import counted
from onboard.words.translator import Translator

_MOST_AMOUNTS = 6  # keys that a glove can hit


def page_json(snapshot: Snapshot, device: str, translator: Translator) -> PageJson:
    say, screen = translator.say, snapshot["screen"]
    last_entry = screen["undo"] if screen["undo_device"] == device else None
    return {
        "state": snapshot["state"],
        "vessel_name": snapshot["vessel_name"],
        "alerts": [_alert(alert, translator) for alert in screen["alerts"]],
        "notes": list(_notes(snapshot, translator)),
        "room_title": say("Room while green") if screen["room_until"] == "amber" else say("Room before red"),
        "room": [_room(limit, translator) for limit in screen["limits"]],
        "sound": screen["sound"],
        "box_kg": snapshot["box_kg"],
        "add": _add(snapshot, translator),
        "stow": _stow(snapshot, translator),
        "undo": {
            "question": say("Undo {entry}?", entry=last_entry),
            "command": {"do": "undo", "number": screen["entries"]},
        }
        if last_entry
        else None,
        "last_entry": last_entry,
    }


def catch_places(snapshot: Snapshot) -> list[str]:
    """Where catch can be added. Her gear, and the whole figure for a lost sensor, are entered in the wheelhouse."""
    catch = {amount["feed"] for amount in snapshot["loading"] if amount["is_catch"]}
    places = snapshot["screen"]["choices"]["haul_places"]
    return [place["feed"] for place in places if place["do"] == "add" and place["feed"] in catch]


def _alert(alert: ShownAlert, translator: Translator) -> PageAlert:
    is_over = alert["state"] == "rectified"
    remark = {"rectified": translator.say("over"), "silenced": translator.say("silenced")}.get(alert["state"])
    also = alert["also_headlines"]
    details = [alert["detail"], *[translator.say("Also: {alerts}.", alerts="; ".join(also))] * bool(also)]
    return {
        "key": alert["key"],
        "headline": f"{alert['headline']} ({remark})" if remark else alert["headline"],
        "detail": "" if is_over else " ".join(details),
        "colour": alert["colour"],
        "action": alert["advice"][0]["text"] if alert["advice"] else None,
    }


def _notes(snapshot: Snapshot, translator: Translator) -> Iterator[str]:
    screen = snapshot["screen"]
    if snapshot["assessment"] and snapshot["assessment"]["basis"] == "estimate":
        yield translator.say("ESTIMATED")
    if screen["waiting_for"]:
        yield translator.say("Waiting for {names}.", names="; ".join(screen["waiting_for"]))
    if screen["stands_open"]:
        yield translator.say("Open: {names}", names="; ".join(screen["stands_open"]))
    yield from screen["notes"]


def _room(limit: ShownLimit, translator: Translator) -> PageRoom:
    count = translator.text(boxes(limit["room_boxes"])) if limit["is_catch"] else ""
    if limit["counted_in"]:
        count = translator.text(counted(limit["counted_in"], limit["room_count"] or 0))
    return {"name": limit["short_name"], "mass": translator.text(tonnes(limit["room_t"])), "count": count}


def _add(snapshot: Snapshot, translator: Translator) -> PageEntry:
    say, names = translator.say, _names(snapshot)
    places: list[PagePlace] = [
        {
            "label": names[feed],
            "title": say("Add to {name}:", name=names[feed]),
            "command": {"do": "add", "feed": feed},
            "mass_key": "amount",
            "most_t": None,
            "amounts": _amounts(snapshot, [], inf, translator),
        }
        for feed in catch_places(snapshot)
    ]
    why_not = None if places else say("No catch can be added from here. Sensors count it, or the wheelhouse enters it.")
    return {"question": say("Where is the catch?"), "places": places, "why_not": why_not}


def _stow(snapshot: Snapshot, translator: Translator) -> PageEntry:
    say, names, choices = translator.say, _names(snapshot), snapshot["screen"]["choices"]
    places: list[PagePlace] = []
    for route in choices["stow_routes"]:
        source, target = names[route["source"]], names[route["target"]]
        first = [(say("All"), route["most_t"]), *((say("Advised"), mass_t) for mass_t in route["advised_t"])]
        places.append(
            {
                "label": f"{source} → {target}",
                "title": say("Stow from {source} in {target}:", source=source, target=target),
                "command": {"do": "move", "source": route["source"], "target": route["target"]},
                "mass_key": "mass_t",
                "most_t": route["most_t"],
                "amounts": _amounts(snapshot, first, route["most_t"], translator),
            }
        )
    return {"question": say("Stow from where to where?"), "places": places, "why_not": choices["why_no_stow"]}


def _amounts(
    snapshot: Snapshot, first: list[tuple[str, float]], below_t: float, translator: Translator
) -> list[PageAmount]:
    """The usual numbers of boxes, thinned evenly until they fit."""
    box_t, text = snapshot["box_kg"] / 1000, translator.text
    counts = [count for count in snapshot["screen"]["choices"]["haul_boxes"] if count * box_t < below_t]
    if len(counts) > (room := max(_MOST_AMOUNTS - len(first), 2)):
        counts = [counts[round(place * (len(counts) - 1) / (room - 1))] for place in range(room)]
    usual = [(text(boxes(count)), round(count * box_t, 3)) for count in counts]
    return [{"label": label, "note": text(tonnes(mass_t)), "mass_t": mass_t} for label, mass_t in [*first, *usual]]


def _names(snapshot: Snapshot) -> dict[str, str]:
    return {amount["feed"]: amount["name"] for amount in snapshot["loading"]}
