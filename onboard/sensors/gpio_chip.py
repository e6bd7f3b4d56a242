"""Finds the chip behind a Raspberry Pi's header. Its number changes from one kernel to the next; its label does not."""

import contextlib
import fcntl
import os
import struct
import threading
from pathlib import Path

DEVICES = Path("/dev")
_HEADER_LABELS = b"pinctrl-rp1", b"pinctrl-bcm2711", b"pinctrl-bcm2835"  # Pi 5; Pi 4; those before
_GET_CHIPINFO, _CHIPINFO = 0x8044B401, struct.Struct("32s32sI")  # of linux/gpio.h
_choosing = threading.Lock()  # the buzzer and the switches are opened by different threads


def chips() -> list[Path]:
    return sorted(DEVICES.glob("gpiochip[0-9]*"))


def header_chip() -> Path | None:
    """None also if this user may not open it."""
    return next((chip for chip in chips() if _label(chip) in _HEADER_LABELS), None)


def use_header_chip() -> None:
    """Before any pin is opened. gpiozero by itself tries only chips 0 and 4."""
    from gpiozero import Device

    with _choosing:
        is_open_to_choice = Device.pin_factory is None and os.environ.get("GPIOZERO_PIN_FACTORY", "lgpio") == "lgpio"
        if is_open_to_choice and (chip := header_chip()):
            with contextlib.suppress(ImportError):  # gpiozero then tries its other libraries, or says what is missing
                from gpiozero.pins.lgpio import LGPIOFactory

                Device.pin_factory = LGPIOFactory(chip=int(chip.name.removeprefix("gpiochip")))


def _label(chip: Path) -> bytes | None:
    with contextlib.suppress(OSError), chip.open("rb", buffering=0) as device:
        label: bytes = _CHIPINFO.unpack(fcntl.ioctl(device, _GET_CHIPINFO, bytes(_CHIPINFO.size)))[1]
        return label.partition(b"\0")[0]
    return None
