"""The published and worked values of the second generation criteria, each within 1 %."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from onboard.criteria import weather
from onboard.criteria.form import Form
from onboard.criteria.waves import acceleration, dead_ship, ikeda, parametric_roll, pure_loss, spectra, surf_riding
from onboard.criteria.waves.holtrop import Holtrop
from onboard.criteria.waves.index import STANDARDS, WEIGHTS, Criterion, weighted_index
from onboard.criteria.waves.rolling import Oscillator, oscillator
from onboard.grounds.climate import north_atlantic, single_sea
from onboard.physics import KNOT_M_S
from onboard.vessel.schema import Roll
from tests.support.common import TESTS, rows
from tests.support.worked_boat import (
    CURVE,
    FORM,
    HEIGHTS_M,
    ROLL,
    SLOPE,
    SPEED_M_S,
    STATIONS,
    TUNA,
    TUNA_M3,
    WAVES,
    WINDAGE,
)

near = partial(pytest.approx, rel=0.01)
ATLANTIC, SEA = north_atlantic(), single_sea(2.5, 6.5)
YACHTS = rows(TESTS / "papers/iswi-megayachts.csv")


@pytest.mark.parametrize("yacht", YACHTS, ids=lambda row: f"{row['unit']} {row['condition']}")
def test_the_paper_s_yachts(yacht):
    printed = {key: float(yacht[f"PI_{key}"]) for key in WEIGHTS}
    misprinted = (yacht["unit"], yacht["condition"]) == ("Y01", "arrival")
    assert weighted_index(printed) == pytest.approx(float(yacht["ISWI"]), abs=0.004 if misprinted else 0.0002)
    # Its EA1 indices divide by 4.94 where its own standard is 4.64. It does not print the standard of PR1.
    for key, standard in (STANDARDS | {"DS1b": 16.0, "EA1": 4.94}).items():
        assert Criterion(key, float(yacht[f"C_{key}"]), standard).pi == pytest.approx(printed[key], abs=0.001), key
    assert STANDARDS["EA1"] == 4.64


def test_ikeda_s_published_case():
    keels = Roll.model_validate({"bilge_keels": {"length_m": 60, "width_m": 1.25}})
    form = Form(300, 300, 50, 12.5, 0.65 * 300 * 50 * 12.5, 0.98, 15, keels)
    parts = ikeda.damping_parts(form, 0.6 / math.sqrt(50 / (2 * 9.81)), np.radians([10.0]))
    assert parts.total_n_m_s[0] / parts.unit_n_m_s == near(0.01015615)
    assert (parts.waves, parts.eddies[0], parts.keels[0]) == near((0.003494, 0.000995, 0.005653))
    assert (round(parts.friction[0], 6), parts.clamped) == (0.000015, [])


def test_the_fitted_damping_follows_ikeda_and_says_what_it_held_in_range():
    form = replace(FORM, roll=Roll(bilge_keels=FORM.roll.bilge_keels))
    roll = oscillator(form, 0.7)
    b44 = ikeda.damping_parts(form, roll.omega_rad_s, np.radians([15.0])).total_n_m_s[0]
    assert roll.mu_at_amplitude_per_s(15) == near(b44 * roll.omega_rad_s**2 / (2 * form.weight_n * 0.7))
    assert roll.clamped == ("block coefficient", "midship coefficient")
    k_n, og = math.tau * 2.4 / 20, -0.35 / 2.4
    lift_n_m_s = 1025 / 2 * 3 * 20 * 2.4 * k_n * 0.15 * 2.4**2 * (1 - 2.8 * og + 0.7 / 0.15 * og**2)
    assert ikeda.lift_n_m_s(form, np.array([-3.0]))[0] == near(lift_n_m_s)


def test_the_tuna_vessel():
    form = Form(42.11, 42.11, 8, 4.06, 0.5708 * 42.11 * 8 * 4.06, 0.9, 0.885 * 4.06, Roll(bilge="sharp"))
    assert form.froude_number(12 * KNOT_M_S) == near(0.303)
    assert round(parametric_roll.gm_swing_m(1241.53, 1231.14, TUNA_M3), 3) == 0.007
    # The study takes X1 as 0.75 where the table gives 1.
    assert 0.75 * weather.roll_back_deg(form, 0.093) == near(13.0)


def test_ds1():
    steepness = weather.look_up(weather.CIRC_1200_STEEPNESS, ROLL.period_s)
    assert (ROLL.period_s, steepness, weather.roll_back_deg(FORM, steepness)) == near((6.513, 0.09897, 19.15))
    # Each factor of φ1, as the change from a boat for which it is 1.
    unkeeled, full, narrow = (
        replace(FORM, roll=Roll()),
        replace(FORM, volume_m3=250),
        replace(FORM, beam_m=5, volume_m3=115.2, roll=Roll()),
    )
    phi1 = partial(weather.roll_back_deg, steepness=steepness)
    assert (phi1(unkeeled) / phi1(narrow), phi1(FORM) / phi1(full), phi1(FORM) / phi1(unkeeled)) == near(
        (0.9533, 0.792, 0.8181)
    )
    assert weather.wind_lever_m(504, WINDAGE, FORM) == near(0.06526)
    found = dead_ship.ds1(CURVE, 45, FORM, WINDAGE, ROLL.period_s)
    assert (found.a_m_rad, found.b_m_rad, found.ratio, found.steady_heel_deg) == near((0.05028, 0.10129, 2.014, 5.374))


def test_ds2():
    [wind_m_s] = dead_ship.mean_wind_m_s(SEA.hs_m)
    left = dead_ship.reserve(CURVE, weather.wind_lever_m(weather.wind_pressure_pa(wind_m_s), WINDAGE, FORM), 45, 45)
    assert (wind_m_s, left.heel_deg, *np.degrees([left.leeward_rad, left.windward_rad])) == near(
        (11.147, 0.982, 38.99, 41.19)
    )
    hour = dead_ship.BeamSea(CURVE, (45, 45), FORM, WINDAGE, ROLL, SLOPE, SEA).short_term(ROLL)
    found = np.ravel([hour.mu_per_s, np.degrees(hour.deviation_rad), hour.period_s, hour.failure])
    assert found == near([0.05533, 10.447, 5.913, 0.5645])
    assert dead_ship.BeamSea(CURVE, (45, 45), FORM, WINDAGE, ROLL, SLOPE, ATLANTIC).ds2(ROLL) == near(0.2810)


def test_ea1_and_ea2():
    limit = parametric_roll.r_pr(FORM, 0.75)
    [r] = SLOPE(np.array([ROLL.omega_rad_s]))
    assert (r, limit, STATIONS[0].above_axis_m, STATIONS[0].coupling) == near((0.8728, 0.6680, 3.425, 1.0359))
    # The worked example takes its decrement, 1.0494, from that limit. On the roll axis the acceleration is g·φ.
    worked = Oscillator(0.7, ROLL.period_s, 1.0494 / ROLL.period_s, 0, 0)
    assert acceleration.ea1_m_s2(FORM, worked, STATIONS, SLOPE) == near(5.030)
    assert acceleration.ea1_m_s2(FORM, worked, [acceleration.Station(1, 0)], SLOPE) / 9.81 == near(0.3736)
    assert ROLL.mu_at_amplitude_per_s(15) == near(0.04716)
    assert acceleration.deviation_m_s2(ROLL, STATIONS, SLOPE, SEA)[0, 0] == near(2.224)
    assert acceleration.ea2(ROLL, STATIONS, SLOPE, ATLANTIC) == near(0.00299)


def test_the_section_moment_and_grim_s_wave():
    assert spectra.section_moment_m(np.array([1.2, 1e-3]), 6, 2, 0.3) == near([0.047339, 36 / 24 - 1 - 0.3])
    assert spectra.grim_deviation_m(SEA, 20) == near([0.16645])


def test_pl2():
    worst = pure_loss.worst_crest(WAVES, FORM, SPEED_M_S)
    assert (worst.vanishing_deg[5], worst.heel_deg[5]) == near((56.12, 18.49))
    assert list(worst.heel_deg[6:]) == [180] * 5
    assert pure_loss.pl2(worst, 20, ATLANTIC) == near((0, 0.2113))


def test_pr2b():
    [largest_deg] = parametric_roll.largest_roll_deg(WAVES, [ROLL], 20, SPEED_M_S * parametric_roll.HEADINGS)
    assert largest_deg[12, :7] == near([5, 5, 5, 5, 5, 5, 43.6])
    assert parametric_roll.pr2b(largest_deg, HEIGHTS_M, 20, ATLANTIC) == near(0.00161)


def test_the_north_atlantic_gives_the_sixteen_waves_of_pr2a():
    weight, length_m, height_m = ATLANTIC.reference_waves()
    assert (len(ATLANTIC.weight), len(weight), ATLANTIC.steepness) == (197, 16, near(0.0167))
    assert weight[[0, 5, 15]] == near([0.000013, 0.248788, 0.000007])
    assert (*length_m[[0, 5, 15]], *height_m[[0, 5, 15]]) == near((22.574, 133.139, 630.684, 0.350, 2.205, 5.950))


@pytest.mark.parametrize(
    ("mean_m", "swing_m", "speed_m_s", "unsafe"),
    [(0.7, 0.1, 20, 0), (0.7, 0.2, 12.8, 0), (0.7, 0.2, 13.0, 1), (-0.1, 0.0, 0, 1)],
)
def test_pr2a_fails_a_wave_that_swings_gm_at_a_speed_she_can_make(mean_m, swing_m, speed_m_s, unsafe):
    # By hand: λ = 77.86 m, so V_PR = 2λ/6.513 − √(gλ/2π) = 12.88 m/s.
    gm_m = mean_m + swing_m * np.cos(np.arange(10) * math.tau / 10)[None]
    assert parametric_roll.pr2a(gm_m, ROLL, 0.17, speed_m_s, SEA) == unsafe


@pytest.mark.parametrize(("midship", "limit"), [(0.93, 0.2125), (0.95, 0.31875), (0.98, 0.425)])
def test_the_limit_of_parametric_roll(midship, limit):
    assert parametric_roll.r_pr(FORM, midship) == near(0.17 + limit * 300 / 128)
    assert parametric_roll.r_pr(replace(FORM, roll=Roll(bilge="sharp")), midship) == 1.87


def test_the_weights_of_local_waves():
    weights = surf_riding.local_wave_weights(20, 2.5, 6.5)
    assert (weights[40, 25], weights.sum()) == near((3.8976e-5, 0.19996))


def test_sr2():
    [revolutions] = TUNA.threshold_per_s(np.array([1.5 * 42.11]), np.array([300e3]))
    assert revolutions == near(8.53958)
    assert TUNA.revolutions_per_s(np.array([7.7607]), np.ones(1)) == pytest.approx(revolutions, rel=1e-3)
    x_m = (np.arange(200) - 99.5) / 200 * 42.11
    share = 1 - (2 * x_m / 42.11) ** 2
    sections = surf_riding.SectionAreas(x_m, TUNA_M3 * share / share.sum(), np.full(200, 4.06))
    assert surf_riding.sr2(TUNA, sections, 42.11, 12 * KNOT_M_S, ATLANTIC) == near(0.00157)
    # Fast enough, every wave on the grid carries her off.
    plain = replace(TUNA, resistance_n=lambda speed: 900 * speed * abs(speed))
    assert [surf_riding.sr2(plain, sections, length_m, 50, ATLANTIC) for length_m in (10, 20, 24, 42)] == near(
        [0.0148, 0.0464, 0.0607, 0.1043]
    )


def test_holtrop_s_own_example():
    """From his 1984 paper, as recalled: docs/methods.md lists it among what was not checked against its source."""
    hull = Holtrop(50, 12, 3.2, 900, 0.78, 0.80, -4.5, 10)
    speed_m_s = np.array([25, 29, 35]) * KNOT_M_S
    assert (hull.wetted_m2, hull.form_factor) == near((584.9, 1.297))
    assert hull.wave_n(speed_m_s) == near([475e3, 539e3, 618e3])
    assert hull.total_n(speed_m_s) + np.array([21e3, 28e3, 39e3]) == near([662e3, 756e3, 925e3])  # with his appendages
