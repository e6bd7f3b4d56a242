"""Where the page listens, and by which names it may be asked for."""

import contextlib
import fcntl
import ipaddress
import socket
import struct
from dataclasses import dataclass
from urllib.parse import urlsplit

from onboard.files.errors import InputError

_SIOCGIFADDR = 0x8915
_WIRELESS = ("wl", "ap", "uap")


def listen_on(address: str) -> socket.socket:
    host, port = _host_and_port(address)
    if host is None or port is None:
        raise InputError("--listen", f"{address!r} is not HOST:PORT. Give one such as 10.42.0.1:8080.")
    try:
        family, *_, where = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))  # IPv4, if it has both
        is_dual = where[0] == "::"
        listener = socket.create_server(where, family=family, backlog=512, dualstack_ipv6=is_dual)
    except (OSError, UnicodeError) as error:
        why = str(getattr(error, "strerror", None) or error).partition(" (while")[0]  # Python repeats the address
        fix = "Give an address of this computer, and a free port from 1024 up."
        raise InputError("--listen", f"cannot listen on {address} ({why}). {fix}") from None
    listener.setblocking(False)
    return listener


@dataclass(frozen=True)
class Site:
    scheme: str
    address: str  # that it is bound to
    port: int
    name: str | None  # that the installer gave

    @classmethod
    def of(cls, listener: socket.socket, listen: str, name: str | None, has_tls: bool) -> "Site":
        if name is not None and _host_and_port(name) != (name.lower(), None):
            raise InputError("--name", f"{name!r} is not a host name. Give one such as adriza.local, with no port.")
        host = _host_and_port(listen)[0] or ""
        address, port, *_ = listener.getsockname()
        name = name.lower() if name else None if _is_address(host) else host
        return cls("https" if has_tls else "http", address, port, name)

    def urls(self) -> list[str]:
        """For a phone to open, the likeliest first."""
        is_everywhere = ipaddress.ip_address(self.address).is_unspecified
        hosts = [self.name] if self.name else _own_addresses() if is_everywhere else [self.address]
        return [f"{self.scheme}://{f'[{host}]' if ':' in host else host}:{self.port}" for host in hosts]

    def answers_to(self, host_header: str) -> bool:
        """Another site can point a name of its own at this computer (DNS rebinding). It cannot do so with these."""
        host, own = _host_and_port(host_header)[0], socket.gethostname().lower().partition(".")[0]
        return host is not None and (_is_address(host) or host in ("localhost", own, f"{own}.local", self.name))


def _host_and_port(text: str) -> tuple[str | None, int | None]:
    with contextlib.suppress(ValueError):
        parts = urlsplit(f"//{text}")
        if parts.netloc == text and "@" not in text and " " not in text:
            return parts.hostname, parts.port
    return None, None


def _is_address(host: str) -> bool:
    with contextlib.suppress(ValueError):
        return bool(ipaddress.ip_address(host))
    return False


def _own_addresses() -> list[str]:
    """Of IPv4, with her Wi-Fi first. It asks the kernel, and sends nothing."""
    found = []
    with socket.socket() as probe:
        for _, name in sorted(socket.if_nameindex(), key=lambda each: not each[1].startswith(_WIRELESS)):
            with contextlib.suppress(OSError):  # it has no address
                request = struct.pack("256s", name.encode())
                found.append(socket.inet_ntoa(fcntl.ioctl(probe, _SIOCGIFADDR, request)[20:24]))
    return [address for address in found if not address.startswith("127.")] or ["127.0.0.1"]
