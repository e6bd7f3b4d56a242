"""The health of each sensor, port and broker."""

from rich.text import Text

from onboard.ui.layout import Lines, Row, columns, heading, wrap
from onboard.ui.look import Json, Look
from onboard.words.phrases import Words

_HEALTH = {
    "absent": (Words("not fitted"), None),
    "waiting": (Words("waiting"), "caution"),
    "ok": (Words("working"), "safe"),
    "stale": (Words("SILENT"), "danger"),
    "impossible": (Words("FAULTY"), "danger"),
}
_COORDINATES = {"latitude": Words("Latitude"), "longitude": Words("Longitude")}


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    rows: list[Row] = [(look.say("Sensor"), look.say("Reads"), look.say("State"), look.say("Age"), look.say("Refused"))]
    for sensor in snapshot["sensors"]:
        word, state = _HEALTH[sensor["health"]]
        decimals = 4 if sensor["feeds"] in _COORDINATES else 2 if sensor["unit"] == "t" else 1
        rows.append(
            (
                look.text(_COORDINATES.get(sensor["feeds"], sensor["name"])),
                look.figure(sensor["value"], sensor["unit"], decimals),
                Text(look.text(word), look.palette.states[state] if state else ""),
                look.figure(sensor["age_s"], "s", 0),
                str(sensor["refused"]),
            )
        )
    links: list[Row] = [(look.say("Link"), look.say("Readings"), look.say("Garbled"))]
    links += [(link["name"], str(link["readings"]), str(link["garbled"])) for link in snapshot["links"]]
    return [
        heading(look, look.say("Sensors"), width),
        *_noted(
            look, columns(rows, width, (1, 3, 4), gap=2), [sensor["remark"] for sensor in snapshot["sensors"]], width
        ),
        Text(""),
        *_noted(look, columns(links, width, (1, 2), gap=2), [link["trouble"] for link in snapshot["links"]], width),
    ]


def _noted(look: Look, table: Lines, notes: list[str | None], width: int) -> Lines:
    lines = []
    for line, note in zip(table, [None, *notes], strict=True):
        lines += [line, *(wrap(Text(f"  {note}", look.palette.states["caution"]), width, indent=2) if note else [])]
    return lines
