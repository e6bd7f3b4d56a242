"""A sensor that takes the place of another is not believed until something vouches for it."""

import pytest
from pytest import approx

from tests.support.examples import n2k_fuel
from tests.support.panel import FUEL, N2K_FUEL, Panel, bus_roll, claim, fuel, swell
from tests.support.rig import Rig


@pytest.mark.parametrize("percent", [10, 88])
def test_another_device_takes_a_tanks_place_only_when_the_crew_enters_its_level(seiner, percent):
    other = fuel(percent, "YX")
    panel = Panel(seiner, FUEL).run(3, fuel(90)).run(25, other).restarted().run(15, other)
    panel.enter("tanks.fuel", 50)
    assert f"another device now sends {percent}" in panel.run(3, other).fault("tanks.fuel")
    panel.enter("tanks.fuel", percent + 2)
    assert panel.run(3, other).value("tanks.fuel") == percent


def tank(percent, address):
    return "n2k", n2k_fuel(percent, address)


def test_a_bound_device_is_followed_by_its_name_across_restarts(seiner):
    panel = Panel(seiner, N2K_FUEL | {"talker": "n2k.35"}).run(0.5, claim(35, 1)).run(3, tank(90, 35))
    source = panel.readings.sensors["tanks.fuel"].source
    panel.run(0.5, claim(35, 2), claim(40, 1))
    for each in (panel, panel.restarted()):
        state = each.run(15, tank(10, 35), tank(80, 40)).readings.sensors["tanks.fuel"]
        assert (state.health, state.value, state.source) == ("ok", 80, source)
    rebound = panel.restarted(N2K_FUEL | {"talker": "n2k.40"})
    assert rebound.run(3, tank(10, 35), tank(80, 40)).value("tanks.fuel") == 80


@pytest.mark.parametrize(("before", "percent"), [([claim(35, 1)], 90), ([], 10)], ids=["named", "never named"])
def test_a_new_name_at_the_same_address_is_another_device(seiner, before, percent):
    panel = Panel(seiner, N2K_FUEL | {"talker": "n2k.35"}).run(0.5, *before).run(3, tank(90, 35))
    assert "another device" in panel.run(0.5, claim(35, 2)).run(15, tank(percent, 35)).fault("tanks.fuel")


@pytest.mark.parametrize(("percent", "read"), [(88, 88), (10, None)])
def test_a_new_address_with_no_claim_is_the_same_tank_only_if_it_reads_the_same(seiner, percent, read):
    assert Panel(seiner, N2K_FUEL).run(3, tank(90, 35)).run(15, tank(percent, 36)).value("tanks.fuel") == read


@pytest.mark.parametrize(("percent", "capacity_l", "read"), [(40, 0, 0), (3, 1200, 0), (40, 1200, None)])
def test_no_level_of_no_capacity_is_empty_only_if_that_follows(seiner, percent, capacity_l, read):
    dry = "n2k", n2k_fuel(0, capacity_l=0)
    panel = Panel(seiner, N2K_FUEL).run(3, ("n2k", n2k_fuel(percent, capacity_l=capacity_l))).run(15, dry)
    assert (panel.value("tanks.fuel"), panel.restarted().run(3, dry).value("tanks.fuel")) == (read, read)


def heeled(heel_deg, talker):
    return lambda at_s: f"{talker}XDR,A,{heel_deg + swell(at_s, 3):.2f},D,ROLL"


def test_a_heel_alarm_outlasts_its_sensor_a_key_and_a_restart_and_ends_when_she_rights(boat):
    rig = Rig(boat)
    rig.run(20, first=heeled(12, "YX"), second=heeled(4.6, "II"))
    source = rig.monitor.instruments.channels["roll"].succession.source
    rig.run(30, first=None)
    assert (rig.states_seen, rig.alerts["heel"], rig.alerts["sensor_lost"]) == ({"danger"}, "active", "active")
    rig.apply("acknowledge")
    rig = rig.restarted()
    assert (rig.run(25)["state"], "safe" in rig.states_seen) == ("danger", False)
    rig.run(30, second=heeled(-7.4, "II"))
    roll = rig.monitor.instruments.age(rig.now_s).sensors["roll"]
    assert (roll.value, roll.source) == (approx(0, abs=0.3), source)
    assert {key for key, state in rig.alerts.items() if state != "rectified"} & {"heel", "sensor_lost"} == set()


def test_a_restart_that_hears_only_the_other_roll_sensor_keeps_the_zero_of_the_first(seiner):
    panel = Panel(seiner).run(20, bus_roll(12, 52), bus_roll(4.6, 27)).restarted().run(25, bus_roll(4.6, 27))
    roll = panel.readings.sensors["roll"]
    assert (roll.value, roll.samples[-1][1]) == approx((12, 12), abs=0.1)
    assert (panel.run(15, bus_roll(1, 52), bus_roll(4.6, 27)).value("roll"), panel.readings.lost) == (
        approx(1, abs=0.01),
        {},
    )


def test_two_roll_sensors_that_agree_change_places_in_silence(seiner):
    panel = Panel(seiner).run(20, bus_roll(2, 52), bus_roll(2.4, 27)).run(25, bus_roll(2.4, 27))
    assert (panel.readings.sensors["roll"].source, panel.readings.lost, panel.ever_lost) == ("n2k n2k.27", {}, set())


def test_a_roll_sensor_that_freezes_in_mid_swing_leaves_no_error_in_the_next(seiner):
    def second(at_s):
        return bus_roll(swell(at_s, 8), 27)

    panel = Panel(seiner).run(32, lambda at_s: bus_roll(swell(at_s, 8), 52), second, hz=5)
    assert panel.run(120, bus_roll(7, 52), second, hz=5).value("roll") == approx(0, abs=0.6)


def test_a_roll_sensor_never_heard_before_must_show_the_same_heel_or_be_vouched_for(boat):
    rig = Rig(boat)
    rig.run(20, first=heeled(12, "YX"))
    rig.run(35, first=None, second=heeled(1, "II"))
    assert rig.states_seen == {"danger"}
    rig.apply("acknowledge")
    rig.run(15)
    assert (rig.monitor.instruments.value("roll"), rig.alerts["sensor_lost"]) == (None, "acknowledged")
    rig.apply("acknowledge")
    rig.run(5)
    assert (rig.monitor.instruments.value("roll"), "sensor_lost" in rig.alerts) == (approx(1, abs=0.3), False)
