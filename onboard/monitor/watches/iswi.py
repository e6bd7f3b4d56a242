"""Keeps the ISWI for the ground's wave climate up with her loading, and compares it with the one that she left with."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypedDict

from onboard.criteria.assessment import Assessment
from onboard.criteria.waves.index import MODES, PLAIN_WORDS, Iswi
from onboard.grounds.ground import Ground
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.jobs.queue import Job, is_due
from onboard.monitor.jobs.work import climate_iswi
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.vessel.model import Loading, Unrecorded
from onboard.words.phrases import Figure, Phrase

_WORSE = 1.5  # times what it was as she left
_LEAST_RISE = 1.0  # of the ISWI, which may begin near nought or below it


@dataclass(frozen=True)
class WaveResult:
    loading: Loading
    ground: Ground
    iswi: Iswi | None
    made_s: float = 0.0


class _Saved(TypedDict):
    left_with: dict[str, float] | None


class IswiWatch(Watch):
    """The latest ISWI, and that of the loading that she left with."""

    name = Phrase("ISWI")

    def __init__(self, feeds: Collection[str]) -> None:
        self._feeds = set(feeds)
        self.result: WaveResult | None = None
        self._now: Assessment | None = None
        self._left_with: dict[str, float] | None = None
        self._departure: WaveResult | None = None
        self._change: Signal | None = None

    @property
    def is_current(self) -> bool:
        return bool(self.result and not self._is_due(self.result.made_s))

    @property
    def at_departure(self) -> Iswi | None:
        """Of the loading that she left with, in the climate that she is in now."""
        now, then = self._now, self._departure
        return then.iswi if now and then and now.ground.climate is then.ground.climate else None

    def save(self) -> _Saved:
        return {"left_with": self._left_with}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self._left_with = (
            saved["left_with"] if saved["left_with"] and saved["left_with"].keys() == self._feeds else None
        )

    def end_trip(self) -> None:
        self._left_with = self._departure = self._change = None

    def update(self, facts: Facts) -> Signals:
        now = self._now = facts.without_pull
        can_leave = not (facts.is_in_port or facts.readings.are_waiting or facts.assumed)
        if now and can_leave and self._left_with is None:
            self._left_with = now.vessel.without_lifts(now.loading).amounts
        return {SignalKey.WORSENED: self._change}

    def job(self, now_s: float) -> Job[Iswi | None] | None:
        if (now := self._now) is None:
            return None
        # Her departure goes before a new loading, or it would wait for as long as catch keeps coming aboard.
        lacks_departure = not (self._departure and self._departure.ground.climate is now.ground.climate)
        if is_now := self._is_due(now_s) and not (self.result and self._left_with and lacks_departure):
            loading = now.loading
        elif self._left_with and lacks_departure:
            loading = replace(
                now.loading.changed(self._left_with),
                assumed_slack=frozenset(),
                gm_lowered_m=0.0,
                unrecorded=Unrecorded(),
            )
        else:
            return None
        left_with = self._left_with

        def deliver(iswi: Iswi | None, _: float) -> None:
            if is_now:
                self.result = WaveResult(loading, now.ground, iswi, now_s)
            elif self._left_with is left_with:
                self._departure = WaveResult(loading, now.ground, iswi, now_s)
            present, before = self.result, self.at_departure
            if present and present.iswi and before and present.iswi.climate == before.climate and not now.lifts:
                self._change = _worsening(present.iswi, before)

        return Job(partial(climate_iswi, loading, now.ground), deliver)

    def forget(self) -> None:
        self.result = None

    def _is_due(self, now_s: float) -> bool:
        now, then = self._now, self.result
        if now is None or then is None or now.ground.climate is not then.ground.climate:
            return True
        return is_due(now.loading, then.loading, now.mass.displacement_t, now_s - then.made_s)


def _worsening(now: Iswi, before: Iswi) -> Signal:
    """What fails and is much worse than it was: a failure mode, or else the index."""
    was, found = before.mode_indices, []
    for mode, index in now.mode_indices.items():
        if mode not in now.out_of_scope:
            detail = Phrase("{mode} is much more likely than as she left.", mode=MODES[mode])
            found.append(Signal(detail, 1 - index / max(_WORSE * was[mode], 1.0)))
    if (worst := min(found, key=lambda signal: signal.margin)).margin < 0:
        return worst
    limit = max(_WORSE * before.value, before.value + _LEAST_RISE, 1.0)
    detail = Phrase(
        "The ISWI has gone from {before} to {now}, and is mainly {danger}.",
        before=Figure(before.value),
        now=Figure(now.value),
        danger=PLAIN_WORDS[now.heaviest],
    )
    return Signal(detail, min(1 - now.value / limit, worst.margin))
