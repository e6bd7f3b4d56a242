"""Reads the faces of a Wavefront OBJ file."""

import io
from array import array
from itertools import pairwise
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.text import decoded, read_bytes
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import MAX_MESH_MB, is_solid_sized, require_few_enough

_FIX = "Export the hull again as OBJ, as a polygon mesh and not as NURBS."
_MAX_LINE_LENGTH = 1_000_000


def read_obj(path: Path) -> Floats:
    """Triangles as (triangle, corner, xyz). A face with more corners is split as a fan."""
    text = decoded(path, read_bytes(path, MAX_MESH_MB)).replace("\\\n", " ")
    require_few_enough(path, max(text.count("\nf "), text.count("\nv ") // 3, text.count("\n") // 20))
    figures, corners = array("d"), array("q")
    for number, line in enumerate(io.BytesIO(text.encode()), 1):
        if len(line) > _MAX_LINE_LENGTH:
            raise InputError(path, f"line {number}: longer than the limit of {_MAX_LINE_LENGTH:,} characters. {_FIX}")
        kind, *words = line.partition(b"#")[0].split() or [b""]
        try:
            if kind == b"v":
                x, y, z = map(float, words[:3])
                figures.extend((x, y, z))
            elif kind == b"f":
                first, *others = (_vertex(word, len(figures) // 3) for word in words)
                for second, third in pairwise(others):
                    corners.extend((first, second, third))
                require_few_enough(path, len(corners) // 3)
            elif kind == b"surf":
                raise InputError(path, f"line {number}: a NURBS surface. {_FIX}")
        except ValueError:
            raise InputError(path, f"line {number}: not a vertex, or a face of earlier vertices. {_FIX}") from None
    triangles = np.array(figures).reshape(-1, 3)[np.array(corners, np.intp).reshape(-1, 3)]
    if not is_solid_sized(triangles):
        raise InputError(path, f"not an OBJ solid, or cut short. {_FIX}")
    return triangles


def _vertex(word: bytes, count: int) -> int:
    """Vertices count from 1, or back from the latest."""
    number = int(word.partition(b"/")[0])
    if not 0 < abs(number) <= count:
        raise ValueError
    return number - 1 if number > 0 else count + number
