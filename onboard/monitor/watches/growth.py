"""Warns of a boat that has outgrown her stability book."""

from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.loading.freeboards import Freeboards
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Figure, Phrase


class GrowthWatch(Watch):
    """A freeboard weighs her, but does not tell how high the weight is. So passing with it on deck proves little."""

    name = Phrase("Freeboard")

    def __init__(self, freeboards: Freeboards) -> None:
        self._freeboards = freeboards

    def update(self, facts: Facts) -> Signals:
        if not self._freeboards.is_substantial:
            return {SignalKey.GROWTH: None}
        mass = Figure(self._freeboards.carried_t, "t", 1)
        detail = Phrase("Her freeboard shows {mass} more than her loading. It may be high up.", mass=mass)
        return {SignalKey.GROWTH: Signal(detail)}
