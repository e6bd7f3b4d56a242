"""How states and figures look. Only the 16 colours and the glyphs of a Linux console are used."""

from dataclasses import dataclass
from typing import Any

from onboard.figures import figure

Json = dict[str, Any]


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


def heel(angle_deg: float | None) -> str:
    if angle_deg is None or abs(angle_deg) < 0.05:
        return figure(angle_deg, "°")
    return f"{figure(abs(angle_deg), '°')} {'stbd' if angle_deg > 0 else 'port'}"
