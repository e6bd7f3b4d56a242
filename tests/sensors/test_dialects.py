"""The ways in which real instruments and servers say the same thing."""

import json
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from onboard.sensors.detect import AnyProtocol
from onboard.sensors.json_lines import Gpsd, SignalkStream
from onboard.sensors.modbus import Modbus, ModbusTcp
from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.sensors.nmea2000 import Nmea2000
from onboard.sensors.pgns import decode_frame
from onboard.sensors.protocols import Options
from onboard.sensors.reading import NET
from onboard.sensors.recording import Recording
from onboard.sensors.registers import Register
from onboard.sensors.scale import Scale
from tests.support.common import adriza
from tests.support.examples import with_crc

KNOTS_24, VIGO = 24 * 1852 / 3600, {"latitude_deg": 42.235, "longitude_deg": -8.78}
ATTITUDE = {"roll_deg": -12.5, "pitch_deg": 1.5, "heading_deg": 201.25}
FIX_BYTES = struct.pack("<7x3qB11x", 42235 * 10**13, -878 * 10**14, 0, 0x10).hex(",")
TWINS = Register(unit_id=1, address=0), Register(unit_id=1, address=1)


def values(decoded):
    return {reading.quantity: reading.value for reading in decoded.readings}


def nmea(body):
    return sentence(body).decode()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (nmea("PSAT,HPR,061530.00,201.25,1.50,-12.50,N"), ATTITUDE),
        (nmea("GNHPR,061530.00,201.25,01.50,-12.50,4,24,0.00,0999"), ATTITUDE),
        (nmea("GNHPR,061530.00,000.00,00.00,000.00,0,00,0.00,0999"), dict.fromkeys(ATTITUDE)),
        (nmea("PMAROUT,ATT,-12.5,1.5,-94.0,,,,,"), {"roll_deg": -12.5}),
        (nmea("GNTHS,201.25,A"), {"heading_deg": 201.25}),
        (nmea("GNTHS,201.25,V"), {"heading_deg": None}),
        (nmea("GNGNS,061530.00,4214.1000,N,00846.8000,W,NA,14,0.8,4.0,52.0,,"), VIGO),
        (nmea("GNGNS,061530.00,4214.1000,N,00846.8000,W,NEN,14,0.8,4.0,52.0,,,V"), dict.fromkeys(VIGO)),
        (nmea("IIVWR,030,L,24.0,N,,,,"), {"apparent_wind_deg": 330, "apparent_wind_m_s": KNOTS_24}),
        (nmea("IIVWT,030,R,,N,12.0,M,,K"), {"wind_angle_deg": 30, "wind_m_s": 12}),
        (nmea("IIXDR,A,-12.5,D,Heel Angle"), {"roll_deg": -12.5}),
        (nmea("IIXDR,A,-12.5,D,M5_HEEL"), {"roll_deg": -12.5}),
        (nmea("IIXDR,A,-12.5,,ROLL,A,1.5,,PTCH,"), {"roll_deg": -12.5, "pitch_deg": 1.5}),
        (nmea("IIXDR,A,3,D,ROLL_RATE"), {"angle_deg": 3}),
        (nmea("IIHDT,201.2,T") + "$IIXDR,A,-12.5,D,ROLL\n$IIMWV,030,R,24.0,N,A", {"apparent_wind_m_s": KNOTS_24}),
        (nmea("IIHDT,201.2,T") + "$IIHDT,20", {"heading_deg": 201.2}),
        (nmea("IIXDR,A,1,D,ROLL") + "$IIHDT,20", {"heading_deg": "absent"}),
        ("  can0  19F21123   [8]  02 09 3D E0 2E 00 00 FF", {"tank_percent": 62.5}),
        ("  can0  19F21123   [8]  02 09 3D E0 2E 00 00", {"tank_percent": "absent"}),
        ("06:15:30.100 R 0DF11923 00 FF 7F 06 01 7A F7", {"roll_deg": -12.5}),
        (f"2026-03-14T06:15:30.000Z,3,129029,3,255,43,{FIX_BYTES}", VIGO),
        ("   412.5 kg", {"mass_kg": 412.5}),
        ("01ST,GS,   412.5,kg", {"mass_kg": 412.5}),
        ("ST,GS,+0412,5kg", {"mass_kg": 412.5}),
        ("ST,GS,+1,250kg", {"mass_kg": "absent"}),
        ("12.5 kg", {"mass_kg": "absent"}),
        ('{"updates":[{"values":[{"path":"navigation.attitude.roll","value":-0.2182}]}]}', {"roll_deg": -12.5}),
        ('{"updates":[{"values":[{"path":"sensors.winch.load","value":1500}]}]}', {"number": 1500}),
        ('{"class":"TPV","mode":3,"lat":42.235,"lon":-8.78,"speed":5.144}', VIGO | {"speed_kn": 10}),
        ('{"class":"TPV","mode":3,"status":5,"lat":42.235,"lon":-8.78}', dict.fromkeys(VIGO)),
        ('{"class":"ATT","heading":201.25,"pitch":1.5,"roll":-12.5}', ATTITUDE),
    ],
)
def test_a_line_gives_what_it_says_and_no_more(tmp_path, text, expected):
    (path := tmp_path / "lines.txt").write_text(f"{text}\n")
    read = {reading.quantity: reading.value for _, readings in Recording(path) for reading in readings}
    assert {quantity: read.get(quantity, "absent") for quantity in expected} == approx(expected, abs=0.005)


def test_a_weight_cut_from_its_status_is_still_net():
    assert [reading.note for reading in Scale().feed(b"ST,NT,  1.0kg\n  1.0kg\n").readings] == [NET, NET]


@pytest.mark.parametrize("make", [Scale, lambda: AnyProtocol(Options())])
@pytest.mark.parametrize(
    ("heard", "masses_kg"),
    [
        ([b"  12.5 kg\n-  12.5 kg\n"], [-12.5]),
        ([b"2.5 kg\n412.5 kg\n412.5 kg\n"], [412.5, 412.5]),
        ([b"ST,GS,412.5kg\nST,GS,41\r2.5kg\n"], [412.5]),
        ([b"", b"  412.5 kg\n"], [412.5]),
        ([b"  1", b"", b"2.5 kg\n"], []),
    ],
)
def test_a_bare_weight_counts_only_if_its_start_was_heard(make, heard, masses_kg):
    """The port has just been opened. No bytes stand for a silence."""
    (decoder := make()).interrupt()
    decoded = [decoder.feed(chunk) if chunk else decoder.pause() for chunk in heard]
    assert [reading.value for each in decoded if each for reading in each.readings] == masses_kg


def test_deltas_of_an_mmsi_name_the_flag_that_takes_them(tmp_path):
    delta = {"context": "vessels.urn:mrn:imo:mmsi:224000000", "updates": []}
    (path := tmp_path / "lines.txt").write_text(f"signalk/delta {json.dumps(delta)}\n")
    assert "--signalk-self" in adriza("decode", path).stderr


def test_a_compass_on_nmea_2000_is_corrected_as_on_0183():
    frame = struct.pack("<BHhhB", 0, 17453, -349, -873, 0xFD)  # 100°, with 2° and 5° west
    assert values(decode_frame(127250, 1, frame)) == approx({"heading_deg": 93}, abs=0.01)
    assert values(Nmea0183().feed(sentence("HCHDG,100,2,W,5,W"))) == {"heading_deg": 93}


@settings(max_examples=30, derandomize=True)
@given(latitude=st.integers(1, 89), method=st.integers(0, 8), lost=st.integers(0, 13))
def test_a_fix_is_put_together_from_its_frames_unless_one_is_lost(latitude, method, lost):
    packet = struct.pack("<B7x3qB16x", 43, latitude * 10**16, -878 * 10**14, 0, method << 4)
    frames = [f"0DF80503#{0x40 + at:02X}{packet[7 * at : 7 * at + 7].hex()}\n" for at in range(7) if at != lost]
    expected = {"latitude_deg": latitude, "longitude_deg": -8.78} if 1 <= method <= 5 else dict.fromkeys(VIGO)
    assert values(Nmea2000().feed("".join(frames).encode())) == approx(expected if lost >= 7 else {})


def test_signal_k_goes_by_the_servers_greeting():
    def roll(vessel, time):
        update = {"timestamp": f"2026-03-14T{time}Z", "values": [{"path": "navigation.attitude.roll", "value": 0}]}
        return values(stream.decode(json.dumps({"context": f"vessels.urn:mrn:imo:mmsi:{vessel}", "updates": [update]})))

    stream = SignalkStream((), None)
    stream.decode('{"self":"vessels.urn:mrn:imo:mmsi:1","timestamp":"2026-03-14T06:00:00Z"}')
    assert [roll(1, "05:00:00"), roll(2, "06:00:01"), roll(1, "06:00:01")] == [{}, {}, {"roll_deg": 0}]


KEYS = ["class", "mode", "status", "lat", "speed", "device", "time", "self", "updates", "values", "path", "value"]
DOCUMENTS = st.recursive(
    st.none() | st.floats() | st.sampled_from(["TPV", "ATT", 3, True, "a.b"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=4),
    max_leaves=8,
)


@settings(max_examples=40, derandomize=True)
@given(document=st.dictionaries(st.sampled_from(KEYS), DOCUMENTS, max_size=4))
def test_any_json_gives_only_finite_numbers(document):
    entry = {"updates": [{"values": [{"path": "a.b", "value": document.get("value")}]}]}
    for decoder, start in (Gpsd(), {"class": "TPV", "mode": 3}), (SignalkStream(None, None), entry):
        read = values(decoder.decode(json.dumps(start | document))).values()
        assert all(value is None or abs(value) < float("inf") for value in read)


@pytest.mark.parametrize("kind", [Modbus, ModbusTcp])
@pytest.mark.parametrize("late_ms", [350, 550, 900, 2200, 2310, 2500, 4700, 7000])
def test_a_late_reply_is_never_taken_for_another_register(kind, late_ms):
    """Each register holds its own address. The first reply for register 1 is late, and holds up those behind it."""
    master, replies, read, delays_ms = kind(TWINS, 0.3), [], [], [late_ms]
    for now_ms in range(0, 12000, 10):
        if request := master.ask(now_ms / 1000):
            address = request[3 if kind is Modbus else 9]
            body = f"010302{address:04x}"
            reply = with_crc(body) if kind is Modbus else f"{request[:4].hex()}0005{body}"
            replies.append((now_ms + (delays_ms.pop() if address and delays_ms else 20), bytes.fromhex(reply)))
        if replies and replies[0][0] <= now_ms:
            read += master.feed(replies.pop(0)[1]).readings
    assert {(reading.source, reading.value) for reading in read} == {("modbus.1 3:0", 0), ("modbus.1 3:1", 1)}


@pytest.mark.parametrize("delay_ms", [2320, 2450, 4700, 7000])
def test_replies_that_are_all_late_are_never_taken_for_other_registers(delay_ms):
    master, replies, read = Modbus(TWINS, 0.3), [], []
    for now_ms in range(0, 60_000, 10):
        if request := master.ask(now_ms / 1000):
            replies.append((now_ms + (delay_ms if 1000 < now_ms < 50_000 else 20), f"010302{request[3]:04x}"))
        if replies and replies[0][0] <= now_ms:
            read += master.feed(bytes.fromhex(with_crc(replies.pop(0)[1]))).readings
    expected = {("modbus.1 3:0", 0), ("modbus.1 3:1", 1)}
    assert {(each.source, each.value) for each in read} == {(each.source, each.value) for each in read[-2:]} == expected


@pytest.mark.parametrize("function", [1, 2])
def test_a_modbus_switch_is_one_bit(function):
    master = Modbus([Register(unit_id=1, address=3, function=function)], 0.3)
    assert master.ask(0.0) == bytes.fromhex(with_crc(f"01 0{function} 0003 0001"))
    assert values(master.feed(bytes.fromhex(with_crc(f"01 0{function} 01 01")))) == {"number": 1}


def test_an_echo_that_passes_the_check_by_chance_is_no_reply():
    unit, address = next(
        (unit, address)
        for unit in range(1, 248)
        for address in range(0x200, 0x300)
        if bytes.fromhex(with_crc(f"{unit:02x}03{address:04x}0001"))[-1] == 0
    )
    master = Modbus([Register(unit_id=unit, address=address)], 0.3)
    assert master.feed(master.ask(0.0)).readings == ()
    assert values(master.feed(bytes.fromhex(with_crc(f"{unit:02x}030204e2")))) == {"number": 1250}


def test_a_modbus_tcp_exception_is_no_value():
    master = ModbusTcp(TWINS, 0.3)
    assert master.ask(0.0) == bytes.fromhex("0001 0000 0006 01 03 0000 0001")
    assert values(master.feed(bytes.fromhex("0001 0000 0003 01 83 02"))) == {"number": None}
