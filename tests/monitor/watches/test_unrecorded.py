"""Weights that nobody entered, from her inclinometer to her colour. bench.trials has the figures in a real sea."""

import pytest
from pytest import approx

from tests.support.common import append, edit
from tests.support.showing import AFT, ON_DECK, RAIL, ShowingSlowly, ramp


def settled(boat, **options):
    rig = ShowingSlowly(boat, **options)
    assert (rig.run(100)["state"], rig.alerts, rig.snapshot["unrecorded"]) == ("safe", {}, None)
    return rig


def with_deck_load(boat):
    rig = settled(boat)
    rig.hidden = 10.0, ON_DECK
    assert (rig.run(120)["state"], rig.true.state) == ("danger", "danger")
    return rig


def unweigh_the_block(boat):
    text = (boat / "monitor.toml").read_text()
    (boat / "monitor.toml").write_text(text[: text.rindex("[[sensors]]")])


@pytest.mark.parametrize("speed_kn", [3, 8])
def test_a_slow_load_on_the_centreline_is_never_learnt_away(boat, speed_kn):
    rig = settled(boat, speed_kn=speed_kn)
    rig.hidden = ramp(100, 900, 10.0), ON_DECK
    while rig.true.state != "danger":
        snapshot = rig.run(60)
    assert (snapshot["state"], snapshot["alerts"][0]["key"]) == ("danger", "weight_unrecorded")
    assert "more aft than entered: water, or catch on deck?" in snapshot["alerts"][0]["detail"]


def test_one_key_enters_it_as_catch_and_it_does_not_count_twice(boat):
    rig = with_deck_load(boat)
    assert "press k" in rig.note("way_back")
    rig.apply(**rig.snapshot["screen"]["choices"]["found_catch"]["command"])
    assert rig.amount("loads.deck") == (approx(10, abs=1), "entry")
    for seconds in (1, 120):
        assert rig.run(seconds)["assessment"]["gm_m"] == approx(rig.true.stability.calm.gm_m, abs=0.02)
        assert rig.snapshot["unrecorded"] is None


def test_it_outlasts_a_restart_a_key_a_landing_a_new_sensor_and_no_sensor_and_ends_when_her_trim_says_so(boat):
    rig = with_deck_load(boat)
    says = rig.says["attitude"]
    for happens in (
        rig.restarted,
        lambda: rig.apply("measure_again"),
        lambda: rig.apply("acknowledge"),
        lambda: rig.apply("land", sure=True),
        lambda: vars(rig).update(talker="II", mounting_deg=-0.5),
        lambda: rig.says.update(attitude=None),
        rig.restarted,
    ):
        happens()
        assert (rig.run(110)["state"], rig.states_seen - {"unknown"}) == ("danger", {"danger"})
        rig.apply("acknowledge")
    rig.hidden = 0.0, ON_DECK
    rig.run(100, attitude=says)
    rig.apply("acknowledge")
    assert rig.run(30)["unrecorded"] is None
    assert not rig.monitor.alerts.in_force("weight_unrecorded")


def test_a_new_test_in_her_vessel_file_ends_it(boat):
    rig = with_deck_load(boat)
    append(boat / "vessel.toml", "[[tests]]\ndate = 2026-11-03\nfreeboard_m = 1.1\nroll_period_s = 5.2")
    assert rig.restarted().run(120)["unrecorded"] is None
    assert rig.note("trim_unchecked") is None


@pytest.mark.parametrize(("mounting_deg", "is_found"), [(1.9, False), (-1.9, False), (3.0, True)])
def test_two_degrees_of_her_first_trim_are_mounting_and_no_more(boat, mounting_deg, is_found):
    rig = ShowingSlowly(boat, mounting_deg=mounting_deg)
    unrecorded = rig.run(200)["unrecorded"]
    assert (unrecorded and unrecorded["trim_deg"]) == (approx(-1.0, abs=0.1) if is_found else None)
    assert "unchecked" in rig.note("trim_unchecked")


@pytest.mark.parametrize(("running_deg", "is_found"), [(1.5, False), (-0.6, False), (3.0, True)])
def test_a_degree_and_a_half_that_comes_with_her_speed_is_running_trim(boat, running_deg, is_found):
    rig = settled(boat)
    rig.running_deg, rig.speed_kn = running_deg, ramp(100, 30, 9.5)
    assert (rig.run(200)["unrecorded"] is not None) == is_found
    rig.speed_kn = ramp(300, 30, 0.0, start=9.5)
    assert rig.run(150)["unrecorded"] is None
    assert is_found or rig.states_seen == {"safe"}


def test_a_weight_that_was_found_is_not_lost_in_a_change_of_speed(boat):
    rig = with_deck_load(boat)
    rig.speed_kn = ramp(rig.now_s, 30, 9.0)
    rig.run(200)
    assert rig.states_seen == {"danger"}


def test_a_list_that_was_found_is_not_lost_in_a_turn_or_with_the_anemometer(boat):
    rig = settled(boat, speed_kn=8.0)
    rig.hidden = 2.2, RAIL
    assert rig.run(90, wind="WIMWV,0,T,12,M,A", compass="HEHDT,0.0,T")["state"] == "danger"
    rig.run(60, compass=lambda now_s: f"HEHDT,{4 * now_s % 360:.1f},T")
    assert rig.states_seen == {"danger"}
    rig.run(90, wind=None, compass="HEHDT,0.0,T")
    assert rig.states_seen == {"danger"}


@pytest.mark.parametrize("side", [1, -1])
def test_a_list_that_creeps_up_is_green_while_she_passes_with_it_and_then_amber_and_red(boat, side):
    rig = settled(boat)
    rig.hidden = ramp(100, 900, 4.0), (RAIL[0], side * RAIL[1], RAIL[2])
    seen = []
    while rig.true.margin > -0.05:
        state = rig.run(10)["state"]
        assert state != "safe" or rig.true.margin > 0
        assert state == "safe" or rig.true.margin < 0.15
        seen += [key for key in rig.alerts if key not in seen and key != "fails_homeward"]
    snapshot = rig.run(40)
    assert (seen[0], snapshot["state"]) == ("list_growing", "danger")
    assert ("starboard" in snapshot["alerts"][0]["detail"]) == (side > 0)
    assert snapshot["unrecorded"]["mass_t"] == approx(rig.hidden[0](rig.now_s), rel=0.1)


def test_a_pull_that_holds_her_upright_never_clears_a_lift(boat):
    rig = settled(boat)
    rig.run(2, hook=3000)
    snapshot = rig.run(120)
    assert (snapshot["unrecorded"]["heel_deg"] < -5, rig.states_seen) == (True, {"danger"})
    assert snapshot["alerts"][0]["key"] == "lift_heavy"


def test_heel_gets_no_allowance_and_the_installer_s_own_limit_still_counts(boat):
    edit(boat / "monitor.toml", 'language = "en"', "heel_limits.growth_deg = 2")
    rig = ShowingSlowly(boat)
    rig.more_heel_deg = 3.0
    snapshot = rig.run(60)
    assert (snapshot["unrecorded"]["heel_deg"], snapshot["assessment"]["state"]) == (approx(3, abs=0.2), "safe")
    assert rig.alerts == {"list_growing": "active"}


def test_the_same_heel_is_fatal_from_an_unweighed_block_unless_she_tows_or_the_skipper_says(boat):
    unweigh_the_block(boat)
    rig = settled(boat)
    rig.hidden = 1.3, RAIL
    assert (rig.run(90)["state"] != "safe", rig.true.state) == (True, "safe")
    assert (rig.snapshot["unrecorded"]["cause"], "press p" in rig.note("way_back")) == ("block", True)
    rig.apply("set_pull", at="rail")
    assert (rig.run(15)["state"], "As you said" in rig.note("pull_assumed")) == ("safe", True)
    rig.speed_kn = 3.0
    rig.apply("set_pull", at=None)
    assert (rig.run(60)["state"], "towing" in rig.note("pull_assumed")) == ("safe", True)
    rig.apply("set_pull", at="block")
    assert rig.run(5)["state"] != "safe"


@pytest.mark.parametrize(("mass_t", "cause"), [(ramp(100, 40, 2.2), "pull"), (ramp(100, 400, 6.0), "water")])
def test_under_tow_a_trim_that_comes_and_stands_is_her_gear_and_one_that_grows_on_is_water(boat, mass_t, cause):
    rig = settled(boat, speed_kn=3.0)
    rig.hidden = mass_t, AFT
    assert rig.run(330)["unrecorded"]["cause"] == cause
    assert (rig.states_seen == {"safe"}) == (cause == "pull")


@pytest.mark.parametrize("was_towing", [True, False])
def test_a_step_by_the_head_is_gear_coming_in_only_if_her_heel_goes_with_it(boat, was_towing):
    rig = ShowingSlowly(boat, speed_kn=3.0)
    rig.more_heel_deg = ramp(120, 30, 0.0, start=2.5 * was_towing)
    rig.mounting_deg = 1.0
    rig.run(120)
    rig.mounting_deg = 0.4
    assert (rig.run(240)["unrecorded"] is None) == was_towing


def test_catch_that_was_stowed_and_not_entered_is_no_flood_forward(boat):
    rig = settled(boat)
    rig.hidden = 5.0, ON_DECK
    rig.apply("add", feed="loads.deck", amount=5, sure=True)
    rig.run(90)
    rig.hidden = 5.0, (8.5, 0.0, 1.4)
    assert rig.run(200)["unrecorded"] is None


def test_one_of_two_pounds_that_was_emptied_and_not_entered_lists_her(boat):
    for side, y_m in (("port", -2.3), ("starboard", 2.3)):
        append(boat / "vessel.toml", f'[loads.{side}]\nkind = "deck"\nposition_m = [8.5, {y_m}, 3.0]\nmax_t = 3.0')
    rig = settled(boat)
    for side in ("port", "starboard"):
        rig.apply("add", feed=f"loads.{side}", amount=2.5, sure=True)
    rig.hidden = 2.5, (8.5, 2.3, 3.0)
    assert rig.run(90)["assessment"]["list_deg"] == approx(rig.true.stability.list_deg, abs=0.3)


def test_beside_green_it_says_what_is_not_watched(boat):
    rig = settled(boat)
    assert rig.note("not_watched") == "Not watched: the sea; the bilges."
    blind = ShowingSlowly(boat)
    blind.run(3, attitude=None)
    assert blind.snapshot["screen"]["notes"] == ["Not watched: heel; trim; the sea; the bilges."]


def test_she_is_reminded_of_catch_that_she_brailed_while_stopped(boat):
    rig = settled(boat)
    rig.hidden = 1.2, RAIL
    rig.run(1300)
    rig.hidden, rig.speed_kn = (0.0, RAIL), 8.0
    rig.run(620)
    assert rig.alerts == {"catch_unrecorded": "active"}


def test_amber_that_rests_only_on_an_unweighed_block_asks_in_silence_and_sounds_once_it_does_not(boat):
    unweigh_the_block(boat)
    rig = ShowingSlowly(boat)
    rig.hidden = 1.3, RAIL
    assert (rig.run(60)["state"], rig.true.state, list(rig.alerts)) == ("caution", "safe", ["list_unexplained"])
    assert (rig.snapshot["screen"]["sound"]["tones"], "press p" in rig.snapshot["advice"][0]["text"]) == (0, True)
    rig.apply("set_pull", at="block")
    rig.run(5)
    assert list(rig.alerts) == ["list_growing"]


def test_a_cell_that_stops_dead_at_nought_no_longer_rules_out_its_block(boat):
    rig = ShowingSlowly(boat)
    rig.hidden = 1.3, RAIL
    assert rig.run(40, hook=lambda now_s: round(now_s) % 2 * 3)["unrecorded"]["cause"] == "pull"
    assert rig.run(30, hook=0)["unrecorded"]["cause"] == "block"


def test_a_loll_is_water_on_deck_and_outlasts_a_restart(boat):
    rig = ShowingSlowly(boat, speed_kn=3.0)
    rig.more_heel_deg = 3.5
    assert rig.run(45)["state"] == "safe"
    rig.more_heel_deg = -3.5
    snapshot = rig.run(25)
    assert (snapshot["state"], "water on deck" in snapshot["alerts"][0]["detail"]) == ("danger", True)
    assert snapshot["advice"][0]["text"].startswith("Clear the freeing ports")
    assert rig.restarted().run(30)["state"] == "danger"


def test_a_frozen_sensor_is_called_frozen_and_a_dead_one_is_not(boat):
    rig = ShowingSlowly(boat, speed_kn=6.0)
    assert rig.run(100, attitude="YXXDR,A,0.3,D,ROLL")["screen"]["doubted"] == {"roll": "FROZEN"}
    assert rig.run(20, attitude=None)["screen"]["doubted"] == {}
