"""The seiner, with an inclinometer and a GPS that tell of a true boat."""

import math
import random
from dataclasses import replace
from functools import cache

from tests.support.common import carrying, judged
from tests.support.rig import AT_SEA, Rig

RAIL, ON_DECK, AFT = (6.0, 2.9, 3.9), (6.0, 0.0, 3.2), (1.5, 0.0, 1.9)


class Showing(Rig):
    """`hidden` is a mass, or a function of the time that gives one, and its place. Trim is by the stern."""

    rate_hz = 2

    def __init__(self, folder, speed_kn=0.0, mounting_deg=1.2, place=AT_SEA, rolls_deg=3.0):
        super().__init__(folder)
        self.speed_kn, self.mounting_deg, self.rolls_deg = speed_kn, mounting_deg, rolls_deg
        self.hidden, self.more_heel_deg, self.running_deg, self.talker = (0.0, ON_DECK), 0.0, 1.0, "YX"
        self._noise, self._true = random.Random(1), cache(self._judged)
        self.says |= {"attitude": self._attitude, "track": self._track, "fix": lambda now_s: self._fix(place, now_s)}

    @property
    def true(self):
        mass_t, place_m = self.hidden
        return self._true(round(self._now(mass_t), 1), place_m)

    def restarted(self):
        """She is the same boat, with another daemon."""
        self.monitor, self.now_s = super().restarted().monitor, 0.0
        return self

    def note(self, key):
        return next((note["text"] for note in self.snapshot["notes"] if note["key"] == key), None)

    def _now(self, value):
        return value(self.now_s) if callable(value) else value

    def _judged(self, mass_t, place_m):
        first = self.installation.first_condition.loading.changed({"tanks.fuel": 60})
        loading = replace(first, weights=first.weights + carrying((mass_t, *place_m)).weights)
        return judged(self.installation.vessel, loading, cmo=1.1)

    def _attitude(self, now_s):
        stability, speed_kn, noise = self.true.stability, self._now(self.speed_kn), self._noise.gauss
        heel_deg = stability.list_deg + self._now(self.more_heel_deg) + self.rolls_deg * math.sin(now_s)
        trim_deg = -math.degrees(stability.calm.trim_slope) + self.running_deg * (speed_kn / 9.5) ** 2
        pitch_deg = trim_deg + self.mounting_deg + self.rolls_deg / 3 * math.sin(1.5 * now_s)
        return f"{self.talker}XDR,A,{noise(heel_deg, 0.05):.2f},D,ROLL,A,{noise(pitch_deg, 0.05):.2f},D,PTCH"

    def _track(self, now_s):
        return f"GPVTG,0.0,T,,M,{self._now(self.speed_kn):.1f},N,,K" if round(now_s, 1) % 1 == 0 else None

    def _fix(self, place, now_s):
        """It jitters by a metre or so, as a live one does."""
        return place.replace(",N", f"{round(now_s) % 10},N") if round(now_s, 1) % 1 == 0 else None


class ShowingSlowly(Showing):
    """For stories of many minutes. Her mean heel and trim are looked at once a second, however fast the sensor."""

    rate_hz = 1


def ramp(begins_s, lasts_s, to, start=0.0):
    return lambda now_s: start + (to - start) * min(max((now_s - begins_s) / lasts_s, 0.0), 1.0)
