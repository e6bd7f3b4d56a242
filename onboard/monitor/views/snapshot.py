"""All that the monitor knows at one moment, as the JSON of docs/interface.md. Its `screen` member is internal."""

from functools import lru_cache

from onboard.advice.limits import Limit
from onboard.criteria.as_json import assessment_json, ground_json
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import State
from onboard.criteria.waves.index import Iswi
from onboard.installation.load import Installation
from onboard.json_types.assessment import AssessmentJson
from onboard.json_types.snapshot import Snapshot
from onboard.json_types.status import (
    AdviceJson,
    AlertJson,
    AmountJson,
    LimitJson,
    LinkJson,
    RollJson,
    SensorJson,
    StatusJson,
    UnrecordedJson,
)
from onboard.monitor.alerts.board import Alert
from onboard.monitor.commands import command_json
from onboard.monitor.core import Monitor
from onboard.monitor.inputs.channel import Channel
from onboard.monitor.inputs.instruments import Link
from onboard.monitor.loading.tracker import Amount, Origin
from onboard.monitor.views.advice_text import Advice, AdviceText
from onboard.monitor.views.helm_advice import helm_advice
from onboard.monitor.views.notes import notes
from onboard.monitor.views.screen import screen
from onboard.monitor.views.sea import sea_json
from onboard.monitor.views.water import floods_json, freeboards_json
from onboard.roll.meter import knows_her_factor, measured_json
from onboard.unrecorded.causes import Kind
from onboard.unrecorded.explain import Finding
from onboard.unrecorded.in_words import what_to_do
from onboard.vessel.model import Vessel
from onboard.vessel.spaces import Load
from onboard.words.boxes import box_count
from onboard.words.translator import Language, Translator


def snapshot(monitor: Monitor, translator: Translator, now_s: float) -> Snapshot:
    assessment, grounds, advice_and_limits = (
        monitor.assessment,
        monitor.installation.chart.grounds,
        monitor.advice_and_limits,
    )
    amounts, box_t = (
        {amount.feed.key: amount for amount in monitor.loading.amounts()},
        monitor.entry_history.box_kg / 1000,
    )
    explained, vessel = monitor.heel_is_explained, monitor.installation.vessel
    advice_text = AdviceText(
        advice_and_limits,
        vessel,
        amounts,
        box_t,
        monitor.alerts.best_state_by_weights(explained),
        helm_advice(monitor.sea_watch),
        what_to_do(monitor.found),
        monitor.flood_watch.floods,
    )
    advice, homeward = advice_text.advice(monitor.alerts.shown), monitor.route_watch.homeward
    state = monitor.state
    passes_at = {cmo: bool(assessment and assessment.passes_at(cmo)) for cmo in {ground.cmo for ground in grounds}}
    knows_her = state is not State.UNKNOWN and not monitor.alerts.withholds_limits
    status: StatusJson = {
        "state": state,
        "vessel_name": vessel.spec.name,
        "alerts": [alert_json(alert, translator) for alert in monitor.alerts.shown],
        "notes": [{"key": key, "text": translator.text(text)} for key, text in notes(monitor)],
        "unrecorded": unrecorded_json(monitor.found),
        "floods": floods_json(monitor, translator),
        "freeboards": freeboards_json(monitor),
        "advice": [_advice_json(each, translator) for each in advice],
        "limits": [_limit_json(limit, _counted(vessel, limit.feed), box_t) for limit in advice_and_limits.limits]
        if advice_and_limits and knows_her
        else None,
        "passes_homeward": homeward.margin >= 0 if assessment and homeward else None,
        "assessment": present_assessment(monitor, translator),
        "iswi_is_current": monitor.iswi_watch.is_current,
        "iswi_at_departure": left.value if (left := monitor.iswi_watch.at_departure) else None,
        "roll": roll_json(monitor, now_s),
        "sea": sea_json(monitor, now_s),
        "heel_deg": monitor.heel_watch.heel_deg,
        "loading": [_amount_json(amount, _counted(vessel, key), translator) for key, amount in amounts.items()],
        "box_kg": monitor.entry_history.box_kg,
        "sensors": [
            _sensor_json(monitor, channel, translator, now_s) for channel in monitor.instruments.channels.values()
        ],
        "links": [_link_json(link, translator) for link in monitor.instruments.links.values()],
        "grounds": [{**ground_json(ground), "open": passes_at[ground.cmo]} for ground in grounds],
        "ground_by_hand": monitor.ground_tracker.chosen is not None,
    }
    done = command_json(advice[0].entry) if advice and advice[0].entry else None
    return {**status, "screen": screen(monitor, status, done, translator, now_s)}


def present_assessment(monitor: Monitor, translator: Translator) -> AssessmentJson | None:
    if (assessment := monitor.assessment) is None:
        return None
    iswi = monitor.iswi_watch.result.iswi if monitor.iswi_watch.result and assessment.stability else None
    return _assessment_json(assessment, iswi, monitor.installation, translator.language)


@lru_cache(maxsize=1)  # most snapshots have the same assessment as the last
def _assessment_json(
    assessment: Assessment, iswi: Iswi | None, installation: Installation, language: Language
) -> AssessmentJson:
    return assessment_json(assessment, iswi, installation.chart.grounds, Translator(language))


def alert_json(alert: Alert, translator: Translator) -> AlertJson:
    return {
        "key": alert.rule.key,
        "priority": alert.priority,
        "state": alert.state,
        "headline": translator.text(alert.rule.headline),
        "detail": translator.text(alert.detail),
        "also": [other.rule.key for other in alert.also],
    }


def unrecorded_json(found: Finding) -> UnrecordedJson | None:
    if found.is_empty:
        return None
    shares = found.worst.shares
    return {
        "cause": shares[-1].cause.kind if shares else Kind.ALOFT,
        "mass_t": round(sum(share.weight.mass_t for share in shares), 3) if shares else None,
        "heel_deg": found.evidence.heel_deg,
        "trim_deg": -found.evidence.trim_deg + 0.0,
    }


def _advice_json(advice: Advice, translator: Translator) -> AdviceJson:
    return {
        "alert": advice.alert,
        "text": translator.text(advice.text),
        "action": advice.action,
        "mass_t": advice.mass_t,
        "state_after": advice.state_after,
        "loading_after": dict(advice.amounts_after),
        "follows": advice.follows,
    }


def _counted(vessel: Vessel, feed: str) -> Load | None:
    """The load, if it goes by the string, the net or the pot."""
    load = vessel.loads.get(feed.removeprefix("loads."))
    return load if load and load.unit else None


def _limit_json(limit: Limit, gear: Load | None, box_t: float) -> LimitJson:
    return {
        "feed": limit.feed,
        "green_t": limit.green_t,
        "red_t": limit.red_t,
        "most_t": limit.most_t,
        "green_boxes": box_count(limit.green_t, box_t),
        "red_boxes": box_count(limit.red_t, box_t),
        "green_count": round(limit.green_t / gear.unit_t) if gear else None,
        "red_count": round(limit.red_t / gear.unit_t) if gear else None,
    }


def _link_json(link: Link, translator: Translator) -> LinkJson:
    return {
        "name": link.name,
        "trouble": translator.text(link.trouble) if link.trouble else None,
        "readings": link.readings,
        "garbled": link.garbled,
        "dropped": link.dropped,
    }


def _amount_json(amount: Amount, gear: Load | None, translator: Translator) -> AmountJson:
    feed = amount.feed
    return {
        "feed": feed.key,
        "name": translator.text(feed.name),
        "kind": feed.kind,
        "is_catch": feed.is_catch,
        "value": amount.value,
        "unit": feed.unit,
        "full": feed.full or 0.0,
        "counted_in": gear.unit if gear else None,
        "unit_t": gear.unit_t if gear else None,
        "origin": amount.origin,
        "takes_entries": amount.origin is not Origin.SENSOR,
    }


def _sensor_json(monitor: Monitor, channel: Channel, translator: Translator, now_s: float) -> SensorJson:
    return {
        "feeds": channel.feed.key,
        "name": translator.text(channel.feed.name),
        "health": channel.health,
        "value": monitor.instruments.value(channel.feed.key),
        "unit": channel.feed.unit,
        "age_s": None if channel.good_at_s is None else now_s - channel.good_at_s,
        "refused": channel.refused,
        "remark": translator.text(channel.remark) if channel.remark else None,
    }


def roll_json(monitor: Monitor, now_s: float) -> RollJson:
    watch, estimate = monitor.roll_watch, monitor.roll_watch.estimate
    return {
        **measured_json(estimate.measured if estimate else watch.no_estimate),
        "age_s": now_s - estimate.made_s if estimate else None,
        "computed_gm_m": estimate.computed_gm_m if estimate else None,
        "computed_list_deg": estimate.computed_list_deg if estimate else None,
        "factor_assumed": not knows_her_factor(monitor.installation.vessel.spec),
        "trips": [
            {"trips": each.trips, "estimates": each.estimates, "gm_m": each.gm_m, "heel_deg": each.heel_deg}
            for each in watch.history.differences
            if each.estimates
        ],
    }
