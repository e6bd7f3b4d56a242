"""Telling her resonance from the sea's peaks. This boat is linear and her seas are made here, apart from sim/."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from onboard.roll.comparison import Comparison
from onboard.roll.meter import Measured, measure
from onboard.roll.recorded import read_roll, windows
from onboard.roll.spectra import cross_spectrum, heave_spectra, spectrum_of
from onboard.roll.trace import Heave, Samples, Trace
from onboard.roll.witnesses import by_change, by_heave, by_pitch
from onboard.sensors.nmea0183 import sentence
from tests.support.examples import imu_frame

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


def test_a_sea_whose_own_peak_has_moved_is_not_taken_for_a_change_in_her():
    """Her resonance stays at 1.1 rad/s, while a peak of the sea goes from there to 0.9 rad/s."""

    def rolled(seed, peak_rad_s):
        peak = 1 + 0.8 * np.exp(-((np.log(OMEGA / peak_rad_s) / 0.15) ** 2))
        return spectrum(np.fft.irfft(np.fft.rfft(attitude_deg(seed, 1.1, swell=0)[0]) * peak))

    for seed in range(12):
        kept, fell = by_change(rolled(seed, 0.9), rolled(seed + 50, 1.1), math.log(1.1), np.log([1.1, 0.92]))
        assert fell - kept < math.log(700)  # the odds that prove a loss


def is_flagged(found, gm_m):
    comparison = Comparison()
    comparison.take(found, gm_m)
    return bool(comparison.lowered_m)


def in_one_sea(seed, natural_rad_s, sea):
    """Her roll and her heave in a beam sea, where the slope is k times the height and a quarter period from it."""
    draw, ratio = np.random.default_rng(seed), OMEGA / natural_rad_s
    height, other = (sea * np.fft.rfft(draw.normal(0, 1, len(TIMES_S))) for _ in range(2))
    slope = 0.6j * OMEGA**2 / 9.81 * (height + 0.4 * other)
    roll_rad, heave_m = np.fft.irfft([slope / (1 - ratio**2 + 0.2j * ratio), height])
    return np.degrees(roll_rad) + draw.normal(0, 0.1, len(TIMES_S)), heave_m


def filtered(heave_m, gain):
    return np.fft.irfft(np.fft.rfft(heave_m) * gain)


BROAD_SEA = np.exp(-((np.log(OMEGA / 0.8) / 0.6) ** 2))
SWELL = BROAD_SEA * (1 + 12 * np.exp(-((np.log(OMEGA / 0.6) / 0.1) ** 2)))
SENSORS = {
    "true": lambda heave_m, roll_deg: heave_m,
    "upside down": lambda heave_m, roll_deg: -heave_m,
    "off the centreline": lambda heave_m, roll_deg: heave_m + 2 * np.radians(roll_deg),
    "filtered for drift": lambda heave_m, roll_deg: filtered(heave_m, (1j * OMEGA / (0.25 + 1j * OMEGA)) ** 2),
    "a second late": lambda heave_m, roll_deg: filtered(heave_m, np.exp(-1j * OMEGA)),
    "with her own resonance": lambda heave_m, roll_deg: filtered(heave_m, 1 / (1 - OMEGA**2 / 3 + 0.25j * OMEGA)),
    "acceleration": lambda heave_m, roll_deg: filtered(heave_m, -(OMEGA**2)),
}


def sensed(sensor, heave_m, roll_deg):
    return SENSORS[sensor](heave_m, roll_deg) + np.random.default_rng(9).normal(0, 0.01, len(TIMES_S))


@pytest.mark.parametrize("sensor", SENSORS)
def test_her_heave_points_to_her_resonance_and_not_to_the_swell(sensor):
    roll_deg, heave_m = in_one_sea(0, 1.1, SWELL)
    roll = spectrum(roll_deg)
    heave = heave_spectra(roll_deg, sensed(sensor, heave_m, roll_deg), sensor == "acceleration", STEP_S, 3.2)
    assert roll.omega_rad_s[roll.power.argmax()] == approx(0.6, rel=0.1)
    within = LOG_OMEGA[math.log(0.5) < LOG_OMEGA]  # the sea. Of slower periods, only the fit can speak
    assert math.exp(within[by_heave(roll, *heave, 6.0, within).argmax()]) == approx(1.1, rel=0.05)


def test_a_heave_that_is_frozen_or_only_noise_says_nothing():
    roll_deg = in_one_sea(0, 1.1, SWELL)[0]
    for heave_m in (0 * roll_deg + 0.3, np.random.default_rng(1).normal(0, 0.2, 1500)):
        heave = heave_spectra(roll_deg, heave_m, False, STEP_S, 3.2)
        assert np.ptp(by_heave(spectrum(roll_deg), *heave, 6.0, LOG_OMEGA)) == 0


@pytest.mark.parametrize(
    ("natural_rad_s", "speed_kn", "off_bow_deg"), [(0.9, 7, 180), (1.7, 3, None)], ids=["running", "quick waves"]
)
def test_where_the_sea_could_pass_for_her_it_takes_her_heave_to_prove_a_loss(
    example, natural_rad_s, speed_kn, off_bow_deg
):
    roll_deg, heave_m = in_one_sea(0, natural_rad_s, BROAD_SEA)
    stopped, computed_m = Samples(TIMES_S, roll_deg), (REACH_M * natural_rad_s / math.tau) ** 2 / 0.65
    under_way = replace(stopped, speed_kn=speed_kn, off_bow_deg=off_bow_deg)
    each = stopped, under_way, replace(under_way, heave=Heave(TIMES_S, heave_m))
    assert [is_flagged(measure(samples, example.spec), computed_m) for samples in each] == [True, False, True]


@pytest.mark.parametrize("seed", range(2))
def test_the_last_of_the_waves_are_not_taken_for_her_with_heave_or_without(example, seed):
    """They pile up at 0.9 rad/s and end there, so nothing stirs her own resonance at 1.5 rad/s."""
    sea = BROAD_SEA / np.abs(1 - (OMEGA / 0.9) ** 2 + 0.2j * OMEGA) / (1 + (OMEGA / 1.1) ** 16) / 2
    roll_deg, heave_m = in_one_sea(seed, 1.5, sea)
    samples, true_m = Samples(TIMES_S, roll_deg, 7.0), (REACH_M * 1.5 / math.tau) ** 2
    alone, heaved = (measure(replace(samples, heave=each), example.spec) for each in (None, Heave(TIMES_S, heave_m)))
    assert alone.gm_m < 0.6 * true_m
    assert [is_flagged(each, true_m) for each in (alone, heaved)] == [False, False]


def test_running_with_no_heave_only_a_change_in_the_same_sea_proves_a_loss(example):
    sound, tender = (
        measure(Samples(TIMES_S + began_s, in_one_sea(began_s, natural, BROAD_SEA)[0], 7, 180, None, 355), example.spec)
        for began_s, natural in ((0, 1.1), (900, 1.1 * math.sqrt(0.7)))
    )
    computed_m = (REACH_M * 1.1 / math.tau) ** 2

    def lost(**before):
        comparison = Comparison()
        comparison.take(replace(sound, stretch=replace(sound.stretch, **before)), computed_m)
        comparison.take(tender, computed_m)
        return comparison.lowered_m / computed_m

    assert lost(heading_deg=5) == approx(0.3, abs=0.06)
    assert [lost(heading_deg=40), lost(speed_kn=2), lost(ends_s=1200), lost(ends_s=-9000)] == [0] * 4
    assert lost(spectrum=tender.stretch.spectrum) == 0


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


def test_heave_keeps_its_own_times_and_is_not_used_once_it_has_stopped():
    trace = Trace()
    for now_s in TIMES_S:
        if now_s < 400:
            trace.add_heave(now_s - 0.3, math.cos((now_s - 0.3) / 3), False)
        trace.add(now_s, math.cos(now_s / 3))
        if now_s == TIMES_S[900]:
            early = trace.samples(0)
    assert early.heave_evenly()[1:-1] == approx(early.evenly()[0][1:-1], abs=0.005)
    assert trace.samples(0).heave_evenly() is None


def as_pashr(roll_deg, heave_m):
    return sentence(f"PASHR,,212.40,T,{roll_deg:+.2f},+00.00,{heave_m:+.2f},0.050,0.050,0.100,1,1")


def as_witmotion(roll_deg, acceleration_m_s2):
    felt_g = (1 + acceleration_m_s2 / 9.81) * np.array([0, np.sin(np.radians(roll_deg)), np.cos(np.radians(roll_deg))])
    return imu_frame(0x51, felt_g / 16) + imu_frame(0x53, [roll_deg / 180, 0, 0])


@pytest.mark.parametrize(("sensor", "sent"), [("true", as_pashr), ("acceleration", as_witmotion)])
def test_a_recording_s_heave_or_acceleration_proves_a_loss_among_quick_waves(tmp_path, example, sensor, sent):
    roll_deg, heave_m = in_one_sea(0, 1.7, BROAD_SEA)
    (log := tmp_path / "log").write_bytes(b"".join(map(sent, roll_deg, sensed(sensor, heave_m, roll_deg))))
    recorded = replace(read_roll(log, None, 1 / STEP_S), speed_kn=np.full(len(TIMES_S), 3.0))
    deaf, true_m = replace(recorded, samples=replace(recorded.samples, heave=None)), (REACH_M * 1.7 / math.tau) ** 2
    found = [list(windows(each, example.spec))[-1][1] for each in (recorded, deaf)]
    assert [is_flagged(each, true_m / 0.65) for each in found] == [True, False]
    assert found[0].shown.gm_m == approx(true_m, rel=0.1)
