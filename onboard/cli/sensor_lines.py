"""Writes keys as lines of a monitor file, and changes one sensor's keys there without touching the rest."""

import contextlib
import json
import os
import re
import shutil
import tomllib
from collections.abc import Mapping
from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.text import read_text

_HEADER = "[[sensors]]"
_BY_HAND = "Copy the lines above into it by hand."


def as_lines(header: str, keys: Mapping[str, object]) -> str:
    return "\n".join([header, *(_line(key, value) for key, value in keys.items() if value is not None)])


def _line(key: str, value: object) -> str:
    return f"{key} = {json.dumps(value, ensure_ascii=not str(value).isprintable())}"


def change_sensor(path: Path, feeds: str, keys: Mapping[str, object]) -> None:
    """None removes a key. Nothing is written unless the file then reads as intended."""
    text = read_text(path)
    intended = tomllib.loads(text)
    sensors = intended.setdefault("sensors", [])
    index = next((index for index, sensor in enumerate(sensors) if sensor["feeds"].strip() == feeds), len(sensors))
    if index == len(sensors):
        sensors.append({"feeds": feeds})
        text = f"{text.rstrip()}\n\n{as_lines(_HEADER, sensors[index])}\n"
    sensors[index] = {key: value for key, value in (sensors[index] | keys).items() if value is not None}
    with contextlib.suppress(IndexError, tomllib.TOMLDecodeError):
        changed = _changed(text, index, keys)
        if tomllib.loads(changed) == intended:
            return _replace(path, changed)
    raise InputError(path, f"{feeds} is not written as a plain {_HEADER} table, so nothing was changed. {_BY_HAND}")


def _changed(text: str, index: int, keys: Mapping[str, object]) -> str:
    start = list(re.finditer(r"^[ \t]*\[\[\s*sensors\s*\]\].*\n", text, re.MULTILINE))[index].end()
    following = re.compile(r"^[ \t]*\[\[?\s*[a-z]", re.MULTILINE).search(text, start)
    end = following.start() if following else len(text)
    table = text[start:end].removesuffix("\n") + "\n"
    for key, value in keys.items():
        line = "" if value is None else _line(key, value)
        # A value is a number or text, or a list of lists over any lines. What follows it is the user's.
        old = rf"""^([ \t]*){key}[ \t]*=[ \t]*(?:\[(?:[^][]|\[[^][]*\])*\]|"[^"\n]*"|[^\s#]+)(.*\n)"""
        if found := re.search(old, table, re.MULTILINE):
            remarks = "".join(f"  {remark}" for remark in re.findall(r"#.*", found[0])) if key == "calibration" else ""
            kept = line + (f"{remarks}\n" if remarks else found[2])
            table = (
                table[: found.start()] + (found[1] + kept.lstrip(" ") if kept.strip() else "") + table[found.end() :]
            )
        elif line:
            last = list(re.finditer(r"^[ \t]*[^\s#].*\n", table, re.MULTILINE))[-1].end()
            table = f"{table[:last]}{line}\n{table[last:]}"
    return text[:start] + table + text[end:]


def _replace(path: Path, text: str) -> None:
    """In one step, so that a power cut leaves the old file or the new."""
    path = path.resolve()
    draft = path.with_name(f"{path.name}.new")
    try:
        with draft.open("w", encoding="utf-8", newline="\r\n" if b"\r" in path.read_bytes() else "\n") as file:
            shutil.copymode(path, draft)  # it may hold a password
            with contextlib.suppress(PermissionError):  # under sudo, the daemon's user must still be able to read it
                os.chown(draft, path.stat().st_uid, path.stat().st_gid)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(path, f"cannot be written ({error.strerror}). {_BY_HAND}") from None
