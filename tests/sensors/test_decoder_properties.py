"""Any bytes, split anywhere, never crash a decoder, grow its memory or block the next good message."""

import json
import math
import pickle
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onboard.sensors.detect import AnyProtocol
from onboard.sensors.messages import Messages
from onboard.sensors.nmea0183 import sentence
from onboard.sensors.protocols import PROTOCOLS, Options
from onboard.sensors.registers import Register
from tests.support.examples import DELTA, GATEWAY_LINES, IMU_FRAME, NGT1_FRAME, with_crc

OPTIONS = Options(registers=(Register(unit_id=1, address=4),))
GOOD = {
    "nmea0183": (b"\n" + sentence("IIXDR,E,62.5,P,FUEL#0"), 62.5),
    "nmea2000": (f"\n{GATEWAY_LINES[0]}\r\n".encode(), 62.5),
    "ngt1": (NGT1_FRAME, 62.5),
    "scale": (b"\nST,GS,+41.5kg\r\n", 41.5),
    "sics": (b"\nS S  41.5 kg\r\n", 41.5),
    # Its sum is one byte, so one false start in 256 takes the frame behind it. The next is then in step.
    "witmotion": (IMU_FRAME * 2, 90.0),
    "modbus": (bytes.fromhex(with_crc("01 03 02 04E2")), 1250),
    "modbus_tcp": (bytes.fromhex("0002 0000 0005 01 03 02 04E2"), 1250),
    "signalk": (f"\n{json.dumps(json.loads(DELTA))}\n".encode(), 62.5),
    "gpsd": (b'\n{"class":"TPV","mode":3,"lat":42.235,"lon":-8.78,"speed":3.1}\n', 42.235),
}
BODIES = [
    "GNRMC,061530.00,A,6224.6000,N,00606.3000,W,7.2,215.0,140326,,,A",
    "HCHDG,1.0,0.5,E,2.5,W",
    "WIMWV,315.0,R,24.0,N,A",
    "WIMWD,250.0,T,,M,30.0,N,15.4,M",
    "PASHR,061530.000,212.40,T,-06.20,+01.50",
    "PSXN,20,0,0,0,2",
    "YXXDR,A,1.5,D,PTCH,A,-6.2,D,ROLL",
    "PSAT,HPR,061530.00,201.25,1.50,-12.50,N",
    "GNHPR,061530.00,201.25,01.50,-12.50,4,24,0.00,0999",
    "GNTHS,201.25,A",
    "GNGNS,061530.00,4214.1000,N,00846.8000,W,AAN,14,0.8,4.0,52.0,,,S",
    "IIVWR,030,L,24.0,N,,,,",
    "MXPGN,01F211,6823,FF00002EE03D0902",
]
WHOLE = [*(good for good, _ in GOOD.values()), *(f"{line}\n".encode() for line in GATEWAY_LINES)]
WHOLE += [b" can0  19F21123   [8]  02 09 3D E0 2E 00 00 FF\n", b"0DF80503#402b002e5020ce6d\n", b"  412,5 kg\n"]


@st.composite
def damaged(draw, originals, patches):
    original = draw(st.sampled_from(originals))
    at = draw(st.integers(0, len(original)))
    return original[:at] + draw(patches) + original[at + draw(st.integers(0, 12)) :]


# Random bytes alone would never get past a checksum.
noise = st.lists(
    st.binary(max_size=3000)
    | damaged(WHOLE, st.binary(max_size=3))
    | damaged(BODIES, st.sampled_from(["", ",", "-", "nan", "1e999", "9" * 400, "."])).map(sentence),
    max_size=12,
).map(b"".join)
cuts = st.lists(st.floats(0, 1), max_size=6)


def in_pieces(decoder, stream, cuts):
    ends = [0, *sorted(round(cut * len(stream)) for cut in cuts), len(stream)]
    return [reading for start, end in pairwise(ends) for reading in decoder.feed(stream[start:end]).readings]


def are_healthy(readings):
    return all(reading.value is None or math.isfinite(reading.value) for reading in readings)


@pytest.mark.parametrize("name", PROTOCOLS)
@settings(max_examples=40)
@given(noise=noise, cuts=cuts)
def test_noise_never_blocks_the_next_good_message(name, noise, cuts):
    decoder, (good, value) = PROTOCOLS[name].decoder(OPTIONS), GOOD[name]
    decoder.ask(0.0)
    assert are_healthy(in_pieces(decoder, noise, cuts))
    any(decoder.ask(now_s) for now_s in (10.0, 20.0, 30.0))
    assert value in [reading.value for reading in in_pieces(decoder, good, cuts)]


@pytest.mark.parametrize("name", [name for name in PROTOCOLS if not name.startswith("modbus")])
@settings(max_examples=20)
@given(noise=noise, cuts=cuts)
def test_where_a_stream_is_split_changes_nothing(name, noise, cuts):
    make = PROTOCOLS[name].decoder
    assert in_pieces(make(OPTIONS), noise, cuts) == in_pieces(make(OPTIONS), noise, [])


@pytest.mark.parametrize("make", [*(protocol.decoder for protocol in PROTOCOLS.values()), AnyProtocol])
@settings(max_examples=6)
@given(start=st.sampled_from([good[:5].strip() for good, _ in GOOD.values()]), filler=st.binary(min_size=1, max_size=4))
def test_a_message_that_never_ends_takes_no_more_memory(make, start, filler):
    decoder = make(OPTIONS)
    decoder.ask(0.0)
    decoder.feed(start)
    empty_bytes = len(pickle.dumps(decoder))
    longest_bytes = getattr(getattr(decoder, "text", decoder), "longest_bytes", 1024)  # JSON has a limit of its own
    for _ in range(40 if longest_bytes == 1024 else 4):
        decoder.feed(filler * (longest_bytes // 2 // len(filler)))
    assert len(pickle.dumps(decoder)) < empty_bytes + longest_bytes + 2976


WORDS = ["updates", "values", "path", "value", "context", "source", "$source", "roll", "navigation.attitude", "self"]
documents = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from(WORDS),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=3),
    max_leaves=8,
).map(lambda document: json.dumps(document).encode())
TOPICS = ["signalk/delta", "vessels/self/navigation/attitude", "N/c0ffee/tank/1/Level", "tele/block/SENSOR"]


@pytest.mark.parametrize("keys", [None, {topic: [None, "values.0"] for topic in TOPICS}])
@given(
    topic=st.sampled_from([*TOPICS, "N/c0ffee/tank/1/Status", "tele/block/LWT"]),
    payload=st.binary() | documents | damaged([DELTA.encode()], documents),
)
def test_any_payload_leaves_the_next_good_one_to_be_read(keys, topic, payload):
    messages = Messages(keys, None)
    assert are_healthy(messages.decode(topic, payload).readings)
    assert messages.decode("signalk/delta", DELTA.encode()).readings[0].value == 62.5
