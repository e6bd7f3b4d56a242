"""Follows each NMEA 2000 device by its NAME, since its address can change at any power-up."""

from collections.abc import Mapping
from typing import Any

from onboard.sensors.pgns import DEVICE

_NO_ADDRESS = f"{DEVICE}254"  # claimed by a device that could get none
_MOST_NAMES = 512


class BusNames:
    """A device keeps, as its talker, the address at which it was first known. That is what a monitor file names."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}  # by link and present address
        self._homes: dict[str, str] = {}  # the first link and address of each NAME, oldest first

    def save(self) -> dict[str, Any]:
        return {"names": dict(self._names), "homes": list(self._homes.items())}

    def restore(self, saved: Mapping[str, Any], keeps_talkers: bool) -> None:
        """Whoever changes a talker in the monitor file means the address of today."""
        self._names = dict(saved["names"])
        self._homes = dict(saved["homes"]) if keeps_talkers else {name: at for at, name in self._names.items()}

    def claim(self, link: str, source: str) -> bool:
        """Whether this is the first word of who has that address."""
        talker, _, name = source.partition(" ")
        place = f"{link} {talker}"
        is_first = place not in self._names and place not in self._homes.values()
        self._names = {at: other for at, other in self._names.items() if other != name and at != place}
        if talker != _NO_ADDRESS and (name in self._homes or len(self._homes) < _MOST_NAMES):
            self._names[place] = name
            self._homes.setdefault(name, place)
        return is_first

    def may_be_one(self, *keys: tuple[str, str, str]) -> bool:
        """Whether these devices are on the bus, with no NAMEs to tell them apart."""
        talkers = [(link, source.partition(" ")[0]) for link, source, _ in keys]
        named = [
            f"{link} {at}" in self._homes.values() or at.removeprefix(DEVICE) in self._homes for link, at in talkers
        ]
        return all(talker.startswith(DEVICE) for _, talker in talkers) and not all(named)

    def identify(self, link: str, source: str) -> tuple[str, str]:
        """The source as a monitor file would name it, and as no other device is named."""
        talker, space, rest = source.partition(" ")
        name = self._names.get(place := f"{link} {talker}")
        home = self._homes[name] if name else place
        first = next((other for other, its_home in self._homes.items() if its_home == home), name)
        bound = f"{home.rpartition(' ')[2]}{space}{rest}"
        if name == first:
            return bound, bound
        own = f"{DEVICE}{name or talker.removeprefix(DEVICE) + '?'}{space}{rest}"
        # A newcomer is offered in the place of a device only once that one has no address.
        return own if name and first in self._names.values() else bound, own
