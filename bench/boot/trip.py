"""The simulator's example boat, whose instruments speak on the guest's serial port."""

import itertools

from bench.boot.card import OUTFIT
from bench.boot.host import WORK
from bench.boot.machine import TICK_S
from sim import instruments
from sim.boat import Boat
from sim.story import Scenario, Scene, Story
from sim.truth import Truth


class Trip:
    """She begins in the ria of Vigo, under way."""

    def __init__(self) -> None:
        self._instruments = instruments.Instruments(Boat(WORK / "hull"), with_broker=False, outfit=OUTFIT)
        self._ticks = itertools.count()
        start = Truth(42.236, -8.735, speed_kn=6, wind_m_s=4, sea_m=0.15, swell_m=0.1, fuel_percent=100)
        self._story = Story(Scenario(start, (Scene("", 1.0),)))

    def change(self, over_s: float, **ends_with: float) -> None:
        self._story = Story(Scenario(self._story.truth, (Scene("", over_s, ends_with),)))

    def next_bytes(self) -> bytes:
        story, said = self._story, b""
        for tick in itertools.islice(self._ticks, round(TICK_S / instruments.TICK_S)):
            story.advance(instruments.TICK_S, None)
            said += self._instruments.play(tick, story.truth).nmea
        return said
