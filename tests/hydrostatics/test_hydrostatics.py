import itertools
import math

import numpy as np
import pytest
from pytest import approx

from onboard.hydrostatics.calm import float_calm
from onboard.hydrostatics.curve import GzCurve, stable_ranges
from onboard.hydrostatics.equilibrium import Mass
from onboard.hydrostatics.hull import PORT, STARBOARD, Hull
from onboard.hydrostatics.on_waves import gm_on_waves, gz_on_waves
from onboard.hydrostatics.sections import cut_mesh
from onboard.hydrostatics.spline import interpolation
from onboard.vessel.geometry.stl import read_stl
from tests.support.common import CASES, bare_hull, judged, rows, shared
from tests.support.exact import exact_gz_m

# The box is 20 × 6 × 3 m. At 184.5 t it draws 1.5 m, with KB 0.75 m and BM 2 m.
BOX_T, BM_M, KM_M = 184.5, 2.0, 2.75


def afloat(vessel, *mass):
    return float_calm(vessel.hull, Mass(*mass), vessel.openings_m)


def test_box_follows_the_wall_sided_formula_until_its_deck_is_under(box):
    calm = afloat(box, BOX_T, 10, 0, 2.0)
    side, heel_rad = calm.sides[STARBOARD], np.radians(np.arange(27))
    assert (calm.draught_m, calm.gm_m) == approx((1.5, KM_M - 2.0), abs=1e-5)
    assert side.curve.gz_m[90:117] == approx(np.sin(heel_rad) * (0.75 + BM_M / 2 * np.tan(heel_rad) ** 2), abs=1e-4)
    assert side.deck_edge_deg == approx(math.degrees(math.atan(1.5 / 3)), abs=0.01)
    assert side.curve.at(90) == approx(3 / 2 - 2.0, abs=1e-4)
    # Half immersed, her waterline always passes through her centre.
    assert side.flooding_deg == approx(math.degrees(math.atan((3.8 - 1.5) / 2)), abs=0.01)


def test_box_lists_and_lolls_by_the_wall_sided_formula(box):
    tan = math.tan(math.radians(12))
    list_deg, freeboard_m = afloat(box, BOX_T, 10, -tan * (0.75 + BM_M / 2 * tan**2), 2.0).rest
    assert list_deg == approx(-12, abs=0.02)
    assert freeboard_m == approx((1.5 - 3 * tan) * math.cos(math.radians(12)), abs=0.002)
    loll_deg, _ = afloat(box, BOX_T, 10, 0, KM_M + 0.05).rest
    assert loll_deg == approx(math.degrees(math.atan(math.sqrt(2 * 0.05 / BM_M))), abs=0.1)


def test_box_trims_by_the_wall_sided_formula(box):
    slope, bml_m = 0.05, 20**2 / (12 * 1.5)
    calm = afloat(box, BOX_T, 10 + slope * (0.75 + bml_m - 2.0 + bml_m / 2 * slope**2), 0, 2.0)
    assert (calm.draught_m, calm.trim_slope * 20) == approx((1.5, 1.0), abs=0.001)


def test_on_a_wave_the_box_gains_the_height_of_the_water_it_lifts(box):
    calm = afloat(box, BOX_T, 10, 0, 2.0)
    crest_amidships_m = gm_on_waves(box.hull, calm, np.array([20.0]), np.array([1.0]))[0, 0]
    assert crest_amidships_m == approx(0.75 + 0.5**2 / (4 * 1.5), abs=1e-4)


@pytest.mark.parametrize("mass", [(369.1, 10, 0, 2), (300, 16, 0, 2)], ids=["too heavy", "down by the head"])
def test_no_floating_position_is_a_result(box, mass):
    assert afloat(box, *mass) is None


def test_the_box_still_floats_with_a_centimetre_of_freeboard(box):
    assert afloat(box, 20 * 6 * 2.99 * 1.025, 10, 0, 1.0).draught_m == approx(2.99, abs=0.001)


@pytest.mark.parametrize("mass", [Mass(60, 9.3, 0, 2.0), Mass(110, 7.6, 0.2, 2.4, 0.1), Mass(165, 8.6, -0.05, 1.9)])
@pytest.mark.parametrize("lean", [0.0, 0.08], ids=["symmetric", "lopsided"])
def test_agrees_with_exact_clipping_to_both_sides(mass, lean):
    triangles_m = read_stl(CASES / "seiner/hull.stl")
    triangles_m[..., 1] += lean * (triangles_m[..., 2] - 1.5)
    hull = _hull_of(lean, triangles_m)
    curve = float_calm(hull, mass, np.empty((0, 3))).sides[STARBOARD].curve
    assert hull.symmetric == (lean == 0)
    for heel_deg in (-70, -25, 0, 7, 33, 61, 90):
        assert curve.at(heel_deg) == approx(exact_gz_m(triangles_m, mass, heel_deg), abs=0.001)


_HULLS = {}


def _hull_of(key, triangles_m):
    return _HULLS.get(key) or _HULLS.setdefault(key, Hull(cut_mesh(triangles_m), 19))


@pytest.mark.parametrize("crest", [0, 3, 5, 8])
def test_gz_on_a_wave_agrees_with_exact_clipping(seiner, crest):
    mass, triangles_m = Mass(95, 8.2, -0.05, 2.3), read_stl(CASES / "seiner/hull.stl")
    waves = gz_on_waves(seiner.hull, float_calm(seiner.hull, mass, seiner.openings_m), PORT, 19, np.array([1.9]))
    for heel_deg in (-20, 10, 30, 60):
        exact_m = exact_gz_m(
            triangles_m, mass, -heel_deg, lambda x: 0.95 * np.cos(math.tau * ((x - 9.5) / 19 - crest / 10))
        )
        assert waves.curves(0)[crest].at(heel_deg) == approx(-exact_m, abs=0.002)


def test_gz_on_a_wave_does_not_depend_on_which_other_waves_are_asked_for(seiner):
    calm, heights_m = afloat(seiner, 110, 8.2, 0.08, 2.3), np.linspace(0, 1.9, 4)
    singly_m = [gz_on_waves(seiner.hull, calm, STARBOARD, 19, np.array([each])).gz_m[0] for each in heights_m]
    assert np.abs(gz_on_waves(seiner.hull, calm, STARBOARD, 19, heights_m).gz_m - singly_m).max() < 1e-4


def test_many_curves_at_once_have_the_stable_range_that_each_has_alone():
    heel_deg = np.array([-50.0, -20, -5, 0, 5, 20, 50])
    gz_m = np.array(list(itertools.product((-0.2, 0.0, 0.1), repeat=len(heel_deg))))
    alone = [GzCurve(heel_deg, row).stable_range for row in gz_m]
    expected_deg = [(each.rest_deg, each.vanishing_deg) if each else (math.nan, math.nan) for each in alone]
    np.testing.assert_allclose(np.transpose(stable_ranges(heel_deg, gz_m)), expected_deg, atol=1e-12)


def test_interpolation_by_a_matrix_is_numpy_s():
    knots, values, at = np.array([0.0, 1, 4, 5]), np.array([2.0, -1, 7, 3]), np.linspace(-1, 6, 29)
    assert values @ interpolation(at, knots) == approx(np.interp(at, knots, values))


def test_a_deckhouse_that_starts_between_two_strips_displaces_its_true_volume():
    box_m = read_stl(CASES / "box/hull.stl")
    house_m = box_m * [0.2013, 0.5, 0.7] + [11.037, 0, 3]
    hull = Hull(cut_mesh(np.concatenate([box_m, house_m])), 20)
    assert hull.volume_m3 == approx(360 * (1 + 0.2013 * 0.5 * 0.7), rel=1e-5)
    assert (np.abs(hull.deck_edge_m[:, 1:]) == 3).all()


def test_a_low_working_deck_is_her_deck_edge_and_a_rubbing_strake_is_not():
    box_m = read_stl(CASES / "box/hull.stl")
    shelter_m, strake_m = box_m * [0.75, 1, 1] + [5, 0, 3], box_m * [1, 0.01, 0.03] + [0, 3.03, 2]
    x_m, _, z_m = Hull(cut_mesh(np.concatenate([box_m, shelter_m, strake_m])), 20).deck_edge_m.T
    assert z_m == approx(np.where(x_m < 5, 3, 6))


@pytest.mark.parametrize(("draught_m", "breadth_m"), [(2.999, 6), (3.001, 3)])
def test_the_waterplane_is_exact_on_either_side_of_a_step(draught_m, breadth_m):
    box_m = read_stl(CASES / "box/hull.stl")
    hull = Hull(cut_mesh(np.concatenate([box_m, box_m * [1, 0.5, 0.9] + [0, 0, 3]])), 20)
    volume_m3 = 360 + 20 * breadth_m * (draught_m - 3)
    calm = float_calm(hull, Mass(1.025 * volume_m3, 10, 0, 1), np.empty((0, 3)))
    assert calm.draught_m == approx(draught_m, abs=3e-4)
    assert calm.immersed.inertia_m4 == approx(20 * breadth_m**3 / 12)


@pytest.mark.parametrize("layout", ["grid", "points"])
def test_offsets_of_a_wigley_hull_give_its_closed_form_hydrostatics(tmp_path, layout):
    x_m, z_m = np.linspace(0, 20, 81), [*np.linspace(0, 2, 41), 3.0]
    y_m = [[2.5 * (1 - (x / 10 - 1) ** 2) * (1 - (1 - min(z, 2) / 2) ** 2) for x in x_m] for z in z_m]
    if layout == "grid":
        table = [["z/x", *x_m], *([z, *row] for z, row in zip(z_m, y_m, strict=True))]
    else:
        table = [["x_m", "y_m", "z_m"], *([x, y_m[j][i], z] for i, x in enumerate(x_m) for j, z in enumerate(z_m))]
    (tmp_path / "hull.csv").write_text("\n".join(",".join(map(str, row)) for row in table))
    volume_m3 = 4 / 9 * 20 * 5 * 2
    calm = judged(bare_hull(tmp_path, tmp_path / "hull.csv", 20, 5, 3, volume_m3 * 1.025, 10, 1.5)).stability.calm
    assert calm.draught_m == approx(2, abs=0.001)
    assert calm.gm_m == approx(5 / 8 * 2 + 4 / 105 * 20 * 5**3 / volume_m3 - 1.5, abs=0.001)


def test_dtmb_5415_is_within_3_cm_of_its_published_gz(tmp_path):
    vessel = bare_hull(tmp_path, shared("hulls/dtmb5415.stl"), 142, 19.06, 10.98, 8635, 71.67, 7.555)
    curve = judged(vessel).stability.side.curve
    published = rows(shared("hulls/dtmb5415_gz.csv"))
    assert [curve.at(float(row["heel_deg"])) for row in published] == approx(
        [float(r["gz_m"]) for r in published], abs=0.03
    )
    upright = vessel.hull.upright.immersed(6.15)
    assert (upright.volume_m3, upright.km_m - 7.555) == (approx(8386.5, rel=0.001), approx(1.930, abs=0.005))


def test_the_dragger_has_its_measured_hydrostatics(tmp_path):
    hull = bare_hull(tmp_path, shared("hulls/dragger50_closed.stl"), 15.24, 5.79, 3.08, 52, 6.4, 2.4).hull
    assert hull.volume_m3 == approx(145.82, rel=0.001)
    for level_m, volume_m3, lcb_m, kb_m, km_m, waterplane_m2 in [
        (1.5, 19.93, 6.614, 1.239, 6.194, 57.36),
        (2.0, 51.08, 6.415, 1.554, 4.145, 65.35),
        (2.5, 84.60, 6.440, 1.830, 3.591, 68.64),
    ]:
        found = hull.upright.immersed(level_m)
        assert (found.volume_m3, found.waterplane_m2) == approx((volume_m3, waterplane_m2), rel=0.001)
        assert (found.lcb_m, found.kb_m, found.km_m) == approx((lcb_m, kb_m, km_m), abs=0.005)


def test_gunnerus_offsets_give_their_measured_volume(tmp_path):
    hull = bare_hull(tmp_path, shared("hulls/gunnerus_offsets.csv"), 33.9, 9.6, 4.0, 450, 16, 3.5).hull
    assert hull.upright.immersed(2.787).volume_m3 == approx(485, rel=0.01)
