"""Ordinary 12-hour trips, byte by byte through the decoders and the monitor. Nothing should sound.

A caution is any alert below an alarm that is raised, or sounds again.
"""

import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from onboard.monitor.commands import Acknowledge
from sim.scenarios import normal_trip
from tests.support.voyage import Voyage

SEEDS, MOST_CAUTIONS = 20, 2


def sail(seed):
    with tempfile.TemporaryDirectory() as folder:
        voyage, raised, least_margin = Voyage(Path(folder), normal_trip(seed), seed, runs_jobs=True), [], 1.0
        for changes in voyage:
            raised += [(round(voyage.now_s), a.priority.value, a.rule.key) for a in changes if a.state == "active"]
            least_margin = min(least_margin, voyage.monitor.assessment.margin)
            if changes:
                voyage.monitor.apply(Acknowledge(), voyage.now_s)
    print(f"seed {seed:2}: {voyage.now_s / 3600:.1f} h, least margin {least_margin:.0%}, raised {raised}", flush=True)
    alarms = sum(priority == "alarm" for _, priority, _ in raised)
    return alarms, len(raised) - alarms


def main():
    with ProcessPoolExecutor() as pool:
        alarms, cautions = zip(*pool.map(sail, range(SEEDS)), strict=True)
    print(f"{SEEDS} trips: {sum(alarms)} alarms, {sum(cautions)} cautions, and at most {max(cautions)} in one trip")
    return any(alarms) or max(cautions) > MOST_CAUTIONS


if __name__ == "__main__":
    sys.exit(main())
