"""Every criterion, with its value and its limit."""

from rich.text import Text

from onboard.criteria.in_words import tables
from onboard.ui.layout import Lines, Row, columns, heading, verdict, wrap
from onboard.ui.look import Json, Look


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    return [heading(look, look.say("Criteria"), width), *criteria(look, snapshot["assessment"], width)]


def criteria(look: Look, assessment: Json, width: int) -> Lines:
    if not assessment["afloat"]:
        mass = look.figure(assessment["displacement_t"], "t", 1)
        return wrap(look.say("She has no floating position at {mass}.", mass=mass), width)
    rows: list[Row] = []
    for table in tables(look, assessment):
        rows.append(("",))
        for line in table:
            label = Text(line.label, look.palette.strong if line is table[0] else "")
            rows.append((label, line.value, line.limit, verdict(look, line.passes), line.note))
    lines = [Text(look.ground(assessment))] * bool(assessment["ground"]["name"])
    lines += columns(rows[1:], width, right=(1, 2), shrinks=4)
    if notes := assessment["estimates"].values():
        lines += [Text(""), Text(look.say("Assumed"), look.palette.strong)]
    return lines + [line for note in notes for line in wrap(f"- {note}", width, indent=2)]
