"""The `screen` member of a snapshot: each decision that a screen would otherwise make for itself."""

from collections.abc import Iterator

from onboard.criteria.check import State
from onboard.grounds.names import ground_name
from onboard.json_types.commands import CommandJson
from onboard.json_types.snapshot import Screen, ShownGround, ShownLimit
from onboard.json_types.status import StatusJson
from onboard.monitor.core import Monitor
from onboard.monitor.inputs.readings import Health
from onboard.monitor.views.choices import choices
from onboard.monitor.views.hazard_map import failure_modes, hazard_map
from onboard.monitor.views.iswi import iswi_words
from onboard.monitor.views.shown_alerts import shown_alert
from onboard.monitor.views.verdicts import verdicts
from onboard.roll.meter import NO_ESTIMATE_WORDS
from onboard.roll.trace import NoEstimate
from onboard.words.phrases import Phrase
from onboard.words.translator import Translator

_SHORT_NAMES = {
    "hold": Phrase("Hold"),
    "deck": Phrase("Deck"),
    "hanging": Phrase("Lift"),
    "string": Phrase("Gear"),
    "net": Phrase("Nets"),
    "pot": Phrase("Pots"),
}


def screen(
    monitor: Monitor, status: StatusJson, done: CommandJson | None, translator: Translator, now_s: float
) -> Screen:
    """`done` is the command that records the first advice as done."""
    sound, sea_watch, last_done = monitor.sounder.sound, monitor.sea_watch, monitor.entry_history.last_done
    sea, assessment, why_no_roll = status["sea"], status["assessment"], status["roll"]["why_not"]
    is_green = status["state"] == State.SAFE
    return {
        "sound": {"burst": sound.burst, "tones": sound.tones},
        "alerts": [shown_alert(alert, status["advice"], bool(done), translator) for alert in status["alerts"]],
        "notes": [note["text"] for note in status["notes"] if is_green or note["key"] == "way_back"],
        "waiting_for": list(
            dict.fromkeys(sensor["name"] for sensor in status["sensors"] if sensor["health"] == Health.WAITING)
        ),
        "doubted": {
            key: translator.text(each.doubt.word) for key, each in monitor.instruments.channels.items() if each.doubt
        },
        "switch_words": {
            key: [translator.text(feed.in_words(value)) for value in (0.0, 1.0)]
            for key, feed in monitor.loading.feeds.items()
            if feed.is_switch
        },
        "stands_open": stands_open(monitor, translator),
        "verdicts": verdicts(monitor.assessment, status["heel_deg"]) if monitor.assessment else None,
        "direction": monitor.trends.direction,
        "margins": [
            {"margin": point["margin"], "state": point["state"]} if point else None
            for point in monitor.trends.points(None, now_s)[1]
        ],
        "limits": list(_limits(status, is_green, translator)),
        "room_until": "amber" if is_green else "red",
        "grounds": _grounds(status, monitor.ground_tracker.distances_nm, translator),
        "hazard_map": hazard_map(sea_watch.judgement.polar, sea["speed_kn"], sea["off_bow_deg"])
        if sea and sea_watch.judgement
        else None,
        "failure_modes": failure_modes(
            sea["iswi"] if sea else None, assessment["iswi"] if assessment else None, translator
        ),
        "iswi": iswi_words(monitor.iswi_watch, translator) if assessment and assessment["iswi"] else None,
        "why_no_roll": translator.text(NO_ESTIMATE_WORDS[NoEstimate(why_no_roll)]) if why_no_roll else None,
        "awaited_t": sum(monitor.reconciler.awaited_t.values()),
        "choices": choices(monitor, status, done, translator),
        "done": done,
        "undo": translator.text(last_done) if last_done else None,
        "undo_device": monitor.entry_history.last_device,
        "entries": monitor.entry_history.count,
    }


def stands_open(monitor: Monitor, translator: Translator) -> list[str]:
    """Doors and valves, with those whose contact is lost."""
    amounts = monitor.loading.amounts()
    return [translator.text(each.feed.name) for each in amounts if each.feed.kind in ("door", "valve") and each.value]


def _limits(status: StatusJson, is_green: bool, translator: Translator) -> Iterator[ShownLimit]:
    """Her room is counted to amber while she is green, and after that to red."""
    amounts = {amount["feed"]: amount for amount in status["loading"]}
    limits = status["limits"] or []
    kinds = [amounts[limit["feed"]]["counted_in"] or amounts[limit["feed"]]["kind"] for limit in limits]
    # Her gear is first, as the home page may have no line for the last.
    for limit, kind in sorted(zip(limits, kinds, strict=True), key=lambda pair: pair[0]["red_count"] is None):
        amount = amounts[limit["feed"]]
        yield {
            **limit,
            "name": amount["name"],
            "short_name": translator.text(_SHORT_NAMES[kind]) if kinds.count(kind) == 1 else amount["name"],
            "is_catch": amount["is_catch"],
            "counted_in": amount["counted_in"],
            "is_its_most": bool(limit["red_t"] == limit["most_t"]),
            "room_t": limit["green_t"] if is_green else limit["red_t"],
            "room_boxes": limit["green_boxes"] if is_green else limit["red_boxes"],
            "room_count": limit["green_count"] if is_green else limit["red_count"],
        }


def _grounds(status: StatusJson, distances_nm: dict[str | None, float], translator: Translator) -> list[ShownGround]:
    return [
        {**each, "label": translator.text(ground_name(each["name"])), "distance_nm": distances_nm.get(each["name"])}
        for each in sorted(status["grounds"], key=lambda ground: distances_nm.get(ground["name"], 0.0))
    ]
