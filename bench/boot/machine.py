"""A computer under QEMU's software emulation, with no network: its shell, serial port, keyboard, display and power.

Its clock counts its instructions, so it is always a computer of one speed. On a busy host its time only passes more
slowly, and no watchdog bites for that. So every wait here is in the guest's seconds.
"""

import contextlib
import json
import socket
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Self, TypeVar

from bench.boot.host import PICTURES, WORK, TrialError

TICK_S = 0.2  # as in guest/serve
_DEAD_AFTER_S = 1800.0  # of the host's, with no word from the guest
_END_OF_OUTPUT = b"\x1e"
_WIDTH, _HEIGHT = 800, 480  # the Raspberry Pi's 7-inch display
_Found = TypeVar("_Found")


class Machine:
    def __init__(self, root: Path, disk: Path, instruments: Callable[[], bytes]) -> None:
        """`instruments` gives what the serial port carries in the next tick."""
        self._instruments, self._ticks, self._ticked = instruments, 0, threading.Condition()
        pairs = {name: socket.socketpair() for name in ("shell", "nmea", "clock", "control")}
        command = [
            "qemu-system-x86_64",
            "-nodefaults",
            "-no-reboot",
            "-accel",
            "tcg",
            "-icount",
            "shift=0",
            "-cpu",
            "Nehalem",
        ]
        command += ["-m", "1024", "-nic", "none", "-display", "none", "-device", f"VGA,xres={_WIDTH},yres={_HEIGHT}"]
        command += ["-kernel", str(root / "vmlinuz"), "-initrd", str(root / "initrd.img")]
        command += ["-append", "root=/dev/vda ro console=tty1 consoleblank=30 quiet mitigations=off cryptomgr.notests"]
        command += ["-drive", f"file={disk},format=raw,if=virtio", "-device", "virtio-rng-pci"]
        for name, (_, its) in pairs.items():
            command += ["-chardev", f"socket,id={name},fd={its.fileno()}"]
        for name, interrupt in ("shell", 4), ("nmea", 3), ("clock", 5):
            command += ["-device", f"isa-serial,chardev={name},irq={interrupt}"]
        command += ["-mon", "chardev=control,mode=control"]
        self._qemu = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, pass_fds=[its.fileno() for _, its in pairs.values()]
        )
        for ours, its in pairs.values():
            its.close()
            ours.settimeout(_DEAD_AFTER_S)
        self._lines = {name: ours for name, (ours, _) in pairs.items()}
        self._shell, self._control = (self._lines[name].makefile("rb") for name in ("shell", "control"))
        self._player = threading.Thread(target=self._play, daemon=True)

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as unless_booted:
            unless_booted.callback(self.cut_power)
            self._player.start()
            self._order("qmp_capabilities")
            self._output()
            unless_booted.pop_all()
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is TrialError and self._qemu.poll() is None:
                self.photograph("failure")
                print(self.attempt("journalctl --boot --lines 40 --unit 'adriza*'")[1])
        finally:
            self.cut_power()

    def cut_power(self) -> None:
        self._qemu.kill()
        self._qemu.wait()

    @property
    def now_s(self) -> float:
        return self._ticks * TICK_S

    def pause(self, seconds: float) -> None:
        until_s = self.now_s + seconds
        with self._ticked:
            while self.now_s < until_s:
                if not self._ticked.wait(_DEAD_AFTER_S) or not self._player.is_alive() or self._qemu.poll() is not None:
                    raise TrialError("The guest has stopped.")

    def until(
        self, find: Callable[[], _Found | None], what: str, within_s: float = 60.0, every_s: float = 0.4
    ) -> _Found:
        until_s = self.now_s + within_s
        while not (found := find()):
            if self.now_s > until_s:
                raise TrialError(f"Not within {within_s:g} s: {what}.")
            self.pause(every_s)
        return found

    def run(self, command: str) -> str:
        status, output = self.attempt(command)
        if status:
            raise TrialError(f"In the guest, {command} ended with status {status}:\n{output}")
        return output

    def attempt(self, command: str) -> tuple[int, str]:
        """The exit status and the output of one line of bash, as root."""
        self.begin(command)
        return self._output()

    def begin(self, command: str) -> None:
        self._lines["shell"].sendall(f"{command}\n".encode())

    def next_line(self) -> bytes:
        """Of a command that was begun. Empty once the power is cut and all has been read."""
        with contextlib.suppress(ConnectionError):
            return self._shell.readline()
        return b""

    def press(self, *chords: str) -> None:
        """By QEMU's names, such as `ctrl-alt-f2`."""
        for chord in chords:
            self._order("send-key", keys=[{"type": "qcode", "data": key} for key in chord.split("-")])
            self.pause(0.6)

    def photograph(self, name: str) -> None:
        self._order("screendump", filename=str(PICTURES / f"{name}.png"), format="png")

    def corner(self) -> str:
        """The colour of the display's first pixel, as RRGGBB."""
        self._order("screendump", filename=str(picture := WORK / "display.ppm"))
        return picture.read_bytes().split(b"\n", 3)[3][:3].hex().upper()

    def _output(self) -> tuple[int, str]:
        output = b""
        while _END_OF_OUTPUT not in output:
            if not (line := self.next_line()):
                raise TrialError("The guest has stopped.")
            output += line
        text, _, status = output.rpartition(_END_OF_OUTPUT)
        return int(status), text.decode(errors="replace").strip()

    def _order(self, name: str, **arguments: object) -> None:
        self._lines["control"].sendall(json.dumps({"execute": name, "arguments": arguments}).encode())
        for reply in map(json.loads, self._control):
            if "return" in reply:
                return
            if "error" in reply:
                raise TrialError(f"QEMU refused {name}: {reply['error']['desc']}")
        raise TrialError("QEMU has ended.")

    def _play(self) -> None:
        nmea = self._lines["nmea"]
        nmea.setblocking(False)
        nmea.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1)  # as on a wire, what nobody reads is lost
        with contextlib.suppress(OSError):
            while self._lines["clock"].recv(1):
                with contextlib.suppress(BlockingIOError):
                    nmea.send(self._instruments())
                with self._ticked:
                    self._ticks += 1
                    self._ticked.notify_all()
        self._qemu.wait()
        with self._ticked:
            self._ticked.notify_all()
