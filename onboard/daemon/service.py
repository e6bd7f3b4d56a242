"""The daemon: joins the transports, the monitor, the logbook and the socket."""

import asyncio
import contextlib
import fcntl
import logging
import queue
import signal
import time
from collections.abc import Iterator
from logging.handlers import QueueHandler, QueueListener
from pathlib import Path

from onboard.daemon.server import Server
from onboard.daemon.waves import keep_waves_current
from onboard.files.errors import InputError
from onboard.logbook.store import FILE_NAME
from onboard.logbook.writer import LogbookWriter, recall
from onboard.monitor.commands import Command
from onboard.monitor.core import Monitor
from onboard.monitor.installation import Installation
from onboard.monitor.journal import Journal
from onboard.sensors.mqtt import BrokerAddress, Subscriber
from onboard.sensors.reading import Delivery
from onboard.sensors.serial_port import SerialPort

log = logging.getLogger(__name__)

_TICK_S = 0.25  # sensors age and screens are refreshed at least this often
_LEAST_STEP_S = 0.01  # a flood of readings is taken in lots, not assessed one by one
_SAVE_WITHIN_S = 3.0


def run(installation: Installation) -> None:
    """Until SIGTERM or SIGINT."""
    with _sole_owner(installation.data_dir), _messages_on_a_thread():
        asyncio.run(Service(installation).run())


@contextlib.contextmanager
def _messages_on_a_thread() -> Iterator[None]:
    """A paused terminal or a full pipe blocks whoever writes to it. Messages are dropped rather than alarms held up."""
    waiting: queue.Queue[logging.LogRecord] = queue.Queue(maxsize=1000)
    logging.raiseExceptions = False
    logging.basicConfig(
        level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s", handlers=[QueueHandler(waiting)]
    )
    listener = QueueListener(waiting, logging.StreamHandler())
    listener.start()
    try:
        yield
    finally:
        with contextlib.suppress(queue.Full):
            listener.stop()


@contextlib.contextmanager
def _sole_owner(data_dir: Path) -> Iterator[None]:
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        lock = (data_dir / "adriza.lock").open("a")
    except OSError as error:
        raise InputError(
            data_dir, f"cannot be written ({error.strerror}). Set data_dir to a folder that can."
        ) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(data_dir, "another daemon is using it. Stop that one, or set another data_dir.") from None
        yield


class Service:
    def __init__(self, installation: Installation) -> None:
        self._installation = installation
        self._monitor = Monitor(installation, time.monotonic())
        self._journal = Journal(self._monitor)
        path, vessel = installation.data_dir / FILE_NAME, installation.vessel.spec.id
        past = recall(path, vessel)
        self._monitor.report("resumed", past.trouble)
        if past.memory:
            self._monitor.resume(past.memory, time.monotonic())
        self._logbook = LogbookWriter(path, vessel)
        self._server = Server(
            installation.data_dir, lambda: self._monitor.snapshot(time.monotonic()).as_json(), self._obey
        )
        self._news = asyncio.Event()
        self._published_s = 0.0

    async def run(self) -> None:
        loop, stopping = asyncio.get_running_loop(), asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            loop.add_signal_handler(number, stopping.set)
        with contextlib.ExitStack() as stack:
            stack.callback(self._logbook.close)
            for transport in self._transports(loop):
                transport.start()
                stack.callback(transport.stop)
            self._step()
            self._logbook.flush()  # a logbook with no loading in it would look like one that had lost it
            await self._server.start()
            stack.callback(self._server.stop)
            log.info("Watching %s", self._installation.vessel.spec.name)
            if self._installation.settings.telemetry:
                log.warning("[telemetry] is set, but this release sends nothing ashore")
            async with asyncio.TaskGroup() as group:
                waves = keep_waves_current(self._installation, self._monitor)
                tasks = [group.create_task(self._watch()), group.create_task(waves)]
                await stopping.wait()
                for task in tasks:
                    task.cancel()

    def _transports(self, loop: asyncio.AbstractEventLoop) -> Iterator[SerialPort | Subscriber]:
        def deliver(delivery: Delivery) -> None:
            loop.call_soon_threadsafe(self._take, delivery)

        settings = self._installation.settings
        for port in settings.serial:
            yield SerialPort(port.port, port.baud, port.framing, port.protocol, deliver)
        keys_by_topic: dict[str, list[str | None]] = {}
        for sensor in self._installation.sensors:
            if sensor.topic:
                keys_by_topic.setdefault(sensor.topic, []).append(sensor.key)
        if settings.broker and keys_by_topic:
            yield Subscriber(BrokerAddress.parse(settings.broker.url), keys_by_topic, deliver)

    def _take(self, delivery: Delivery) -> None:
        link = self._monitor.instruments.links.get(delivery.link)
        if link is None or link.trouble != delivery.trouble:
            log.info("%s: %s", delivery.link, delivery.trouble or "open")
        self._monitor.instruments.take(delivery, time.monotonic())
        self._news.set()

    async def _watch(self) -> None:
        while True:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_TICK_S):
                    await self._news.wait()
            self._news.clear()
            self._step()
            await asyncio.sleep(_LEAST_STEP_S)

    def _step(self, publish: bool = False) -> None:
        now_s = time.monotonic()
        self._monitor.report("logbook", self._logbook.trouble)
        self._monitor.step(now_s)
        records = self._journal.news(now_s)
        if publish or records or now_s - self._published_s >= _TICK_S:
            self._published_s = now_s
            self._server.publish()
        for record in records:
            self._logbook.write(record)
            if record["kind"] == "alert":
                log.info("%(priority)s %(state)s: %(headline)s. %(detail)s", record)

    async def _obey(self, command: Command) -> bool:
        """It counts at once, and is confirmed as saved only when it is on disk."""
        self._monitor.obey(command, time.monotonic())
        self._logbook.write(self._journal.entry(command))
        self._step(publish=True)
        try:
            return await asyncio.wait_for(asyncio.wrap_future(self._logbook.flush()), _SAVE_WITHIN_S)
        except TimeoutError:
            return False
