"""A voyage that goes through the replay while it is sailed, so that her crew can look at the screen."""

from onboard.installation.load import read_installation
from onboard.logbook.recording_replay import RecordingReplay, recording_of
from sim.voyage import Voyage

RECORDING = "recording.log"


class WatchedVoyage(Voyage):
    def __init__(self, folder, *arguments, **options):
        super().__init__(folder, *arguments, **options)
        installation = read_installation(self.monitor_path)
        self.replay, self._recording = RecordingReplay(installation), recording_of(installation, folder / RECORDING)

    @property
    def monitor(self):
        return self.replay.monitor

    def steps(self):
        """The records of each step of the monitor. The recording is written as it goes."""
        with self._recording.path.open("w") as file:
            yield from self.replay.play(self._recording.lines_of(self._written_to(file)))

    def __iter__(self):
        """Of those records, the alerts."""
        return ([record for record in records if record["kind"] == "alert"] for records in self.steps())

    def _sounds(self):
        return [
            each.rule.key for each in self.monitor.alerts.shown if each.in_force and each.rule.priority != "caution"
        ]

    def _screen(self):
        return self.replay.snapshot() if self.monitor.alerts.shown or self.story.is_waiting else None

    def _written_to(self, file):
        for line in self.lines(self._screen, self._sounds):
            file.write(line)
            yield line.rstrip()
