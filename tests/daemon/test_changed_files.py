"""The boat's files, changed under a running daemon."""

import asyncio
import contextlib
import sqlite3
import sys

import pytest
from pytest import approx

from onboard.daemon import file_watch, last_good
from onboard.daemon.file_check import examine
from onboard.files.errors import InputError
from tests.support.common import adriza, edit, eventually
from tests.support.live import amounts, in_force
from tests.support.witness import never_green

# A fault that the check of her files cannot foresee. And a fork ends her, if it could copy another thread's lock.
FAILS_ON_A_HEAVIER_BOAT = """
import os, threading
from onboard.daemon.service import Service
from onboard.__main__ import main
def build(service, installation, before, build=Service.__init__):
    assert installation.vessel.lightship.mass_t < 79, "too heavy"
    build(service, installation, before)
Service.__init__ = build
os.register_at_fork(before=lambda: threading.active_count() > 1 and os._exit(9))
main()
"""


def refusal(live):
    snapshot = live.until(lambda snapshot: "files_refused" in in_force(snapshot))
    return next(alert["detail"] for alert in snapshot["alerts"] if alert["key"] == "files_refused"), snapshot


def test_bad_files_leave_the_last_good_in_force_and_good_ones_lose_nothing(live, boat):
    edit(live.monitor, '"data"', '"elsewhere"')
    live.data_dir = live.data_dir.rename(boat / "elsewhere")
    live.start()
    before_t = live.until_state("safe")["assessment"]["displacement_t"]
    assert eventually((kept := live.data_dir / last_good.FILE_NAME).exists)
    assert kept.stat().st_mode & 0o077 == 0

    sound = live.monitor.read_text()
    live.kill()
    live.monitor.write_bytes(bytes(len(sound)))  # as a power cut can leave it
    live.start()
    assert refusal(live)[0].startswith("monitor.toml: is not text")
    assert "Changed files not taken up" in adriza("status", live.monitor).stdout

    with contextlib.closing(sqlite3.connect(live.data_dir / "logbook.sqlite", timeout=30)) as intruder:
        intruder.execute("BEGIN IMMEDIATE")
        assert live.command("set", feed="loads.deck", amount=16, sure=True)["saved"] is False
        with never_green(live):
            live.monitor.write_text(sound)
            edit(boat / "vessel.toml", "mass_t = 78.0", "mass_t = 79.0")
            taken = live.until(lambda s: s["assessment"]["displacement_t"] == approx(before_t + 16 + 1))
    assert (amounts(taken)["loads.deck"], "files_refused" in in_force(taken)) == (16, False)
    assert "loading_unconfirmed" not in in_force(live.until(bool))
    eventually(lambda: live.records("entry"))
    assert [entry["amount"] for entry in live.records("entry")] == [16]
    eventually(lambda: b"mass_t = 79.0" in last_good.recall(live.monitor)[str(boat / "vessel.toml")])


def test_files_that_pass_but_do_not_start_her_give_way_to_the_last_good(live, boat):
    command = [sys.executable, "-c", FAILS_ON_A_HEAVIER_BOAT]
    live.start(command)
    before_t = live.until_state("safe")["assessment"]["displacement_t"]
    eventually((live.data_dir / last_good.FILE_NAME).exists)
    edit(boat / "vessel.toml", "mass_t = 78.0", "mass_t = 79.0")
    assert "too heavy" in refusal(live)[0]
    live.stop()
    live.start(command)
    assert "too heavy" in refusal(live)[0]
    assert live.until_state("safe")["assessment"]["displacement_t"] == approx(before_t)


def test_a_file_is_judged_only_once_it_lies_still_and_a_missing_one_is_waited_for(boat, monkeypatch):
    monkeypatch.setattr(file_watch, "_POLL_S", 0.02)
    monkeypatch.setattr(file_watch, "_SETTLE_S", 0.01)
    first, stamped = examine(boat / "monitor.toml")
    hull, refusals, shares, stay = (boat / "hull.stl").read_bytes(), asyncio.Queue(), [], file_watch._stay

    def copy_more():
        if shares:
            (boat / "new.stl").write_bytes(hull[: len(hull) * shares.pop(0) // 20])

    def stay_while_it_is_copied(stamped, for_s):
        """More of the file comes during each wait, however long the computer takes over it."""
        if for_s:
            copy_more()
        return stay(stamped, for_s)

    monkeypatch.setattr(file_watch, "_stay", stay_while_it_is_copied)

    async def change():
        better = asyncio.create_task(file_watch.FileWatch(first.path, stamped).better_files(first, refusals.put_nowait))
        edit(boat / "vessel.toml", "hull.stl", "new.stl")
        assert "new.stl: cannot be read" in str(await refusals.get())
        shares.extend(range(1, 21))
        copy_more()
        return await better

    assert asyncio.run(asyncio.wait_for(change(), 120)).files[str(boat / "new.stl")] == hull
    assert refusals.empty()


def test_a_refusal_holds_no_password_and_another_boats_copy_is_not_used(boat):
    good, _ = examine(monitor := boat / "monitor.toml")
    last_good.keep(monitor, good.data_dir, good.files)
    (other := boat / "other.toml").write_text('broker = "mqtts://ana:hunter2@shore.example"')
    error, _ = examine(other)
    assert ("broker: should be a table" in str(error), "hunter2" in str(error)) == (True, False)
    with pytest.raises(InputError):
        last_good.in_place_of(other, error)
    with pytest.raises(InputError):
        last_good.find_daemon(other)
