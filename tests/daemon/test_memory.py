"""What the long-lived processes must do without, and the short-lived copy that takes it away."""

import asyncio
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from onboard.__main__ import _command_line
from onboard.daemon import file_watch, supervisor
from onboard.daemon.apart import apart
from onboard.daemon.pickling import ArrayPickler
from onboard.files.errors import InputError
from onboard.files.stamps import stamps
from onboard.grounds.ground import unknown_ground
from onboard.logbook.store import Store
from onboard.roll.trace import Trace
from onboard.telemetry.reader import last_written
from tests.support.common import eventually

# The real command. It ends by itself once the logbook has been written, and says what it has loaded.
TELLS_ITS_MODULES = """
import os, sys
from onboard.logbook.store import Store
Store.thin = lambda *_: (print(*sys.modules, flush=True), os.killpg(0, 9))
from onboard.__main__ import main
main()
"""
NOT_IN_THE_DAEMON = {"typer", "scipy", "numpy.ma", "sqlite_utils", "onboard.vessel.reader"}


def test_the_daemon_keeps_neither_the_command_line_nor_the_readers(boat):
    Store(boat / "data/logbook.sqlite").close()
    command = [sys.executable, "-c", TELLS_ITS_MODULES, "run", boat / "monitor.toml"]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=60, start_new_session=True, check=False)
    assert "onboard.monitor.core" in (loaded := set(ended.stdout.split())), ended.stderr
    assert loaded & NOT_IN_THE_DAEMON == set()


def test_work_done_apart_leaves_only_its_result_and_numpys_own_dtype():
    changed = []
    pid, table = apart(lambda: changed.append(1) or (os.getpid(), np.arange(3, dtype=np.float32)), ArrayPickler)
    assert (changed, table.tolist(), Path(f"/proc/{pid}").exists()) == ([], [0, 1, 2], False)
    assert table.dtype is np.dtype(np.float32)


def test_with_no_process_to_spare_the_work_is_still_done(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert apart(os.getpid) == os.getpid()


def test_the_copy_does_not_outlive_its_parent():
    code = "import os, time; from onboard.daemon.apart import apart\n"
    code += "apart(lambda: (print(os.getpid(), flush=True), time.sleep(60)))"
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.kill()
        os.set_blocking(parent.stdout.fileno(), False)
        assert eventually(lambda: parent.stdout.read() == b"")  # nobody is left to write


def test_files_that_kill_their_reader_are_refused_and_tried_again(boat, monkeypatch):
    tests = os.getpid()
    monkeypatch.setattr(supervisor, "examine", lambda _: os.getpid() == tests or signal.raise_signal(signal.SIGKILL))
    refusal, stamped = supervisor._examine(boat / "monitor.toml")
    assert "status -9" in str(refusal)
    assert stamps(stamped) != stamped
    with pytest.raises(InputError, match="status -9"):
        supervisor._last_good(boat / "monitor.toml", refusal)


def test_a_full_window_of_roll_takes_no_object_for_each_sample():
    trace, before = Trace(), sys.getallocatedblocks()
    for tick in range(7000):
        trace.add(tick / 10, tick / 7)
    assert sys.getallocatedblocks() - before < 1000
    assert trace.samples(0.0).times_s.tolist() == [tick / 10 for tick in range(999, 7000)]


def test_a_check_that_dies_part_way_refuses_the_files(boat, monkeypatch):
    half = "import os, pickle; os.write(1, pickle.dumps(list(range(99)))[:50]); os._exit(3)"
    monkeypatch.setattr(file_watch, "CHECKER", (sys.executable, "-c", half))
    refusal, _ = asyncio.run(file_watch.FileWatch(boat / "monitor.toml", {})._check({}))
    assert "status 3" in str(refusal)


def test_a_ground_read_apart_has_the_same_north_atlantic_as_open_water():
    assert apart(unknown_ground, ArrayPickler) == unknown_ground()


def test_the_command_line_leaves_an_unreadable_monitor_file_to_the_daemon(boat, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    monkeypatch.setattr(sys, "argv", ["adriza", "run", str(boat / "monitor.toml")])
    assert _command_line() == ("run", boat / "monitor.toml")


def test_watching_files_interns_no_text(tmp_path, monkeypatch):
    """Python's table of interned text would grow by 1 MB within hours."""
    logbook, interned = tmp_path / "logbook.sqlite", []
    logbook.touch()
    monkeypatch.setattr("sys.intern", lambda text: interned.append(text) or text)
    there, missing = last_written(logbook)
    assert (there[1], missing, interned) == (0, None, [])
