"""Reads the faces of a Wavefront OBJ file."""

import re
from array import array
from itertools import islice
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.text import read_bytes
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import MAX_MESH_MB, MAX_TRIANGLES, as_ascii, fans, is_solid_sized, require_few_enough

_FIX = "Export the hull again as OBJ, as a polygon mesh and not as NURBS."
_MAX_LINES, _MAX_LINE_LENGTH, _MAX_VERTICES = 20_000_000, 1_000_000, 3 * MAX_TRIANGLES
_FACE = re.compile(rb"\n[ \t]*+f[ \t]([^\n#]*)")
_RECORD = re.compile(rb"\n[ \t]*+(v|f|surf)[ \t]([^\n#]{0,%d})" % (_MAX_LINE_LENGTH + 1))


def read_obj(path: Path) -> Floats:
    """Triangles as (triangle, corner, xyz). A face with more corners is split as a fan."""
    text = b"\n" + as_ascii(path, read_bytes(path, MAX_MESH_MB)).replace(b"\\\n", b" ")
    _require_within_limits(path, text)
    figures, corners, counts = array("d"), array("q"), array("q")
    for record in _RECORD.finditer(text):
        kind, rest = record.groups()
        try:
            if len(rest) > _MAX_LINE_LENGTH:
                raise _refusal(path, record, f"longer than the limit of {_MAX_LINE_LENGTH:,} characters")
            if kind == b"v":
                x, y, z = map(float, rest.replace(b",", b".").split()[:3])
                figures.extend((x, y, z))
            elif kind == b"f":
                corners.extend(face := [_vertex(word, len(figures) // 3) for word in rest.split()])
                counts.append(len(face))
            else:
                raise _refusal(path, record, "a NURBS surface")
        except ValueError:
            raise _refusal(path, record, "not a vertex, or a face of earlier vertices") from None
    triangles = np.array(figures).reshape(-1, 3)[fans(path, np.array(corners, np.intp), np.array(counts, np.intp))]
    if not is_solid_sized(triangles):
        raise InputError(path, f"not an OBJ solid, or cut short. {_FIX}")
    return triangles


def _require_within_limits(path: Path, text: bytes) -> None:
    """All is counted before any figure is read, which takes far longer."""
    if text.count(b"\n") > _MAX_LINES or text.count(b"\nv ") > _MAX_VERTICES:
        limits = f"{_MAX_LINES:,} lines and {_MAX_VERTICES:,} vertices"
        raise InputError(path, f"past the limit of {limits}. Export the hull with a coarser mesh.")
    triangles = 0
    for face in islice(_FACE.finditer(text), MAX_TRIANGLES + 1):
        triangles += max(len(face[1].split(maxsplit=MAX_TRIANGLES + 2)) - 2, 1)
        if triangles > MAX_TRIANGLES:
            break
    require_few_enough(path, triangles)


def _refusal(path: Path, record: re.Match[bytes], problem: str) -> InputError:
    number = record.string.count(b"\n", 0, record.start()) + 1
    return InputError(path, f"line {number}: {problem}. {_FIX}")


def _vertex(word: bytes, count: int) -> int:
    """Vertices count from 1, or back from the latest."""
    number = int(word.partition(b"/")[0])
    if not 0 < abs(number) <= count:
        raise ValueError
    return number - 1 if number > 0 else count + number
