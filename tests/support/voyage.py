"""A scenario's bytes through the real decoders and monitor, on a clock that is turned by hand."""

from onboard.advice.compute import compute_advice
from onboard.installation.load import read_installation
from onboard.monitor.commands import COMMANDS
from onboard.monitor.core import Monitor
from onboard.monitor.views.snapshot import snapshot
from onboard.sensors.nmea0183 import Nmea0183
from onboard.sensors.reading import Delivery
from onboard.sensors.scale import Scale
from onboard.words.translator import ENGLISH
from sim.instruments import TICK_S, Instruments, monitor_file
from sim.story import Story
from sim.truth import EXAMPLE, Boat
from tests.support.rig import run_jobs


class Voyage:
    def __init__(self, folder, scenario, seed=0, hurry=None, runs_jobs=False):
        self.runs_jobs = runs_jobs
        self._ports = {folder / "nmea": Nmea0183(), folder / "scale": Scale()}
        text = monitor_file(EXAMPLE / "vessel.toml", *self._ports, None, scenario.by_hand, hurry)
        (folder / "monitor.toml").write_text(text)
        self.monitor = Monitor(read_installation(folder / "monitor.toml"), 0.0)
        self.boat, self.story, self.now_s = Boat(folder / "data/cache"), Story(scenario), 0.0
        self._instruments = Instruments(self.boat, with_broker=False, seed=seed)

    def snapshot(self, translator=ENGLISH):
        if situation := self.monitor.wants_advice():
            self.monitor.latest_advice = compute_advice(situation)
        return snapshot(self.monitor, translator, self.now_s)

    def __iter__(self):
        """The alerts that changed, at each step. As in the daemon, one comes at once for what is urgent."""
        tick, seen = 0, None
        while not self.story.finished:
            if tick % 10 == 0 and self.story.watches_the_screen and self.monitor.alerts.shown:
                seen = self.snapshot()
            for entry in self.story.advance(TICK_S, seen):
                self.monitor.apply(COMMANDS.validate_python(entry), self.now_s)
            output = self._instruments.play(tick, self.story.truth)
            for (port, decoder), chunk in zip(self._ports.items(), (output.nmea, output.scale), strict=True):
                if chunk:
                    self.monitor.instruments.take(Delivery(str(port), decoder.feed(chunk)), self.now_s)
            if tick % 5 in (0, 2) or self.monitor.instruments.are_urgent:
                self.monitor.step(self.now_s)
                if self.runs_jobs and tick % 50 == 0:
                    run_jobs(self.monitor, self.now_s)
                yield self.monitor.alerts.take_changes()
            tick += 1
            self.now_s = tick * TICK_S
