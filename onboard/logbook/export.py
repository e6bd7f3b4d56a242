"""Writes records as JSON lines or CSV, aboard and ashore alike. Neither holds more than one record in memory."""

import codecs
import csv
import gzip
import json
import math
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, BinaryIO, Literal

Format = Literal["jsonl", "csv"]
Records = Iterable[Mapping[str, Any]]

_to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode
_FIRST_COLUMNS = ("vessel", "seq", "time", "kind")
# Where a spreadsheet may begin a cell: a Spanish one splits at semicolons, whatever the quotes say.
_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[ "]*[=+\-@＝＋－＠])|^(?=[\t\r\n])""")
_NUMBER_OR_DATE = re.compile(r" *\d[\d.,/:\- ]*([eE][+-]?\d+|%)? *")


def write_jsonl(records: Records, out: BinaryIO) -> None:
    for record in records:
        try:
            line = _to_json(record)
        except (ValueError, TypeError):  # seldom, and looking first would halve the pace
            line = _to_json(_finite(record))
        out.write(line.encode() + b"\n")


def write_csv(records: Records, out: BinaryIO) -> None:
    """A column for each field, with dots for those within another. The rows wait on disk until all are known."""
    columns, is_ascii = dict.fromkeys(_FIRST_COLUMNS), True
    with tempfile.TemporaryFile() as spool:
        with gzip.open(spool, "wt", compresslevel=1) as waiting:
            for record in records:
                row = dict(_cells(_finite(record)))
                columns |= dict.fromkeys(row)
                is_ascii = is_ascii and "".join([*row, *row.values()]).isascii()
                waiting.write(json.dumps(row) + "\n")
        if out.seekable() and not is_ascii:  # Excel misreads accents without the mark; a pipe's reader trips on it
            out.write(codecs.BOM_UTF8)
        table = csv.writer(codecs.getwriter("utf-8")(out, "replace"))
        table.writerow(map(_as_text, columns))
        spool.seek(0)
        with gzip.open(spool, "rt") as rows:
            table.writerows([row.get(column, "") for column in columns] for row in map(json.loads, rows))


WRITERS: dict[Format, Callable[[Records, BinaryIO], None]] = {"jsonl": write_jsonl, "csv": write_csv}


def _finite(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return {key: _finite(each) for key, each in value.items()} if isinstance(value, Mapping) else value


def _cells(fields: dict[str, Any], within: str = "") -> Iterator[tuple[str, str]]:
    for key, value in fields.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{within}{key}.")
        elif isinstance(value, str | list):
            yield within + key, _as_text(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        else:
            yield within + key, "" if value is None else str(value).lower()


def _as_text(text: str) -> str:
    return f"'{text}" if _NUMBER_OR_DATE.fullmatch(text) else _FORMULA.sub("'", text)
