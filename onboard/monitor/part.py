"""What the monitor asks of each of its parts that holds state."""

from collections.abc import Mapping
from typing import Any, Protocol

from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.commands import Command


class Part(Protocol):
    """A part that inherits from this writes only the methods that it needs."""

    def save(self) -> Mapping[str, Any]:
        """What must survive a restart, as JSON. Logbooks hold it, so a key may be added but never changed."""
        return {}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        """It is given what all the parts saved. A key that an older release did not save has its first value."""
        return

    def apply(self, command: Command, now_s: float) -> None:
        """Every command comes to every part."""
        return

    def acknowledged(self, keys: frozenset[AlertKey]) -> None:
        """At the screen. Only there, where the words are, does acknowledging answer what an alert asks."""
        return

    def end_trip(self) -> None:
        return
