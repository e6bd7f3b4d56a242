"""All that the monitor knows at one moment, as the JSON of docs/interface.md. Its `screen` member is internal."""

from dataclasses import asdict

from onboard.advice.limits import Limit
from onboard.criteria.as_json import Json, assessment_json, iswi_json
from onboard.criteria.check import State
from onboard.monitor.alerts.board import Alert
from onboard.monitor.core import Monitor
from onboard.monitor.inputs.channel import Channel
from onboard.monitor.loading.tracker import Amount, Origin
from onboard.monitor.views.advice_text import Advice, AdviceText, helm_advice
from onboard.monitor.views.cross_section import picture
from onboard.roll.meter import knows_her_factor, measured_json
from onboard.sea.polar import HAZARDS, OFF_BOW_DEG
from onboard.words.boxes import box_count
from onboard.words.translator import Translator


def snapshot(monitor: Monitor, translator: Translator, now_s: float) -> Json:
    assessment, grounds, advice_and_limits = (
        monitor.assessment,
        monitor.installation.chart.grounds,
        monitor.advice_and_limits,
    )
    iswi = monitor.iswi_watch.result.iswi if monitor.iswi_watch.result and assessment and assessment.stability else None
    amounts, box_t = (
        {amount.feed.key: amount for amount in monitor.loading.amounts()},
        monitor.entry_history.box_kg / 1000,
    )
    explained = monitor.heel_watch.is_explained
    advice_text = AdviceText(
        advice_and_limits,
        amounts,
        box_t,
        monitor.alerts.best_state_by_weights(explained),
        helm_advice(monitor.sea_watch),
        bool(monitor.roll_watch.lowered_m),
    )
    advice, homeward, last_done = (
        advice_text.advice(monitor.alerts.shown),
        monitor.route_watch.homeward,
        monitor.entry_history.last_done,
    )
    knows_her = monitor.state is not State.UNKNOWN and explained and not monitor.alerts.withholds_limits
    return {
        "state": monitor.state,
        "vessel_name": monitor.installation.vessel.spec.name,
        "alerts": [alert_json(alert, translator) for alert in monitor.alerts.shown],
        "advice": [_advice_json(each, translator) for each in advice],
        "limits": [_limit_json(limit, box_t) for limit in advice_and_limits.limits]
        if advice_and_limits and knows_her
        else None,
        "passes_homeward": assessment and homeward and homeward.margin >= 0,
        "assessment": assessment and assessment_json(assessment, iswi, grounds, translator),
        "iswi_is_current": monitor.iswi_watch.is_current,
        "iswi_at_departure": (left := monitor.iswi_watch.at_departure) and left.value,
        "roll": roll_json(monitor, now_s),
        "sea": sea_json(monitor, now_s),
        "heel_deg": monitor.heel_watch.heel_deg,
        "loading": [_amount_json(amount, translator) for amount in amounts.values()],
        "box_kg": monitor.entry_history.box_kg,
        "sensors": [
            _sensor_json(monitor, channel, translator, now_s) for channel in monitor.instruments.channels.values()
        ],
        "links": [
            vars(link) | {"trouble": link.trouble and translator.text(link.trouble)}
            for link in monitor.instruments.links.values()
        ],
        "grounds": [
            {"name": ground.name, "cmo": ground.cmo, "open": bool(assessment and assessment.passes_at(ground.cmo))}
            for ground in grounds
        ],
        "ground_by_hand": monitor.ground_tracker.chosen is not None,
        "screen": {
            "sound": vars(monitor.sounder.sound),
            "margin": assessment and max(assessment.margin, -1.0),
            "direction": monitor.trends.direction,
            "margins": [point and point["margin"] for point in monitor.trends.points(None, now_s)[1]],
            "picture": assessment and picture(assessment, monitor.heel_watch.heel_deg),
            "done": advice[0].entry.model_dump(mode="json") if advice and advice[0].entry else None,
            "undo": last_done and translator.text(last_done),
            "entries": monitor.entry_history.count,
            "haul_boxes": monitor.installation.haul_boxes(box_t),
            "stowable_t": {
                key: monitor.entry_history.entries.stowable_t(key) for key, a in amounts.items() if a.feed.is_catch
            },
            "awaited_t": sum(monitor.reconciler.awaited_t.values()),
            "distances_nm": monitor.ground_tracker.distances_nm,
        },
    }


def alert_json(alert: Alert, translator: Translator) -> Json:
    return {
        "key": alert.rule.key,
        "priority": alert.priority,
        "state": alert.state,
        "headline": translator.text(alert.rule.headline),
        "detail": translator.text(alert.detail),
        "also": [other.rule.key for other in alert.also],
    }


def _advice_json(advice: Advice, translator: Translator) -> Json:
    return {
        "alert": advice.alert,
        "text": translator.text(advice.text),
        "action": advice.action,
        "mass_t": advice.mass_t,
        "state_after": advice.state_after,
        "loading_after": dict(advice.amounts_after),
        "follows": advice.follows,
    }


def _limit_json(limit: Limit, box_t: float) -> Json:
    return vars(limit) | {"green_boxes": box_count(limit.green_t, box_t), "red_boxes": box_count(limit.red_t, box_t)}


def _amount_json(amount: Amount, translator: Translator) -> Json:
    feed = amount.feed
    return {
        "feed": feed.key,
        "name": translator.text(feed.name),
        "kind": feed.load_kind or "tank",
        "is_catch": feed.is_catch,
        "value": amount.value,
        "unit": feed.unit,
        "full": feed.full,
        "origin": amount.origin,
        "takes_entries": amount.origin is not Origin.SENSOR,
    }


def _sensor_json(monitor: Monitor, channel: Channel, translator: Translator, now_s: float) -> Json:
    return {
        "feeds": channel.feed.key,
        "name": translator.text(channel.feed.name),
        "health": channel.health,
        "value": monitor.instruments.value(channel.feed.key),
        "unit": channel.feed.unit,
        "age_s": None if channel.good_at_s is None else now_s - channel.good_at_s,
        "refused": channel.refused,
        "remark": channel.remark and translator.text(channel.remark),
    }


def roll_json(monitor: Monitor, now_s: float) -> Json:
    watch, estimate = monitor.roll_watch, monitor.roll_watch.estimate
    return {
        **measured_json(estimate.measured if estimate else watch.no_estimate),
        "age_s": estimate and now_s - estimate.made_s,
        "computed_gm_m": estimate and estimate.computed_gm_m,
        "computed_list_deg": estimate and estimate.computed_list_deg,
        "factor_assumed": not knows_her_factor(monitor.installation.vessel.spec),
        "trips": [asdict(each) for each in watch.history.differences if each.estimates],
    }


def sea_json(monitor: Monitor, now_s: float) -> Json | None:
    watch, stability = monitor.sea_watch, monitor.assessment and monitor.assessment.stability
    if (report := watch.sources.report) is None:
        return None
    judgement, highest_m = watch.judgement, stability.wolfson.limiting_hs_m if stability else None
    return {
        "hs_m": report.sea.hs_m,
        "tz_s": report.sea.tz_s,
        "from_deg": report.from_deg,
        "source": report.source,
        "age_s": now_s - report.made_s,
        "estimated": report.is_doubtful,
        "speed_kn": watch.speed_kn,
        "off_bow_deg": watch.off_bow_deg,
        "hazards": watch.dangers,
        "highest_hs_m": highest_m,
        "highest_adrift_hs_m": judgement and min(judgement.adrift_hs_m, highest_m or 0.0),
        "is_current": watch.is_current,
        "iswi": judgement and iswi_json(judgement.iswi),
        "picture": judgement
        and {
            "speeds_kn": judgement.polar.speeds_kn.tolist(),
            "off_bow_deg": OFF_BOW_DEG.tolist(),
            "levels": dict(zip(HAZARDS, judgement.polar.levels.tolist(), strict=True)),
        },
    }
