"""Every criterion of an assessment as titled tables, for the screen and for print."""

from collections.abc import Iterator

from onboard.criteria.check import reaches
from onboard.criteria.rule_sets import RULE_SETS
from onboard.criteria.waves.index import MODES, PLAIN_WORDS
from onboard.grounds.names import shipped
from onboard.json_types.assessment import AssessmentJson, IswiJson, RuleSetJson
from onboard.json_types.questions import CriterionLine
from onboard.words.phrases import Phrase
from onboard.words.translator import Translator

_ZONES = {"green": Phrase("green zone"), "amber": Phrase("amber zone"), "red": Phrase("red zone")}


def tables(translator: Translator, assessment: AssessmentJson) -> list[list[CriterionLine]]:
    """The first line of each is its title. There are none if she does not float."""
    if not assessment["afloat"]:
        return []
    lifting, iswi = assessment["lifting"], assessment["iswi"]
    found = [
        _galician(translator, assessment),
        *(_rule(translator, rule_set.title, assessment[key]) for key, rule_set in RULE_SETS.items()),
        *([_rule(translator, translator.say("Lifting"), lifting)] if lifting else []),
        _what_could_happen(translator, assessment),
        _floating(translator, assessment),
        _water(translator, assessment),
        *([_waves(translator, iswi)] if iswi else []),
    ]
    return [table for table in map(list, found) if len(table) > 1]


def _line(label: str, value: str = "", limit: str = "", passes: bool | None = None, note: str = "") -> CriterionLine:
    return {"label": label, "value": value, "limit": limit, "passes": passes, "note": note}


def _title(translator: Translator, title: str, passes: bool | None = None, note: str = "") -> CriterionLine:
    return _line(title, translator.say("Value"), translator.say("Limit"), passes, note)


def _what_could_happen(translator: Translator, assessment: AssessmentJson) -> Iterator[CriterionLine]:
    say, figure = translator.say, translator.figure
    yield _title(translator, say("What could happen next"))
    if mishap := assessment["mishap"]:
        list_deg, tightest = mishap["list_deg"], mishap["tightest"]
        label = say("A load lets go") if mishap["kind"] == "let_go" else say("A block swings out")
        heel = say("capsizes") if list_deg is None else translator.heel(list_deg)
        yield _line(label, heel, passes=tightest["passes"], note=mishap["name"])
        if tightest["unit"] is not None:
            value, limit = (figure(each, tightest["unit"]) for each in (tightest["value"], tightest["limit"]))
            yield _line(f"  {say(tightest['label'])}", value, limit, tightest["passes"])
    if snag := assessment["snag"]:
        pull, most = figure(snag["bollard_pull_t"], "t"), figure(snag["most_pull_t"], "t")
        yield _line(say("Pull in a snag"), pull, most, snag["survives"], say("does not bind her"))
        yield _line(
            say("Heel in a snag"), say("capsizes") if snag["heel_deg"] is None else figure(snag["heel_deg"], "°")
        )


def _water(translator: Translator, assessment: AssessmentJson) -> Iterator[CriterionLine]:
    say, figure = translator.say, translator.figure
    yield _line(say("Water and openings"), say("Value"))
    for bilge in assessment["bilges"].values():
        if bilge["level_m"]:
            yield _line(bilge["name"], figure(bilge["mass_t"], "t"), note=figure(bilge["level_m"], "m"))
        else:
            yield _line(bilge["name"], say("dry"))
    for each in (*assessment["doors"].values(), *assessment["valves"].values()):
        yield _line(each["name"], say("open") if each["open"] else say("shut"))
    if assessment["ice_t"] is not None:
        yield _line(say("Ice"), figure(assessment["ice_t"], "t"))


def _floating(translator: Translator, assessment: AssessmentJson) -> Iterator[CriterionLine]:
    say, wolfson, list_deg = translator.say, assessment["wolfson"], assessment["list_deg"]
    yield _line(say("As she floats"), say("Value"), note=say("beyond her book") if assessment["beyond_tables"] else "")
    for label, value, unit in (
        (say("Displacement"), assessment["displacement_t"], "t"),
        (say("KG"), assessment["kg_m"], "m"),
        (say("Free surface"), assessment["free_surface_m"], "m"),
        (say("Draught"), assessment["draught_m"], "m"),
        (say("Trim"), assessment["trim_m"], "m"),
        (say("Least freeboard"), assessment["freeboard_m"], "m"),
        (say("Roll period"), assessment["roll_period_s"], "s"),
        (say("Deck edge under at"), assessment["deck_edge_angle_deg"], "°"),
        (say("Floods at"), assessment["flooding_angle_deg"], "°"),
        (say("GZ vanishes at"), assessment["vanishing_angle_deg"], "°"),
        (say("e70"), assessment["e70_m_rad"], "m·rad"),
    ):
        yield _line(label, translator.figure(value, unit))
    if assessment["gm_lowered_m"]:
        yield _line(say("GM lost, by her roll"), translator.figure(assessment["gm_lowered_m"], "m"))
    yield _line(say("List"), say("capsizes") if list_deg is None else translator.heel(list_deg))
    yield _line(
        say("Limiting sea (Wolfson)"),
        translator.figure(wolfson["limiting_hs_m"], "m"),
        note=translator.text(_ZONES[wolfson["zone"]]) if wolfson["zone"] else "",
    )


def _galician(translator: Translator, assessment: AssessmentJson) -> Iterator[CriterionLine]:
    galician, figure, say = assessment["galician"], translator.figure, translator.say
    yield _title(
        translator, say("Galician criterion"), galician["passes"], "" if galician["in_scope"] else say("over 24 m")
    )
    for label, value, least, unit in (
        ("SC", galician["sc"], galician["sc_min"], ""),
        ("GM", assessment["gm_m"], galician["gm_min_m"], "m"),
    ):
        yield _line(label, figure(value, unit), figure(least, unit), reaches(value, least))
    for label, value in (("C1", galician["c1"]), ("C2-1", galician["c2_1"]), ("C2-2", galician["c2_2"])):
        yield _line(label, figure(value))
    yield _line("CWH", figure(galician["cwh_m"], "m"))
    yield _line(say("CMO here"), figure(galician["cmo"]))
    yield _line(say("Largest CMO passed"), figure(galician["max_cmo"]))


def _rule(translator: Translator, title: str, rule: RuleSetJson) -> Iterator[CriterionLine]:
    yield _title(translator, title, rule["passes"], "" if rule["binds"] else translator.say("does not bind her"))
    for check in rule["checks"].values():
        value, limit = (translator.figure(each, check["unit"] or "") for each in (check["value"], check["limit"]))
        yield _line(
            translator.say(check["label"]),
            value,
            limit,
            check["passes"],
            "" if check["required"] else translator.say("not required"),
        )


def _waves(translator: Translator, iswi: IswiJson) -> Iterator[CriterionLine]:
    say, figure = translator.say, translator.figure
    yield _title(translator, say("In waves"), note=translator.text(shipped(iswi["climate"])))
    yield _line("ISWI", figure(iswi["value"]), figure(1), iswi["value"] <= 1)
    yield _line(f"  {translator.text(_heaviest(iswi))}", note=say("weighs most"))
    if spread := iswi["damping_range"]:
        yield _line(say("Least, by damping"), figure(spread[0]))
        yield _line(say("Most, by damping"), figure(spread[1]))
    for key, criterion in (iswi["criteria"] | {"SR1": iswi["sr1"]}).items():
        index = "" if key == "SR1" else say("index {index}", index=figure(criterion["pi"]))
        value, standard = (translator.number(f"{each:.3g}") for each in (criterion["value"], criterion["standard"]))
        yield _line(key, value, standard, criterion["passes"], index)
    for key, share in shares_against_her(iswi).items():
        mode = iswi["modes"][key]
        note = "" if mode["applies"] else say("IMO exempts her")
        yield _line(translator.text(MODES[key]), figure(100 * share, "%"), passes=mode["passes"], note=note)


def _heaviest(iswi: IswiJson) -> Phrase:
    return PLAIN_WORDS[max(iswi["modes"], key=lambda key: iswi["modes"][key]["share"])]


def shares_against_her(iswi: IswiJson) -> dict[str, float]:
    """As fractions of 1. A mode that has so much to spare that it lowers the index has none."""
    against = {key: max(mode["share"], 0.0) for key, mode in iswi["modes"].items()}
    return {key: share / (sum(against.values()) or 1.0) for key, share in against.items()}
