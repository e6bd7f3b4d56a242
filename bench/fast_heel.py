"""How soon the monitor sounds for gear that has come fast, while she rolls in an irregular sea."""

import math
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.support.common import CASES
from tests.support.showing import Showing

ROLLS_DEG, RATES_DEG_S, SEEDS = (0.1, 2.0, 4.0), (1.0, 2.0, 4.0), range(2000, 2009)
BEGINS_S, GIVES_UP_AT_DEG = 120.0, 30.0
PEAK_S, DAMPING = 7.0, 0.07


class Towing(Showing):
    rate_hz = 4


def rolling_deg(rms_deg, period_s, seed):
    """A linear boat in the slope of a Bretschneider sea, as a function of the time."""
    draw = np.random.default_rng(seed)
    omega_rad_s, phases_rad = draw.uniform(0.4, 2.5, 200), draw.uniform(0, math.tau, 200)
    slope = np.exp(-1.25 * (math.tau / PEAK_S / omega_rad_s) ** 4) / omega_rad_s
    tuning = omega_rad_s * period_s / math.tau
    sizes = np.sqrt(slope) / np.abs(1 - tuning**2 + 2j * DAMPING * tuning)
    sizes_deg = sizes * rms_deg / math.sqrt(sizes @ sizes / 2)
    return lambda now_s: float(sizes_deg @ np.sin(omega_rad_s * now_s + phases_rad))


def delay_s(folder, rms_deg, rate_deg_s, seed):
    """Infinite if it never sounds, and negative if it sounds before the snag."""
    rig = Towing(folder, speed_kn=3, rolls_deg=0.0)
    stability = rig.true.stability
    roll_deg = rolling_deg(rms_deg, stability.form.roll_period_s(stability.calm.gm_m), seed)
    rig.more_heel_deg = lambda now_s: roll_deg(now_s) + rate_deg_s * max(now_s - BEGINS_S, 0)
    while rig.now_s < BEGINS_S + GIVES_UP_AT_DEG / rate_deg_s:
        rig.advance(1 / rig.rate_hz)
        if rig.monitor.alerts.in_force("heel_fast"):
            return rig.now_s - BEGINS_S
    return math.inf


def main():
    has_missed = False
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(CASES / "seiner", Path(scratch) / "boat")
        for rms_deg in ROLLS_DEG:
            for rate_deg_s in RATES_DEG_S:
                delays_s = [delay_s(folder, rms_deg, rate_deg_s, seed) for seed in SEEDS]
                median_s, early = statistics.median(delays_s), sum(each < 0 for each in delays_s)
                print(
                    f"Rolls {rms_deg}°, heels {rate_deg_s}° a second: median {median_s:.1f} s; never in "
                    f"{delays_s.count(math.inf)} and before the snag in {early} of {len(SEEDS)} seas",
                    flush=True,
                )
                has_missed |= median_s == math.inf or early > 0
    return has_missed


if __name__ == "__main__":
    sys.exit(main())
