import json
from itertools import pairwise

import pytest
from pytest import approx

from onboard.sensors.messages import Messages
from onboard.sensors.modbus import Modbus
from onboard.sensors.ngt1 import Ngt1
from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.sensors.nmea2000 import Nmea2000
from onboard.sensors.reading import GARBLED, Decoded, Reading
from onboard.sensors.registers import Register
from onboard.sensors.scale import Scale
from onboard.sensors.witmotion import WitMotion
from tests.support.examples import DELTA, GATEWAY_LINES, IMU_FRAME, NGT1_FRAME, decode_payload, n2k_line, with_crc

FAROES = {"latitude_deg": 62.41, "longitude_deg": -6.105}
NO_FIX = {"latitude_deg": None, "longitude_deg": None}
TRACK = {"speed_kn": 7.2, "course_deg": 215}
ATTITUDE = {"roll_deg": -6.2, "pitch_deg": 1.5, "heading_deg": 212.4}
FUEL = sentence("IIXDR,E,62.5,P,FUEL#0")


def read(decoded):
    return decoded.readings, decoded.garbled


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("$GNRMC,061530.00,A,6224.6000,N,00606.3000,W,7.2,215.0,140326,,,A*55", FAROES | TRACK),
        ("$GPRMC,061531.00,V,,,,,,,140326,,,N*7F", NO_FIX | dict.fromkeys(TRACK)),
        ("$GPGGA,061530.00,6224.6000,N,00606.3000,W,1,09,0.9,4.0,M,55.0,M,,*7C", FAROES),
        ("$GPGGA,061530.00,6224.6000,N,00606.3000,W,8,09,0.9,4.0,M,55.0,M,,", NO_FIX),
        ("$GPGLL,3351.0000,S,15115.0000,E,061530.00,A,A*70", {"latitude_deg": -33.85, "longitude_deg": 151.25}),
        ("$GPGLL,0000.0000,N,00000.0000,E", NO_FIX),
        ("$GPVTG,215.0,T,,M,7.2,N,13.3,K,A*3F", TRACK),
        ("$VWVHW,,T,,M,6.8,N,12.6,K*6F", {"water_speed_kn": 6.8}),
        ("$WIMWV,315.0,R,24.0,N,A*12", {"apparent_wind_deg": 315, "apparent_wind_m_s": 12.3467}),
        ("$WIMWV,40.0,T,12.5,M,V*33", {"wind_angle_deg": None, "wind_m_s": None}),
        ("$02MWV,40.0,T,36.0,K,A", {"wind_angle_deg": 40, "wind_m_s": 10}),
        ("$WIMWD,250.0,T,,M,30.0,N,15.4,M*70", {"wind_from_deg": 250, "wind_m_s": 15.4333}),
        ("\\s:GP0001,c:1773468930*28\\$HEHDT,212.4,T*2A", {"heading_deg": 212.4}),
        ("$HEHDT,212.4,T*2A", {"heading_deg": 212.4}),
        ("$HCHDG,1.0,0.5,E,2.5,W", {"heading_deg": 359}),
        ("$HCHDG,229.8,,,,", {"heading_magnetic_deg": 229.8}),
        ("$APHDM,218.634,M*39", {"heading_magnetic_deg": 218.634}),
        ("$PASHR,061530.000,212.40,T,-06.20,+01.50,+0.30,0.050,0.050,0.100,1,1*3B", ATTITUDE | {"heave_m": 0.3}),
        ("$PRDID,1.50,-6.20,212.40*51", ATTITUDE),
        ("$PRDID,1.50,-6.20,212.40", ATTITUDE),
        ("$PFEC,GPatt,212.4,+01.5,-06.2*4B", ATTITUDE),
        ("$PSXN,23,-6.20,1.50,212.40,0.30*13", ATTITUDE | {"heave_m": -0.3}),
        ("$PASHR,POS,0,09,061530.00,6224.6,N,00606.3,W", {}),
        ("!AIVDM,1,1,,A,13u?etPv2;0n:dDPwUM1U1Cb069D,0*24", {}),
    ],
)
def test_navigation_sentences(line, expected):
    decoded = Nmea0183().feed(line.encode() + b"\r\n")
    assert ({r.quantity: r.value for r in decoded.readings}, decoded.garbled) == (approx(expected, abs=1e-4), 0)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("$YXXDR,A,1.5,D,PTCH,A,-6.2,D,ROLL*70", [("pitch_deg", 1.5, "YX PTCH"), ("roll_deg", -6.2, "YX ROLL")]),
        (
            "$IIXDR,C,,C,AIRTEMP,A,4.0,D,HEEL,A,-0.8,D,TRIM*3F",
            [("signal", None, "II AIRTEMP"), ("roll_deg", 4.0, "II HEEL"), ("pitch_deg", -0.8, "II TRIM")],
        ),
        (
            "$IIXDR,E,62.5,P,FUEL#0,V,40.0,P,FRESHWATER#1*5C",
            [("tank_percent", 62.5, "II FUEL#0"), ("tank_percent", 40, "II FRESHWATER#1")],
        ),
        ("$IIXDR,V,0.750,M,FUEL#1*71", [("tank_volume_m3", 0.75, "II FUEL#1")]),
        ("$IIXDR,N,9807,N,WARP_P*53", [("force_n", 9807, "II WARP_P")]),
        ("$IIXDR,A,-2.-5,D,HEEL*66", [("roll_deg", -2.5, "II HEEL")]),
        ("$IIXDR,A,0.-5,D,HEEL", [("roll_deg", -0.5, "II HEEL")]),
        ("$IIXDR,A,9.0,D,RUDDER", [("angle_deg", 9.0, "II RUDDER")]),
        ("$IIXDR,A,2.0,D,Roll#Cal", [("roll_deg", 2.0, "II ROLL#CAL")]),
    ],
)
def test_transducers(line, expected):
    assert Nmea0183().feed(line.encode() + b"\n") == Decoded(tuple(Reading(*reading) for reading in expected))


@pytest.mark.parametrize(
    "line",
    [
        sentence("IIXDR,A,2.5.1,D,HEEL"),
        FUEL.replace(b"62", b"92"),
        b"$IIXDR,E,2.5,P,FUEL#0\r\n",
        b"\xff\xfe noise\r\n",
        sentence("IIXDR,E,nan,P,FUEL#0"),
        sentence("WIMWV,40.0,T,inf,M,A"),
        sentence("GPGLL,4212.0,,00850.0,,061530.00,A,A"),
        sentence("GPRMC,061530.00,A"),
        sentence("PRDID,1.50,-6.-2,212.40"),
        sentence("PSXN,23,-6.20"),
    ],
)
def test_a_garbled_line_is_counted_and_the_next_is_read(line):
    decoder = Nmea0183()
    good = decoder.feed(FUEL)
    assert read(decoder.feed(line + FUEL)) == (good.readings, 1)


@pytest.mark.parametrize(
    ("line", "mass_kg"),
    [
        ("ST,GS,+0412.50kg", 412.5),
        ("US,NT,-   12.5 kg", -12.5),
        ("ST,GS  909.0,lb", 412.3155),
        ("ST,GS 41.500KG", 41.5),
        ("\x02S S     412.50 kg\x03", 412.5),
        ("OL,GS,+9999.99kg", None),
        ("S D     412.50 kg", 412.5),
        ("S +", None),
        ("S -", None),
        ("S I", None),
        ("%w,24.65kg#", 24.65),
    ],
)
def test_weighing_indicators(line, mass_kg):
    [reading] = Scale().feed(f"S,+0099.00kg\r\n{line}\r".encode()).readings  # opened in mid-line
    assert (reading.quantity, reading.value) == ("mass_kg", approx(mass_kg))


@pytest.mark.parametrize("line", ["12.50kg", "ST,GS,+0412.5", "%w,24.65kg", "ST,GS,+04ST,GS,+0412.50kg"])
def test_part_of_a_weight_is_no_weight(line):
    assert read(Scale().feed(f"\n{line}\n".encode())) == ((), 1)


@pytest.mark.parametrize(
    ("payload", "key", "value"),
    [
        (b" 62.5\n", None, 62.5),
        (b'{"value": 62.5}', None, 62.5),
        (b'{"Time":"2026-03-14T06:15:30","HX711":{"Weight":41.5}}', "HX711.Weight", 41.5),
        (b'{"cells": [1, "2e3"]}', "cells.1", 2000),
        (b'{"value": null}', None, None),
        (b'{"value": NaN}', None, None),
        (b"None", None, None),
        (b"", None, None),
    ],
)
def test_mqtt_payloads(payload, key, value):
    assert [reading.value for reading in decode_payload("t", payload, [key]).readings] == [value]


@pytest.mark.parametrize(
    "payload",
    [
        b"inf",
        b"1e999",
        b"true",
        b'{"value": true}',
        b"1_0",
        b"1,250",
        b"\xff",
        b'{"value": 4',
        b'{"other": 4}',
        b"[" * 50000,
    ],
    ids=lambda payload: repr(payload[:16]),
)
def test_a_payload_that_is_no_number_is_garbled(payload):
    assert read(decode_payload("t", payload, [None])) == ((), 1)


def values(decoded):
    return {reading.quantity: reading.value for reading in decoded.readings}


def test_a_seapath_is_not_believed_while_it_calls_its_roll_invalid():
    decoder, attitude = Nmea0183(), b"$PSXN,23,-6.20,1.50,212.40,0.30*13\r\n"
    invalid = values(decoder.feed(b"$PSXN,20,0,0,0,2*39\r\n" + attitude))
    assert invalid == ATTITUDE | {"roll_deg": None, "pitch_deg": None, "heave_m": -0.3}
    assert values(decoder.feed(sentence("PSXN,20,0,0,0,1") + attitude)) == ATTITUDE | {"heave_m": -0.3}


@pytest.mark.parametrize(
    ("pgn", "data", "expected"),
    [
        (127505, "02 09 3D E0 2E 00 00 FF", {"tank_percent": 62.5, "tank_capacity_l": 1200}),
        (127505, "02 FF 7F E0 2E 00 00 FF", {"tank_percent": None, "tank_capacity_l": 1200}),
        (127505, "02 FD 7F FE FF FF FF FF", {"tank_percent": None, "tank_capacity_l": None}),
        (127257, "FF FF 7F 06 01 C6 FB FF", {"roll_deg": -6.2, "pitch_deg": 1.5, "yaw_deg": None}),
        (129025, "A0 02 33 25 70 73 5C FC", FAROES),
        (129025, "00 00 00 00 00 00 00 00", NO_FIX),
        (129026, "FF FC 95 92 72 01 FF FF", {"course_deg": 215, "speed_kn": 3.7 * 3600 / 1852}),
        (130306, "FF D3 04 C2 D6 FA FF FF", {"apparent_wind_deg": 315, "apparent_wind_m_s": 12.35}),
        (127250, "FF 95 92 FF 7F FF 7F FD", {"heading_magnetic_deg": 215}),
        (130312, "FF 00 00 00 00 00 00 00", {}),
    ],
)
def test_nmea_2000_messages(pgn, data, expected):
    assert values(Nmea2000().feed(n2k_line(pgn, data))) == approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("decoder", "sent"),
    [
        *((Nmea2000, f"{line}\r\n".encode()) for line in GATEWAY_LINES),
        *((Nmea0183, f"{line}\r\n".encode()) for line in GATEWAY_LINES if line.startswith("$")),
        (lambda: Nmea2000("normal"), sentence("MXPGN,01F211,6823,02093DE02E0000FF")),
        (Ngt1, NGT1_FRAME),
    ],
)
def test_every_gateway_gives_the_same_tank_and_none_when_cut(decoder, sent):
    assert decoder().feed(sent).readings[0] == Reading("tank_percent", 62.5, "n2k.35 FUEL#2")
    assert decoder().feed(sent[:-7] + sent[-2:]) == GARBLED


def test_the_echo_of_a_frame_sent_is_no_reading():
    assert Nmea2000().feed(GATEWAY_LINES[0].replace(" R ", " T ").encode() + b"\n") == Decoded()


def test_an_ngt1_doubles_its_escape_byte_and_is_told_to_pass_everything():
    # Source 0x10 in place of 0x23, which raises the check by 0x13.
    frame = NGT1_FRAME.replace(b"\x23", b"\x10\x10").replace(b"\xd1", b"\xe4")
    assert Ngt1().feed(frame).readings[0] == Reading("tank_percent", 62.5, "n2k.16 FUEL#2")
    assert Ngt1().ask(0.0) == bytes.fromhex("10 02 A1 03 11 02 00 49 10 03")


@pytest.mark.parametrize(("axis", "roll_deg", "pitch_deg"), [("x", -6.2, -1.5), ("y", 1.5, -6.2)])
def test_a_witmotion_frame_is_found_behind_a_false_start(axis, roll_deg, pitch_deg):
    """With X forward, Y is to port, and a turn about it dips the bow. With Y forward, X is to starboard."""
    decoded = WitMotion(axis).feed(b"\x55\x53\x00" + IMU_FRAME)
    assert values(decoded) == approx({"roll_deg": roll_deg, "pitch_deg": pitch_deg, "yaw_deg": 90}, abs=0.005)


LAUMAS = {"unit_id": 2, "address": 7, "type": "i32", "status_address": 6, "fault_mask": 0x3F, "negative_mask": 0x80}


@pytest.mark.parametrize(
    ("register", "asked", "reply", "value"),
    [
        ({"unit_id": 2, "address": 7, "type": "i32"}, "02 03 00 07 00 02 75 F9", "02 03 04 00 01 86 A0 FA EB", 100000),
        (
            {"unit_id": 1, "address": 4, "status_address": 2, "fault_mask": 0xFFF8},
            "01 03 00 02 00 03 A4 0B",
            "01 03 06 00 07 00 03 04 E2 E6 3C",
            1250,
        ),
        ({"unit_id": 1, "address": 4}, with_crc("01 03 0004 0001"), "01 83 02 C0 F1", None),
        ({"unit_id": 1, "address": 4, "function": 4}, with_crc("01 04 0004 0001"), with_crc("01 04 02 FFFE"), -2),
        ({"unit_id": 1, "address": 4, "type": "u16"}, None, with_crc("01 03 02 FFFE"), 65534),
        ({"unit_id": 1, "address": 0, "type": "f32"}, None, with_crc("01 03 04 449C 5000"), 1250.5),
        ({"unit_id": 1, "address": 0, "type": "f32"}, None, with_crc("01 03 04 7FC0 0000"), None),
        (
            {"unit_id": 1, "address": 0, "type": "f32", "word_order": "low_first"},
            None,
            with_crc("01 03 04 5000 449C"),
            1250.5,
        ),
        (LAUMAS, None, with_crc("02 03 06 0080 0000 0064"), -100),
        (LAUMAS, None, with_crc("02 03 06 0001 0000 0064"), None),
    ],
)
def test_modbus_registers_on_an_adapter_that_echoes(register, asked, reply, value):
    master = Modbus([Register(**register)], 0.3)
    request = master.ask(0.0)
    assert asked is None or request == bytes.fromhex(asked)
    assert [reading.value for reading in master.feed(request + bytes.fromhex(reply)).readings] == [value]


def test_ten_dead_probes_leave_the_living_one_its_turn():
    master, heard_s = Modbus([Register(unit_id=unit, address=0) for unit in range(1, 12)], 0.3), []
    for tick in range(3000):
        if master.ask(tick / 50)[:1] == b"\x06" and master.feed(bytes.fromhex(with_crc("06 03 02 0001"))).readings:
            heard_s.append(tick / 50)
    settled_s = [time_s for time_s in heard_s if time_s > 8]
    assert (max(later - earlier for earlier, later in pairwise(settled_s)) < 0.7, settled_s[-1] > 59) == (True, True)


def survey(topic, payload, own=None):
    return Messages(None, own).decode(topic, payload.encode())


LEVEL = "tanks/fuel/2/currentLevel"


@pytest.mark.parametrize(
    ("topic", "payload", "expected"),
    [
        ("signalk/delta", DELTA, {"tank_percent": 62.5, "roll_deg": -6.2, "pitch_deg": 1.5, "yaw_deg": None}),
        (f"vessels/self/{LEVEL}", "0.625", {"tank_percent": 62.5}),
        (f"vessels/self/{LEVEL}", "null", {"tank_percent": None}),
        ("vessels/self/navigation/position", '{"latitude":62.41,"longitude":-6.105}', FAROES),
        ("vessels/self/navigation/position", "null", NO_FIX),
        ("vessels/self/navigation/speedOverGround", "3.704", {"speed_kn": 7.2}),
        ("vessels/self/environment/wind/angleApparent", "-0.7854", {"apparent_wind_deg": -45}),
        (f"vessels/urn:mrn:imo:mmsi:224000001/{LEVEL}", "0.625", {}),
        (f"N/signalk/a1/vessels/self/{LEVEL}", '{"value":0.625,"$source":"n2k.35"}', {"tank_percent": 62.5}),
        (f"N/signalk/a1/vessels/self/{LEVEL}", '{"value":{"units":"ratio"},"isMeta":true}', {}),
        ("N/c0ffee/tank/1/Level", '{"value":62.5}', {"tank_percent": 62.5}),
        ("N/c0ffee/tank/1/Remaining", '{"value":0.75}', {"tank_volume_m3": 0.75}),
        ("N/c0ffee/tank/1/Level", '{"value":null}', {"tank_percent": None}),
        ("N/c0ffee/tank/1/Level", "", {"tank_percent": None, "offline": None}),
        ("hold/sensor/level/state", "62.5", {"number": 62.5}),
        ("hold/sensor/level/state", "nan", {"number": None}),
        ("tele/block/SENSOR", '{"Time":"2026-03-14T06:15:30","HX711":{"Weight":41.5}}', {"number": 41.5}),
        ("tele/block/SENSOR", '{"HX711":{"Weight":null}}', {"number": None}),
    ],
)
def test_messages_of_each_maker(topic, payload, expected):
    decoded = survey(topic, payload)
    assert (values(decoded), decoded.garbled) == (approx(expected, abs=0.005), 0)


@pytest.mark.parametrize(
    ("context", "own", "is_hers"),
    [
        (None, None, True),
        ("vessels.urn:mrn:signalk:uuid:c0d7", None, True),
        ("vessels.urn:mrn:imo:mmsi:224000001", None, False),
        ("vessels.urn:mrn:imo:mmsi:224000001", "urn:mrn:imo:mmsi:224000001", True),
        ("vessels.urn:mrn:imo:mmsi:224000002", "urn:mrn:imo:mmsi:224000001", False),
        ("vessels.urn:mrn:signalk:uuid:c0d7", "urn:mrn:imo:mmsi:224000001", False),
        ("aton.urn:mrn:imo:mmsi:992241001", None, False),
    ],
)
def test_only_her_own_deltas_count(context, own, is_hers):
    assert bool(survey("signalk/delta", json.dumps(json.loads(DELTA) | {"context": context}), own).readings) == is_hers
