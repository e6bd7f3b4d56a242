"""How states and figures look. Only the 16 colours and the glyphs of a Linux console are used."""

from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
NO_VALUE = "--"
_DECIMALS = {"m·rad": 3, "°": 1, "%": 0, "s": 1, "kn": 1, "m/s": 1}


@dataclass(frozen=True)
class Look:
    word: str
    ink: str
    paper: str

    @property
    def style(self) -> str:
        return f"{self.ink} on {self.paper}"


LOOKS = {
    "safe": Look("SAFE", "black", "green"),
    "caution": Look("CAUTION", "black", "yellow"),
    "danger": Look("DANGER", "bright_white", "red"),
    "unknown": Look("UNKNOWN", "black", "white"),
}
PRIORITY_STYLES = {"alarm": "bold bright_red", "warning": "bold bright_yellow", "caution": "yellow"}


def figure(value: float | None, unit: str = "", decimals: int | None = None) -> str:
    if value is None:
        return NO_VALUE
    number = f"{value:z.{_DECIMALS.get(unit, 2) if decimals is None else decimals}f}"
    return number + unit if unit in ("", "°") else f"{number} {unit}"


def heel(angle_deg: float | None) -> str:
    if angle_deg is None or abs(angle_deg) < 0.05:
        return figure(angle_deg, "°")
    return f"{figure(abs(angle_deg), '°')} {'stbd' if angle_deg > 0 else 'port'}"
