"""Where a broker is, and what to tell an installer whose broker cannot be used. It loads no MQTT client."""

from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

_PORTS = {"mqtt": 1883, "mqtts": 8883}


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int
    tls: bool
    user: str | None
    password: str | None = field(repr=False)
    ca_file: str | None = None  # trusted in place of the system's authorities
    check_name: bool = True

    @classmethod
    def parse(cls, url: str) -> "BrokerAddress":
        """The error leaves the URL out, since it may hold a password."""
        try:
            parts = urlsplit(url)
            if not (parts.scheme in _PORTS and parts.hostname and parts.hostname.encode("idna")):
                raise ValueError(url)
            if "@" in parts.path + parts.query + parts.fragment:  # part of a password would be taken for the host
                raise ValueError(url)
            user, password = (unquote(part) if part else None for part in (parts.username, parts.password))
            return cls(parts.hostname, parts.port or _PORTS[parts.scheme], parts.scheme == "mqtts", user, password)
        except ValueError:
            escapes = " In a password, write / as %2F, ? as %3F and # as %23." * ("@" in url)
            raise ValueError(f"not a broker's address. Write mqtt://host:port, or mqtts:// for TLS.{escapes}") from None

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def fix_for(trouble: str) -> str | None:
    """For an installer, from the link's trouble in English. None if the broker is simply not there."""
    if "mismatch" in trouble:
        return (
            "Use the name that is in its certificate. Or, with its own certificate in ca_file, set check_name = false."
        )
    if "certificate" in trouble or "ca_file" in trouble:
        return "Give its own certificate, or its authority's, as a PEM file in ca_file. Check this computer's date."
    return "Allow that topic to this user in the broker's access list." if "let us read" in trouble else None
