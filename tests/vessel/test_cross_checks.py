"""Her papers check each other. The box's book comes from closed formulas."""

import math
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from bench import slips
from onboard.files.documents import read_toml
from onboard.files.errors import InputError
from onboard.vessel.book_reader import read_book
from onboard.vessel.cross_checks.book import of_book
from onboard.vessel.doubts import unsettled
from onboard.vessel.reader import read_vessel
from onboard.vessel.schema import VesselFile
from tests.support.common import CASES, EXAMPLE, TESTS, append, bare_hull, box_with, edit, judged, rows, shared
from tests.support.papers_of import by_book, write_table

HEELS_DEG, DRAUGHTS_M = (5, 10, 15, 20, 25, 30, 35, 40), np.arange(2.6, 4.1, 0.2)


def deep_box(folder, change=lambda upright, levers: None, decimals=3):
    """The doubts in the book of a box 20 × 6 × 7 m, which is wall-sided to 40°."""
    kb_m, bm_m, heel = DRAUGHTS_M / 2, 3 / DRAUGHTS_M, np.radians(HEELS_DEG)
    upright = np.column_stack([DRAUGHTS_M, 123 * DRAUGHTS_M, kb_m, kb_m + bm_m, np.full(len(kb_m), 1.23)])
    kn_m = np.sin(heel) * ((kb_m + bm_m)[:, None] + bm_m[:, None] * np.tan(heel) ** 2 / 2)
    levers = np.column_stack([123 * DRAUGHTS_M, kn_m])
    change(upright, levers)
    headings = ["draught_m", "displacement_t", "kb_m", "kmt_m", "tpc_t_cm"]
    write_table(folder / "upright.csv", headings, upright.round(decimals))
    headings = ["displacement_t", *(f"kn_{deg}deg_m" for deg in HEELS_DEG)]
    write_table(folder / "kn.csv", headings, levers.round(decimals))
    (path := folder / "vessel.toml").write_text("""
        id = "box"
        name = "Box"
        lpp_m = 20
        beam_m = 6
        depth_m = 7
        service_speed_kn = 9
        hull = { hydrostatics = "upright.csv", cross_curves = "kn.csv" }
        lightship = { mass_t = 320, lcg_m = 10, vcg_m = 2 }
    """)
    spec = read_toml(path, VesselFile)
    return unsettled(of_book(spec, read_book(folder, spec)[2]), ())


def adding(table, cells, by):
    def change(*tables):
        tables[table][cells] += by

    return change


@pytest.mark.parametrize("decimals", [2, 3])
def test_a_rounded_book_raises_no_doubt(tmp_path, decimals):
    assert deep_box(tmp_path, decimals=decimals) == ()


def test_a_mistyped_km_is_refused_with_its_cell_and_the_value_that_fits(tmp_path):
    with pytest.raises(InputError, match=r"upright.csv: line 5.*kmt_m: 3.53") as refusal:
        deep_box(tmp_path, adding(0, (3, 3), 1.0))
    assert float(re.search(r"About (\S+) would", str(refusal.value))[1]) == approx(1.6 + 3 / 3.2, abs=0.005)


def test_a_small_slip_in_kn_is_marked(tmp_path):
    [doubt] = deep_box(tmp_path, adding(1, (3, 6), 0.03))
    true_m = (1.6 + 3 / 3.2 * (1 + math.tan(math.radians(30)) ** 2 / 2)) / 2
    assert (doubt.cell.column, doubt.cell.weight_t, doubt.cell.fits) == ("kn_30deg_m", 393.6, approx(true_m, abs=0.003))


@pytest.mark.parametrize(
    ("table", "cells", "by"),
    [(0, np.s_[:, 3], 0.06), (0, (4, 1), 9), (0, np.s_[:, 0], 0.4), (1, np.s_[:, 6:], 0.1), (1, (4, 0), 9)],
    ids=["every KM", "a displacement", "every draught", "three heels", "a displacement of the levers"],
)
def test_tables_that_disagree_are_refused_or_marked(tmp_path, table, cells, by):
    try:
        said = str(deep_box(tmp_path, adding(table, cells, by)))
    except InputError as error:
        said = str(error)
    assert "does not fit" in said


def test_a_round_hull_that_is_too_wide_is_marked(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("data"))
    points_m = [[float(row[key]) for key in ("x_m", "y_m", "z_m")] for row in rows(EXAMPLE / "offsets.csv")]
    write_table(tmp_path / "offsets.csv", ["x_m", "y_m", "z_m"], np.add(points_m, [0, 0.3, 0]))
    assert "m wide, but beam_m is" in read_vessel(tmp_path / "vessel.toml").doubts[0].text


def test_a_hull_drawn_to_the_bulwark_top_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"3.00 m or more, but depth_m is 2.2. If that is a bulwark top"):
        box_with(tmp_path, replacing=[("depth_m = 3.0", "depth_m = 2.2")])


def test_a_doubt_keeps_her_amber_and_is_shown_until_it_is_settled(tmp_path):
    vessel = box_with(tmp_path, replacing=[("depth_m = 3.0", "depth_m = 2.85")])
    assert (judged(vessel).state, judged(vessel).tightest.key, "check" in vessel.estimates) == (
        "caution",
        "papers",
        True,
    )
    edit(tmp_path / "vessel.toml", "lpp_m =", 'settled = ["deck at 3.00"]\nlpp_m =')
    vessel = read_vessel(tmp_path / "vessel.toml")
    assert (judged(vessel).state, vessel.doubts, "check" in vessel.estimates) == ("safe", (), False)


def test_a_tank_astern_of_the_hull_is_marked(tmp_path):
    shutil.copytree(CASES / "box", tmp_path, dirs_exist_ok=True)
    append(tmp_path / "vessel.toml", "[tanks.aft]\nbox_m = [[-5, -3], [-1, 1], [0, 1]]\ndensity_t_m3 = 1")
    [doubt] = read_vessel(tmp_path / "vessel.toml").doubts
    assert "tanks.aft: its centre, at x -4.00" in doubt.text


@pytest.mark.parametrize(("new", "said"), [("4.48,1.25,0.48", "x=4.48 m, half-breadth"), ("4.84,1.55,0.48", "x=4.48")])
def test_a_mistyped_offset_is_marked(tmp_path, new, said):
    shutil.copytree(TESTS.parent / "sim/boats/potter", tmp_path, dirs_exist_ok=True)
    edit(tmp_path / "offsets.csv", "4.48,1.55,0.48", new)
    [doubt] = read_vessel(tmp_path / "vessel.toml").doubts
    assert said in doubt.text


def test_real_offsets_raise_no_doubt(tmp_path):
    assert bare_hull(tmp_path, shared("hulls/gunnerus_offsets.csv"), 33.9, 9.6, 4.0, 450, 16, 3.5).doubts == ()


def test_a_sample_of_the_sweep_misses_nothing(tmp_path):
    """Her own shape stands for the fitted hull, which is slow to make."""
    path = by_book(seiner := CASES / "seiner/vessel.toml", tmp_path)
    sound = replace(read_vessel(seiner), book=read_book(tmp_path, read_toml(path, VesselFile))[0])
    found = slips.sweep(path, sound, ("upright.csv", "kn.csv"), 24, np.random.default_rng(3))
    assert (found["refused"] + found["marked"] > 2, found["missed"], found["false greens"]) == (True, 0, 0)


def potter_with(folder, change, side_view=True):
    shutil.copytree(slips.BOATS / "potter", folder, dirs_exist_ok=True)
    points_m = np.loadtxt(folder / "offsets.csv", delimiter=",", skiprows=2).reshape(16, 3, 3)
    change(points_m)
    write_table(folder / "offsets.csv", ["x_m", "y_m", "z_m"], points_m.reshape(-1, 3))
    if not side_view:
        edit(folder / "vessel.toml", "windage =", "# windage =")
    return read_vessel(folder / "vessel.toml")


@pytest.mark.parametrize(
    ("by_m", "side_view", "said"), [(0.2, True, "her side view runs from -0.3"), (1.0, False, "both perpendiculars")]
)
def test_offsets_that_all_lie_forward_are_marked(tmp_path, by_m, side_view, said):
    [doubt] = potter_with(tmp_path, adding(0, np.s_[..., 0], by_m), side_view).doubts
    assert said in doubt.text


def test_her_trim_in_harbour_shows_a_hull_that_lies_forward(tmp_path):
    """With its LCG at 10 m the box floats level. A trim of 1 m moves B by L²/12T × 1/20 = 1.04 m."""
    test = "[[tests]]\ndate = 2026-03-14\nfreeboard_m = 1.4\ntrim_m = 1.0\nroll_period_s = 7"
    [doubt] = box_with(tmp_path, f"\n{test}").doubts
    assert float(re.search(r"lightship at x = (\S+) m", doubt.text)[1]) == approx(11.04, abs=0.1)


def test_a_station_pasted_twice_is_marked(tmp_path):
    def paste(points_m):
        points_m[3, :, 1:] = points_m[4, :, 1:]

    assert "x=2.09" in potter_with(tmp_path, paste).doubts[0].text


def test_no_printing_of_a_sound_book_with_a_hard_chine_is_doubted(tmp_path):
    for path in slips.sound_books(slips.BOATS / "potter/vessel.toml", tmp_path, every=(4, 5, 6)):
        spec = read_toml(path, VesselFile)
        assert of_book(spec, read_book(tmp_path, spec)[2]) == []


def test_an_lcb_from_another_origin_than_the_lcf_is_marked(tmp_path):
    path = by_book(CASES / "box/vessel.toml", tmp_path)
    table = np.genfromtxt(tmp_path / "upright.csv", delimiter=",", names=True)
    table["lcb_m"] += 0.3
    write_table(tmp_path / "upright.csv", table.dtype.names, table.tolist())
    spec = read_toml(path, VesselFile)
    [doubt] = of_book(spec, read_book(tmp_path, spec)[2])
    assert (doubt.cell.column, doubt.cell.fits) == ("lcb_m", approx(10, abs=0.01))


def test_a_parallel_body_under_a_sheer_is_no_copy(tmp_path):
    stations = [(x_m, min(3, 1.5 + x_m / 4, 6.5 - x_m / 4), 3 + max(x_m - 10, 0) ** 2 / 90) for x_m in range(0, 21, 2)]
    points_m = [point for x_m, y_m, z_m in stations for point in ((x_m, 0, 0), (x_m, y_m, 0), (x_m, y_m, z_m))]
    write_table(table := tmp_path / "offsets.csv", ["x_m", "y_m", "z_m"], points_m)
    assert bare_hull(tmp_path, table, 20, 6, 3, 120, 10, 2).doubts == ()
