"""Every criterion of an assessment as titled tables, for the screen and for print."""

from collections.abc import Iterator
from dataclasses import dataclass

from onboard.criteria.as_json import Json
from onboard.criteria.waves.index import MODES
from onboard.grounds.names import shipped
from onboard.words.phrases import Words
from onboard.words.tongue import Tongue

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


@dataclass(frozen=True)
class Line:
    label: str
    value: str = ""
    limit: str = ""
    passes: bool | None = None
    note: str = ""


def tables(tongue: Tongue, assessment: Json) -> list[list[Line]]:
    """The first line of each is its title. She must be afloat."""
    rules = (("FAO", "fao"), ("RD 543/2007", "rd543"), (tongue.say("Lifting"), "lifting"))
    found = [
        _galician(tongue, assessment),
        *(_rule(tongue, title, assessment[key]) for title, key in rules if assessment[key]),
    ]
    found += [_floating(tongue, assessment), *([_waves(tongue, assessment["iswi"])] if assessment["iswi"] else [])]
    return [list(table) for table in found]


def _title(tongue: Tongue, title: str, passes: bool | None = None, note: str = "") -> Line:
    return Line(title, tongue.say("Value"), tongue.say("Limit"), passes, note)


def _floating(tongue: Tongue, assessment: Json) -> Iterator[Line]:
    say, wolfson, list_deg = tongue.say, assessment["wolfson"], assessment["list_deg"]
    yield Line(say("As she floats"), say("Value"), note=say("beyond her book") if assessment["beyond_tables"] else "")
    for label, key, unit in _FLOATING:
        yield Line(tongue.text(label), tongue.figure(assessment[key], unit))
    if assessment["gm_lowered_m"]:
        yield Line(say("GM lost, by her roll"), tongue.figure(assessment["gm_lowered_m"], "m"))
    yield Line(say("List"), say("capsizes") if list_deg is None else tongue.heel(list_deg))
    yield Line(
        say("Limiting sea (Wolfson)"),
        tongue.figure(wolfson["limiting_hs_m"], "m"),
        note=tongue.text(_ZONES[wolfson["zone"]]),
    )


def _galician(tongue: Tongue, assessment: Json) -> Iterator[Line]:
    galician, figure, say = assessment["galician"], tongue.figure, tongue.say
    yield _title(
        tongue, say("Galician criterion"), galician["passes"], "" if galician["in_scope"] else say("over 24 m")
    )
    for label, value, least, unit in (
        ("SC", galician["sc"], galician["sc_min"], ""),
        ("GM", assessment["gm_m"], galician["gm_min_m"], "m"),
    ):
        yield Line(label, figure(value, unit), figure(least, unit), value >= least)
    for label, key, unit in (("C1", "c1", ""), ("C2-1", "c2_1", ""), ("C2-2", "c2_2", ""), ("CWH", "cwh_m", "m")):
        yield Line(label, figure(galician[key], unit))
    yield Line(say("CMO here"), figure(galician["cmo"]))
    yield Line(say("Largest CMO passed"), figure(galician["max_cmo"]))


def _rule(tongue: Tongue, title: str, rule: Json) -> Iterator[Line]:
    yield _title(tongue, title, rule["passes"], "" if rule["binds"] else tongue.say("does not bind her"))
    for check in rule["checks"].values():
        value, limit = (tongue.figure(check[part], check["unit"]) for part in ("value", "limit"))
        yield Line(
            tongue.say(check["label"]),
            value,
            limit,
            check["passes"],
            "" if check["required"] else tongue.say("not required"),
        )


def _waves(tongue: Tongue, iswi: Json) -> Iterator[Line]:
    say, figure = tongue.say, tongue.figure
    yield _title(tongue, say("In waves"), note=tongue.text(shipped(iswi["climate"])))
    yield Line("ISWI", figure(iswi["value"]), figure(1), iswi["value"] <= 1)
    if spread := iswi["damping_range"]:
        yield Line(say("Least, by damping"), figure(spread[0]))
        yield Line(say("Most, by damping"), figure(spread[1]))
    for key, criterion in (iswi["criteria"] | {"SR1": iswi["sr1"]}).items():
        index = "" if key == "SR1" else say("index {index}", index=figure(criterion["pi"]))
        value, standard = (tongue.number(f"{criterion[part]:.3g}") for part in ("value", "standard"))
        yield Line(key, value, standard, criterion["passes"], index)
    for key, mode in iswi["modes"].items():
        yield Line(
            tongue.text(MODES[key]), passes=mode["passes"], note="" if mode["applies"] else say("IMO exempts her")
        )
