"""Each kind of link, from the monitor file to her sensors, against a stand-in on loopback."""

import contextlib
import fcntl
import json
import os
import socket
import socketserver
import struct
import subprocess
import sys
import threading
import time
import tomllib
from types import SimpleNamespace

import pytest
from pytest import approx
from websockets.sync.server import serve

from onboard.cli.survey import Survey
from onboard.daemon.transports import transports_of
from onboard.doctor import links as doctor
from onboard.files.errors import InputError
from onboard.installation.load import read_installation
from onboard.installation.settings import BoatBroker
from onboard.installation.telemetry import Access
from onboard.logbook.recording_replay import RecordingReplay, recording_of
from onboard.monitor.inputs.binding import Binding
from onboard.sensors import mqtt, serial_port, streams
from onboard.sensors.broker_address import BrokerAddress
from onboard.sensors.messages import Messages
from onboard.sensors.nmea0183 import sentence
from onboard.sensors.reading import BROKER
from onboard.sensors.throttle import FLOODED
from onboard.telemetry.connection import Connection, Login, RefusedError
from onboard.telemetry.displays import Displays
from onboard.words.translator import ENGLISH
from tests.sensors.stand_ins import send, udp_url
from tests.support.common import TESTS, adriza, eventually
from tests.support.devices import repeating

HOST, SEINER = "127.0.0.1", TESTS / "cases/seiner"
ROLL = sentence("IIXDR,A,-12.5,D,ROLL")
PATHS = [{"path": "navigation.attitude", "value": {"roll": -0.2182}}, {"path": "sensors.winch.load", "value": 1500}]
DELTA = json.dumps({"context": "vessels.self", "updates": [{"$source": "can0.35", "values": PATHS}]})
HOOK = '{ feeds = "loads.hook", path = "sensors.winch.load", unit = "kg" }'
REGISTER = '{ feeds = "loads.hook", modbus = { unit_id = 255, address = 4 }, unit = "kg" }'
FIX = '{"class":"TPV","device":"/dev/ttyUSB0","mode":3,"lat":42.235,"lon":-8.78}'
STATE = {"time": "", "name": "Her", "state": "safe", "alerts": [], "position": None}


def installed(folder, text):
    path = folder / "monitor.toml"
    path.write_text(f'vessel = "{SEINER}/vessel.toml"\ncondition = "{SEINER}/departure.toml"\n{text}')
    return read_installation(path, cache_dir=folder.parent / "cache")


@contextlib.contextmanager
def listening(installation):
    news = []
    (link,) = transports_of(installation.settings, installation.sensors, news.append).all
    link.start()
    try:
        yield news
    finally:
        link.stop()


def readings(news):
    return [reading for delivery in news[:] for reading in delivery.decoded.readings]


def troubles(news):
    return " ".join(ENGLISH.text(delivery.trouble) for delivery in news[:] if delivery.trouble)


def bound(installation, news):
    (sensor,) = [each for each in installation.sensors if each.feeds != "longitude"]
    binding, link = Binding(installation.feeds[sensor.feeds], sensor), installation.settings.serial[0].port
    return [reading.value for reading in readings(news) if binding.is_mine(link, reading)]


@contextlib.contextmanager
def serving(converse):
    with socketserver.TCPServer((HOST, 0), lambda client, *_: converse(client)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"{HOST}:{server.server_address[1]}"
        finally:
            server.shutdown()


def test_udp_takes_only_readings_and_only_from_its_sender(tmp_path):
    url = udp_url()
    with listening(installed(tmp_path, f'serial = [{{ port = "{url}", sender = "{HOST}" }}]')) as news:
        eventually(lambda: news)
        send(url, sentence("IIXDR,A,0,D,ROLL"), sender="127.0.0.2")
        send(url, sentence("IIACK,001"), sentence("IIACN,,,10001,1,A,C"), ROLL[:9], ROLL[9:], b"$HCHDM,3,M")
        send(url, sentence("IIHDT,7,T").strip())
        eventually(lambda: 7 in [reading.value for reading in readings(news)])
        assert [reading.value for reading in readings(news)] == [-12.5, 7]
        with repeating(lambda: send(url, *[ROLL * 300] * 5), 0.005):
            eventually(lambda: any(delivery.trouble == FLOODED for delivery in news[:]))


def test_a_flood_of_datagrams_is_reported_by_a_computer_too_slow_to_read_it(monkeypatch):
    """On its clock, reading each takes half as long again as the limit allows. More come while it reads."""

    def take(delivery):
        news.append(delivery)
        taken[0] += (count := len(delivery.decoded.readings))
        send(url, *[ROLL] * (count or 200))

    news, taken, url = [], [0], udp_url()
    clock = SimpleNamespace(monotonic=lambda: 1.5 * taken[0] / serial_port.MAX_LINES_PER_S, sleep=time.sleep)
    monkeypatch.setattr(serial_port, "time", clock)
    port = serial_port.SerialPort(url, 4800, "8N1", "nmea0183", take, reopen_after_s=float("inf"))
    port.start()
    try:
        eventually(lambda: "too much data" in troubles(news))
    finally:
        port.stop()


def test_udp_waits_for_an_address_that_is_taken(tmp_path):
    url = udp_url()
    installation, other = installed(tmp_path, f'serial = [{{ port = "{url}" }}]'), socket.socket(type=socket.SOCK_DGRAM)
    other.bind((HOST, int(url.rpartition(":")[2])))
    with listening(installation) as news, repeating(lambda: send(url, ROLL)):
        eventually(lambda: "in use" in troubles(news))
        other.close()
        eventually(lambda: readings(news))
    seen = {"links": [{"name": url, "trouble": "Address already in use"}]}
    assert "stop any other program" in str(list(doctor.port(installation.settings.serial[0], seen, None)))


def test_decode_listens_on_udp():
    command = [sys.executable, "-m", "onboard", "decode", url := udp_url()]
    with repeating(lambda: send(url, ROLL)), subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        line = process.stdout.readline()
        process.kill()
    assert json.loads(line)["value"] == -12.5
    assert adriza("decode", url, "--sender", "gateway").returncode == 2


def signalk(client):
    if b'"subscribe"' in client.recv(999):
        client.sendall(f"{DELTA}\r\n".encode())


def gpsd(client):
    client.sendall(b'{"class":"VERSION","release":"3.25"}\r\n')
    if client.recv(999).startswith(b"?WATCH="):
        client.sendall(f"{FIX}\r\n".encode())


def modbus(client):
    if (request := client.recv(999))[2:] == bytes.fromhex("0000 0006 FF 03 0004 0001"):
        client.sendall(request[:2] + bytes.fromhex("0000 0005 FF 03 02 05DC"))


@pytest.mark.parametrize(
    ("protocol", "server", "sensor", "line", "value"),
    [
        ("signalk", signalk, HOOK, DELTA, 1500),
        ("gpsd", gpsd, '{ feeds = "position", talker = "gpsd.ttyUSB0" }', FIX, 42.235),
        ("modbus_tcp", modbus, REGISTER, "modbus.255 3:4 1500", 1500),
    ],
    ids=["signalk", "gpsd", "modbus"],
)
def test_a_server_that_hangs_up_is_asked_again_and_its_recording_replays(
    tmp_path, protocol, server, sensor, line, value
):
    with serving(server) as address:
        text = f'serial = [{{ port = "tcp://{address}", protocol = "{protocol}" }}]\nsensors = [{sensor}]'
        with listening(installation := installed(tmp_path, text)) as news:
            eventually(lambda: len(bound(installation, news)) >= 2)
    assert set(bound(installation, news)) == {value}
    (path := tmp_path / "trip.txt").write_text("".join(f"2026-03-14T06:00:00.{at}Z {line}\n" for at in range(4)))
    replay = RecordingReplay(installation)
    list(replay.play_file(recording_of(installation, path)))
    assert replay.unheard == []


def test_a_websocket_is_joined_again_and_its_summary_binds(tmp_path):
    def converse(client):
        if client.request.path.startswith("/signalk/v1/stream?") and "subscribe" in client.recv():
            client.send(json.dumps(json.loads(DELTA), indent=1))

    with serve(converse, HOST, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"ws://{HOST}:{server.socket.getsockname()[1]}"
        text = f'serial = [{{ port = "{url}" }}]\nsensors = [{{ feeds = "roll" }}]'
        with listening(installation := installed(tmp_path, text)) as news:
            eventually(lambda: len(bound(installation, news)) >= 2)
    assert bound(installation, news)[:2] == approx([-12.5] * 2, abs=0.01)
    (survey := Survey()).add(url, readings(news))
    assert {"feeds": "roll", "path": "navigation.attitude", "talker": "can0.35"} in tomllib.loads(survey.report({}))[
        "sensors"
    ]


def test_can_frames_are_read_as_the_kernel_gives_them(tmp_path, monkeypatch):
    class Bus(socket.socket):
        def bind(self, address):
            asked.append(address)

    asked, (near, far) = [], socket.socketpair(type=socket.SOCK_DGRAM)
    kernel = SimpleNamespace(**vars(socket) | {"socket": lambda *kind: asked.append(kind) or Bus(fileno=near.detach())})
    monkeypatch.setattr(streams, "socket", kernel)
    text = 'serial = [{ port = "can://can0" }]\nsensors = [{ feeds = "tanks.fuel", name = "FUEL#2" }]'
    with far, listening(installation := installed(tmp_path, text)) as news:
        for flags, level in (0xC0000000, "0000"), (0xA0000000, "0000"), (0x80000000, "093D"):  # remote, error, data
            far.send(struct.pack("=IB3x8s", flags | 0x19F21123, 8, bytes.fromhex(f"02{level}E02E0000FF")))
        assert eventually(lambda: bound(installation, news)) == [62.5]
    assert asked == [(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW), ("can0",)]


def test_a_device_is_shut_to_other_programs_and_one_that_had_it_first_is_noticed(wire, monkeypatch):
    def is_shut():
        return any(fcntl.ioctl(other, 0x80045440, bytes(4)))  # TIOCGEXCL

    other = os.open(wire.path, os.O_RDONLY | os.O_NOCTTY)
    monkeypatch.setattr(streams, "_PSEUDO_TERMINALS", ())
    with contextlib.closing(streams.Device(str(wire.path), 4800, "8N1")) as device:
        for _ in range(3):
            wire.write(b"$")
            assert (device.read(60), device.read(0), device.shared_s > 0) == (b"$", b"", False)
        wire.write(b"$")
        eventually(lambda: os.read(other, 999))
        assert (device.read(0), device.shared_s > 0, is_shut()) == (b"", True, True)
    assert not is_shut()
    os.close(other)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('serial = [{ port = "udp://127.0.0.1:1", alerts = ["ALR"] }]', "only takes readings"),
        ('serial = [{ port = "udp://127.0.0.1:1", protocol = "sics" }]', "only listens"),
        ('serial = [{ port = "tcp://127.0.0.1:1", sender = "127.0.0.1" }]', "only for a udp"),
        ('serial = [{ port = "can://can0", protocol = "scale" }]', "carries only"),
        (f'serial = [{{ port = "tcp://127.0.0.1:1", protocol = "modbus" }}]\nsensors = [{REGISTER}]', "1 to 247"),
        (f"sensors = [{HOOK}]", "a path needs a topic"),
        ('broker = { url = "mqtts://127.0.0.1", check_name = false }', "any public certificate"),
    ],
)
def test_keys_that_do_not_suit_a_link_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        installed(tmp_path, text)


def test_a_library_is_loaded_only_for_a_link_that_needs_it():
    libraries = {"websockets", "pymodbus", "paho", "pynmeagps", "scipy"}
    code = f"import sys, onboard.daemon.transports; print({libraries} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("keys", "trouble"),
    [
        (', ca_file = "broker/ca.crt"', "mismatch"),
        (', ca_file = "broker/stranger.crt", check_name = false', "not trusted"),
        (', ca_file = "none.crt"', "ca_file cannot be used"),
        (', ca_file = "broker/server.crt", check_name = false', ""),
    ],
)
def test_a_broker_with_its_own_certificate(tmp_path, shore_broker, keys, trouble):
    url = shore_broker.url("seiner-19").replace(HOST, "localhost")
    with listening(installed(tmp_path, f'broker = {{ url = "{url}"{keys} }}')) as news:
        eventually(lambda: news)
    said = troubles(news[:1])
    assert (trouble in said, bool(said)) == (True, bool(trouble))
    if trouble:
        (finding,) = doctor.broker(url, {"links": [{"name": BROKER, "trouble": said}]}, False)
        assert "ca_file" in finding.fix


def test_a_broker_that_is_down_does_not_fill_the_log(tmp_path, caplog):
    with socket.socket() as deaf, caplog.at_level("DEBUG"):
        deaf.bind((HOST, 0))
        with listening(installed(tmp_path, f'broker.url = "mqtt://{HOST}:{deaf.getsockname()[1]}"')) as news:
            eventually(lambda: "cannot connect" in troubles(news))
    assert caplog.messages == []


def packets(client):
    """Of MQTT: the first byte and the body of each."""
    stream = client.makefile("rb")
    with contextlib.suppress(OSError):
        while first := stream.read(1):
            size = shift = 0
            while (byte := stream.read(1)[0]) & 0x80:
                size, shift = size | (byte & 0x7F) << shift, shift + 7
            yield first[0], stream.read(size | byte << shift)


def strict_broker(client):
    """It refuses every subscription, and in MQTT 5 any packet over 100 bytes."""
    for first, body in packets(client):
        if first == 0x10:
            is_5 = body[6] == 5
            client.sendall(bytes.fromhex("2008 0000 05 2700000064" if is_5 else "2002 0000"))
        elif first == 0x82:
            client.sendall(b"\x90" + bytes([3 + is_5]) + body[:2] + (b"\x00\x87" if is_5 else b"\x80"))


def test_a_refused_subscription_is_told_aboard_and_ashore(tmp_path):
    with serving(strict_broker) as address:
        sensor = '{ feeds = "loads.hook", topic = "winch/kg", unit = "kg" }'
        with listening(installed(tmp_path, f'broker.url = "mqtt://{address}"\nsensors = [{sensor}]')) as news:
            eventually(lambda: "will not let us read winch/kg" in troubles(news))
        connection = Connection(Login(Access(url=f"mqtt://{address}"), tmp_path, "shore"), [].append)
        with contextlib.closing(connection):
            connection.open(60, 60)
            connection.subscribe("adriza/+/state", 0)
            with pytest.raises(RefusedError, match=r"read adriza/\+/state"):
                eventually(lambda: connection.pump(0.1))


def displayed_until(address, find):
    displays = Displays("her", BoatBroker(url=f"mqtt://{address}"))
    displays.start()
    try:
        eventually(lambda: displays.offer(STATE, time.monotonic()) or find(displays))
        return displays.trouble and ENGLISH.text(displays.trouble)
    finally:
        displays.stop()


def test_a_brokers_packet_limit_is_named():
    with serving(strict_broker) as address:
        assert "too large" in displayed_until(address, lambda displays: displays.trouble)


def test_displays_are_served_without_mqtt_5_but_nothing_is_retained():
    def old_broker(client):
        for first, body in packets(client):
            if first == 0x10:
                client.sendall(b"\x20\x02\x00" + bytes([body[6] == 5]))
            elif first >> 4 == 3:
                published.append(first)
                client.sendall(b"\x40\x02" + body[2 + body[1] :][:2])

    published = []
    with serving(old_broker) as address:
        assert (displayed_until(address, lambda _: published), published[0]) == (None, 0x32)


def test_a_flood_on_a_topic_is_reported_by_a_computer_too_slow_to_read_it(monkeypatch):
    """On its clock, reading each message takes half as long again as the limit allows."""

    def flooding_broker(client):
        for first, _ in packets(client):
            if first == 0x10:
                client.sendall(b"\x20\x02\x00\x00" + b"\x30\x06\x00\x03a/b1" * 3000)

    def clock():
        return 1.5 * len(news) / mqtt.MAX_MESSAGES_PER_S

    news = []
    monkeypatch.setattr(mqtt, "time", SimpleNamespace(monotonic=clock))
    with serving(flooding_broker) as address:
        address = BrokerAddress.parse(f"mqtt://{address}")
        subscriber = mqtt.Subscriber(address, Messages({"a/b": [None]}, None), [], news.append)
        subscriber.start()
        try:
            eventually(lambda: "a/b: too much data" in troubles(news))
        finally:
            subscriber.stop()
