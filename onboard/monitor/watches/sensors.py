"""Names the sensors that she needs and has lost."""

from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.words.phrases import Phrase, few


class SensorWatch(Watch):
    name = Phrase("Sensors")

    def update(self, facts: Facts) -> Signals:
        if not (lost := facts.readings.lost):
            return {SignalKey.SENSORS: None}
        named = [Phrase("{name} ({remark})", name=name, remark=why) if why else name for name, why in lost.items()]
        return {SignalKey.SENSORS: Signal(Phrase("{label}.", label=few(named)), subjects=frozenset(lost))}
