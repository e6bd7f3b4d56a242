"""What a trial is, and how a seed turns it into a scenario."""

import random
import zlib
from dataclasses import dataclass, field
from enum import StrEnum

from sim.outfit import Outfit
from sim.scenarios import VIGO
from sim.story import Scenario, Scene

BARE = "-bare"  # ends the name of a loss that is run with only a GPS and an inclinometer
OPENING_S = 180  # of ordinary state, before a trial's first scene
FIRST_SEEDS = {"tuning": 0, "published": 2000}
AT_THE_QUAY = {"speed_kn": 0, "wind_m_s": 3, "sea_m": 0.03, "swell_m": 0}
IN_PORT = VIGO | AT_THE_QUAY
CALM = {"wind_m_s": 2, "sea_m": 0.08, "sea_peak_s": 3, "swell_m": 0.15}
STOPPED, STEAMING, TOWING = {"speed_kn": 0}, {"speed_kn": 7}, {"speed_kn": 3}
SWELL = {**STEAMING, "swell_m": 2.5, "swell_peak_s": 13, "sea_m": 0.3, "sea_peak_s": 3.5, "wind_m_s": 4}
HEADING_DEG = 250  # as every trial begins


class Kind(StrEnum):
    HEEL_OR_TRIM = "heel-or-trim"
    ROLL = "roll"  # the weight shows only in her roll
    SENSOR = "sensor"
    SEA = "sea"  # she passes the criteria, and the sea is the danger
    ORDINARY = "ordinary"
    ADVICE = "advice"
    LOSS = "loss"


def over(seconds, **changes):
    """These fields of sim.truth.Truth go steadily to these values. With none, time only passes."""
    return Scene("", seconds, changes)


def enters(do, **fields):
    """A command of the crew, as the logbook has it; or a restart."""
    return Scene("", 1, then_enters={"do": do, **fields})


def adds(feed, amount):
    return enters("add", feed=feed, amount=amount, sure=True)


def hauls_strings(count, string_t, each_s):
    """Each is entered once it is stacked."""
    entry = enters("add", feed="loads.pots", amount=1, in_units=True, sure=True)
    return [scene for number in range(1, count + 1) for scene in (over(each_s, pots_t=number * string_t), entry)]


def fails(sensor, fault):
    return Scene("", 1, faults={sensor: fault})


def sea_from(off_bow_deg):
    """Wind and waves alike, from this far to starboard of her first heading."""
    return dict.fromkeys(("wind_from_deg", "sea_from_deg", "swell_from_deg"), HEADING_DEG + off_bow_deg)


@dataclass(frozen=True)
class Trial:
    name: str
    kind: Kind
    design: object
    start: dict  # how she differs from the design's usual state
    scenes: object  # a list; or a function of a random.Random and her first state, which gives one
    sensed: tuple = ()  # the feeds that have a sensor
    outfit: dict = field(default_factory=dict)  # fields of sim.outfit.Outfit. The seed chooses those left out
    crew: dict = field(default_factory=dict)  # heeds, heeds_after_s, remedy and chain, of sim.story.Scenario
    added_to_vessel: str = ""

    def own_seed(self, seed):
        """So that no two trials meet the same waves, but for the two runs of one loss."""
        return zlib.crc32(f"{self.name.removesuffix(BARE)} {seed}".encode())

    def scenario(self, seed):
        """Four seeds in a row give each rate of the inclinometer with heave and without."""
        draw, usual = random.Random(self.own_seed(seed)), self.design.usual
        from_deg = draw.uniform(0, 360)
        weather = {
            "sea_m": usual.sea_m * draw.uniform(0.8, 1.25),
            "sea_peak_s": usual.sea_peak_s * draw.uniform(0.9, 1.15),
            "sea_from_deg": from_deg,
            "swell_m": usual.swell_m * draw.choice((0, 1)),
            "swell_peak_s": draw.uniform(9, 13),
            "swell_from_deg": from_deg + draw.uniform(-90, 90),
            "wind_m_s": usual.wind_m_s * draw.uniform(0.8, 1.1),
            "wind_from_deg": from_deg + draw.uniform(-20, 20),
        }
        turn = self.own_seed(0) + seed
        drawn = {"attitude_hz": (10, 2)[turn % 2], "heave": turn % 4 > 1, "anemometer": draw.random() < 0.5}
        start = usual.changed({**weather, "heading_deg": HEADING_DEG, **self.start})
        scenes = self.scenes(draw, start) if callable(self.scenes) else [over(OPENING_S), *self.scenes]
        return Scenario(
            start,
            tuple(scenes),
            Outfit(self.sensed, **drawn | self.outfit),
            acknowledges=True,
            design=self.design,
            added_to_vessel=self.added_to_vessel,
            **self.crew,
        )
