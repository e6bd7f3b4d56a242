"""What a vessel file says of a table's columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator

from onboard.files.cells import Row as Row
from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.files.headings import (
    told_heading,
)


def _understood(meaning: str) -> str:
    told_heading(meaning)
    return meaning


Columns = dict[str, Annotated[str, AfterValidator(_understood)]]  # from a heading as printed to what it means


@dataclass(frozen=True)
class Told:
    """What a vessel file says of a table's columns, and under which of its keys."""

    key: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)

    def require_found_in(self, path: Path, labels: Sequence[str]) -> None:
        """A heading that is misspelt would leave its column as it was."""
        for heading in self.columns:
            if _folded(heading) not in map(_folded, labels):
                fix = suggestion(heading, [label for label in labels if label and not label.startswith("column ")][:50])
                raise InputError(path, f"{self.key}.columns: no column is headed {heading!r:.60}. {fix}")

    def meaning(self, *names: str) -> str | None:
        given = {_folded(heading): meaning for heading, meaning in self.columns.items()}
        return next((given[name] for name in map(_folded, names) if name in given), None)


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())
