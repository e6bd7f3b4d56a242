"""In port: sensors that are switched off, drying out, and sinking at the quay."""

import math

import pytest

from tests.support.rig import AT_SEA, IN_THE_RIA, run_jobs
from tests.support.showing import AFT, ShowingSlowly, ramp


def moored(boat, rolls_deg=0.3, place=IN_THE_RIA):
    rig = ShowingSlowly(boat, place=place, rolls_deg=rolls_deg)
    assert (rig.run(100)["state"], rig.alerts) == ("safe", {})
    return rig


@pytest.mark.parametrize("off", [["hook"], ["attitude"], ["hook", "fuel", "attitude", "fix", "track"]])
def test_sensors_switched_off_at_her_berth_raise_nothing_until_she_leaves(boat, off):
    rig = moored(boat)
    track = rig.says["track"]
    rig.run(60, **dict.fromkeys(off))
    assert (rig.states_seen, rig.alerts, "switched off" in rig.note("switched_off")) == ({"safe"}, {}, True)
    assert (rig.restarted().run(30)["state"], rig.alerts) == ("safe", {})
    rig.speed_kn = 3.0
    assert rig.run(5, track=track)["state"] != "safe"


def test_stopped_in_open_water_is_no_berth(boat):
    assert moored(boat, place=AT_SEA).run(15, hook=None)["state"] == "danger"


def test_a_block_s_sensor_that_dies_under_load_or_died_at_sea_is_not_excused(boat):
    rig = moored(boat)
    rig.run(15, hook=500)
    assert rig.run(15, hook=None)["state"] == "danger"
    rig = ShowingSlowly(boat, speed_kn=4.0, place=IN_THE_RIA, rolls_deg=0.3)
    rig.run(15, hook=None)
    rig.speed_kn = 0.0
    assert (rig.run(90)["state"], rig.monitor.berth.is_at_berth) == ("danger", True)


@pytest.mark.parametrize(("rolls_deg", "lasts_s", "is_aground"), [(0, 600, True), (0.3, 600, False), (0, 15, False)])
def test_she_has_dried_out_only_if_she_lay_over_slowly_and_without_moving(boat, rolls_deg, lasts_s, is_aground):
    rig = moored(boat, rolls_deg)
    rig.more_heel_deg = ramp(100, lasts_s, 14.0)
    state = rig.run(700)["state"]
    assert (state, rig.note("aground") is not None) == ("safe" if is_aground else "danger", is_aground)
    assert (rig.states_seen == {"safe"}) == is_aground
    rig.more_heel_deg = 14.0
    assert rig.restarted().run(60)["state"] == state


def test_sinking_by_the_stern_in_a_flat_calm_is_not_excused(boat):
    rig = moored(boat, rolls_deg=0.0)
    rig.hidden = ramp(100, 600, 10.0), AFT
    assert rig.run(500)["state"] == "danger"


@pytest.mark.parametrize(("gm_share", "state"), [(1.0, "safe"), (0.5, "danger")])
def test_rolling_her_at_the_quay_ends_what_was_found_only_if_her_period_agrees(boat, gm_share, state):
    rig = moored(boat)
    gm_m = rig.snapshot["assessment"]["gm_m"]
    rig.monitor.restore({"gm_lowered_m": 0.4}, rig.now_s)
    assert rig.run(100)["state"] == "danger"
    rig.apply("measure_again")
    assert rig.run(5)["state"] == "danger"
    began_s, omega_rad_s = rig.now_s, math.tau * math.sqrt(gm_share * gm_m) / (0.8 * 5.8)
    rig.rolls_deg, rig.rate_hz = 0.0, 2
    rig.more_heel_deg = lambda at_s: 4 * math.exp(-0.07 * (at_s - began_s)) * math.sin(omega_rad_s * (at_s - began_s))
    rig.run(45)
    run_jobs(rig.monitor, rig.now_s)
    assert rig.run(100)["state"] == state
    assert (rig.note("trim_unchecked") is None) == (state == "safe")
