"""The wave criteria for one given sea."""

import numpy as np
import pytest
from pytest import approx

from onboard.criteria.assessment import assess
from onboard.criteria.waves import surf_riding
from onboard.criteria.waves.evaluate import assess_waves
from onboard.criteria.waves.index import WEIGHTS, Criterion, Iswi
from onboard.grounds.climate import single_sea
from onboard.grounds.ground import Ground
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel
from tests.support import sweeps
from tests.support.common import CASES, TESTS


def test_dead_ship_is_not_cleared_in_a_sea_that_is_sure_to_capsize_her(seiner):
    loading = read_condition(CASES / "seiner/departure.toml", seiner).loading
    iswi = assess_waves(assess(seiner, loading, Ground(None, 1, single_sea(10, 10))))
    assert [iswi.criteria[key].passes for key in ("DS1a", "DS1b")] == [True, True]
    assert (iswi.criteria["DS2"].value, iswi.modes_pass["dead_ship"]) == (approx(1, abs=0.01), False)


def test_level_1_clears_a_mode_in_a_climate_but_not_in_one_sea():
    """She passes every level 1, and fails every level 2."""
    passing = {"DS1a": 2, "PL1": 2, "DS1b": 0.5, "EA1": 0.5, "PR1": 0.5, "SR1": 0.5}
    criteria = {key: Criterion(key, passing.get(key, 2), 1) for key in (*WEIGHTS, "SR1")}
    assert all(Iswi("", criteria).modes_pass.values())
    assert not any(Iswi("", criteria, is_one_sea=True).modes_pass.values())


def test_sr2_is_the_rule_s_own_sum_until_that_begins_to_fall():
    heights_m, steep = np.linspace(0.5, 6, 221), np.tile(surf_riding.STEEPNESSES > 0.06, (81, 1))
    by_rule = np.array([surf_riding.local_wave_weights(10, hs_m, 5)[steep].sum() for hs_m in heights_m])
    assert by_rule[-1] < 0.7 * by_rule.max()
    ours = [surf_riding.share_in_one_sea(steep, 10, hs_m, 5) for hs_m in heights_m]
    assert ours == approx(np.maximum.accumulate(by_rule), rel=1e-4)


@pytest.mark.parametrize(
    ("folder", "loading", "tz_s"),
    [("sim/boats/trawler", "tender", 4.5), ("sim/boats/potter", "light", 3.5), ("tests/cases/box", "listed", 7)],
    ids=["PR2b fell", "SR2 fell", "box"],
)
def test_a_higher_sea_of_the_same_period_lowers_no_criterion(folder, loading, tz_s):
    vessel = read_vessel(TESTS.parent / folder / "vessel.toml")
    found = list(sweeps.rising_sea(vessel, sweeps.loaded(vessel, *sweeps.WEIGHTS[loading]), tz_s, 8))
    falls = {key: sweeps.greatest_fall([iswi.criteria[key].pi for iswi in found]) for key in WEIGHTS}
    assert falls == approx(dict.fromkeys(WEIGHTS, 0), abs=1e-6)
    assert found[-1].value > found[0].value + 1
    assert np.ptp(sweeps.midship_coefficients(vessel)) == 0
