"""What her roll shows, beside what her loading says: now, and trip by trip."""

from rich.text import Text

from onboard.roll.meter import LACKS
from onboard.ui.layout import Lines, Row, columns, heading, wrap
from onboard.ui.look import Json, Look


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    roll, say, lowered_m = snapshot["roll"], look.say, snapshot["assessment"]["gm_lowered_m"]
    if roll["why_not"]:
        lines = [
            heading(look, say("GM from her roll"), width),
            Text(look.text((say("No estimate."), LACKS[roll["why_not"]]))),
        ]
    else:
        lines = [
            heading(look, f"{say('GM from her roll')}, {look.age(roll['age_s'])}", width),
            *_now(look, roll, width),
        ]
    if lowered_m:
        note = say("She is assessed with {loss} less GM than her loading gives.", loss=look.figure(lowered_m, "m"))
        lines += wrap(Text(note, look.palette.states["caution"]), width)
    if roll["factor_assumed"]:
        lines += wrap(
            say("Her roll factor is assumed, so only a large loss would show. Do a harbour roll test."), width
        )
    if roll["trips"]:
        lines += [
            heading(look, say("Measured less computed, newest trip first"), width),
            *_trips(look, roll["trips"], width),
        ]
    return lines


def _now(look: Look, roll: Json, width: int) -> Lines:
    say, figure, strong = look.say, look.figure, look.palette.strong
    interval = say("{least} to {most}", least=figure(roll["gm_low_m"]), most=figure(roll["gm_high_m"], "m"))
    rows: list[Row] = [
        ("", say("By her loading"), say("Measured")),
        ("GM", figure(roll["computed_gm_m"], "m"), Text(figure(roll["gm_m"], "m"), strong), interval),
        (say("Heel"), look.heel(roll["computed_list_deg"]), Text(look.heel(roll["heel_deg"]), strong)),
        (say("Roll period"), "", Text(figure(roll["period_s"], "s"), strong)),
    ]
    return columns(rows, width, right=(1, 2), gap=3)


def _trips(look: Look, trips: list[Json], width: int) -> Lines:
    rows: list[Row] = [(look.say("Trip"), look.say("Estimates"), "GM", look.say("Heel"))]
    last = sum(each["trips"] for each in trips)
    for each in reversed(trips):
        numbers = str(last) if each["trips"] == 1 else f"{last - each['trips'] + 1}-{last}"
        rows.append(
            (numbers, str(each["estimates"]), look.number(f"{each['gm_m']:+z.2f} m"), look.heel(each["heel_deg"]))
        )
        last -= each["trips"]
    return columns(rows, width, right=(1, 2, 3), gap=3)
