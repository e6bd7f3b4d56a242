from collections import defaultdict

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.sensors.payload import decode_payload
from onboard.sensors.reading import GARBLED, Decoded, Reading
from onboard.sensors.scale import Scale
from tests.support import shared

FAROES = {"latitude_deg": 62.41, "longitude_deg": -6.105}
NO_FIX = {"latitude_deg": None, "longitude_deg": None}
FUEL = sentence("IIXDR,E,62.5,P,FUEL#0")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("$GNRMC,061530.00,A,6224.6000,N,00606.3000,W,7.2,215.0,140326,,,A*55", FAROES | {"speed_kn": 7.2}),
        ("$GPRMC,061531.00,V,,,,,,,140326,,,N*7F", NO_FIX | {"speed_kn": None}),
        ("$GPGGA,061530.00,6224.6000,N,00606.3000,W,1,09,0.9,4.0,M,55.0,M,,*7C", FAROES),
        ("$GPGGA,061530.00,6224.6000,N,00606.3000,W,8,09,0.9,4.0,M,55.0,M,,", NO_FIX),
        ("$GPGLL,3351.0000,S,15115.0000,E,061530.00,A,A*70", {"latitude_deg": -33.85, "longitude_deg": 151.25}),
        ("$GPGLL,0000.0000,N,00000.0000,E", NO_FIX),
        ("$GPVTG,215.0,T,,M,7.2,N,13.3,K,A*3F", {"speed_kn": 7.2}),
        ("$VWVHW,,T,,M,6.8,N,12.6,K*6F", {"speed_kn": 6.8}),
        ("$WIMWV,315.0,R,24.0,N,A*12", {"apparent_wind_deg": 315, "apparent_wind_m_s": 12.3467}),
        ("$WIMWV,40.0,T,12.5,M,V*33", {"wind_m_s": None}),
        ("$02MWV,40.0,T,36.0,K,A", {"wind_m_s": 10}),
        ("$WIMWD,250.0,T,,M,30.0,N,15.4,M*70", {"wind_m_s": 15.4333}),
        ("\\s:GP0001,c:1773468930*28\\$HEHDT,212.4,T*2A", {}),
        ("!AIVDM,1,1,,A,13u?etPv2;0n:dDPwUM1U1Cb069D,0*24", {}),
    ],
)
def test_navigation_sentences(line, expected):
    decoded = Nmea0183().feed(line.encode() + b"\r\n")
    assert ({r.quantity: r.value for r in decoded.readings}, decoded.garbled) == (approx(expected, abs=1e-4), 0)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("$YXXDR,A,1.5,D,PTCH,A,-6.2,D,ROLL*70", [("angle_deg", 1.5, "YX PTCH"), ("roll_deg", -6.2, "YX ROLL")]),
        (
            "$IIXDR,C,,C,AIRTEMP,A,4.0,D,HEEL,A,-0.8,D,TRIM*3F",
            [("signal", None, "II AIRTEMP"), ("roll_deg", 4.0, "II HEEL"), ("angle_deg", -0.8, "II TRIM")],
        ),
        (
            "$IIXDR,E,62.5,P,FUEL#0,V,40.0,P,FRESHWATER#1*5C",
            [("tank_percent", 62.5, "II FUEL#0"), ("tank_percent", 40, "II FRESHWATER#1")],
        ),
        ("$IIXDR,V,0.750,M,FUEL#1*71", [("tank_volume_m3", 0.75, "II FUEL#1")]),
        ("$IIXDR,N,9807,N,WARP_P*53", [("force_n", 9807, "II WARP_P")]),
        ("$IIXDR,A,2.0,D,Roll#Cal", [("roll_deg", 2.0, "II ROLL#CAL")]),
    ],
)
def test_transducers(line, expected):
    assert Nmea0183().feed(line.encode() + b"\n") == Decoded(tuple(Reading(*reading) for reading in expected))


@pytest.mark.parametrize(
    "line",
    [
        b"$IIXDR,A,-2.-5,D,HEEL*66\r\n",
        FUEL.replace(b"62", b"92"),
        b"$IIXDR,E,2.5,P,FUEL#0\r\n",
        b"\xff\xfe noise\r\n",
        sentence("IIXDR,E,nan,P,FUEL#0"),
        sentence("WIMWV,40.0,T,inf,M,A"),
        sentence("GPGLL,4212.0,,00850.0,,061530.00,A,A"),
        sentence("GPRMC,061530.00,A"),
    ],
)
def test_a_garbled_line_is_counted_and_the_next_is_read(line):
    decoder = Nmea0183()
    good = decoder.feed(FUEL)
    assert decoder.feed(line + FUEL) == good + GARBLED


@pytest.mark.parametrize(
    ("line", "mass_kg"),
    [
        ("ST,GS,+0412.50kg", 412.5),
        ("US,NT,-   12.5 kg", -12.5),
        ("ST,GS  909.0,lb", 412.3155),
        ("ST,GS 41.500KG", 41.5),
        ("\x02S S     412.50 kg\x03", 412.5),
        ("OL,GS,+9999.99kg", None),
        ("S +", None),
    ],
)
def test_weighing_indicators(line, mass_kg):
    [reading] = Scale().feed(f"S,+0099.00kg\r\n{line}\r".encode()).readings  # opened in mid-line
    assert (reading.quantity, reading.value) == ("mass_kg", approx(mass_kg))


@pytest.mark.parametrize("line", ["12.50kg", "ST,GS,+0412.5", "ST,GS,+04ST,GS,+0412.50kg"])
def test_part_of_a_weight_is_no_weight(line):
    assert Scale().feed(f"\n{line}\n".encode()) == GARBLED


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
    assert decode_payload("t", payload, [None]) == GARBLED


noise = st.lists(st.binary(max_size=3000) | st.sampled_from([b"$", b"*", b",", b"\r", b"$GPRMC,", FUEL[:9], b"ST,GS,"]))


@pytest.mark.parametrize(("make", "line", "value"), [(Nmea0183, FUEL, 62.5), (Scale, b"ST,GS,+41.5kg\r\n", 41.5)])
@given(chunks=noise, cut=st.integers(0, 20))
def test_any_bytes_split_anywhere_never_block_the_next_good_line(make, line, value, chunks, cut):
    decoder = make()
    for chunk in [*chunks, b"\n"]:
        decoder.feed(chunk)
        assert len(decoder._unfinished) <= 1024
    assert [reading.value for reading in (decoder.feed(line[:cut]) + decoder.feed(line[cut:])).readings] == [value]


@pytest.mark.parametrize(
    ("name", "quantity", "count", "first"),
    [
        ("sailing-heel", "roll_deg", 148, -1.0),
        ("sailing-heel", "apparent_wind_deg", 150, 57.5),
        ("broken-xdr", "roll_deg", 36, 0.5),
        ("pypilot", "roll_deg", 7, 3.861),
        ("no-checksum", "latitude_deg", 100, -22.001617),
        ("ship-roll", "longitude_deg", 1250, -17.939324),
    ],
)
def test_real_recordings(name, quantity, count, first):
    found = defaultdict(list)
    for reading in Nmea0183().feed(shared(f"logs/0183-{name}.log").read_bytes()).readings:
        found[reading.quantity].append(reading.value)
    assert (len(found[quantity]), found[quantity][0]) == (count, approx(first, abs=1e-6))
