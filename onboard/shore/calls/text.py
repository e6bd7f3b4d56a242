"""A call in words. What matters most comes first, since a text message may be cut short."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from onboard.criteria.check import STATE_WORDS
from onboard.shore.calls.queue import FLEET, Call, Kind
from onboard.shore.wording import duration, headline, name_of, plain, position
from onboard.telemetry.emergency import floods_in
from onboard.words.phrases import Figure, Phrase, Translatable, listed
from onboard.words.translator import Translator

Tone = Literal["failure", "warning", "success", "info"]  # Apprise's, which some services show as a colour

_TITLES: dict[Kind, tuple[Phrase, Tone]] = {
    "emergency": (STATE_WORDS["danger"], "failure"),
    "silent": (Phrase("SILENT IN DANGER"), "failure"),
    "off": (Phrase("OFF IN DANGER"), "failure"),
    "heard": (Phrase("Heard again"), "warning"),
    "over": (Phrase("Alarm over"), "success"),
    "summary": (Phrase("Earlier alarms"), "warning"),
    "broker_lost": (Phrase("THE FLEET IS NOT WATCHED"), "failure"),
    "database_lost": (Phrase("THE FLEET IS NOT WATCHED"), "failure"),
    "restored": (Phrase("The fleet is watched again"), "success"),
    "test": (Phrase("Test call"), "info"),
}
# Apprise escapes HTML and Markdown. But chat services act on mentions and links even in plain text.
_ACTED_ON = re.compile(r"@(?=\S)|<(?=[!@#])|\](?=\()|:(?=//)")
_NOT_IN_A_TITLE = re.compile(r"[^\w .,'-]|_")  # which Apprise does not escape


@dataclass(frozen=True)
class Message:
    title: str
    body: str
    tone: Tone


def worded(
    call: Call, words: Translator, now_s: float, skipped: Sequence[Call] = (), is_followed: bool = False
) -> Message:
    title, tone = _TITLES[call.kind]
    if call.kind == "emergency" and "flooding" in call.causes:
        title = Phrase("FLOODING")
    lines = list((_of_the_shore if call.vessel == FLEET else _of_a_boat)(call, words, now_s))
    if is_followed:
        lines.insert(1, Phrase("This call is late, and newer news follows."))
    if skipped:
        kinds: list[Translatable] = list(dict.fromkeys(_TITLES[each.kind][0] for each in skipped))
        lines.append(
            Phrase("Calls that could not be sent in time: {count} ({kinds}).", count=len(skipped), kinds=listed(kinds))
        )
    lines.append(Phrase("Adriza is not a distress system. If lives may be at risk, call the rescue service."))
    whose = _NOT_IN_A_TITLE.sub(" ", name_of(call.vessel, call.state))[:40] if call.vessel else "Adriza"
    body = _ACTED_ON.sub(r"\g<0> ", "\n".join(map(words.text, lines)))
    return Message(f"{words.text(title)}: {' '.join(whose.split())}", body, tone)


def _of_the_shore(call: Call, words: Translator, now_s: float) -> Iterator[Translatable]:
    time = duration(words, now_s - (call.began_s or now_s))
    if call.kind == "test":
        yield Phrase("This is a test. You need do nothing.")
    elif call.kind == "restored":
        yield Phrase("News of the boats is being collected again.")
    else:
        if call.kind == "broker_lost":
            yield Phrase("No collector has been able to use the broker for {time}.", time=time)
        else:
            yield Phrase(
                "The collector {name} has not been able to use the database for {time}.", name=call.collector, time=time
            )
        yield Phrase("Until that is mended, a boat in danger may cause no call.")


def _of_a_boat(call: Call, words: Translator, now_s: float) -> Iterator[Translatable]:
    yield _news(call, f"{name_of(call.vessel, call.state)[:80]} ({call.vessel})")
    if call.alerts:
        yield Phrase("Cause: {causes}.", causes=listed([headline(words, alert) for alert in call.alerts]))
    if call.kind != "summary":
        yield position(words, call.last_position or call.state)
    if call.last_position:
        yield Phrase(
            "That is her last known position, from {time} UTC by her clock.", time=_minute(call.last_position["time"])
        )
    if call.began_s is not None:
        time = duration(words, now_s - call.began_s)
        is_summary = call.kind == "summary"
        yield (
            Phrase("The last began {time} ago.", time=time) if is_summary else Phrase("It began {time} ago.", time=time)
        )
    if call.times:
        first, last = _minute(call.times[0]), _minute(call.times[-1])
        span = first if first == last else f"{first} – {last}"
        yield Phrase("By her clock: {times} UTC.", times=span)
    if call.state:
        age = duration(words, now_s - call.heard_s if call.heard_s else None)
        yield Phrase("Last heard {age} ago: {state}.", age=age, state=STATE_WORDS[call.state["state"]])
    if call.kind == "summary":
        yield position(words, call.state)
    elif call.kind != "over":
        yield from _details(call)


def _minute(time: str) -> str:
    return plain(f"{time[:10]} {time[11:16]}")


def _news(call: Call, boat: str) -> Phrase:
    match call.kind:
        case "emergency" if "flooding" not in call.causes:
            return Phrase("{boat} is in danger.", boat=boat)
        case "emergency" if "danger" in call.causes:
            return Phrase("{boat} is flooding, and is in danger.", boat=boat)
        case "emergency":
            return Phrase("{boat} is flooding.", boat=boat)
        case "silent":
            return Phrase("{boat} fell silent while in danger. Call her now.", boat=boat)
        case "off":
            return Phrase("The monitor of {boat} was shut down while she was in danger.", boat=boat)
        case "heard":
            return Phrase("{boat} is heard again. Her alarm is not over.", boat=boat)
        case "over":
            return Phrase("The alarm aboard {boat} is over.", boat=boat)
    return Phrase("{boat} had alarms while out of contact: {count}.", boat=boat, count=len(call.times))


def _details(call: Call) -> Iterator[Translatable]:
    """An alert's detail is in the language of the boat."""
    for flood in floods_in(call.state)[:2]:
        name, water = plain(flood["name"])[:80], Figure(flood["mass_t"], "t", 1)
        water_line = (
            Phrase("Water in {name}", name=name),
            "–",
            water if flood["is_measured"] else Phrase("Up to {water}", water=water),
        )
        yield water_line
        if (left_min := flood["fails_in_min"]) is not None:
            yield (
                Phrase("Fails in {time}", time=Figure(max(left_min, 1.0), "min", 0))
                if left_min
                else Phrase("She fails now")
            )
    yield from (plain(alert["detail"])[:300] for alert in call.alerts[:1] if alert.get("detail"))
