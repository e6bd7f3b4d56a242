"""`adriza shore init` and `add-boat`. Neither overwrites anything, and one that fails takes back what it wrote."""

import base64
import contextlib
import fcntl
import hashlib
import ipaddress
import os
import pwd
import re
import secrets
import shlex
import shutil
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from types import ModuleType

from onboard.files.errors import InputError
from onboard.files.text import read_bytes, read_text

_COLLECTORS = ("shore.1", "shore.2")  # as in the shipped ACL
_SHIPPED_FOLDER, _SHIPPED_QUEUE = "/etc/mosquitto/adriza", "/var/lib/mosquitto"
_ROUNDS = 101  # Mosquitto's own. The passwords are too long to guess


def set_up(folder: Path, hosts: list[str], port: int) -> str:
    """Gives what to do next."""
    folder, hosts = folder.absolute(), [_host(each) for each in hosts]
    if not str(folder).isprintable():
        raise InputError(repr(str(folder)), "cannot be named in Mosquitto's file. Choose a plainer name.")
    made, passwords = _certificates().make_certificates(hosts), {user: _password() for user in _COLLECTORS}
    queue = Path(_SHIPPED_QUEUE) if folder.is_relative_to("/etc") else folder / "queue"
    with _writing(folder) as new:
        new.file("mosquitto.conf", _configuration(folder, queue, hosts, port), 0o644)
        new.file("acl", _shipped("acl"), 0o600, "mosquitto")
        new.file("passwords", "".join(_account(*each) for each in passwords.items()), 0o600, "mosquitto")
        new.file("ca.crt", made["ca.crt"], 0o644)
        new.file("ca.key", made["ca.key"], 0o600)
        new.file("server.crt", made["server.crt"], 0o644)
        new.file("server.key", made["server.key"], 0o600, "mosquitto")
        for user, password in passwords.items():
            new.file(f"{user}.password", f"{password}\n", 0o600, "adriza")
        if queue.parent == folder:
            new.folder(queue, 0o700, "mosquitto")
    at = shlex.quote(str(folder))
    return "\n".join(
        [
            f"The shore's files are in {folder}. Move ca.key off this server, and keep it safe.",
            *_doubts(folder),
            "Start the broker:",
            f"    {_broker_program()} -c {at}/mosquitto.conf",
            "or, for Debian's service:",
            f"    ln -sfb {at}/mosquitto.conf /etc/mosquitto/mosquitto.conf && systemctl restart mosquitto",
            "Add each boat:",
            f"    adriza shore add-boat {at} ID",
            "Start a collector:",
            f"    adriza shore collect --broker {_url(hosts[0], port, 'shore.1@')} --db fleet.sqlite \\",
            f"        --password-file {at}/shore.1.password --ca-file {at}/ca.crt",
        ]
    )


def add_account(folder: Path, vessel: str) -> str:
    """Gives the lines for her monitor file, with what else is to be done as comments."""
    if not re.fullmatch(r"[\w-]{1,64}", vessel):
        raise InputError(repr(vessel), "is not a boat's id. Give the id in her vessel file: letters, digits, - and _.")
    folder, password = folder.absolute(), _password()
    if not os.path.lexists(folder / "mosquitto.conf"):
        raise InputError(folder, "has no mosquitto.conf. Give the folder that adriza shore init made.")
    url, authority, hers = _url_in(folder), read_text(folder / "ca.crt"), folder / "boats" / vessel
    with _writing(folder) as new, (folder / "passwords").open("r+b") as accounts:
        fcntl.flock(accounts, fcntl.LOCK_EX)
        if f"\n{vessel}:".encode() in b"\n" + (known := accounts.read()):
            fix = f"To give her a new one, delete her line there, and the folder {hers}."
            raise InputError(folder / "passwords", f"already has an account for {vessel}. {fix}")
        new.folder(hers.parent, 0o700)
        new.folder(hers, 0o700)
        new.file(hers / "uplink-password", f"{password}\n", 0o600)
        new.file(hers / "ca.crt", authority, 0o644)
        accounts.write(b"\n" * (known[-1:] not in b"\n") + _account(vessel, password).encode())
    return "\n".join(
        [
            "# 1. Make the broker read her account: systemctl reload mosquitto",
            f"# 2. Copy the two files in {hers} to the folder of her monitor file.",
            "#    The daemon's user must be able to read them.",
            "# 3. Add these lines to her monitor file.",
            "[telemetry]",
            f'url = "{url}"',
            'password_file = "uplink-password"',
            'ca_file = "ca.crt"',
        ]
    )


class _NewFiles:
    def __init__(self, folder: Path) -> None:
        self._folder, self.undo = folder, contextlib.ExitStack()

    def folder(self, path: Path, mode: int, owner: str | None = None) -> None:
        if not path.is_dir():
            self.folder(path.parent, 0o755)
            path.mkdir(mode)
            self.undo.callback(path.rmdir)
            _hand_over(path, mode, owner)

    def file(self, name: Path | str, text: str, mode: int, owner: str | None = None) -> None:
        """It is never readable by others, even for a moment, and a link in its place is not followed."""
        path = self._folder / name
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "w", encoding="utf-8") as file:
            self.undo.callback(path.unlink)
            file.write(text)
        _hand_over(path, mode, owner)


@contextlib.contextmanager
def _writing(folder: Path) -> Iterator[_NewFiles]:
    new = _NewFiles(folder)
    try:
        with new.undo:
            new.folder(folder, 0o755)
            yield new
            new.undo.pop_all()
    except FileExistsError as error:
        raise InputError(
            error.filename, "exists already, so nothing was changed. Move it, or choose another folder."
        ) from None
    except OSError as error:
        fix = "Check the folder, and that this user may write there."
        raise InputError(error.filename or folder, f"cannot be written ({error.strerror}). {fix}") from None


def _hand_over(path: Path, mode: int, owner: str | None) -> None:
    """Mosquitto and the collector's service read their files as users of their own."""
    path.chmod(mode)
    if owner and (user := _service_user(owner)):
        os.chown(path, user.pw_uid, user.pw_gid)


def _service_user(name: str) -> pwd.struct_passwd | None:
    with contextlib.suppress(KeyError):
        return pwd.getpwnam(name) if os.geteuid() == 0 else None
    return None


def _broker_program() -> str:
    """Debian puts it in /usr/sbin, which is on no PATH but root's."""
    return "mosquitto" if shutil.which("mosquitto") else shutil.which("mosquitto", path="/usr/sbin") or "mosquitto"


def _doubts(folder: Path) -> Iterator[str]:
    if os.geteuid() != 0:
        return
    if not (user := _service_user("mosquitto")):
        yield "Mosquitto is not installed. When it is, give its user the files acl, passwords and server.key."
        return
    for each in (folder, *folder.parents):
        if not (
            (status := each.stat()).st_mode & 0o001 or status.st_uid == user.pw_uid or status.st_gid == user.pw_gid
        ):
            yield f"The user mosquitto may not enter {each}, so Mosquitto will not start. Mend that with chmod o+x."


def _configuration(folder: Path, queue: Path, hosts: list[str], port: int) -> str:
    """A broker that only this computer can name listens to no other."""
    own = [address for host in hosts if (address := _loopback(host))]
    listener = f"listener {port} {own[0]}" if len(own) == len(hosts) else f"listener {port}"
    changes = {"listener 8883": listener, _SHIPPED_FOLDER: str(folder), _SHIPPED_QUEUE: str(queue)}
    return re.sub("|".join(changes), lambda found: changes[found[0]], _shipped("mosquitto.conf"))


def _loopback(host: str) -> str | None:
    with contextlib.suppress(ValueError):
        return host if ipaddress.ip_address(host).is_loopback else None
    return "127.0.0.1" if host == "localhost" else None


def _shipped(name: str) -> str:
    return (resources.files("onboard.config") / "shore" / name).read_text()


def _host(given: str) -> str:
    with contextlib.suppress(ValueError):
        return str(ipaddress.ip_address(given.strip("[]")))
    with contextlib.suppress(UnicodeError):
        if re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)*", name := given.lower().rstrip(".").encode("idna").decode()):
            return name
    raise InputError(
        "--host", "is not a name or an address. Write it alone, such as shore.example. A port goes in --port."
    )


def _url(host: str, port: int, user: str = "") -> str:
    return f"mqtts://{user}{f'[{host}]' if ':' in host else host}:{port}"


def _url_in(folder: Path) -> str:
    """From the broker's own files, so that a folder that was made by hand serves too."""
    if not (listener := re.search(r"^listener\s+(\d+)", read_text(folder / "mosquitto.conf"), re.MULTILINE)):
        raise InputError(folder / "mosquitto.conf", "has no listener. Add one, such as: listener 8883")
    try:
        return _url(_certificates().first_host(read_bytes(folder / "server.crt", 1)), int(listener[1]))
    except ValueError:
        raise InputError(folder / "server.crt", "is not a certificate in PEM that names a host.") from None


def _certificates() -> ModuleType:
    try:
        from onboard.shore import certificates
    except ImportError:
        raise InputError("adriza shore", "setting up needs an extra. Install it with: pip install '.[shore]'") from None
    return certificates


def _password() -> str:
    return secrets.token_urlsafe(24)


def _account(user: str, password: str) -> str:
    """As mosquitto_passwd writes it. That program would have the password on its command line."""
    salt = secrets.token_bytes(12)
    hashed = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, _ROUNDS)
    return f"{user}:$7${_ROUNDS}${base64.b64encode(salt).decode()}${base64.b64encode(hashed).decode()}\n"
