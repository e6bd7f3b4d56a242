"""Switches on each wire."""

import pytest

from onboard.sensors.messages import Messages
from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.sensors.nmea2000 import Nmea2000
from tests.support.common import adriza

# Bank 3. From the low bits up: on, off, error, not fitted; then only the 28th, which is on.
BANK = "2026-03-14T06:00:00.000Z,3,127501,35,255,8,03,e1,ff,ff,ff,ff,ff,7f"


def said(decoded):
    return [(each.quantity, each.value, each.source) for each in decoded.readings]


def test_a_switch_bank_gives_each_switch_that_is_fitted():
    assert said(Nmea2000().decode(BANK)) == [
        ("switch", value, f"n2k.35 SWITCH#3.{number}") for number, value in ((1, 1), (2, 0), (3, None), (28, 1))
    ]


def test_xdr():
    decoded = Nmea0183().feed(sentence("IIXDR,S,1,,BILGE#0,S,OFF,,DOOR"))
    assert said(decoded) == [("switch", 1, "II BILGE#0"), ("switch", 0, "II DOOR")]


@pytest.mark.parametrize(
    ("payload", "value"),
    [("1", 1), ("ON", 1), ("true", 1), ("Open", 1), ('{"value": true}', 1), ("0", 0), ("off", 0), ("closed", 0)],
)
def test_mqtt_words_count_only_for_a_switch(payload, value):
    messages = Messages({"a/float": [None], "a/kg": [None]}, None, switches={"a/float"})
    assert [each.value for each in messages.decode("a/float", payload.encode()).readings] == [value]
    assert messages.decode("a/kg", payload.encode()).garbled == (not payload.isdigit())


def test_a_summary_gives_the_lines_that_bind_them(tmp_path):
    lines = [BANK, 'zigbee2mqtt/hatch {"contact": true}', "gpio/17 1", sentence("IIXDR,D,0.2,M,BILGE#1").decode()]
    (tmp_path / "log").write_text("\n".join(lines))
    summary = adriza("decode", tmp_path / "log", "--summary").stdout
    for keys in (
        'feeds = "bilges.ID"\nname = "SWITCH#3.28"\nunit = "switch"',
        'feeds = "doors.ID"\ntopic = "zigbee2mqtt/hatch"\nkey = "contact"\nunit = "switch"\ninverted = true',
        'feeds = "bilges.ID"\npin = 17\nunit = "switch"',
        'feeds = "bilges.ID"\ntalker = "II"\nxdr = "BILGE#1"',
    ):
        assert keys in summary
