"""The daemon from its start to its end: one service after another, each on the latest files that pass."""

import asyncio
import logging
import signal
from pathlib import Path

from onboard.daemon import last_good
from onboard.daemon.apart import apart
from onboard.daemon.file_check import Verdict, examine, unusable
from onboard.daemon.file_watch import FileWatch, keep_as_last_good
from onboard.daemon.housekeeping import give_back_memory, messages_on_a_thread, prepare_memory, sole_owner
from onboard.daemon.pickling import ArrayPickler
from onboard.daemon.priority import go_first
from onboard.daemon.service import Service
from onboard.daemon.systemd import Systemd
from onboard.files.errors import InputError
from onboard.installation.load import Installation
from onboard.monitor.alerts.keys import SignalKey

log = logging.getLogger(__name__)

_LONGEST_REASON = 300
_SETTLED_S = 10.0  # a service has its worker by then


def run(path: Path) -> None:
    """Until SIGTERM or SIGINT."""
    prepare_memory()
    systemd, (found, stamped) = Systemd(), _examine(path)
    refusal = found if isinstance(found, InputError) else None
    installation = _last_good(path, found) if isinstance(found, InputError) else found
    go_first()
    with sole_owner(installation.data_dir), messages_on_a_thread():
        supervisor = Supervisor(systemd, FileWatch(path, stamped), installation, refusal)
        del found, installation  # or their hull would stay in memory when other files are taken up
        asyncio.run(supervisor.live())


def _examine(path: Path) -> Verdict:
    """Apart: to read a large mesh, or to fit a hull to a book, takes memory that would never be given back."""
    try:
        return apart(lambda: examine(path), ArrayPickler)
    except ChildProcessError as error:
        return unusable(path, error), dict.fromkeys([str(path.absolute())])  # so that the watch checks them again


def _last_good(path: Path, refusal: InputError) -> Installation:
    try:
        return apart(lambda: last_good.in_place_of(path, refusal), ArrayPickler)
    except ChildProcessError:
        raise refusal from None


class Supervisor:
    def __init__(self, systemd: Systemd, watch: FileWatch, first: Installation, refusal: InputError | None) -> None:
        self._systemd, self._watch, self._next, self._refusal = systemd, watch, first, refusal
        self._service: Service | None = None
        self._earlier_assessments = 0
        self._stopping, self._is_over = asyncio.Event(), False

    async def live(self) -> None:
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, self._end)
        watchdog = asyncio.create_task(self._systemd.feed_watchdog(self._assessments))
        while not self._is_over:
            await self._serve(self._next)
        watchdog.cancel()

    def _assessments(self) -> int:
        return self._earlier_assessments + (self._service.assessments if self._service else 0)

    def _end(self) -> None:
        self._systemd.tell("STOPPING=1")
        self._is_over = True
        self._stopping.set()

    async def _serve(self, installation: Installation) -> None:
        """Until the end, or until there are better files."""
        self._stopping, service = asyncio.Event(), None
        try:
            service = Service(installation, self._service)
            self._earlier_assessments, self._service = self._assessments(), service
            self._refuse(self._refusal)
            async with asyncio.TaskGroup() as group:
                attending = group.create_task(self._attend(service, installation))
                await service.run(self._stopping)
                attending.cancel()
        except Exception as error:
            has_started = service and service.ready.is_set()
            if has_started or last_good.recall(installation.path) in (None, installation.files):
                raise
            log.exception("These files pass, but she does not start on them")
            self._refusal = unusable(installation.path, error)
            self._next = last_good.in_place_of(installation.path, self._refusal)  # not apart: threads run by now

    async def _attend(self, service: Service, installation: Installation) -> None:
        await service.ready.wait()
        asyncio.get_running_loop().call_later(_SETTLED_S, give_back_memory)
        self._systemd.tell("READY=1", f"STATUS=Watching {installation.vessel.spec.name}")
        keeping = asyncio.create_task(keep_as_last_good(installation))
        try:
            self._next, self._refusal = await self._watch.better_files(installation, self._refuse), None
        finally:
            keeping.cancel()
        log.info("Her files have changed, and they pass")
        self._stopping.set()

    def _refuse(self, refusal: InputError | None) -> None:
        if refusal:
            log.error("The last good files are in force. %s", refusal)
        if self._service:
            reason = f"{Path(refusal.source).name}: {refusal.problems[0]}"[:_LONGEST_REASON] if refusal else None
            self._service.set_fault(SignalKey.FILES, reason)
