"""Sentences that belong to no language until they are shown. A plain str is outside text, and is never translated."""

from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias


@dataclass(frozen=True)
class Figure:
    value: float | None
    unit: str = ""
    decimals: int | None = None


class Phrase:
    """An English message with {fields}."""

    def __init__(self, message: str, /, **fields: "Translatable") -> None:
        self.message, self.fields = message, fields

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Phrase) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self.message)

    def __repr__(self) -> str:
        return f"Phrase({self.message!r}, **{self.fields!r})"


class Counted(Phrase):
    def __init__(self, message: str, plural: str, /, count: int) -> None:
        super().__init__(message, count=count)
        self.plural, self.count = plural, count


# A tuple is said in order, with spaces between.
Translatable: TypeAlias = Phrase | Figure | str | int | tuple["Translatable", ...]


def mark(message: str) -> str:
    """For English that travels as a str, and is translated where it is shown."""
    return message


def listed(items: list[Translatable]) -> Translatable:
    """With semicolons, as names have commas of their own."""
    return reduce(lambda first, second: Phrase("{first}; {second}", first=first, second=second), items) if items else ""


def few(items: list[Translatable]) -> Translatable:
    """Short enough to leave room on screen for the rest."""
    return (
        listed(items) if len(items) <= 2 else Phrase("{first} and {others} more", first=items[0], others=len(items) - 1)
    )
