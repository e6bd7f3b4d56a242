"""Every criterion, with its value and its limit."""

from rich.text import Text

from onboard.json_types.assessment import AssessmentJson
from onboard.json_types.questions import CriteriaAnswer, CriterionLine
from onboard.ui.layout import Lines, Row, columns, heading, verdict, wrap
from onboard.ui.theme import Theme


def page(theme: Theme, answer: CriteriaAnswer, width: int) -> Lines:
    title = heading(theme, theme.say("Criteria"), width)
    return [title, *criteria(theme, answer["assessment"], answer["tables"], width)]


def criteria(theme: Theme, assessment: AssessmentJson, tables: list[list[CriterionLine]], width: int) -> Lines:
    if not assessment["afloat"]:
        mass = theme.figure(assessment["displacement_t"], "t", 1)
        return wrap(theme.say("She has no floating position at {mass}.", mass=mass), width)
    rows: list[Row] = []
    for table in tables:
        rows.append(("",))
        for line in table:
            label = Text(line["label"], theme.palette.strong if line is table[0] else "")
            rows.append((label, line["value"], line["limit"], verdict(theme, line["passes"]), line["note"]))
    lines = [Text(theme.ground(assessment))] * bool(assessment["ground"]["name"])
    lines += columns(rows[1:], width, right=(1, 2), shrinks=4)
    if notes := assessment["estimates"].values():
        lines += [Text(""), Text(theme.say("Assumed"), theme.palette.strong)]
    return lines + [line for note in notes for line in wrap(f"- {note}", width, indent=2)]
