"""How she would lie if less were aboard than was entered. That is ordinary, and explains as much as a flood would."""

from collections.abc import Iterable, Mapping

from onboard.monitor.evidence.span import Span
from onboard.monitor.loading.tracker import Amount, Origin
from onboard.unrecorded.response import Response
from onboard.vessel.model import Vessel
from onboard.vessel.spaces import Contents

_HOLD_SHARE = 0.25  # of a hold's entered weight, at sea. A deck may have been cleared whole
_USED_PERCENT_H = 3.0  # of a tank with no rate of its own


def with_less_deg(
    vessel: Vessel, amounts: Iterable[Amount], hours_unread: Mapping[str, float], is_at_berth: bool, response: Response
) -> tuple[Span, Span]:
    """The change of her heel, and of her trim. Tanks are used together, and each load may go by itself."""
    used: list[Contents] = []
    groups = [used]
    for amount in (each for each in amounts if each.origin is Origin.ENTRY and each.value):
        feed = amount.feed
        if feed.is_consumed:
            percent = min((feed.rate_per_h or _USED_PERCENT_H) * hours_unread.get(feed.key, 0.0), amount.value)
            used.append(Contents(percent * feed.t_a_unit, vessel.tanks[feed.id].contents(amount.value).centre_m))
        elif not feed.is_tank:
            share = _HOLD_SHARE if feed.load_kind == "hold" and not is_at_berth else 1.0
            groups.append([Contents(share * amount.value, vessel.loads[feed.id].contents(amount.value).centre_m)])
    heel_deg = trim_deg = Span()
    for group in groups:
        lever_m = -sum(each.mass_t * each.centre_m[1] for each in group) / response.displacement_t
        heel_deg = heel_deg.plus(Span.over(0.0, response.heel_by_deg(lever_m)))
        trim_deg = trim_deg.plus(Span.over(0.0, sum(response.trim_by_deg(-e.mass_t, e.centre_m[0]) for e in group)))
    return heel_deg, trim_deg
