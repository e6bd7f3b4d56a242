"""Runs the monitor's jobs in another process, so that they can neither delay an alarm nor bring one down."""

import asyncio
import contextlib
import logging
import pickle
import sys
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from onboard.daemon.pacing import Pacing
from onboard.daemon.pickling import ArrayPickler
from onboard.daemon.worker_vessel import WorkerVessel
from onboard.files.documents import Table
from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.equilibrium import Mass
from onboard.logbook.recorder import Recorder
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.jobs.queue import Work
from onboard.vessel.model import Vessel
from onboard.words.phrases import Phrase

log = logging.getLogger(__name__)

# -P: a folder named "onboard" where the daemon was started must not stand in for the package.
WORKER = (sys.executable, "-P", "-X", "no_debug_ranges", "-m", "onboard.daemon.job_worker")
_POLL_S, _RETRY_S, _LONGEST_REST_S = 0.75, 5.0, 15.0
_PIECE_BYTES = 1 << 18


async def run_jobs_in_worker(recorder: Recorder, command: Sequence[str] = WORKER, patience_s: float = 60.0) -> None:
    while True:
        try:
            await _work(recorder, command, patience_s)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            hung = isinstance(error, TimeoutError)
            trouble = Phrase("The wave calculation took too long.") if hung else Phrase("The wave calculation stopped.")
            log.error(trouble.message)
            recorder.fail_job()
            recorder.set_fault(SignalKey.WAVES, trouble)
        await asyncio.sleep(_RETRY_S)


async def _work(recorder: Recorder, command: Sequence[str], patience_s: float) -> None:
    async with started_worker(recorder.monitor.installation.vessel, command, patience_s) as result_of:
        pacing = Pacing(_LONGEST_REST_S)
        while True:
            while (work := recorder.begin_job()) is None:
                await asyncio.sleep(_POLL_S)
            result, worked_s = await result_of(work)
            recorder.end_job(result)
            recorder.set_fault(SignalKey.WAVES, None)
            await asyncio.sleep(pacing.rest_until_s(worked_s) - time.monotonic())


@contextlib.asynccontextmanager
async def started_worker(
    vessel: Vessel, command: Sequence[str], patience_s: float
) -> AsyncIterator[Callable[[Work], Awaitable[tuple[object, float]]]]:
    """Each result comes with the processor time that it took."""
    worker = await asyncio.create_subprocess_exec(
        *command, stdin=asyncio.subprocess.PIPE, stdout=asyncio.subprocess.PIPE
    )
    requests, replies = worker.stdin, worker.stdout
    assert requests
    assert replies

    async def send(message: object) -> None:
        for piece in _pieces(message):
            requests.write(piece)
            await requests.drain()

    async def ask(message: object) -> Any:
        await send(message)
        return pickle.loads(await replies.readexactly(int.from_bytes(await replies.readexactly(4))))

    async def result_of(work: Work) -> tuple[object, float]:
        async with asyncio.timeout(patience_s):
            reply = await ask(work)
            while isinstance(reply, Mass):  # from WorkerVessel.floats
                reply = await ask(_floats(vessel, reply))
            result, worked_s = reply
            return result, worked_s

    try:
        async with asyncio.timeout(patience_s):
            await send(WorkerVessel.of(vessel))
        yield result_of
    finally:
        with contextlib.suppress(ProcessLookupError):
            worker.kill()
        requests.close()
        await worker.communicate()  # to the end of its pipes, so that none is left open


def _floats(vessel: Vessel, mass: Mass) -> Flotation | None:
    try:
        return vessel.floats(mass)
    except Exception as error:  # this is part of a job, so it may fail only that job
        log.exception("She could not be floated for the wave calculation")
        raise ChildProcessError from error


class _PlainPickler(ArrayPickler):
    """A table of her file goes as its values alone. The library that checks it would swell the worker."""

    def reducer_override(self, part: object) -> Any:
        return (SimpleNamespace, (), dict(part)) if isinstance(part, Table) else super().reducer_override(part)


def _pieces(message: object) -> Iterator[memoryview]:
    """They are views of its arrays, so that the daemon never holds the hull's tables twice."""
    parts: list[bytes] = []
    _PlainPickler(SimpleNamespace(write=parts.append), protocol=5).dump(message)
    for part in parts:
        whole = pickle.PickleBuffer(part).raw()
        yield from (whole[at : at + _PIECE_BYTES] for at in range(0, len(whole), _PIECE_BYTES))
