"""What the name of a port says: a device, or a URL."""

import contextlib
import re
from typing import NamedTuple
from urllib.parse import urlsplit

IMPLIED_PROTOCOLS = {"can": "nmea2000", "ws": "signalk", "wss": "signalk"}


class PortAddress(NamedTuple):
    scheme: str  # empty for a device
    host: str = ""  # or the CAN interface
    port: int = 0


def port_address(name: str) -> PortAddress:
    """Raises ValueError for a URL that is no port."""
    if "://" not in name:
        return PortAddress("")
    if interface := re.fullmatch(r"can://([\w.-]{1,15})", name, re.ASCII):
        return PortAddress("can", interface[1])
    with contextlib.suppress(ValueError):
        parts = urlsplit(name)
        if parts.hostname and parts.hostname.encode("idna"):
            if parts.scheme in ("tcp", "udp") and parts.port:
                return PortAddress(parts.scheme, parts.hostname, parts.port)
            if parts.scheme in ("ws", "wss") and not parts.username:  # a port's name is shown, and sent ashore
                return PortAddress(parts.scheme, parts.hostname, parts.port or 0)
    raise ValueError(
        "not a port. Give a device, such as /dev/serial/by-id/…, or tcp://host:port, udp://host:port, "
        "ws://host:port or can://can0."
    )


def fix_for_url(name: str, protocol: str | None, trouble: str) -> str | None:
    """For an installer whose port will not open, from the link's trouble in English. None for a device."""
    scheme, host, _ = port_address(name)
    if scheme == "udp":
        return "Give an address of this computer, or 0.0.0.0, and stop any other program that listens on that port."
    if scheme == "can":
        return f"Bring it up: sudo ip link set {host} up type can bitrate 250000"
    if scheme == "wss" and "certificate" in trouble:
        return "Use the name that is in the server's certificate, and add that certificate to those of this computer."
    if scheme and IMPLIED_PROTOCOLS.get(scheme, protocol) == "signalk":
        return "Check the Signal K server's address, and that it allows read-only access."
    return "Check the power, the address and the network of the multiplexer or server." if scheme else None
