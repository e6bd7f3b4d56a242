"""The units, and `adriza doctor`. The watchdog is in test_faults.py, and the boot trial tries the installer."""

import asyncio
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from onboard.daemon.client import NoDaemonError
from onboard.daemon.systemd import Systemd
from onboard.doctor import computer, links
from onboard.doctor.examination import examination
from onboard.doctor.permissions import Account, permissions
from onboard.installation.load import read_installation
from tests.support.common import TESTS, adriza, edit


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd-analyze is not installed")
@pytest.mark.parametrize("name", ["adriza", "adriza-screen", "adriza-shore", "adriza-web"])
def test_systemd_finds_nothing_wrong_with_a_unit_and_little_exposed(tmp_path, name):
    unit = Path(shutil.copy(TESTS.parent / f"systemd/{name}.service", tmp_path))
    edit(unit, "/opt/adriza/current/bin/adriza", sys.executable)
    verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, name in verified.stderr) == (0, False)
    subprocess.run(["systemd-analyze", "security", "--offline=true", "--threshold=25", unit], check=True)


def test_the_collectors_service_is_given_the_authority_that_the_shore_guide_makes():
    guide, service = ((TESTS.parent / f"docs/{name}.md").read_text() for name in ("shore", "deployment"))
    assert re.search(r"--ca-file /\S+", guide)[0] in re.search("OPTIONS=.*", service)[0]


def test_systemd_is_told_on_a_path_and_is_never_waited_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NOTIFY_SOCKET", "./notify")
    systemd = Systemd()
    systemd.tell("to nobody")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind("./notify")
        for _ in range(2000):  # more than it can hold
            systemd.tell("READY=1", "STATUS=Watching Ría")
        assert listener.recv(100).decode() == "READY=1\nSTATUS=Watching Ría"


def test_a_daemon_that_was_spared_by_the_watchdog_still_ends_if_its_loop_hangs(tmp_path):
    hang = """if True:
        import asyncio, time
        from onboard.daemon.systemd import Systemd
        async def hang():
            asyncio.get_running_loop().call_soon(time.sleep, 60)
            await Systemd().feed_watchdog(lambda: 0)
        asyncio.run(hang())"""
    told = {"NOTIFY_SOCKET": str(tmp_path / "notify"), "WATCHDOG_USEC": "1000000"}
    done = subprocess.run([sys.executable, "-c", hang], env=os.environ | told, timeout=50)
    assert done.returncode == -signal.SIGALRM


def graded(monitor, listen_s):
    found = [(subject, each) for subject, findings in examination(monitor, listen_s) for each in findings]
    assert all(each.fix for _, each in found if each.grade != "ok")
    return [f"{each.grade} {subject} {each.text} {each.fix}".strip() for subject, each in found]


def test_the_doctor_listens_itself_and_beside_a_daemon_only_asks(live):
    alone = graded(live.monitor, 60)
    live.start()
    live.until_state("safe")
    live.command("silence")
    beside = graded(live.monitor, 60)  # the port is locked, so it could have read nothing
    for lines in (alone, beside):
        assert "ok sensor tanks.fuel reads 60 %." in lines
        assert [line for line in lines if line.startswith("FAULT")] == []
    assert f"ok uplink 127.0.0.1:{live.broker.port} lets her in." in alone
    assert f"ok uplink 127.0.0.1:{live.broker.port} can be reached." in beside


@pytest.mark.parametrize(
    ("first", "most_s", "taken"),
    [
        ({"tanks.fuel": "waiting"}, 60, 2),
        ({"latitude": "absent"}, 60, 2),
        ({"tanks.fuel": "stale"}, 60, 0),
        ({"tanks.fuel": "waiting"}, 0, 0),
    ],
)
def test_the_doctor_waits_only_for_what_a_new_daemon_has_not_heard_yet(first, most_s, taken):
    def seen(changes):
        health = {"roll": "ok", "latitude": "ok", "tanks.fuel": "ok"} | changes
        return {"links": [{"name": "port"}], "sensors": [{"feeds": key, "health": health[key]} for key in health]}

    answers = [seen(first), NoDaemonError(), seen({})]
    daemon = mock.Mock(snapshot=mock.AsyncMock(side_effect=answers))
    assert asyncio.run(links.ask(daemon, most_s)) is answers[taken]


def test_the_doctor_names_each_fault_and_no_password(live):
    live.wire.unplug()
    live.broker.stop()
    edit(live.monitor, "mqtt://", "mqtt://ana:hunter2@")
    edit(live.monitor, str(live.wire.path), str(live.wire.path.with_name("ttyUSB7")))
    done = adriza("doctor", live.monitor, "--seconds", 0.5)
    assert (done.returncode, done.stderr, "hunter2" in done.stdout) == (1, "", False)
    assert re.findall(r"^FAULT (\w+)", done.stdout, re.MULTILINE) == ["port", "broker", "sensor", "sensor"]
    assert "ttyUSB7 may be another adapter" in done.stdout


def test_the_doctor_sees_what_the_daemons_user_cannot_reach(boat):
    installation, status = read_installation(boat / "monitor.toml"), boat.stat()
    boat.chmod(0o700)
    stranger = Account("adriza", status.st_uid + 1, (status.st_gid + 1,))
    [unread, unwritten] = permissions(installation, stranger)
    assert ("may not read" in unread.text, "chown -R adriza:" in unwritten.fix) == (True, True)
    assert [each.grade for each in permissions(installation, Account.of_daemon(boat / "data"))] == ["ok"]


def test_the_doctor_sees_a_clock_that_is_behind_the_logbook(tmp_path):
    (logbook := tmp_path / "logbook.sqlite").touch()
    assert [each.grade for each in computer.clock(tmp_path)] != ["FAULT"]
    os.utime(logbook, (0, logbook.stat().st_mtime + 86400))
    assert [each.grade for each in computer.clock(tmp_path)] == ["FAULT"]
