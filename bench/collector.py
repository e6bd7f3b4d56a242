"""How many boats a collector can serve, through Mosquitto with the shipped configuration and TLS.

Every 10 s each boat sends a state, and a record in a message of its own, which is the dearest way to send one. They
all share one connection. The limit is found by emptying a queue that was filled while the collector was stopped.
"""

import contextlib
import os
import socket
import ssl
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench.uplink import specimens
from onboard.shore.fleet import fleet
from onboard.shore.opening import opened
from onboard.telemetry.messages import LIFE_S, encoded
from sim.broker import HOST
from tests.support.shore_rig import NOON, Shore
from tests.support.shore_servers import Postgres, ShoreBroker, make_secrets, password

GALICIA, EVERY_S, TARGET_PER_S, ROUNDS = 4664, 10, 2500, 3
_EXPIRY = b"\x05\x02" + struct.pack("!I", LIFE_S)


def _text(text):
    return struct.pack("!H", len(text)) + text.encode()


def _packet(first, body):
    head, size = [first], len(body)
    while size >= 128:
        head.append(size % 128 + 128)
        size //= 128
    return bytes([*head, size]) + body


class Fleet:
    """Speaks MQTT by hand, since paho would take the processor that the collector needs."""

    def __init__(self, broker, real):
        self._link = ssl.create_default_context(cafile=broker.ca_file).wrap_socket(
            socket.create_connection((HOST, broker.port)), server_hostname=HOST
        )
        login = _text("fleet") + _text("other") + _text(password("other"))
        self._link.sendall(_packet(0x10, _text("MQTT") + b"\x05\xc2\xff\xff\x00" + login))
        assert self._link.recv(100)[3] == 0
        stamp = {"vessel": "%s", "logbook": "00000000-0000-0000-0000-000000000000"}
        state = {"boot": "0123456789ab", "connection": 1, "number": "%d", "every_s": EVERY_S, "sent": "%d"}
        self._state = encoded(stamp | state | real["safe"]).replace(b'"%d"', b"%d")
        self._record = encoded({"seq": "%d", "time": NOON, "kind": "condition", **real["condition"]}).replace(
            b'"%d"', b"%d"
        )
        self._records = encoded(stamp)[:-1] + b',"after":%d,"through":%d,"records":[%s]}'

    def send(self, boats, after, count=1, states=True):
        for first in range(0, len(boats), 20):  # Mosquitto takes 20 at a time
            lot, packets = boats[first : first + 20], []
            for mid, boat in enumerate(lot, 1):
                name, through = f"boat-{boat}", after + count
                records = b",".join(self._record % seq for seq in range(after + 1, through + 1))
                payload = self._records % (name.encode(), after, through, records)
                packets.append(_packet(0x32, _text(f"adriza/v1/{name}/records") + bytes([0, mid]) + _EXPIRY + payload))
                if states:
                    payload = self._state % (name.encode(), through, after)
                    packets.append(_packet(0x31, _text(f"adriza/v1/{name}/state") + _EXPIRY + payload))
            self._link.sendall(b"".join(packets))
            answers = b""
            while len(answers) < 4 * len(lot):
                answers += (more := self._link.recv(4096))
                assert more, "the broker hung up"
            assert answers[1::4] == b"\x02" * len(lot), "the broker did not take them"


def cpu_s(*pids):
    """With their children, living and dead."""
    ticks = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            fields = path.read_text().rpartition(")")[2].split()
            if int(path.parent.name) in pids or int(fields[1]) in pids:
                ticks += sum(map(int, fields[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def wait_for(db, boats, through):
    """By the spans, since counting the records would load the database."""
    deadline_s = time.monotonic() + 300
    while db.query("SELECT count(*) AS count FROM logbooks WHERE spans = ?", f"[[0, {through}]]")[0]["count"] < boats:
        assert time.monotonic() < deadline_s
        time.sleep(0.25)


def measure(folder, secrets, real, where, boats, collectors):
    folder.mkdir()
    broker = ShoreBroker(folder, secrets)
    with (broker.folder / "acl").open("a") as acl:
        acl.write("\nuser other\ntopic write adriza/v1/#\n")
    with contextlib.ExitStack() as stack:
        broker.start()
        stack.callback(broker.kill)
        shores = [Shore(where, broker, f"shore.{number + 1}") for number in range(collectors)]
        for up, shore in enumerate(shores, 1):
            stack.callback(shore.kill)
            shore.start(up)
        db, sender = stack.enter_context(opened(where)), Fleet(broker, real)
        parts = {"collector": [shore.process.pid for shore in shores], "broker": [broker.process.pid]}
        if db.IS_SHARED:
            parts["database"] = [int(db.query("SELECT pg_read_file('postmaster.pid') AS text")[0]["text"].split()[0])]
        print(f"{db.name.split()[0] if db.IS_SHARED else 'SQLite'}, {boats} boats, {collectors} collector(s):")
        before_s, began_s = {part: cpu_s(*pids) for part, pids in parts.items()}, time.monotonic()
        for tick in range(ROUNDS * 100):
            time.sleep(max(began_s + tick * EVERY_S / 100 - time.monotonic(), 0))
            sender.send(range(tick % 100, boats, 100), tick // 100)
        wait_for(db, boats, ROUNDS)
        late_s = time.monotonic() - began_s - ROUNDS * EVERY_S
        shares = {part: (cpu_s(*pids) - before_s[part]) / (ROUNDS * EVERY_S) for part, pids in parts.items()}
        load = os.getloadavg()[0]
        fresh = db.query("SELECT count(*) AS count FROM boats WHERE number = ?", ROUNDS)[0]["count"]
        print(f"  all stored {late_s:.1f} s after the last was due; {fresh} latest states; load {load:.1f}")
        print("  cores needed:", ", ".join(f"{part} {share:.2f}" for part, share in shares.items()))
        began_s = time.monotonic()
        fleet(db, 0, 24)
        print(f"  fleet view read in {1000 * (time.monotonic() - began_s):.0f} ms")
        rates, after = [], ROUNDS
        for each, rounds, senders in ((1, 6, GALICIA), (20, 1, GALICIA)) if collectors == 1 else ():
            shores[0].kill()
            for _ in range(rounds):
                sender.send(range(senders), after, each, states=False)
                after += each
            shores[0].spawn(stderr=subprocess.DEVNULL)
            began_s = time.monotonic()
            wait_for(db, senders, after)
            rates.append((total := each * rounds * senders) / (time.monotonic() - began_s))
            per_cpu_s = total / cpu_s(shores[0].process.pid)
            print(f"  {each} a message: {rates[-1]:.0f} records/s, start-up included; {per_cpu_s:.0f} a CPU second")
        stored = db.query("SELECT count(*) AS count FROM records")[0]["count"]
        assert stored == ROUNDS * boats + (after - ROUNDS) * GALICIA
        return late_s < EVERY_S and min(rates, default=TARGET_PER_S) >= TARGET_PER_S


def main(runs):
    with tempfile.TemporaryDirectory() as name, contextlib.closing(Postgres()) as postgres:
        (secrets := Path(name) / "secrets").mkdir()
        common, met = (make_secrets(secrets), specimens(Path(name))), True
        if "sqlite" in runs:
            met &= measure(Path(name) / "a", *common, f"{name}/fleet.sqlite", GALICIA, 1)
        if "postgres" in runs:
            met &= measure(Path(name) / "b", *common, postgres.new_database(), GALICIA, 1)
        if "tenfold" in runs:  # measured, with no target
            measure(Path(name) / "c", *common, postgres.new_database(), 10 * GALICIA, 2)
    sys.exit(not met)


if __name__ == "__main__":
    main(sys.argv[1:] or ["sqlite", "postgres", "tenfold"])
