"""Tells a person how a replay compares with the logbook."""

import difflib
from collections.abc import Iterator
from datetime import datetime

from onboard.json_types.records import AlertRecord
from onboard.logbook.replay import Outcome

_ROUNDING = 1e-6  # of the figures in a record


def _gist(alerts: list[AlertRecord]) -> list[tuple[str, str, str]]:
    return [(alert["key"], alert["priority"], alert["state"]) for alert in alerts]


def _moment(alert: AlertRecord) -> datetime:
    return datetime.fromisoformat(alert["time"])


def local_time(moment: datetime) -> str:
    try:
        return f"{moment.astimezone():%Y-%m-%d %H:%M:%S}"
    except (ValueError, OverflowError):  # at the ends of the calendar
        return f"{moment:%Y-%m-%d %H:%M:%S}"


def printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def alert_line(mark: str, alert: AlertRecord, later_s: float = 0.0) -> str:
    shift = f" ({abs(later_s):.0f} s {'later' if later_s > 0 else 'sooner'} than recorded)" * (abs(later_s) >= 1)
    detail = f" {alert['detail']}" * (alert["state"] == "active")
    words = printable(f"{alert['headline']}.{detail}")
    return f"{mark} {local_time(_moment(alert))}  {alert['priority']:7}  {alert['state']:12}  {words}{shift}"


def alert_lines(outcome: Outcome) -> Iterator[str]:
    recorded, replayed = outcome.recorded, outcome.replayed
    matcher = difflib.SequenceMatcher(None, _gist(recorded), _gist(replayed), autojunk=len(recorded) > 2000)
    for how, old_from, old_to, new_from, new_to in matcher.get_opcodes():
        old, new = recorded[old_from:old_to], replayed[new_from:new_to]
        if how == "equal":
            for was, now in zip(old, new, strict=True):
                yield alert_line(" ", now, (_moment(now) - _moment(was)).total_seconds())
        else:
            yield from (alert_line("-", alert) for alert in old)
            yield from (alert_line("+", alert) for alert in new)


def has_the_same_alerts(outcome: Outcome) -> bool:
    return _gist(outcome.recorded) == _gist(outcome.replayed)


def verdict(outcome: Outcome) -> Iterator[str]:
    if has_the_same_alerts(outcome):
        yield f"The alerts are the same as recorded, in the same order: {len(outcome.recorded)} changes."
    else:
        yield (
            f"The alerts differ: {len(outcome.recorded)} changes were recorded (those marked - did not come again), "
            f"and the replay has {len(outcome.replayed)} (those marked + are new)."
        )
    if max(abs(outcome.gm_off_m), abs(outcome.margin_off)) > _ROUNDING:
        yield (
            f"Over {outcome.conditions} recorded conditions, GM differs by up to {outcome.gm_off_m:+.3f} m "
            f"and the margin by up to {100 * outcome.margin_off:+.1f} % of its limit."
        )
    elif outcome.conditions:
        yield f"GM and the margin are the same in all {outcome.conditions} recorded conditions."
    yield from outcome.notes
