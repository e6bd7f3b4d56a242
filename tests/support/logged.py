"""The daemon's recorder and writer with a clock that is turned by hand, so that days can be logged in moments."""

import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path
from unittest import mock

from onboard.logbook import writer
from onboard.logbook.kept_files import KeptFiles
from onboard.logbook.reader import Reader
from onboard.logbook.recall import recall
from onboard.logbook.schema import FILE_NAME
from onboard.monitor.commands import COMMANDS
from tests.support.common import ADRIZA
from tests.support.rig import Rig


class Logged(Rig):
    """One run of the daemon on the seiner. Its calendar can be set, and jump, by changing `epoch`."""

    def __init__(self, folder, now_s=100.0, epoch=datetime(2026, 3, 14, 6, tzinfo=UTC)):
        super().__init__(folder)
        self.now_s, self.epoch, installation = now_s, epoch, self.installation
        self.path = installation.data_dir / FILE_NAME
        past = recall(installation, 200, lambda: self.now_s)
        self.recorder, self.monitor = past.recorder, past.recorder.monitor
        max_mb, files = installation.settings.logbook.max_mb, KeptFiles.of(installation)
        self.writer = writer.LogbookWriter(self.path, installation.vessel.spec.id, max_mb, files, past.is_damaged)
        self._write(self.recorder.step())
        self.writer.start()

    def run(self, seconds, every_s=0.2, **says):
        self.says |= says
        for _ in range(round(seconds / every_s)):
            self.now_s += every_s
            for name, said in self.says.items():
                if (said := said(self.now_s) if callable(said) else said) is not None:
                    self.recorder.take(self._delivery(name, said))
            self.recorder.set_fault("logbook", self.writer.trouble)
            self._write(self.recorder.step())

    def apply(self, do, **fields):
        """Whether it was saved."""
        self.recorder.apply(COMMANDS.validate_python({"do": do, **fields}))
        self._write(self.recorder.step())
        return self.writer.flush().result(60)

    def stop(self):
        self._write(self.recorder.stop())
        self.writer.flush().result(60)
        self.writer.close()

    def _write(self, batch):
        if batch.records or batch.segment:
            with mock.patch.object(writer, "datetime", mock.Mock(now=lambda _: self.epoch + timedelta(0, self.now_s))):
                self.writer.write(batch)


def records(path, *kinds):
    reader = Reader(path)
    return [line.record for line in reader.between(1, reader.last_seq) if line.record["kind"] in kinds or not kinds]


def told_on_a_full_disk(*arguments):
    """Whether an export says so in one line."""
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*ADRIZA, *arguments], stdout=full, stderr=subprocess.PIPE, text=True)
    return (done.returncode, done.stderr.count("\n"), "No space left" in done.stderr) == (2, 1, True)


def spoil(path, text):
    """Wipes the page of the file that holds that text, as a worn card might."""
    with path.open("r+b") as file:
        file.seek(path.read_bytes().index(text) // 4096 * 4096)
        file.write(bytes(4096))
