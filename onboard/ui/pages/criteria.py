"""Every criterion, with its value and its limit."""

from collections.abc import Iterator

from rich.text import Text

from onboard.grounds.names import shipped
from onboard.ui.layout import Lines, Row, columns, heading, verdict, wrap
from onboard.ui.look import Json, Look
from onboard.words.phrases import Words

_FLOATING = (
    (Words("Displacement"), "displacement_t", "t"),
    (Words("KG"), "kg_m", "m"),
    (Words("Free surface"), "free_surface_m", "m"),
    (Words("Draught"), "draught_m", "m"),
    (Words("Trim"), "trim_m", "m"),
    (Words("Least freeboard"), "freeboard_m", "m"),
    (Words("Roll period"), "roll_period_s", "s"),
    (Words("Deck edge under at"), "deck_edge_angle_deg", "°"),
    (Words("Floods at"), "flooding_angle_deg", "°"),
    (Words("GZ vanishes at"), "vanishing_angle_deg", "°"),
    (Words("e70"), "e70_m_rad", "m·rad"),
)
_ZONES = {"green": Words("green zone"), "amber": Words("amber zone"), "red": Words("red zone")}
_MODES = {
    "dead_ship": Words("Dead ship"),
    "acceleration": Words("Excessive acceleration"),
    "pure_loss": Words("Pure loss"),
    "parametric_roll": Words("Parametric roll"),
    "surf_riding": Words("Surf-riding"),
}


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    return [heading(look, look.say("Criteria"), width), *criteria(look, snapshot["assessment"], width)]


def criteria(look: Look, assessment: Json, width: int) -> Lines:
    if not assessment["afloat"]:
        mass = look.figure(assessment["displacement_t"], "t", 1)
        return wrap(look.say("She has no floating position at {mass}.", mass=mass), width)
    rows = [row for section in (_galician, _rules, _floating, _waves) for row in section(look, assessment)]
    lines = [Text(look.ground(assessment))] * bool(assessment["ground"]["name"])
    lines += columns(rows[1:], width, right=(1, 2), shrinks=4)
    if notes := assessment["estimates"].values():
        lines += [Text(""), Text(look.say("Assumed"), look.palette.strong)]
    return lines + [line for note in notes for line in wrap(f"- {note}", width, indent=2)]


def _title(look: Look, title: str, passes: bool | None = None, note: str = "") -> Iterator[Row]:
    yield ("",)
    yield Text(title, look.palette.strong), look.say("Value"), look.say("Limit"), verdict(look, passes), note


def _floating(look: Look, assessment: Json) -> Iterator[Row]:
    yield ("",)
    for label, key, unit in _FLOATING:
        yield look.text(label), look.figure(assessment[key], unit)
    yield (
        look.say("List"),
        look.say("capsizes") if assessment["list_deg"] is None else look.heel(assessment["list_deg"]),
    )
    wolfson = assessment["wolfson"]
    yield (
        look.say("Limiting sea (Wolfson)"),
        look.figure(wolfson["limiting_hs_m"], "m"),
        "",
        "",
        look.text(_ZONES[wolfson["zone"]]),
    )


def _galician(look: Look, assessment: Json) -> Iterator[Row]:
    galician, figure = assessment["galician"], look.figure
    scope = "" if galician["in_scope"] else look.say("over 24 m")
    yield from _title(look, look.say("Galician criterion"), galician["passes"], scope)
    for label, value, least, unit in (
        ("SC", galician["sc"], galician["sc_min"], ""),
        ("GM", assessment["gm_m"], galician["gm_min_m"], "m"),
    ):
        yield label, figure(value, unit), figure(least, unit), verdict(look, value >= least)
    for label, key, unit in (("C1", "c1", ""), ("C2-1", "c2_1", ""), ("C2-2", "c2_2", ""), ("CWH", "cwh_m", "m")):
        yield label, figure(galician[key], unit)
    yield look.say("CMO here"), figure(galician["cmo"])
    yield look.say("Largest CMO passed"), figure(galician["max_cmo"])


def _rules(look: Look, assessment: Json) -> Iterator[Row]:
    for title, key in (("FAO", "fao"), ("RD 543/2007", "rd543"), (look.say("Lifting"), "lifting")):
        if rule := assessment[key]:
            yield from _title(look, title, rule["passes"], "" if rule["binds"] else look.say("does not bind her"))
            for check in rule["checks"].values():
                value, limit = (look.figure(check[part], check["unit"]) for part in ("value", "limit"))
                note = "" if check["required"] else look.say("not required")
                yield look.say(check["label"]), value, limit, verdict(look, check["passes"]), note


def _waves(look: Look, assessment: Json) -> Iterator[Row]:
    if not (iswi := assessment["iswi"]):
        return
    yield from _title(look, look.say("In waves"), note=look.text(shipped(iswi["climate"])))
    yield "ISWI", look.figure(iswi["value"]), look.figure(1), verdict(look, iswi["value"] <= 1)
    if spread := iswi["damping_range"]:
        yield look.say("Least, by damping"), look.figure(spread[0])
        yield look.say("Most, by damping"), look.figure(spread[1])
    for key, criterion in (iswi["criteria"] | {"SR1": iswi["sr1"]}).items():
        index = "" if key == "SR1" else look.say("index {index}", index=look.figure(criterion["pi"]))
        value, standard = (look.number(f"{criterion[part]:.3g}") for part in ("value", "standard"))
        yield key, value, standard, verdict(look, criterion["passes"]), index
    for key, mode in iswi["modes"].items():
        yield (
            look.text(_MODES[key]),
            "",
            "",
            verdict(look, mode["passes"]),
            "" if mode["applies"] else look.say("IMO exempts her"),
        )
