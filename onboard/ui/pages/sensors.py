"""The health of each sensor, port and broker."""

from rich.text import Text

from onboard.json_types.snapshot import Snapshot
from onboard.ui.layout import Lines, Row, columns, heading, wrap
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase

_HEALTH = {
    "absent": (Phrase("not fitted"), None),
    "waiting": (Phrase("waiting"), "caution"),
    "ok": (Phrase("working"), "safe"),
    "stale": (Phrase("SILENT"), "danger"),
    "impossible": (Phrase("FAULTY"), "danger"),
}
_COORDINATES = {"latitude": Phrase("Latitude"), "longitude": Phrase("Longitude")}


def page(theme: Theme, snapshot: Snapshot, width: int, height: int) -> Lines:
    rows: list[Row] = [
        (theme.say("Sensor"), theme.say("Reads"), theme.say("State"), theme.say("Age"), theme.say("Refused"))
    ]
    for sensor in snapshot["sensors"]:
        word, state = _HEALTH[sensor["health"]]
        doubt = snapshot["screen"]["doubted"].get(sensor["feeds"])
        decimals = 4 if sensor["feeds"] in _COORDINATES else 2 if sensor["unit"] == "t" else 1
        rows.append(
            (
                theme.text(_COORDINATES.get(sensor["feeds"], sensor["name"])),
                theme.figure(sensor["value"], sensor["unit"], decimals),
                Text(doubt or theme.text(word), theme.palette.states[state] if state else ""),
                theme.figure(sensor["age_s"], "s", 0),
                str(sensor["refused"]),
            )
        )
    links: list[Row] = [(theme.say("Link"), theme.say("Readings"), theme.say("Garbled"))]
    links += [(link["name"], str(link["readings"]), str(link["garbled"])) for link in snapshot["links"]]
    return [
        heading(theme, theme.say("Sensors"), width),
        *_noted(
            theme, columns(rows, width, (1, 3, 4), gap=2), [sensor["remark"] for sensor in snapshot["sensors"]], width
        ),
        Text(""),
        *_noted(theme, columns(links, width, (1, 2), gap=2), [link["trouble"] for link in snapshot["links"]], width),
    ]


def _noted(theme: Theme, table: Lines, notes: list[str | None], width: int) -> Lines:
    lines = []
    for line, note in zip(table, [None, *notes], strict=True):
        lines += [line, *(wrap(Text(f"  {note}", theme.palette.states["caution"]), width, indent=2) if note else [])]
    return lines
