"""Open doors, a load that lets go or swings, a snag, an overfull space and the least freeboard."""

import itertools
import math
from dataclasses import replace

import pytest
from pytest import approx
from scipy.optimize import brentq

from onboard.criteria.as_json import assessment_json
from onboard.criteria.in_words import tables
from onboard.criteria.rd543 import least_freeboard
from onboard.vessel.geometry.stl import read_stl
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from onboard.vessel.schema import DoorSpec, Towing
from onboard.words.translator import ENGLISH
from tests.support import papers_of
from tests.support.common import CASES, assess_json, box_with, carrying, judged
from tests.support.exact import exact_flooding_deg

RIGGED = """
[loads]
port = { name = "Port derrick", kind = "hanging", position_m = [10, -6, 6], max_t = 6 }
starboard = { name = "Starboard derrick", kind = "hanging", position_m = [10, 6, 6], max_t = 6 }
crane = { name = "Crane", kind = "hanging", position_m = [10, 0, 6], reach_m = [[10, 6, 6]], max_t = 6 }
warp = { kind = "warp", position_m = [10, 3, 4], max_t = 6 }
hold = { name = "Hold", kind = "hold", box_m = [[8, 12], [-1, 1], [0, 2]], density_t_m3 = 0.6, max_t = 6 }
"""
OPEN = {"doors.door": 1}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("rigged")


@pytest.fixture(scope="module")
def rigged(folder):
    return box_with(folder, RIGGED)


def with_keys(vessel, **keys):
    return replace(vessel, spec=vessel.spec.model_copy(update=keys))


def with_door(vessel, position_m):
    return with_keys(vessel, doors={"door": DoorSpec(position_m=position_m)})


def hanging(vessel, **loads_t):
    return judged(vessel, Loading(loads_t=loads_t))


def wall_sided_deg(weight_t, kg_m, moment_t_m):
    """The box's heel under a moment that goes with its cosine."""
    draught_m = weight_t / 123
    bm_m = 3 / draught_m
    tan = brentq(lambda t: t * (draught_m / 2 + bm_m - kg_m + bm_m * t**2 / 2) - moment_t_m / weight_t, 0, 1)
    return math.degrees(math.atan(tan))


@pytest.mark.parametrize("toward", [1, -1])
@pytest.mark.parametrize(("x_m", "y_m", "z_m"), [(3.0, 2.0, 3.0), (12.0, 1.9, 3.2)])
def test_an_open_door_floods_her_where_exact_clipping_says(seiner, toward, x_m, y_m, z_m):
    vessel, loading = with_door(seiner, (x_m, toward * y_m, z_m)), carrying((12, 6, 0, 2))
    found, shut = judged(vessel, loading.changed(OPEN)), judged(vessel, loading)
    exact_deg = exact_flooding_deg(read_stl(CASES / "seiner/hull.stl"), found.mass, (x_m, y_m, z_m))
    assert (found.stability.side.toward, found.stability.side.flooding_deg) == (toward, approx(exact_deg, abs=0.1))
    assert shut.stability.side.flooding_deg == judged(seiner, loading).stability.side.flooding_deg > exact_deg + 3


def test_a_low_door_fails_her_to_her_high_side_too(box):
    vessel, listed = with_door(box, (10, -3, 2.8)), carrying((1, 10, 1, 3))
    assert [judged(vessel, each).state for each in (listed, listed.changed(OPEN))] == ["safe", "danger"]


def test_a_door_counts_beside_her_books_flooding_angles(tmp_path, seiner):
    book, door_m = read_vessel(papers_of.by_book(CASES / "seiner/vessel.toml", tmp_path)), (9.0, 2.0, 3.0)
    found = judged(with_door(book, door_m), Loading().changed(OPEN))
    exact_deg = exact_flooding_deg(read_stl(CASES / "seiner/hull.stl"), found.mass, door_m)
    assert found.stability.side.flooding_deg == approx(exact_deg, abs=2)  # her hull is only an equivalent one


def test_two_derricks_are_not_safe_if_she_fails_with_either_gone(rigged, folder):
    for name, port_t, starboard_t in (("both", 5, 5), ("one", 0, 5), ("light", 1, 1)):
        text = f"loads = {{ port = {{ mass_t = {port_t} }}, starboard = {{ mass_t = {starboard_t} }} }}"
        (folder / f"{name}.toml").write_text(text)
    both, one, light = assess_json(
        folder / "vessel.toml", *(folder / f"{name}.toml" for name in ("both", "one", "light"))
    )
    assert [each["state"] for each in (both, one, light)] == ["caution", "danger", "safe"]
    assert (both["tightest"]["key"], both["mishap"]["state"], both["list_deg"]) == ("let_go", "danger", 0)
    assert abs(both["mishap"]["list_deg"]) == approx(wall_sided_deg(185, (360 + 30) / 185, 30), abs=0.05)


def test_she_is_green_only_if_she_passes_after_each_mishap(rigged):
    """Each is tried by hand here, so none that the assessment skips may matter."""
    seen = set()
    for amounts in itertools.product([0, 2, 5], [0, 3, 4.5], [0, 1.5]):
        loads_t = dict(zip(("port", "starboard", "crane"), amounts, strict=True))
        swung = loads_t | {"crane": 0, "starboard": loads_t["starboard"] + loads_t["crane"]}
        fails = any(hanging(rigged, **each).margin < 0 for each in (swung, *(loads_t | {key: 0} for key in loads_t)))
        found = hanging(rigged, **loads_t)
        if min(check.margin for check in found.stability.binding if check.key not in ("let_go", "swing")) >= 0.1:
            assert found.state == ("caution" if fails else "safe"), loads_t
            seen.add(fails)
    assert seen == {True, False}


def test_a_crane_is_judged_at_its_full_reach(rigged):
    found = hanging(rigged, crane=5)
    assert (found.state, ENGLISH.text(found.tightest.in_words())) == ("caution", "She fails if Crane swings out.")
    assert found.mishap.after.stability.list_deg == approx(wall_sided_deg(185, 390 / 185, 30), abs=0.05)
    lines = [line for table in tables(ENGLISH, assessment_json(found, None, [])) for line in table]
    assert [(line["passes"], line["note"]) for line in lines if "swings" in line["label"]] == [(False, "Crane")]


def test_a_load_that_holds_her_up_may_let_go_and_a_plain_lift_costs_no_second_assessment(rigged):
    held_up = judged(rigged, carrying((12, 10, -3, 1), loads_t={"starboard": 5}))
    assert (held_up.mishap.kind, hanging(rigged, starboard=1).mishap) == ("let_go", None)


def test_a_warp_pulls_at_its_block_and_is_no_lift(rigged):
    found = hanging(rigged, warp=2)
    assert (found.stability.list_deg, found.lifts) == (approx(wall_sided_deg(182, 368 / 182, 6), abs=0.05), False)
    assert rigged.without_lifts(found.loading).loads_t["warp"] == 0


@pytest.mark.parametrize(("y_m", "arm_m"), [(0, 4), (-3, 5)])
def test_a_snag_heels_her_by_the_self_tripping_lever(box, y_m, arm_m):
    vessel = with_keys(box, towing=Towing(point_m=(0, y_m, 4.5), bollard_pull_t=8, shaft_m=0.5))
    snag = judged(vessel).snag
    assert (snag.heel_deg, snag.survives) == (approx(wall_sided_deg(180, 2, 0.5 * 8 * arm_m), abs=0.05), True)


def test_the_most_pull_leaves_the_tug_rules_reserve_and_a_snag_never_changes_her_colour(box):
    towing = Towing(point_m=(0, 0, 4.5), bollard_pull_t=100, shaft_m=0.5)
    found = judged(with_door(with_keys(box, towing=towing), (10, 3, 2.5)), Loading().changed(OPEN))
    end_rad, bm_m = math.atan((2.5 - 180 / 123) / 3), 3 * 123 / 180
    gm_m, lever_m = 90 / 123 + bm_m - 2, 0.5 * found.snag.most_pull_t * 4 / 180

    def area_m_rad(heel_rad):
        cos = math.cos(heel_rad)
        return gm_m * (1 - cos) + bm_m / 2 * (1 / cos + cos - 2) - lever_m * math.sin(heel_rad)

    rest_rad = math.radians(wall_sided_deg(180, 2, 180 * lever_m))
    assert math.degrees(area_m_rad(end_rad) - area_m_rad(rest_rad)) == approx(0.61, rel=0.02)
    shut = judged(with_keys(box, towing=towing))
    assert (shut.snag.survives, shut.snag.heel_deg, shut.margin) == (False, None, judged(box).margin)
    assert judged(box).snag is None


def test_an_estimated_bollard_pull_says_so(tmp_path):
    vessel = box_with(tmp_path, "[towing]\npoint_m = [0, 0, 4]\npower_kw = 250")
    found = assessment_json(judged(vessel), None, [])
    assert (found["snag"]["bollard_pull_t"], found["snag"]["estimated"]) == (approx(4), True)
    assert "her power" in found["estimates"]["bollard_pull"]


def test_catch_past_a_spaces_capacity_is_amber(rigged):
    full, over, far_over = (hanging(rigged, hold=mass_t) for mass_t in (6, 6.5, 16))
    assert ([each.state for each in (full, over, far_over)], far_over.margin < over.margin) == (
        ["safe", "caution", "caution"],
        True,
    )
    assert ENGLISH.text(over.tightest.in_words()) == "Hold has 6.5 t, and is meant for 6.0 t."


@pytest.mark.parametrize(
    ("keys", "least_m"),
    [
        ({}, 0.4),
        ({"lpp_m": 13}, 0.325),
        ({"superstructure_m": 7}, 0.35),
        ({"superstructure_m": 7.5}, 0.3),
        ({"lpp_m": 9}, 0.25),
        ({"lpp_m": 5}, 0.18),
        ({"lpp_m": 9, "decked": False}, 0.4),
    ],
)
def test_the_least_freeboard_is_the_decrees(box, keys, least_m):
    assert least_freeboard(with_keys(box, **keys).spec, judged(box).stability.side).limit == approx(least_m)


def test_the_least_freeboard_binds_only_under_the_decree(box):
    deep = carrying((123 * 2.65 - 180, 10, 0, 0.3))
    bound, free = (judged(with_keys(box, rules=rules), deep).stability.binding for rules in (["rd543"], ["fao"]))
    [check] = [check for check in bound + free if check.key == "least_freeboard"]
    assert (check.value, check.passes) == (approx(0.35, abs=0.001), False)
