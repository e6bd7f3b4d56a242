"""The daemon: joins the transports, the monitor, the outputs, the logbook and the socket."""

import asyncio
import contextlib
import gc
import logging
import time
from collections import deque
from collections.abc import Callable
from datetime import UTC, datetime

from onboard.criteria.check import State
from onboard.daemon import last_good, questions
from onboard.daemon.adviser import Adviser
from onboard.daemon.ashore import Ashore
from onboard.daemon.inbox import Inbox
from onboard.daemon.jobs import run_jobs_in_worker
from onboard.daemon.server import Handlers, Server
from onboard.daemon.transports import transports_of
from onboard.daemon.wheelhouse import WheelhouseScreen
from onboard.installation.load import Installation
from onboard.logbook.kept_files import KeptFiles
from onboard.logbook.recall import Past, recall
from onboard.logbook.recorder import Recorder
from onboard.logbook.schema import FILE_NAME
from onboard.logbook.writer import LogbookWriter
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.alerts.sounder import Sound
from onboard.monitor.commands import Acknowledge, Command
from onboard.monitor.jobs.pace import URGENT_STEP_S
from onboard.monitor.views.snapshot import snapshot
from onboard.outputs.gpio import Pins
from onboard.outputs.plotter import Plotter
from onboard.sensors.reading import Delivery
from onboard.telemetry import outbox
from onboard.words.phrases import Phrase, Translatable
from onboard.words.translator import ENGLISH, Translator

log = logging.getLogger(__name__)

_QUIET_PUBLISH_S = 0.95
_SAVE_WITHIN_S = 3.0
_HISTORY = 200
_TRACES = last_good.FILE_NAME, outbox.FILE_NAME  # written only once a service runs


class Service:
    """It holds no thread, process or file but while it runs, and it runs once."""

    def __init__(self, installation: Installation, before: "Service | None" = None) -> None:
        """From one that has ended it takes the loading, and the records that the disk has not taken yet."""
        settings = installation.settings
        handed_over = before and before._past_for(installation)
        past = handed_over or recall(installation, _HISTORY, traces=_TRACES)
        self._is_disk_untried: bool = before._is_disk_untried if before and handed_over else True
        self._installation, self._loop = installation, asyncio.get_running_loop()
        self._recorder, self._history = past.recorder, deque(past.alerts, _HISTORY)
        monitor = self._monitor = past.recorder.monitor
        self._inbox = Inbox(
            lambda: self._loop.call_soon_threadsafe(self._or_fail, self._heed_news), monitor.urgent_heel_deg
        )
        self._recorder.clock = self._inbox.now_s
        self._logbook = LogbookWriter(
            installation.data_dir / FILE_NAME,
            installation.vessel.spec.id,
            settings.logbook.max_mb,
            KeptFiles.of(installation),
            past.is_damaged,
            past.was_deleted,
        )
        if before:
            self._logbook.take_over(before._logbook)
        handlers = Handlers(
            snapshot=lambda translator: snapshot(monitor, translator, self._now_s),
            apply=self._apply_and_save,
            answer=lambda question, translator: questions.answer(
                question, monitor, self._history, translator, self._now_s
            ),
        )
        self._screen: WheelhouseScreen = before._screen if before else WheelhouseScreen(time.monotonic())
        self._server = Server(installation.data_dir, settings.language, handlers, self._screen)
        self._adviser = Adviser(self._recorder, self._server.publish, self._is_hurried)
        self._transports = transports_of(settings, installation.sensors, self._inbox.put, self._inbox.expects_news)
        self._plotters = {p.port: Plotter(p.alerts, Translator(settings.language)) for p in settings.serial if p.alerts}
        self._pins = settings.gpio and Pins(settings.gpio, lambda: self._loop.call_soon_threadsafe(self._pressed))
        self._ashore = Ashore(monitor, self.set_fault)
        self._errors, self._has_ended = asyncio.Queue[Exception](), False
        self._timer: asyncio.TimerHandle | None = None
        self._stepped_s = self._published_s = 0.0
        self._published: tuple[State, Sound] | None = None
        self.ready = asyncio.Event()  # set once she has been assessed and the socket answers
        self.assessments = 0  # steps that ended with an assessment

    def set_fault(self, signal: SignalKey, trouble: Translatable | None) -> None:
        """Trouble for an alert that watches that signal; None when it is over."""
        self._recorder.set_fault(signal, trouble)

    async def run(self, stopping: asyncio.Event) -> None:
        gc.collect()  # paho closes the last sockets of an earlier service only when it is collected
        with contextlib.ExitStack() as stack:
            if self._pins:
                stack.callback(self._pins.close)
            self._step()
            self._logbook.start()
            stack.callback(self._ashore.stop)  # after the last records are written
            stack.callback(self._end)
            stack.callback(self._take_waiting)  # the last readings, once the transports have stopped
            for transport in self._transports.all:
                transport.start()
                stack.callback(transport.stop)
            await self._server.start()
            stack.callback(self._server.stop)
            self.ready.set()
            log.info("Watching %s", self._installation.vessel.spec.name)
            self._ashore.start()
            async with asyncio.TaskGroup() as group:
                work = self._raise_first_error(), self._adviser.run(), run_jobs_in_worker(self._recorder)
                tasks = [group.create_task(each) for each in work]
                await stopping.wait()
                for task in tasks:
                    task.cancel()

    @property
    def _now_s(self) -> float:
        return max(time.monotonic(), self._recorder.now_s)

    def _past_for(self, other: Installation) -> Past | None:
        is_her = other.vessel.spec.id == self._installation.vessel.spec.id
        return Past(Recorder(other, self._recorder.save()), list(self._history)) if is_her else None

    def _end(self) -> None:
        self._has_ended = True
        if self._timer:
            self._timer.cancel()
        self._logbook.write(self._recorder.stop())
        self._logbook.close()

    def _or_fail(self, work: Callable[[], None]) -> None:
        """The loop would only log an error, and leave her unwatched."""
        try:
            if not self._has_ended:
                work()
        except Exception as error:
            self._errors.put_nowait(error)

    async def _raise_first_error(self) -> None:
        raise await self._errors.get()

    def _take_waiting(self) -> None:
        self._inbox.hand_over(self._take)
        if self._monitor.instruments.are_urgent:
            self._inbox.expect_anything()

    def _is_hurried(self) -> bool:
        return self._inbox.has_news or self._monitor.instruments.are_urgent

    def _heed_news(self) -> None:
        self._take_waiting()
        if not self._monitor.instruments.are_urgent:
            self._adviser.go_on()
        elif self._loop.time() < self._stepped_s + URGENT_STEP_S:
            self._next_step_after(URGENT_STEP_S)
        else:
            self._step()

    def _take_and_step(self) -> None:
        self._take_waiting()
        self._step()

    def _take(self, delivery: Delivery) -> None:
        link = self._monitor.instruments.links.get(delivery.link)
        if link is None or link.trouble != delivery.trouble:
            log.info("%s: %s", delivery.link, ENGLISH.text(delivery.trouble or "open"))
        self._recorder.take(delivery)
        if plotter := self._plotters.get(delivery.link):
            for command in filter(None, map(plotter.hear, delivery.decoded.readings)):
                self._loop.call_soon(self._apply, command)

    def _pressed(self) -> None:
        self._apply(Acknowledge(by="button"))

    def _next_step_after(self, since_last_s: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._loop.call_at(self._stepped_s + since_last_s, self._or_fail, self._take_and_step)

    def _step(self, publish: bool = False) -> None:
        self._report_logbook()
        self.set_fault(SignalKey.SCREEN, self._screen.trouble(time.monotonic()))
        batch = self._recorder.step(self._warn)
        self.assessments += self._monitor.assessment is not None
        since_s = batch.now_s - self._published_s
        if since_s >= _QUIET_PUBLISH_S or (since_s and (publish or batch.records)):
            self._publish()
        self._adviser.after_step()
        if batch.records or batch.segment:
            written = self._logbook.write(batch)
            for alert in (record for record in batch.records if record["kind"] == "alert"):
                self._history.append(alert | {"time": written})
                log.info("%(priority)s %(state)s: %(headline)s. %(detail)s", alert)
        self._ashore.after_step(batch.records, batch.now_s)
        self._stepped_s = self._loop.time()
        self._next_step_after(self._monitor.next_step_in_s)

    def _warn(self) -> None:
        self._sound(self._recorder.now_s)
        if self._published != (self._monitor.state, self._monitor.sounder.sound):
            self._publish()

    def _publish(self) -> None:
        self._published_s, self._published = self._recorder.now_s, (self._monitor.state, self._monitor.sounder.sound)
        self._server.publish()

    def _report_logbook(self) -> None:
        """A disk that fails at the start may have failed before it, and so not have her last entries."""
        self.set_fault(SignalKey.LOGBOOK, trouble := self._logbook.trouble)
        if self._is_disk_untried and (trouble or self._logbook.has_saved):
            self._is_disk_untried = False
            if not (self._logbook.has_saved or self._monitor.alerts.in_force(AlertKey.LOADING_UNCONFIRMED)):
                self.set_fault(
                    SignalKey.RESUMED, Phrase("The logbook cannot be written, so her last entries may have been lost.")
                )

    def _sound(self, now_s: float) -> None:
        if self._pins:
            self._pins.play(self._monitor.sounder.sound, now_s)
            self.set_fault(SignalKey.BUZZER, self._pins.trouble)
        for port, plotter in self._plotters.items():
            self._transports.ports[port].send(plotter.lines(self._monitor.alerts.shown, now_s, datetime.now(UTC)))

    def _apply(self, command: Command) -> None:
        if not self._has_ended:
            self._take_waiting()
            self._recorder.apply(command)
            self._step(publish=True)

    async def _apply_and_save(self, command: Command) -> bool:
        """It counts at once, and is confirmed as saved only when it is on disk."""
        self._apply(command)
        try:
            saved = await asyncio.wait_for(asyncio.wrap_future(self._logbook.flush()), _SAVE_WITHIN_S)
        except TimeoutError:
            return False
        return saved and not self._has_ended
