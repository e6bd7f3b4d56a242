"""The fleet view's lines. Whatever a boat has sent is shown as plain text."""

import contextlib
import json

from rich.text import Text

from onboard.criteria.check import STATE_WORDS
from onboard.monitor.alert_table import RULES_BY_KEY
from onboard.report import trip_tables
from onboard.shore.crew import Crew
from onboard.shore.fleet import Boat, Fleet, Standing
from onboard.telemetry.messages import Json
from onboard.ui.layout import Lines, fit, heading, wrap
from onboard.ui.look import PRIORITY_STATES, Look
from onboard.words.phrases import Sayable, Words

# Its words, and the state whose colour it takes.
STANDINGS = {
    Standing.SILENT_IN_DANGER: (Words("SILENT IN DANGER"), "danger"),
    Standing.DANGER: (STATE_WORDS["danger"], "danger"),
    Standing.OFF_IN_DANGER: (Words("OFF IN DANGER"), "danger"),
    Standing.WAS_IN_DANGER: (Words("WAS IN DANGER"), "danger"),
    Standing.UNKNOWN: (STATE_WORDS["unknown"], "unknown"),
    Standing.CAUTION: (STATE_WORDS["caution"], "caution"),
    Standing.NO_NEWS: (Words("no news"), None),
    Standing.OUT_OF_COVERAGE: (Words("out of coverage"), None),
    Standing.SAFE: (STATE_WORDS["safe"], "safe"),
    Standing.OFF: (Words("switched off"), None),
}
_EXPLAINED = {
    Standing.SILENT_IN_DANGER: Words("She went silent while in danger. Call her now."),
    Standing.OFF_IN_DANGER: Words("Her monitor was shut down while she was in danger."),
    Standing.OUT_OF_COVERAGE: Words("She is out of coverage, or her monitor has lost power."),
    Standing.OFF: Words("Her monitor was shut down."),
}
_ALERT_STATES = trip_tables.ALERT_STATES | {"active": Words("raised")}
STANDING_WIDTH, _AGE_WIDTH, _GM_WIDTH = 20, 7, 6


def plain(value: object) -> str:
    """A control character would reach the terminal as a command."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value)[:500])


def warning(look: Look, text: str, width: int) -> Lines:
    return [fit(line, width, " on ".join(look.palette.banners["danger"])) for line in wrap(text, width, 3)]


def crew_lines(look: Look, crew: Crew, width: int) -> Lines:
    if not crew.up:
        return warning(look, look.say("NO COLLECTOR is at work, so nothing here is up to date."), width)
    if crew.down:
        text = look.say("Collectors down: {down} of {all}. News is slower.", down=crew.down, all=crew.up + crew.down)
        return [Text(text, look.palette.states["caution"])]
    return [Text(look.say("A collector is catching up. News may be late."))] if crew.are_behind else []


def tally(look: Look, fleet: Fleet, width: int) -> Lines:
    if not fleet.counts:
        return [Text(look.say("No boat has been heard yet."))]
    lines = [Text()]
    for standing, count in fleet.counts.items():
        words, state = STANDINGS[standing]
        part = Text(f"{count} {look.text(words)}   ", look.palette.states[state] if state else "")
        if lines[-1].cell_len + part.cell_len > width + 3:
            lines.append(Text())
        lines[-1].append_text(part)
    for line in lines:
        line.rstrip()
    return lines


def titles(look: Look, width: int) -> Text:
    cells = look.say("Boat"), Text(""), look.say("Heard"), "GM m", Text(look.say("Alerts"))
    return _row(" ", *cells, width, look.palette.strong)


def boat_row(look: Look, boat: Boat, chosen: bool, width: int) -> Text:
    alerts = [alert for alert in boat.state.get("alerts", ()) if alert["state"] != "rectified"]
    news = _headline(look, alerts[0]) + f" +{len(alerts) - 1}" * (len(alerts) > 1) if alerts else ""
    cells = _name(boat), _standing(look, boat), _age(look, boat), look.figure(boat.state.get("gm_m")), Text(news)
    return _row("►" if chosen else " ", *cells, width, look.palette.strong if chosen else "")


def _row(mark: str, name: str, standing: Text, age: str, gm: str, news: Text, width: int, style: str) -> Text:
    name_width = max((width - STANDING_WIDTH - _AGE_WIDTH - _GM_WIDTH) * 2 // 5 - 2, 8)
    figures = Text(f"{age:>{_AGE_WIDTH}}{gm[:_GM_WIDTH]:>{_GM_WIDTH}} ", style)
    return Text.assemble(fit(mark + name, name_width + 1, style), " ", fit(standing, STANDING_WIDTH), figures, news)


def boat_lines(look: Look, boat: Boat, width: int) -> Lines:
    state = boat.state
    lines = [Text.assemble(_standing(look, boat), " ", (f"{_name(boat)} ({plain(boat.vessel)})", look.palette.strong))]
    if boat.standing in _EXPLAINED:
        lines += wrap(look.text(_EXPLAINED[boat.standing]), width)
    if state:
        heard = look.say("Last heard {age} ago: {state}.", age=_age(look, boat), state=STATE_WORDS[state["state"]])
        figures = look.figure(state.get("gm_m"), "m"), look.figure(state.get("displacement_t"), "t", 1)
        lines.append(Text(f"{heard}  GM {figures[0]}, {figures[1]}, {look.heel(state.get('heel_deg'))}"))
        lines.append(Text(_position(look, state)))
    for alert in state.get("alerts", ())[:3]:
        lines += wrap(_alert(look, alert), width, 2, indent=2)
    if boat.missing:
        lines.append(
            Text(look.say("Records still to come: {count}", count=boat.missing), look.palette.states["caution"])
        )
    return [*lines, heading(look, look.say("History, by her clock (UTC)"), width)]


def record_line(look: Look, record: Json) -> Text:
    when = f"{record['time'][:10]} {record['time'][11:19]} "
    if record["kind"] == "alert":
        return Text.assemble(when, _alert(look, record))
    if record["kind"] == "condition" and (state := str(record.get("state"))) in STATE_WORDS:
        gm, mass = (_figure(look, record.get(key), unit) for key, unit in (("gm_m", "m"), ("displacement_t", "t")))
        return Text.assemble(when, (look.text(STATE_WORDS[state]), look.palette.states[state]), f" GM {gm}, {mass}")
    if record["kind"] == "entry" and record.get("do") != "choose_ground":  # whose name may have been withheld
        with contextlib.suppress(LookupError, TypeError, AttributeError, ArithmeticError, ValueError):
            return Text(when + plain(look.text(_entry(record))))
    own = [(key, value) for key, value in list(record.items())[4:] if value not in (None, False, "")]
    label = look.say("Entry") if record["kind"] == "entry" else record["kind"]
    said = ", ".join(f"{key} {_brief(look, value)}".removeprefix("do ") for key, value in own)
    return Text(f"{when}{label}: {plain(said)}")


def _entry(record: Json) -> Sayable:
    """The shore has no vessel file, so tanks and loads go by their keys."""
    if record["do"] in ("acknowledge", "silence"):
        return Words("Alerts silenced") if record["do"] == "silence" else Words("Alerts acknowledged")
    return next(said for _, said in trip_tables.entries([(0.0, record)], {}))


def _brief(look: Look, value: object) -> str:
    if isinstance(value, float):
        return look.number(f"{value:.6g}")
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _figure(look: Look, value: object, unit: str) -> str:
    return look.figure(value if isinstance(value, int | float) and abs(value) < 1e9 else None, unit)


def _name(boat: Boat) -> str:
    return plain(boat.state.get("name") or boat.vessel)


def _standing(look: Look, boat: Boat) -> Text:
    words, state = STANDINGS[boat.standing]
    return Text(f" {look.text(words)} ", " on ".join(look.palette.banners[state]) if state else "")


def _age(look: Look, boat: Boat) -> str:
    for unit, size_s, up_to in (("s", 1, 100), ("min", 60, 100), ("h", 3600, 48), ("d", 86_400, 10_000)):
        if boat.silent_s is not None and boat.silent_s < size_s * up_to:
            return look.figure(boat.silent_s // size_s, unit, 0)
    return look.figure(None)


def _headline(look: Look, alert: Json) -> str:
    """In the reader's language, unless only a later release knows the alert."""
    rule = RULES_BY_KEY.get(str(alert.get("key")))
    return look.text(rule.headline) if rule else plain(alert.get("headline"))


def _alert(look: Look, alert: Json) -> Text:
    state = str(alert.get("state"))
    colour = PRIORITY_STATES.get(str(alert.get("priority"))) if state not in ("rectified", "normal") else None
    headline = Text(_headline(look, alert), look.palette.states[colour] if colour else "")
    return Text.assemble(
        headline, plain(f" ({look.text(_ALERT_STATES.get(state, state))}) {alert.get('detail') or ''}")
    )


def _position(look: Look, state: Json) -> str:
    latitude_deg, longitude_deg = state.get("latitude_deg"), state.get("longitude_deg")
    if latitude_deg is None or longitude_deg is None:
        return look.say("No position was sent.")
    place = f"{_angle(look, latitude_deg, 'NS')}  {_angle(look, longitude_deg, 'EW')}"
    return place if state.get("position") == "exact" else look.say("Within 5 miles of {place}", place=place)


def _angle(look: Look, angle_deg: float, sides: str) -> str:
    degrees, hundredths = divmod(round(abs(angle_deg) * 6000), 6000)
    return look.number(f"{degrees}°{hundredths / 100:05.2f}' {sides[angle_deg < 0]}")
