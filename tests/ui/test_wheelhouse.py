"""A screen that has stopped never looks alive. What needs a real console is in the boot trial."""

import asyncio
import contextlib
import io
import os
import socket
import subprocess
import sys
import termios
import threading

from textual.drivers._writer_thread import WriterThread

from onboard.daemon import wheelhouse
from onboard.daemon.wheelhouse import FIRST_WITHIN_S, GONE_AFTER_S, LINK_VARIABLE, WheelhouseScreen
from onboard.doctor import screen as doctor
from onboard.ui.frames import FrameCounter
from tests.support.common import eventually
from tests.support.live import in_force
from tests.support.patient import PatientDaemon

FRAME = "\x1b[1;1HSAFE"


def test_a_frame_counts_only_when_the_writer_has_caught_up_and_a_bell_never():
    class Slow(io.StringIO):
        def write(self, text):
            allowed.acquire()
            return super().write(text)

    allowed, terminal = threading.Semaphore(0), Slow()
    writer = WriterThread(frames := FrameCounter(terminal))
    for _ in range(3):
        writer.write(FRAME)
    writer.start()
    allowed.release(2)
    eventually(lambda: terminal.getvalue() == 2 * FRAME)
    assert frames.count == 0
    allowed.release(2)
    eventually(lambda: frames.count == 1)
    writer.write("\a")
    writer.stop()
    assert frames.count == 1


def test_the_watchdog_is_fed_only_while_the_terminal_takes_frames(live, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    written, told = bytearray(), []

    def display():
        with contextlib.suppress(OSError), os.fdopen(ours, "rb", 0) as terminal:  # until the other end is closed
            while text := terminal.read(1 << 16):
                written.extend(text)

    def listen():
        with contextlib.suppress(BlockingIOError):
            while True:
                told.append(systemd.recv(100).decode())
        return len(told)

    def silent_s():
        listen()
        return asyncio.run(PatientDaemon(live.data_dir).wheelhouse("ask"))["silent_s"]

    watched = os.environ | {"NOTIFY_SOCKET": "./notify", "WATCHDOG_USEC": "1600000", "TERM": "linux"}
    command = [sys.executable, "-m", "onboard", "ui", live.monitor]
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd, contextlib.ExitStack() as stack:
        systemd.bind("./notify")
        systemd.setblocking(False)
        threading.Thread(target=display, daemon=True).start()
        stack.callback(os.close, theirs)
        screen = stack.enter_context(subprocess.Popen(command, env=watched, stdin=theirs, stdout=theirs))
        stack.callback(screen.kill)
        eventually(lambda: listen() >= 3)  # though NO DATA is a page at rest
        assert told[:2] == ["READY=1\nWATCHDOG=1", "WATCHDOG=1"]

        live.start()
        os.write(ours, b"\x13\x1a")  # Ctrl+S and Ctrl+Z
        eventually(lambda: silent_s() is not None)
        fed = listen()
        eventually(lambda: listen() >= fed + 2)

        termios.tcflow(theirs, termios.TCOOFF)  # as Scroll Lock does
        fed = listen()
        eventually(lambda: silent_s() > 1.5)
        assert listen() <= fed + 2  # for frames that were written just before
        termios.tcflow(theirs, termios.TCOON)
        eventually(lambda: listen() > fed + 2)

        screen.terminate()
        eventually(lambda: listen() and screen.poll() is not None and b"\x1b[?1049l" in written)  # the picture goes


def test_a_screen_is_missed_only_if_she_has_one_and_not_while_it_starts(tmp_path, monkeypatch):
    by_hand = WheelhouseScreen(0.0)
    assert by_hand.trouble(1e6) is None
    by_hand.drawn(1e6)
    assert [bool(by_hand.trouble(1e6 + GONE_AFTER_S + late_s)) for late_s in (-1, 1)] == [False, True]

    monkeypatch.setenv(LINK_VARIABLE, str(link := tmp_path / "adriza-screen.service"))
    service = WheelhouseScreen(0.0)
    assert service.trouble(1000.0) is None
    link.symlink_to("enabled")
    assert [bool(service.trouble(1000.0 + FIRST_WITHIN_S + late_s)) for late_s in (-1, 1)] == [False, True]
    service.drawn(2000.0)
    assert service.trouble(2001.0) is None
    link.unlink()
    assert service.trouble(9000.0) is None


def test_the_daemon_sounds_for_a_screen_that_has_gone_and_the_doctor_says_so(live, monkeypatch):
    hasty = f"import {wheelhouse.__name__} as w, onboard.__main__ as m; w.GONE_AFTER_S = 0.3; m.main()"
    monkeypatch.setattr(doctor, "_LATE_S", 0.3)
    live.start([sys.executable, "-c", hasty])
    assert [each.grade for each in doctor.screen(live.data_dir)] == ["note"]
    asyncio.run(PatientDaemon(live.data_dir).wheelhouse("drawn"))
    assert live.until(lambda snapshot: "screen_lost" in in_force(snapshot))["screen"]["sound"]["tones"] == 2
    assert next(doctor.screen(live.data_dir)).grade == "FAULT"
