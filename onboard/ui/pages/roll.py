"""What her roll shows, beside what her loading says: now, and trip by trip."""

from rich.text import Text

from onboard.json_types.status import RollJson, TripRollJson
from onboard.ui.assessed import Assessed
from onboard.ui.layout import Lines, Row, columns, heading, wrap
from onboard.ui.theme import Theme


def page(theme: Theme, view: Assessed, width: int, height: int) -> Lines:
    roll, say, lowered_m = view.snapshot["roll"], theme.say, view.assessment["gm_lowered_m"]
    if why_not := view.snapshot["screen"]["why_no_roll"]:
        lines = [
            heading(theme, say("GM from her roll"), width),
            Text(theme.text((say("No estimate."), why_not))),
        ]
    else:
        lines = [
            heading(theme, say("GM from her roll") + f", {theme.age(roll['age_s'] or 0.0)}", width),
            *_now(theme, roll, width),
        ]
    if lowered_m:
        note = say("She is assessed with {loss} less GM than her loading gives.", loss=theme.figure(lowered_m, "m"))
        lines += wrap(Text(note, theme.palette.states["caution"]), width)
    if roll["factor_assumed"]:
        lines += wrap(
            say("Her roll factor is assumed, so only a large loss would show. Do a harbour roll test."), width
        )
    if roll["trips"]:
        lines += [
            heading(theme, say("Measured less computed, newest trip first"), width),
            *_trips(theme, roll["trips"], width),
        ]
    return lines


def _now(theme: Theme, roll: RollJson, width: int) -> Lines:
    say, figure, strong = theme.say, theme.figure, theme.palette.strong
    interval = say("{least} to {most}", least=figure(roll["gm_low_m"]), most=figure(roll["gm_high_m"], "m"))
    rows: list[Row] = [
        ("", say("By her loading"), say("Measured")),
        ("GM", figure(roll["computed_gm_m"], "m"), Text(figure(roll["gm_m"], "m"), strong), interval),
        (say("Heel"), theme.heel(roll["computed_list_deg"]), Text(theme.heel(roll["heel_deg"]), strong)),
        (say("Roll period"), "", Text(figure(roll["period_s"], "s"), strong)),
    ]
    return columns(rows, width, right=(1, 2), gap=3)


def _trips(theme: Theme, trips: list[TripRollJson], width: int) -> Lines:
    rows: list[Row] = [(theme.say("Trip"), theme.say("Estimates"), "GM", theme.say("Heel"))]
    last = sum(each["trips"] for each in trips)
    for each in reversed(trips):
        numbers = str(last) if each["trips"] == 1 else f"{last - each['trips'] + 1}-{last}"
        rows.append(
            (numbers, str(each["estimates"]), theme.number(f"{each['gm_m']:+z.2f} m"), theme.heel(each["heel_deg"]))
        )
        last -= each["trips"]
    return columns(rows, width, right=(1, 2, 3), gap=3)
