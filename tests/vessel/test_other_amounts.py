"""Bilges, cross-connections, live wells, pots, loose fish, ice and a freeboard read, worked by hand on a box."""

import pytest
from pytest import approx

from onboard.files.errors import InputError
from onboard.vessel.condition import read_condition
from onboard.vessel.freeboard import growth, weigh_by_freeboard
from onboard.vessel.model import ICE, Loading
from tests.support.common import box_with, judged
from tests.support.fitted import FITTED, ICING


def fitted(folder, replacing=ICING):
    (folder / "sump.csv").write_text(
        "level_m,volume_m3,lcg_m,tcg_m,vcg_m,inertia_m4\n0.4,0,10,0,0.4,2\n0.9,3,10,0,0.65,2\n1.4,6,10,0,0.9,2\n"
    )
    return box_with(folder, FITTED, replacing)


@pytest.fixture(scope="module")
def vessel(tmp_path_factory):
    return fitted(tmp_path_factory.mktemp("fitted"))


def having(**amounts):
    return Loading().changed({name.replace("_", "."): amount for name, amount in amounts.items()})


def surface_t_m(vessel, **amounts):
    mass = vessel.weigh(having(**amounts))
    return mass.free_surface_m * mass.displacement_t


def condition(vessel, folder, text):
    (folder / "condition.toml").write_text(text)
    return read_condition(folder / "condition.toml", vessel)


@pytest.mark.parametrize("level_m", [0.2, 1.0, 2.0])
def test_water_in_a_box_shaped_space_gives_the_closed_formulas_gm(vessel, level_m):
    water_t = 1.025 * 0.95 * 6 * 4 * level_m
    weight_t = 180 + water_t
    draught_m = weight_t / (1.025 * 20 * 6)
    kg_m = (180 * 2 + water_t * (0.5 + level_m / 2)) / weight_t
    gm_m = draught_m / 2 + 6**2 / (12 * draught_m) - kg_m - 1.025 * 0.95 * 6 * 4**3 / 12 / weight_t
    found = judged(vessel, having(bilges_aft=level_m))
    assert (found.mass.displacement_t, found.stability.calm.gm_m) == approx((weight_t, gm_m), abs=0.001)


def test_a_film_of_water_costs_next_to_nothing(vessel):
    assert 0 < surface_t_m(vessel, bilges_aft=0.005) < 0.05 * surface_t_m(vessel, bilges_aft=0.5)


def test_a_bilges_level_is_from_its_own_bottom(vessel):
    sump = vessel.bilges["sump"]
    assert (sump.depth_m, sump.mass_t(0.5), sump.level_of_mass(1.025 * 0.8 * 3)) == approx((1, 1.025 * 0.8 * 3, 0.5))


def test_joined_tanks_share_one_surface(vessel):
    half = {"tanks_port": 50, "tanks_starboard": 50}
    assert surface_t_m(vessel, **half) == approx(0.85 * 2 * 4 / 12)
    one_surface_t_m = 0.85 * 4 * (6**3 - 4**3) / 12  # the whole beam, less what lies between them
    assert surface_t_m(vessel, **half, valves_cross=1) == approx(one_surface_t_m)
    assert surface_t_m(vessel, tanks_port=100, tanks_starboard=50, valves_cross=1) == approx(one_surface_t_m)
    assert surface_t_m(vessel, tanks_port=100, tanks_starboard=100, valves_cross=1) == 0
    assert surface_t_m(vessel, valves_cross=1) == 0
    # A third on the centreline, joined through the second, adds only its own.
    all_three_t_m = surface_t_m(vessel, **half, tanks_ballast=50, valves_cross=1, valves_more=1)
    assert all_three_t_m == approx(one_surface_t_m + 3 * 3**3 / 12)


def test_a_live_well_is_slack_unless_it_is_full_and_overflows(vessel):
    found = [surface_t_m(vessel, tanks_well=fill, overflows_well=on) for fill, on in ((100, 0), (60, 1), (100, 1))]
    assert found == approx([1.025 * 2 * 3**3 / 12] * 2 + [0])


def test_loose_fish_lie_lower_and_have_a_surface(vessel):
    assert surface_t_m(vessel, loads_hold=10.8) == 0
    loose = dict(vessel.aboard(having(loads_hold=10.8, loose_hold=1)))["loads.hold"]
    assert (loose.centre_m[2], loose.free_surface_t_m) == approx((0.5 + 0.5 / 2, 0.9 * 6 * 4**3 / 12))


def test_strings_stack_up_and_catch_the_wind(vessel, tmp_path):
    loading = condition(vessel, tmp_path, "loads.pots = { count = 6 }").loading
    found = judged(vessel, loading)  # 3 t of 4, so from 3 m to 6 m, and 2 m above her side
    assert found.mass.kg_m == approx((180 * 2 + 3 * 4.5) / 183)
    side_m = 4 - 183 / 123
    area_m2, moment_m3 = 20 * side_m + 4 * 2, 20 * side_m**2 / 2 + 4 * 2 * (side_m + 1)
    windage = found.stability.windage
    assert (windage.area_m2, windage.height_m) == approx((area_m2, moment_m3 / area_m2), rel=1e-3)


def test_ice_is_the_rules_allowance(vessel):
    draught_m = 180 / 123
    deck_t, sides_t = 0.030 * 20 * 6, 0.0075 * 2 * 20 * (4 - draught_m)
    ice_t, moment_t_m = deck_t + 1.05 * sides_t, deck_t * 3 + 1.10 * sides_t * (4 + draught_m) / 2
    mass = vessel.weigh(Loading().changed({ICE: 2}))
    assert (mass.displacement_t - 180, mass.displacement_t * mass.kg_m - 360) == approx(
        (2 * ice_t, 2 * moment_t_m), rel=0.005
    )


@pytest.mark.parametrize(
    ("deeper_m", "carried_t", "is_substantial"),
    [(-0.1, 0, False), (0.015, 0, False), (0.03, 3.69, False), (0.1, 12.3, True)],
)
def test_a_freeboard_gives_her_weight(box, deeper_m, carried_t, is_substantial):
    expected_m = 3 - 189 / 123
    found = weigh_by_freeboard(box, having(tanks_ballast=100), expected_m - deeper_m)
    assert (found.expected_freeboard_m, found.extra_t, found.carried_t) == approx(
        (expected_m, 123 * deeper_m, carried_t), abs=0.03
    )
    assert (found.is_substantial, growth(box, 1).vcg_m > 3) == (is_substantial, True)


@pytest.mark.parametrize("freeboard_m", [0, -1, 3, 62, float("nan")])
def test_a_freeboard_that_she_cannot_have_is_refused(box, freeboard_m):
    with pytest.raises(ValueError, match="freeboard of"):
        weigh_by_freeboard(box, Loading(), freeboard_m)


def test_a_condition_names_every_amount_and_a_door_left_out_is_open(vessel, tmp_path):
    text = """
        ice_allowance = 0.5
        bilges.aft = { level_m = 0.3 }
        valves = { cross = { open = false }, more = { open = true } }
        tanks.well = { percent = 100, overflowing = true }
        loads.hold = { mass_t = 2, loose = true }
    """
    found = condition(vessel, tmp_path, text)
    amounts = {feed: amount for feed, amount in found.loading.amounts.items() if amount}
    switched = dict.fromkeys(["doors.hatch", "valves.more", "overflows.well", "loose.hold"], 1)
    assert amounts == {ICE: 0.5, "bilges.aft": 0.3, "tanks.well": 100, "loads.hold": 2, **switched}
    assert (found.taken_open, found.loading.amounts["bilges.sump"]) == (("Hatch",), 0)
    assert Loading().changed(found.loading.amounts) == found.loading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bilges.af = { level_m = 0.3 }", "bilges.af: the vessel file has no such entry. Did you mean aft?"),
        ("bilges.aft = { level_m = 30 }", "bilges.aft.level_m: the space is only 2 m deep"),
        ("bilges.aft = { level_m = -1 }", "bilges.aft.level_m"),
        ('doors.hatch = { open = "no" }', "doors.hatch.open"),
        ("doors.hatch = {}", "doors.hatch.open"),
        ("loads.hold = { count = 2 }", "loads.hold.count: it has no unit"),
        ("loads.pots = { count = 2, mass_t = 1 }", "exactly one of mass_t, count"),
        ("loads.pots = { count = 2, loose = true }", "loads.pots.loose"),
        ("tanks.port = { percent = 100, overflowing = true }", "it is no live well"),
        ("ice_allowance = 300", "ice_allowance"),
    ],
)
def test_a_wrong_condition_is_named_with_its_mend(vessel, tmp_path, text, message):
    with pytest.raises(InputError) as refusal:
        condition(vessel, tmp_path, text)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("permeability = 0.8", "permeability = 80", "bilges.sump.permeability"),
        ("permeability", "permability", "Did you mean permeability?"),
        ('table = "sump.csv"', "", "bilges.sump: give exactly one of box_m, table"),
        ("[10, 2.5, 3.1]", "[10, 250, 310]", "doors.hatch.position_m: lies far outside the boat"),
        ('["port", "starboard"]', '["port", "starbord"]', "valves.cross.tanks: there is no tank 'starbord'. Did you"),
        ('["port", "starboard"]', '["port", "port"]', "joins two tanks or more"),
        ("unit_t = 0.5", "unit_t = 500", "Give tonnes"),
        ("unit_t = 0.5", "", "unit and unit_t go together"),
        ("unit_t = 0.5", "unit_t = 0.5\nreach_m = [[10, 4, 6]]", "reach_m is where a block can swing to"),
        ("[bilges.aft]", "[towing]\npoint_m = [0, 0, 4]\nbollard_pull_t = 4000\n[bilges.aft]", "Give tonnes"),
    ],
)
def test_a_wrong_vessel_is_named_with_its_mend(tmp_path, old, new, message):
    with pytest.raises(InputError) as refusal:
        fitted(tmp_path, [(old, new)])
    assert message in str(refusal.value)
