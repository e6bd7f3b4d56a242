"""How a screen shows an alert: its colour, what else it names, and how its advice reads on."""

from collections.abc import Iterator

from onboard.criteria.check import PRIORITY_STATES
from onboard.json_types.questions import PastAlert
from onboard.json_types.records import AlertRecord
from onboard.json_types.snapshot import AdviceLine, ShownAlert
from onboard.json_types.status import AdviceJson, AlertJson
from onboard.monitor.alerts.board import AlertState
from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.alerts.rule import Priority, Rule
from onboard.monitor.alerts.table import RULES_BY_KEY
from onboard.words.translator import Translator


def shown_alert(alert: AlertJson, advice: list[AdviceJson], can_be_done: bool, translator: Translator) -> ShownAlert:
    """`advice` is that for all the alerts, and `can_be_done` says whether one key records the first of it."""
    needs_key = alert["state"] != AlertState.ACKNOWLEDGED and alert["priority"] != Priority.CAUTION
    return {
        **alert,
        "colour": _colour(alert),
        "asks_attention": PRIORITY_STATES[alert["priority"]] if needs_key else None,
        "also_headlines": list(_also_headlines(alert, translator)),
        "advice": list(_advice_lines(alert, advice, can_be_done)),
    }


def past_alert(record: AlertRecord, translator: Translator) -> PastAlert:
    """In this screen's language, unless it is an alert that this release does not know."""
    rule = RULES_BY_KEY.get(record["key"])
    headline = translator.text(rule.headline) if rule else record["headline"]
    return {"time": record["time"], "headline": headline, "state": record["state"], "colour": _colour(record)}


def _colour(alert: AlertJson) -> str | None:
    is_over = alert["state"] in (AlertState.RECTIFIED, AlertState.NORMAL)
    return None if is_over else PRIORITY_STATES[alert["priority"]]


def _also_headlines(alert: AlertJson, translator: Translator) -> Iterator[str]:
    """Only what adds to the headline: of the alerts about her loading, the gravest says it all."""
    said = [RULES_BY_KEY[alert["key"]]]
    for rule in map(RULES_BY_KEY.__getitem__, alert["also"]):
        if rule.priority is said[0].priority and not (rule.planned and any(map(_is_of_her_loading, said))):
            yield translator.text(rule.headline)
        said.append(rule)


def _is_of_her_loading(rule: Rule) -> bool:
    return rule.planned or rule.key is AlertKey.FLOODING


def _advice_lines(alert: AlertJson, advice: list[AdviceJson], can_be_done: bool) -> Iterator[AdviceLine]:
    own = [each for each in advice if each["alert"] in (alert["key"], *alert["also"])]
    for each in own:
        line: AdviceLine = {"text": each["text"], "link": "note", "can_be_done": can_be_done and each is advice[0]}
        if each is own[0]:
            line["link"] = "first"
        elif each["follows"] or (each["loading_after"] and advice[0]["action"] in ("nothing", "flooding")):
            line["link"] = "then"
        elif each["loading_after"] or each["action"] == "shelter":
            line["link"] = "or"
        yield line
