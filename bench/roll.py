"""GM from roll, on seas that played no part in settling the method; and how long it and the sea's picture take."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import math
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import pairwise
from unittest.mock import patch

import numpy as np
from scipy.signal import welch

from onboard.physics import KNOT_M_S
from onboard.roll.comparison import Comparison
from onboard.roll.meter import Measured, measure
from onboard.roll.resonance import find_resonance
from onboard.roll.trace import Heave, Samples
from onboard.sea.judgement import judge_sea
from onboard.sea.state import Sea
from onboard.vessel.reader import read_vessel
from tests.support.common import EXAMPLE, carrying, judged
from tests.support.seas import BEAM_M, FACTOR, at_random, attitude_deg, motion, sensed_heave

STEADY, CHANGING, ICING = range(2000, 2192), range(2200, 2296), range(2300, 2324)  # seeds
FIRST_MIN, SOUND_MIN, LOSS_WITHIN_MIN, ICING_MIN = 6, 30, 15, 50
SENSORS = "Roll, pitch and heave", "Roll and pitch", "Roll alone"
VESSEL, LOADING = read_vessel(EXAMPLE / "vessel.toml"), carrying((15, 8, 0, 2))


def runs(case):
    return case.weather.speed_m_s > 3.5 * KNOT_M_S and case.weather.swells[0].off_bow_deg > 120


GROUPS = {
    "running before the wind sea": runs,
    "otherwise, damping to 0.10": lambda case: not runs(case) and case.damping_ratio <= 0.1,
    "otherwise, damping above that": lambda case: not runs(case) and case.damping_ratio > 0.1,
}


def peak_gm_m(roll_deg):
    """The highest peak of the spectrum of her roll rate, the better of the plain methods."""
    hertz, power = welch(np.diff(roll_deg), 10, nperseg=1800, nfft=16384)
    return (FACTOR * BEAM_M * hertz[np.argmax(power * (hertz > 0.05) * (hertz < 0.4))]) ** 2


def estimates(case, minutes, loss=lambda at_s: 0.0, changes_at_s=math.inf):
    """One each minute, as aboard, for each of SENSORS; her roll; and the longest that one took."""
    calm = judged(VESSEL, LOADING).stability.calm
    moved = motion(case, calm, 60 * minutes, loss, changes_at_s)
    (roll_deg, pitch_deg), (heave, is_acceleration) = attitude_deg(case, moved), sensed_heave(case, moved)
    times_s, found, fits, slowest_s = np.arange(len(roll_deg)) / 10, {each: {} for each in SENSORS}, {}, 0.0

    def fit_once(*arguments):
        """The fit takes nearly all the time, and pitch and heave play no part in it."""
        return fits.get(minute) or fits.setdefault(minute, find_resonance(*arguments))

    with patch("onboard.roll.meter.find_resonance", fit_once):
        for minute in range(FIRST_MIN, minutes + 1):
            part, began_s = slice(max(600 * (minute - 10), 0), 600 * minute), time.process_time()
            samples = Samples(times_s[part], roll_deg[part], case.weather.speed_m_s / KNOT_M_S)
            pitched, heaved = (
                replace(samples, pitch_deg=pitch_deg[part]),
                Heave(times_s[part], heave[part], is_acceleration),
            )
            found[SENSORS[0]][minute] = measure(replace(pitched, heave=heaved), VESSEL.spec)
            slowest_s = max(slowest_s, time.process_time() - began_s)
            found[SENSORS[1]][minute] = measure(pitched, VESSEL.spec)
            found[SENSORS[2]][minute] = measure(samples, VESSEL.spec)
    return found, roll_deg, slowest_s


def lowered_m(case, found, minutes, at_first_m=0.0):
    comparison, lowered = Comparison(at_first_m), []
    for minute in minutes:
        if isinstance(found[minute], Measured):
            comparison.take(found[minute], case.gm_m)
        lowered.append(comparison.lowered_m)
    return lowered


def steady(seed):
    """After half an hour she loses 30 % of her GM."""
    case, last = at_random(seed), SOUND_MIN + LOSS_WITHIN_MIN
    by_sensor, roll_deg, slowest_s = estimates(case, last, lambda at_s: 0.3 * (at_s > 60 * SOUND_MIN))
    results = {}
    for sensors, found in by_sensor.items():
        windows, lowered = [], lowered_m(case, found, found)
        for minute in range(10, SOUND_MIN + 1, 10):
            ours = np.nan, 0
            if isinstance(each := found[minute], Measured) and not each.is_vague:
                ours = each.gm_m / case.gm_m - 1, each.gm_low_m <= case.gm_m <= each.gm_high_m
            peak_error = peak_gm_m(roll_deg[600 * (minute - 10) : 600 * minute]) / case.gm_m - 1
            windows.append((case.period_s, case.damping_ratio, *ours, peak_error))
        sound, lost = lowered[:-LOSS_WITHIN_MIN], lowered[-LOSS_WITHIN_MIN:]
        results[sensors] = {
            "case": case,
            "windows": windows,
            "sound": sound,
            "rolls": any(found[minute] != "too_still" for minute in range(last - 5, last + 1)),
            "delay_min": 1 + np.flatnonzero(lost)[0] if any(lost) and not sound[-1] else None,
            "found_unaided": any(lowered_m(case, found, range(SOUND_MIN + 10, last + 1))),
            "false_flag_ends": not all(lowered_m(case, found, range(FIRST_MIN, SOUND_MIN + 1), 0.3 * case.gm_m)),
            "slowest_s": slowest_s,
        }
    return results


def changing(seed):
    """She is sound, and the sea changes halfway."""
    by_sensor = estimates(case := at_random(seed), SOUND_MIN, changes_at_s=30 * SOUND_MIN)[0]
    return {sensors: lowered_m(case, found, found) for sensors, found in by_sensor.items()}


def icing(seed):
    """She has lost a fifth of her GM, and loses 15 % more each hour."""
    by_sensor = estimates(case := at_random(seed), ICING_MIN, lambda at_s: round(0.2 + 0.15 * at_s / 3600, 3))[0]
    return {sensors: lowered_m(case, found, found) for sensors, found in by_sensor.items()}


def name_cases(what, seeds):
    for case in map(at_random, seeds):
        seas = ", ".join(f"{s.hs_m:.1f} m, {s.peak_s:.0f} s from {s.off_bow_deg:.0f}°" for s in case.weather.swells)
        boat = f"{case.period_s:.1f} s, damping {case.damping_ratio:.2f}, {case.weather.speed_m_s / KNOT_M_S:.1f} kn"
        print(f"    {what}: seed {case.seed}, {boat}; {seas}")


def accuracy(name, windows):
    _, _, error, holds, peak_error = windows.T
    given = ~np.isnan(error)
    figures = np.median(np.abs(error[given])), given.mean(), holds[given].mean()
    print(
        f"{name:28}{len(windows):4} windows: median error {figures[0]:.1%}, estimates {figures[1]:.0%}, interval holds "
        f"{figures[2]:.0%}, a fifth too stiff {np.mean(error[given] > 0.2):.1%}; the highest peak "
        f"{np.median(np.abs(peak_error[given])):.1%} and {np.mean(peak_error[given] > 0.2):.1%}"
    )
    return figures[0] <= 0.05 and figures[1] >= 0.75 and figures[2] >= 0.9


def report(seas, changed, iced):
    windows = np.concatenate([each["windows"] for each in seas])
    met = accuracy("All", windows)
    for period, slow in (("3.5-6 s", False), ("6-9 s", True)):
        for damping, heavy in (("0.04-0.10", False), ("0.10-0.15", True)):
            accuracy(
                f"{period}, damping {damping}",
                windows[((windows[:, 0] > 6) == slow) & ((windows[:, 1] > 0.1) == heavy)],
            )
    sound = np.array([each["sound"] for each in seas] + changed) > 0
    false, days = (np.diff(sound.astype(int), prepend=0) > 0).sum(axis=1), len(sound) * SOUND_MIN / 1440
    print(
        f"{false.sum()} false flags in {days:g} days, {false[len(seas) :].sum()} of them in changing seas; "
        f"flagged {sound.mean():.2%} of the time. One that is put there ends in "
        f"{sum(each['false_flag_ends'] for each in seas)} of {len(seas)} seas"
    )
    name_cases("False flag", np.compress(false, [*STEADY, *CHANGING]))
    rolling = [each for each in seas if each["rolls"]]
    for name, belongs in {"All": lambda case: True, **GROUPS}.items():
        group = [each for each in rolling if belongs(each["case"])]
        delays = [each["delay_min"] for each in group if each["delay_min"]]
        print(
            f"  {name}: of {len(group)} losses, {len(delays)} flagged, after {np.median(delays):g} min; "
            f"{sum(each['found_unaided'] for each in group)} with no earlier roll"
        )
    name_cases("Missed", [each["case"].seed for each in rolling if not each["delay_min"]])
    name_cases("Missed with no earlier roll", [each["case"].seed for each in rolling if not each["found_unaided"]][:10])
    eased = sum(any(after < before for before, after in pairwise(each)) for each in iced)
    print(f"Ice: {sum(map(any, iced))} of {len(iced)} flagged, and {eased} eased")
    caught = np.mean([bool(each["delay_min"]) for each in rolling])
    return met and false.sum() <= days / 10 and caught >= 0.9 and not eased


def main(processes=None):
    with ProcessPoolExecutor(processes) as pool:
        parts = [list(pool.map(*each)) for each in ((steady, STEADY), (changing, CHANGING), (icing, ICING))]
    met, slowest_s = True, [each[SENSORS[0]]["slowest_s"] for each in parts[0]]
    for sensors in SENSORS:
        print(sensors)
        met &= report(*([each[sensors] for each in part] for part in parts))
    times_s = []
    for hs_m in np.arange(0.5, 6.1, 0.5):
        began_s = time.process_time()
        judge_sea(LOADING, Sea.of(hs_m, None), 0.0, VESSEL)
        times_s.append(time.process_time() - began_s)
    print(
        f"At worst, a fit takes {max(slowest_s):.2f} s of one core, and the picture with its ISWI {max(times_s):.2f} s"
    )
    return not (met and max(*slowest_s, *times_s) < 1)


if __name__ == "__main__":
    sys.exit(main())
