"""Runs the monitor's jobs in another process, so that they can neither delay an alarm nor bring one down."""

import asyncio
import contextlib
import logging
import pickle
import sys
import time
from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from onboard.daemon.pacing import Pacing
from onboard.daemon.pickling import ArrayPickler
from onboard.files.documents import Table
from onboard.logbook.recorder import Recorder
from onboard.monitor.alerts.keys import SignalKey
from onboard.vessel.model import Vessel
from onboard.words.phrases import Phrase

log = logging.getLogger(__name__)

# -P: a folder named "onboard" where the daemon was started must not stand in for the package.
WORKER = (sys.executable, "-P", "-X", "no_debug_ranges", "-m", "onboard.daemon.job_worker")
_POLL_S, _RETRY_S, _LONGEST_REST_S = 0.5, 5.0, 15.0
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
    worker = await asyncio.create_subprocess_exec(
        *command, stdin=asyncio.subprocess.PIPE, stdout=asyncio.subprocess.PIPE
    )
    assert worker.stdin
    assert worker.stdout
    try:
        async with asyncio.timeout(patience_s):
            for piece in for_the_worker(recorder.monitor.installation.vessel):
                worker.stdin.write(piece)
                await worker.stdin.drain()
        pacing = Pacing(_LONGEST_REST_S)
        while True:
            while (work := recorder.begin_job()) is None:
                await asyncio.sleep(_POLL_S)
            began_s = time.monotonic()
            async with asyncio.timeout(patience_s):
                worker.stdin.write(pickle.dumps(work))
                size = int.from_bytes(await worker.stdout.readexactly(4))
                result = pickle.loads(await worker.stdout.readexactly(size))
            recorder.end_job(result)
            recorder.set_fault(SignalKey.WAVES, None)
            await asyncio.sleep(pacing.rest_until_s(began_s) - time.monotonic())
    finally:
        with contextlib.suppress(ProcessLookupError):
            worker.kill()
        worker.stdin.close()
        await worker.communicate()  # to the end of its pipes, so that none is left open


class _PlainPickler(ArrayPickler):
    """A table of her file goes as its values alone. The library that checks it would swell the worker."""

    def reducer_override(self, part: object) -> Any:
        return (SimpleNamespace, (), dict(part)) if isinstance(part, Table) else super().reducer_override(part)


def for_the_worker(vessel: Vessel) -> Iterator[memoryview]:
    """In pieces that are views of her arrays, so that the hull's tables are never in memory twice."""
    parts: list[bytes] = []
    _PlainPickler(SimpleNamespace(write=parts.append), protocol=5).dump(vessel)
    for part in parts:
        whole = pickle.PickleBuffer(part).raw()
        yield from (whole[at : at + _PIECE_BYTES] for at in range(0, len(whole), _PIECE_BYTES))
