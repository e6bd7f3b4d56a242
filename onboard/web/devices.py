"""The paired devices. Each is one small file, so that a damaged one costs no other, and a full disk can remove one."""

import asyncio
import hashlib
import itertools
import logging
import secrets
from dataclasses import dataclass
from pathlib import Path

from onboard.files.replacing import replace_file, sync_folder

log = logging.getLogger(__name__)

MOST_DEVICES, LONGEST_NAME = 20, 24
_SUFFIX = ".device"


@dataclass(frozen=True)
class Device:
    name: str
    token_hash: str


def tidy_name(typed: str) -> str:
    """With nothing that a terminal would obey, or that would reverse the text beside it."""
    printable = "".join(letter if letter.isprintable() else " " for letter in typed)
    return " ".join(printable.split())[:LONGEST_NAME].rstrip()


class Devices:
    """A file is named by the hash of the device's token, and holds the device's name."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._by_hash: dict[str, Device] = {}
        for path in folder.glob(f"*{_SUFFIX}"):
            try:
                self._add(path.read_text(encoding="utf-8"), path.stem)
            except (OSError, ValueError) as error:
                log.warning("%s cannot be read (%s). Pair that device again", path, error)

    @property
    def all(self) -> list[Device]:
        return sorted(self._by_hash.values(), key=lambda device: device.name.casefold())

    @property
    def is_full(self) -> bool:
        return len(self._by_hash) >= MOST_DEVICES

    def with_token(self, token: str) -> Device | None:
        return self._by_hash.get(_hash(token))

    async def pair(self, name: str) -> tuple[Device, str]:
        """The device and its token, once the pairing is on disk. Raises OSError."""
        token = secrets.token_urlsafe(32)
        device = self._add(name, _hash(token))
        try:
            # On a thread, since a slow card must not delay an alarm.
            await asyncio.to_thread(replace_file, self._path(device), device.name.encode())
        except OSError:
            self.forget(device)
            raise
        return device, token

    def forget(self, device: Device) -> None:
        """At once, and until a restart. `erase` makes it last."""
        self._by_hash.pop(device.token_hash, None)

    async def erase(self, device: Device) -> None:
        """Raises OSError."""

        def unlink() -> None:
            self._path(device).unlink(missing_ok=True)
            sync_folder(self._folder)

        await asyncio.to_thread(unlink)

    def _add(self, typed: str, token_hash: str) -> Device:
        """The logbook knows a device by its name, so no two have the same."""
        if not (name := tidy_name(typed)):
            raise ValueError("it has no name")
        numbered = (f"{name[: LONGEST_NAME - 3]} {number}" for number in itertools.count(2))
        taken = {device.name.casefold() for device in self._by_hash.values()}
        name = next(each for each in itertools.chain([name], numbered) if each.casefold() not in taken)
        self._by_hash[token_hash] = Device(name, token_hash)
        return self._by_hash[token_hash]

    def _path(self, device: Device) -> Path:
        return self._folder / f"{device.token_hash}{_SUFFIX}"


def _hash(token: str) -> str:
    """A token is 256 random bits, so it needs no salt and no slow hash."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
