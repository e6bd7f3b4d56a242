"""Words for what a boat has sent, for the fleet view and for calls. Whatever she sent stays plain text."""

from onboard.monitor.alerts.table import RULES_BY_KEY
from onboard.telemetry.messages import Json
from onboard.words.translator import Translator


def plain(value: object) -> str:
    """A control character would reach a terminal as a command, and a new line would look like our own."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value)[:500])


def name_of(vessel: str, state: Json) -> str:
    return plain(state.get("name") or vessel)


def headline(words: Translator, alert: Json) -> str:
    """In the reader's language, unless only a later release knows the alert."""
    rule = RULES_BY_KEY.get(str(alert.get("key")))
    return words.text(rule.headline) if rule else plain(alert.get("headline"))


def duration(words: Translator, time_s: float | None) -> str:
    for unit, size_s, up_to in (("s", 1, 100), ("min", 60, 100), ("h", 3600, 48), ("d", 86_400, 10_000)):
        if time_s is not None and time_s < size_s * up_to:
            return words.figure(max(time_s, 0) // size_s, unit, 0)
    return words.figure(None)


def position(words: Translator, state: Json) -> str:
    latitude_deg, longitude_deg = state.get("latitude_deg"), state.get("longitude_deg")
    if latitude_deg is None or longitude_deg is None:
        return words.say("No position was sent.")
    place = f"{_angle(words, latitude_deg, 'NS')} {_angle(words, longitude_deg, 'EW')}"
    if state.get("position") == "exact":
        return words.say("Position: {place}.", place=place)
    return words.say("Position: within 5 miles of {place}.", place=place)


def _angle(words: Translator, angle_deg: float, sides: str) -> str:
    degrees, hundredths = divmod(round(abs(angle_deg) * 6000), 6000)
    return words.number(f"{degrees}°{hundredths / 100:05.2f}' {sides[angle_deg < 0]}")
