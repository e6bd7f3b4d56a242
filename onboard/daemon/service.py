"""The daemon: joins the transports, the monitor, the outputs, the logbook and the socket."""

import asyncio
import contextlib
import logging
import time
from collections import deque
from datetime import UTC, datetime

from onboard.daemon import questions
from onboard.daemon.adviser import Adviser
from onboard.daemon.ashore import Ashore
from onboard.daemon.server import Desk, Server
from onboard.daemon.transports import transports_of
from onboard.daemon.waves import keep_waves_current
from onboard.logbook.store import FILE_NAME
from onboard.logbook.writer import LogbookWriter, recall
from onboard.monitor.commands import Acknowledge, Command
from onboard.monitor.core import Monitor
from onboard.monitor.installation import Installation
from onboard.monitor.journal import Journal
from onboard.monitor.snapshot import snapshot
from onboard.outputs.gpio import Pins
from onboard.outputs.plotter import Plotter
from onboard.sensors.reading import Delivery
from onboard.words.phrases import Sayable
from onboard.words.tongue import ENGLISH, Tongue

log = logging.getLogger(__name__)

_TICK_S = 0.25  # sensors age and screens are refreshed at least this often
_LEAST_STEP_S = 0.01  # a flood of readings is taken in lots, not assessed one by one
_SAVE_WITHIN_S = 3.0
_HISTORY = 200


class Service:
    def __init__(self, installation: Installation) -> None:
        settings, path, vessel = installation.settings, installation.data_dir / FILE_NAME, installation.vessel.spec.id
        self._installation, self._loop = installation, asyncio.get_running_loop()
        monitor = self._monitor = Monitor(installation, time.monotonic())
        self._journal = Journal(monitor)
        past = recall(path, vessel, _HISTORY)
        monitor.report("resumed", past.trouble)
        if past.memory:
            monitor.resume(past.memory, time.monotonic())
        self._history = deque(past.alerts, _HISTORY)
        self._logbook = LogbookWriter(path, vessel)
        desk = Desk(
            snapshot=lambda tongue: snapshot(monitor, tongue, time.monotonic()),
            obey=self._obey_and_save,
            answer=lambda question, tongue: questions.answer(
                question, monitor, self._history, tongue, time.monotonic()
            ),
        )
        self._server = Server(installation.data_dir, settings.language, desk)
        self._adviser = Adviser(monitor, self._server.publish)
        self._transports = transports_of(settings, installation.sensors, self._deliver)
        self._plotters = {p.port: Plotter(p.alerts, Tongue(settings.language)) for p in settings.serial if p.alerts}
        self._pins = settings.gpio and Pins(settings.gpio, lambda: self._loop.call_soon_threadsafe(self._pressed))
        self._ashore = Ashore(monitor, self.report)
        self._news = asyncio.Event()
        self._published_s = 0.0
        self.ready = asyncio.Event()  # set once she has been assessed and the socket answers
        self.assessments = 0  # steps that ended with an assessment

    def report(self, signal: str, trouble: Sayable | None) -> None:
        """Trouble for an alert that watches that signal; None when it is over."""
        self._monitor.report(signal, trouble)

    async def run(self, stopping: asyncio.Event) -> None:
        with contextlib.ExitStack() as stack:
            stack.callback(self._logbook.close)
            if self._pins:
                stack.callback(self._pins.close)
            for transport in self._transports.all:
                transport.start()
                stack.callback(transport.stop)
            self._step()
            self._logbook.flush()  # a logbook with no loading in it would look like one that had lost it
            await self._server.start()
            stack.callback(self._server.stop)
            self.ready.set()
            log.info("Watching %s", self._installation.vessel.spec.name)
            self._ashore.start()
            stack.callback(self._ashore.stop)
            async with asyncio.TaskGroup() as group:
                work = self._watch(), self._adviser.run(), keep_waves_current(self._installation, self._monitor)
                tasks = [group.create_task(each) for each in work]
                await stopping.wait()
                for task in tasks:
                    task.cancel()

    def _deliver(self, delivery: Delivery) -> None:
        self._loop.call_soon_threadsafe(self._take, delivery)

    def _take(self, delivery: Delivery) -> None:
        link = self._monitor.instruments.links.get(delivery.link)
        if link is None or link.trouble != delivery.trouble:
            log.info("%s: %s", delivery.link, ENGLISH.text(delivery.trouble or "open"))
        self._monitor.instruments.take(delivery, time.monotonic())
        if plotter := self._plotters.get(delivery.link):
            for command in filter(None, map(plotter.hear, delivery.decoded.readings)):
                self._obey(command)
        self._news.set()

    def _pressed(self) -> None:
        self._obey(Acknowledge(by="button"))

    async def _watch(self) -> None:
        while True:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_TICK_S):
                    await self._news.wait()
            self._news.clear()
            self._step()
            await asyncio.sleep(_LEAST_STEP_S)

    def _step(self, publish: bool = False) -> None:
        monitor, now_s = self._monitor, time.monotonic()
        with self._adviser.standing_aside():
            monitor.report("logbook", self._logbook.trouble)
            monitor.step(now_s)
            self.assessments += monitor.assessment is not None
            self._sound(now_s)
            records = self._journal.news(now_s)
            if publish or records or now_s - self._published_s >= _TICK_S:
                self._published_s = now_s
                self._server.publish()
        for record in records:
            written = self._logbook.write(record)
            if record["kind"] == "alert":
                self._history.append({"time": written, **record})
                log.info("%(priority)s %(state)s: %(headline)s. %(detail)s", record)
        self._ashore.after_step(records, now_s)

    def _sound(self, now_s: float) -> None:
        if self._pins:
            self._pins.play(self._monitor.sounder.sound, now_s)
            self._monitor.report("buzzer", self._pins.trouble)
        for port, plotter in self._plotters.items():
            self._transports.ports[port].send(plotter.lines(self._monitor.alerts.shown, now_s, datetime.now(UTC)))

    def _obey(self, command: Command) -> None:
        self._monitor.obey(command, time.monotonic())
        self._logbook.write(self._journal.entry(command))
        self._step(publish=True)

    async def _obey_and_save(self, command: Command) -> bool:
        """It counts at once, and is confirmed as saved only when it is on disk."""
        self._obey(command)
        try:
            return await asyncio.wait_for(asyncio.wrap_future(self._logbook.flush()), _SAVE_WITHIN_S)
        except TimeoutError:
            return False
