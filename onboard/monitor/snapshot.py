"""All that the monitor knows at one moment, as the JSON of docs/interface.md. Its `screen` member is internal."""

from onboard.advice.limits import Limit
from onboard.criteria.as_json import Json, assessment_json
from onboard.criteria.check import State
from onboard.monitor.aboard import Amount, Origin
from onboard.monitor.alerts import Alert
from onboard.monitor.channel import Channel
from onboard.monitor.core import Monitor
from onboard.monitor.counsel import Advice, Counsel
from onboard.monitor.helm_advice import helm_advice
from onboard.monitor.picture import picture
from onboard.monitor.sea_json import roll_json, sea_json
from onboard.words.boxes import box_count
from onboard.words.tongue import Tongue

# No moving of weights clears these, so no advice may promise better than they allow.
_BEYOND_ADVICE = (
    *("sensor_lost", "loading_unconfirmed", "catch_unrecorded", "list_growing", "list_unexplained"),
    *("tender", "sea_hazard", "sea_high", "sea_doubtful"),
)
_OF_HEEL = ("heel", "heel_near")


def snapshot(monitor: Monitor, tongue: Tongue, now_s: float) -> Json:
    assessment, grounds, outlook = monitor.assessment, monitor.installation.chart.grounds, monitor.outlook
    iswi = monitor.climate.result.iswi if monitor.climate.result and assessment and assessment.stability else None
    amounts, box_t = {amount.feed.key: amount for amount in monitor.aboard.amounts()}, monitor.skipper.box_kg / 1000
    explained = monitor.heel_watch.is_explained
    counsel = Counsel(
        outlook,
        amounts,
        box_t,
        monitor.alerts.state_of(*_BEYOND_ADVICE, *(() if explained else _OF_HEEL)),
        helm_advice(monitor.sea_watch),
        bool(monitor.roll_watch.lowered_m),
    )
    advice, homeward, last_done = (
        counsel.advice(monitor.alerts.shown),
        monitor.foresight.homeward,
        monitor.skipper.last_done,
    )
    knows_her = monitor.state is not State.UNKNOWN and explained  # or she may carry what nobody has weighed
    return {
        "state": monitor.state,
        "vessel_name": monitor.installation.vessel.spec.name,
        "alerts": [alert_json(alert, tongue) for alert in monitor.alerts.shown],
        "advice": [_advice_json(each, tongue) for each in advice],
        "limits": [_limit_json(limit, box_t) for limit in outlook.limits] if outlook and knows_her else None,
        "passes_homeward": assessment and homeward and homeward.margin >= 0,
        "assessment": assessment and assessment_json(assessment, iswi, grounds, tongue),
        "iswi_is_current": monitor.climate.is_current,
        "iswi_at_departure": (left := monitor.climate.at_departure) and left.value,
        "roll": roll_json(monitor, now_s),
        "sea": sea_json(monitor, now_s),
        "heel_deg": monitor.heel_watch.heel_deg,
        "loading": [_amount_json(amount, tongue) for amount in amounts.values()],
        "box_kg": monitor.skipper.box_kg,
        "sensors": [_sensor_json(monitor, channel, tongue, now_s) for channel in monitor.instruments.channels.values()],
        "links": [
            vars(link) | {"trouble": link.trouble and tongue.text(link.trouble)}
            for link in monitor.instruments.links.values()
        ],
        "grounds": [
            {"name": ground.name, "cmo": ground.cmo, "open": bool(assessment and assessment.passes_at(ground.cmo))}
            for ground in grounds
        ],
        "ground_by_hand": monitor.whereabouts.chosen is not None,
        "screen": {
            "sound": vars(monitor.sounder.sound),
            "margin": assessment and max(assessment.margin, -1.0),
            "direction": monitor.trends.direction,
            "margins": [point and point["margin"] for point in monitor.trends.points(None, now_s)[1]],
            "picture": assessment and picture(assessment, monitor.heel_watch.heel_deg),
            "done": advice[0].entry.model_dump(mode="json") if advice and advice[0].entry else None,
            "undo": last_done and tongue.text(last_done),
            "entries": monitor.skipper.count,
            "haul_boxes": monitor.installation.haul_boxes(box_t),
            "stowable_t": {
                key: monitor.skipper.entries.stowable_t(key) for key, a in amounts.items() if a.feed.is_catch
            },
            "awaited_t": sum(monitor.ledger.awaited_t.values()),
            "distances_nm": monitor.whereabouts.distances_nm,
        },
    }


def alert_json(alert: Alert, tongue: Tongue) -> Json:
    return {
        "key": alert.rule.key,
        "priority": alert.priority,
        "state": alert.state,
        "headline": tongue.text(alert.rule.headline),
        "detail": tongue.text(alert.detail),
        "also": [other.rule.key for other in alert.also],
    }


def _advice_json(advice: Advice, tongue: Tongue) -> Json:
    return {
        "alert": advice.alert,
        "text": tongue.text(advice.text),
        "action": advice.action,
        "mass_t": advice.mass_t,
        "state_after": advice.state_after,
        "loading_after": dict(advice.amounts_after),
        "follows": advice.follows,
    }


def _limit_json(limit: Limit, box_t: float) -> Json:
    return vars(limit) | {"green_boxes": box_count(limit.green_t, box_t), "red_boxes": box_count(limit.red_t, box_t)}


def _amount_json(amount: Amount, tongue: Tongue) -> Json:
    feed = amount.feed
    return {
        "feed": feed.key,
        "name": tongue.text(feed.name),
        "kind": feed.load_kind or "tank",
        "is_catch": feed.is_catch,
        "value": amount.value,
        "unit": feed.unit,
        "full": feed.full,
        "origin": amount.origin,
        "takes_entries": amount.origin is not Origin.SENSOR,
    }


def _sensor_json(monitor: Monitor, channel: Channel, tongue: Tongue, now_s: float) -> Json:
    return {
        "feeds": channel.feed.key,
        "name": tongue.text(channel.feed.name),
        "health": channel.health,
        "value": monitor.instruments.value(channel.feed.key),
        "unit": channel.feed.unit,
        "age_s": None if channel.good_at_s is None else now_s - channel.good_at_s,
        "refused": channel.refused,
        "remark": channel.remark and tongue.text(channel.remark),
    }
