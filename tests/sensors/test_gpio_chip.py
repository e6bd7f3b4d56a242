"""Finding the header's chip, with stand-ins for the kernel's answer and for lgpio."""

import struct
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from gpiozero import Device

from onboard.sensors import gpio_chip

PI_5 = 0xD04170


@pytest.mark.parametrize(
    ("labels", "opened"),
    [
        ({0: "gpio-brcmstb@107d508500", 4: "gpio-brcmstb@107d517c00", 15: "pinctrl-rp1"}, [15]),
        ({0: "raspberrypi-exp-gpio", 1: "pinctrl-bcm2711"}, [1]),
        ({0: "INT34C5:00"}, []),
    ],
)
def test_gpiozero_is_given_the_chip_with_the_headers_label(tmp_path, monkeypatch, labels, opened):
    def chip_info(device, request, _):
        assert request == 2 << 30 | 68 << 16 | 0xB4 << 8 | 1  # _IOR(0xB4, 0x01, struct gpiochip_info)
        return struct.pack("32s32sI", Path(device.name).name.encode(), device.read(), 54)

    for number, label in labels.items():
        (tmp_path / f"gpiochip{number}").write_text(label)
    monkeypatch.setattr(gpio_chip, "DEVICES", tmp_path)
    monkeypatch.setattr(gpio_chip, "fcntl", SimpleNamespace(ioctl=chip_info))
    monkeypatch.setattr("gpiozero.pins.local.get_pi_revision", lambda: PI_5)
    monkeypatch.setattr(Device, "pin_factory", None)
    monkeypatch.setenv("GPIOZERO_PIN_FACTORY", "lgpio")
    with mock.patch.dict(sys.modules, lgpio=(lgpio := mock.Mock())):
        sys.modules.pop("gpiozero.pins.lgpio", None)
        for _ in range(2):
            gpio_chip.use_header_chip()
    assert [call.args[0] for call in lgpio.gpiochip_open.call_args_list] == opened
