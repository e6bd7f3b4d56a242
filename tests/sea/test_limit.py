"""The limit that knows the period, and the measured sea in the monitor. The seiner's own limit is about 1.9 m."""

import math

import numpy as np
import pytest
from pytest import approx

from onboard.sea.limit import highest_by_steepness_m, steep_hs_m
from onboard.sea.state import Sea
from sim.waves import Swell
from tests.sea.test_sea import BUOY, Sailing
from tests.support import heaving
from tests.support.common import append
from tests.support.rig import IN_THE_RIA

SWELL = {"hs_m": 3.0, "tz_s": 11, "off_bow_deg": 0}


def notes(snapshot):
    return {note["key"]: note["text"] for note in snapshot["notes"]}


def test_a_wind_sea_counts_whole_and_a_swell_by_the_square_of_its_steepness():
    assert (steep_hs_m(Sea(2.8, 4.8)), highest_by_steepness_m(Sea(2.8, 4.8), 2.0)) == (2.8, 2.0)
    assert steep_hs_m(Sea(2.5, 10)) == approx(2.5 * (0.016 / 0.035) ** 2, rel=0.01)
    assert highest_by_steepness_m(Sea(2.5, 10), 2.0) == approx((2.0 * (0.035 * 156.1) ** 2) ** (1 / 3), abs=0.01)
    both = Sea.of_parts([Sea(2.5, 10), Sea(1.5, 4)])
    assert steep_hs_m(both) == approx(math.hypot(1.5, 0.523), abs=0.01)


def test_swell_is_green_in_deep_water_and_warned_of_on_a_shoal(boat):
    rig = Sailing(boat)
    rig.apply("set_sea", **SWELL)
    snapshot = rig.sail(15, 3)
    assert snapshot["assessment"]["wolfson"]["limiting_hs_m"] < 3.0 < snapshot["sea"]["highest_hs_m"]
    assert (snapshot["state"], "depth_assumed" in notes(snapshot)) == ("safe", True)
    # A shoal of fish, for three seconds, is not the bottom.
    snapshot = rig.sail(20, depth=lambda at_s: f"SDDPT,{4 if 25 < at_s < 28 else 40},0")
    assert (rig.alerts, "depth_assumed" in notes(snapshot)) == ({}, False)
    snapshot = rig.sail(20, depth="SDDPT,9,0")
    assert (snapshot["alerts"][0]["key"], snapshot["sea"]["limited_by"]) == ("sea_shoal", "depth")
    assert "deeper water" in snapshot["advice"][0]["text"]
    assert rig.sail(75, depth="SDDPT,0,0")["state"] == "caution"  # surf has taken the bottom away
    rig.apply("acknowledge")
    assert rig.sail(130, 0, depth="SDDPT,4,0", position=IN_THE_RIA)["state"] == "safe"


@pytest.mark.parametrize(("amplitude_deg", "is_high"), [(6, False), (17, True)])
def test_swell_is_judged_by_the_roll_that_it_gives_her(boat, amplitude_deg, is_high):
    rig = Sailing(boat)
    rig.apply("set_sea", **SWELL)
    snapshot = rig.sail(40, 3, roll=lambda at_s: f"YXXDR,A,{amplitude_deg * math.sin(at_s * math.tau / 12):.1f},D,ROLL")
    assert rig.monitor.alerts.in_force("sea_high") == is_high
    assert (snapshot["sea"]["limited_by"] == "roll") == is_high


class Heaving(Sailing):
    def heave_in(self, seconds, *swells, **says):
        sailing = heaving.Sailing(heaving.BOATS["18 m"], swells, seconds=seconds + 60)
        times_s, heave_m = heaving.motions_of(sailing, 1, heaving.by_jensen).heave_m
        began_s = self.now_s
        return self.sail(
            seconds, heave=lambda at_s: f"IIXDR,D,{np.interp(at_s - began_s, times_s, heave_m):.2f},M,HEAVE", **says
        )


def test_a_steep_sea_is_measured_overrules_a_milder_entry_and_outlasts_its_sensor(boat):
    rig = Heaving(boat)
    rig.apply("set_sea", hs_m=0.5)
    snapshot = rig.heave_in(510, Swell(2.8, 6.5, 0), speed_kn=0)
    sea = snapshot["sea"]
    assert (sea["source"], sea["hs_m"], sea["swell"]) == ("measured", approx(2.8, rel=0.2), None)
    assert (0.05 < sea["hs_doubt_m"] < 0.8, sea["age_s"] < 60, rig.alerts["sea_high"]) == (True, True, "active")
    assert "0.5 m" in notes(snapshot)["sea_disagrees"]
    assert rig.restarted().run(1, heave=None)["state"] == "caution"

    rig.apply("acknowledge")
    snapshot = rig.run(680, heave=None)
    assert (rig.states_seen, snapshot["sea"]["estimated"]) == ({"caution"}, True)
    assert "the sea" in notes(snapshot)["not_watched"]
    rig.apply("set_sea", hs_m=0.5)
    assert rig.sail(10)["state"] == "safe"


def test_a_measured_sea_replaces_the_wind_s_but_not_a_worse_buoy_s(boat):
    append(boat / "monitor.toml", BUOY)
    rig = Heaving(boat)
    snapshot = rig.heave_in(490, Swell(0.8, 5, 0), speed_kn=0, wind="WIMWV,0,T,16,M,A")
    assert (snapshot["sea"]["source"], snapshot["state"], rig.alerts) == ("measured", "safe", {})
    assert rig.buoy(hs=3, tz=6, dir=0)["source"] == "broker"
