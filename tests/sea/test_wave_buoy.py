"""The boat as a wave buoy, on arrays."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import nnls

from onboard.sea.mixture import _least_not_negative
from onboard.sea.motion_spectra import motion_spectra
from onboard.sea.motions import Motions, Series, SeriesLog
from onboard.sea.wave_buoy import measure_sea
from sim.waves import Swell
from tests.support.heaving import BOATS, NONE, RECORDS, Sailing, by_jensen, motions_of, real_motions

SMALL, LARGE = BOATS["11.5 m"], BOATS["24 m"]
TIMES_S = np.arange(0, 900, 0.2)


def only(heave_m=NONE, acceleration_m_s2=NONE, pitch_deg=NONE):
    return Motions(heave_m, acceleration_m_s2, pitch_deg, NONE, NONE, NONE)


def wave(amplitude, period_s, times_s=TIMES_S):
    return Series(times_s, amplitude * np.sin(2 * np.pi * times_s / period_s))


def off_deg(found_deg, true_deg):
    return abs((found_deg - true_deg + 180) % 360 - 180)


@pytest.mark.parametrize("name", RECORDS)
def test_each_real_record_gives_its_published_height(name):
    motions, published = real_motions(name)
    assert motion_spectra(motions).heave_hs_m == approx(published["hs_m"], rel=0.12)


@pytest.mark.parametrize("step_s", [0.2, 0.5, 1.0])
def test_a_regular_wave_has_a_height_of_root_8_amplitudes_at_any_rate(step_s):
    spectra = motion_spectra(only(wave(0.5, 4.3, np.arange(0, 900, step_s))))
    assert (spectra.heave_hs_m, spectra.heave_tz_s) == (approx(0.5 * 8**0.5, rel=0.02), approx(4.3, rel=0.06))


def test_an_accelerometer_s_bias_and_shaking_are_no_swell():
    times_s, values = wave(0.5 * (2 * np.pi / 7) ** 2, 7)
    shaken = Series(times_s, np.random.default_rng(0).normal(values + 9.9, 0.1))
    assert motion_spectra(only(acceleration_m_s2=shaken)).heave_hs_m == approx(0.5 * 8**0.5, rel=0.06)


def test_tide_gaps_a_frozen_spell_and_corrupt_samples_change_nothing():
    times_s, values = wave(0.5, 6.1)
    values = values + 3 + times_s / 2000
    values[1000:1400] = values[1000]
    values[[700, 2222, 3001, 3002]] = 19, -12, 15, 15
    is_sent = (times_s < 700) | (times_s > 730)
    assert motion_spectra(only(Series(times_s[is_sent], values[is_sent]))).heave_hs_m == approx(0.5 * 8**0.5, rel=0.03)


@pytest.mark.parametrize(
    "motions",
    [
        only(),
        only(wave(0.0, 6)),
        only(wave(1, 6, TIMES_S[:1500])),
        only(wave(1, 9, np.arange(0, 1800, 2.0))),
        only(Series(TIMES_S, np.random.default_rng(0).normal(0, 0.01, len(TIMES_S))), pitch_deg=wave(4, 5)),
    ],
    ids=["none", "always nought", "too short", "too slow", "only noise while she pitches"],
)
def test_what_is_no_measure_of_the_sea_gives_none(motions):
    assert measure_sea(motions, SMALL) is None


def test_a_sea_that_has_just_risen_is_not_averaged_with_the_calm_before():
    calm, rough = (
        motions_of(Sailing(SMALL, (Swell(hs_m, 6, 0),), seconds=seconds), 1, by_jensen).heave_m
        for hs_m, seconds in ((0.8, 1320), (2.4, 480))
    )
    joined = Series(np.r_[calm.times_s, 1320 + rough.times_s], np.r_[calm.values, rough.values])
    assert motion_spectra(only(joined)).heave_hs_m == approx(4 * rough.values.std(), rel=0.05)


@pytest.mark.parametrize(("speed_kn", "off_bow_deg"), [(0, 100), (8, 20), (8, 190)])
def test_swell_is_told_from_the_wind_sea_at_any_speed(speed_kn, off_bow_deg):
    sailing = Sailing(SMALL, (Swell(1.4, 5.2, off_bow_deg), Swell(2.5, 13, off_bow_deg + 40)), speed_kn, 300)
    found = measure_sea(motions_of(sailing, 2, by_jensen), SMALL)
    swell, wind_sea = found.sea.parts
    assert (found.sea.hs_m, swell.hs_m, swell.tz_s) == approx((sailing.hs_m, 2.5, 0.78 * 13), rel=0.2)
    assert wind_sea.tz_s < 5.2  # a mean period is under the peak's. bench.sea has the error of its height
    assert off_deg(found.from_deg, 300 + off_bow_deg) < 30


def test_the_short_waves_that_a_long_hull_does_not_follow_are_allowed_for():
    found = measure_sea(motions_of(Sailing(LARGE, (Swell(1.8, 5.5, 170),), 3), 3, by_jensen), LARGE)
    assert found.heave_hs_m < 0.75 * 1.8
    assert found.sea.hs_m == approx(1.8, rel=0.2)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_wind_tells_a_heave_of_the_wrong_sign(sign):
    motions = motions_of(Sailing(SMALL, (Swell(1.5, 5.5, 60),), 0, 200), 4, by_jensen, sign=sign)
    found = measure_sea(motions, SMALL, wind_from_deg=270)
    assert (off_deg(found.from_deg, 260) < 25, found.is_reversed) == (True, sign < 0)
    in_a_lull = measure_sea(motions, SMALL, None, found.reversed_odds)
    assert off_deg(in_a_lull.from_deg, 260) < 25


def test_pitch_and_roll_that_are_not_of_these_waves_give_no_direction():
    sailing = Sailing(SMALL, (Swell(2.0, 7, 60),))
    own, other = (motions_of(sailing, seed, by_jensen) for seed in (5, 6))
    found = measure_sea(replace(own, pitch_deg=other.pitch_deg, roll_deg=other.roll_deg), SMALL)
    assert (found.from_deg, found.sea.hs_m) == (None, approx(2.0, rel=0.2))


def test_the_solver_agrees_with_scipy_s():
    draw = np.random.default_rng(0)
    terms, target = 30 * draw.random((40, 120)) ** 4, draw.normal(3, 2, 40)
    expected = nnls(np.vstack([terms, np.eye(120)]), np.r_[target, np.zeros(120)])[0]
    assert _least_not_negative(terms, target) == approx(expected, abs=1e-6)


def test_a_fast_sensor_does_not_fill_the_memory():
    log = SeriesLog()
    log.extend((tick / 200, tick / 200) for tick in range(20_000))
    times_s, values = log.series()
    assert (len(times_s) < 700, values) == (True, approx(times_s))
