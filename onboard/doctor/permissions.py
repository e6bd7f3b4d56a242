"""What the daemon's user may do. The doctor is often run as root, who may do anything, so it goes by the modes."""

import contextlib
import grp
import os
import pwd
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from shlex import quote
from typing import Self

from onboard.daemon.address import SOCKET_NAME
from onboard.doctor.finding import Finding, fault, note, well
from onboard.installation.load import Installation
from onboard.sensors.broker_address import BrokerAddress

READ_WRITE = os.R_OK | os.W_OK


@dataclass(frozen=True)
class Account:
    name: str
    uid: int
    gids: tuple[int, ...]  # its own group first

    @classmethod
    def of_daemon(cls, data_dir: Path) -> Self:
        """Whoever owns the data folder; or else, and in place of root, whoever asks."""
        uid = (data_dir.stat().st_uid if os.access(data_dir, os.F_OK) else 0) or os.geteuid()
        with contextlib.suppress(KeyError):
            user = pwd.getpwuid(uid)
            return cls(user.pw_name, uid, (user.pw_gid, *os.getgrouplist(user.pw_name, user.pw_gid)))
        return cls(str(uid), uid, (data_dir.stat().st_gid if uid != os.geteuid() else os.getegid(),))

    def barrier(self, path: Path, wanted: int) -> Path | None:
        """The file, or the folder above it, that keeps this user out."""
        path = path.resolve()
        for part, needed in [*((folder, os.X_OK) for folder in reversed(path.parents)), (path, wanted)]:
            with contextlib.suppress(OSError):
                status = part.stat()
                shift = 6 if status.st_uid == self.uid else 3 if status.st_gid in self.gids else 0
                if self.uid and (status.st_mode >> shift) & needed != needed:
                    return part
        return None

    def shut_out_of(self, device: Path) -> Finding | None:
        if not (barrier := self.barrier(device, READ_WRITE)):
            return None
        status, text = barrier.stat(), f"{self.name} may not use {device}."
        if status.st_gid and status.st_mode & stat.S_IRGRP and status.st_mode & stat.S_IWGRP:
            return fault(text, f"sudo usermod -aG {group_name(status.st_gid)} {self.name}; then restart the daemon.")
        return fault(text, f"Give {barrier} to one of that user's groups, as systemd/70-adriza.rules does.")


def group_name(gid: int) -> str:
    with contextlib.suppress(KeyError):
        return grp.getgrgid(gid).gr_name
    return str(gid)


def permissions(installation: Installation, account: Account) -> Iterator[Finding]:
    found = list(dict.fromkeys([*_of_files(installation, account), *_of_data(installation.data_dir, account)]))
    return iter(found or [well(f"{account.name} can read her files and write her data.")])


def _of_files(installation: Installation, account: Account) -> Iterator[Finding]:
    settings, folder, group = installation.settings, installation.path.parent, group_name(account.gids[0])
    urls = [each.url for each in (settings.broker, settings.telemetry) if each and each.url]
    secrets = [installation.path] if any(BrokerAddress.parse(url).password for url in urls) else []
    others = list(map(Path, installation.files))
    if settings.broker and settings.broker.ca_file:
        others.append(Path(settings.broker.ca_file))
    if uplink := settings.telemetry:
        secrets += [folder / name for name in (uplink.password_file, uplink.key_file) if name]
        others += [folder / name for name in (uplink.ca_file, uplink.cert_file) if name]
    for path in (*others, *secrets):
        if barrier := account.barrier(path, os.R_OK):
            name = quote(str(barrier))
            yield fault(f"{account.name} may not read {barrier}.", f"sudo chgrp {group} {name}; sudo chmod g+rX {name}")
    for path in secrets:
        if not Account("anyone", -1, ()).barrier(path, os.R_OK) and path.exists():
            yield note(f"Anyone can read the secret in {path}.", f"sudo chmod o-rwx {quote(str(path))}")


def _of_data(data_dir: Path, account: Account) -> Iterator[Finding]:
    owner, name = f"{account.name}:{group_name(account.gids[0])}", quote(str(data_dir.resolve()))
    text = f"{account.name} may not write all of {data_dir}."
    if not os.access(data_dir, os.F_OK):
        if account.barrier(next(each for each in data_dir.absolute().parents if each.exists()), os.W_OK | os.X_OK):
            yield fault(text, f"sudo mkdir -p {name}; sudo chown {owner} {name}")
        return
    if any(account.barrier(path, READ_WRITE) for path in (data_dir, *data_dir.glob("*.sqlite*"))):
        yield fault(text, f"sudo chown -R {owner} {name}; sudo chmod -R u+rwX {name}")
    with contextlib.suppress(OSError):
        if (data_dir / SOCKET_NAME).stat().st_mode & stat.S_IRWXO:
            yield fault("Anyone can make entries through the daemon's socket.", "Restart the daemon.")
