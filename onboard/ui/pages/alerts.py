"""The alerts: in the few lines that every page carries, and in full with their history."""

from datetime import datetime

from rich.text import Text

from onboard.monitor.alerts.table import RULES_BY_KEY
from onboard.ui.layout import Lines, Row, columns, fit, heading, wrap
from onboard.ui.theme import PRIORITY_STATES, Json, Theme
from onboard.words.phrases import Phrase

_STATES = {
    "active": Phrase("NEW"),
    "silenced": Phrase("silenced"),
    "acknowledged": Phrase("seen"),
    "rectified": Phrase("over"),
    "normal": Phrase("cleared"),
}


def awaits_acknowledgement(alert: Json) -> bool:
    return bool(alert["state"] != "acknowledged" and alert["priority"] != "caution")


def summary(theme: Theme, snapshot: Json, width: int, height: int, lit: bool = False) -> tuple[Lines, list[str]]:
    """The gravest alert with its best advice, then the names of the others; and the keys of all that could be read."""
    waiting = _waiting(theme, snapshot)
    if not snapshot["alerts"]:
        return wrap(waiting or theme.say("No alerts."), width, height), []
    first, *others = snapshot["alerts"]
    named, keys = _also(theme, first), [first["key"]]
    for alert in sorted(others, key=lambda alert: alert["state"] == "acknowledged"):
        longer = Text("  ").join(filter(None, [named, _headline(theme, alert, lit)]))
        if longer.cell_len > width - 4 and keys[1:]:
            break
        named, keys = longer, [*keys, alert["key"]]
    if hidden := len(snapshot["alerts"]) - len(keys):
        named = Text.assemble(fit(named, width - 4), f" +{hidden}")
    last = [fit(named or waiting, width)] if named or waiting else []
    best, *further = _advice(theme, snapshot, first) or [Text("")]
    spare = height - 1 - len(last)
    deed = [fit(line, width, theme.palette.deed) for line in wrap(best, width, min(2, spare), indent=2) if best]
    cause, spare = [_cause(theme, first, lit)], spare - len(deed)
    if cause[0].cell_len > width and spare:  # the deed comes straight under the headline, and the figures after it
        cause = [_headline(theme, first, lit)]
        deed += (figures := wrap(f"  {first['detail']}", width, spare, indent=2))
        spare -= len(figures)
    for advice in further:
        if (spare := spare - len(lines := wrap(advice, width, indent=2))) < 0:
            break
        deed += lines
    return cause + deed + last, keys


def in_full(theme: Theme, snapshot: Json, width: int) -> Lines:
    texts: list[Text] = []
    for alert in snapshot["alerts"]:
        texts += filter(None, [_cause(theme, alert, lit=False), _also(theme, alert), *_advice(theme, snapshot, alert)])
    texts += filter(None, [Text(_waiting(theme, snapshot))])
    return [line for text in texts or [Text(theme.say("No alerts."))] for line in wrap(text, width, indent=2)]


def page(theme: Theme, snapshot: Json, history: list[Json], width: int) -> Lines:
    rows: list[Row] = [
        (
            f"{datetime.fromisoformat(past['time']).astimezone():%d/%m %H:%M:%S}",
            Text(_headline_of(theme, past["key"]) or past["headline"], _style(theme, past)),
            theme.text(_STATES[past["state"]]),
        )
        for past in history
    ]
    now = [heading(theme, theme.say("Alerts now"), width), *in_full(theme, snapshot, width)]
    return [*now, heading(theme, theme.say("History"), width), *columns(rows, width, gap=2, shrinks=1)]


def _style(theme: Theme, alert: Json) -> str:
    over = alert["state"] in ("rectified", "normal")
    return theme.palette.ink if over else theme.palette.states[PRIORITY_STATES[alert["priority"]]]


def _headline_of(theme: Theme, key: str) -> str:
    return theme.text(RULES_BY_KEY[key].headline) if key in RULES_BY_KEY else ""


def _headline(theme: Theme, alert: Json, lit: bool) -> Text:
    """It flashes until it is acknowledged."""
    note = "" if alert["priority"] == "caution" else f" ({theme.text(_STATES[alert['state']])})"
    flash = " reverse" if lit and awaits_acknowledgement(alert) else ""
    return Text.assemble((f"■ {alert['headline']}{note}", _style(theme, alert) + flash))


def _cause(theme: Theme, alert: Json, lit: bool) -> Text:
    return Text.assemble(_headline(theme, alert, lit), "" if alert["state"] == "rectified" else f"  {alert['detail']}")


def _also(theme: Theme, alert: Json) -> Text:
    """Only what adds to the headline: of the alerts about her loading, the gravest says it all."""
    said, news = [RULES_BY_KEY[alert["key"]]], []
    for rule in map(RULES_BY_KEY.__getitem__, alert["also"]):
        if rule.priority is said[0].priority and not any(rule.planned and other.planned for other in said):
            news.append(theme.text(rule.headline))
        said.append(rule)
    return Text(theme.say("Also: {alerts}.", alerts="; ".join(news)) if news else "")


def _advice(theme: Theme, snapshot: Json, alert: Json) -> list[Text]:
    found: list[Text] = []
    for advice in snapshot["advice"]:
        if advice["alert"] not in (alert["key"], *alert["also"]):
            continue
        if not found:
            done = advice is snapshot["advice"][0] and snapshot["screen"]["done"]
            hint = "  " + theme.say("[d: done]") if done else ""
            found.append(Text(f"► {advice['text']}{hint}"))
        elif advice["follows"] or (advice["mass_t"] and snapshot["advice"][0]["action"] == "nothing"):
            found.append(Text("  " + theme.say("Then: {advice}", advice=advice["text"])))
        else:
            found.append(
                Text(
                    "  " + theme.say("Or: {advice}", advice=advice["text"])
                    if advice["mass_t"] or advice["action"] == "shelter"
                    else f"  {advice['text']}"
                )
            )
    return found


def _waiting(theme: Theme, snapshot: Json) -> str:
    names = dict.fromkeys(sensor["name"] for sensor in snapshot["sensors"] if sensor["health"] == "waiting")
    return theme.say("Waiting for {names}.", names="; ".join(names)) if names else ""
