import json
import struct

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from onboard.sensors.messages import Messages
from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.sensors.nmea2000 import Nmea2000
from onboard.sensors.witmotion import WitMotion
from tests.support.examples import imu_frame


def values(decoded):
    assert not decoded.garbled
    return {each.quantity: each.value for each in decoded.readings}


@pytest.mark.parametrize(
    ("bodies", "expected"),
    [
        (["PASHR,061530.000,212.40,T,-06.20,+01.50,-1.25,0.050,0.050,0.100,1,1"], -1.25),
        (["PASHR,061530.000,212.40,T,-06.20,+01.50,,0.050,0.050,0.100,1,1"], "absent"),
        (["PASHR,061530.000,212.40,T,-06.20,+01.50,-1.25,0.050,0.050,0.100,0,0"], None),
        (["PSXN,20,0,2,0,0", "PSXN,23,-6.20,1.50,212.40,0.30"], None),
        (["PFEC,GPhve,-0.412,A"], -0.412),
        (["PFEC,GPhve,-0.412,V"], None),
        (["IIXDR,A,1.0,D,ROLL,D,0.62,M,Heave"], 0.62),
        (["IIXDR,D,0.62,M,HEAVE_1"], 0.62),
        (["IIXDR,D,0.62,M,FUEL"], "absent"),
    ],
)
def test_heave_in_sentences(bodies, expected):
    assert values(Nmea0183().feed(b"".join(map(sentence, bodies)))).get("heave_m", "absent") == expected


@pytest.mark.parametrize(
    ("body", "depth_m"),
    [
        ("SDDPT,12.5,0.5,", 13),
        ("SDDPT,12.5,-1.2", 12.5),
        ("SDDPT,0.0,0.5,", None),
        ("SDDBT,41.0,f,12.5,M,6.8,F", 12.5),
        ("SDDBT,100.0,f,,M,,F", 30.48),
        ("SDDBT,,f,,M,,F", None),
    ],
)
def test_depth_in_sentences(body, depth_m):
    assert values(Nmea0183().feed(sentence(body))) == {"depth_m": approx(depth_m)}


@pytest.mark.parametrize(
    ("pgn", "data", "expected"),
    [
        (127252, struct.pack("<BhHBH", 7, -125, 0xFFFF, 0xFF, 0xFFFF), {"heave_m": -1.25}),
        (127252, struct.pack("<BhHBH", 7, 0x7FFF, 0xFFFF, 0xFF, 0xFFFF), {"heave_m": None}),
        (128267, struct.pack("<BIhB", 7, 444, 500, 0xFF), {"depth_m": 4.94}),
        (128267, b"\xff" * 6 + b"\x7f\xff", {"depth_m": None}),
    ],
)
def test_nmea_2000(pgn, data, expected):
    line = f"2026-03-14T06:00:00.000Z,3,{pgn},19,255,8,{data.hex(',')}\n"
    assert values(Nmea2000().feed(line.encode())) == approx(expected)


def test_signal_k():
    sent = [{"path": "environment.heave", "value": 0.4}, {"path": "environment.depth.belowSurface", "value": 31}]
    delta = json.dumps({"updates": [{"values": sent}]}).encode()
    assert values(Messages(None, None).decode("signalk/delta", delta)) == {"heave_m": 0.4, "depth_m": 31}


@pytest.mark.parametrize("angles_deg", [(0, 0, 0), (25, -12, 140), (-170, 8, 30)])
def test_an_accelerometer_is_turned_to_the_vertical_whatever_pushes_her_sideways(angles_deg):
    felt_g = Rotation.from_euler("xyz", angles_deg, degrees=True).inv().apply([0.2, -0.3, 1.15])
    frames = imu_frame(0x51, felt_g / 16) + imu_frame(0x52, [0, 0, 0]) + imu_frame(0x53, np.array(angles_deg) / 180)
    assert values(WitMotion().feed(frames))["vertical_acceleration_m_s2"] == approx(0.15 * 9.81, abs=0.01)


def test_an_accelerometer_that_sends_no_angles_is_taken_by_its_size():
    frames = imu_frame(0x51, np.array([0, 0.66, 0.88]) / 16) * 2
    assert values(WitMotion().feed(frames)) == {"vertical_acceleration_m_s2": approx(0.981, abs=0.01)}
