"""The causes that are fitted to a heel and a trim, against the closed formulas of a box."""

import math

import pytest
from pytest import approx

from onboard.unrecorded.explain import Evidence, explain, other_causes
from onboard.unrecorded.in_words import what_to_do
from onboard.words.translator import ENGLISH
from tests.support.common import box_with, judged

LOADS = """
[loads.deck]
kind = "deck"
position_m = [4.0, 0.0, 3.5]
max_t = 10.0
[loads.block]
kind = "hanging"
position_m = [10.0, 3.5, 8.0]
max_t = 3.0
"""
DRAUGHT_M = 180 / 1.025 / 120
GM_M, LONGITUDINAL_GM_M = (DRAUGHT_M / 2 + side_m**2 / 12 / DRAUGHT_M - 2 for side_m in (6, 20))


@pytest.fixture(scope="module")
def entered(tmp_path_factory):
    vessel = box_with(tmp_path_factory.mktemp("box"), LOADS)
    return judged(vessel, vessel.fully_loaded().changed({"tanks.ballast": 0, "loads.deck": 0, "loads.block": 0}))


def kinds(finding):
    return [[share.cause.kind for share in each.shares] for each in finding.explanations]


def lies(entered, explanation):
    """Her heel and her trim by the stern with that aboard, by the full hydrostatics."""
    stability = judged(entered.vessel, explanation.aboard(entered.loading)).stability
    return stability.list_deg, -math.degrees(math.atan(stability.calm.trim_slope))


def test_a_heel_is_a_pull_at_the_rail_or_a_load_on_that_side_s_block_and_the_block_is_worse(entered):
    finding = explain(entered, Evidence(heel_deg=3.0, trim_doubt_deg=0.25))
    assert kinds(finding) == [["block"], ["pull"]]
    slope = math.tan(math.radians(3))
    for explanation, (y_m, z_m) in zip(finding.explanations, [(3.5, 8.0), (3.0, 4.2)], strict=True):
        by_formula_t = 180 * GM_M * slope / (y_m + (z_m - DRAUGHT_M) * slope)
        assert explanation.shares[0].weight.mass_t == approx(by_formula_t, rel=0.01)
        assert lies(entered, explanation) == approx((3.0, 0.0), abs=0.05)
    assert kinds(explain(entered, Evidence(heel_deg=-3.0, trim_doubt_deg=0.25))) == [["pull"]]


@pytest.mark.parametrize("ruled_out", [{"blocks_count": False}, {"weighed": frozenset(["block"])}])
def test_a_block_does_not_count_under_tow_or_with_a_sensor(entered, ruled_out):
    assert kinds(explain(entered, Evidence(heel_deg=3.0, trim_doubt_deg=0.25, **ruled_out))) == [["pull"]]


def test_a_trim_is_catch_or_water_and_each_gives_her_that_trim(entered):
    finding = explain(entered, Evidence(trim_deg=0.6, trim_doubt_deg=0.25))
    assert kinds(finding) == [["water"], ["water"], ["catch"]]
    by_formula_t = 180 * LONGITUDINAL_GM_M * math.radians(0.6) / 6
    assert finding.explanations[-1].shares[0].weight.mass_t == approx(by_formula_t, rel=0.01)
    assert [lies(entered, each)[1] for each in finding.explanations] == approx([0.6] * 3, abs=0.02)
    assert kinds(explain(entered, Evidence(trim_deg=-0.6, trim_doubt_deg=0.25))) == [["water"]]


def test_a_cause_is_dropped_if_it_cannot_be_so_heavy_or_her_roll_shows_her_too_stiff_for_it(entered):
    assert ["catch"] not in kinds(explain(entered, Evidence(trim_deg=2.0, trim_doubt_deg=0.25)))
    assert kinds(explain(entered, Evidence(trim_deg=0.6, trim_doubt_deg=0.25, most_gm_lost_m=0.15))) == [["catch"]]


def test_one_cause_is_taken_where_it_explains_both_and_two_where_it_cannot(entered):
    assert kinds(explain(entered, Evidence(heel_deg=5.0, trim_deg=0.5, trim_doubt_deg=0.25))) == [["pull"]]
    both = explain(entered, Evidence(heel_deg=2.0, trim_deg=1.5, trim_doubt_deg=0.25, blocks_count=False))
    assert kinds(both)[0] == ["pull", "water"]
    assert lies(entered, both.worst)[1] == approx(1.5, abs=0.05)


def test_what_her_roll_shows_is_not_counted_twice(entered):
    finding = explain(entered, Evidence(trim_deg=0.6, trim_doubt_deg=0.25, gm_lowered_m=0.15))
    gms_m = [judged(entered.vessel, each.aboard(entered.loading)).stability.calm.gm_m for each in finding.explanations]
    assert [each.gm_lowered_m > 0 for each in finding.explanations] == [False, False, True]
    assert gms_m[-1] == approx(GM_M - 0.15, abs=0.01)


def test_advice_is_given_real_weights_for_a_loss_of_gm_and_the_boat_with_none(entered):
    finding = explain(entered, Evidence(gm_lowered_m=0.2))
    others = other_causes(entered, finding, finding.worst.aboard(entered.loading))
    gms_m = [judged(entered.vessel, each).stability.calm.gm_m for each in others]
    assert gms_m == approx([GM_M, GM_M - 0.2, GM_M - 0.2], abs=0.08)


@pytest.mark.parametrize(("entered_t", "found_t"), [(0.0, None), (0.5, 0.5), (4.0, 2.4)])
def test_a_trim_too_small_to_show_water_shows_catch_entered_light_up_to_as_much_again(entered, entered_t, found_t):
    trim_deg = math.degrees(2.4 * (10 - 4) / (180 * LONGITUDINAL_GM_M))
    evidence = Evidence(trim_deg=trim_deg, trim_doubt_deg=1.1 * trim_deg, least_trim_doubt_deg=0.7 * trim_deg)
    finding = explain(judged(entered.vessel, entered.loading.changed({"loads.deck": entered_t})), evidence)
    found = [(share.cause.kind, share.weight.mass_t) for each in finding.explanations for share in each.shares]
    assert found == ([("catch", approx(found_t, rel=0.02))] if found_t else [])


@pytest.mark.parametrize(
    ("shown", "begins"),
    [
        ({"heel_deg": 3.0, "blocks_count": False}, "Slacken the gear"),
        ({"heel_deg": 3.0}, "Lower any load on the block"),
        ({"heel_deg": 3.0, "blocks_count": False, "may_have_gear_out": False}, "Look for water, ice"),
        ({"heel_deg": 3.0, "gm_lowered_m": 0.3}, "Look for water, ice"),
        ({"trim_deg": 1.0}, "Look for water below"),
    ],
)
def test_what_to_do_suits_the_cause(entered, shown, begins):
    assert ENGLISH.text(what_to_do(explain(entered, Evidence(trim_doubt_deg=0.25, **shown)))).startswith(begins)
