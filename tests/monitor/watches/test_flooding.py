"""Bilges and doors, from the wire to her colour."""

import math

import pytest
from pytest import approx

from onboard.monitor.commands import RefusedError
from tests.support.common import judged
from tests.support.floodable import T_A_M, floodable
from tests.support.rig import IN_THE_RIA, Rig
from tests.support.showing import Showing, ramp


def fit(boat, feeds="bilges.aft", unit="switch"):
    return floodable(boat, f'feeds = "{feeds}"\nxdr = "IT"\nunit = "{unit}"')


def switch(is_on):
    return lambda now_s: f"IIXDR,S,{int(is_on(now_s) if callable(is_on) else is_on)},,IT"


def level(level_m):
    return lambda now_s: f"IIXDR,D,{level_m(now_s):.3f},M,IT"


def slow(boat):
    rig = Rig(boat)
    rig.rate_hz = 2
    return rig


def in_force(rig):
    assert not rig.monitor.alerts.in_force("watch_failed")
    return rig.monitor.alerts.keys_in_force


@pytest.mark.parametrize("period_s", [4, 7, 12])
def test_sloshing_does_not_trip_a_switch_and_water_that_stays_does_within_30_s(boat, period_s):
    rig = slow(fit(boat))
    rig.run(5, it=switch(False))
    rig.run(90, it=switch(lambda now_s: now_s % period_s < 0.55 * period_s))
    assert rig.states_seen == {"safe"}
    rig.run(30, it=switch(False))
    rig.run(29, it=switch(lambda now_s: now_s % period_s < 0.9 * period_s))
    assert "bilge_high" in in_force(rig)
    assert rig.monitor.sounder.sound.tones
    rig.run(40, it=switch(False))
    assert (rig.monitor.state, rig.amount("bilges.aft")) == ("safe", (0, "sensor"))


def test_her_trim_bounds_the_water_under_a_wet_switch_and_nothing_does_without_it(boat):
    rig = Showing(fit(boat))
    rig.run(110, it=switch(False))
    for true_t in (0.15 * T_A_M, 6.0):
        rig.hidden = true_t, (2.0, 0.0, 1.5)
        rig.run(110, it=switch(True))
        [flood] = rig.monitor.flood_watch.floods
        assert true_t <= flood.mass_t < true_t + 3.5
        assert not flood.is_measured
    rig.run(40, attitude=None)
    assert rig.monitor.flood_watch.floods[0].mass_t == approx(1.4 * T_A_M, abs=0.01)
    assert rig.snapshot["alerts"][0]["key"] == "flooding"


def test_water_that_was_there_first_is_not_taken_for_the_mounting_of_the_sensor(boat):
    rig = Showing(fit(boat), mounting_deg=0.0)
    rig.hidden = 6.0, (2.0, 0.0, 1.5)
    rig.run(150, it=switch(True))
    assert rig.monitor.flood_watch.floods[0].mass_t >= 6


def test_her_trim_tells_that_the_water_under_a_switch_gains(boat):
    rig = Showing(fit(boat))
    rig.run(110, it=switch(False))
    rig.hidden = ramp(110, 600, 12.0, start=2.0), (2.0, 0.0, 1.5)
    rig.run(240, it=switch(True))
    assert "water_gaining" in in_force(rig)
    assert rig.monitor.flood_watch.floods[0].rise_t_min == approx(1.0, rel=0.3)


def test_a_level_gives_the_rate_and_the_minutes_until_she_fails(boat):
    rig = slow(fit(boat, unit="m"))
    first = rig.installation.first_condition.loading.changed({"tanks.fuel": 60})
    levels_m = (cm / 100 for cm in range(10, 140))
    fails_at_m = next(
        m for m in levels_m if judged(rig.installation.vessel, first.changed({"bilges.aft": m}), 1.1).margin < 0
    )
    rig.run(300, it=level(lambda now_s: 0.1 + 0.02 * now_s / 60 + 0.05 * math.sin(now_s)))
    [flood] = rig.monitor.flood_watch.floods
    assert flood.rise_t_min == approx(0.02 * T_A_M, rel=0.1)
    assert flood.fails_in_min == approx((fails_at_m - 0.2) / 0.02, rel=0.15)
    assert "water_gaining" in in_force(rig)
    assert "Call for help" in " ".join(advice["text"] for advice in rig.advised()["advice"])

    rig.run(60, it=level(lambda now_s: 0.2 + (fails_at_m - 0.2) * (now_s - 300) / 300))
    assert rig.monitor.assessment.margin > 0
    assert (rig.snapshot["alerts"][0]["key"], rig.monitor.state) == ("flooding", "danger")
    rig.run(150, it=level(lambda now_s: 0.2 + (fails_at_m - 0.2) / 5))
    assert in_force(rig) & {"flooding", "water_gaining"} == {"flooding"}
    rig.run(120)
    assert "flooding" not in in_force(rig)


def test_red_does_not_ease_while_the_water_still_gains(boat):
    rig = slow(fit(boat, unit="m"))
    rig.run(75, it=level(lambda now_s: 0.1 + 0.1 * now_s / 60))
    assert "flooding" in in_force(rig)
    rig.run(240, it=level(lambda now_s: 0.225 + 0.013 * (now_s - 75) / 60))
    [flood] = rig.monitor.flood_watch.floods
    assert (flood.fails_in_min > 20, rig.states_seen) == (True, {"danger"})


def test_a_step_does_not_hide_the_rise_that_follows_it(boat):
    rig = slow(fit(boat, unit="m"))
    rig.run(70, it=level(lambda now_s: (now_s > 10) * (0.1 + 0.1 * (now_s - 10) / 60)))
    assert rig.monitor.flood_watch.floods[0].rise_t_min == approx(0.1 * T_A_M, rel=0.15)


def test_water_that_stands_does_not_gain_however_it_sloshes(boat):
    rig = slow(fit(boat, unit="m"))
    rig.run(60, it=level(lambda now_s: 0.22 * max(math.sin(now_s + 0.5), 0)))
    assert not rig.alerts.keys() & {"bilge_high", "water_gaining"}
    rig.run(100, it=level(lambda now_s: 0.2 + 0.12 * math.sin(now_s)))
    assert rig.monitor.flood_watch.floods[0].rise_t_min == 0
    assert "water_gaining" not in in_force(rig)


def test_a_silent_switch_is_lost_and_a_wet_one_stays_wet_until_the_skipper_has_looked(boat):
    rig = slow(fit(boat))
    rig.run(5, it=switch(False))
    assert (rig.run(12, it=None)["state"], in_force(rig)) == ("caution", {"sensor_lost"})
    rig.run(25, it=switch(True))
    for says in (switch(True), None):
        rig = rig.restarted()
        rig.run(12, it=says)
        assert "bilge_high" in in_force(rig)
        assert "safe" not in rig.states_seen
    rig.apply("set", feed="bilges.aft", amount=0)
    rig.run(15)
    assert in_force(rig) == {"sensor_lost"}


def test_at_her_berth_water_sounds_and_a_switch_is_lost_unless_more_was_switched_off(boat):
    fit(boat)
    for off, alerts in (({}, {"sensor_lost"}), ({"attitude": None}, set())):
        rig = Showing(boat, place=IN_THE_RIA, rolls_deg=0.2)
        rig.run(100, it=switch(False))
        assert rig.monitor.berth.is_at_berth
        rig.run(20, it=None, **off)
        assert rig.alerts.keys() == alerts
    rig.run(25, it=switch(True))
    assert "bilge_high" in in_force(rig)


def test_a_door_counts_while_it_stands_open_and_when_its_contact_is_lost(boat):
    rig = slow(fit(boat, "doors.hatch"))
    rig.run(5, it=switch(False))
    rig.run(40, it=switch(lambda now_s: 10 < now_s < 15))
    assert rig.states_seen == {"safe"}
    assert rig.run(10, it=switch(True))["state"] == "danger"
    assert rig.run(12, it=switch(False))["state"] == "safe"
    alert = rig.run(12, it=None)["alerts"][0]
    assert (rig.amount("doors.hatch"), alert["key"]) == ((1, "assumed"), "unsure")
    assert alert["detail"] == "This assumes Hatch OPEN."
    rig.apply("set", feed="doors.hatch", amount=0)
    assert rig.run(5)["state"] == "caution"
    rig.apply("undo")
    assert rig.amount("doors.hatch") == (1, "assumed")


def test_a_bilge_with_no_sensor_takes_entries_within_its_depth(boat):
    rig = slow(fit(boat, "doors.hatch"))
    rig.run(3, it=switch(False))
    with pytest.raises(RefusedError, match=r"It takes 0 to 1\.40 m"):
        rig.apply("set", feed="bilges.aft", amount=2)
    dry_t = rig.snapshot["assessment"]["displacement_t"]
    wet = rig.apply("set", feed="bilges.aft", amount=0.3)
    assert wet["assessment"]["displacement_t"] - dry_t == approx(0.3 * T_A_M, abs=0.01)
