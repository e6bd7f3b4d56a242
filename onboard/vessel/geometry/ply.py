"""Reads a PLY file with trimesh, once the counts that its header claims are known to be within limits."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from onboard.files.errors import InputError
from onboard.files.text import decoded, read_bytes
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import (
    MAX_FIGURES,
    MAX_MESH_MB,
    fans,
    is_solid_sized,
    require_few_enough,
    require_few_figures,
)

_MAX_HEADER_BYTES, _MAX_ROWS, _MAX_TEXT_MB = 20_000, 2_000_000, 40
_FIX = "Export the hull again as PLY, with triangles only, or as STL."


def read_ply(path: Path) -> Floats:
    """Triangles as (triangle, corner, xyz)."""
    from trimesh.exchange.ply import load_ply

    header, body = _split(path, read_bytes(path, MAX_MESH_MB))
    claimed = re.findall(r"^element (\S+) (\d{1,18})$", header, re.MULTILINE)
    counts = {name: int(count) for name, count in claimed}
    if len(counts) != len(re.findall(r"^\S*element", header, re.MULTILINE)):
        raise InputError(path, f"its PLY header cannot be read. {_FIX}")
    require_few_enough(path, counts.get("face", 0))
    if (rows := sum(counts.values())) > _MAX_ROWS:
        raise InputError(path, f"its header claims more than the limit of {_MAX_ROWS:,} vertices and faces. {_FIX}")
    if not counts.get("face"):
        raise InputError(path, "it has points but no faces, as a scan has. Make a surface of them in MeshLab.")
    if "format ascii" in header:
        body = _rows(path, body, rows)
    elif _binary_corners(header, counts, len(body)) > MAX_FIGURES:
        raise InputError(path, f"its faces have more than the limit of {MAX_FIGURES:,} corners. {_FIX}")
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            loaded = load_ply(io.BytesIO(header.encode() + body), fix_texture=False, skip_materials=True)
            triangles = _triangles(path, loaded)
    except (ValueError, LookupError, TypeError, AttributeError, NameError, SyntaxError, ArithmeticError, Warning):
        triangles = np.empty((0, 3, 3))
    if len(triangles) < counts["face"] or not is_solid_sized(triangles):
        raise InputError(path, f"this PLY is damaged or cut short, or is binary and mixes kinds of face. {_FIX}")
    return triangles


def _split(path: Path, raw: bytes) -> tuple[str, bytes]:
    """The header without its comments, which may be in any encoding, and what follows it."""
    if b"end_header" not in raw[:_MAX_HEADER_BYTES] and len(raw) <= _MAX_TEXT_MB * 1e6 and b"\0" in raw[:4]:
        raw = decoded(path, raw).encode()
    if not (end := re.search(rb"(\r?\n|\r)[ \t]*end_header[ \t]*(?:\1|\r?\n)", raw[:_MAX_HEADER_BYTES])):
        raise InputError(path, f"no PLY header ends within the limit of {_MAX_HEADER_BYTES:,} bytes. {_FIX}")
    lines = (" ".join(re.findall("[!-~]+", line.decode("latin-1"))) for line in raw[: end.end()].splitlines())
    kept = (line for line in lines if line and not line.startswith(("comment", "obj_info")))
    return "\n".join([*kept, ""]), raw[end.end() :]


def _rows(path: Path, body: bytes, rows: int) -> bytes:
    if len(body) > _MAX_TEXT_MB * 1e6:
        raise InputError(path, f"larger than the limit of {_MAX_TEXT_MB} MB for PLY as text. Export it as binary.")
    require_few_figures(path, body)
    lines = re.findall(rb"[^\s\x1a][^\r\n]*", body)
    if len(lines) != rows:
        raise InputError(path, f"its header promises {rows:,} lines of figures, and {len(lines):,} follow. {_FIX}")
    return b"\n".join(lines)


def _binary_corners(header: str, counts: dict[str, int], size: int) -> int:
    """At the least: what is left when each row has had 64 bytes for its other properties."""
    width = (
        1
        if re.search(r"list \S+ u?(char|int8) ", header)
        else 2
        if re.search(r"list \S+ u?(short|int16) ", header)
        else 4
    )
    return (size - 64 * sum(counts.values())) // width


def _triangles(path: Path, loaded: dict[str, Any]) -> Floats:
    points, faces = np.asarray(loaded["vertices"], np.float64), np.asarray(loaded["faces"])
    # In a binary file trimesh takes every face to have as many corners as the first.
    data = loaded["metadata"]["_ply_raw"]["face"]["data"]
    lists = (
        [data[name] for name in data.dtype.names or () if data[name].dtype.names]
        if isinstance(data, np.ndarray)
        else []
    )
    if any(np.ptp(each["f0"]) for each in lists) or faces.min() < 0:
        raise ValueError
    return np.asarray(points[fans(path, faces.ravel(), np.full(len(faces), faces.shape[1]))])
