import pytest
from pytest import approx

from onboard.vessel.condition import read_condition
from onboard.vessel.model import Loading
from onboard.vessel.schema import SpaceSpec
from onboard.vessel.sounding_reader import read_soundings
from onboard.vessel.spaces import Soundings, Stowage, Tank
from tests.support.common import CASES, edit


@pytest.mark.parametrize(("percent", "slack"), [(0, False), (1, True), (97.9, True), (98, False), (100, False)])
def test_a_tank_has_a_free_surface_unless_it_is_empty_or_pressed(box, percent, slack):
    mass, water_t = box.weigh(Loading({"ballast": percent})), 9 * percent / 100
    assert mass.kg_m == approx((180 * 2 + water_t * percent / 200) / (180 + water_t))
    assert mass.free_surface_m == approx(slack * 3 * 3**3 / 12 / (180 + water_t))


@pytest.mark.parametrize("measure", ["percent = 25", "volume_m3 = 2.25", "mass_t = 2.25", "level_m = 0.25"])
def test_a_condition_may_give_a_tank_in_any_measure(box, tmp_path, measure):
    (tmp_path / "c.toml").write_text((CASES / "box/slack.toml").read_text())
    edit(tmp_path / "c.toml", "percent = 50", measure)
    assert read_condition(tmp_path / "c.toml", box).loading.tanks_percent == {"ballast": approx(25)}


def test_the_zeros_that_books_print_for_an_empty_or_full_tank_are_not_interpolated(tmp_path, box):
    path = tmp_path / "tank.csv"
    path.write_text(
        "level_m,volume_m3,lcg_m,tcg_m,vcg_m,inertia_m4\n0,0,0,0,0,0\n0.5,1,8,1,1.25,2\n1,3,8,1,1.6,4\n1.5,5,8,1,1.9,0"
    )
    tank = Tank(
        "Fuel", read_soundings(tmp_path, "tanks.fuel", SpaceSpec(table=path.name), box.spec), 0.8, None, "fuel", True
    )
    assert tank.contents(10).centre_m == approx((8, 1, 1.25))
    assert tank.contents(40).centre_m[2] == approx((1.25 + 1.6) / 2)
    assert [tank.contents(percent).free_surface_t_m for percent in (10, 40, 95)] == approx([0.8 * 2, 0.8 * 3, 0.8 * 4])
    assert tank.percent_of_level(0.75) == approx(40)


@pytest.mark.parametrize("mass_t", [1.0, 6.0, 12.0, 18.0])
def test_a_hold_s_centre_rises_as_it_fills_and_as_it_overflows(mass_t):
    hold = Stowage(Soundings.of_box(((2, 6), (-1.5, 1.5), (0.5, 2.5))), 0.5, bulk=False)
    contents = hold.contents(mass_t)
    assert (*contents.centre_m, contents.free_surface_t_m) == approx((4, 0, 0.5 + mass_t / 0.5 / 12 / 2, 0))


def test_bulk_fish_have_a_free_surface_but_a_few_kilos_cannot_heel_her_much():
    pound = Stowage(Soundings.of_box(((2, 6), (-1.5, 1.5), (3, 4))), 0.9, bulk=True)
    assert pound.contents(5).free_surface_t_m == approx(0.9 * 4 * 3**3 / 12)
    assert pound.contents(0.02).free_surface_t_m == approx(0.02 * 1.5 / 0.17633, rel=1e-4)


def test_a_hanging_load_acts_at_the_block(seiner):
    mass = seiner.weigh(Loading(loads_t={"hook": 2}))
    assert (mass.tcg_m, mass.kg_m) == approx((2 * 3.2 / 80, (78 * 2.25 + 2 * 7) / 80))
