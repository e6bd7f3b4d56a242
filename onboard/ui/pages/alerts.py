"""The alerts: in the few lines that every page carries, and in full with their history."""

import math
from datetime import datetime

from rich.cells import cell_len
from rich.text import Text

from onboard.json_types.questions import PastAlert
from onboard.json_types.snapshot import AdviceLine, ShownAlert, Snapshot
from onboard.ui.layout import Lines, Row, columns, fit, heading, wrap
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase

_STATES = {
    "active": Phrase("NEW"),
    "silenced": Phrase("silenced"),
    "acknowledged": Phrase("seen"),
    "rectified": Phrase("over"),
    "normal": Phrase("cleared"),
}


def summary(theme: Theme, snapshot: Snapshot, width: int, height: int, lit: bool = False) -> tuple[Lines, list[str]]:
    """The gravest alert with its best advice, then the names of the others; and the keys of all that could be read."""
    waiting, notes = _waiting(theme, snapshot), [Text(note) for note in snapshot["screen"]["notes"]]
    if not snapshot["screen"]["alerts"]:
        lines = wrap(waiting or theme.say("No alerts."), width, height)
        noted = _with_notes(lines if waiting else [], notes, width, height)
        return noted if waiting else [*lines[: height - len(noted)], *noted], []
    first, *others = snapshot["screen"]["alerts"]
    named, keys = _also(theme, first), [first["key"]]
    for alert in sorted(others, key=lambda alert: alert["state"] == "acknowledged"):
        longer = Text("  ").join(filter(None, [named, _headline(theme, alert, lit)]))
        if longer.cell_len > width - 4 and keys[1:]:
            break
        named, keys = longer, [*keys, alert["key"]]
    if hidden := len(snapshot["screen"]["alerts"]) - len(keys):
        named = Text.assemble(fit(named, width - 4), f" +{hidden}")
    last = [fit(named or _waiting(theme, snapshot, width), width)] if named or waiting else []
    best, *further = _advice(theme, first) or [Text("")]
    spare = height - 1 - len(last)
    deed = [fit(line, width, theme.palette.deed) for line in wrap(best, width, min(2, spare), indent=2) if best]
    cause, spare = [_cause(theme, first, lit)], spare - len(deed)
    if cause[0].cell_len > width and spare:  # the deed comes straight under the headline, and the figures after it
        cause = [_headline(theme, first, lit)]
        deed += (figures := wrap(f"  {first['detail']}", width, spare, indent=2))
        spare -= len(figures)
    noted = _with_notes([], notes, width, spare)
    spare -= len(noted)
    for advice in further:
        if (spare := spare - len(lines := wrap(advice, width, indent=2))) < 0:
            break
        deed += lines
    return cause + deed + noted + last, keys


def in_full(theme: Theme, snapshot: Snapshot, width: int) -> Lines:
    texts: list[Text] = []
    for alert in snapshot["screen"]["alerts"]:
        texts += filter(None, [_cause(theme, alert, lit=False), _also(theme, alert), *_advice(theme, alert)])
    texts += filter(None, [Text(_waiting(theme, snapshot))])
    texts = (texts or [Text(theme.say("No alerts."))]) + [Text(note["text"]) for note in snapshot["notes"]]
    return [line for text in texts for line in wrap(text, width, indent=2)]


def page(theme: Theme, snapshot: Snapshot, history: list[PastAlert], width: int) -> Lines:
    rows: list[Row] = [
        (
            f"{datetime.fromisoformat(past['time']).astimezone():%d/%m %H:%M:%S}",
            Text(past["headline"], _style(theme, past)),
            theme.text(_STATES[past["state"]]),
        )
        for past in history
    ]
    now = [heading(theme, theme.say("Alerts now"), width), *in_full(theme, snapshot, width)]
    return [*now, heading(theme, theme.say("History"), width), *columns(rows, width, gap=2, shrinks=1)]


def _with_notes(lines: Lines, notes: list[Text], width: int, height: int) -> Lines:
    """As many as fit whole."""
    for note in notes:
        if len(lines) + len(wrapped := wrap(note, width, indent=2)) <= height:
            lines = lines + wrapped
    return lines


def _style(theme: Theme, alert: ShownAlert | PastAlert) -> str:
    return theme.palette.states[alert["colour"]] if alert["colour"] else theme.palette.ink


def _headline(theme: Theme, alert: ShownAlert, lit: bool) -> Text:
    """It flashes until it is acknowledged."""
    note = "" if alert["priority"] == "caution" else f" ({theme.text(_STATES[alert['state']])})"
    flashes = theme.palette.flashes
    flash = flashes.get(alert["colour"] or "", flashes["unknown"]) if lit and alert["asks_attention"] else ""
    return Text.assemble((f"■ {alert['headline']}{note}", flash or _style(theme, alert)))


def _cause(theme: Theme, alert: ShownAlert, lit: bool) -> Text:
    return Text.assemble(_headline(theme, alert, lit), "" if alert["state"] == "rectified" else f"  {alert['detail']}")


def _also(theme: Theme, alert: ShownAlert) -> Text:
    headlines = alert["also_headlines"]
    return Text(theme.say("Also: {alerts}.", alerts="; ".join(headlines)) if headlines else "")


def _advice(theme: Theme, alert: ShownAlert) -> list[Text]:
    return [Text(_advice_line(theme, line)) for line in alert["advice"]]


def _advice_line(theme: Theme, line: AdviceLine) -> str:
    match line["link"]:
        case "first":
            return f"► {line['text']}" + ("  " + theme.say("[d: done]")) * line["can_be_done"]
        case "then":
            return "  " + theme.say("Then: {advice}", advice=line["text"])
        case "or":
            return "  " + theme.say("Or: {advice}", advice=line["text"])
        case "note":
            return f"  {line['text']}"


def _waiting(theme: Theme, snapshot: Snapshot, width: float = math.inf) -> str:
    """The names that do not fit are counted."""
    names, line = snapshot["screen"]["waiting_for"], ""
    for shown in range(len(names), 0, -1):
        more = f" +{len(names) - shown}" * (shown < len(names))
        if cell_len(line := theme.say("Waiting for {names}.", names="; ".join(names[:shown]) + more)) <= width:
            break
    return line
