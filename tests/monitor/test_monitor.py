"""The safety rules, from readings to snapshots."""

import math

import pytest
from pytest import approx

from onboard.logbook.records import RecordBuilder
from onboard.monitor.commands import RefusedError
from tests.support.common import edit
from tests.support.rig import AT_SEA, IN_THE_RIA, Rig

SLACK_FUEL_T_M = 0.85 * 2.5 * 3.2**3 / 12


@pytest.fixture
def rig(boat):
    rig = Rig(boat)
    assert rig.run(2)["state"] == "safe"
    return rig


def roll(angle_deg):
    return f"YXXDR,A,{angle_deg:.1f},D,ROLL"


def test_she_is_not_green_until_every_sensor_has_spoken(boat):
    rig = Rig(boat)
    rig.run(4, hook=None)
    assert rig.states_seen == {"unknown"}
    assert rig.run(1, hook=0)["state"] == "safe"


def test_sensors_and_entries_give_the_hauling_case(rig):
    for feed, amount in (("tanks.water", 50), ("loads.hold", 4), ("loads.deck", 1)):
        rig.apply("set", feed=feed, amount=amount)
    found = rig.run(2, hook=2500)["assessment"]
    assert (found["gm_m"], found["e70_m_rad"], found["displacement_t"]) == approx((0.569, 0.0484, 94.54), abs=0.001)
    assert rig.alerts == {"lift_heavy": "active"}


def test_a_lift_alarms_on_its_second_sample_even_with_a_filter_set(boat):
    edit(boat / "monitor.toml", "timeout_s = 5", "timeout_s = 5\nsmooth_s = 60")
    rig = Rig(boat)
    rig.run(70)
    assert rig.run(0.2, hook=2500)["state"] == "safe"
    assert rig.run(0.2)["state"] == "danger"


def test_a_lift_that_a_slow_sensor_reports_only_once_still_alarms(boat):
    edit(boat / "monitor.toml", "timeout_s = 5", "timeout_s = 180")
    rig = Rig(boat)
    assert rig.run(100, hook=lambda now_s: 0 if now_s % 60 == 1 else None)["state"] == "safe"
    rig.run(0.2, hook=2500)
    assert rig.run(2.6, hook=None)["state"] == "danger"
    assert rig.amount("loads.hook") == (2.5, "sensor")


def test_a_lost_line_after_a_corrupt_one_does_not_confirm_it(rig):
    rig.run(12, hook=lambda now_s: None if now_s % 1 else {8: 4000, 9: "nan"}.get(now_s, 0))
    assert rig.states_seen == {"safe"}


def soundings(rig, seconds, **says):
    """How often an alert sounds for a skipper who acknowledges each."""
    count = 0
    for _ in range(seconds):
        rig.run(1, **says)
        count += "active" in rig.alerts.values()
        rig.apply("acknowledge")
    return count


def test_a_load_that_heaves_across_its_limit_sounds_once(rig):
    rig.run(2, hook=1190)
    assert soundings(rig, 120, hook=lambda now_s: 1190 * (1 + 0.1 * math.sin(math.tau * now_s / 8))) <= 2
    assert (rig.snapshot["state"], rig.run(4, hook=0)["state"]) == ("danger", "safe")


def test_a_tank_that_hovers_at_98_percent_stays_slack(rig):
    hovering = [
        rig.run(12, fuel=f"IIXDR,E,{percent},P,FUEL#0")["assessment"]["free_surface_m"] > 0
        for percent in (97.5, 98.5, 99.2, 98.5)
    ]
    assert hovering == [True, True, False, False]


def test_a_load_past_all_belief_is_not_taken_for_a_light_one(boat):
    edit(boat / "vessel.toml", "max_t = 5.0", "max_t = 5.0\nrate_t_h = 30")
    rig = Rig(boat)
    rig.run(2)
    assert (rig.run(3, hook=16000)["state"], rig.amount("loads.hook")) == ("danger", (5, "assumed"))


@pytest.mark.parametrize(
    "corrupt",
    [{"hook": 4900}, {"hook": 9e9}, {"hook": "nan"}, {"roll": roll(51.3)}, {"fuel": "IIXDR,E,131.07,P,FUEL#0"}],
    ids=str,
)
def test_one_corrupt_sample_changes_nothing(rig, corrupt):
    before, usual = rig.run(2, roll=roll(1))["assessment"], dict(rig.says)
    assert rig.run(0.2, **corrupt)["assessment"] == before
    assert rig.run(5, **usual)["assessment"] == before
    assert (rig.states_seen, rig.alerts) == ({"safe"}, {})


def test_sloshing_is_calmed(rig):
    rig.run(20, fuel=lambda now_s: f"IIXDR,E,{60 + 20 * math.sin(math.tau * now_s / 5):.1f},P,FUEL#0")
    assert rig.amount("tanks.fuel")[0] == approx(60, abs=1)


@pytest.mark.parametrize(
    ("says", "after_s", "health"), [(None, 10.4, "stale"), ("IIXDR,E,131,P,FUEL#0", 2.4, "impossible")]
)
def test_a_lost_tank_is_amber_slack_and_at_its_worst_level(rig, says, after_s, health):
    assert rig.run(12, fuel="IIXDR,E,100,P,FUEL#0")["assessment"]["free_surface_m"] == 0
    snapshot = rig.run(after_s, fuel=says)
    assert (snapshot["state"], rig.alerts, snapshot["sensors"][0]["health"]) == (
        "caution",
        {"sensor_lost": "active"},
        health,
    )
    assert rig.amount("tanks.fuel") == (0, "assumed")
    assert snapshot["assessment"]["free_surface_m"] == approx(SLACK_FUEL_T_M / (92.72 - 6.8))
    assert rig.run(4, fuel="IIXDR,E,99,P,FUEL#0")["state"] == "safe"
    assert rig.amount("tanks.fuel") == (99, "sensor")


def test_a_lost_tank_drains_at_its_stated_rate(boat):
    edit(boat / "vessel.toml", "density_t_m3 = 0.85", "density_t_m3 = 0.85\nrate_percent_h = 360")
    rig = Rig(boat)
    rig.run(2)
    rig.run(100, fuel=None)
    assert rig.amount("tanks.fuel") == (approx(50, abs=0.11), "assumed")


def test_a_lost_hook_is_taken_as_fully_loaded_until_the_skipper_says_otherwise(rig, boat):
    snapshot = rig.run(5.4, hook=None)
    assert (snapshot["state"], rig.amount("loads.hook")) == ("danger", (5, "assumed"))
    assert "assumes Power block at 5.00 t" in snapshot["alerts"][0]["detail"]
    with pytest.raises(RefusedError, match="only assumed"):
        rig.apply("add", feed="loads.hook", amount=0.1)
    rig.apply("set", feed="loads.hook", amount=0)
    assert rig.restarted().run(6, hook=None)["state"] == "caution"
    assert (rig.run(4)["state"], rig.amount("loads.hook")) == ("caution", (0, "entry"))
    rig.run(1, hook=100)
    assert rig.amount("loads.hook") == (0.1, "sensor")


def test_two_lost_wing_tanks_are_assumed_to_list_her(boat):
    with (boat / "vessel.toml").open("a") as vessel, (boat / "monitor.toml").open("a") as monitor:
        for side, y_m in (("p", [-2.4, -1.6]), ("s", [1.6, 2.4])):
            vessel.write(f"\n[tanks.{side}]\nbox_m = [[8, 10], {y_m}, [1, 2]]\ndensity_t_m3 = 1")
            monitor.write(f'\n[[sensors]]\nfeeds = "tanks.{side}"\nxdr = "{side}"')
    rig = Rig(boat)
    rig.run(11)
    assert {rig.amount("tanks.p"), rig.amount("tanks.s")} == {(0, "assumed"), (100, "assumed")}


@pytest.mark.parametrize(
    ("binding", "says", "percent"),
    [
        ('unit = "m3"', "IIXDR,E,9,P,FUEL#0,V,2.0,M,fuel#0", 25),
        ("", "IIXDR,D,0.3,M,FUEL#0", 30),
        ('unit = "cm"\nscale = -1\noffset = 110', "IIXDR,G,70,,FUEL#0", 40),
        ('unit = "L"\ncalibration = [[4, 0], [12, 2000], [20, 8000]]', "IIXDR,I,16,A,FUEL#0", 62.5),
        ('unit = "percent"', "IIXDR,V,2.0,M,FUEL#0", None),
        ('unit = "percent"\nrange = [5, 100]', "IIXDR,E,0,P,FUEL#0", None),
        ("", "IIXDR,G,70,,FUEL#0", None),
        ('unit = "percent"', "IIXDR,C,99,C,FUEL#0", None),
        ('unit = "percent"', "IIXDR,V,100,L,FUEL#0", None),
        ('talker = "er"', "IIXDR,E,50,P,FUEL#0", None),
    ],
)
def test_units_and_calibration_are_applied_and_never_guessed(boat, binding, says, percent):
    edit(boat / "monitor.toml", 'unit = "percent"', binding)
    sensor = Rig(boat).run(11, fuel=says)["sensors"][0]
    assert sensor["value"] == approx(percent)
    assert percent or "talker" in binding or sensor["remark"]


def test_entries_are_refused_with_a_reason(rig):
    for feed, amount, reason in [
        ("loads.hook", 1, "read by its sensor"),
        ("loads.deck", 500, "cannot hold 500.00 t"),
        ("tanks.water", -1, "It takes 0 to 100 %"),
        ("roll", 1, "has no roll"),
    ]:
        with pytest.raises(RefusedError, match=reason):
            rig.apply("set", feed=feed, amount=amount)
    rig.apply("add", feed="loads.hold", amount=1.5)
    assert rig.amount("loads.hold") == (3.5, "entry")


def ground(snapshot):
    return tuple(snapshot["assessment"]["ground"].values())


def test_a_milder_cmo_must_be_earned_and_a_stricter_one_applies_at_once(rig):
    assert ground(rig.run(29, position=IN_THE_RIA)) == (None, 1.1)
    assert ground(rig.run(2)) == ("Ría de Vigo", 0.9)
    assert ground(rig.run(0.4, position=AT_SEA)) == ("Beyond the baseline", 1.1)
    for _ in range(3):  # in and out across the line never adds up
        assert ground(rig.run(20, position=IN_THE_RIA))[1] == 1.1
        rig.run(1, position=AT_SEA)


@pytest.mark.parametrize("says", [None, "GPRMC,061531.00,V,,,,,,,140326,,,N"])
def test_losing_the_position_means_open_water(rig, says):
    rig.run(32, position=IN_THE_RIA)
    snapshot = rig.run(11, position=says)
    assert (ground(snapshot), snapshot["state"]) == ((None, 1.1), "caution")


def test_a_ground_chosen_by_hand_holds_until_her_position_or_time_says_otherwise(rig):
    assert ground(rig.apply("choose_ground", name="Ría de Arousa")) == ("Ría de Arousa", 0.9)
    assert ground(rig.run(1, position=AT_SEA))[1] == 1.1
    with pytest.raises(RefusedError, match="more open water"):
        rig.apply("choose_ground", name="Ría de Arousa")
    assert ground(rig.run(11, position=None))[1] == 1.1
    rig.apply("choose_ground", name="Ría de Arousa")
    rig.now_s += 12 * 3600
    assert ground(rig.run(1))[1] == 1.1


def test_heavy_rolling_is_no_heel_but_being_held_over_is(rig):
    rig.run(60, roll=lambda now_s: roll(22 * math.cos(math.tau * (now_s - 2) / 7)))
    assert rig.states_seen == {"safe"}
    assert rig.run(9, roll=roll(-18))["state"] == "danger"
    assert rig.alerts == {"heel": "active"}


def test_a_knock_down_alarms_on_its_second_sample(rig):
    rig.run(5, roll=roll(0))
    assert rig.run(0.4, roll=roll(35))["state"] == "danger"


def test_the_heel_alarm_outlives_its_sensor_until_it_is_acknowledged(rig):
    rig.run(2, roll=roll(35))
    assert rig.run(60, roll=None)["state"] == "danger"
    rig.apply("acknowledge")
    assert rig.run(11)["state"] == "caution"


def test_a_moment_with_no_fix_is_no_news(rig):
    rig.run(32, position=IN_THE_RIA)
    rig.run(5, position="GPRMC,061531.00,V,,,,,,,140326,,,N")
    assert (ground(rig.run(1, position=IN_THE_RIA)), rig.alerts) == (("Ría de Vigo", 0.9), {})


def test_two_roll_sensors_are_never_mixed(rig):
    rig.run(20, roll=roll(1), other="IIXDR,A,-7.0,D,ROLL")
    assert rig.monitor.instruments.value("roll") == 1
    rig.run(15, roll=None)
    assert (rig.monitor.instruments.value("roll"), rig.alerts) == (approx(1), {"sensor_lost": "active"})


def test_her_own_speed_is_taken_out_of_the_apparent_wind(rig):
    calm_cwh_m = rig.snapshot["assessment"]["galician"]["cwh_m"]
    snapshot = rig.run(35, speed="GPVTG,215.0,T,,M,10.0,N,18.5,K,A", wind="WIMWV,180.0,R,40.0,N,A")
    assert rig.monitor.instruments.value("wind") == approx(50 * 1852 / 3600)
    assert snapshot["assessment"]["galician"]["cwh_m"] < calm_cwh_m


def test_a_fault_in_the_arithmetic_is_not_green_and_spares_the_heel_alarm(rig, monkeypatch):
    monkeypatch.setattr("onboard.monitor.loading.assessor.assess", lambda *_: 1 / 0)
    snapshot = rig.run(1, hook=500, roll=roll(0))
    assert (snapshot["state"], snapshot["assessment"]) == ("unknown", None)
    assert rig.run(1, roll=roll(40))["state"] == "danger"


def test_a_load_that_the_vessel_file_has_lost_is_not_forgotten_in_silence(rig):
    memory = rig.monitor.save()
    memory["aboard"]["loads.old_pound"] = 3.0
    rig.monitor.restore(memory, rig.now_s)
    assert (rig.run(1)["state"], rig.alerts) == ("caution", {"loading_unconfirmed": "active"})
    assert (rig.apply("acknowledge")["state"], rig.alerts) == ("safe", {})


def test_the_journal_keeps_every_change_of_loading_and_ignores_noise(rig):
    record_builder = RecordBuilder(rig.monitor)

    def kinds_after(seconds, **says):
        rig.run(seconds, **says)
        return [record["kind"] for record in record_builder.news(rig.now_s)]

    assert kinds_after(1) == ["condition"]
    assert kinds_after(5, hook=20) == []
    assert kinds_after(2, hook=300) == ["condition"]
    assert kinds_after(0.4, hook=3000) == ["condition", "alert"]


def rolling_about(mean_deg):
    return lambda now_s: roll(mean_deg(now_s) + 12 * math.sin(math.tau * now_s / 6.1))


def test_being_pulled_over_alarms_within_one_roll(rig):
    rig.run(20, roll=roll(0))
    assert rig.run(6, roll=roll(12))["state"] == "danger"


def test_a_list_that_a_known_lift_explains_is_no_news(boat):
    edit(boat / "monitor.toml", 'language = "en"', "heel_limits.growth_deg = 2")
    rig = Rig(boat)
    rig.run(40, roll=rolling_about(lambda _: 0))
    list_deg = rig.run(0.6, hook=900)["assessment"]["list_deg"]
    for says in ({"roll": rolling_about(lambda _: list_deg)}, {"roll": rolling_about(lambda _: 0), "hook": 0}):
        rig.run(60, **says)
        assert (list_deg > 2.3, "list_growing" in rig.alerts) == (True, False)


def test_an_acknowledged_alarm_sounds_again_however_deep_it_was(rig):
    rig.run(20, roll=roll(19))
    rig.apply("acknowledge")
    rig.run(1, roll=roll(60))
    assert rig.alerts == {"heel": "active"}


def test_a_real_failure_sounds_behind_one_that_was_only_assumed(rig):
    rig.run(6, hook=None)
    rig.apply("acknowledge")
    rig.apply("add", feed="loads.deck", amount=12, sure=True)
    rig.run(5)
    assert rig.alerts["stability_low"] == "active"
