"""Notices when the boat's files have changed, and has them checked once they lie still."""

import asyncio
import contextlib
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from onboard.daemon import last_good
from onboard.daemon.file_check import Verdict, unusable
from onboard.files.errors import InputError
from onboard.files.stamps import Stamps, stamps
from onboard.installation.load import Installation

# Below the daemon, but not so low that other work would starve it.
CHECKER = ("nice", "-n", "5", sys.executable, "-P", "-m", "onboard.daemon.file_check")
_POLL_S, _SETTLE_S, _PATIENCE_S, _KEEP_AGAIN_S = 1.0, 2.0, 900.0, 30.0


class FileWatch:
    """Whatever touches the disk runs on a thread, since a failing card can hold a call for a long time."""

    def __init__(self, monitor: Path, judged: Stamps) -> None:
        self._monitor, self._judged = monitor, judged

    async def better_files(self, in_force: Installation, refuse: Callable[[InputError | None], None]) -> Installation:
        """Waits for files that pass, and differ from those in force."""
        while True:
            found = await self._next_change()
            if isinstance(found, InputError):
                refuse(found)
            elif found.data_dir.resolve() != in_force.data_dir.resolve():
                refuse(InputError(self._monitor, "data_dir: a running daemon cannot move its logbook. Restart it."))
            elif found.files == in_force.files:
                refuse(None)
            else:
                return found

    async def _next_change(self) -> Installation | InputError:
        while await asyncio.to_thread(stamps, self._judged) == self._judged:
            await asyncio.sleep(_POLL_S)
        while True:
            still = await asyncio.to_thread(stamps, self._judged)
            if not await _stay(still, _SETTLE_S):
                continue
            found, self._judged = await self._check(still)
            # A file that they name for the first time may still be on its way.
            if await _stay(self._judged, 0.0 if self._judged.items() <= still.items() else _SETTLE_S):
                return found

    async def _check(self, still: Stamps) -> Verdict:
        """In another process: a large mesh takes seconds, and much memory."""
        try:
            checker = subprocess.Popen([*CHECKER, self._monitor], stdout=subprocess.PIPE)
            try:
                return await asyncio.wait_for(asyncio.to_thread(_verdict_of, checker), _PATIENCE_S)
            finally:
                checker.kill()
        except OSError as error:
            return unusable(self._monitor, error), still


def _verdict_of(checker: subprocess.Popen[bytes]) -> Verdict:
    """Straight from the pipe, so that the new hull is in memory only once."""
    with checker, contextlib.suppress(EOFError, pickle.UnpicklingError):
        assert checker.stdout
        verdict: Verdict = pickle.load(checker.stdout)
        return verdict
    raise ChildProcessError(f"the check ended with status {checker.returncode}")


async def keep_as_last_good(in_force: Installation) -> None:
    """Tries until the disk takes them."""
    while True:
        with contextlib.suppress(OSError):
            return await asyncio.to_thread(last_good.keep, in_force.path, in_force.data_dir, in_force.files)
        await asyncio.sleep(_KEEP_AGAIN_S)


async def _stay(stamped: Stamps, for_s: float) -> bool:
    await asyncio.sleep(for_s)
    return await asyncio.to_thread(stamps, stamped) == stamped
