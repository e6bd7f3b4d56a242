"""The fleet view's lines. Whatever a boat has sent is shown as plain text."""

from collections.abc import Mapping

from rich.text import Text

from onboard.criteria.check import PRIORITY_STATES, STATE_WORDS
from onboard.json_types.status import FloodJson
from onboard.report import trip_tables
from onboard.shore.collectors import Collectors
from onboard.shore.fleet import Boat, Fleet, Past, Standing
from onboard.shore.sentences import figure, sentence
from onboard.shore.wording import duration, headline, name_of, plain, position
from onboard.telemetry.emergency import causes, floods_in, is_in_force
from onboard.telemetry.messages import Json
from onboard.ui import floods
from onboard.ui.layout import Lines, fit, heading, wrap
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase, few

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


def notices(theme: Theme, fleet: Fleet, width: int) -> Lines:
    """What a long list of boats could hide."""
    said = []
    if fleet.failing_calls:
        said.append(theme.say("Calls that have failed, and are being tried again: {count}", count=fleet.failing_calls))
    if names := [plain(name) for name in fleet.were_unheard.values()]:
        said.append(theme.say("In danger earlier, while out of contact: {names}", names=few([*names])))
    return [fit(text, width, theme.palette.states["danger"]) for text in said]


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
    alerts = [alert for alert in boat.state.get("alerts", ()) if is_in_force(alert)]
    news = headline(theme, alerts[0]) + f" +{len(alerts) - 1}" * (len(alerts) > 1) if alerts else ""
    shown = _flooding(theme, boat.state) or Text(". ").join(filter(None, [_was_red(theme, boat), Text(news)]))
    cells = (
        name_of(boat.vessel, boat.state),
        _standing(theme, boat),
        duration(theme, boat.silent_s),
        theme.figure(boat.state.get("gm_m")),
        shown,
    )
    return _row("►" if chosen else " ", *cells, width, theme.palette.strong if chosen else "")


def _flooding(theme: Theme, state: Json) -> Text | None:
    """It stands in place of her alerts."""
    if "flooding" not in causes(state):
        return None
    left = next((floods.time_left(theme, flood["fails_in_min"]) for flood in floods_in(state)), "")
    word = theme.say("FLOODING"), " on ".join(theme.palette.banners["danger"])
    return Text.assemble(word, " ", (left, theme.palette.states["danger"]))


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
        Text.assemble(
            _standing(theme, boat),
            " ",
            (f"{name_of(boat.vessel, boat.state)} ({plain(boat.vessel)})", theme.palette.strong),
        )
    ]
    if boat.standing in _EXPLAINED:
        lines += wrap(theme.text(_EXPLAINED[boat.standing]), width)
    if boat.past and boat.standing > Standing.WAS_IN_DANGER:
        lines += _past_lines(theme, boat.past, width)
    if state:
        heard = theme.say(
            "Last heard {age} ago: {state}.", age=duration(theme, boat.silent_s), state=STATE_WORDS[state["state"]]
        )
        figures = theme.figure(state.get("gm_m"), "m"), theme.figure(state.get("displacement_t"), "t", 1)
        lines.append(Text(f"{heard}  GM {figures[0]}, {figures[1]}, {theme.heel(state.get('heel_deg'))}"))
        lines.append(Text(position(theme, state)))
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


def record_line(theme: Theme, record: Json, names: Mapping[str, str] | None = None) -> Text:
    when = f"{record['time'][:10]} {record['time'][11:19]} "
    if record["kind"] == "alert":
        return Text.assemble(when, _alert(theme, record))
    if record["kind"] == "condition" and (state := str(record.get("state"))) in STATE_WORDS:
        gm, mass = figure(record.get("gm_m"), "m"), figure(record.get("displacement_t"), "t", 1)
        figures = theme.say("Her GM is {gm}, and she weighs {mass}.", gm=gm, mass=mass)
        line = Text.assemble(when, (theme.text(STATE_WORDS[state]), theme.palette.states[state]), ". ", figures)
        return Text(" ").join([line, *(_water(theme, flood) for flood in floods_in(record))])
    try:
        said = plain(theme.text(sentence(record, names or {}))).rstrip(".")
    except (TypeError, ValueError, ArithmeticError):  # a figure that is none
        said = theme.text(sentence({"kind": record["kind"]}, {})).rstrip(".")
    return Text(f"{when}{said}.")


def _was_red(theme: Theme, boat: Boat) -> Text | None:
    if boat.past is None or boat.standing <= Standing.WAS_IN_DANGER:
        return None
    words = Phrase("Was in danger (unheard)") if boat.past.was_unheard else Phrase("Was in danger")
    return Text(theme.text(words), theme.palette.states["danger"])


def _past_lines(theme: Theme, past: Past, width: int) -> Lines:
    time = duration(theme, past.age_s)
    said = (
        theme.say("She was in danger while out of contact. That began {time} ago.", time=time)
        if past.was_unheard
        else theme.say("She was in danger. That began {time} ago.", time=time)
    )
    return wrap(Text(said, theme.palette.states["danger"]), width)


def _standing(theme: Theme, boat: Boat) -> Text:
    words, state = STANDINGS[boat.standing]
    return Text(f" {theme.text(words)} ", " on ".join(theme.palette.banners[state]) if state else "")


def _alert(theme: Theme, alert: Json) -> Text:
    state = str(alert.get("state"))
    colour = PRIORITY_STATES.get(str(alert.get("priority"))) if is_in_force(alert) else None
    title = Text(headline(theme, alert), theme.palette.states[colour] if colour else "")
    return Text.assemble(title, plain(f" ({theme.text(_ALERT_STATES.get(state, state))}) {alert.get('detail') or ''}"))
