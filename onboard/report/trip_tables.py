"""A trip's alerts and entries, in words."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from onboard.grounds.names import ground_name
from onboard.json_types.records import Record
from onboard.monitor.alerts.table import RULES_BY_KEY
from onboard.unrecorded.in_words import PULL_PLACES
from onboard.words.boxes import boxes
from onboard.words.phrases import Figure, Phrase, Translatable, listed

Events = list[tuple[float, Record]]
_BY = {"screen": Phrase("on the screen"), "button": Phrase("by the button"), "plotter": Phrase("from the plotter")}
_PRIORITIES = {"alarm": Phrase("Alarm"), "warning": Phrase("Warning"), "caution": Phrase("Caution")}
ALERT_STATES = {
    "active": Phrase("sounded again"),
    "silenced": Phrase("silenced"),
    "acknowledged": Phrase("acknowledged"),
    "rectified": Phrase("over"),
    "normal": Phrase("cleared"),
}


@dataclass
class Episode:
    """One alert, from when it was raised until it was cleared."""

    at_s: float
    priority: str  # the gravest that it reached
    headline: Translatable
    detail: str
    since: list[tuple[float, Translatable]] = field(default_factory=list)

    @property
    def priority_word(self) -> Phrase:
        return _PRIORITIES[self.priority]


def episodes(events: Events) -> list[Episode]:
    found, standing = [], dict[str, Episode]()
    for at_s, record in events:
        if record["kind"] == "start":
            standing.clear()
        if record["kind"] != "alert":
            continue
        key, state, by = record["key"], record["state"], record.get("by", "")
        if is_new := key not in standing:
            headline = RULES_BY_KEY[key].headline if key in RULES_BY_KEY else record["headline"]
            standing[key] = Episode(at_s, record["priority"], headline, record["detail"])
            found.append(standing[key])
        episode = standing.pop(key) if state == "normal" else standing[key]
        episode.priority = min(episode.priority, record["priority"], key=list(_PRIORITIES).index)
        if not (is_new and state == "active"):
            deed = ALERT_STATES["acknowledged" if by and state == "normal" else state]
            where = _on_device(record) or _BY.get(by) or str(by)
            episode.since.append((at_s, (deed, where)))
    return found


def entries(events: Events, names: Mapping[str, str]) -> Iterator[tuple[float, Translatable]]:
    """With the changes of ground. Boxes weighed one after another make one line, and the alerts have their own."""
    told = [
        (at_s, record)
        for at_s, record in events
        if record["kind"] in ("entry", "ground", "freeboard") and record.get("do") not in ("acknowledge", "silence")
    ]
    for are_boxes, group in itertools.groupby(told, lambda event: event[1].get("do") == "weigh_box"):
        run = list(group)
        if are_boxes:
            yield run[0][0], Phrase("Weighed on the scale: {boxes}", boxes=boxes(len(run)))
        else:
            yield from ((at_s, _with_device(record, _in_words(record, names))) for at_s, record in run)


def _on_device(record: Mapping[str, Any]) -> Phrase | None:
    return Phrase("from the phone {name}", name=record["device"]) if record.get("device") else None


def _with_device(record: Mapping[str, Any], said: Translatable) -> Translatable:
    return Phrase("{name} ({remark})", name=said, remark=device) if (device := _on_device(record)) else said


def _amount(feed: str, amount: float, is_count: bool) -> Translatable:
    match feed.partition(".")[0]:
        case "doors" | "valves":
            return Phrase("open") if amount >= 0.5 else Phrase("shut")
        case "loose" | "overflows":
            return Phrase("yes") if amount >= 0.5 else Phrase("no")
        case "ice":
            return Phrase("{times} times the rule's allowance", times=Figure(amount, "", 1))
        case group:
            unit = {"tanks": "%", "bilges": "m"}.get(group, "t")
            return Figure(amount, "", int(amount % 1 > 0)) if is_count else Figure(amount, unit)


def _in_words(entry: Mapping[str, Any], names: Mapping[str, str]) -> Translatable:
    def name(feed: str | None) -> Translatable:
        return names.get(feed, feed) if feed else Phrase("the sea")

    match entry:
        case {"kind": "ground", "ground": ground}:
            return Phrase("Now in {ground}, CMO {cmo}", ground=ground_name(ground["name"]), cmo=Figure(ground["cmo"]))
        case {"kind": "freeboard", "displacement_t": found_t, "loaded_t": loaded_t}:
            found, loaded = Figure(found_t, "t", 1), Figure(loaded_t, "t", 1)
            return Phrase("Weight {found} by freeboard, {loaded} as loaded", found=found, loaded=loaded)
        case {"do": "set" | "add" as verb, "feed": feed, "amount": amount}:
            how_much = _amount(feed, abs(amount), bool(entry.get("in_units")))
            return name(feed), "=" if verb == "set" else "−" if amount < 0 else "+", how_much
        case {"do": "freeboard", "freeboard_m": freeboard_m}:
            return Phrase("Freeboard read"), "=", Figure(freeboard_m, "m")
        case {"do": "move", "source": source, "target": target, "mass_t": mass_t}:
            return Figure(mass_t, "t"), "·", name(source), "→", name(target)
        case {"do": "moves", "moves": moves}:
            return listed([_in_words(move, names) for move in moves])
        case {"do": "land"}:
            return Phrase("Catch landed")
        case {"do": "choose_ground", "name": ground}:
            return Phrase("Ground chosen: {ground}", ground=ground_name(ground)) if ground else Phrase("Go by position")
        case {"do": "set_box", "box_kg": box_kg}:
            return Phrase("Box weight"), "=", Figure(box_kg, "kg", 1)
        case {"do": "set_sea", "hs_m": None}:
            return Phrase("Sea left to the instruments")
        case {"do": "set_sea", "hs_m": hs_m}:
            return Phrase("Wave height"), "=", Figure(hs_m, "m", 1)
        case {"do": "set_pull", "at": at}:
            return Phrase("Gear's pull"), "=", PULL_PLACES.get(at, at)
        case {"do": "measure_again"}:
            return Phrase("Her roll is being measured again.")
        case {"do": "undo"}:
            return Phrase("Last entry undone")
    return str(entry["do"]).replace("_", " ")
