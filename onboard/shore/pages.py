"""The fleet view's lines. Whatever a boat has sent is shown as plain text."""

import contextlib
import json
from typing import cast

from rich.text import Text

from onboard.criteria.check import PRIORITY_STATES, STATE_WORDS
from onboard.json_types.records import Record
from onboard.json_types.status import FloodJson
from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.alerts.table import RULES_BY_KEY
from onboard.report import trip_tables
from onboard.shore.collectors import Collectors
from onboard.shore.fleet import Boat, Fleet, Standing
from onboard.telemetry.emergency import floods_in
from onboard.telemetry.messages import Json
from onboard.ui import floods
from onboard.ui.layout import Lines, fit, heading, wrap
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase, Translatable

# Its words, and the state whose colour it takes.
STANDINGS = {
    Standing.SILENT_IN_DANGER: (Phrase("SILENT IN DANGER"), "danger"),
    Standing.DANGER: (STATE_WORDS["danger"], "danger"),
    Standing.OFF_IN_DANGER: (Phrase("OFF IN DANGER"), "danger"),
    Standing.WAS_IN_DANGER: (Phrase("WAS IN DANGER"), "danger"),
    Standing.UNKNOWN: (STATE_WORDS["unknown"], "unknown"),
    Standing.CAUTION: (STATE_WORDS["caution"], "caution"),
    Standing.NO_NEWS: (Phrase("no news"), None),
    Standing.OUT_OF_COVERAGE: (Phrase("out of coverage"), None),
    Standing.SAFE: (STATE_WORDS["safe"], "safe"),
    Standing.OFF: (Phrase("switched off"), None),
}
_EXPLAINED = {
    Standing.SILENT_IN_DANGER: Phrase("She went silent while in danger. Call her now."),
    Standing.OFF_IN_DANGER: Phrase("Her monitor was shut down while she was in danger."),
    Standing.OUT_OF_COVERAGE: Phrase("She is out of coverage, or her monitor has lost power."),
    Standing.OFF: Phrase("Her monitor was shut down."),
}
_ALERT_STATES = trip_tables.ALERT_STATES | {"active": Phrase("raised")}
STANDING_WIDTH, _AGE_WIDTH, _GM_WIDTH = 20, 7, 6


def plain(value: object) -> str:
    """A control character would reach the terminal as a command."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value)[:500])


def warning(theme: Theme, text: str, width: int) -> Lines:
    return [fit(line, width, " on ".join(theme.palette.banners["danger"])) for line in wrap(text, width, 3)]


def collector_lines(theme: Theme, collectors: Collectors, width: int) -> Lines:
    if collectors.are_behind and not collectors.up:
        return warning(theme, theme.say("The collector is far behind, so nothing here is up to date."), width)
    if not collectors.up:
        return warning(theme, theme.say("NO COLLECTOR is at work, so nothing here is up to date."), width)
    if collectors.down:
        text = theme.say(
            "Collectors down: {down} of {all}.",
            down=collectors.down,
            all=collectors.up + collectors.down,
        )
        return [Text(text, theme.palette.states["caution"])]
    return [Text(theme.say("A collector is catching up. News may be late."))] if collectors.are_behind else []


def tally(theme: Theme, fleet: Fleet, width: int) -> Lines:
    if not fleet.counts:
        return [Text(theme.say("No boat has been heard yet."))]
    lines = [Text()]
    for standing, count in fleet.counts.items():
        words, state = STANDINGS[standing]
        part = Text(f"{count} {theme.text(words)}   ", theme.palette.states[state] if state else "")
        if lines[-1].cell_len + part.cell_len > width + 3:
            lines.append(Text())
        lines[-1].append_text(part)
    for line in lines:
        line.rstrip()
    return lines


def titles(theme: Theme, width: int) -> Text:
    cells = theme.say("Boat"), Text(""), theme.say("Heard"), "GM m", Text(theme.say("Alerts"))
    return _row(" ", *cells, width, theme.palette.strong)


def boat_row(theme: Theme, boat: Boat, chosen: bool, width: int) -> Text:
    alerts = [alert for alert in boat.state.get("alerts", ()) if alert["state"] != "rectified"]
    news = _headline(theme, alerts[0]) + f" +{len(alerts) - 1}" * (len(alerts) > 1) if alerts else ""
    shown = _flooding(theme, boat.state) or Text(news)
    cells = _name(boat), _standing(theme, boat), _age(theme, boat), theme.figure(boat.state.get("gm_m")), shown
    return _row("►" if chosen else " ", *cells, width, theme.palette.strong if chosen else "")


def _flooding(theme: Theme, state: Json) -> Text | None:
    """It stands in place of her alerts, while the water gains or has failed her."""
    has_failed = any(
        each["key"] == AlertKey.FLOODING and each["state"] != "rectified" for each in state.get("alerts", ())
    )
    for flood in floods_in(state):
        if flood["gains"] or has_failed:
            left = floods.time_left(theme, flood["fails_in_min"])
            word = theme.say("FLOODING"), " on ".join(theme.palette.banners["danger"])
            return Text.assemble(word, " ", (left, theme.palette.states["danger"]))
    return None


def _water(theme: Theme, flood: FloodJson) -> Text:
    name = Text(theme.say("Water in {name}", name=plain(flood["name"])), theme.palette.states["danger"])
    return Text.assemble(name, ": ", Text(". ").join(floods.facts(theme, flood)), ".")


def _row(mark: str, name: str, standing: Text, age: str, gm: str, news: Text, width: int, style: str) -> Text:
    name_width = max((width - STANDING_WIDTH - _AGE_WIDTH - _GM_WIDTH) * 2 // 5 - 2, 8)
    figures = Text(f"{age:>{_AGE_WIDTH}}{gm[:_GM_WIDTH]:>{_GM_WIDTH}} ", style)
    return Text.assemble(fit(mark + name, name_width + 1, style), " ", fit(standing, STANDING_WIDTH), figures, news)


def boat_lines(theme: Theme, boat: Boat, width: int) -> Lines:
    state = boat.state
    lines = [
        Text.assemble(_standing(theme, boat), " ", (f"{_name(boat)} ({plain(boat.vessel)})", theme.palette.strong))
    ]
    if boat.standing in _EXPLAINED:
        lines += wrap(theme.text(_EXPLAINED[boat.standing]), width)
    if state:
        heard = theme.say("Last heard {age} ago: {state}.", age=_age(theme, boat), state=STATE_WORDS[state["state"]])
        figures = theme.figure(state.get("gm_m"), "m"), theme.figure(state.get("displacement_t"), "t", 1)
        lines.append(Text(f"{heard}  GM {figures[0]}, {figures[1]}, {theme.heel(state.get('heel_deg'))}"))
        lines.append(Text(_position(theme, state)))
    for flood in floods_in(state)[:2]:
        lines += wrap(_water(theme, flood), width, 2, indent=2)
    if (names := state.get("open")) and isinstance(names, list):
        lines += wrap(theme.say("Open: {names}", names=plain("; ".join(map(str, names)))), width, 1)
    for alert in state.get("alerts", ())[:3]:
        lines += wrap(_alert(theme, alert), width, 2, indent=2)
    if boat.missing:
        lines.append(
            Text(theme.say("Records still to come: {count}", count=boat.missing), theme.palette.states["caution"])
        )
    return [*lines, heading(theme, theme.say("History, by her clock (UTC)"), width)]


def record_line(theme: Theme, record: Json) -> Text:
    when = f"{record['time'][:10]} {record['time'][11:19]} "
    if record["kind"] == "alert":
        return Text.assemble(when, _alert(theme, record))
    if record["kind"] == "condition" and (state := str(record.get("state"))) in STATE_WORDS:
        gm, mass = (_figure(theme, record.get(key), unit) for key, unit in (("gm_m", "m"), ("displacement_t", "t")))
        line = Text.assemble(when, (theme.text(STATE_WORDS[state]), theme.palette.states[state]), f" GM {gm}, {mass}")
        return Text(". ").join([line, *(_water(theme, flood) for flood in floods_in(record))])
    if record["kind"] == "freeboard":
        found, loaded = (_figure(theme, record.get(key), "t") for key in ("displacement_t", "loaded_t"))
        return Text(when + theme.say("Weight {found} by freeboard, {loaded} as loaded", found=found, loaded=loaded))
    if record["kind"] == "entry" and record.get("do") != "choose_ground":  # whose name may have been withheld
        with contextlib.suppress(LookupError, TypeError, AttributeError, ArithmeticError, ValueError):
            return Text(when + plain(theme.text(_entry(record))))
    own = [(key, value) for key, value in list(record.items())[4:] if value not in (None, False, "")]
    label = theme.say("Entry") if record["kind"] == "entry" else record["kind"]
    said = ", ".join(f"{key} {_brief(theme, value)}".removeprefix("do ") for key, value in own)
    return Text(f"{when}{label}: {plain(said)}")


def _entry(record: Json) -> Translatable:
    """The shore has no vessel file, so tanks and loads go by their keys."""
    if record["do"] in ("acknowledge", "silence"):
        return Phrase("Alerts silenced") if record["do"] == "silence" else Phrase("Alerts acknowledged")
    return next(said for _, said in trip_tables.entries([(0.0, cast(Record, record))], {}))


def _brief(theme: Theme, value: object) -> str:
    if isinstance(value, float):
        return theme.number(f"{value:.6g}")
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _figure(theme: Theme, value: object, unit: str) -> str:
    return theme.figure(value if isinstance(value, int | float) and abs(value) < 1e9 else None, unit)


def _name(boat: Boat) -> str:
    return plain(boat.state.get("name") or boat.vessel)


def _standing(theme: Theme, boat: Boat) -> Text:
    words, state = STANDINGS[boat.standing]
    return Text(f" {theme.text(words)} ", " on ".join(theme.palette.banners[state]) if state else "")


def _age(theme: Theme, boat: Boat) -> str:
    for unit, size_s, up_to in (("s", 1, 100), ("min", 60, 100), ("h", 3600, 48), ("d", 86_400, 10_000)):
        if boat.silent_s is not None and boat.silent_s < size_s * up_to:
            return theme.figure(boat.silent_s // size_s, unit, 0)
    return theme.figure(None)


def _headline(theme: Theme, alert: Json) -> str:
    """In the reader's language, unless only a later release knows the alert."""
    rule = RULES_BY_KEY.get(str(alert.get("key")))
    return theme.text(rule.headline) if rule else plain(alert.get("headline"))


def _alert(theme: Theme, alert: Json) -> Text:
    state = str(alert.get("state"))
    colour = PRIORITY_STATES.get(str(alert.get("priority"))) if state not in ("rectified", "normal") else None
    headline = Text(_headline(theme, alert), theme.palette.states[colour] if colour else "")
    return Text.assemble(
        headline, plain(f" ({theme.text(_ALERT_STATES.get(state, state))}) {alert.get('detail') or ''}")
    )


def _position(theme: Theme, state: Json) -> str:
    latitude_deg, longitude_deg = state.get("latitude_deg"), state.get("longitude_deg")
    if latitude_deg is None or longitude_deg is None:
        return theme.say("No position was sent.")
    place = f"{_angle(theme, latitude_deg, 'NS')}  {_angle(theme, longitude_deg, 'EW')}"
    return place if state.get("position") == "exact" else theme.say("Within 5 miles of {place}", place=place)


def _angle(theme: Theme, angle_deg: float, sides: str) -> str:
    degrees, hundredths = divmod(round(abs(angle_deg) * 6000), 6000)
    return theme.number(f"{degrees}°{hundredths / 100:05.2f}' {sides[angle_deg < 0]}")
