"""Boats and collectors for the tests of telemetry."""

import contextlib
import json
import sqlite3
import time
import uuid
from pathlib import Path

from onboard.files.errors import InputError
from onboard.installation.telemetry import Access, Telemetry
from onboard.shore import collectors, history
from onboard.shore.arrivals import arrival
from onboard.shore.collectors import count_collectors
from onboard.shore.database import UnavailableError
from onboard.shore.fleet import boat
from onboard.shore.opening import connect
from onboard.telemetry.connection import Connection, Login
from onboard.telemetry.uplink import Uplink
from tests.support.common import eventually
from tests.support.forked import Forked

NOON = "2026-03-01T12:00:00.000Z"
ALARM = {"key": "stability_low", "priority": "alarm", "state": "active", "headline": "Low", "detail": "GM is 0.10 m."}
CONDITION = {
    "state": "safe",
    "latitude_deg": 42.231234,
    "longitude_deg": -8.764321,
    "speed_kn": 7.5,
    "loading": {"tanks.fuel": 60.0, "loads.hook": 0.0},
    "gm_m": 0.7,
    "ground": {"name": "Ría de Vigo", "cmo": 0.9},
}


def state(word="safe", **more):
    alerts = [ALARM] if word == "danger" else []
    place = {key: CONDITION[key] for key in ("latitude_deg", "longitude_deg")}
    return {"time": NOON, "name": "Nova Marea", "state": word, "alerts": alerts, "gm_m": 0.7, **place, **more}


def sent(leaf, vessel="seiner-19", age_s=0, retained=False, **fields):
    """A message as the collector would get it."""
    stamp = {"boot": "first", "connection": 1}
    usual = {"state": {**stamp, "number": 1, "every_s": 10, **state()}, "link": stamp, "records": {"logbook": "a"}}
    payload = json.dumps({"vessel": vessel, **usual[leaf], **fields}).encode()
    life_left_s = None if age_s is None else 1_000_000_000 - age_s
    return arrival(f"adriza/v1/{vessel}/{leaf}", payload, life_left_s, retained)


def at_work(db):
    """As if a collector had this database, and had caught up."""
    if not getattr(db, "slot", None):
        db.slot = collectors.join(db, "shore.1")
    collectors.report(db, db.slot, is_behind=True)


def parcel(after, through, vessel="seiner-19", time=NOON, **more):
    records = [{"seq": seq, "time": time, "kind": "entry", "n": seq} for seq in range(after + 1, through + 1)]
    return sent("records", vessel, **{"after": after, "through": through, "records": records, **more})


def log(data_dir, records, vessel="seiner-19", time=NOON):
    """Adds (monotonic_s, kind, fields) to a logbook that has only the columns which the uplink may count on."""
    with contextlib.closing(sqlite3.connect(data_dir / "logbook.sqlite")) as db, db:
        db.execute("BEGIN")
        db.execute(
            "CREATE TABLE IF NOT EXISTS records (seq INTEGER PRIMARY KEY, vessel, time, boot, monotonic_s, kind, body)"
        )
        db.execute(f"CREATE TABLE IF NOT EXISTS logbook AS SELECT '{uuid.uuid4()}' AS id")
        rows = ((vessel, time, at_s, kind, json.dumps(fields)) for at_s, kind, fields in records)
        columns = "vessel, time, boot, monotonic_s, kind, body"
        db.executemany(f"INSERT INTO records ({columns}) VALUES (?, ?, 'boot', ?, ?, ?)", rows)


def entries(count):
    return [(0, "entry", {"do": "add", "amount": number}) for number in range(count)]


class Boat:
    """The real uplink, turned by hand. Its clock runs with the real one, and can be put forward."""

    def __init__(self, folder, url, vessel="seiner-19", **settings):
        self.state, self.ahead_s, self.requests = state(), 0.0, []
        self.uplink = Uplink(vessel, Telemetry(url=url, **settings), folder, folder)
        heed = self.uplink._on_message
        self.uplink._on_message = lambda message: (heed(message), self.requests.append(message.payload))

    def turn(self, wait_s=0.01):
        now_s = time.monotonic() + self.ahead_s
        self.uplink.offer(self.state, now_s)
        self.uplink.turn(now_s, wait_s)

    def until(self, find, skip_s=0.0):
        """Time is skipped only while no answer is awaited, or a slow machine would look like a dead link."""
        deadline_s = time.monotonic() + 120
        while not (found := find()):
            assert time.monotonic() < deadline_s, "it never happened"
            self.ahead_s += skip_s * self.uplink.is_idle
            self.turn()
        return found

    def settle(self):
        """Until the broker has answered all that she has to send. It does not wait for what is sent to her."""
        for _ in range(3):
            self.turn(0)
            self.until(lambda: self.uplink.is_idle)

    def is_asked(self, shore, payload):
        """Until she has had the shore's request, and has sent whatever she makes of it."""
        count = len(self.requests)
        shore.say("adriza/v1/seiner-19/resend", payload)
        self.until(lambda: payload in self.requests[count:])
        self.settle()

    def stop(self):
        self.uplink.finish()


class Listener:
    def __init__(self, url, ca_file=None, topic="#"):
        self.messages = []
        self.connection = Connection(
            Login(Access(url=url, ca_file=ca_file), Path(), uuid.uuid4().hex), self.messages.append
        )
        self.connection.open(600, 30)
        self.connection.subscribe(topic, 0)
        self.say("adriza/v1/shore.nobody/resend", b"")

    def say(self, topic, payload, retain=False):
        """Gives the broker's answer."""
        self.connection.publish(topic, payload, retain)
        return eventually(lambda: self.connection.pump(0.1) or self.connection.take_answers(), every_s=0)[0][1]

    def heard(self, leaf):
        """All that the broker had taken by now: it answers a request only after what it has already passed on."""
        answered = []
        self.connection._client.on_unsubscribe = lambda *_: answered.append(True)
        self.connection.unsubscribe("nothing/at/all")
        eventually(lambda: self.connection.pump(0.1) or answered, every_s=0)
        return [json.loads(each.payload) for each in self.messages if each.topic.endswith(f"/{leaf}")]

    def records(self):
        return [record for message in self.heard("records") for record in message["records"]]


class Shore:
    """`adriza shore collect` in a process of its own."""

    def __init__(self, db, broker, user="shore.1", *more):
        self.db, self.process = str(db), None
        self.arguments = [
            "shore",
            "collect",
            "--broker",
            broker.url(user),
            "--ca-file",
            broker.ca_file,
            "--db",
            self.db,
            *more,
        ]

    def spawn(self, **options):
        self.process = Forked(*self.arguments, **options)

    def start(self, up=1, **options):
        self.spawn(**options)
        eventually(
            lambda: (
                self.process.poll() is not None
                or (self.read(count_collectors) and self.read(count_collectors).up >= up)
            )
        )
        assert self.process.poll() is None

    def read(self, query):
        with contextlib.suppress(UnavailableError, InputError), contextlib.closing(connect(self.db)) as db:
            return query(db)
        return None

    def records(self, vessel="seiner-19"):
        return self.read(lambda db: list(history.records(db, vessel))) or []

    def standing(self, vessel="seiner-19"):
        found = self.read(lambda db: boat(db, vessel))
        return found and found.standing.name

    def stop(self):
        self.process.terminate()
        return self.process.wait()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
