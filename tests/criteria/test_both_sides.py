"""Every limit is the worse of her two sides, whichever way she lists."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from onboard.criteria.as_json import assessment_json
from onboard.grounds.ground import Ground
from onboard.vessel.model import Unrecorded
from tests.support.common import box_with, carrying, judged

LOW_TO_PORT = ("-2.0, 3.8", "-2.0, 3.1")
TO_STARBOARD = carrying((4.5, 10, 0.5, 2.0))


def figures(vessel, loading, grounds=(), cmo=1.0):
    return assessment_json(judged(vessel, loading, cmo), None, grounds)


def test_a_list_away_from_a_low_opening_hides_nothing(tmp_path):
    sound, lopsided = box_with(tmp_path / "a"), box_with(tmp_path / "b", replacing=[LOW_TO_PORT])
    unhindered, found = figures(sound, TO_STARBOARD), figures(lopsided, TO_STARBOARD)
    assert (found["side"], found["gz"], found["galician"]["sc"]) == (
        "starboard",
        unhindered["gz"],
        unhindered["galician"]["sc"],
    )
    # A box half immersed keeps its waterline through its centre, so the vent goes under at atan(1.6 / 2).
    flooding_deg, to_port = np.degrees(np.arctan(1.6 / 2)), judged(lopsided, TO_STARBOARD).stability.calm.sides[-1]
    heels_deg = np.linspace(-5, flooding_deg, 5000)
    gust_m = 1.5 * (316 + 0.25 * 70) * 50 * 2 / (9810 * 184.5)  # the windage's centre is 1.25 m above the water
    left_m = np.interp(heels_deg, to_port.curve.heel_deg, to_port.curve.gz_m) - gust_m
    cwh_m = np.ptp(heels_deg[left_m > 0]) * np.sqrt(left_m.max() * 184.5) / 60
    area_m_rad = np.trapezoid((left_m + gust_m)[heels_deg >= 0], np.radians(heels_deg[heels_deg >= 0]))
    max_cmo = (min(50 * 0.75 / 6, 5.84) + min(100 * area_m_rad, 5 * cwh_m)) / (2.7 - 0.08 + 12.2)
    assert found["wolfson"]["limiting_hs_m"] == approx(cwh_m / 2, rel=0.005)
    assert found["galician"]["max_cmo"] == approx(max_cmo, rel=0.005)
    assert found["wolfson"]["limiting_hs_m"] < 0.9 * unhindered["wolfson"]["limiting_hs_m"]

    between = Ground("Between", (max_cmo + unhindered["galician"]["max_cmo"]) / 2)
    for vessel, is_open in ((sound, True), (lopsided, False)):
        assert judged(vessel, TO_STARBOARD).passes_at(between.cmo) == is_open
        assert bool(figures(vessel, TO_STARBOARD, [between])["galician"]["open_grounds"]) == is_open


@pytest.mark.parametrize("tcg_m", [-0.5, 0.02, 0.5, 1.5])
def test_her_margin_counts_the_area_towards_a_low_opening_whichever_way_she_lists(tmp_path, tcg_m):
    vessel = box_with(tmp_path, replacing=[LOW_TO_PORT])
    upright, listed = (judged(vessel, carrying((4.5, 10, y_m, 2.0))) for y_m in (0, tcg_m))
    gain_m_rad = 4.5 * tcg_m / 184.5 * (np.sin(np.arctan(0.8)) - 0.5)  # ∫ tcg·cos φ, from 30° until she floods
    [area] = [check for check in listed.stability.binding if check.key == "C"]
    assert area.value == approx(upright.stability.rule_sets["fao"].checks[2].value + gain_m_rad, abs=1e-4)
    assert listed.margin <= area.margin


@pytest.mark.parametrize("name", ["box", "seiner", "example"])
def test_a_symmetric_boat_has_the_limits_that_working_out_both_sides_gives(request, monkeypatch, name):
    vessel, draw = request.getfixturevalue(name), np.random.default_rng(1)
    loadings = [carrying((draw.uniform(1, 15), 9, draw.uniform(-1, 1), draw.uniform(1, 4))) for _ in range(8)]
    quick = [judged(vessel, loading) for loading in loadings]
    monkeypatch.setitem(vars(vessel), "symmetric", False)
    for found, loading in zip(quick, loadings, strict=True):
        full = judged(vessel, loading)
        assert found.margin == approx(full.margin)
        assert found.stability.wolfson == full.stability.wolfson
        assert found.stability.galician.max_cmo == approx(full.stability.galician.max_cmo)
        assert found.stability.side.toward == np.sign(loading.weights[0].tcg_m)


def test_a_list_does_not_buy_her_a_later_peak(seiner):
    """GZ less tcg·cos φ peaks later, and GZ plus it peaks sooner."""
    upright, listed = (judged(seiner, carrying((20, 8.5, y_m, 1.4))) for y_m in (0, 0.1))
    assert (upright.tightest.key, listed.tightest.key) == ("E", "E")
    assert listed.margin < upright.margin


def test_a_rule_that_she_fails_only_to_her_high_side_is_shown_as_failed(seiner):
    def with_hold(mass_t):
        return carrying((mass_t, 8.5, 0, 1.4), (1, 8.5, 2, 1.4))

    mass_t = next(mass_t for mass_t in np.arange(20, 60, 0.25) if judged(seiner, with_hold(mass_t)).margin < 0)
    found = figures(seiner, with_hold(mass_t))
    assert np.argmax(found["gz"]["gz_m"]) >= 25
    assert (found["side"], found["fao"]["passes"], found["fao"]["checks"]["E"]["passes"]) == ("starboard", False, False)


def test_a_lift_that_passes_only_in_a_ria_opens_no_ground_outside(seiner):
    vessel = replace(seiner, spec=seiner.spec.model_copy(update={"rules": []}))
    deep = carrying((60, 9, 0, 1.5), unrecorded=Unrecorded(hangs=True))
    inside, outside = (judged(vessel, deep, cmo) for cmo in (0.9, 1.0))
    assert [check.key for check in outside.stability.binding if not check.passes] == [outside.stability.lifting[2].key]
    assert (inside.passes_at(0.9), inside.passes_at(1.0)) == (True, False)
