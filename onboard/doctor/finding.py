"""One line of the doctor's report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    grade: Literal["ok", "note", "FAULT"]
    text: str
    fix: str = ""


def well(text: str) -> Finding:
    return Finding("ok", text)


def note(text: str, fix: str) -> Finding:
    """She can sail with it."""
    return Finding("note", text, fix)


def fault(text: str, fix: str) -> Finding:
    return Finding("FAULT", text, fix)
