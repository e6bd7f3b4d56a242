"""GM from roll. The simulator rolls her, and shares nothing with the estimator. bench/roll.py has the full figures."""

import json
import math
import tomllib
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.stats import norm

from bench.trials.catalogue import TRIALS
from onboard.json_types.records import RollRecord
from onboard.json_types.status import RollJson
from onboard.logbook.records import RecordBuilder
from onboard.monitor.watches.roll_history import RollHistory
from onboard.roll.comparison import Comparison
from onboard.roll.decay import find_decay
from onboard.roll.meter import Measured, measure, measured_json
from onboard.roll.recorded import Recorded, read_roll, windows
from onboard.roll.trace import NoEstimate, Samples
from onboard.sensors.nmea0183 import sentence
from onboard.vessel.schema import Roll
from sim.waves import Swell
from tests.support.common import EXAMPLE, adriza, append, carrying, judged, shared
from tests.support.json_shapes import misfits
from tests.support.rig import Rig, run_jobs
from tests.support.seas import Case, Weather, at_random, record_deg
from tests.support.voyage import watched

TIMES_S = np.arange(6000) / 10
USUAL = Case(1, 6.0, 0.06, Weather([Swell(1.5, 7.5, 90)], 8))


@pytest.fixture(scope="module")
def calm(example):
    return judged(example, carrying((15, 8, 0, 2))).stability.calm


@pytest.fixture(scope="module")
def usual_deg(calm):
    return record_deg(USUAL, calm, 600)


def test_over_many_seas_the_estimate_is_close_and_its_interval_honest(example, calm):
    cases = [at_random(seed) for seed in range(500, 530)]
    found = [(case, measure(Samples(TIMES_S, record_deg(case, calm, 600)), example.spec)) for case in cases]
    given = [(case.gm_m, each) for case, each in found if isinstance(each, Measured) and not each.is_vague]
    # So few seas leave the benchmark's 75 %, 5 % and 90 % two standard errors of room.
    assert len(given) >= 18
    assert np.median([abs(each.gm_m / gm_m - 1) for gm_m, each in given]) <= 0.075
    assert np.mean([each.gm_low_m <= gm_m <= each.gm_high_m for gm_m, each in given]) >= 0.8


def test_a_tender_boat_in_short_waves_does_not_read_stiff(example, calm):
    """The highest peak reads her 12 % to 35 % too stiff here."""
    cases = [Case(seed, 7.0, 0.1, Weather([Swell(1.5, 6.0, 90)])) for seed in range(9)]
    found = [measure(Samples(TIMES_S, record_deg(case, calm, 600)), example.spec) for case in cases]
    assert abs(np.median([each.gm_m for each in found]) / cases[0].gm_m - 1) < 0.1


def test_corrupt_samples_lost_lines_jitter_and_a_slow_sensor_change_little(example, usual_deg):
    draw, spiked_deg = np.random.default_rng(0), usual_deg.copy()
    spiked_deg[::200] = 51.3
    kept = draw.random(6000) > 0.1
    for samples in (
        Samples(TIMES_S, spiked_deg + 4),
        Samples((TIMES_S + draw.uniform(0, 0.08, 6000))[kept], usual_deg[kept]),
        Samples(TIMES_S[::10], usual_deg[::10]),
    ):
        assert measure(samples, example.spec).gm_m == approx(USUAL.gm_m, rel=0.1)


@pytest.mark.parametrize(
    ("roll_deg", "every", "why"),
    [
        (lambda usual: np.zeros(6000), 1, NoEstimate.TOO_STILL),
        (lambda usual: usual / 20 + 3, 1, NoEstimate.TOO_STILL),
        (lambda usual: usual / 5 + 4 * np.sign(np.sin(TIMES_S / 25)), 1, NoEstimate.UNSTEADY),
        (lambda usual: np.random.default_rng(0).normal(0, 5, 6000), 10, NoEstimate.UNCLEAR),
        (lambda usual: usual * np.interp(TIMES_S, [200, 260], [1, 0.03]), 1, NoEstimate.UNSTEADY),
        (lambda usual: usual, 20, NoEstimate.TOO_SLOW),
        (lambda usual: 5 * np.sin(TIMES_S) + 5 * np.sin(1.7 * TIMES_S), 1, NoEstimate.UNCLEAR),
    ],
)
def test_there_is_no_estimate_from_what_is_not_a_boat_rolling(example, usual_deg, roll_deg, every, why):
    assert measure(Samples(TIMES_S[::every], roll_deg(usual_deg)[::every]), example.spec) is why


def test_running_before_the_sea_is_not_taken_for_a_loss_of_gm(example, calm):
    for seed, swell in enumerate([Swell(1.5, 6, 180), Swell(2, 8, 170), Swell(2, 10, 180)] * 3):
        case, comparison = Case(seed, 5.7, 0.1, Weather([swell], 8, 4.63)), Comparison()
        if isinstance(
            found := measure(Samples(TIMES_S, record_deg(case, calm, 600), 9.0, 175), example.spec), Measured
        ):
            comparison.take(found, case.gm_m)
        assert not comparison.lowered_m


def test_a_regular_swell_is_not_taken_for_her_own_roll(example, usual_deg):
    found = measure(Samples(TIMES_S, usual_deg / 8 + 2 * np.sin(math.tau * TIMES_S / 11)), example.spec)
    assert found.gm_m == approx(USUAL.gm_m, rel=0.1)


def test_an_assumed_factor_widens_the_interval_over_the_usual_ones(example, usual_deg):
    found = measure(Samples(TIMES_S, usual_deg), example.spec.model_copy(update={"roll": Roll()}))
    assert found.gm_low_m < (0.72 * 6 / found.period_s) ** 2 < (0.9 * 6 / found.period_s) ** 2 < found.gm_high_m


def test_roll_may_lower_gm_but_never_raise_it():
    comparison = Comparison()

    def lowered_m(gm_m, spread_m, vague=False):
        possible_m = np.linspace(0.01, 3, 3000)
        comparison.take(Measured(possible_m, norm.cdf(possible_m, gm_m, spread_m), 4.8, 0, vague), 0.8)
        return comparison.lowered_m

    assert [lowered_m(1.2, 0.05), lowered_m(0.74, 0.03), lowered_m(0.6, 0.15), lowered_m(0.5, 0.05)] == [0, 0, 0, 0.3]
    assert [lowered_m(1.2, 0.4, vague=True) for _ in range(9)][-1] == 0.3
    assert [bool(lowered_m(0.82, 0.05)) for _ in range(8)] == [True] * 6 + [False] * 2
    assert lowered_m(0.2, 0.03) == 0.6


class Rolling(Rig):
    """The seiner, with a record of roll on her attitude sensor."""

    def __init__(self, boat, calm, gm_share=1.0, heel_deg=0.0):
        append(boat / "vessel.toml", "" if "[roll]" in (boat / "vessel.toml").read_text() else "[roll]\nfactor = 0.8")
        super().__init__(boat)
        self.gm_m = self.run(2)["assessment"]["gm_m"]
        roll_deg = record_deg(replace(USUAL, period_s=0.8 * 5.8 / math.sqrt(gm_share * self.gm_m)), calm, 1300) / 2
        self.says["roll"] = lambda at_s: f"YXXDR,A,{roll_deg[round(10 * at_s)] + heel_deg:.1f},D,ROLL"

    def sail(self, minutes, **says):
        for _ in range(round(6 * minutes)):
            self.advance(10, **says)
            run_jobs(self.monitor, self.now_s)
        return self.run(0.2)


def test_a_loss_that_she_can_bear_is_said_beside_green(boat, calm):
    rig = Rolling(boat, calm)
    rig.monitor.restore({"gm_lowered_m": 0.09}, rig.now_s)
    snapshot = rig.run(1)
    assert (snapshot["state"], snapshot["screen"]["notes"][0]) == ("safe", "Her roll has taken 0.09 m off GM.")
    assert snapshot["assessment"]["gm_m"] == approx(rig.gm_m - 0.09, abs=0.002)


def test_a_loss_outlasts_the_key_a_landing_and_a_restart_and_ends_when_her_roll_agrees(boat, calm):
    rig = Rolling(boat, calm)
    rig.monitor.restore({"gm_lowered_m": 0.4}, rig.now_s)
    rig.apply(**rig.run(1)["screen"]["done"])
    rig.apply("land", sure=True)
    assert rig.sail(4)["state"] == rig.restarted().run(2)["state"] == "danger"
    assert rig.sail(6)["state"] == "safe"


def test_a_weight_that_is_entered_takes_the_place_of_the_loss_only_while_it_stays(boat, calm):
    rig = Rolling(boat, calm)
    rig.monitor.restore({"gm_lowered_m": 0.4}, rig.now_s)
    gm_m = rig.run(1)["assessment"]["gm_m"]
    rig.apply("add", feed="loads.deck", amount=6, sure=True)
    assessment = rig.run(1)["assessment"]
    assert (assessment["gm_m"], assessment["gm_lowered_m"] < 0.38) == (approx(gm_m, abs=0.01), True)
    rig = rig.restarted()
    rig.run(1)
    rig.apply("undo")
    assert rig.run(1)["assessment"]["gm_lowered_m"] == 0.4


def test_top_weight_that_no_sensor_sees_turns_her_red_by_her_roll(tmp_path):
    trial = TRIALS["top-weight"]
    voyage = watched(tmp_path, trial.scenario(0), trial.own_seed(0))
    raised = next(changes for changes in voyage if any(each["priority"] == "alarm" for each in changes))
    assert ([alert["key"] for alert in raised], voyage.replay.now_s < 240 + 15 * 60) == (["tender_unsafe"], True)
    snapshot, true = voyage.replay.snapshot(), voyage.boat.assess(voyage.story.truth, cmo=1.1)
    assert (snapshot["state"], true.state) == ("danger", "danger")
    assert snapshot["assessment"]["gm_m"] == approx(true.stability.calm.gm_m, abs=0.1)
    assert "Look for water or unrecorded weight" in snapshot["advice"][0]["text"]


def test_a_turn_or_a_lift_withdraws_the_estimate(boat, calm):
    rig = Rolling(boat, calm)
    assert rig.sail(4, compass="HEHDT,359,T")["roll"]["why_not"] == "too_short"
    roll = rig.sail(1.5, compass=lambda at_s: f"HEHDT,{12 * math.sin(at_s) % 360:.0f},T")["roll"]
    assert (roll["gm_low_m"] < rig.gm_m < roll["gm_high_m"], roll["age_s"] < 61, rig.alerts) == (True, True, {})
    [record] = [each for each in RecordBuilder(rig.monitor).news(rig.now_s) if each["kind"] == "roll"]
    assert misfits(json.loads(json.dumps(roll)), RollJson) == misfits(record, RollRecord) == []
    roll = rig.sail(1, compass="HEHDT,90,T")["roll"]
    assert (roll["gm_m"], roll["why_not"]) == (None, "turning")
    assert rig.sail(0.2, hook=400)["roll"]["why_not"] == "hauling"


def test_her_heave_goes_to_the_meter_with_her_roll(boat, calm):
    rig = Rolling(boat, calm)
    rig.run(295, heave=lambda at_s: f"IIXDR,D,{math.sin(at_s):.2f},M,HEAVE")
    heave = rig.monitor.roll_watch.job(rig.now_s).work.args[0].heave
    assert (np.ptp(heave.times_s) > 290, heave.is_acceleration) == (True, False)
    assert heave.values == approx(np.sin(heave.times_s), abs=0.11)


def test_a_lost_sensor_s_worst_case_does_not_pass_for_agreement(boat, calm):
    rig = Rolling(boat, calm, gm_share=0.6)
    rig.monitor.restore({"gm_lowered_m": 0.28}, rig.now_s)
    rig.run(15, hook=None)
    assert rig.sail(6)["roll"]["gm_m"] is None
    assert rig.run(3, hook=0)["assessment"]["gm_lowered_m"] == 0.28


def test_a_roll_sensor_that_is_silent_after_a_restart_is_missed_until_the_skipper_has_seen_that(boat, calm):
    rig = Rolling(boat, calm)
    rig.run(2)
    again = rig.restarted()
    again.run(15, roll=None)
    assert (again.states_seen, again.alerts) == ({"unknown", "caution"}, {"sensor_lost": "active"})
    again.apply("acknowledge")
    assert again.run(5)["state"] == "safe"


def test_slow_growth_shows_however_many_trips_she_makes():
    trips = RollHistory()
    for number in range(1000):
        trips.note(-1e-4 * number, 0)
        trips.end_trip()
    kept = trips.differences[:-1]
    assert (len(kept), sum(each.trips for each in kept)) == (15, 1000)
    assert kept[0].gm_m == approx(-1e-4 * (kept[0].trips - 1) / 2, abs=2e-4)
    assert (kept[0].trips < 200, kept[-1].trips, kept[-1].gm_m) == (True, 1, approx(-0.0999))


def recording(path, roll_deg, stamp):
    lines = []
    for number, angle_deg in enumerate(roll_deg):
        time = datetime(2026, 3, 14, 23, 55, tzinfo=UTC) + timedelta(seconds=number / 10)
        if stamp == "gps" and number % 10 == 0:
            lines.append(sentence(f"GPRMC,{time:%H%M%S},A,4209.000,N,00905.000,W,4.0,250.0,140326,,,A"))
        prefix = f"{time.isoformat(timespec=stamp)} " if stamp and stamp != "gps" else ""
        lines.append(prefix.encode() + sentence(f"YXXDR,A,{angle_deg:.1f},D,ROLL"))
    path.write_bytes(b"".join(lines))
    return path


@pytest.mark.parametrize(("stamp", "rate_hz"), [("seconds", None), ("gps", None), (None, 10)])
def test_a_recording_is_timed_by_whatever_it_has(tmp_path, example, usual_deg, stamp, rate_hz):
    *_, (ends_s, found) = windows(read_roll(recording(tmp_path / "log", usual_deg, stamp), None, rate_hz), example.spec)
    assert (ends_s, found.gm_m) == (approx(600, abs=1.5), approx(USUAL.gm_m, rel=0.1))


def test_adriza_roll(tmp_path, usual_deg):
    vessel, log = EXAMPLE / "vessel.toml", recording(tmp_path / "log", usual_deg, "milliseconds")
    found = json.loads(adriza("roll", vessel, log, "--json", "--gm", 0.9).stdout)
    assert found["gm_low_m"] < USUAL.gm_m < found["gm_high_m"]
    assert (found["period_s"], found["is_tender"]) == (approx(6, rel=0.05), True)
    done = adriza("roll", vessel, recording(log, usual_deg, None), "--json")
    assert (done.returncode, json.loads(done.stdout)["gm_m"], json.loads(done.stdout)["why_not"]) == (
        0,
        None,
        "no_times",
    )
    done = adriza("roll", vessel, vessel)
    assert (done.returncode, done.stdout, "holds no readings" in done.stderr) == (2, "", True)


def test_of_the_real_recordings_only_the_ship_at_sea_may_give_a_period(example):
    for path in [*shared("logs").glob("*.log"), *shared("logs").glob("*.raw")]:
        recorded = read_roll(path, None, None)
        found = [each for _, each in windows(recorded, example.spec)] if isinstance(recorded, Recorded) else []
        periods_s = [each.period_s for each in found if isinstance(each, Measured) and not each.may_be_running]
        assert all(path.name == "0183-ship-roll.log" and 11 < period_s < 15 for period_s in periods_s), path


@pytest.mark.parametrize("name", ["n2k-dirona-tanks.raw", "n2k-susteranna-spike.raw", "n2k-turns-heel.raw"])
def test_lying_still_or_turning_gives_none_however_long_it_lasts(example, name):
    """Each is played forwards and backwards for a quarter of an hour, with no heading to give the turns away."""
    samples = read_roll(shared("logs") / name, None, None).samples
    times_s = np.arange(0, 900, 0.1)
    folded_s = np.abs((times_s + samples.times_s[-1]) % (2 * samples.times_s[-1]) - samples.times_s[-1])
    long = Recorded(
        name, Samples(times_s, np.interp(folded_s, samples.times_s, samples.roll_deg)), times_s * np.nan, times_s * 0
    )
    assert all(isinstance(found, NoEstimate) for _, found in windows(long, example.spec))


def harbour_deg(period_s, linear, quadratic):
    """The crew run across for five rolls, and stand still; twice."""
    omega = math.tau / period_s

    def slope(time_s, y):
        running = 0.014 * omega**2 * math.sin(omega * time_s) * (5 < time_s % 100 < 5 + 5 * period_s)
        return y[1], running - (2 * linear + quadratic * abs(y[1])) * y[1] - omega**2 * y[0]

    heel_rad = solve_ivp(slope, (0, 200), [0, 0], t_eval=TIMES_S[:2000], max_step=0.1).y[0]
    return np.round(np.degrees(heel_rad) + 0.8 + np.random.default_rng(0).normal(0, 0.05, 2000), 1)


@pytest.mark.parametrize(("period_s", "linear", "quadratic"), [(4.0, 0.06, 0), (8.0, 0.07, 0), (6.0, 0.02, 0.5)])
def test_a_harbour_test_gives_her_period_and_damping(period_s, linear, quadratic):
    decay = find_decay(Samples(TIMES_S[:2000], harbour_deg(period_s, linear, quadratic)))
    assert decay.period_s == approx(period_s, rel=0.01)
    assert (decay.linear_per_s, decay.quadratic_per_rad) == (approx(linear, rel=0.15), approx(quadratic, abs=0.1))


def test_the_lines_of_a_harbour_test_go_into_the_vessel_file(tmp_path):
    vessel, log = EXAMPLE / "vessel.toml", recording(tmp_path / "log", harbour_deg(6, 0.06, 0), "milliseconds")
    done = adriza("roll", vessel, log, "--harbour", "--gm", 0.7)
    roll = Roll.model_validate(tomllib.loads(done.stdout.split("\n\n")[1]))
    assert (roll.factor, roll.damping.linear_per_s) == (approx(math.sqrt(0.7), rel=0.01), approx(0.06, rel=0.1))
    assert find_decay(Samples(TIMES_S, 4 * np.sin(TIMES_S))) is None


@settings(max_examples=25)
@given(
    st.integers(0, 2**32),
    st.sampled_from([0.0, 0.1, 3.0, 170.0]),
    st.sampled_from([0.05, 0.4, 1.2]),
    st.integers(1, 300),
)
def test_no_record_breaks_the_meter(example, seed, size_deg, step_s, holds):
    """Noise, stuck for so many samples at a time."""
    draw, count = np.random.default_rng(seed), round(400 / step_s)
    samples = Samples(
        draw.exponential(step_s, count).cumsum(), draw.uniform(-size_deg, size_deg, count).repeat(holds)[:count]
    )
    json.dumps(measured_json(measure(samples, example.spec)), allow_nan=False)
    assert find_decay(samples) is None
