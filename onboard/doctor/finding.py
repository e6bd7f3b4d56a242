"""One line of the doctor's report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    grade: Literal["ok", "note", "FAULT"]
    text: str
    mend: str = ""


def well(text: str) -> Finding:
    return Finding("ok", text)


def note(text: str, mend: str) -> Finding:
    """She can sail with it."""
    return Finding("note", text, mend)


def fault(text: str, mend: str) -> Finding:
    return Finding("FAULT", text, mend)
