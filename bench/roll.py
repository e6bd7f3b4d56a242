"""GM from roll, on seas that played no part in settling the method; and how long it and the sea's picture take."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.signal import welch

from onboard.physics import KNOT_M_S
from onboard.roll.comparison import Comparison
from onboard.roll.meter import Measured, measure
from onboard.roll.trace import Samples
from onboard.sea.judgement import judge_sea
from onboard.sea.state import Sea
from onboard.vessel.reader import read_vessel
from tests.support.common import EXAMPLE, carrying, judged
from tests.support.seas import BEAM_M, FACTOR, at_random, record_deg

SEAS, SOUND_MIN, LOSS_WITHIN_MIN = 192, 30, 15  # 96 hours before any loss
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


def sail(seed):
    """An estimate each minute, as aboard. After half an hour she loses 30 % of her GM."""
    case, calm = at_random(seed), judged(VESSEL, LOADING).stability.calm
    roll_deg = record_deg(case, calm, 60 * (SOUND_MIN + LOSS_WITHIN_MIN), lambda at_s: 0.3 * (at_s > 60 * SOUND_MIN))
    times_s, comparison, windows, flags, slowest_s = np.arange(len(roll_deg)) / 10, Comparison(), [], [], 0.0
    for minute in range(6, SOUND_MIN + LOSS_WITHIN_MIN + 1):
        part, began_s = slice(max(600 * (minute - 10), 0), 600 * minute), time.process_time()
        found = measure(Samples(times_s[part], roll_deg[part], case.weather.speed_m_s / KNOT_M_S), VESSEL.spec)
        slowest_s = max(slowest_s, time.process_time() - began_s)
        if isinstance(found, Measured):
            was_flagged = comparison.lowered_m
            comparison.take(found, case.gm_m)
            flags += [minute] * bool(comparison.lowered_m and not was_flagged)
        if minute <= SOUND_MIN and minute % 10 == 0:
            shown = isinstance(found, Measured) and not found.is_vague
            ours = (
                (found.gm_m / case.gm_m - 1, found.gm_low_m <= case.gm_m <= found.gm_high_m) if shown else (np.nan, 0)
            )
            windows.append((case.period_s, case.damping_ratio, *ours, peak_gm_m(roll_deg[part]) / case.gm_m - 1))
        if minute == SOUND_MIN:
            comparison = Comparison()
        if flags and flags[-1] > SOUND_MIN:
            break
    return case, windows, flags, slowest_s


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


def main():
    with ProcessPoolExecutor() as pool:
        cases, windows, flags, slowest_s = zip(*pool.map(sail, range(3000, 3000 + SEAS)), strict=True)
    windows = np.concatenate(windows)
    met = accuracy("All", windows)
    for period, slow in (("3.5-6 s", False), ("6-9 s", True)):
        for damping, heavy in (("0.04-0.10", False), ("0.10-0.15", True)):
            accuracy(
                f"{period}, damping {damping}",
                windows[((windows[:, 0] > 6) == slow) & ((windows[:, 1] > 0.1) == heavy)],
            )
    false = sum(minute <= SOUND_MIN for each in flags for minute in each)
    delays = [each[-1] - SOUND_MIN for each in flags if each and each[-1] > SOUND_MIN]
    days = SEAS * SOUND_MIN / 1440
    print(
        f"{false} false flags in {days:g} days. The loss was flagged in {len(delays) / SEAS:.1%}, after "
        f"{np.median(delays):g} min"
    )
    for name, belongs in GROUPS.items():
        group = [each for case, each in zip(cases, flags, strict=True) if belongs(case)]
        caught, wrong = (
            sum(any((minute > SOUND_MIN) == after for minute in each) for each in group) for after in (True, False)
        )
        print(f"  {name}: {caught} of {len(group)} flagged, {wrong} falsely")
    times_s = []
    for hs_m in np.arange(0.5, 6.1, 0.5):
        began_s = time.process_time()
        judge_sea(LOADING, Sea.of(hs_m, None), 0.0, VESSEL)
        times_s.append(time.process_time() - began_s)
    print(
        f"At worst, a fit takes {max(slowest_s):.2f} s of one core, and the picture with its ISWI {max(times_s):.2f} s"
    )
    return not (met and false <= days and len(delays) >= 0.9 * SEAS and max(*slowest_s, *times_s) < 1)


if __name__ == "__main__":
    sys.exit(main())
