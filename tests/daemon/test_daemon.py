"""End to end: real bytes in, through the real daemon, to its socket and logbook."""

import asyncio
import contextlib
import fcntl
import json
import os
import socket
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from paho.mqtt import publish
from pytest import approx

from onboard.daemon.address import socket_address
from onboard.daemon.jobs import run_jobs_in_worker
from onboard.daemon.server import _line
from onboard.daemon.service import Service
from onboard.installation.load import read_installation
from onboard.logbook.recorder import Recorder
from onboard.sensors.serial_port import SerialPort
from sim.broker import HOST
from tests.support.common import ADRIZA, adriza, adriza_afresh, assess_json, edit, eventually
from tests.support.live import amounts, in_force
from tests.support.logged import records
from tests.support.patient import PatientDaemon
from tests.support.rig import HOOK, Rig


def may_be_real_time():
    asking = "import os; os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(2))"
    return os.cpu_count() > 1 and subprocess.run([sys.executable, "-c", asking], check=False).returncode == 0


def test_every_thread_of_the_daemon_goes_ahead_of_other_programs_but_not_its_worker(live):
    def are_first(pid):
        policies = []
        for thread in (int(each.name) for each in Path(f"/proc/{pid}/task").iterdir()):
            with contextlib.suppress(ProcessLookupError):  # the one that connects to the shore soon ends
                policies.append(os.sched_getscheduler(thread) & ~os.SCHED_RESET_ON_FORK)
        return [policy == os.SCHED_RR for policy in policies]

    live.start(ADRIZA)  # a forked one has a thread of the tests
    live.until(lambda snapshot: snapshot["iswi_is_current"] and snapshot["limits"])
    pid, is_allowed = live.process.pid, may_be_real_time()
    assert len(are_first(pid)) > 6  # the loop, messages, logbook, port, broker, uplink and adviser
    assert set(are_first(pid)) == {is_allowed}
    [worker] = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    assert not any(are_first(worker))


def test_text_that_is_not_unicode_does_not_stop_the_snapshots():
    assert json.loads(_line({"trouble": "no file \udce9"})) == {"trouble": "no file \udce9"}


def test_a_lift_goes_from_the_wire_to_an_alarm_and_the_logbook(live, boat):
    live.start(ADRIZA)
    live.until_state("safe")
    for feed, amount in (("tanks.water", 50), ("loads.hold", 4), ("loads.deck", 1)):
        assert live.command("set", feed=feed, amount=amount) == {"refused": None, "query": False, "saved": True}
    live.says["hook"] = "2500"
    live.until(lambda snapshot: snapshot["state"] == "danger" and snapshot["iswi_is_current"])

    snapshot = json.loads(adriza_afresh("status", live.monitor, "--json").stdout)
    [expected] = assess_json(boat / "vessel.toml", boat / "hauling.toml", "--cmo", "1.1")
    assert snapshot["assessment"]["galician"] == expected["galician"]
    assert snapshot["assessment"]["iswi"]["value"] == approx(expected["iswi"]["value"])
    assert [(a["key"], a["priority"], a["state"]) for a in snapshot["alerts"]] == [("lift_heavy", "alarm", "active")]
    assert "Lift too heavy" in adriza("status", live.monitor).stdout

    live.command("acknowledge")
    live.says["hook"] = "0"
    assert live.until_state("safe")["alerts"] == []
    live.stop()
    assert [alert["state"] for alert in live.records("alert") if alert["key"] == "lift_heavy"] == [
        "active",
        "acknowledged",
        "normal",
    ]
    hauling = next(condition for condition in live.records("condition") if condition["loading"]["loads.hook"] == 2.5)
    assert (hauling["state"], hauling["gm_m"]) == ("danger", approx(0.569, abs=0.001))
    assert approx(expected["iswi"]["value"]) in [record["iswi"] for record in live.records("waves")]
    assert adriza("status", live.monitor).returncode == 1


def test_it_starts_with_no_port_or_broker_and_finds_them_again_each_time(live):
    live.gives_up_soon_on("tanks.fuel", "loads.hook")
    for _ in range(2):
        live.wire.unplug()
        live.broker.stop()
        live.process or live.start()
        lost = live.until(lambda snapshot: [sensor["health"] for sensor in snapshot["sensors"][:2]] == ["stale"] * 2)
        assert lost["state"] == "danger"
        assert all(link["trouble"] for link in lost["links"])
        live.wire.plug()
        live.broker.start()
        assert not any(link["trouble"] for link in live.until_state("safe")["links"])


def test_garbage_is_counted_and_dropped_while_all_else_goes_on(live):
    live.start()
    live.until_state("safe")
    live.wire.write(b"\xff\x00\x9c\r\n$IIXDR,E,10,P,FUEL#0*00\r\n$IIXDR,E,1\r\n")
    for payload in (b"\xff\xfe", "{", "true", "1e999", "x" * 200_000):
        live.broker.publish(HOOK, payload)
    with socket.socket(socket.AF_UNIX) as stranger, socket_address(live.data_dir) as address:
        stranger.connect(address)
        stranger.sendall(b"not json\n" + b"x" * 70_000)
    assert live.command("fly")["refused"]
    live.says["fuel"] = "IIXDR,E,55,P,FUEL#0"
    snapshot = live.until(lambda s: amounts(s)["tanks.fuel"] == 55 and sum(link["garbled"] for link in s["links"]) == 8)
    assert (snapshot["state"], snapshot["alerts"]) == ("safe", [])


def test_a_retained_value_is_not_a_reading(live):
    del live.says["hook"]
    live.gives_up_soon_on("loads.hook")
    publish.single(HOOK, "0", qos=1, retain=True, hostname=HOST, port=live.broker.port)  # until the broker has it
    live.start()
    live.says["hook"] = "{"  # once this is counted, the retained value has come before it
    snapshot = live.until(lambda s: s["state"] != "unknown" and any(link["garbled"] for link in s["links"]))
    assert (snapshot["state"], snapshot["sensors"][1]["age_s"]) == ("danger", None)
    assert {link["trouble"] for link in snapshot["links"]} == {None}


def test_a_confirmed_entry_survives_a_kill_and_a_second_daemon_is_refused(live):
    live.start()
    second = adriza("run", live.monitor)
    assert (second.returncode, "another daemon" in second.stderr) == (2, True)
    assert live.command("add", feed="loads.deck", amount=16, sure=True)["saved"]
    live.kill()
    snapshot = live.start()
    assert (amounts(snapshot)["loads.deck"], snapshot["state"]) == (16, "danger")
    assert ("loading_unconfirmed" in in_force(snapshot), live.records("replaced")) == (False, [])


def test_a_damaged_logbook_is_kept_aside_and_the_loading_is_not_trusted(live):
    (live.data_dir / "logbook.sqlite").write_bytes(b"not a database" * 100)
    live.start()
    assert in_force(live.until_state("caution")) == {"loading_unconfirmed"}
    assert live.command("silence")["saved"]
    assert [path.read_bytes() for path in live.data_dir.glob("logbook-damaged-*.sqlite")] == [b"not a database" * 100]
    live.kill()
    assert "loading_unconfirmed" in in_force(live.start())
    live.command("acknowledge")
    live.until_state("safe")


def test_an_emptied_logbook_is_not_taken_for_a_first_start(live):
    (live.data_dir / "logbook.sqlite").touch()
    assert "loading_unconfirmed" in in_force(live.start())


@pytest.mark.parametrize("trace", ["last-good-files.zip", "outbox.sqlite"])
def test_a_deleted_logbook_is_not_taken_for_a_first_start(boat, trace):
    (boat / "monitor.toml").write_text('vessel = "vessel.toml"\ncondition = "departure.toml"')
    (boat / "data" / trace).touch()

    async def serve():
        service, stopping = Service(read_installation(boat / "monitor.toml")), asyncio.Event()
        running = asyncio.create_task(service.run(stopping))
        await service.ready.wait()
        snapshot = await PatientDaemon(boat / "data").snapshot()
        stopping.set()
        await running
        return snapshot["state"], in_force(snapshot)

    assert asyncio.run(serve()) == ("caution", {"loading_unconfirmed"})
    assert [record["kept_as"] for record in records(boat / "data/logbook.sqlite", "replaced")] == [None]


def test_a_terminal_that_takes_no_more_messages_stops_no_alarm(live):
    unread, full = os.pipe()
    os.write(full, bytes(fcntl.fcntl(full, fcntl.F_GETPIPE_SZ)))
    live.start(stderr=full)
    live.says["hook"] = "3000"
    assert "lift_heavy" in in_force(live.until_state("danger"))
    for end in (unread, full):
        os.close(end)


def test_a_logbook_that_cannot_be_written_stops_no_alarm_and_catches_up(live):
    live.start()
    live.until_state("safe")
    with contextlib.closing(sqlite3.connect(live.data_dir / "logbook.sqlite")) as intruder:
        intruder.execute("BEGIN IMMEDIATE")
        assert live.command("set", feed="loads.deck", amount=16, sure=True) == {
            "refused": None,
            "query": False,
            "saved": False,
        }
        live.until(lambda snapshot: in_force(snapshot) == {"stability_low", "logbook_failed"})
    live.until(lambda snapshot: in_force(snapshot) == {"stability_low"})
    assert [entry["amount"] for entry in live.records("entry")] == [16]


def test_a_logbook_from_a_newer_release_is_left_alone(live):
    with contextlib.closing(sqlite3.connect(live.data_dir / "logbook.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    before = (live.data_dir / "logbook.sqlite").read_bytes()
    live.start(can_save=False)
    live.until(lambda snapshot: {"logbook_failed", "loading_unconfirmed"} <= in_force(snapshot))
    assert (live.data_dir / "logbook.sqlite").read_bytes() == before


def test_a_data_folder_too_deep_for_a_socket_address(live, boat):
    edit(live.monitor, '"data"', f'"{"deep" * 30}"')
    live.data_dir = (boat / "data").rename(boat / ("deep" * 30))
    live.start()
    assert adriza("status", live.monitor).returncode == 0


def test_a_silent_port_is_opened_again(wire):
    news = []
    port = SerialPort(str(wire.path), 9600, "8N1", "scale", news.append, reopen_after_s=0.1)
    port.start()
    eventually(lambda: len(news) >= 2)
    port.stop()
    assert {delivery.trouble for delivery in news} == {None}


@pytest.mark.parametrize(
    ("code", "patience_s", "detail"), [("pass", 120, "stopped"), ("import time; time.sleep(600)", 0.2, "took too long")]
)
def test_a_wave_worker_that_dies_or_hangs_is_reported(boat, code, patience_s, detail):
    rig = Rig(boat)
    recorder = Recorder(rig.installation, clock=lambda: rig.now_s)
    rig.monitor = recorder.monitor

    async def until_reported():
        task = asyncio.create_task(run_jobs_in_worker(recorder, [sys.executable, "-c", code], patience_s))
        async with asyncio.timeout(120):
            while not rig.run(1)["alerts"]:
                await asyncio.sleep(0.05)
        task.cancel()

    asyncio.run(until_reported())
    assert (rig.snapshot["state"], rig.alerts) == ("safe", {"waves_failed": "active"})
    assert detail in rig.snapshot["alerts"][0]["detail"]
