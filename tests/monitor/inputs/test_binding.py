"""From the keys of a sensor to the value that counts, on a clock turned by hand."""

import math
import tomllib

import numpy as np
import pytest
from pytest import approx

from onboard.cli.sensor_lines import change_sensor
from onboard.files.errors import InputError
from onboard.installation.load import read_installation
from onboard.sensors.messages import Messages
from onboard.sensors.reading import Decoded, Delivery
from onboard.sensors.recording import Recording
from onboard.sensors.throttle import Throttle
from onboard.vessel.spaces import Soundings
from onboard.vessel.tank_tilt import Attitude, upright_percent
from tests.support.common import append, edit, shared
from tests.support.examples import delta
from tests.support.rig import PORT, Rig

FUEL = 'xdr = "FUEL#0"\nunit = "percent"'
TANK = Soundings.of_box(((4.0, 6.5), (-1.6, 1.6), (0.6, 1.6)))  # the seiner's fuel


@pytest.mark.parametrize(
    ("position_m", "read", "attitude", "held"),
    [
        ((5.25, 1.5), 60, Attitude(5.0), 60 - 150 * math.tan(math.radians(5))),
        ((5.25, -1.5), 60, Attitude(5.0), 60 + 150 * math.tan(math.radians(5))),
        ((6.25, 0.0), 60, Attitude(5.0, 0.04), 56),
        ((6.25, 1.5), 99, Attitude(), 99),
        # A wedge 0.2 m deep and 2 m wide lies in the low corner.
        ((5.25, 1.6), 20, Attitude(math.degrees(math.atan(0.1))), 100 * 0.2 * 2 / 2 / 3.2),
        # Nor is a tank pressed because the plane through the sensor would pass its top.
        ((5.25, -1.6), 80, Attitude(math.degrees(math.atan(0.1))), 100 - 100 * 0.2 * 2 / 2 / 3.2),
    ],
)
def test_a_level_in_a_tilted_box(position_m, read, attitude, held):
    assert upright_percent(TANK, position_m, read, attitude) == approx(held, abs=0.02)


def test_a_level_in_a_wedge_shaped_wing_tank():
    """2 m long, from the centreline out to y = z. The plane z = 0.6 + 0.1 y meets that side at y = 2/3."""
    level_m = np.linspace(0, 1, 21)
    centre_m = np.array([np.ones(21), level_m / 3, 2 * level_m / 3])
    wedge = Soundings(level_m, level_m**2, centre_m, 2 * level_m**3 / 12)
    heeled = Attitude(math.degrees(math.atan(0.1)))
    assert upright_percent(wedge, (1.0, 0.0), 36, heeled) == approx(100 * 0.6 * 2 / 3, abs=0.4)


def test_a_level_is_corrected_by_her_measured_heel_and_else_by_her_loading(boat):
    edit(boat / "monitor.toml", FUEL, 'xdr = "FUEL#0"\nposition_m = [5.25, 1.5]')
    rig = Rig(boat)

    def heel_deg(now_s):
        return 4 + 8 * math.sin(math.tau * now_s / 6.1)

    def level(heel_deg):
        return f"IIXDR,D,{0.5 + 1.5 * math.tan(math.radians(heel_deg)):.4f},M,FUEL#0"

    rig.run(40, roll=lambda now_s: f"IIXDR,A,{heel_deg(now_s):.2f},D,ROLL", fuel=level(4))
    assert rig.amount("tanks.fuel") == (approx(50, abs=0.5), "sensor")
    list_deg = rig.run(15, roll=None, hook=900)["assessment"]["list_deg"]
    rig.run(15, fuel=level(list_deg))
    assert (list_deg > 2, rig.amount("tanks.fuel")) == (True, (approx(50, abs=0.5), "sensor"))


def test_heading_and_course_need_no_binding_and_their_loss_raises_nothing(boat):
    rig = Rig(boat)
    rig.run(3, compass=lambda now_s: f"HCHDM,{(359 + round(now_s * 5) % 3) % 360},M", gps="GPVTG,215.0,T,,M,7.2,N,,K")
    assert (rig.monitor.instruments.value("heading") in (359, 0, 1), rig.monitor.instruments.value("course")) == (
        True,
        215,
    )
    rig.run(12, gyro="HEHDT,212.4,T")
    assert rig.monitor.instruments.value("heading") == 212.4
    assert (rig.run(15, compass=None, gyro=None, gps=None)["state"], rig.alerts) == ("safe", {})
    assert rig.monitor.instruments.value("heading") is None


def test_a_delta_feeds_what_is_bound_from_one_device_and_the_rest_unbound(boat):
    edit(boat / "monitor.toml", FUEL, 'topic = "sk"\npath = "tanks.fuel.2.currentLevel"\ntalker = "n2k.35"')
    rig, messages = Rig(boat), Messages({"sk": []}, None)

    def says(*what):
        return Delivery("broker", messages.decode("sk", delta(*what).encode()))

    rig.run(
        3,
        fuel=says("tanks.fuel.2.currentLevel", 0.1, "n2k.9"),
        ours=says("tanks.fuel.2.currentLevel", 0.625),
        another=says("tanks.fuel.3.currentLevel", 0.9),
        position=says("navigation.position", {"latitude": 42.2, "longitude": -8.8}),
    )
    assert (rig.amount("tanks.fuel"), rig.monitor.instruments.position_deg) == ((62.5, "sensor"), (42.2, -8.8))


def test_the_corrupt_frame_of_a_real_recording_raises_nothing(boat):
    append(boat / "monitor.toml", '[[sensors]]\nfeeds = "roll"\ntalker = "n2k.17"')
    rig = Rig(boat)
    rig.run(2, roll=None)
    frames = [each for _, each in Recording(shared("logs/n2k-susteranna-spike.raw")) if each[0].source == "n2k.17"]
    assert max(frame[0].value for frame in frames[:30]) > 51
    for frame in frames[:30]:
        rig.run(0.2, roll=Delivery(PORT, Decoded(frame)))
        assert rig.alerts == {}
    assert rig.monitor.instruments.value("roll") == approx(-2.7, abs=0.2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"nmea0183"', '"nmea200"', "Did you mean nmea2000?"),
        ("baud = 38400", 'roll_axis = "y"', 'roll_axis means nothing with protocol = "nmea0183"'),
        (PORT, "ftp://127.0.0.1:10110", "serial[1].port: not a port"),
        (FUEL, 'unit = "m"\nmodbus = { unit_id = 1, address = 4 }', 'port with protocol = "modbus"'),
        (FUEL, "modbus = { unit_id = 1, address = 4 }", "Give it a unit"),
        (FUEL, 'unit = "m"\nmodbus = { unit_id = 1, address = 4, fault_mask = 1 }', "Give both, or neither"),
        (FUEL, f"{FUEL}\nposition_m = [1.0, 0.5]", "position_m: this is outside the tank"),
        ('unit = "kg"', 'unit = "kg"\nposition_m = [5, 0]', "position_m: only a tank's level"),
        (FUEL, 'topic = "vessels/self/tanks/fuel/2/currentLevel"\nunit = "percent"', "is in ratio, not percent"),
        (FUEL, 'topic = "N/c0ffee/tank/1/Remaining"\nunit = "l"', "is in m3, not l"),
        (FUEL, 'topic = "vessels/self/navigation/attitude"', "it carries roll_deg, not tanks.fuel"),
        (FUEL, 'topic = "sk"\npath = "tanks.fuel.2.level"', "not a Signal K path that is read"),
    ],
)
def test_a_binding_that_cannot_work_is_refused(boat, old, new, message):
    edit(boat / "monitor.toml", old, new)
    with pytest.raises(InputError) as refusal:
        read_installation(boat / "monitor.toml")
    assert message in str(refusal.value)


def test_a_flood_gets_a_trickle_and_ordinary_traffic_after_it_gets_through_whole():
    throttle = Throttle(500)

    def admitted(per_s, from_s, to_s):
        return sum(throttle.admits(1, tick / per_s) for tick in range(from_s * per_s, to_s * per_s))

    assert (admitted(490, 0, 10), throttle.is_flooded(10)) == (4900, False)
    admitted(5000, 10, 12)
    assert (admitted(5000, 12, 16), throttle.is_flooded(16)) == (approx(4 * 50, abs=2), True)
    admitted(200, 16, 18)
    assert (admitted(200, 18, 24), throttle.is_flooded(24)) == (1200, False)


def test_a_changed_sensor_keeps_every_comment_and_line_ending(tmp_path):
    before = """[[sensors]]  # proa
feeds = "tanks.a"
offset = 3 # de fábrica
calibration = [
  [0, 0],  # baleiro
  [9, 9],
]
scale = 2

# A popa
[[sensors]]
feeds = "tanks.b"
offset = 1
"""
    after = """[[sensors]]  # proa
feeds = "tanks.a"
# de fábrica
calibration = [[1, 0], [5, 100]]  # baleiro
talker = "II"

# A popa
[[sensors]]
feeds = "tanks.b"
offset = 1
"""
    path = tmp_path / "monitor.toml"
    path.write_text(before, "cp1252", newline="\r\n")
    change_sensor(path, "tanks.a", {"calibration": [[1, 0], [5, 100]], "scale": None, "offset": None, "talker": "II"})
    assert path.read_bytes() == after.replace("\n", "\r\n").encode()


def test_a_sensor_that_cannot_be_changed_safely_is_left_alone(tmp_path):
    path = tmp_path / "monitor.toml"
    path.write_text('sensors = [{ feeds = "roll", offset = 1 }]')
    with pytest.raises(InputError, match="by hand"):
        change_sensor(path, "roll", {"offset": 2})
    assert tomllib.loads(path.read_text())["sensors"] == [{"feeds": "roll", "offset": 1}]
