"""A boat from her stability book, and a boat with no papers."""

import math
import shutil

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import CubicSpline

from onboard.criteria.waves.evaluate import assess_waves
from onboard.files.errors import InputError
from onboard.hydrostatics.equilibrium import Mass
from onboard.hydrostatics.on_waves import gm_on_waves, gz_on_waves
from onboard.hydrostatics.spline import spline
from onboard.vessel.condition import read_condition
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from tests.support import papers_of
from tests.support.common import CASES, EXAMPLE, TESTS, append, carrying, edit, judged, rows, shared

SEINER = CASES / "seiner/vessel.toml"


@pytest.fixture(scope="module")
def sofia(tmp_path_factory):
    book, path = shared("hulls/sofia"), tmp_path_factory.mktemp("sofia") / "vessel.toml"
    tanks = "\n".join(
        f'tanks.{key} = {{ table = "{book}/tank_soundings.csv", density_t_m3 = 1 }}' for key in (213, 215)
    )
    path.write_text(f"""
        id = "sofia"
        name = "Sofia"
        lpp_m = 130.5
        beam_m = 15.87
        depth_m = 11.15
        service_speed_kn = 12
        lightship = {{ mass_t = 3000, lcg_m = 60, vcg_m = 7 }}
        {tanks}
        [hull]
        hydrostatics = "{book}/hydrostatics.csv"
        cross_curves = "{book}/kn.csv"
        flooding_angles = "{book}/flooding_angle.csv"
        deck_edge_angles = "{book}/deck_edge_angle.csv"
    """)
    return read_vessel(path)


def published(number):
    given = rows(shared("hulls/sofia/conditions.csv"))[number - 1]
    keys = "displacement_t", "lcg_m", "tcg_m", "kg_solid_m", "free_surface_correction_m"
    return given, Mass(*(float(given[key] or 0) for key in keys))


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_sofia_gives_her_published_figures(sofia, number):
    given, mass = published(number)
    calm = sofia.floats(mass)
    side = calm.sides[1]
    curve = [row for row in rows(shared("hulls/sofia/conditions_gz.csv")) if row["condition"] == str(number)]
    assert [side.curve.at(float(row["heel_deg"])) for row in curve] == approx(
        [float(row["gz_m"]) for row in curve], abs=0.02
    )
    assert (calm.gm_m, calm.beyond_tables) == (approx(float(given["gm_fluid_m"]), abs=0.01), 0)
    assert calm.draught_m == approx((float(given["draft_fp_m"]) + float(given["draft_ap_m"])) / 2, abs=0.05)
    assert side.flooding_deg == approx(float(given["flooding_angle_deg"]), abs=2)


def test_sofia_trimmed_by_the_head_is_beyond_her_tables_and_one_table_serves_all_her_tanks(sofia):
    assert sofia.floats(published(6)[1]).beyond_tables > 0
    assert [tank.space.capacity_m3 for tank in sofia.tanks.values()] == approx([125.218, 106.55])


@pytest.fixture(scope="module")
def papers(tmp_path_factory):
    return papers_of.by_book(SEINER, tmp_path_factory.mktemp("book"), trims_m=(-1.0, -0.5, 0.0))


@pytest.fixture
def book(papers, tmp_path):
    return shutil.copytree(papers.parent, tmp_path / "book") / papers.name


@pytest.mark.parametrize("name", ["departure", "deck-load", "hauling"])
def test_the_seiner_by_her_book_agrees_with_her_lines(papers, seiner, name):
    loading = read_condition(CASES / f"seiner/{name}.toml", seiner).loading
    true, ours = (judged(vessel, loading) for vessel in (seiner, read_vessel(papers)))
    assert ours.stability.galician.sc == approx(true.stability.galician.sc, rel=0.03)
    assert ours.stability.side.curve.gz_m[90:171] == approx(true.stability.side.curve.gz_m[90:171], abs=0.01)
    assert (ours.state, "hull" in ours.vessel.estimates) == (true.state, True)
    if name == "departure":
        true_pl1_m, pl1_m = (assess_waves(each).criteria["PL1"].value for each in (true, ours))
        assert pl1_m == approx(true_pl1_m, abs=0.05)


def test_on_a_wave_of_no_height_she_has_the_books_own_curve(papers):
    vessel = read_vessel(papers)
    calm = judged(vessel, carrying((3, 8, 2, 3))).stability.calm
    waves = gz_on_waves(vessel.hull, calm, 1, 19.0, np.zeros(1))
    assert waves.gz_m[0, 3] == approx([calm.sides[1].curve.at(heel) for heel in waves.heel_deg], abs=1e-3)
    assert gm_on_waves(vessel.hull, calm, np.array([19.0]), np.zeros(1)) == approx(calm.gm_m, abs=3e-3)


@pytest.mark.parametrize(
    ("weight", "state"), [((8, 14.5, 0, 1), "caution"), ((30, 16, 0, 0.5), "danger"), ((110, 8.8, 0, 0), "danger")]
)
def test_beyond_the_tables_she_is_never_safe(papers, weight, state):
    found = judged(read_vessel(papers), carrying(weight))
    assert (found.state, found.stability.calm.beyond_tables > 0) == (state, True)


def test_no_loading_breaks_a_book(papers):
    vessel, draw = read_vessel(papers), np.random.default_rng(1)
    for weight in draw.uniform((0, -3, -4, 0), (160, 22, 4, 12), (60, 4)):
        found = judged(vessel, carrying(tuple(weight.tolist())))
        assert math.isfinite(found.margin)
        assert not found.stability or np.isfinite(found.stability.side.curve.gz_m).all()


def box_book(folder, layout, keys=""):
    """The box of tests/cases, wall-sided and 12 m deep: KN = sin φ · (KM + BM·tan²φ / 2)."""
    folder.mkdir(exist_ok=True)
    draught_m, heel_deg = np.arange(4, 7.1, 0.5), np.arange(10, 51, 10)
    bm_m, heel_rad = 3 / draught_m[:, None], np.radians(heel_deg)
    weight_t, km_m = 123 * draught_m, draught_m[:, None] / 2 + bm_m
    kn_m = np.sin(heel_rad) * (km_m + bm_m * np.tan(heel_rad) ** 2 / 2 - ("cross_curves_kg_m" in keys))
    lcb_m = np.full(len(weight_t), 0.0 if "lcb_from" in keys else 10.0)
    papers_of.write_table(
        folder / "upright.csv",
        ["draught_m", "displacement_t", "kmt_m", "lcb_m"],
        zip(draught_m, weight_t, km_m[:, 0], lcb_m, strict=True),
    )
    table = {
        "across": (["draught_m", *heel_deg], np.column_stack([draught_m, kn_m])),
        "down": (["heel_deg", *weight_t], np.column_stack([heel_deg, kn_m.T])),
        "long": (
            ["displacement_t", "heel_deg", "kn_m"],
            [(weight_t[i], heel_deg[j], kn) for (i, j), kn in np.ndenumerate(kn_m)],
        ),
    }
    papers_of.write_table(folder / "kn.csv", *table[layout])
    (folder / "vessel.toml").write_text(f"""
        id = "box"
        name = "Box"
        lpp_m = 20
        beam_m = 6
        depth_m = 12
        service_speed_kn = 8
        lightship = {{ mass_t = 650, lcg_m = 10, vcg_m = 2.5 }}
        [hull]
        hydrostatics = "upright.csv"
        cross_curves = "kn.csv"
        {keys}
    """)
    return folder / "vessel.toml"


@pytest.mark.parametrize(
    ("layout", "keys"), [("across", ""), ("down", "cross_curves_kg_m = 1"), ("long", 'lcb_from = "amidships_aft"')]
)
def test_every_layout_of_a_book_gives_the_closed_formula_and_ends_where_the_book_does(tmp_path, layout, keys):
    found = judged(read_vessel(box_book(tmp_path, layout, keys))).stability
    draught_m, heel_rad = 650 / 123, np.radians(np.arange(46))
    gm_m, bm_m = draught_m / 2 + 3 / draught_m - 2.5, 3 / draught_m
    assert (found.calm.gm_m, found.calm.draught_m, found.side.intact_to_deg) == approx((gm_m, draught_m, 50), abs=0.002)
    assert found.side.curve.gz_m[90:136] == approx(
        np.sin(heel_rad) * (gm_m + bm_m * np.tan(heel_rad) ** 2 / 2), abs=0.004
    )


def rescale(path, column, factor):
    table = rows(path)
    papers_of.write_table(
        path, table[0], ([float(cell) * (factor if column in key else 1) for key, cell in row.items()] for row in table)
    )


def test_trims_that_are_positive_by_the_stern_are_known_by_their_lcb(book, papers):
    for name in ("upright.csv", "kn.csv"):
        rescale(book.with_name(name), "trim_m", -1)
    turned, plain = (judged(read_vessel(path)).stability for path in (book, papers))
    assert (turned.calm.trim_slope, turned.galician.sc) == approx((plain.calm.trim_slope, plain.galician.sc))


@pytest.mark.parametrize(
    ("name", "column", "factor", "message"),
    [
        ("upright.csv", "displacement_t", 1000, "Give tonnes"),
        ("upright.csv", "draught_m", 100, "Give metres"),
        ("upright.csv", "lcb_m", 0.01, "Set hull.lcb_from"),
        ("kn.csv", "kn_", 3.281, "times what KM gives"),
        ("kn.csv", "kn_", 0.3, "set hull.cross_curves_kg_m"),
        ("kn.csv", "flooding", math.pi / 180, "Give degrees"),
        ("kn.csv", "trim_m", 0, "there twice|each trim"),
    ],
)
def test_a_slip_in_a_book_is_refused(book, name, column, factor, message):
    rescale(book.with_name(name), column, factor)
    if column == "trim_m":
        append(book.with_name(name), book.with_name(name).read_text().splitlines()[1])
    with pytest.raises(InputError, match=message):
        read_vessel(book)


def test_the_spline_is_scipys():
    knots, at = np.array([0, 2, 5, 10, 20, 35, 40.0]), np.arange(41.0)
    values = np.column_stack([np.sin(knots / 9), knots**2])
    for flat, start in ((True, (1, np.zeros(2))), (False, "not-a-knot")):
        assert spline(knots, values, at, flat) == approx(CubicSpline(knots, values, bc_type=(start, "not-a-knot"))(at))


@pytest.mark.parametrize("path", [SEINER, EXAMPLE / "vessel.toml"], ids=["seiner", "example"])
def test_with_no_papers_she_is_never_safe_where_her_lines_say_danger(tmp_path, path):
    true, ours = read_vessel(path), read_vessel(papers_of.with_no_papers(path, tmp_path, "round", true_factor=0.75))
    pairs = {(judged(true, each, 1.1).state, judged(ours, each, 1.1).state) for each in papers_of.sweep(true)}
    assert ("danger", "safe") not in pairs
    assert {("danger", "danger"), ("safe", "safe")} <= pairs
    assert (ours.basis, {"hull", "lightship"} <= ours.estimates.keys()) == ("estimate", True)


@pytest.mark.parametrize(
    ("path", "form"), [(SEINER, "round"), (TESTS.parent / "sim/boats/potter/vessel.toml", "chine")]
)
def test_with_no_papers_an_inclining_test_never_gives_too_much_gm(tmp_path, path, form):
    true, ours = read_vessel(path), read_vessel(papers_of.with_no_papers(path, tmp_path, form, true_factor=None))
    for loading in (Loading(), Loading(dict.fromkeys(true.tanks, 100.0)), true.fully_loaded()):
        true_m, our_m = (each.floats(each.weigh(loading)).gm_m for each in (true, ours))
        assert 0.7 * true_m < our_m <= true_m


def test_with_no_papers_she_floats_and_rolls_as_she_was_measured(tmp_path):
    path = papers_of.with_no_papers(SEINER, tmp_path, "chine", keel_m=0.3)
    vessel = read_vessel(path)
    [test], found = vessel.spec.tests, judged(vessel, Loading(dict.fromkeys(vessel.tanks, 100.0))).stability
    assert (2.7 - found.calm.draught_m, found.calm.gm_m) == approx(
        (test.freeboard_m, (0.75 * 5.8 / test.roll_period_s) ** 2), abs=0.002
    )
    assert found.form.roll_period_s(found.calm.gm_m) == approx(test.roll_period_s, abs=0.01)
    edit(path, f"roll_period_s = {test.roll_period_s:.2f}", f"roll_period_s = {test.roll_period_s / 2:.2f}")
    with pytest.raises(InputError, match="Time a whole roll"):
        read_vessel(path)
