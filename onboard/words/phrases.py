"""Sentences that belong to no language until they are shown. A plain str is outside text, and is never translated."""

from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias


@dataclass(frozen=True)
class Figure:
    value: float | None
    unit: str = ""
    decimals: int | None = None


class Words:
    """An English message with {fields}."""

    def __init__(self, message: str, /, **fields: "Sayable") -> None:
        self.message, self.fields = message, fields

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Words) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self.message)

    def __repr__(self) -> str:
        return f"Words({self.message!r}, **{self.fields!r})"


class Counted(Words):
    def __init__(self, message: str, plural: str, /, count: int) -> None:
        super().__init__(message, count=count)
        self.plural, self.count = plural, count


# A tuple is said in order, with spaces between.
Sayable: TypeAlias = Words | Figure | str | int | tuple["Sayable", ...]


def mark(message: str) -> str:
    """For English that travels as a str, and is translated where it is shown."""
    return message


def listed(items: list[Sayable]) -> Sayable:
    """With semicolons, as names have commas of their own."""
    return reduce(lambda first, second: Words("{first}; {second}", first=first, second=second), items) if items else ""


def few(items: list[Sayable]) -> Sayable:
    """Short enough to leave room on screen for the rest."""
    return (
        listed(items) if len(items) <= 2 else Words("{first} and {others} more", first=items[0], others=len(items) - 1)
    )
