"""What befalls a box that nobody looks after, through the real daemon.

A missing port, a dead broker, a damaged logbook and a hung worker's time limit are in test_daemon.py, and floods in
test_field_faults.py. Each test on the shared daemon must leave her green again.
"""

import contextlib
import os
import select
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path

import pytest
from pytest import approx

from onboard.daemon.address import SOCKET_NAME, socket_address
from onboard.sensors.adapters import Adapters
from onboard.sensors.nmea0183 import sentence
from onboard.vessel.hull_cache import cached
from sim.broker import Broker
from sim.wire import Wire
from tests.support.common import ADRIZA, TESTS, eventually
from tests.support.devices import repeating
from tests.support.live import Live, amounts, in_force
from tests.support.witness import lifting, never_green

YEAR_S = 365 * 86400


def plug(wire, usb_socket):
    """As udev would name it."""
    wire.plug()
    (link := wire.path.parent / "serial/by-path" / usb_socket).parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(f"../../{wire.path.name}")


@pytest.fixture(scope="module")
def _one_daemon(tmp_path_factory, _seiner_with_cache):
    folder = shutil.copytree(_seiner_with_cache, tmp_path_factory.mktemp("unattended") / "seiner")
    with contextlib.ExitStack() as stack:
        plug(wire := Wire(folder / "ttyUSB0"), "usb-0:1.3")
        stack.callback(wire.unplug)
        (broker := Broker(folder)).start()
        stack.callback(broker.stop)
        live = stack.enter_context(contextlib.closing(Live(folder, wire, broker)))
        live.gives_up_soon_on("tanks.fuel")
        live.systemd = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        live.systemd.bind(address := f"\0adriza-test-{os.getpid()}")
        live.systemd.settimeout(60)
        told = {"NOTIFY_SOCKET": f"@{address[1:]}", "WATCHDOG_USEC": "6000000"}
        live.start([sys.executable, "-P", TESTS / "support/afflicted.py"], env=os.environ | told, umask=0)
        yield live


@pytest.fixture
def afloat(_one_daemon):
    _one_daemon.until_state("safe")
    yield _one_daemon
    _one_daemon.until_state("safe")
    assert _one_daemon.process.poll() is None


def worker_of(live):
    def find():
        children = Path(f"/proc/{live.process.pid}/task/{live.process.pid}/children").read_text().split()
        return next((int(pid) for pid in children if b"job_worker" in Path(f"/proc/{pid}/cmdline").read_bytes()), None)

    return eventually(find)


def test_the_watchdog_is_fed_only_while_she_is_assessed_and_spares_a_working_heel_alarm(afloat):
    def told():
        return afloat.systemd.recv(1000).decode()

    def has_news():
        return select.select([afloat.systemd], [], [], 0)[0]

    assert next(each for each in iter(told, "") if "READY" in each) == "READY=1\nSTATUS=Watching Seiner 19"
    assert b"NOTIFY_SOCKET" not in Path(f"/proc/{worker_of(afloat)}/environ").read_bytes()
    while has_news():
        told()
    assert told() == "WATCHDOG=1"

    (throw := afloat.monitor.with_name("throw")).touch()
    afloat.until(lambda snapshot: "calculation_failed" in in_force(snapshot))
    with never_green(afloat):
        patience = next(each for each in iter(told, "") if each != "WATCHDOG=1")
        assert 1800e6 < int(patience.removeprefix("WATCHDOG_USEC=")) < 3600e6
        time.sleep(1.7)  # over one beat
        afloat.until(bool)  # by its answer the daemon has done all that was due
        assert not has_news()
    throw.unlink()
    assert told() == "WATCHDOG_USEC=6000000\nWATCHDOG=1"


def test_only_the_group_may_use_the_socket_whatever_the_umask(afloat):
    assert (afloat.data_dir / SOCKET_NAME).stat().st_mode & 0o777 == 0o660


def test_an_adapter_that_comes_back_under_another_name_is_followed_even_through_a_flood(afloat):
    wire = afloat.wire
    wire.unplug()
    afloat.until(lambda snapshot: snapshot["sensors"][0]["health"] == "stale" and snapshot["state"] != "safe")
    with lifting(afloat):
        wire.path = wire.path.with_name("ttyUSB1")
        plug(wire, "usb-0:1.3")
        afloat.until(lambda snapshot: snapshot["sensors"][0]["health"] == "ok")
        with repeating(lambda: wire.write(sentence("IIXDR,E,60,P,FUEL#0") * 100), 0.005):
            afloat.until(lambda s: any(link["dropped"] for link in s["links"]) and "lift_heavy" in in_force(s))


def test_neither_a_deaf_screen_nor_a_hung_or_dead_wave_worker_stops_an_alarm(afloat):
    afloat.until(lambda snapshot: snapshot["iswi_is_current"])
    os.kill(hung := worker_of(afloat), signal.SIGSTOP)
    with socket.socket(socket.AF_UNIX) as deaf, socket_address(afloat.data_dir) as address:
        deaf.connect(address)
        deaf.sendall(b"{}\n" * 200)  # far more snapshots than the socket can hold
        with lifting(afloat):
            assert not afloat.until(bool)["iswi_is_current"]
            os.kill(hung, signal.SIGKILL)
            afloat.until(lambda snapshot: "waves_failed" in in_force(snapshot))
        afloat.until(lambda snapshot: snapshot["iswi_is_current"] and "waves_failed" not in in_force(snapshot))


def test_a_clock_that_jumps_a_year_either_way_ages_no_sensor_and_hides_no_lost_one(afloat):
    def jump(shift_s):
        (draft := afloat.monitor.with_name("draft")).symlink_to(str(shift_s))
        draft.replace(draft.with_name("shift_s"))
        assert afloat.command("silence")["saved"]
        with contextlib.closing(sqlite3.connect(afloat.data_dir / "logbook.sqlite")) as db:
            [(logged,)] = db.execute("SELECT time FROM records ORDER BY seq DESC LIMIT 1")
        assert datetime.fromisoformat(logged).timestamp() == approx(time.time() + shift_s, abs=600)

    del afloat.says["hook"]  # or its next reading would hide the harm. It may be silent for 30 s
    afloat.until(lambda snapshot: snapshot["sensors"][1]["age_s"] > 0.3)
    jump(YEAR_S)
    assert afloat.until(bool)["sensors"][1]["health"] == "ok"
    afloat.says["hook"] = "0"
    afloat.until_state("safe")
    with lifting(afloat):
        fuel = afloat.says.pop("fuel")
        jump(-YEAR_S)
        afloat.until(lambda snapshot: snapshot["sensors"][0]["health"] == "stale")
        afloat.says["fuel"] = fuel


def test_no_restart_shows_green_while_she_lies_over_even_with_her_hull_cache_ruined(live):
    def is_heard(snapshot):
        return snapshot["sensors"][0]["health"] == snapshot["sensors"][1]["health"] == "ok"

    live.says["roll"] = knocked_down = "IIXDR,A,35.0,D,ROLL"
    live.start()
    live.until(is_heard)
    live.command("silence")  # a step, so that the assessment has her fuel as it is read
    gm_m = live.until(lambda snapshot: "heel" in in_force(snapshot))["assessment"]["gm_m"]
    assert live.command("silence")["saved"]
    with never_green(live):
        live.kill()
        live.says["roll"] = "IIXDR,A,20.0,D,ROLL"  # too much, but it takes seconds to tell from a roll
        for table in (live.data_dir / "cache").iterdir():
            table.write_bytes(table.read_bytes()[:1000])
        live.start()
        live.until(is_heard)
        live.stop()
        live.says["roll"] = knocked_down
        live.start()
        assert live.until(lambda snapshot: "heel" in in_force(snapshot))["assessment"]["gm_m"] == approx(gm_m)


def test_no_damaged_byte_of_a_cache_file_is_believed(tmp_path):
    arrays = {"first": [1.5] * 12, "second": [[2.0, 3.0]]}
    cached(tmp_path, "hull", [], lambda: arrays)
    [path] = tmp_path.iterdir()
    sound = path.read_bytes()
    assert {key: each.tolist() for key, each in cached(tmp_path, "hull", [], pytest.fail).items()} == arrays
    for at in range(0, len(sound), 3):
        path.write_bytes(sound[:at] + bytes([sound[at] ^ 2]) + sound[at + 1 :])
        assert cached(tmp_path, "hull", [], lambda: arrays) is arrays


def test_adapters_that_swap_names_are_not_taken_for_each_other(tmp_path):
    first, second, adapters = Wire(tmp_path / "ttyUSB0"), Wire(tmp_path / "ttyUSB1"), Adapters()
    for wire, usb_socket in ((first, "a"), (second, "b")):
        plug(wire, usb_socket)
        adapters.device(str(wire.path))
        wire.unplug()
    (tmp_path / "serial/by-path/a").unlink()
    plug(first, "b")
    assert Path(adapters.device(str(second.path))).resolve() == first.path.resolve()
    with pytest.raises(OSError, match="ttyUSB0"):
        adapters.device(str(first.path))
    first.unplug()


@pytest.fixture
def card(live):
    """A small disk for the data folder, mounted where only the daemon sees it. Gives a way to run a command there."""
    script = 'mount -t tmpfs -o size=2m,nr_inodes=40 card "$0" && echo mounted && exec cat'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, live.data_dir]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this machine lets no user mount a disk of their own")
        live.data_dir = Path(f"/proc/{holder.pid}/root{live.data_dir}")
        yield ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        live.process.terminate()
        live.process.wait()


def test_she_starts_and_alarms_on_a_full_disk_and_again_once_it_is_read_only(live, card, boat):
    for number in range(40):  # until neither a byte nor a file will fit
        with contextlib.suppress(OSError):
            (live.data_dir / f"junk{number}").write_bytes(bytes(100_000))
    live.start([*card, *ADRIZA], can_save=False)
    assert not (live.data_dir / SOCKET_NAME).exists()
    assert live.command("set", feed="loads.deck", amount=16, sure=True)["saved"] is False
    live.until(lambda snapshot: {"stability_low", "logbook_failed"} <= in_force(snapshot))
    with never_green(live):
        for junk in live.data_dir.glob("junk*"):
            junk.unlink()
        live.command("acknowledge")  # so that the doubt at the next start is that start's own
        live.until(lambda snapshot: not {"logbook_failed", "loading_unconfirmed"} & in_force(snapshot))
        assert live.command("silence")["saved"]
        live.kill()
        shutil.rmtree(live.data_dir / "cache", ignore_errors=True)
        (live.data_dir / "cache").symlink_to((boat / "data/cache").rename(boat / "cache"))  # saves two builds
        subprocess.run([*card, "mount", "-o", "remount,ro,bind", live.monitor.with_name("data")], check=True)
        assert amounts(live.start([*card, *ADRIZA], can_save=False))["loads.deck"] == 16
        second = subprocess.run([*card, *ADRIZA, "run", live.monitor], capture_output=True, text=True, timeout=60)
        assert (second.returncode, "another daemon" in second.stderr) == (2, True)
        live.until(lambda snapshot: {"stability_low", "logbook_failed", "loading_unconfirmed"} <= in_force(snapshot))
