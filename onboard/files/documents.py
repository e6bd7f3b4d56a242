"""TOML and JSON documents, validated into models with messages that a person can act on."""

import difflib
import json
import tomllib
import unicodedata
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints, ValidationError, model_validator
from pydantic_core import ErrorDetails

from onboard.files.errors import InputError
from onboard.files.text import read_text


def _printable(text: str) -> str:
    # A control character in a name would reach the terminal as a command.
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") else letter for letter in text)


Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=1e9)]
NotNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1e9)]
Percent = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=100)]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(_printable)
]
Identifier = Annotated[str, StringConstraints(pattern=r"^[\w-]{1,64}$")]


def suggestion(word: str, known: list[str]) -> str:
    """The mend for a word that is not among those known."""
    if not known:
        return "Remove it: there are none to choose from."
    close = difflib.get_close_matches(word.lower(), known, n=1)
    return f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(known)}."


class Table(BaseModel):
    """A table of a document. An unknown key is refused, since a misspelt one would silently take its default."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: object) -> object:
        if isinstance(given, dict):
            known = list(cls.model_fields)
            if unknown := [key for key in given if key not in known]:
                raise ValueError(" ".join(f"unknown key {key!r}. {suggestion(key, known)}" for key in unknown))
        return given

    def exactly_one(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise ValueError(f"give exactly one of {', '.join(keys)}.")


Model = TypeVar("Model", bound=BaseModel)


def read_toml(path: Path, model: type[Model]) -> Model:
    try:
        document = tomllib.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        mend = 'Write key = value, with a point for decimals and straight "quotes" round text.'
        raise InputError(path, f"not valid TOML: {error}. {mend}") from None
    return validated(path, document, model)


def read_json(path: Path, model: type[Model]) -> Model:
    try:
        document = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError(path, f"not valid JSON: {error}. Check the commas, quotes and brackets there.") from None
    return validated(path, document, model)


def validated(source: Path | str, document: Any, model: type[Model]) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise InputError(source, *(_explain(problem) for problem in error.errors()[:20])) from None


def _explain(problem: ErrorDetails) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{_printable(step)}" for step in problem["loc"])
    place = "".join(steps).removeprefix(".") or "top level"
    if problem["type"] == "missing":
        return f"{place}: missing. Add it."
    if problem["type"] == "value_error":
        return f"{place}: {problem['msg'].removeprefix('Value error, ')}"
    wanted = {
        "model_type": "should be a table of keys, such as { key = value }",
        "string_pattern_mismatch": "should hold only letters, digits, - and _, 64 at most",
    }.get(problem["type"], problem["msg"].replace("Input s", "s"))
    return f"{place}: {wanted}, but is {problem['input']!r:.60}. Correct it."
