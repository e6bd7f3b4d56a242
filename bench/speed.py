"""Adriza against NavalToolbox's one 91-angle free-trim GZ curve, on the same hull in the same run."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import navaltoolbox
import numpy as np

from onboard.criteria.as_json import assessment_json
from onboard.criteria.assessment import assess
from onboard.criteria.waves.evaluate import assess_waves
from onboard.grounds.ground import Ground
from onboard.hydrostatics.calm import float_calm
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel

SEINER = Path(__file__).parent.parent / "tests/cases/seiner"


def median_s(work, cases, clock=time.process_time):
    """Processor time, which other work on the machine disturbs least."""
    times_s = []
    for case in cases:
        began_s = clock()
        work(case)
        times_s.append(clock() - began_s)
    return statistics.median(times_s)


def peer_gz_m(calculator, mass):
    centre_m = (mass.lcg_m, -mass.tcg_m, mass.fluid_kg_m)  # its y is to port
    return calculator.gz_curve(1000 * mass.displacement_t, centre_m, [float(heel) for heel in range(91)]).values()


def main():
    with tempfile.TemporaryDirectory() as cache:
        build_s, reload_s = (median_s(lambda _: read_vessel(SEINER / "vessel.toml", Path(cache)), [0]) for _ in "12")
        vessel = read_vessel(SEINER / "vessel.toml", Path(cache))
    hauling, ground = read_condition(SEINER / "hauling.toml", vessel).loading, Ground(None, 1.0)
    draw = random.Random(1).uniform

    def unseen(count):
        """Each has a list, which is the slower case: both sides must be solved."""
        return [
            replace(hauling, loads_t={"hold": draw(0, 15), "deck": draw(0, 8), "hook": draw(0.1, 2)})
            for _ in range(count)
        ]

    def whole(loading):
        found = assess(vessel, loading, ground)
        return assessment_json(found, assess_waves(found), [])

    calculator = navaltoolbox.StabilityCalculator(
        navaltoolbox.Vessel(navaltoolbox.Hull(str(SEINER / "hull.stl"))), 1025.0
    )
    masses = [vessel.weigh(loading) for loading in unseen(5)]
    cores = len(os.sched_getaffinity(0))
    # The peer's threads work side by side, so on several cores it is timed by the wall clock.
    peer_s = median_s(
        lambda mass: peer_gz_m(calculator, mass), masses, time.process_time if cores == 1 else time.perf_counter
    )
    print(f"\nNavalToolbox on {cores} core(s): {1000 * peer_s:.0f} ms")
    ours_m = float_calm(vessel.hull, masses[0], vessel.openings_m).sides[1].curve.gz_m[90:]
    apart_mm = 1000 * np.abs(ours_m - peer_gz_m(calculator, masses[0]))[:41].max()
    print(f"  the curves differ by at most {apart_mm:.1f} mm to 40°")

    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"Adriza on one core (tables: built in {build_s:.2f} s, read again in {reload_s:.2f} s)")
    missed = False
    for name, work, count, target in [
        (
            "GZ curve, both sides",
            lambda loading: float_calm(vessel.hull, vessel.weigh(loading), vessel.openings_m),
            500,
            500,
        ),
        ("calm-water assessment", lambda loading: assessment_json(assess(vessel, loading, ground), None, []), 500, 300),
        ("assessment with the ISWI", whole, 40, 40 if cores == 1 else 3),
    ]:
        ours_s = median_s(work, unseen(count))
        missed |= peer_s / ours_s < target
        print(f"  {name:26}{1000 * ours_s:8.2f} ms {peer_s / ours_s:8.1f} times faster (target {target})", flush=True)
    return missed


if __name__ == "__main__":
    # The peer sizes its thread pool once, so its one-core run needs a process of its own. That inherits the pinning.
    missed = main()
    sys.exit(missed or ("--once" not in sys.argv and subprocess.call([sys.executable, "-m", "bench.speed", "--once"])))
