"""One boat's folder and instruments, with the `adriza` of any release."""

import asyncio
import contextlib
import json
import re
import shutil
import sqlite3
import subprocess
import time
import zipfile

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.sensors.nmea0183 import sentence
from sim.broker import HOST, Broker
from sim.wire import Wire
from tests.support.common import eventually
from tests.support.devices import repeating
from tests.support.patient import PatientDaemon

HOME = "/srv/boat"  # where the kept files were written. The logbook and the last good files name it
PORTS = "multiplexer", "deck-scale"
QUAY, AT_SEA = "4213.800,N,00845.600,W", "4210.000,N,00905.000,W"


def stored_records(path):
    """Straight from the public table of a logbook or a shore database."""
    with contextlib.closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as db:
        rows = db.execute("SELECT vessel, seq, time, kind, body FROM records ORDER BY seq").fetchall()
    return [dict(zip(("vessel", "seq", "time", "kind"), row, strict=False)) | json.loads(row[-1]) for row in rows]


def alert_keys(snapshot):
    return {alert["key"] for alert in snapshot["alerts"] if alert["state"] != "rectified"}


class Boat(contextlib.ExitStack):
    """Whatever it starts ends with it."""

    def __init__(self, adriza, folder):
        super().__init__()
        self.adriza, self.folder, self.monitor = adriza, folder, folder / "monitor.toml"
        self.says = {"fuel": (62, 61), "place": QUAY, "knots": 0, "roll": 0.0, "deck_kg": 0, "hook_kg": 0}

    def run(self, *arguments):
        command = [*self.adriza, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, stdin=subprocess.DEVNULL)
        assert done.returncode == 0, f"adriza {arguments}: {done.stdout[-2000:]}{done.stderr}"
        return done.stdout

    def json_lines(self, *arguments):
        return [json.loads(line) for line in self.run(*arguments).splitlines()]

    def spawn(self, *arguments):
        command = [*self.adriza, *map(str, arguments)]
        process = subprocess.Popen(command, cwd=self.folder, stdin=subprocess.DEVNULL, start_new_session=True)
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def start_broker(self):
        broker = Broker(self.folder)
        broker.start()
        self.callback(broker.stop)
        return broker

    def plug_in(self, broker, every_s=0.1):
        wires = [Wire(self.folder / name) for name in PORTS]
        for wire in wires:
            wire.plug()
            self.callback(wire.unplug)
        self.enter_context(repeating(lambda: self._talk(*wires, broker), every_s))

    def _talk(self, multiplexer, scale, broker):
        says = dict(self.says)
        roll_deg = says["roll"]() if callable(says["roll"]) else says["roll"]
        lines = [f"IIXDR,E,{percent},P,FUEL#{n}" for n, percent in enumerate(says["fuel"]) if percent is not None]
        # A fix or a roll that never stirs would be taken for frozen.
        tick = int(time.monotonic())
        place, roll_deg = says["place"].replace(",N,", f"{tick % 10},N,"), roll_deg + tick % 2 / 10
        clock = time.strftime("%H%M%S", time.gmtime(tick))
        lines += [f"GPRMC,{clock},A,{place},{says['knots']},270,140326,,,A", "IIMWV,20,T,4,M,A"]
        multiplexer.write(b"".join(map(sentence, [*lines, f"IIXDR,A,{roll_deg:.1f},D,ROLL"])))
        scale.write(f"ST,GS,+{says['deck_kg']:07.1f}kg\r\n".encode())
        broker.publish("boat/block/load", str(says["hook_kg"]))

    def start_daemon(self):
        self.daemon = self.spawn("run", self.monitor)
        return self.until(lambda snapshot: all(each["health"] != "waiting" for each in snapshot["sensors"]))

    def stop_daemon(self):
        self.daemon.terminate()
        assert self.daemon.wait() == 0

    def until(self, holds, within_s=120):
        def matching():
            assert self.daemon.poll() is None, "the daemon has ended"
            with contextlib.suppress(NoDaemonError):
                snapshot = asyncio.run(Daemon(self.folder / "data").snapshot())
                return snapshot if holds(snapshot) else None

        return eventually(matching, within_s, every_s=0.2)

    def command(self, do, **fields):
        reply = asyncio.run(PatientDaemon(self.folder / "data").command({"do": do, **fields}))
        assert not reply["refused"], reply

    def move_in(self, broker):
        """Gives a copy of the kept files this folder and this broker, in the last good files too."""

        def moved(text):
            return re.sub(rb"mqtt://[\d.:]+", broker.url.encode(), text.replace(HOME.encode(), bytes(self.folder)))

        self.monitor.write_bytes(moved(self.monitor.read_bytes()))
        path = self.folder / "data/last-good-files.zip"
        with zipfile.ZipFile(path) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in files.items():
                archive.writestr(moved(name.encode()).decode(), moved(content))

    @classmethod
    def copy_of(cls, release, adriza, scratch):
        return cls(adriza, shutil.copytree(release / "files", scratch / "boat"))


class Subscriber:
    """Somebody's own program on the broker."""

    def __init__(self, boat, broker):
        self.messages, subscribed = [], []
        self._client = client = Client(CallbackAPIVersion.VERSION2, protocol=MQTTProtocolVersion.MQTTv5)
        options = SubscribeOptions(qos=1, noLocal=True, retainAsPublished=True)
        client.on_connect = lambda *_: client.subscribe("adriza/#", options=options)
        client.on_subscribe, client.on_message = lambda *_: subscribed.append(True), self._take
        client.connect(HOST, broker.port)
        client.loop_start()
        boat.callback(self.close)
        eventually(lambda: subscribed)

    def _take(self, _client, _data, message):
        if message.payload:
            expiry_s = getattr(message.properties, "MessageExpiryInterval", None)
            how = {"topic": message.topic, "qos": message.qos, "retain": bool(message.retain), "expiry_s": expiry_s}
            self.messages.append(how | {"payload": json.loads(message.payload)})

    def heard(self, leaf):
        return [each["payload"] for each in self.messages if each["topic"].endswith(f"/{leaf}")]

    def records(self):
        return [record for message in self.heard("records") for record in message["records"]]

    def publish(self, topic, payload, qos=1, retain=False, expiry_s=None):
        properties = Properties(PacketTypes.PUBLISH)
        if expiry_s:
            properties.MessageExpiryInterval = expiry_s
        self._client.publish(topic, json.dumps(payload), qos, retain, properties).wait_for_publish(60)

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()
