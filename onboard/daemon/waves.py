"""Runs the monitor's errands in another process, so that they can neither delay an alarm nor bring one down."""

import asyncio
import contextlib
import logging
import pickle
import sys
import time
from collections.abc import Sequence

from onboard.daemon.pacing import Pacing
from onboard.monitor.core import Monitor
from onboard.monitor.installation import Installation
from onboard.words.phrases import Words

log = logging.getLogger(__name__)

# -P: a folder named "onboard" where the daemon was started must not stand in for the package.
WORKER = (sys.executable, "-P", "-m", "onboard.daemon.wave_worker")
_POLL_S, _RETRY_S, _LONGEST_REST_S = 0.1, 5.0, 15.0


async def keep_waves_current(
    installation: Installation, monitor: Monitor, command: Sequence[str] = WORKER, patience_s: float = 60.0
) -> None:
    while True:
        try:
            await _work(installation, monitor, command, patience_s)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            hung = isinstance(error, TimeoutError)
            trouble = Words("The wave calculation took too long.") if hung else Words("The wave calculation stopped.")
            log.error(trouble.message)
            monitor.errands.fail()
            monitor.report("waves", trouble)
        await asyncio.sleep(_RETRY_S)


async def _work(installation: Installation, monitor: Monitor, command: Sequence[str], patience_s: float) -> None:
    worker = await asyncio.create_subprocess_exec(
        *command, stdin=asyncio.subprocess.PIPE, stdout=asyncio.subprocess.PIPE
    )
    assert worker.stdin
    assert worker.stdout
    try:
        async with asyncio.timeout(patience_s):
            worker.stdin.write(pickle.dumps(installation.vessel))
            await worker.stdin.drain()
        pacing = Pacing(_LONGEST_REST_S)
        while True:
            while (work := monitor.errands.begin(time.monotonic())) is None:
                await asyncio.sleep(_POLL_S)
            began_s = time.monotonic()
            async with asyncio.timeout(patience_s):
                worker.stdin.write(pickle.dumps(work))
                size = int.from_bytes(await worker.stdout.readexactly(4))
                result = pickle.loads(await worker.stdout.readexactly(size))
            monitor.errands.end(result, time.monotonic())
            monitor.report("waves", None)
            await asyncio.sleep(pacing.rest_until_s(began_s) - time.monotonic())
    finally:
        with contextlib.suppress(ProcessLookupError):
            worker.kill()
        await worker.wait()
