"""The worker has a plain copy of her, and must find all that the daemon itself would."""

import asyncio
import pickle
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from onboard.daemon.jobs import WORKER, started_worker
from onboard.daemon.worker_vessel import WorkerVessel
from onboard.grounds.ground import unknown_ground
from onboard.hydrostatics.calm import float_calm
from onboard.monitor.jobs.work import climate_iswi, harbour_gm_m, measure_roll
from onboard.roll.trace import Samples
from onboard.sea.judgement import judge_sea
from onboard.sea.state import Sea
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.schema import VesselFile
from onboard.vessel.weight import Weight

MORE = {
    "roll": {"bilge_keels": {"length_m": 6.0, "width_m": 0.2}, "damping": {"linear_per_s": 0.05}},
    "propeller": {"diameter_m": 1.5, "wake_fraction": 0.2, "thrust_deduction": 0.2, "kt": (0.3, -0.28, -0.14)},
    "resistance": {"speed_kn": [4.0, 12.0], "force_n": [2e3, 4e4]},
    "towing": {"point_m": (0.5, 0.0, 4.0)},
}


def test_it_gives_the_same_results_and_never_loads_the_large_libraries(example, tmp_path):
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
    telling_its_pid = "sh", "-c", 'echo $$ > "$0"; exec "$@"', tmp_path / "pid", *WORKER

    async def compare(vessel):
        async with started_worker(vessel, telling_its_pid, 120) as result_of:
            for work, figures in jobs:
                result, _ = await result_of(work)
                assert figures(result) == figures(work(vessel))
            return Path(f"/proc/{int((tmp_path / 'pid').read_text())}/maps").read_text()

    for vessel in (example, described):
        libraries = asyncio.run(compare(vessel))
        assert "numpy" in libraries
        assert "pydantic" not in libraries
        assert "shapely" not in libraries


def test_it_gets_a_third_of_the_tables_and_never_guesses_at_the_rest(example):
    hull = example.hull.for_waves()
    assert len(pickle.dumps(hull.sides)) < 0.36 * len(pickle.dumps(example.hull.sides))
    assert len(pickle.dumps(WorkerVessel.of(example))) < 0.5 * len(pickle.dumps(example))
    with pytest.raises(LookupError):
        float_calm(hull, example.weigh(Loading()), example.openings_m)


def test_a_fault_in_floating_her_fails_only_the_job(example, monkeypatch):
    monkeypatch.setattr(Vessel, "floats", lambda *_: 1 / 0)

    async def ask():
        async with started_worker(example, WORKER, 120) as result_of:
            await result_of(partial(climate_iswi, Loading(), unknown_ground()))

    with pytest.raises(ChildProcessError):
        asyncio.run(ask())


def test_the_time_that_a_job_waits_for_the_daemon_is_not_counted_as_work(example, monkeypatch):
    """Else a busy core would earn the worker a rest of many seconds, and the ISWI would be late."""
    floats, waits_s = Vessel.floats, []
    monkeypatch.setattr(Vessel, "floats", lambda *given: time.sleep(0.3) or waits_s.append(0.3) or floats(*given))

    async def timed():
        async with started_worker(example, WORKER, 120) as result_of:
            await result_of(bool)  # so that it has started
            began_s = time.monotonic()
            _, worked_s = await result_of(partial(climate_iswi, Loading(), unknown_ground()))
            return worked_s, time.monotonic() - began_s

    worked_s, lasted_s = asyncio.run(timed())
    assert 0 < worked_s <= lasted_s - sum(waits_s) < lasted_s
