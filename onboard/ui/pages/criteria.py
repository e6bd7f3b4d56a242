"""Every criterion, with its value and its limit."""

from rich.text import Text

from onboard.criteria.in_words import tables
from onboard.ui.layout import Lines, Row, columns, heading, verdict, wrap
from onboard.ui.theme import Json, Theme


def page(theme: Theme, snapshot: Json, width: int, height: int) -> Lines:
    return [heading(theme, theme.say("Criteria"), width), *criteria(theme, snapshot["assessment"], width)]


def criteria(theme: Theme, assessment: Json, width: int) -> Lines:
    if not assessment["afloat"]:
        mass = theme.figure(assessment["displacement_t"], "t", 1)
        return wrap(theme.say("She has no floating position at {mass}.", mass=mass), width)
    rows: list[Row] = []
    for table in tables(theme, assessment):
        rows.append(("",))
        for line in table:
            label = Text(line.label, theme.palette.strong if line is table[0] else "")
            rows.append((label, line.value, line.limit, verdict(theme, line.passes), line.note))
    lines = [Text(theme.ground(assessment))] * bool(assessment["ground"]["name"])
    lines += columns(rows[1:], width, right=(1, 2), shrinks=4)
    if notes := assessment["estimates"].values():
        lines += [Text(""), Text(theme.say("Assumed"), theme.palette.strong)]
    return lines + [line for note in notes for line in wrap(f"- {note}", width, indent=2)]
