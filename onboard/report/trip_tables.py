"""A trip's alerts and entries, in words."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from onboard.grounds.names import ground_name
from onboard.monitor.alert_table import RULES_BY_KEY
from onboard.monitor.journal import Record
from onboard.words.boxes import boxes
from onboard.words.phrases import Figure, Sayable, Words, listed

Events = list[tuple[float, Record]]
_BY = {"screen": Words("on the screen"), "button": Words("by the button"), "plotter": Words("from the plotter")}
_PRIORITIES = {"alarm": Words("Alarm"), "warning": Words("Warning"), "caution": Words("Caution")}
ALERT_STATES = {
    "active": Words("sounded again"),
    "silenced": Words("silenced"),
    "acknowledged": Words("acknowledged"),
    "rectified": Words("over"),
    "normal": Words("cleared"),
}


@dataclass
class Episode:
    """One alert, from when it was raised until it was cleared."""

    at_s: float
    priority: str  # the gravest that it reached
    headline: Sayable
    detail: str
    since: list[tuple[float, Sayable]] = field(default_factory=list)

    @property
    def priority_word(self) -> Words:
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
            episode.since.append((at_s, (deed, _BY.get(by, str(by)))))
    return found


def entries(events: Events, names: Mapping[str, str]) -> Iterator[tuple[float, Sayable]]:
    """With the changes of ground. Boxes weighed one after another make one line, and the alerts have their own."""
    told = [
        (at_s, record)
        for at_s, record in events
        if record["kind"] in ("entry", "ground") and record.get("do") not in ("acknowledge", "silence")
    ]
    for are_boxes, group in itertools.groupby(told, lambda event: event[1].get("do") == "weigh_box"):
        run = list(group)
        if are_boxes:
            yield run[0][0], Words("Weighed on the scale: {boxes}", boxes=boxes(len(run)))
        else:
            yield from ((at_s, _in_words(record, names)) for at_s, record in run)


def _in_words(entry: Record, names: Mapping[str, str]) -> Sayable:
    def name(feed: str | None) -> Sayable:
        return names.get(feed, feed) if feed else Words("the sea")

    match entry:
        case {"kind": "ground", "ground": ground}:
            return Words("Now in {ground}, CMO {cmo}", ground=ground_name(ground["name"]), cmo=Figure(ground["cmo"]))
        case {"do": "set" | "add" as verb, "feed": feed, "amount": amount}:
            figure = Figure(abs(amount), "%" if feed.startswith("tanks.") else "t")
            return name(feed), "=" if verb == "set" else "−" if amount < 0 else "+", figure
        case {"do": "move", "source": source, "target": target, "mass_t": mass_t}:
            return Figure(mass_t, "t"), "·", name(source), "→", name(target)
        case {"do": "moves", "moves": moves}:
            return listed([_in_words(move, names) for move in moves])
        case {"do": "land"}:
            return Words("Catch landed")
        case {"do": "choose_ground", "name": ground}:
            return Words("Ground chosen: {ground}", ground=ground_name(ground)) if ground else Words("Go by position")
        case {"do": "set_box", "box_kg": box_kg}:
            return Words("Box weight"), "=", Figure(box_kg, "kg", 1)
        case {"do": "set_sea", "hs_m": None}:
            return Words("Sea left to the instruments")
        case {"do": "set_sea", "hs_m": hs_m}:
            return Words("Wave height"), "=", Figure(hs_m, "m", 1)
        case {"do": "measure_again"}:
            return Words("Her roll is being measured again.")
        case {"do": "undo"}:
            return Words("Last entry undone")
    return str(entry["do"]).replace("_", " ")
