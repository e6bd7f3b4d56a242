import math
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import affinity

from onboard.criteria import water_on_deck
from onboard.criteria.form import Form
from onboard.criteria.galician import Galician, critical_wave_m, e70_m_rad
from onboard.criteria.rd543 import rd543, water_on_deck_ratio
from onboard.criteria.righting import fao_checks
from onboard.criteria.wolfson import Wolfson
from onboard.hydrostatics.curve import GzCurve
from onboard.hydrostatics.hull import PORT, STARBOARD
from onboard.vessel.schema import Roll
from tests.support.common import TESTS, box_with, carrying, judged, rows

HEEL_DEG = np.arange(-90.0, 91.0)
WELL = "\n[deck_well]\nbox_m = [[2, 12], [-3, 3], [3, 4]]\n"
HALF_IMMERSED = carrying((4.5, 10, 0, 2.0))


def sine(peak_m, vanishing_deg):
    """Its area to φ is peak·(1 − cos nφ)/n, with n = 180°/vanishing."""
    return GzCurve(HEEL_DEG, peak_m * np.sin(np.pi * HEEL_DEG / vanishing_deg))


def test_the_paper_s_fleet():
    """It prints no range or moment, so C1 + C2-1 is only an upper bound on SC. That alone fails four boats."""
    fleet = {
        row["vessel"]: Galician(
            *(float(row[key]) for key in ("lpp_m", "beam_m", "gm_m")), 0, float(row["e70_m_rad"]), 99, 1
        )
        for row in rows(TESTS / "papers/galician-fleet.csv")
    }
    assert len(fleet) == 29
    assert {name for name, boat in fleet.items() if not boat.passes_at(1.0)} == {"2", "4", "5", "403"}
    # By hand: vessel A is held by GM/B, vessel 4 by the limit of eq. 7.
    a = fleet["A"]
    assert (a.c1, a.c2_1, a.sc_min, fleet["4"].c1) == approx((3.2583, 41.763, 16.071, 6.9686), rel=1e-4)
    assert (*a.typical_gm_m, a.fleet_sc, a.max_cmo) == approx((0.624, 0.66, 18.679, 45.021 / 16.071), rel=1e-4)


@pytest.mark.parametrize(("gm_m", "cmo", "passes"), [(0.41, 0.9, True), (0.39, 1.1, False)])
def test_a_ria_counts_only_while_gm_meets_the_wind(gm_m, cmo, passes):
    boat = Galician(20, 6, gm_m, gm_min_m=0.4, e70_m_rad=0.5, cwh_m=9, ground_cmo=0.9)
    assert (boat.cmo, boat.passes_at(0.9), all(check.passes for check in boat.checks)) == (cmo, passes, passes)


@pytest.mark.parametrize(("vanishing_deg", "flooding_deg", "end_deg"), [(90, 90, 70), (60, 90, 60), (60, 44.5, 44.5)])
def test_e70_ends_at_the_least_of_its_three_angles(vanishing_deg, flooding_deg, end_deg):
    n = 180 / vanishing_deg
    assert e70_m_rad(sine(0.3, vanishing_deg), flooding_deg) == approx(
        0.3 * (1 - math.cos(n * math.radians(end_deg))) / n, rel=1e-3
    )


def test_e70_counts_the_negative_part_before_a_list():
    end_rad = (math.pi - math.asin(0.25 / 0.3)) / 3
    expected = 0.3 * (1 - math.cos(3 * end_rad)) / 3 - 0.25 * end_rad
    assert expected < 0
    assert e70_m_rad(sine(0.3, 60).less(0.25), 90) == approx(expected, abs=1e-4)


def test_cwh_takes_the_residual_range_and_moment():
    residual = sine(0.3, 60).less(0.15)  # positive from 10° to 50°
    assert critical_wave_m(residual, 90, 100, 6) == approx(40 * math.sqrt(15) / 60, rel=1e-3)
    assert critical_wave_m(residual, 20, 100, 6) == approx(
        10 * math.sqrt(30 * math.sin(math.pi / 3) - 15) / 60, rel=1e-3
    )
    assert critical_wave_m(residual, 8, 100, 6) == critical_wave_m(residual.less(0.2), 90, 100, 6) == 0


def test_measured_wind_may_raise_the_gust_lever_but_never_lowers_it(box):
    still, breeze, storm = (judged(box, HALF_IMMERSED, wind_m_s=wind).stability for wind in (0, 15, 26))
    assert breeze.galician.cwh_m == still.galician.cwh_m
    gust_m = 1.5 * 504 * 50 * 2 / (9810 * 184.5)
    assert storm.galician.cwh_m == approx(critical_wave_m(still.side.curve.less(gust_m), 48.99, 184.5, 6), rel=1e-3)


def test_fao_criteria_on_a_sine_curve():
    checks = {check.key: check for check in fao_checks(sine(0.19, 60), 35, 0.3, lpp_m=18, superstructure=False)}
    to_35 = 0.19 * (1 - math.cos(math.radians(105))) / 3
    assert [check.value for check in checks.values()] == approx(
        [0.19 / 3, to_35, to_35 - 0.19 / 3, 0.3, 30, 0.19], rel=1e-3
    )
    assert [check.limit for check in checks.values()] == approx([0.055, 0.09, 0.03, 0.35, 25, 0.2 * 0.88])
    assert [key for key, check in checks.items() if check.passes] == ["A", "E", "F"]


def test_fao_reductions_stop_at_24_m_and_nothing_counts_beyond_flooding():
    *_, c, d, e, f = fao_checks(sine(0.4, 80), 24, 0.2, lpp_m=30, superstructure=True)
    assert (c.value, d.limit, e.value, f.value, f.limit) == (0, 0.15, 24, 0, 0.2)


@pytest.mark.parametrize(("loa_m", "amber_m", "red_m"), [(6, 0.84, 0.42), (13.91, 1.56, 0.78), (24, 2.26, 1.13)])
def test_wolfson_zones_compare_half_the_critical_wave(loa_m, amber_m, red_m):
    assert (Wolfson(loa_m, 0).amber_hs_m, Wolfson(loa_m, 0).red_hs_m) == approx((amber_m, red_m), abs=0.005)
    assert [Wolfson(loa_m, 2 * hs_m).zone for hs_m in (amber_m + 0.01, amber_m - 0.01, red_m - 0.01)] == [
        "green",
        "amber",
        "red",
    ]


def test_water_on_deck_agrees_with_clipping_the_well(tmp_path):
    vessel = box_with(tmp_path, WELL)
    stability = judged(vessel, HALF_IMMERSED).stability
    found = water_on_deck.residuals(vessel.spec.deck_well.box_m, stability.side, stability.calm.mass, 10)
    for heel_deg in (3, 9, 20, 30, 38, 45):
        # Turned about her centre, which the waterline of a half-immersed box passes through.
        well, rail, g = (
            affinity.rotate(part, -heel_deg, origin=(0, 1.5))
            for part in (shapely.box(-3, 3, 3, 4), shapely.Point(3, 4), shapely.Point(0, 2))
        )
        for curve, floor_m in ((found.all_water, -9), (found.above_the_sea, 1.5)):
            if rail.y <= 1.5 and curve is found.all_water:
                continue
            water = well.intersection(shapely.box(-9, floor_m, 9, rail.y))
            lever_m = water.area * 10 * 1.025 * (water.centroid.x - g.x) / 184.5 if rail.y > 1.5 else 0
            assert stability.side.curve.at(heel_deg) - curve.at(heel_deg) == approx(lever_m, abs=1e-4)
    assert found.all_water.heel_deg[-1] == approx(math.degrees(math.atan(2.5 / 3)), abs=0.02)  # the rail is under
    assert stability.galician.cwh_m < 0.9 * 7.3  # the same box with a dry deck has more than 7.3 m


@pytest.mark.parametrize(("kg_m", "is_held_down"), [(1.7, False), (2.6, False), (3.0, True)])
def test_nothing_counts_as_reserve_once_the_rail_is_under(tmp_path, kg_m, is_held_down):
    """Half immersed, the box turns about its centre. Its rail goes under at 32.3°, between two points of the grid."""
    vessel = box_with(
        tmp_path, WELL.replace("[2, 12]", "[0, 20]").replace("[3, 4]", "[3, 3.4]"), [("vcg_m = 2.0", f"vcg_m = {kg_m}")]
    )
    heel_deg, left_m = np.linspace(0, math.degrees(math.atan(1.9 / 3)), 300), []
    for heel in heel_deg:
        hull, well, rail, g = (
            affinity.rotate(part, -heel, origin=(0, 1.5))
            for part in (
                shapely.box(-3, 0, 3, 3),
                shapely.box(-3, 3, 3, 3.4),
                shapely.Point(3, 3.4),
                shapely.Point(0, kg_m),
            )
        )
        under, water = hull & shapely.box(-9, -9, 9, 1.5), well & shapely.box(-9, -9, 9, rail.y)
        left_m.append(under.centroid.x - g.x - water.area / 9 * (water.centroid.x - g.x))
    a, b = (np.trapezoid(np.clip(sign * np.array(left_m), 0, None)) for sign in (-1, 1))
    found = judged(vessel, carrying((4.5, 10, 0, kg_m))).stability.rule_sets["rd543"].checks[-1]
    assert (found.value, b == 0) == (approx(b / a, rel=0.02), is_held_down)


def test_rd543_takes_her_length_between_perpendiculars():
    """Her waterline is 10 % longer. By the decree's tables: Cb = 0.5, keels of 2.5 % of L·B, and B/d = 3."""
    keels = Roll.model_validate({"bilge_keels": {"length_m": 6, "width_m": 0.25}})
    form, straight = Form(20, 22, 6, 2, 120, 0.8, 2, keels), GzCurve(HEEL_DEG, 0.5 * np.radians(HEEL_DEG))
    side = SimpleNamespace(curve=straight, intact_to_deg=50, deck_edge_deg=None)
    period_s = 2 * (0.373 + 0.023 * 3 - 0.043 * 0.2) * 6 / math.sqrt(0.5)
    roll_deg = 109 * 0.79 * 0.90 * 0.82 * math.sqrt(0.73 * (0.098 - 0.005 * (period_s - 7)))
    steady_deg = math.degrees(0.02 / 0.5)
    _, ratio = rd543(side, form, 0.5, 0.02, None, False).weather
    assert ratio.value == approx((50 - 1.5 * steady_deg) ** 2 / (roll_deg + 0.5 * steady_deg) ** 2, rel=1e-3)


def test_the_water_on_deck_ratio_is_reserve_over_work():
    residual = GzCurve(HEEL_DEG[90:], 0.01 * (HEEL_DEG[90:] - 10))
    assert (water_on_deck_ratio(residual, 90), water_on_deck_ratio(residual, 25)) == approx(
        (30**2 / 10**2, 15**2 / 10**2)
    )


def test_rd543_wind_and_roll_on_the_box_by_hand(box):
    heel, ratio = judged(box, HALF_IMMERSED).stability.rule_sets["rd543"].checks[-2:]
    lever_m = (316 + 0.25 * 70) * 50 * 2 / (9810 * 184.5)
    period_s = 2 * (0.373 + 0.023 * 4 - 0.043 * 0.2) * 6 / math.sqrt(0.75)
    roll_rad = math.radians(109 * 0.8 * math.sqrt((0.73 + 0.6 / 3) * (0.1 - 0.002 * (period_s - 6))))
    start_rad, gust_rad = lever_m / 0.75 - roll_rad, 1.5 * lever_m / 0.75

    def area(heel_rad):  # wall-sided
        return 0.75 * (1 - math.cos(heel_rad)) + 1 / math.cos(heel_rad) + math.cos(heel_rad) - 2

    a = 1.5 * lever_m * (gust_rad - start_rad) - area(gust_rad) + area(start_rad)
    b = (
        0.2834 - 0.0061 * (1 - math.cos(0.855)) - area(gust_rad) - 1.5 * lever_m * (0.855 - gust_rad)
    )  # from the box's e70
    assert (heel.value, heel.limit) == approx((math.degrees(lever_m / 0.75), 16), rel=0.005)
    assert ratio.value == approx(b / a, rel=0.005)


def test_rd543_binds_only_when_asked_and_its_weather_only_for_a_small_area(tmp_path):
    tender = carrying((4.5, 10, 0, 22.0))
    by_default = judged(box_with(tmp_path, WELL), tender).stability
    spanish = box_with(tmp_path, WELL, [("lpp_m", 'rules = ["rd543"]\nboom_trawler = true\nlpp_m')])
    keys = [{check.key for check in found.binding} for found in (by_default, judged(spanish).stability)]
    assert not any("water_on_deck" in bound for bound in keys)
    bound = {check.key: check for check in judged(spanish, tender).stability.binding}
    assert bound["A"].value < 0.065
    assert {"wind_heel", "wind_and_roll", "water_on_deck"} <= bound.keys()
    assert [bound[key].limit for key in "ABCDEF"] == approx([0.066, 0.108, 0.036, 0.42, 30, 0.24])


@pytest.mark.parametrize(
    ("port_vent_z_m", "tcg_m", "toward", "state"),
    [(3.5, 0, PORT, "safe"), (3.5, 0.5, STARBOARD, "safe"), (2.2, 0.5, PORT, "danger")],
    ids=["no list: the worse side", "the side she lists", "unless that would hide a low opening"],
)
def test_the_side_assessed(tmp_path, port_vent_z_m, tcg_m, toward, state):
    vessel = box_with(tmp_path, replacing=[("-2.0, 3.8", f"-2.0, {port_vent_z_m}")])
    stability = judged(vessel, carrying((4.5, 10, tcg_m, 2.0))).stability
    assert (stability.side.toward, stability.state) == (toward, state)
    assert stability.list_deg == approx(math.degrees(4.5 * tcg_m / 184.5 / 0.75), abs=0.01)


def test_with_a_low_opening_on_her_high_side_raising_a_weight_still_never_raises_e70(tmp_path):
    vessel = box_with(tmp_path, replacing=[("-2.0, 3.8", "-2.0, 2.5")])
    e70_m_rad = [
        judged(vessel, carrying((20, 10, 0.05, z_m))).stability.galician.e70_m_rad for z_m in np.arange(0, 12, 0.25)
    ]
    assert (np.diff(e70_m_rad) < 0).all()


def test_a_deck_edge_under_water_is_danger_though_every_other_check_passes(tmp_path):
    vessel = box_with(tmp_path, replacing=[("vcg_m = 2.0", "vcg_m = 0.5"), ("lpp_m", "rules = []\nlpp_m")])
    stability = judged(vessel, carrying((60, 2.5, 0, 0.5))).stability
    assert [check.key for check in stability.binding if not check.passes] == ["freeboard"]
    assert stability.state == "danger"
