"""Telling her resonance from the sea's peaks. This boat is linear and her seas are made here, apart from sim/."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from onboard.roll.comparison import Comparison
from onboard.roll.meter import Measured, Stretch, measure
from onboard.roll.recorded import read_roll
from onboard.roll.spectra import cross_spectrum, spectrum_of
from onboard.roll.trace import Samples, Trace
from onboard.roll.witnesses import by_change, by_pitch

STEP_S, REACH_M = 0.4, 4.8
TIMES_S = np.arange(1500) * STEP_S
OMEGA = math.tau * np.fft.rfftfreq(len(TIMES_S), STEP_S) + 1e-3
LOG_OMEGA = np.arange(math.log(0.4), math.log(2), 0.02)


def attitude_deg(seed, natural_rad_s, swell=7, damping_ratio=0.1):
    """A swell makes the highest peak of her roll. Half of her pitch comes with the slope that rolls her."""
    draw, ratio = np.random.default_rng(seed), OMEGA / natural_rad_s
    sea = np.exp(-(np.log(OMEGA) ** 2)) * (1 + swell * np.exp(-((np.log(OMEGA / 0.6) / 0.1) ** 2)))
    across, along = (sea * np.fft.rfft(draw.normal(0, 1, len(TIMES_S))) for _ in range(2))
    roll, pitch = across / (1 - ratio**2 + 2j * damping_ratio * ratio), (across + along) * np.exp(-0.3j * OMEGA)
    return np.fft.irfft([roll, pitch]) + draw.normal(0, 0.05, (2, len(TIMES_S)))


def spectrum(angle_deg):
    return spectrum_of(angle_deg, STEP_S, 3.2)


def said_by_pitch(roll_deg, pitch_deg):
    cross = cross_spectrum(roll_deg, pitch_deg, STEP_S, 3.2)
    return by_pitch(spectrum(roll_deg), spectrum(pitch_deg), cross, LOG_OMEGA)


@pytest.mark.parametrize("seed", range(3))
def test_her_pitch_points_to_her_resonance_and_not_to_the_swell(seed):
    roll_deg, pitch_deg = attitude_deg(seed, 1.1)
    roll = spectrum(roll_deg)
    assert roll.omega_rad_s[roll.power.argmax()] == approx(0.6, rel=0.1)
    assert math.exp(LOG_OMEGA[said_by_pitch(roll_deg, pitch_deg).argmax()]) == approx(1.1, rel=0.05)


@pytest.mark.parametrize("seed", [0, 2])
def test_a_swell_that_passes_for_her_in_roll_alone_raises_no_flag_with_her_pitch(example, seed):
    (roll_deg, pitch_deg), comparison = attitude_deg(seed, 1.1), Comparison()
    found, true_m = (
        measure(Samples(TIMES_S, roll_deg, pitch_deg=pitch_deg), example.spec),
        (REACH_M * 1.1 / math.tau) ** 2,
    )
    comparison.take(found, true_m)
    assert (found.gm_m, comparison.lowered_m) == (approx(true_m, rel=0.1), 0)


def test_a_pitch_that_is_frozen_or_only_noise_or_only_her_roll_says_nothing():
    roll_deg = attitude_deg(0, 1.1)[0]
    for pitch_deg in (0 * roll_deg + 2, np.random.default_rng(1).normal(0, 0.2, 1500), 0.05 * roll_deg):
        assert np.ptp(said_by_pitch(roll_deg, pitch_deg)) == 0


@pytest.mark.parametrize("now_rad_s", [1.1, 0.9])
def test_her_earlier_roll_shows_where_her_resonance_has_gone_though_the_sea_has_risen(now_rad_s):
    now, before = spectrum(1.5 * attitude_deg(1, now_rad_s)[0]), spectrum(attitude_deg(2, 1.1)[0])
    assert math.exp(LOG_OMEGA[by_change(now, before, math.log(1.1), LOG_OMEGA).argmax()]) == approx(now_rad_s, rel=0.05)


def believed(gm_m, spread_m=0.03, **more):
    possible_m = np.linspace(0.01, 3, 3000)
    return Measured(possible_m, norm.cdf(possible_m, gm_m, spread_m), REACH_M, 0, False, **more)


def test_where_the_sea_could_pass_for_her_only_a_change_in_the_same_sea_proves_a_loss(example):
    sound, tender = (
        measure(
            Samples(TIMES_S + began_s, attitude_deg(began_s, natural_rad_s, swell=2)[0], heading_deg=355), example.spec
        )
        for began_s, natural_rad_s in ((0, 1.1), (900, 1.1 * math.sqrt(0.7)))
    )
    computed_m, tender = (REACH_M * 1.1 / math.tau) ** 2, replace(tender, may_be_running=True)

    def lost(**before):
        comparison = Comparison()
        comparison.take(replace(sound, stretch=replace(sound.stretch, **before)), computed_m)
        comparison.take(tender, computed_m)
        return comparison.lowered_m / computed_m

    assert lost(heading_deg=5) == approx(0.3, abs=0.06)
    assert [lost(heading_deg=40), lost(speed_kn=2), lost(ends_s=1200), lost(ends_s=-9000)] == [0] * 4
    assert lost(spectrum=tender.stretch.spectrum) == 0


def test_a_clear_record_proves_a_great_loss_even_where_following_waves_would_pile_up():
    comparison = Comparison()
    comparison.take(believed(0.55, 0.09, piled_up_m=(0.2, 0.7)), 0.8)
    assert comparison.lowered_m == 0
    comparison.take(believed(0.36, piled_up_m=(0.2, 0.7)), 0.8)
    assert comparison.lowered_m == approx(0.44, abs=0.01)


def test_a_loss_that_is_still_there_eases_only_once_something_has_been_put_right():
    comparison = Comparison(0.4)
    for _ in range(20):
        comparison.take(believed(0.56), 0.8)
    assert comparison.lowered_m == 0.4
    comparison.start_afresh()
    for _ in range(3):
        comparison.take(believed(0.56), 0.8)
    assert comparison.lowered_m == 0.24


def test_the_trace_keeps_her_heading_and_a_pitch_that_has_not_stopped():
    trace = Trace()
    for now_s in TIMES_S:
        trace.steer(now_s, 10 * math.sin(now_s) % 360)
        if now_s < 400:
            trace.add_pitch(now_s, math.cos(now_s))
        trace.add(now_s, math.cos(now_s))
        if now_s == TIMES_S[900]:
            early = trace.samples(0)
    assert early.pitch_evenly() == approx(early.evenly()[0])
    assert (early.heading_deg, trace.samples(0).pitch_evenly()) == (approx(0, abs=1), None)


def test_a_recording_gives_her_pitch_with_her_roll(tmp_path):
    (log := tmp_path / "log").write_text("$IIXDR,A,1.0,D,ROLL,A,2.0,D,PTCH\n$IIXDR,A,3.0,D,ROLL\n")
    assert read_roll(log, None, 10).samples.pitch_deg == approx([2, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("period_s", "speed_kn", "is_flagged"), [(3.3, 3, False), (3.3, 0, True), (4.3, 3, True)], ids=str
)
def test_quick_waves_are_not_taken_for_the_roll_of_a_stiff_boat_under_way(period_s, speed_kn, is_flagged):
    stretch, comparison = Stretch(spectrum(attitude_deg(0, 1.1)[0]), 600, 600, speed_kn, None), Comparison()
    gm_m, computed_m = (REACH_M / period_s) ** 2, (REACH_M / 2.8) ** 2
    measured = believed(1, stretch=stretch)
    comparison.take(replace(measured, possible_m=measured.possible_m * gm_m), computed_m)
    assert comparison.lowered_m == approx((computed_m - gm_m) * is_flagged, abs=0.1)
