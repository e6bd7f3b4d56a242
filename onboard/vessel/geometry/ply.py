"""Reads the faces of a PLY file, binary or ASCII.

trimesh is not used: it cannot read binary faces of mixed kinds, and would stay in the daemon's memory with scipy.
"""

import re
import struct
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from onboard.files.errors import InputError
from onboard.files.text import read_bytes
from onboard.hydrostatics.sections import expand
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import (
    MAX_MESH_MB,
    as_ascii,
    fans,
    figures_in,
    is_solid_sized,
    require_few_enough,
    require_few_figures,
)

_MAX_HEADER_BYTES, _MAX_ROWS, _MAX_TEXT_MB = 20_000, 3_000_000, 40
_FIX = "Export the hull again as PLY or STL."
_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}
_TYPES = dict(zip(["char", "uchar", "short", "ushort", "int", "uint", "float", "double"], "bBhHiIfd", strict=True))
_TYPES |= zip(["int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64"], "bBhHiIfd", strict=True)
_CORNERS = ("vertex_indices", "vertex_index")
_Places = NDArray[np.intp]  # in bytes, from the end of the header


class _Property(NamedTuple):
    name: str
    kind: str  # as struct and numpy write it
    count_kind: str = ""  # of a list


@dataclass
class _Element:
    name: str
    rows: int
    properties: list[_Property] = field(default_factory=list)

    @property
    def lists(self) -> int:
        return sum(bool(each.count_kind) for each in self.properties)


def read_ply(path: Path) -> Floats:
    """Triangles as (triangle, corner, xyz). A face with more corners is split as a fan."""
    header, body = _split(path, read_bytes(path, MAX_MESH_MB))
    elements, is_text = _elements(path, header)
    faces = sum(element.rows for element in elements if element.name == "face")
    require_few_enough(path, faces)
    if sum(element.rows * max(element.lists, 1) for element in elements) > _MAX_ROWS:
        raise InputError(path, f"its header claims more than the limit of {_MAX_ROWS:,} vertices and faces. {_FIX}")
    if not faces:
        raise InputError(path, "it has points but no faces, as a scan has. Make a surface of them in MeshLab.")
    try:
        if is_text:
            body = _as_binary(path, body, sum(element.rows for element in elements))
        with np.errstate(invalid="ignore"):  # any bytes may be there, and are refused below
            triangles = _triangles(path, elements, body)
    except (ValueError, LookupError, OverflowError, struct.error):
        triangles = np.empty((0, 3, 3))
    if len(triangles) < faces or not is_solid_sized(triangles):
        raise InputError(path, f"this PLY is damaged or cut short. {_FIX}")
    return triangles


def _split(path: Path, raw: bytes) -> tuple[list[list[str]], bytes]:
    """The words of the header, whose comments may be in any encoding, and what follows it."""
    if b"end_header" not in raw[:_MAX_HEADER_BYTES]:
        raw = as_ascii(path, raw)
    if not (end := re.search(rb"(\r?\n|\r)[ \t]*end_header[ \t]*(?:\1|\r?\n)", raw[:_MAX_HEADER_BYTES])):
        raise InputError(path, f"no PLY header ends within the limit of {_MAX_HEADER_BYTES:,} bytes. {_FIX}")
    return [re.findall("[!-~]+", line.decode("latin-1")) for line in raw[: end.start()].splitlines()], raw[end.end() :]


def _elements(path: Path, header: list[list[str]]) -> tuple[list[_Element], bool]:
    """And whether the file is text. Text is read as if it were binary, with a double for each figure."""
    elements: list[_Element] = []
    form = ""
    try:
        for words in header:
            match words:
                case ["format", form, *_]:
                    types = {name: _ORDERS[form] + ("d" if form == "ascii" else kind) for name, kind in _TYPES.items()}
                case ["element", name, rows] if form and rows.isdigit():
                    elements.append(_Element(name, int(rows)))
                case ["property", "list", count_kind, kind, name] if elements:
                    elements[-1].properties.append(_Property(name, types[kind], types[count_kind]))
                case ["property", kind, name] if elements:
                    elements[-1].properties.append(_Property(name, types[kind]))
                case ["element" | "property", *_]:
                    raise ValueError
    except (KeyError, ValueError):
        raise InputError(path, f"{' '.join(words)!r:.60} in its PLY header cannot be read. {_FIX}") from None
    return elements, form == "ascii"


def _as_binary(path: Path, text: bytes, rows: int) -> bytes:
    if len(text) > _MAX_TEXT_MB * 1e6:
        raise InputError(path, f"larger than the limit of {_MAX_TEXT_MB} MB for PLY as text. Export it as binary.")
    require_few_figures(path, text := as_ascii(path, text))
    if (lines := re.subn(rb"\S[^\n]*", b"", text)[1]) != rows:
        raise InputError(path, f"its header promises {rows:,} lines of figures, and {lines:,} follow. {_FIX}")
    return figures_in(text.decode().replace(",", ".")).tobytes()


def _triangles(path: Path, elements: list[_Element], body: bytes) -> Floats:
    points, corners, at = np.empty((0, 3)), np.empty((0, 3), np.intp), 0
    for element in elements:
        places, at = _places(element, body, at, {"vertex": ("x", "y", "z"), "face": _CORNERS}.get(element.name, ()))
        found = {each.name: each for each in places}
        if element.name == "vertex":
            points = np.column_stack([_values(body, found[axis].kind, places[found[axis]]) for axis in "xyz"])
        elif element.name == "face":
            (only,) = places
            corners = _corners(path, body, only, places[only])
    if body[at:].strip(b"\r\n"):
        raise ValueError
    return np.asarray(points[corners], np.float64)


def _places(element: _Element, body: bytes, at: int, names: tuple[str, ...]) -> tuple[dict[_Property, _Places], int]:
    """Where those properties begin in each row, and where the element ends."""
    lists: list[tuple[int, Callable[..., tuple[float, ...]], int, int]] = []
    wanted, gap = {}, 0  # for each: how many lists come before it in a row, and how many bytes after the last
    for each in element.properties:
        if each.name in names:
            wanted[each] = len(lists), gap
        if each.count_kind:
            count = struct.Struct(each.count_kind)
            lists.append((gap, count.unpack_from, count.size, struct.calcsize(each.kind)))
        gap = 0 if each.count_kind else gap + struct.calcsize(each.kind)
    if lists:
        walked = array("q")  # where each row begins, and where each of its lists ends
        for _ in range(element.rows):
            walked.append(at)
            for before, count_at, count_bytes, item_bytes in lists:
                if (items := count_at(body, at + before)[0]) < 0 or items % 1:
                    raise ValueError
                walked.append(at := at + before + count_bytes + int(items) * item_bytes)
            at += gap
        marks = np.array(walked, np.intp).reshape(-1, len(lists) + 1)
    else:
        marks, at = at + gap * np.arange(element.rows)[:, None], at + gap * element.rows
    if at > len(body):
        raise ValueError
    return {each: marks[:, mark] + after for each, (mark, after) in wanted.items()}, at


def _values(body: bytes, kind: str, places: _Places) -> Floats:
    at_each_byte: Floats = np.ndarray(len(body) - struct.calcsize(kind) + 1, kind, body, strides=(1,))
    return at_each_byte[places].astype(np.float64)


def _corners(path: Path, body: bytes, listed: _Property, places: _Places) -> _Places:
    if not listed.count_kind:
        raise ValueError
    counts = _values(body, listed.count_kind, places).astype(np.intp)
    require_few_enough(path, int(np.maximum(counts - 2, 0).sum()))
    face, rank = expand(counts)
    firsts = places + struct.calcsize(listed.count_kind)
    corners = _values(body, listed.kind, firsts[face] + rank * struct.calcsize(listed.kind))
    if not ((corners >= 0) & (corners % 1 == 0)).all():
        raise ValueError
    return fans(path, corners.astype(np.intp), counts)
