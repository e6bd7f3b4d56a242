"""The real daemon in its own process, with instruments on a pseudo-terminal and a broker."""

import asyncio
import contextlib
import json
import re
import subprocess
import threading
import time

from onboard.daemon import client
from onboard.logbook.reader import Reader
from onboard.logbook.schema import FILE_NAME
from onboard.sensors.nmea0183 import sentence
from tests.support.common import edit, eventually
from tests.support.forked import Forked
from tests.support.patient import PatientDaemon
from tests.support.rig import HOOK, PORT


class Live:
    def __init__(self, folder, wire, broker):
        self.monitor, self.data_dir, self.wire, self.broker = folder / "monitor.toml", folder / "data", wire, broker
        for old, new in [
            (PORT, str(wire.path)),
            ("mqtt://127.0.0.1:1883", broker.url),
            ("mqtt://127.0.0.1:1884", broker.url),
            ("timeout_s = 10", "timeout_s = 30\nsmooth_s = 0"),  # so that a busy computer loses no sensor
            ("timeout_s = 5", "timeout_s = 30"),
        ]:
            edit(self.monitor, old, new)
        self.says = {"fuel": "IIXDR,E,60,P,FUEL#0", "hook": "0"}
        self.process, self._closing = None, threading.Event()
        self._talker = threading.Thread(target=self._talk)
        self._talker.start()

    def _talk(self):
        while not self._closing.wait(0.1):
            for name, said in list(self.says.items()):
                with contextlib.suppress(OSError):  # a test may pull the plug in mid-line
                    self.broker.publish(HOOK, said) if name == "hook" else self.wire.write(sentence(said))

    def gives_up_soon_on(self, *feeds):
        """For a test that waits for them to be lost."""
        for feed in feeds:
            keys = re.search(rf'feeds = "{feed}".*?timeout_s = ', self.monitor.read_text(), re.DOTALL)[0]
            edit(self.monitor, f"{keys}30", f"{keys}3")

    def start(self, command=None, can_save=True, **options):
        """Gives the first snapshot, once the logbook has had its first save. The socket may answer long before that."""
        began_s = time.monotonic()
        if command:
            options |= {"stdin": subprocess.DEVNULL, "start_new_session": True}
            self.process = subprocess.Popen([*command, "run", self.monitor], **options)
        else:
            self.process = Forked("run", self.monitor, **options)
        first = self.until(bool)
        if can_save:
            eventually(lambda: self._has_saved_since(began_s))
        return first

    def _has_saved_since(self, began_s):
        """The row of the run is the last thing that a first save writes."""
        assert self.process.poll() is None, "the daemon has ended"
        query = "SELECT 1 FROM records JOIN runs USING (boot) WHERE kind = 'start' AND monotonic_s > ?"
        is_open = (self.data_dir / f"{FILE_NAME}-wal").exists()
        return is_open and Reader(self.data_dir / FILE_NAME).rows(query, began_s)

    def stop(self):
        self.process.terminate()
        assert self.process.wait(120) == 0

    def kill(self):
        self.process.kill()
        self.process.wait()

    def close(self):
        self._closing.set()
        self._talker.join()
        if self.process:
            self.kill()

    def until(self, holds):
        def matching():
            assert self.process.poll() is None, "the daemon has ended"
            with contextlib.suppress(client.NoDaemonError):
                snapshot = asyncio.run(client.Daemon(self.data_dir).snapshot())
                return snapshot if holds(snapshot) else None

        return eventually(matching)

    def until_state(self, state):
        return self.until(lambda snapshot: snapshot["state"] == state)

    def command(self, do, **fields):
        return asyncio.run(PatientDaemon(self.data_dir).command({"do": do, **fields}))

    def records(self, kind):
        """Those on the disk so far. The files are left as they are, even after a kill."""
        rows = Reader(self.data_dir / FILE_NAME).rows("SELECT body FROM records WHERE kind = ? ORDER BY seq", kind)
        return [json.loads(body) for (body,) in rows]


def amounts(snapshot):
    return {amount["feed"]: amount["value"] for amount in snapshot["loading"]}


def in_force(snapshot):
    return {alert["key"] for alert in snapshot["alerts"] if alert["state"] != "rectified"}
