"""Reads an STL file, binary or ASCII."""

import re
from array import array
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.text import read_bytes
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import MAX_MESH_MB, as_ascii, is_solid_sized, require_few_enough

_BINARY_FACE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("extra", "<u2")])
_BINARY_HEADER = 84
_VERTEX = re.compile(rb"\bvertex\s+(\S+)\s+(\S+)\s+(\S+)", re.IGNORECASE)


def read_stl(path: Path) -> Floats:
    """Triangles as (triangle, corner, xyz)."""
    try:
        corners = _corners(path, read_bytes(path, MAX_MESH_MB))
    except ValueError:
        corners = np.empty((0, 3, 3))
    if not is_solid_sized(corners):
        raise InputError(path, "not an STL solid, or cut short. Export the hull again as STL, binary or ASCII.")
    return corners


def _corners(path: Path, raw: bytes) -> Floats:
    count = int.from_bytes(raw[80:_BINARY_HEADER], "little")
    # Binary files may begin with "solid" too, so the stated size is what tells them from text.
    if 0 <= len(raw) - _BINARY_HEADER - count * _BINARY_FACE.itemsize < _BINARY_FACE.itemsize:
        require_few_enough(path, count)
        with np.errstate(invalid="ignore"):  # any bytes may be there, and are refused later
            return np.frombuffer(raw, _BINARY_FACE, count, _BINARY_HEADER)["corners"].astype(np.float64)
    require_few_enough(path, (raw := as_ascii(path, raw)).lower().count(b"vertex") // 3)
    raw = raw.replace(b",", b".")  # some programs write figures as the computer's language does
    figures = array("d", (float(figure) for vertex in _VERTEX.finditer(raw) for figure in vertex.groups()))
    return np.array(figures).reshape(-1, 3, 3)
