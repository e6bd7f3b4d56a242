"""Kills the real daemon at random moments, while the broker, the link and the collector fail too."""

import asyncio
import contextlib
import json
import os
import random
import signal
import sqlite3
import threading
import time
from collections import Counter

from onboard.daemon.client import Daemon, NoDaemonError
from tests.support.common import eventually
from tests.support.forked import Forked
from tests.support.shore_rig import Shore
from tests.support.shore_servers import Relay, ShoreBroker


class Skipper(threading.Thread):
    """Loads the deck past its limit and back, and notes what the daemon confirms."""

    def __init__(self, data_dir):
        super().__init__(daemon=True)
        self.data_dir, self.entries, self.alerts, self.working = data_dir, [], [], True

    def run(self):
        number = 0
        while self.working:
            number += 1
            mass_t = round(19 * (number % 5 == 0) + number / 1e6, 6)
            with contextlib.suppress(NoDaemonError):
                command = {"do": "set", "feed": "loads.deck", "amount": mass_t, "sure": True}
                if asyncio.run(Daemon(self.data_dir).command(command))["saved"]:
                    self.entries.append(mass_t)
                    self.alerts += [mass_t] * (mass_t > 19)
            time.sleep(0.03)


def trial(folder, boat, secrets, kills, seed, where=None):
    chance, tally, data_dir = random.Random(seed), Counter(), boat / "data"
    with contextlib.ExitStack() as stack:
        broker = ShoreBroker(folder, secrets)
        broker.start()
        stack.callback(broker.kill)
        relay = stack.enter_context(contextlib.closing(Relay(broker.port)))
        shore = Shore(where or folder / "fleet.sqlite", broker)
        stack.callback(shore.kill)
        shore.start(stderr=(quiet := stack.enter_context((folder / "collector.log").open("a"))))
        (monitor := boat / "monitor.toml").write_text(f"""
            vessel = "vessel.toml"
            condition = "departure.toml"
            [telemetry]
            url = "{broker.url("seiner-19", relay.port)}"
            ca_file = "{broker.ca_file}"
            position = "exact"
        """)
        (skipper := Skipper(data_dir)).start()
        stack.callback(setattr, skipper, "working", False)
        mishaps = []
        for _ in range(kills):
            mishaps = mishaps or chance.sample(["broker kills", "broker restarts", "collector kills", "link cuts"], 4)
            tally[mishap := mishaps.pop()] += 1
            with _running(monitor):
                if chance.random() < 0.85:  # the others die while they start
                    eventually(lambda count=len(skipper.entries): skipper.entries[count:] and skipper.alerts)  # noqa: B008
                    time.sleep(chance.uniform(0, 1.2))
                relay.is_up = True
                if mishap == "link cuts":
                    relay.cut()
                elif mishap == "collector kills":
                    shore.kill()
                    shore.spawn(stderr=quiet)
                else:
                    broker.kill() if mishap == "broker kills" else broker.stop()
                    broker.start()
                time.sleep(chance.uniform(0, 0.6))
            for path in (data_dir / "logbook.sqlite", data_dir / "outbox.sqlite"):
                assert not path.exists() or _query(path, "PRAGMA integrity_check") == [("ok",)]
        skipper.working, relay.is_up = False, True
        skipper.join()
        with _running(monitor):
            eventually(lambda: shore.standing() == _state(data_dir) != "UNKNOWN")
            eventually(lambda: shore.records() == _loading(data_dir), within_s=180)
        _check(shore.records(), skipper)
        assert where or _query(shore.db, "PRAGMA integrity_check") == [("ok",)]
        assert not list(data_dir.glob("*damaged*"))
        return tally + Counter(entries=len(skipper.entries), alerts=len(skipper.alerts), records=len(shore.records()))


@contextlib.contextmanager
def _running(monitor):
    with monitor.with_name("daemon.log").open("a") as log, Forked("run", monitor, stderr=log) as daemon:
        try:
            yield
            assert daemon.poll() is None
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(daemon.pid, signal.SIGKILL)


def _state(data_dir):
    """It may be amber: after a kill in the very first write of her logbook, the crew are asked to check her loading."""
    with contextlib.suppress(NoDaemonError):
        return asyncio.run(Daemon(data_dir).snapshot())["state"].upper()
    return "UNKNOWN"


def _query(path, sql):
    """Read-only, so that the next daemon finds the files as the kill left them."""
    with contextlib.closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as db:
        return db.execute(sql).fetchall()


def _loading(data_dir):
    rows = _query(data_dir / "logbook.sqlite", "SELECT vessel, seq, time, kind, body FROM records ORDER BY seq")
    return [dict(zip(("vessel", "seq", "time", "kind"), row, strict=False)) | json.loads(row[4]) for row in rows]


def _check(records, skipper):
    """Each confirmed entry is there once, and she is in alarm when the next is made after an overload."""
    entered, in_alarm, alarmed = Counter(), False, set()
    last_t = None
    for record in records:
        if record["kind"] == "entry":
            entered[last_t := record["amount"]] += 1
        elif record["kind"] == "alert" and record["key"] == "stability_low":
            in_alarm = record["state"] == "active"
        if in_alarm:
            alarmed.add(last_t)
    assert {entered[mass_t] for mass_t in skipper.entries} == {1}
    assert set(skipper.alerts) <= alarmed
