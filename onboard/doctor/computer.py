"""The disk, the clock and the pins."""

import contextlib
import ctypes
import os
import time
from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path

from onboard.doctor.finding import Finding, fault, note, well
from onboard.doctor.permissions import Account
from onboard.logbook.schema import FILE_NAME
from onboard.sensors import gpio_chip

_FULL_MB, _LOW_MB = 20, 200
_SLACK_S = 3600.0
_TIME_ERROR = 5  # of adjtimex(2)


def disk(data_dir: Path) -> Iterator[Finding]:
    folder = next(each for each in (data_dir, *data_dir.absolute().parents) if os.access(each, os.F_OK))
    status = os.statvfs(folder)
    free_mb = status.f_bavail * status.f_frsize / 1e6 if status.f_favail or not status.f_files else 0.0
    text, fix = f"{free_mb:,.0f} MB are free for {data_dir}.", "Free some, or lower max_mb under [logbook]."
    if status.f_flag & os.ST_RDONLY:
        yield fault(f"{data_dir} is read-only, as on a failing card.", "Copy it off, and install on a new card.")
    else:
        yield fault(text, fix) if free_mb < _FULL_MB else note(text, fix) if free_mb < _LOW_MB else well(text)
    for aside in sorted(data_dir.glob("logbook-damaged-*.sqlite"))[:1]:
        yield note(f"A damaged logbook was kept as {aside.name}.", "Check the card and its power; then move that away.")


def clock(data_dir: Path) -> Iterator[Finding]:
    now_s, fix = time.time(), "Set it with a network, or: sudo date -s 'YYYY-MM-DD HH:MM'. No alarm depends on it."
    text = f"It reads {time.strftime('%Y-%m-%d %H:%M', time.gmtime(now_s))} UTC"
    for path, event in ((Path(__file__), "Adriza was installed"), (data_dir / FILE_NAME, "the logbook was written")):
        with contextlib.suppress(OSError):
            if now_s < path.stat().st_mtime - _SLACK_S:
                yield fault(f"{text}, which is before {event}.", fix)
                return
    if ctypes.CDLL(None).adjtimex(ctypes.create_string_buffer(512)) not in (-1, _TIME_ERROR):  # all zeros only asks
        yield well(f"{text}, and is kept by a time server.")
    elif Path("/dev/rtc0").exists():
        yield note(f"{text}, from its own chip, with no time server.", "Compare it with a watch; check the battery.")
    else:
        yield note(
            f"{text}, and will lose its place at each power cut.", "Fit a real-time clock, or give it a network."
        )


def pins(wired: Mapping[str, int], account: Account) -> Iterator[Finding]:
    """By what each is for. Claims none of them, since that could sound the buzzer or take it from the daemon."""
    chips, header = gpio_chip.chips(), gpio_chip.header_chip()
    if not find_spec("gpiozero"):
        yield fault("gpiozero is not installed.", "Run install.sh, or install Adriza with its gpio extra.")
    elif os.environ.get("GPIOZERO_PIN_FACTORY") == "mock":
        yield note("The pins are only simulated.", "Unset GPIOZERO_PIN_FACTORY.")
    elif not chips:
        yield fault("This computer has no pins.", "Remove [gpio], and each sensor with a pin, from the monitor file.")
    elif not find_spec("lgpio"):
        yield fault("lgpio is not installed.", "sudo apt install python3-lgpio")
    elif shut_out := account.shut_out_of(header or chips[0]):
        yield shut_out
    elif header is None and all(os.access(chip, os.R_OK) for chip in chips):
        yield note("No chip has the label of a Raspberry Pi's header.", "Prove each pin with a test alarm.")
    else:
        named = ", ".join(f"{part} on {pin}" for part, pin in wired.items()) + (f" of {header}" if header else "")
        yield well(f"{named}. Only a test alarm proves the wiring.")
