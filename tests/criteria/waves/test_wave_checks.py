"""The level 2 criteria against the equations of motion that they stand for, and against finer grids."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from onboard.criteria.waves import dead_ship, parametric_roll, spectra
from onboard.criteria.waves.boat import Boat
from onboard.criteria.waves.evaluate import assess_waves
from onboard.grounds.climate import north_atlantic
from tests.support import finer, in_time, worked_boat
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


@pytest.mark.parametrize(("speed_m_s", "height"), [(0.0, 8), (-1.0, 7), (0.7, 10), (5.0, 10)])
def test_pr2b_s_largest_roll_is_that_of_her_equation_solved_finely(speed_m_s, height):
    roll, k = replace(worked_boat.ROLL, delta_s_rad2=0.2, mu_per_m=0.004), math.tau / 20
    met, swing_m = math.sqrt(9.81 * k) + k * speed_m_s, 0.25 * worked_boat.HEIGHTS_M[height]

    def slope(time_s, y):
        heel, rate = y
        gz_m = heel * (0.7 * (1 - (math.degrees(heel) / 70) ** 2) - swing_m * math.cos(met * time_s))
        damping = (2 * (0.015 + 0.004 * abs(speed_m_s)) + 0.3 * abs(rate) + 0.2 * rate**2) * rate
        return rate, -damping - roll.omega_rad_s**2 / 0.7 * gz_m

    found = solve_ivp(
        slope, (0, 30 * roll.period_s), [math.radians(5), 0], "DOP853", events=lambda _, y: y[1], rtol=1e-6
    )
    ours_deg = parametric_roll.largest_roll_deg(worked_boat.WAVES, [roll], 20, np.array([speed_m_s]))[0, 0, height]
    assert ours_deg == approx(math.degrees(np.abs(found.y_events[0][:, 0]).max()), rel=0.01)


def test_ds2_s_wide_steps_in_the_tail_give_what_even_steps_do(monkeypatch):
    def hour():
        curve, form, roll = worked_boat.CURVE, worked_boat.FORM, worked_boat.ROLL
        sea = dead_ship.BeamSea(curve, (45, 45), form, worked_boat.WINDAGE, roll, worked_boat.SLOPE, north_atlantic())
        found = sea.short_term(roll)
        return np.array([found.deviation_rad, found.period_s])

    wide = hour()
    monkeypatch.setattr(dead_ship, "_LEAST_FINE_RAD_S", 100.0)
    assert wide == approx(hour(), rel=2e-4)


def test_the_effective_slope_between_its_knots_is_that_worked_out_at_each_frequency(seiner):
    calm, omega = judged(seiner, carrying((15, 8, 0, 2))).stability.calm, np.linspace(0.05, 6, 97)
    hull = calm.immersed, calm.draught_m, calm.gm_m
    singly = [spectra.effective_slope(np.array([each]), *hull)[0] for each in omega]
    assert spectra.effective_slope(omega, *hull) == approx(singly, abs=1e-4)


def test_the_iswi_needs_under_four_megabytes_at_its_peak(seiner):
    listed = judged(seiner, carrying((15, 8, 0.5, 2)))
    tracemalloc.start()
    try:
        assess_waves(listed)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 4e6


def test_sr2_s_threshold_is_a_little_below_that_of_her_integrated_surge():
    ours, stepped = in_time.surf_riding_per_s(63.2, 300e3)
    assert 0.9 * stepped < ours < stepped


def test_no_index_moves_a_tenth_when_every_grid_of_the_waves_is_doubled(seiner):
    case, changes = (CASES / "seiner/deck-load.toml", north_atlantic()), sum(finer.OF_THE_WAVES.values(), [])  # noqa: RUF017
    share, _ = finer.moved(finer.indices(*case, vessel=seiner), finer.indices(*case, changes, seiner))
    assert 0 < share < 0.1
