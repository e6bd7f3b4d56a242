"""TOML and JSON documents, validated into models with messages that a person can act on."""

import difflib
import json
import re
import tomllib
import unicodedata
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails

from onboard.files.errors import InputError
from onboard.files.text import read_text

_MOST_PROBLEMS = 100
MAX_DEPTH, MAX_TOML_MARKS, MAX_JSON_MARKS = 32, 200_000, 1_500_000
# A closing quote is optional, so that each letter is looked at once.
_TEXTS = re.compile(
    r'''"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?|'''
    r"""'''(?:[^']++|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*+""",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"\.(?:[^.=,\n]*+\.){{{MAX_DEPTH - 1}}}")
_FENCE = re.compile(r"\A```\w{0,20}$|^```\s*+\Z", re.MULTILINE)
_FORGIVING = "forgive unknown keys"


def _printable(text: str) -> str:
    # A control character in a name would reach the terminal as a command.
    text = unicodedata.normalize("NFC", text)
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") else letter for letter in text)


Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=1e9)]
NotNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1e9)]
Percent = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=100)]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(_printable)
]
# With its length in the pattern, each use would unfold to a megabyte.
Identifier = Annotated[str, StringConstraints(pattern=r"^[\w-]+$", max_length=64)]


def suggestion(word: str, known: list[str]) -> str:
    """The mend for a word that is not among those known."""
    if not known:
        return "Remove it: there are none to choose from."
    return f"Did you mean {meant}?" if (meant := _closest(word, known)) else f"Use one of: {', '.join(known)}."


def _closest(word: str, known: list[str]) -> str | None:
    return next(iter(difflib.get_close_matches(word[:100].lower(), known, n=1)), None)


@dataclass(frozen=True)
class _Unknown:
    """Stands for an unknown key's value, so that the error carries the keys that its table does know."""

    known: list[str]
    meant: str | None  # the key that was left out, if this looks like it


class Table(BaseModel):
    """A table of a document. An unknown key is refused, since a misspelt one would silently take its default."""

    model_config = ConfigDict(frozen=True, defer_build=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, given: object, info: ValidationInfo) -> object:
        if not isinstance(given, dict) or given.keys() <= cls.model_fields.keys():
            return given
        known = list(cls.model_fields)
        kept = {key: value for key, value in given.items() if key in known}
        left_out = [key for key in known if key not in given]
        meant = {
            key: _closest(str(key), left_out) for key in [key for key in given if key not in kept][:_MOST_PROBLEMS]
        }
        if info.context == _FORGIVING:
            return kept | {right: given[wrong] for wrong, right in meant.items() if right}
        return kept | {wrong: _Unknown(known, right) for wrong, right in meant.items()}

    def exactly_one(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise ValueError(f"give exactly one of {', '.join(keys)}.")


Model = TypeVar("Model", bound=BaseModel)


def _within_limits(path: Path, most_marks: int) -> str:
    """The file's text. A parser's time and memory grow with what it unfolds to, so that is measured first."""
    text = read_text(path)
    bare, texts = _TEXTS.subn("", text, count=most_marks)
    if texts + sum(map(bare.count, ",=[{")) + bare.count(".") // 4 >= most_marks:
        raise InputError(
            path, f"more than the limit of {most_marks:,} keys and values. Check that it is the right file."
        )
    depths = accumulate(1 if mark in "[{" else -1 for mark in re.sub(r"[^\[\]{}]+", "", bare)[: 2 * most_marks])
    if max(depths, default=0) > MAX_DEPTH or _DEEP_KEY.search(bare):
        raise InputError(path, f"nested deeper than the limit of {MAX_DEPTH} levels. Check that it is the right file.")
    return text


def toml_text(path: Path) -> str:
    """Without what comes along when it is pasted from a page: no-break spaces, and a code fence."""
    return _FENCE.sub("", _within_limits(path, MAX_TOML_MARKS).replace("\xa0", " "))


def read_toml(path: Path, model: type[Model]) -> Model:
    try:
        document = tomllib.loads(toml_text(path))
    except (ValueError, RecursionError) as error:
        fix = 'Write key = value, with a point for decimals and straight "quotes" round text.'
        raise InputError(path, f"not valid TOML: {error}. {fix}") from None
    return validated(path, document, model)


def read_json(path: Path, model: type[Model]) -> Model:
    try:
        document = json.loads(_within_limits(path, MAX_JSON_MARKS))
    except (ValueError, RecursionError) as error:
        raise InputError(path, f"not valid JSON: {error}. Check the commas, quotes and brackets there.") from None
    return validated(path, document, model)


def validated(source: Path | str, document: Any, model: type[Model]) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        if (count := error.error_count()) > 100 * _MOST_PROBLEMS:
            raise InputError(source, f"{count:,} values are wrong. Check that it is the right file.") from None
        found = error.errors()
    problems = _unknown_keys(found)
    if problems:
        # An unknown key stops the checks on its table as a whole, so look again with such keys set right or aside.
        guessed = [(*each["loc"][:-1], each["input"].meant) for each in found if isinstance(each["input"], _Unknown)]
        try:
            model.model_validate(document, context=_FORGIVING)
            found = []
        except ValidationError as error:
            guessed = guessed[:_MOST_PROBLEMS]
            found = [each for each in error.errors() if not any(each["loc"][: len(at)] == at for at in guessed)]
    problems += map(_explain, found)
    if (more := len(problems) - _MOST_PROBLEMS) > 0:
        problems[_MOST_PROBLEMS:] = [f"and {more} more. Mend these first."]
    raise InputError(source, *problems)


def _unknown_keys(found: list[ErrorDetails]) -> list[str]:
    """One problem for each table that has any."""
    by_table: dict[str, list[str]] = {}
    for problem in found:
        if isinstance(unknown := problem["input"], _Unknown):
            key = str(problem["loc"][-1])
            fix = f"Did you mean {unknown.meant}?" if unknown.meant else suggestion(key, unknown.known)
            by_table.setdefault(_place(problem["loc"][:-1]), []).append(f"unknown key {key!r:.80}. {fix}")
    return [f"{place}: {' '.join(keys)}" for place, keys in by_table.items()]


def _place(location: tuple[int | str, ...]) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{_printable(step)}" for step in location)
    return "".join(steps).removeprefix(".") or "top level"


def _explain(problem: ErrorDetails) -> str:
    place = _place(problem["loc"])
    if problem["type"] == "missing":
        return f"{place}: missing. Add it."
    if problem["type"] == "value_error":
        return f"{place}: {problem['msg'].removeprefix('Value error, ')}"
    wanted = {
        "model_type": "should be a table of keys, such as { key = value }",
        "string_pattern_mismatch": "should hold only letters, digits, - and _, 64 at most",
    }.get(problem["type"], problem["msg"].replace("Input s", "s"))
    given = re.sub(r"://.*@", "://…@", repr(problem["input"]))  # a URL may hold a password
    is_quoted = problem["type"] in ("float_type", "int_type") and re.fullmatch(r"'[-+\d.]{1,30}'", given)
    return f"{place}: {wanted}, but is {given:.60}. {'Remove the quotes' if is_quoted else 'Correct it'}."
