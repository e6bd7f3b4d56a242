"""The present sea: where it comes from, how it ages, and the speeds and headings that it forbids."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from onboard.files.errors import InputError
from onboard.sea.judgement import judge_sea
from onboard.sea.polar import CLEAR, DANGEROUS, HAZARDS, MARGINAL, Change, Polar
from onboard.sea.state import Sea
from onboard.sensors.reading import Delivery
from onboard.vessel.condition import read_condition
from sim.scenarios import SCENARIOS
from tests.support.common import CASES, append, carrying
from tests.support.examples import decode_payload
from tests.support.rig import AT_SEA, IN_THE_RIA, Rig, run_jobs
from tests.support.voyage import watched

BUOY = "".join(
    f'\n[[sensors]]\nfeeds = "wave_{feed}"\ntopic = "buoy"\nkey = "{key}"\nunit = "{unit}"\n'
    for feed, key, unit in (("height", "hs", "m"), ("period", "tz", "s"), ("from", "dir", "deg"))
)


class Sailing(Rig):
    rate_hz = 2

    def sail(self, seconds, speed_kn=None, course_deg=0, **says):
        if speed_kn is not None:
            says["track"] = f"GPVTG,{course_deg},T,,M,{speed_kn},N,,K"
        for _ in range(math.ceil(seconds / 5)):
            self.advance(min(seconds, 5), **says)
            run_jobs(self.monitor, self.now_s)
        return self.run(1 / self.rate_hz)

    def skip(self, hours):
        """Her instruments are heard again before the monitor next looks."""
        self.now_s += 3600 * hours
        self.run(20)
        self.apply("acknowledge")

    def buoy(self, **figures):
        decoded = decode_payload("buoy", json.dumps(figures).encode(), ["hs", "tz", "dir"])
        self.monitor.instruments.take(Delivery("broker", decoded), self.now_s)
        return self.sail(4)["sea"]


def test_the_wind_s_sea_follows_jonswap_until_it_is_fully_grown():
    # 15 m/s over 100 km: g·F/U² = 4360, so g·Hs/U² = 0.1056 and g·Tp/U = 4.667. Fully grown, Hs = 0.0246·U².
    assert Sea.of_wind(15, sheltered=False) == Sea(2.4, round(0.78 * 7.14, 1))
    assert (Sea.of_wind(15, sheltered=True).hs_m, Sea.of_wind(5, sheltered=False).hs_m) == (0.8, 0.6)
    assert Sea.of_wind(0, sheltered=False).hs_m == 0.1


def levels(vessel, loading, sea):
    return dict(zip(HAZARDS, judge_sea(loading, sea, 0, vessel).polar.levels, strict=True))


def test_surf_riding_is_only_marginal_in_a_sea_far_under_her_limit(seiner):
    """Both seas are over 0.04 L, and as steep. Her limit is 1.9 m."""
    loading = read_condition(CASES / "seiner/departure.toml", seiner).loading
    low, high = (levels(seiner, loading, Sea.of(hs_m, None))["surf_riding"] for hs_m in (0.9, 1.8))
    assert (low[-1, -1], high[-1, -1]) == (MARGINAL, DANGEROUS)


def test_each_hazard_lies_where_the_circulars_put_it(seiner):
    """Rows are knots, and columns 15° each from ahead. She is 19 m long."""
    tender = read_condition(CASES / "seiner/deck-load.toml", seiner).loading
    found = levels(seiner, tender, Sea(3.0, 4.4))
    running_kn = -np.outer(np.arange(12), np.cos(np.radians(np.arange(0, 181, 15))))
    assert (
        (found["surf_riding"] == DANGEROUS) == np.outer(np.arange(12) > 1.826 * math.sqrt(19), np.arange(13) >= 9)
    ).all()  # Fn 0.3
    assert np.nonzero(found["surf_riding"][:, 12])[0].min() == math.ceil(1.4 * math.sqrt(19))
    speeds_kn, headings = np.nonzero(found["pure_loss"] == DANGEROUS)
    assert (speeds_kn.min(), headings.min()) == (math.ceil(0.752 * math.sqrt(19) / 0.5144), 7)
    # With a GM of 0.11 m she rolls in 16 s, and meets two waves of her own length in that time running at 6 knots.
    parametric = levels(seiner, carrying((8, 7, 0, 9)), Sea(3.0, 4.4))["parametric_roll"] == DANGEROUS
    assert parametric.any()
    assert np.abs(running_kn[parametric] - 6).max() < 1.5
    rolling = levels(seiner, tender, Sea(3.0, 6.0))["synchronous_roll"]
    assert (rolling[0, 6], rolling[9, 0], rolling[9, 12]) == (DANGEROUS, CLEAR, CLEAR)


def test_a_calm_sea_has_no_danger_and_a_boat_with_no_gm_is_a_result(seiner):
    sound = read_condition(CASES / "seiner/departure.toml", seiner).loading
    assert judge_sea(sound, Sea.of(0.2, None), 0, seiner).polar.levels.max() < DANGEROUS
    assert judge_sea(carrying((20, 8, 0, 7)), Sea(2, 5), 25, seiner).adrift_hs_m == 0
    assert judge_sea(carrying((500, 8, 0, 2)), Sea(2, 5), 0, seiner) is None


def test_the_way_out_is_the_smallest_change_that_is_clear():
    grid = np.zeros((4, 11, 13), np.int8)
    grid[0, 7:, 9:], grid[0, 8:, 9:], grid[3, :, 5:8] = MARGINAL, DANGEROUS, DANGEROUS
    polar = Polar(np.arange(11.0), grid, 9, 8)
    assert polar.way_out(9.2, -175) == Change(6, 0)
    assert polar.way_out(9, 137) == Change(8, -15)  # never a turn at full speed
    assert polar.way_out(0.4, 78) == Change(None, -20)
    assert polar.dangers(None, 90) == (["synchronous_roll"], ["synchronous_roll"])
    assert polar.dangers(9, None) == ([], ["surf_riding", "synchronous_roll"])
    grid[3, 2:10] = DANGEROUS  # she can neither stop in a seaway nor pass her service speed
    assert polar.way_out(5, 90) is None


def test_running_before_the_sea_she_is_told_to_slow_and_that_clears_it(tmp_path):
    voyage, states = watched(tmp_path, SCENARIOS["following-sea"]), []
    for changes in voyage:
        states += [(alert["key"], voyage.monitor.state) for alert in changes if alert["state"] != "acknowledged"]
    assert states == [("sea_hazard", "caution"), ("sea_hazard", "safe")]
    assert voyage.story.followed["text"] == "Surf-riding risk: slow to 5 kn"  # under 1.4·√18 = 5.9 kn
    sea = voyage.replay.snapshot()["sea"]
    assert (sea["iswi"]["modes"]["surf_riding"]["passes"], sea["hazards"], sea["source"]) == (False, [], "skipper")


@pytest.mark.parametrize(("off_bow_deg", "side"), [(80, "starboard"), (-80, "port")])
def test_the_sea_keeps_its_direction_as_she_turns_the_way_that_she_is_told(boat, off_bow_deg, side):
    rig = Sailing(boat)
    rig.sail(3, 3, 350)
    rig.apply("set_sea", hs_m=2, tz_s=5, off_bow_deg=off_bow_deg)
    advice = rig.sail(20)["advice"][0]
    assert advice["text"].startswith("Synchronous roll risk: turn ")
    assert advice["text"].endswith(f"° to {side}")
    turn_deg = math.copysign(int(advice["text"].split()[-3][:-1]), off_bow_deg)
    sea = rig.sail(60, 3, (350 + turn_deg) % 360)["sea"]
    assert (sea["off_bow_deg"], rig.alerts["sea_hazard"]) == (approx(off_bow_deg - turn_deg, abs=1), "rectified")


def test_a_boat_that_is_measured_to_roll_little_is_not_warned_of_rolling(boat):
    rig = Sailing(boat)
    rig.sail(15, 3, roll=lambda at_s: f"YXXDR,A,{4 * math.sin(at_s):.1f},D,ROLL")
    rig.apply("set_sea", hs_m=1.5, tz_s=5, off_bow_deg=90)
    assert rig.sail(20)["state"] == "safe"
    assert rig.sail(60, roll=lambda at_s: f"YXXDR,A,{16 * math.sin(at_s):.1f},D,ROLL")["sea"]["hazards"] == [
        "synchronous_roll"
    ]


def test_a_high_sea_never_turns_green_by_growing_old_or_by_a_restart(boat):
    rig = Sailing(boat)
    rig.apply("set_sea", hs_m=4, tz_s=5.5)
    snapshot = rig.sail(200)
    assert (snapshot["state"], rig.alerts) == ("caution", {"sea_high": "active"})
    assert snapshot["sea"]["highest_hs_m"] == snapshot["assessment"]["galician"]["cwh_m"] / 2
    rig.monitor.sea_watch.sources._entered = replace(rig.monitor.sea_watch.sources._entered, made_s=rig.now_s - 10790)
    rig.apply("acknowledge")
    rig.run(90)
    assert (rig.states_seen, rig.alerts) == ({"caution"}, {"sea_doubtful": "active"})
    assert rig.restarted().run(1)["state"] == "caution"
    rig.apply("set_sea", hs_m=0.5)
    assert rig.sail(10)["state"] == "safe"


def test_the_skipper_goes_before_the_buoy_and_the_buoy_before_the_wind(boat):
    append(boat / "monitor.toml", BUOY)
    rig = Sailing(boat)
    assert (rig.sail(2)["sea"], rig.monitor.state) == (None, "safe")
    sea = rig.sail(5, 6, 100, wind="WIMWV,30,T,15,M,A")["sea"]
    assert (sea["source"], sea["estimated"], sea["hs_m"], sea["from_deg"]) == ("wind", True, 2.4, approx(130))
    sea = rig.buoy(hs=1.0, tz=7, dir=80)
    assert (sea["source"], sea["estimated"], sea["tz_s"], sea["off_bow_deg"]) == ("broker", False, 7, approx(-20))
    rig.apply("set_sea", hs_m=0.5)
    rig.now_s += 3
    assert rig.buoy(hs=1.2, tz=7, dir=80)["source"] == "skipper"
    rig.skip(0.5)
    assert rig.buoy(hs=2.0, tz=9, dir=80)["hs_m"] == 2  # it has grown since he looked
    rig.skip(3.1)
    sea = rig.sail(2)["sea"]
    assert (sea["source"], sea["estimated"]) == ("wind", True)


def test_losing_her_speed_or_the_sea_s_direction_is_never_green(boat):
    rig = Sailing(boat)
    rig.sail(3, 9.5)
    rig.apply("set_sea", hs_m=1.5, tz_s=4.5, off_bow_deg=180)
    assert rig.sail(20)["sea"]["hazards"] == ["surf_riding"]
    rig.apply("acknowledge")
    rig.run(90, track=None)
    assert (rig.states_seen, rig.alerts) == ({"caution"}, {"sea_doubtful": "active"})
    rig.sail(60, 0.5)
    rig.apply("set_sea", hs_m=1.5, tz_s=4.5, off_bow_deg=0)  # with no compass, nothing says how she lies
    snapshot = rig.sail(200, 9.5, 180)
    assert (snapshot["state"], snapshot["sea"]["off_bow_deg"]) == ("caution", None)


def test_a_buoy_s_sea_outlives_a_restart_but_not_for_ever(boat):
    append(boat / "monitor.toml", BUOY)
    rig = Sailing(boat)
    rig.buoy(hs=5, tz=12, dir=270)
    rig.sail(15)
    again = rig.restarted()
    assert again.run(2)["state"] == "caution"
    again.now_s += 8 * 3600
    again.run(2)
    last = again.restarted()
    assert last.run(2)["sea"]["hs_m"] == 5
    last.now_s += 2.1 * 3600
    assert last.run(2)["sea"] is None


def test_a_guess_near_her_limit_does_not_come_and_go_with_each_haul(boat):
    rig = Sailing(boat)
    assert rig.run(5, wind="WIMWV,0,T,11,M,A")["state"] == "safe"
    rig.apply("add", feed="loads.deck", amount=3)
    sea = rig.run(200)["sea"]
    assert (sea["highest_hs_m"] < sea["hs_m"], "sea_doubtful" in rig.alerts) == (True, True)
    rig.apply("undo")
    sea = rig.run(30)["sea"]
    assert (sea["highest_hs_m"] > 1.02 * sea["hs_m"], "sea_doubtful" in rig.alerts) == (True, True)


def test_a_doubt_that_is_acknowledged_at_once_is_not_raised_again_as_the_sea_creeps_up(boat):
    rig = Sailing(boat)
    rig.run(5, wind="WIMWV,0,T,11,M,A")
    rig.apply("add", feed="loads.deck", amount=3)
    rig.run(170)
    for _ in range(100):
        if "sea_doubtful" in rig.alerts:
            break
        rig.run(0.5)
    rig.apply("acknowledge")
    rig.apply("add", feed="loads.deck", amount=0.1)
    rig.run(10)
    assert rig.alerts["sea_doubtful"] == "acknowledged"


def test_a_doubt_is_not_raised_again_each_time_that_she_edges_into_a_hazard(boat):
    rig = Sailing(boat)
    rig.sail(200, 10, wind="WIMWV,180,T,15,M,A")
    rig.apply("acknowledge")
    seen = [rig.sail(40, speed_kn)["alerts"][0] for speed_kn in (3, 10)]
    assert [(alert["state"], "Surf-riding" in alert["detail"]) for alert in seen] == [
        ("acknowledged", False),
        ("acknowledged", True),
    ]


def test_a_second_hazard_sounds_again_unless_she_has_only_just_left_it(boat):
    rig = Sailing(boat)
    rig.apply("add", feed="loads.deck", amount=6, sure=True)
    rig.sail(20, 7.4)
    rig.apply("set_sea", hs_m=3.0, tz_s=4.4, off_bow_deg=180)
    states = []
    for seconds, speed_kn in ((40, 7.4), (40, 10), (40, 7.4), (40, 10), (240, 7.4), (40, 10)):
        rig.sail(seconds, speed_kn)
        states.append((rig.monitor.sea_watch.dangers, rig.alerts["sea_hazard"]))
        rig.apply("acknowledge")
    assert [len(dangers) for dangers, _ in states] == [1, 2] * 3
    assert [state == "active" for _, state in states] == [True, True, False, False, False, True]


def test_apparent_wind_gives_the_true_direction(boat):
    """9.72 knots is 5 m/s, so 5·√2 m/s from 45° is a true wind on the beam."""
    sea = Sailing(boat).sail(8, 9.72, 200, wind="WIMWV,45,R,7.07,M,A")["sea"]
    assert sea["from_deg"] == approx(290, abs=1)


def test_a_calm_entered_in_the_ria_does_not_follow_her_out(boat):
    append(boat / "monitor.toml", BUOY)
    rig = Sailing(boat)
    rig.sail(40, 0, position=IN_THE_RIA)
    assert (rig.buoy(hs=5, tz=9, dir=270)["estimated"], rig.sail(200)["state"]) == (True, "safe")
    rig.apply("set_sea", hs_m=0.5)
    assert rig.sail(20, 8, 270, position=AT_SEA)["sea"]["hs_m"] == 5
    assert "sea_high" in rig.alerts


def test_only_a_report_of_the_waves_may_be_hours_old(boat):
    append(boat / "monitor.toml", '[[sensors]]\nfeeds = "wind"\ntimeout_s = 7200')
    with pytest.raises(InputError, match="over an hour"):
        Rig(boat)


def test_an_iswi_above_1_raises_nothing_but_a_change_since_she_left_does(boat):
    rig = Sailing(boat)
    snapshot = rig.sail(10, 8)
    assert (snapshot["iswi_at_departure"], rig.alerts) == (approx(snapshot["assessment"]["iswi"]["value"]), {})
    assert snapshot["iswi_at_departure"] > 1
    rig.apply("set", feed="loads.deck", amount=8, sure=True)
    rig.sail(130)
    assert rig.monitor.alerts.in_force("waves_worse")
    assert rig.restarted().monitor.save()["left_with"]["loads.deck"] == 0
    rig.apply("land", sure=True)
    rig.sail(10)
    assert not rig.monitor.alerts.in_force("waves_worse")
