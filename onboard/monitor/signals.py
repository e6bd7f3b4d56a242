"""What the alert table watches: margins, each with its reason in words."""

from collections.abc import Iterable

from onboard.criteria.assessment import Assessment
from onboard.criteria.check import Check
from onboard.monitor.aboard import Amount, Origin
from onboard.monitor.alerts import Signal
from onboard.monitor.channel import Channel
from onboard.monitor.settings import HeelLimits


def _few(items: list[str]) -> str:
    """Short enough to leave room on screen for the other alerts."""
    return "; ".join(items) if len(items) <= 2 else f"{items[0]} and {len(items) - 1} more"


def stability(assessment: Assessment, amounts: Iterable[Amount]) -> Signal:
    detail = assessment.tightest.in_words()
    if assumed := [f"{a.feed.name} at {a.value:g} {a.feed.unit}" for a in amounts if a.origin is Origin.ASSUMED]:
        detail += f" With no sensor, this assumes {_few(assumed)}."
    return Signal(detail, assessment.tightest.margin)


def heel(roll: Channel, limits: HeelLimits) -> Signal | None:
    """A lost sensor keeps its last word until the skipper acknowledges it: being laid over may be what killed it."""
    if roll.value is None or roll.latest is None:
        return None
    # At first the mean holds only part of a swing, so the time not yet seen counts as upright.
    steady_deg = abs(roll.value) * roll.settled_share
    checks = [Check("steady", "Steady heel", steady_deg, limits.steady_deg, "°", at_most=True)]
    checks.append(Check("swing", "Heel", abs(roll.latest), limits.swing_deg, "°", at_most=True))
    worst = min(checks, key=lambda check: check.margin)
    return Signal(worst.in_words(), worst.margin)


def lost_sensors(channels: Iterable[Channel]) -> Signal | None:
    """Speed only corrects the apparent wind, so its loss is no reason to leave green."""
    lost = {c.feed.name: c.remark for c in channels if c.health.faulty and c.feed.key != "speed"}
    named = [f"{name} ({remark})" if remark else name for name, remark in lost.items()]
    return Signal(f"{_few(named)}.", subjects=frozenset(lost)) if lost else None
