"""Real recordings, against what other decoders found in them; and `adriza decode` on files."""

import json
import math
import tomllib
from datetime import UTC, datetime
from functools import cache
from statistics import fmean, pstdev

import pytest
from pytest import approx

from onboard.installation.settings import Sensor
from onboard.sensors.recording import Recording
from tests.support.common import CASES, adriza, shared
from tests.support.examples import DELTA, GATEWAY_LINES, IMU_FRAME, NGT1_FRAME

FIGURES = {"count": len, "first": lambda values: values[0], "least": min, "most": max, "mean": fmean, "sd": pstdev}
DIRONA, OCEAN, TURNS = "n2k-dirona-tanks.raw", "n2k-ocean-roll.raw", "n2k-turns-heel.raw"
SPIKE, YACHT_DEVICES = "n2k-susteranna-spike.raw", "n2k-yachtdevices.raw"
SHIP, SAILING = "0183-ship-roll.log", "0183-sailing-heel.log"


@cache
def readings_of(name):
    return [reading for _, readings in Recording(shared(f"logs/{name}")) for reading in readings]


def values_of(name, quantity, source):
    return [r.value for r in readings_of(name) if r.quantity == quantity and source in (None, r.source)]


@pytest.mark.parametrize(
    ("name", "quantity", "source", "expected"),
    [
        (DIRONA, "tank_percent", "n2k.89 FUEL#2", {"count": 52, "least": 93.68, "most": 93.72}),
        (DIRONA, "tank_percent", "n2k.89 FUEL#3", {"count": 52, "least": 99.816, "most": 100}),
        (DIRONA, "tank_percent", "n2k.89 FUEL#4", {"count": 52, "first": 95.568, "least": 94.872, "most": 96.612}),
        (DIRONA, "tank_percent", "n2k.89 FUEL#5", {"count": 52, "mean": 100}),
        (DIRONA, "tank_capacity_l", "n2k.89 FUEL#4 CAPACITY", {"mean": 3160.8}),
        (DIRONA, "tank_percent", "n2k.112 FRESHWATER#0", {"count": 48, "mean": 39.78}),
        (DIRONA, "tank_percent", "n2k.113 WASTEWATER#0", {"count": 48, "least": 39.912, "most": 40.232}),
        (DIRONA, "tank_percent", "n2k.114 BLACKWATER#0", {"count": 50, "first": None}),
        (DIRONA, "tank_percent", "n2k.4 FUEL#11 UNUSED", {"count": 50, "most": 0}),
        (DIRONA, "tank_percent", "n2k.5 FUEL#12 UNUSED", {"count": 52, "most": 0}),
        (DIRONA, "tank_percent", "n2k.43 FUEL#8", {"count": 128, "least": 100}),
        (DIRONA, "tank_percent", "n2k.43 FUEL#9", {"count": 128, "least": 100}),
        (DIRONA, "roll_deg", "n2k.7", {"count": 5152, "mean": 0.663}),
        (DIRONA, "roll_deg", "n2k.105", {"count": 132, "mean": 1.887}),
        (OCEAN, "roll_deg", "n2k.52", {"count": 261, "first": -6.423, "least": -7.872, "most": 3.524, "mean": -1.748}),
        (OCEAN, "roll_deg", "n2k.27", {"count": 261, "first": -12.823, "least": -17.086, "mean": -9.22}),
        (TURNS, "roll_deg", "n2k.27", {"count": 2408, "least": -9.906, "most": -0.264, "mean": -3.969, "sd": 2.549}),
        (TURNS, "roll_deg", "n2k.52", {"count": 2408, "least": 0.447, "most": 5.472, "mean": 3.437, "sd": 1.073}),
        (SPIKE, "roll_deg", "n2k.17", {"count": 628, "first": -2.744, "most": 51.337}),
        (SPIKE, "tank_percent", "n2k.16 FUEL#0", {"count": 12, "first": 97.536, "least": 95.196}),
        (YACHT_DEVICES, "roll_deg", "n2k.19", {"count": 26, "first": -0.378}),
        (SHIP, "roll_deg", "PSXN", {"count": 625, "first": 0.35, "least": -1.56, "mean": 0.091, "sd": 0.583}),
        (SHIP, "latitude_deg", "IN", {"count": 1250}),
        (SHIP, "heading_deg", "IN", {"count": 625}),
        (SAILING, "roll_deg", "II HEEL", {"count": 148, "first": -1, "least": -4.9, "most": 4.5, "mean": -1.114}),
        ("0183-broken-xdr.log", "roll_deg", "II HEEL", {"count": 36, "first": 0.5}),
        ("0183-broken-xdr.log", "pitch_deg", None, {"count": 36, "first": -1.3}),
        ("0183-pypilot.log", "roll_deg", None, {"count": 7, "least": 3.861, "most": 3.876}),
        ("0183-pypilot.log", "pitch_deg", None, {"first": 0.135}),
        ("0183-pashr.log", "roll_deg", None, {"count": 100, "first": 0.39, "least": -0.38, "most": 0.54}),
        ("0183-pashr.log", "pitch_deg", None, {"first": -0.79}),
        ("0183-pashr.log", "heading_deg", None, {"first": 10.51}),
        ("0183-no-checksum.log", "latitude_deg", None, {"count": 100}),
    ],
)
def test_whole_recordings(name, quantity, source, expected):
    values = values_of(name, quantity, source)
    assert {figure: FIGURES[figure](values) for figure in expected} == approx(expected, abs=6e-4)


def place(latitude_deg, longitude_deg):
    return {"latitude_deg": approx(latitude_deg, abs=6e-7), "longitude_deg": approx(longitude_deg, abs=6e-7)}


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [
        (DIRONA, 1, {"apparent_wind_m_s": approx(4.79), "apparent_wind_deg": approx(math.degrees(0.0103))}),
        (DIRONA, 3, place(14.0740582, -60.9503930)),
        (OCEAN, 1, place(23.6124746, 157.4585591)),
        (TURNS, 7, {"course_deg": approx(math.degrees(5.1312)), "speed_kn": approx(2.85 * 3600 / 1852)}),
        (YACHT_DEVICES, 2, {"wind_m_s": approx(4.2), "wind_angle_deg": approx(math.degrees(6.2033))}),
        (YACHT_DEVICES, 11, place(None, None)),
        (SHIP, 4, place(-22.001848, -17.939324) | {"speed_kn": 9.1}),
        (SAILING, 33, place(52.850155, 5.313617) | {"speed_kn": 5.6}),
        (SAILING, 17, {"apparent_wind_deg": 57.5, "apparent_wind_m_s": approx(13 * 1852 / 3600)}),
        ("0183-broken-xdr.log", 7, place(53.180192, 5.428375)),
        ("0183-no-checksum.log", 2, place(-22.001617, -17.9391)),
        ("0183-no-checksum.log", 3, {"course_deg": 220.6, "speed_kn": 9.7}),
        ("0183-week-rollover.log", 29, place(48 + 8.9993 / 60, 11 + 35.0798 / 60)),
        *(("0183-week-rollover.log", line, place(None, None)) for line in (38, 40, 45, 103)),
    ],
)
def test_single_lines(tmp_path, name, line, expected):
    (tmp_path / "line").write_bytes(shared(f"logs/{name}").read_bytes().split(b"\n")[line - 1])
    [(_, readings)] = Recording(tmp_path / "line")
    assert {reading.quantity: reading.value for reading in readings if reading.quantity in expected} == expected


MIXED = "\n".join(
    [
        "# a comment: $IIXDR,E,10,P,FUEL#0",
        "2026-03-14T07:15:30+01:00 $IIXDR,E,62.5,P,FUEL#0,V,40.0,P,FRESHWATER#1*5C",
        "\\s:GP0001,c:1773468930*28\\$HEHDT,212.4,T*2A",
        *GATEWAY_LINES,
        NGT1_FRAME.hex(" "),
        DELTA,
        'N/c0ffee/tank/1/Level {"value":62.5}',
        'tele/block/SENSOR {"HX711":{"Weight":41.5}}',
        "US,NT,-   12.5 kg",
        IMU_FRAME.hex(" "),
    ]
)


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n")])
def test_one_file_may_hold_every_format(tmp_path, encoding, newline):
    (tmp_path / "log").write_text(MIXED, encoding, newline=newline)
    found = [(time, readings[0].value) for time, readings in Recording(tmp_path / "log")]
    dated, undated = datetime(2026, 3, 14, 6, 15, 30, tzinfo=UTC), datetime(1970, 1, 1, 6, 15, 30, tzinfo=UTC)
    assert [value for _, value in found] == approx([62.5, 212.4, *[62.5] * 10, 41.5, -12.5, -6.2], abs=0.005)
    assert [time for time, _ in found[:9]] == [dated, dated, undated, undated, dated, None, None, None, dated]


@pytest.mark.parametrize(("frame", "value"), [(NGT1_FRAME, 62.5), (IMU_FRAME, 90)])
def test_a_binary_recording_that_starts_in_mid_frame(tmp_path, frame, value):
    (tmp_path / "log").write_bytes((frame * 3000)[5:])
    assert [r.value for _, readings in Recording(tmp_path / "log") for r in readings].count(value) == 2999


def test_a_clock_with_no_date_runs_on_past_midnight(tmp_path):
    frame = GATEWAY_LINES[0][12:]
    (tmp_path / "log").write_text(f"23:59:59.500{frame}\n00:00:00.500{frame}\n")
    (before, _), (after, _) = Recording(tmp_path / "log")
    assert (after - before).total_seconds() == 1


def test_decode_prints_json_lines_and_a_summary_that_binds(tmp_path):
    (tmp_path / "log").write_text(MIXED)
    done = adriza("decode", tmp_path / "log")
    first = {"quantity": "tank_percent", "value": 62.5, "source": "II FUEL#0", "time": "2026-03-14T06:15:30+00:00"}
    assert (done.returncode, done.stderr, json.loads(done.stdout.splitlines()[0])) == (0, "", first)

    summary = adriza("decode", tmp_path / "log", "--summary").stdout
    assert "# n2k.35 FUEL#2: tank_percent 62.5 in 8 readings" in summary
    sensors = tomllib.loads(summary.replace('"UNIT"', '"kg"'))["sensors"]
    assert {"feeds": "tanks.ID", "name": "FUEL#2"} in sensors
    assert Sensor(feeds="tanks.ID", topic="tele/block/SENSOR", key="HX711.Weight", unit="kg") in [
        Sensor(**keys) for keys in sensors
    ]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("missing.log", "cannot be read"),
        (CASES / "box/hull.stl", "no readings"),
        ("mqtt://user:secret@:x", "not a broker's"),
    ],
)
def test_decode_refuses_in_one_line(source, message):
    done = adriza("decode", source)
    assert (done.returncode, done.stderr.count("\n"), message in done.stderr) == (2, 1, True)
    assert "secret" not in done.stderr
