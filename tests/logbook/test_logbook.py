"""The logbook file: its format, its cap, and what becomes of it on a bad disk."""

import asyncio
import contextlib
import json
import random
import resource
import shutil
import sqlite3
import subprocess
import threading
import tracemalloc
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onboard.daemon.service import Service
from onboard.installation.load import read_installation
from onboard.logbook import schema, writer
from onboard.logbook.reader import Reader
from onboard.logbook.recorder import Batch
from onboard.logbook.store import Store
from onboard.logbook.tape import Segment, pack, rounded, unpack
from onboard.sensors.reading import Decoded, Delivery, Reading
from tests.support.common import TESTS, append, edit, eventually
from tests.support.live import amounts, in_force
from tests.support.logged import Logged, records, spoil
from tests.support.patient import PatientDaemon
from tests.support.rig import AT_SEA, IN_THE_RIA


def sql(path, query):
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        return db.execute(query).fetchall()


@pytest.fixture
def format_1(tmp_path):
    return shutil.copyfile(TESTS / "released/0.1.0/files/data/logbook.sqlite", tmp_path / "logbook.sqlite")


def add_a_column(db):
    db.table("records").add_column("witness", str, not_null_default="nobody")


def test_a_migration_keeps_all_and_runs_once(format_1):
    before = records(format_1), sql(format_1, "SELECT * FROM logbook, readings")
    for _ in range(2):
        Store(format_1, [*schema.MIGRATIONS, add_a_column]).close()
    assert sql(format_1, "SELECT DISTINCT witness FROM records") == [("nobody",)]
    with pytest.raises(schema.NewerFormatError):
        Store(format_1)
    sql(format_1, "PRAGMA user_version = 1")
    assert (records(format_1), sql(format_1, "SELECT * FROM logbook, readings")) == before


def test_a_migration_that_fails_half_way_changes_nothing(format_1):
    before = sql(format_1, "SELECT * FROM records, pragma_user_version")
    with pytest.raises(sqlite3.OperationalError, match="duplicate column"):
        Store(format_1, [*schema.MIGRATIONS, add_a_column, add_a_column])
    assert sql(format_1, "SELECT * FROM records, pragma_user_version") == before


def test_it_tells_who_silenced_what_and_when_and_where_she_was(boat):
    run = Logged(boat)
    run.run(40, position=IN_THE_RIA)
    run.run(1, hook=4000)
    assert run.apply("silence", by="plotter")
    run.run(9)
    assert run.apply("acknowledge", by="button")
    run.run(2, position=AT_SEA)
    run.stop()
    assert [
        (record["time"][11:19], record["kind"], record.get("state") or record["keys"], record["by"])
        for record in records(run.path)
        if "by" in record
    ] == [
        ("06:02:21", "entry", ["lift_heavy"], "plotter"),
        ("06:02:21", "alert", "silenced", "plotter"),
        ("06:02:30", "entry", ["lift_heavy"], "button"),
        ("06:02:30", "alert", "acknowledged", "button"),
    ]
    assert [record["ground"]["cmo"] for record in records(run.path, "ground")] == [0.9, 1.1]
    last = records(run.path, "condition")[-1]
    assert (last["latitude_deg"], last["longitude_deg"], last["state"]) == (42.15, -9.083333, "danger")
    [files] = records(run.path, "files")
    digest = subprocess.check_output(["sha256sum", boat / "hull.stl"], text=True).split()[0]
    assert files["sha256"]["hull.stl"] == digest
    assert [record["kind"] for record in records(run.path)[:: len(records(run.path)) - 1]] == ["start", "stop"]


def test_no_secret_of_the_monitor_file_is_kept(boat):
    edit(boat / "monitor.toml", "mqtt://127.0.0.1:1883", "mqtt://boat:sardine1@127.0.0.1:1883")
    edit(boat / "monitor.toml", '"mqtt://127.0.0.1:1884"', '"mqtt://boat:sardine2@127.0.0.1:1884"  # was sardine3')
    (run := Logged(boat)).stop()
    kept = Reader(run.path).kept_files(sql(run.path, "SELECT boot FROM runs")[0][0])
    assert b"sardine" not in b"".join([*kept.contents.values(), run.path.read_bytes()])
    assert kept.installation().sensors == run.installation.sensors


READINGS = st.builds(
    Reading, st.sampled_from(["roll_deg", "mass_kg"]), st.none() | st.floats(allow_nan=False), st.text()
)
DELIVERIES = st.builds(
    Delivery, st.text(), st.builds(Decoded, st.lists(READINGS).map(tuple), st.integers(0, 9)), st.none() | st.text()
)


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 10**11), DELIVERIES), min_size=1, max_size=5))
def test_raw_readings_come_back_as_the_monitor_had_them(taken):
    segment = Segment(3, 0, "{}", [(now_ms, "take", rounded(delivery)) for now_ms, delivery in taken])
    assert unpack(3, pack(segment)) == segment


def noise(number):
    """A stretch that packs to some 10 kB."""
    return Segment(number, number, random.randbytes(9500).hex(), [(number, "step", None)])


SAMPLE = {"kind": "condition", "cause": "sample", "padding": "x" * 900}


def test_the_cap_drops_the_oldest_samples_and_readings_and_nothing_else(tmp_path):
    logbook, sizes = writer.LogbookWriter(path := tmp_path / "logbook.sqlite", "boat", max_mb=1), []
    logbook.start()
    used = "SELECT (page_count - freelist_count) * 4096 FROM pragma_page_count, pragma_freelist_count"
    for number in range(150):
        kept = [{"kind": "entry", "number": number}, {"kind": "alert", "number": number}]
        logbook.write(Batch(number, kept + [SAMPLE] * 10, {"number": number}, noise(number)))
        assert logbook.flush().result(60)
        eventually(lambda: Reader(path).rows(used)[0][0] <= 950_000)
        sizes += Reader(path).rows("PRAGMA page_count")[0]
    logbook.close()
    assert max(sizes) * 4096 <= 1e6
    for kind in ("entry", "alert"):
        assert [record["number"] for record in records(path, kind)] == list(range(150))
    samples, raw = [record["seq"] for record in records(path, "condition")], sql(path, "SELECT number FROM readings")
    assert samples == [seq for seq in range(samples[0], 1801) if seq % 12 not in (1, 2)]
    assert raw == [(number,) for number in range(raw[0][0], 150)]
    assert 5 < len(raw) < len(samples) / 10 < 100
    assert sql(path, "SELECT body FROM memory") == [('{"number": 149}',)]


def test_a_lowered_cap_gives_the_room_back_and_no_number_is_used_again(tmp_path):
    with contextlib.closing(Store(path := tmp_path / "logbook.sqlite")) as store:
        row = {
            "vessel": "",
            "time": "2026-03-14T06:00Z",
            "boot": "",
            "monotonic_s": 0,
            "kind": "condition",
            "routine": 1,
        }
        store.append([row | {"body": json.dumps(SAMPLE)}] * 3000)
        while store.thin(1, ""):
            pass
        store.append([row | {"body": "{}"}])
    assert [record["seq"] for record in records(path)] == [3000, 3001]
    assert path.stat().st_size < 100_000


def test_damage_in_the_middle_is_found_and_she_carries_on_in_a_new_logbook(boat):
    run = Logged(boat)
    for count in range(40):
        assert run.apply("set", feed="loads.hold", amount=count / 10, sure=True)
    run.stop()
    [(old_id,)] = sql(run.path, "SELECT id FROM logbook")
    spoil(run.path, b'"amount":2.0')

    run = Logged(boat, 200)
    [aside] = eventually(lambda: list(run.path.parent.glob("logbook-damaged-*.sqlite")))
    assert run.apply("silence")
    run.stop()
    assert [record["kept_as"] for record in records(run.path, "replaced")] == [aside.name]
    assert (records(run.path)[0]["seq"], len(records(run.path, "files"))) == (1, 1)
    assert sql(run.path, "SELECT id FROM logbook") != [(old_id,)]
    (run := Logged(boat, 300)).stop()
    assert (run.amount("loads.hold"), run.alerts) == ((3.9, "entry"), {})


@pytest.mark.parametrize(
    "harm",
    ["UPDATE memory SET body = '{\"aboard'", "UPDATE memory SET body = '{\"aboard\": 7}'", "DROP TABLE memory"],
)
def test_a_loading_that_cannot_be_read_is_not_trusted_and_the_logbook_goes_on(boat, harm):
    (run := Logged(boat)).stop()
    sql(run.path, harm)
    run = Logged(boat, 200)
    assert (run.alerts, run.apply("acknowledge")) == ({"loading_unconfirmed": "active"}, True)
    run.stop()
    (run := Logged(boat, 300)).stop()
    assert run.alerts == {}


def test_a_logbook_deleted_under_the_daemon_is_begun_again(boat):
    run = Logged(boat)
    assert run.apply("silence")
    for part in run.path.parent.glob("logbook.sqlite*"):
        part.unlink()
    assert run.apply("set", feed="loads.hold", amount=3)
    run.stop()
    assert [entry["amount"] for entry in records(run.path, "entry")] == [3]


def test_a_disk_that_takes_no_more_stops_no_alarm_and_loses_no_entry(live):
    live.start(stderr=subprocess.DEVNULL)
    live.until_state("safe")
    limits = resource.prlimit(live.process.pid, resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
    assert not live.command("set", feed="loads.hold", amount=3)["saved"]
    live.says["hook"] = "3000"
    live.until(lambda snapshot: in_force(snapshot) == {"lift_heavy", "logbook_failed"})
    resource.prlimit(live.process.pid, resource.RLIMIT_FSIZE, limits)
    live.until(lambda snapshot: in_force(snapshot) == {"lift_heavy"})
    eventually(lambda: {"lift_heavy", "logbook_failed"} <= {alert["key"] for alert in live.records("alert")})
    live.kill()
    assert [entry["amount"] for entry in live.records("entry")] == [3]
    assert amounts(live.start())["loads.hold"] == 3


@pytest.fixture
def small_disk(boat):
    read_installation(boat / "monitor.toml")
    shutil.move(boat / "data", boat / "elsewhere")
    (disk := boat / "data").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", disk], capture_output=True).returncode:
        pytest.skip("mounting a small disk needs root")
    (disk / "cache").symlink_to(boat / "elsewhere/cache")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@contextlib.contextmanager
def full(disk):
    with pytest.raises(OSError, match="No space"):
        (disk / "filler").write_bytes(bytes(3_000_000))
    yield
    (disk / "filler").unlink()


@contextlib.contextmanager
def read_only(disk):
    subprocess.run(["mount", "-o", "remount,ro", disk], check=True)
    yield
    subprocess.run(["mount", "-o", "remount,rw", disk], check=True)


@pytest.mark.parametrize("fault", [full, read_only])
def test_she_resumes_from_a_disk_that_cannot_be_written_and_it_catches_up_by_itself(boat, small_disk, fault):
    run = Logged(boat)
    assert run.apply("set", feed="loads.hold", amount=3)
    run.stop()
    with fault(small_disk):
        run = Logged(boat, 200)
        assert not run.apply("add", feed="loads.hold", amount=1)
        run.run(1, hook=4000)
        assert (run.amount("loads.hold")[0], run.alerts.keys()) == (4, {"lift_heavy", "logbook_failed"})
    eventually(lambda: run.writer.trouble is None)
    assert [entry["amount"] for entry in records(run.path, "entry")] == [3, 1]
    run.stop()
    assert not list(small_disk.glob("*damaged*"))


def test_what_waits_for_the_disk_is_bounded_and_entries_outlast_samples(tmp_path):
    logbook, segment = writer.LogbookWriter(path := tmp_path / "logbook.sqlite", "boat"), noise(0)
    logbook.write(Batch(0, [{"kind": "entry"}]))
    tracemalloc.start()
    for number in range(300):  # its thread has not started, which is as if the disk hung
        logbook.write(Batch(number, [SAMPLE] * 30, None, Segment(number, 0, "{}", segment.events * 5000)))
    held_bytes = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held_bytes < 4e6  # of the 24 MB that it was given
    logbook.start()
    assert logbook.flush().result(60)
    logbook.close()
    assert len(records(path, "entry")) == 1


def test_a_disk_that_hangs_is_trouble(tmp_path, monkeypatch):
    answers = threading.Event()
    monkeypatch.setattr(writer, "_HUNG_S", 0.05)
    monkeypatch.setattr(Store, "append", lambda *_: answers.wait())
    logbook = writer.LogbookWriter(tmp_path / "logbook.sqlite", "boat")
    logbook.start()
    assert "does not answer" in eventually(lambda: logbook.trouble).message
    answers.set()
    eventually(lambda: logbook.trouble is None)
    logbook.close()


def test_samples_wait_for_company_and_an_entry_does_not(tmp_path, monkeypatch):
    """The writer's clock is turned by hand, and each time that it finds nothing to do is noted."""
    now_s, idle_at_s = 0.0, []
    monkeypatch.setattr(writer, "time", SimpleNamespace(monotonic=lambda: now_s))
    logbook = writer.LogbookWriter(path := tmp_path / "logbook.sqlite", "boat")
    wait = logbook._changed.wait
    monkeypatch.setattr(logbook._changed, "wait", lambda _: idle_at_s.append(now_s) or wait(0.01))
    logbook.write(Batch(0, [{"kind": "start"}]))
    logbook.start()
    assert logbook.flush().result(60)
    logbook.write(Batch(1, [SAMPLE]))
    now_s = 30.0
    eventually(lambda: idle_at_s.count(30) > 1)
    assert len(records(path)) == 1
    logbook.write(Batch(2, [{"kind": "entry"}]))
    now_s = 35.0
    eventually(lambda: len(records(path)) == 3)
    logbook.close()


@pytest.fixture
def unhurried(monkeypatch):
    """A command is answered only when the disk has taken it or has failed, however late the first save is."""
    monkeypatch.setattr("onboard.daemon.service._SAVE_WITHIN_S", 120.0)
    monkeypatch.setattr(writer, "_CLOSE_WITHIN_S", 120.0)


def test_one_service_after_another_leaves_nothing_behind(live, boat, unhurried):
    append(live.monitor, "[gpio]\nbuzzer = 17\nbutton = 27")

    def held():
        children = Path("/proc/thread-self/children").read_text().split()  # the loop's thread starts them all
        threads = {each for each in threading.enumerate() if not each.name.startswith("asyncio_")}  # its pool may grow
        return threads, len(list(Path("/proc/self/fd").iterdir())), len(children)

    async def serve(amount):
        service, stopping = Service(read_installation(live.monitor)), asyncio.Event()
        running = asyncio.create_task(service.run(stopping))
        await service.ready.wait()
        assert (await PatientDaemon(live.data_dir).command({"do": "add", "feed": "loads.hold", "amount": amount}))[
            "saved"
        ]
        snapshot = await PatientDaemon(live.data_dir).snapshot()
        stopping.set()
        await running
        return amounts(snapshot)["loads.hold"]

    async def in_turn():
        first = await serve(0.5)
        await asyncio.sleep(0.5)
        threads, descriptors, children = held()
        assert [await serve(amount) - first for amount in (1, 2)] == [1, 3]
        async with asyncio.timeout(120):
            while not ((now := held())[0] <= threads and now[1] <= descriptors and now[2] <= children):
                await asyncio.sleep(0.05)
        assert asyncio.all_tasks() == {asyncio.current_task()}

    asyncio.run(in_turn())
    assert [record["kind"] for record in records(boat / "data/logbook.sqlite", "start", "stop")] == [
        "start",
        "stop",
    ] * 3


def test_a_new_service_takes_over_what_the_disk_had_not_taken(boat, unhurried):
    (boat / "monitor.toml").write_text('vessel = "vessel.toml"\ncondition = "departure.toml"')
    (blocker := boat / "data/logbook.sqlite").mkdir()

    async def serve(before, command):
        service, stopping = Service(read_installation(boat / "monitor.toml"), before), asyncio.Event()
        running = asyncio.create_task(service.run(stopping))
        await service.ready.wait()
        reply, snapshot = (
            await PatientDaemon(boat / "data").command(command),
            await PatientDaemon(boat / "data").snapshot(),
        )
        stopping.set()
        await running
        return service, (reply["saved"], amounts(snapshot)["loads.hold"])

    async def in_turn():
        first, seen = await serve(None, {"do": "set", "feed": "loads.hold", "amount": 3})
        blocker.rmdir()
        return seen, (await serve(first, {"do": "add", "feed": "loads.hold", "amount": 1}))[1]

    assert asyncio.run(in_turn()) == ((False, 3), (True, 4))
    assert [entry["amount"] for entry in records(blocker, "entry")] == [3, 1]
