"""The worker has a plain copy of her, and must find all that the daemon itself would."""

import pickle
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from onboard.daemon.jobs import WORKER, for_the_worker
from onboard.grounds.ground import unknown_ground
from onboard.monitor.jobs.work import climate_iswi, harbour_gm_m, measure_roll
from onboard.roll.trace import Samples
from onboard.sea.judgement import judge_sea
from onboard.sea.state import Sea
from onboard.vessel.model import Loading
from onboard.vessel.schema import VesselFile
from onboard.vessel.weight import Weight

MORE = {
    "roll": {"bilge_keels": {"length_m": 6.0, "width_m": 0.2}, "damping": {"linear_per_s": 0.05}},
    "propeller": {"diameter_m": 1.5, "wake_fraction": 0.2, "thrust_deduction": 0.2, "kt": (0.3, -0.28, -0.14)},
    "resistance": {"speed_kn": [4.0, 12.0], "force_n": [2e3, 4e4]},
    "towing": {"point_m": (0.5, 0.0, 4.0)},
}


def test_it_gives_the_same_results_and_never_loads_the_large_libraries(example):
    described = replace(example, spec=VesselFile.model_validate(example.spec.model_dump(exclude_unset=True) | MORE))
    loading = Loading(loads_t={"hook": 1.0}, weights=(Weight(mass_t=1, lcg_m=8, vcg_m=3),))
    times_s = np.arange(3000) / 5
    rolling = Samples(times_s, np.random.default_rng(0).normal(5 * np.sin(times_s)))
    settling = Samples(times_s[:300], 8 * np.exp(-times_s[:300] / 30) * np.sin(times_s[:300]))
    jobs = [
        (partial(climate_iswi, loading, unknown_ground()), lambda iswi: iswi.value),
        (partial(judge_sea, loading, Sea(2.0, 5.5), 9.0), lambda found: (found.iswi.value, found.adrift_hs_m)),
        (partial(measure_roll, rolling), lambda found: getattr(found, "gm_m", found)),
        (partial(harbour_gm_m, settling), float),
    ]
    for vessel in (example, described):
        with subprocess.Popen(WORKER, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
            worker.stdin.writelines(for_the_worker(vessel))
            for work, figures in jobs:
                worker.stdin.write(pickle.dumps(work))
                worker.stdin.flush()
                result = pickle.loads(worker.stdout.read(int.from_bytes(worker.stdout.read(4))))
                assert figures(result) == figures(work(vessel))
            libraries = Path(f"/proc/{worker.pid}/maps").read_text()
        assert "numpy" in libraries
        assert "pydantic" not in libraries
        assert "shapely" not in libraries
