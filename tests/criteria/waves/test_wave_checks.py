"""The level 2 criteria against the equations of motion that they stand for, and against finer grids."""

import pytest
from pytest import approx

from onboard.criteria.waves.boat import Boat
from onboard.grounds.climate import north_atlantic
from tests.support import finer, in_time
from tests.support.common import CASES, carrying, judged


def agree(pair, share):
    return pair[0] == approx(pair[1], rel=share)


def test_ds2_s_roll_is_that_of_the_nonlinear_equation():
    assert agree(in_time.ds2_roll_deg(2.5, 6.5), 0.1)


def test_ea2_s_acceleration_is_that_of_the_equation_that_it_assumes():
    assert agree(in_time.ea2_m_s2(2.5, 6.5), 0.03)


@pytest.mark.parametrize(("speed_kn", "off_bow_deg"), [(8, 45), (8, 120)])
def test_the_picture_s_roll_under_way_is_that_of_a_sum_of_waves(example, speed_kn, off_bow_deg):
    boat = Boat(example, judged(example, carrying((15, 8, 0, 2))).stability, north_atlantic())
    assert agree(in_time.under_way_roll_deg(boat, 2.0, 5.5, speed_kn, off_bow_deg), 0.05)


@pytest.mark.parametrize("tuning", [0.92, 1.0, 1.08])
def test_pr2b_sets_in_at_the_mathieu_boundary(tuning):
    assert agree(in_time.parametric_onset(tuning), 0.1)


def test_sr2_s_threshold_is_a_little_below_that_of_her_integrated_surge():
    ours, stepped = in_time.surf_riding_per_s(63.2, 300e3)
    assert 0.9 * stepped < ours < stepped


def test_no_index_moves_a_tenth_when_every_grid_of_the_waves_is_doubled(seiner):
    case, changes = (CASES / "seiner/deck-load.toml", north_atlantic()), sum(finer.OF_THE_WAVES.values(), [])  # noqa: RUF017
    share, _ = finer.moved(finer.indices(*case, vessel=seiner), finer.indices(*case, changes, seiner))
    assert 0 < share < 0.1
