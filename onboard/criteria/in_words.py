"""Every criterion of an assessment as titled tables, for the screen and for print."""

from collections.abc import Iterator
from dataclasses import dataclass

from onboard.criteria.as_json import Json
from onboard.criteria.waves.index import MODES
from onboard.grounds.names import shipped
from onboard.words.phrases import Phrase
from onboard.words.translator import Translator

_FLOATING = (
    (Phrase("Displacement"), "displacement_t", "t"),
    (Phrase("KG"), "kg_m", "m"),
    (Phrase("Free surface"), "free_surface_m", "m"),
    (Phrase("Draught"), "draught_m", "m"),
    (Phrase("Trim"), "trim_m", "m"),
    (Phrase("Least freeboard"), "freeboard_m", "m"),
    (Phrase("Roll period"), "roll_period_s", "s"),
    (Phrase("Deck edge under at"), "deck_edge_angle_deg", "°"),
    (Phrase("Floods at"), "flooding_angle_deg", "°"),
    (Phrase("GZ vanishes at"), "vanishing_angle_deg", "°"),
    (Phrase("e70"), "e70_m_rad", "m·rad"),
)
_ZONES = {"green": Phrase("green zone"), "amber": Phrase("amber zone"), "red": Phrase("red zone")}


@dataclass(frozen=True)
class Line:
    label: str
    value: str = ""
    limit: str = ""
    passes: bool | None = None
    note: str = ""


def tables(translator: Translator, assessment: Json) -> list[list[Line]]:
    """The first line of each is its title. She must be afloat."""
    rules = (("FAO", "fao"), ("RD 543/2007", "rd543"), (translator.say("Lifting"), "lifting"))
    found = [
        _galician(translator, assessment),
        *(_rule(translator, title, assessment[key]) for title, key in rules if assessment[key]),
    ]
    found += [
        _floating(translator, assessment),
        *([_waves(translator, assessment["iswi"])] if assessment["iswi"] else []),
    ]
    return [list(table) for table in found]


def _title(translator: Translator, title: str, passes: bool | None = None, note: str = "") -> Line:
    return Line(title, translator.say("Value"), translator.say("Limit"), passes, note)


def _floating(translator: Translator, assessment: Json) -> Iterator[Line]:
    say, wolfson, list_deg = translator.say, assessment["wolfson"], assessment["list_deg"]
    yield Line(say("As she floats"), say("Value"), note=say("beyond her book") if assessment["beyond_tables"] else "")
    for label, key, unit in _FLOATING:
        yield Line(translator.text(label), translator.figure(assessment[key], unit))
    if assessment["gm_lowered_m"]:
        yield Line(say("GM lost, by her roll"), translator.figure(assessment["gm_lowered_m"], "m"))
    yield Line(say("List"), say("capsizes") if list_deg is None else translator.heel(list_deg))
    yield Line(
        say("Limiting sea (Wolfson)"),
        translator.figure(wolfson["limiting_hs_m"], "m"),
        note=translator.text(_ZONES[wolfson["zone"]]),
    )


def _galician(translator: Translator, assessment: Json) -> Iterator[Line]:
    galician, figure, say = assessment["galician"], translator.figure, translator.say
    yield _title(
        translator, say("Galician criterion"), galician["passes"], "" if galician["in_scope"] else say("over 24 m")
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


def _rule(translator: Translator, title: str, rule: Json) -> Iterator[Line]:
    yield _title(translator, title, rule["passes"], "" if rule["binds"] else translator.say("does not bind her"))
    for check in rule["checks"].values():
        value, limit = (translator.figure(check[part], check["unit"]) for part in ("value", "limit"))
        yield Line(
            translator.say(check["label"]),
            value,
            limit,
            check["passes"],
            "" if check["required"] else translator.say("not required"),
        )


def _waves(translator: Translator, iswi: Json) -> Iterator[Line]:
    say, figure = translator.say, translator.figure
    yield _title(translator, say("In waves"), note=translator.text(shipped(iswi["climate"])))
    yield Line("ISWI", figure(iswi["value"]), figure(1), iswi["value"] <= 1)
    if spread := iswi["damping_range"]:
        yield Line(say("Least, by damping"), figure(spread[0]))
        yield Line(say("Most, by damping"), figure(spread[1]))
    for key, criterion in (iswi["criteria"] | {"SR1": iswi["sr1"]}).items():
        index = "" if key == "SR1" else say("index {index}", index=figure(criterion["pi"]))
        value, standard = (translator.number(f"{criterion[part]:.3g}") for part in ("value", "standard"))
        yield Line(key, value, standard, criterion["passes"], index)
    for key, mode in iswi["modes"].items():
        yield Line(
            translator.text(MODES[key]), passes=mode["passes"], note="" if mode["applies"] else say("IMO exempts her")
        )
