"""The uplink over TLS: its return after seven days out of coverage, and the lean profile's bytes in a day."""

import contextlib
import json
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from onboard.logbook.records import RecordBuilder
from onboard.shore.fleet import boat as boat_of
from onboard.telemetry.present import present
from onboard.words.translator import ENGLISH
from tests.support.common import ADRIZA, CASES, eventually
from tests.support.rig import AT_SEA, Rig
from tests.support.shore_rig import Boat, Listener, Shore, log
from tests.support.shore_servers import Relay, ShoreBroker, make_secrets

DAY_S, ALARM_WITHIN_S, LEAN_BYTES = 86_400, 2.0, 1_000_000
ALARMS, ENTRIES, BOXES, CUTS = 40, 100, 1000, 12  # in the lean profile's day


def specimens(folder):
    """The real monitor's states and records, when she is safe and in danger."""
    rig, found = Rig(shutil.copytree(CASES / "seiner", folder / "specimen")), {}
    record_builder = RecordBuilder(rig.monitor)
    for word, hook_kg in (("safe", 0), ("danger", 4000)):
        rig.run(40, hook=hook_kg, gps=AT_SEA)
        found[word] = present(rig.monitor, ENGLISH)
        found |= {record.pop("kind"): record for record in record_builder.news(rig.now_s)}
    assert found["danger"]["state"] == "danger"
    criteria = ["DS1a", "DS1b", "EA1", "PL1", "PR1", "DS2", "EA2", "PL2", "PR2a", "PR2b", "SR2"]
    waves = {"loading": found["condition"]["loading"], "iswi": 1 / 3, "criteria": dict.fromkeys(criteria, 1 / 3)}
    return found | {"waves": waves, "entry": {"by": "screen", "do": "add", "feed": "loads.hold", "amount": 0.4}}


def memory_mb(process, key):
    return int(Path(f"/proc/{process.pid}/status").read_text().split(f"{key}:")[1].split()[0]) / 1000


def seven_days(folder, broker, real):
    """The real daemon, with a week of records 5 s apart."""
    boat = shutil.copytree(CASES / "seiner", folder / "seiner")
    with contextlib.ExitStack() as stack:
        relay = stack.enter_context(contextlib.closing(Relay(broker.port)))
        relay.cut()
        shore = Shore(folder / "fleet.sqlite", broker)
        stack.callback(shore.kill)
        shore.start(stderr=subprocess.DEVNULL)
        text = f'vessel = "vessel.toml"\ncondition = "deck-load.toml"\n[telemetry]\nca_file = "{broker.ca_file}"\n'
        (boat / "monitor.toml").write_text(f'{text}url = "{broker.url("seiner-19", relay.port)}"\n')
        daemon = subprocess.Popen([*ADRIZA, "run", boat / "monitor.toml"], stderr=subprocess.DEVNULL)
        stack.callback(daemon.wait)
        stack.callback(daemon.terminate)
        eventually((boat / "data/outbox.sqlite").exists)
        time.sleep(5)
        before_mb, count = memory_mb(daemon, "VmRSS"), 7 * DAY_S // 5
        Path(f"/proc/{daemon.pid}/clear_refs").write_text("5")  # forgets the peak so far
        log(boat / "data", ((5 * number, "condition", real["condition"]) for number in range(count)))
        time.sleep(35)  # she notices them, and is still filling the outbox when the link comes back
        relay.is_up, up_s = True, time.monotonic()
        eventually(lambda: shore.standing() == "DANGER")
        alarm_s = time.monotonic()
        stored = "SELECT count(*) AS count FROM records"
        while shore.read(lambda db: db.query(stored)[0]["count"] < count or boat_of(db, "seiner-19").missing):
            assert time.monotonic() - up_s < 600
            time.sleep(1)
        grown_mb = memory_mb(daemon, "VmHWM") - before_mb
        print(
            f"Alarm ashore {alarm_s - relay.connected_s:.2f} s after reconnecting, {alarm_s - up_s:.2f} s after link-up"
        )
        print(
            f"{count} records drained in {time.monotonic() - up_s:.0f} s; the daemon grew by {grown_mb:.1f} MB at most"
        )
        return alarm_s - up_s <= ALARM_WITHIN_S and grown_mb < 20


def a_day(folder, broker, real):
    """On a clock that is turned by hand, paho's included, so that keep-alives fall where they would."""
    chance, step_s = random.Random(1), 5
    (folder := folder / "lean").mkdir()
    roll = dict.fromkeys(["period_s", "gm_m", "gm_low_m", "gm_high_m", "heel_deg", "computed_gm_m"], 0.333333)
    steps = range(0, DAY_S, step_s)
    alarms, cuts = (chance.sample(steps[:-200], count) for count in (ALARMS, CUTS))
    events = {
        at_s: [("condition", real["condition"])] + [("waves", real["waves"]), ("roll", roll)] * (at_s % 60 == 0)
        for at_s in steps
    }
    for at_s in chance.choices(steps, k=ENTRIES):
        events[at_s].append(("entry", real["entry"]))
    for at_s in chance.choices(steps, k=BOXES):
        events[at_s].append(("entry", {"by": "scale", "do": "weigh_box"}))
    for at_s in (began_s + later_s for began_s in alarms for later_s in (0, 10, 60)):
        events[at_s].append(("alert", real["alert"]))
    log(folder, [])
    with (
        contextlib.closing(Relay(broker.port)) as relay,
        contextlib.closing(sqlite3.connect(folder / "logbook.sqlite")) as db,
    ):
        db.execute("PRAGMA synchronous = OFF")
        boat = Boat(
            folder, broker.url("seiner-19", relay.port), ca_file=broker.ca_file, profile="lean", position="exact"
        )
        ashore = Listener(broker.url("shore.1"), broker.ca_file, "adriza/v1/+/records")
        with patch("paho.mqtt.client.time_func", lambda: time.monotonic() + boat.ahead_s):
            for at_s in steps:
                word = "danger" if any(0 <= at_s - began_s < 60 for began_s in alarms) else "safe"
                boat.state, boat.ahead_s = real[word], at_s
                events[at_s][0] = "condition", real["condition"] | {"state": word}
                rows = [(real[word]["time"], at_s, kind, json.dumps(fields)) for kind, fields in events[at_s]]
                with db:
                    db.executemany("INSERT INTO records VALUES (NULL, 'seiner-19', ?, 'boot', ?, ?, ?)", rows)
                if at_s in cuts:
                    relay.cut()
                    relay.is_up = True
                boat.settle()
        boat.stop()
        kept = {record["seq"] for record in ashore.records() if record["kind"] in ("entry", "alert")}
        assert len(kept) == ENTRIES + BOXES + 3 * ALARMS
        print(f"Lean: {relay.wire_bytes / 1e6:.2f} MB on the wire in a day, with {relay.connections} connections")
        return relay.wire_bytes


def main(runs):
    with tempfile.TemporaryDirectory() as name:
        (secrets := Path(name) / "secrets").mkdir()
        broker = ShoreBroker(Path(name), make_secrets(secrets, key=["rsa:2048"]))
        broker.start()
        try:
            real = specimens(Path(name))
            met = "week" not in runs or seven_days(Path(name), broker, real)
            met &= "lean" not in runs or a_day(Path(name), broker, real) <= LEAN_BYTES
        finally:
            broker.kill()
    sys.exit(not met)


if __name__ == "__main__":
    main(sys.argv[1:] or ["week", "lean"])
