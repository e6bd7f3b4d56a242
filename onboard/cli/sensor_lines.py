"""Writes keys as lines of a monitor file, and changes one sensor's keys there without touching the rest."""

import contextlib
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.container import Container
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, Comment, Table, Trivia

from onboard.files.errors import InputError
from onboard.files.replacing import replace_file
from onboard.files.text import read_text

_HEADER = "[[sensors]]"
_BY_HAND = "Copy the lines above into it by hand."


def as_lines(header: str, keys: Mapping[str, object]) -> str:
    return "\n".join([header, *(_line(key, value) for key, value in keys.items() if value is not None)])


def _line(key: str, value: object) -> str:
    return f"{key} = {_value(value)}"


def _value(value: Any) -> str:
    return str(tomlkit.item(value).as_string())


def change_sensor(path: Path, feeds: str, keys: Mapping[str, object]) -> None:
    """None removes a key. Nothing is written unless the file then reads as intended."""
    text = read_text(path).replace("\xa0", " ").rstrip() + "\n"  # as the monitor reads it
    intended = tomllib.loads(text)
    sensors = intended.setdefault("sensors", [])
    index = next((index for index, sensor in enumerate(sensors) if sensor["feeds"].strip() == feeds), len(sensors))
    if index == len(sensors):
        sensors.append({"feeds": feeds})
        text = f"{text}\n{as_lines(_HEADER, sensors[index])}\n"
    sensors[index] = {key: value for key, value in (sensors[index] | keys).items() if value is not None}
    with contextlib.suppress(IndexError, ValueError, TOMLKitError):
        document: Any = tomlkit.parse(text)
        if isinstance(table := document["sensors"][index], Table):
            document["sensors"][index] = _changed(table, keys)
            if tomllib.loads(changed := tomlkit.dumps(document)) == intended:
                return _replace(path, changed)
    raise InputError(path, f"{feeds} is not written as a plain {_HEADER} table, so nothing was changed. {_BY_HAND}")


def _changed(table: Table, keys: Mapping[str, Any]) -> Table:
    """Every remark is the user's, and stays. New keys go before the remarks that introduce the next table."""
    changed = Table(Container(True), table.trivia, is_aot_element=True)
    body = list(table.value.body)
    plain = [at for at, (key, item) in enumerate(body) if key and not (item.is_table() or item.is_aot())]
    added = [
        (tomlkit.key(key), tomlkit.item(value)) for key, value in keys.items() if key not in table and value is not None
    ]
    body[plain[-1] + 1 : plain[-1] + 1] = added
    for key, item in body:
        if key and key.key in keys:
            inner = re.findall(r"#.*", item.as_string()) if isinstance(item, Array) else []
            remarks, old = "  ".join(filter(None, [*inner, item.trivia.comment])), item.trivia
            if keys[key.key] is None:
                if remarks:
                    changed.raw_append(None, Comment(Trivia(old.indent, "", remarks)))
                continue
            item = tomlkit.value(_value(keys[key.key]))
            item.trivia.indent, item.trivia.comment, item.trivia.trail = old.indent, remarks, "\n"
            item.trivia.comment_ws = (old.comment_ws or "  ") if remarks else ""
        changed.raw_append(key, item)
    return changed


def _replace(path: Path, text: str) -> None:
    try:
        replace_file(path, (text.replace("\n", "\r\n") if b"\r" in path.read_bytes() else text).encode())
    except OSError as error:
        raise InputError(path, f"cannot be written ({error.strerror}). {_BY_HAND}") from None
