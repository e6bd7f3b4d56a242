"""One message in each format, made up after the makers' manuals."""

import json
import struct

from onboard.sensors.messages import Messages

GATEWAY_LINES = [
    "06:15:30.000 R 19F21123 02 09 3D E0 2E 00 00 FF",
    "A061530.000 23FF6 1F211 02093DE02E0000FF",
    "2026-03-14T06:15:30.000Z,6,127505,35,255,8,02,09,3d,e0,2e,00,00,ff",
    "$PCDIN,01F211,00000000,23,02093DE02E0000FF*5A",
    "$MXPGN,01F211,6823,FF00002EE03D0902*64",
    "!PDGY,127505,6,35,255,12.345,Agk94C4AAP8=",
    "(1773468930.000000) can0 19F21123#02093DE02E0000FF",
]
NGT1_FRAME = bytes.fromhex("10 02 93 13 06 11 F2 01 FF 23 00 00 00 00 08 02 09 3D E0 2E 00 00 FF D1 10 03")
IMU_FRAME = bytes.fromhex("55 53 97 FB 11 01 00 40 00 00 8C")
DELTA = """{"context":"vessels.self","updates":[{"$source":"n2k.35","timestamp":"2026-03-14T06:15:30.000Z","values":[
 {"path":"tanks.fuel.2.currentLevel","value":0.625},
 {"path":"navigation.attitude","value":{"roll":-0.1082,"pitch":0.0262,"yaw":null}}]}]}"""


def n2k_line(pgn, data, address=35):
    return f"2026-03-14T06:15:30.000Z,6,{pgn},{address},255,8,{bytes.fromhex(data).hex(',')}\r\n".encode()


def n2k_fuel(percent, address=35, capacity_l=1200):
    return n2k_line(127505, struct.pack("<BhIB", 2, round(percent * 250), capacity_l * 10, 255).hex(), address)


def n2k_roll(counts, address=35):
    """In ten-thousandths of a radian."""
    return n2k_line(127257, struct.pack("<BhhhB", 255, 0x7FFF, 0, counts, 255).hex(), address)


def delta(path, value, source="n2k.35"):
    return json.dumps({"updates": [{"$source": source, "values": [{"path": path, "value": value}]}]})


def with_crc(frame):
    """Modbus's CRC, bit by bit, so that pymodbus is not its own judge."""
    crc = 0xFFFF
    for byte in bytes.fromhex(frame):
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return frame + crc.to_bytes(2, "little").hex()


def imu_frame(kind, shares):
    """Of a WitMotion. Each of its three values is a share of its full scale."""
    frame = struct.pack("<BB4h", 0x55, kind, *(round(share * 32768) for share in shares), 0)
    return frame + bytes([sum(frame) % 256])


def decode_payload(topic, payload, keys):
    return Messages({topic: keys}, None).decode(topic, payload)
