"""How she would trim if less were aboard than was entered. That is ordinary, and would pass for a flood."""

from collections.abc import Iterable, Mapping

from onboard.monitor.evidence.span import Span
from onboard.monitor.loading.tracker import Amount, Origin
from onboard.unrecorded.response import Response
from onboard.vessel.model import Vessel

_HOLD_SHARE = 0.25  # of a hold's entered weight, at sea. A deck may have been cleared whole
_USED_PERCENT_H = 3.0  # of a tank with no rate of its own


def trim_with_less_deg(
    vessel: Vessel, amounts: Iterable[Amount], hours_unread: Mapping[str, float], is_at_berth: bool, response: Response
) -> Span:
    changes_deg = Span()
    for amount in (each for each in amounts if each.origin is Origin.ENTRY and each.value):
        feed = amount.feed
        if feed.is_consumed:
            percent = min((feed.rate_per_h or _USED_PERCENT_H) * hours_unread.get(feed.key, 0.0), amount.value)
            less_t, x_m = percent * feed.t_a_unit, vessel.tanks[feed.id].contents(amount.value).centre_m[0]
        elif not feed.is_load:
            continue
        else:
            share = _HOLD_SHARE if feed.load_kind == "hold" and not is_at_berth else 1.0
            less_t, x_m = share * amount.value, vessel.loads[feed.id].contents(amount.value).centre_m[0]
        changes_deg = changes_deg.plus(Span.over(0.0, response.trim_by_deg(-less_t, x_m)))
    return changes_deg
