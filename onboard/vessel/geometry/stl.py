"""Reads an STL file and makes sure that it encloses a volume."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from onboard.files.errors import InputError
from onboard.files.text import read_bytes
from onboard.hydrostatics.sections import face_areas_m2
from onboard.physics import Floats

MAX_MESH_MB = 200
_BINARY_FACE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("extra", "<u2")])
_BINARY_HEADER = 84
_VERTEX = re.compile(rb"\bvertex\s+(\S+)\s+(\S+)\s+(\S+)", re.IGNORECASE)


def read_closed_mesh(path: Path) -> Floats:
    """Triangles as (triangle, corner, xyz), facing outward."""
    triangles_m = _triangles(path, read_bytes(path, MAX_MESH_MB))
    faces = _weld(triangles_m.reshape(-1, 3)).reshape(-1, 3)
    _require_closed(path, triangles_m, faces)
    _require_single(path, faces)

    face_volume_m3 = np.einsum("ij,ij->i", triangles_m[:, 0], face_areas_m2(triangles_m)) / 3
    piece_volume_m3 = np.bincount(_pieces(faces), face_volume_m3)
    outward_m3, inward_m3 = piece_volume_m3.clip(min=0).sum(), -piece_volume_m3.clip(max=0).sum()
    if min(outward_m3, inward_m3) >= 1e-6 * max(outward_m3, inward_m3):
        mend = "Turn every face outward (recalculate normals) and export it again."
        raise InputError(path, f"the mesh is flat, or some of its pieces are inside out. {mend}")
    return triangles_m if outward_m3 > inward_m3 else triangles_m[:, ::-1]


def _triangles(path: Path, raw: bytes) -> Floats:
    size = _BINARY_HEADER + int.from_bytes(raw[80:_BINARY_HEADER], "little") * _BINARY_FACE.itemsize
    try:
        # Binary files may begin with "solid" too, so the stated size is what tells them from text.
        if 0 <= len(raw) - size < _BINARY_FACE.itemsize:
            corners = np.frombuffer(raw[:size], _BINARY_FACE, offset=_BINARY_HEADER)["corners"]
        else:
            corners = np.array(_VERTEX.findall(raw), dtype=np.float64).reshape(-1, 3, 3)
    except ValueError:
        corners = np.empty((0, 3, 3))
    if len(corners) < 4 or not (np.abs(corners) < 1e7).all() or not np.ptp(corners.reshape(-1, 3), axis=0).all():
        raise InputError(path, "not an STL solid, or cut short. Export the hull again as STL, binary or ASCII.")
    return corners.astype(np.float64)


def _weld(corners_m: Floats) -> NDArray[np.intp]:
    """A number for each corner, shared by those that coincide. STL repeats them, sometimes rounded differently."""
    gap_m = 1e-6 * np.ptp(corners_m, axis=0).max()
    clusters = np.empty(corners_m.shape, np.intp)
    for axis, order in enumerate(corners_m.argsort(axis=0).T):
        along_m = corners_m[order, axis]
        clusters[order, axis] = np.cumsum(np.diff(along_m, prepend=along_m[0]) > gap_m)
    return np.unique(np.ravel_multi_index(tuple(clusters.T), clusters.max(axis=0) + 1), return_inverse=True)[1]


def _require_single(path: Path, faces: NDArray[np.intp]) -> None:
    """A shell that is there twice is closed, and would float her on double the buoyancy."""
    real = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    lowest_first = np.take_along_axis(real, (real.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    if repeated := len(real) - len(np.unique(lowest_first, axis=0)):
        raise InputError(path, f"{repeated} faces are there twice. Remove the duplicate surface and export it again.")


def _require_closed(path: Path, triangles_m: Floats, faces: NDArray[np.intp]) -> None:
    """In a closed surface with one winding, every edge is walked as often one way as the other."""
    tail, head = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    name = np.minimum(tail, head) * (faces.max() + 1) + np.maximum(tail, head)
    _, first, edge = np.unique(name, return_index=True, return_inverse=True)
    if len(loose := np.flatnonzero(np.bincount(edge, np.sign(head - tail)))):
        x_m, y_m, z_m = triangles_m.reshape(-1, 3)[first[loose[0]]]
        raise InputError(
            path,
            f"the mesh is not closed: {len(loose)} edges border a hole or a reversed face, one at "
            f"x={x_m:.2f}, y={y_m:.2f}, z={z_m:.2f}. Export both sides as one solid, with the deck and transom.",
        )


def _pieces(faces: NDArray[np.intp]) -> NDArray[np.intp]:
    """A label for each face, shared by all that are joined to it. Done here to keep scipy out of the daemon."""
    root = np.arange(faces.max() + 1)
    while ((roots := root[faces]) != roots[:, :1]).any():
        np.minimum.at(root, roots.ravel(), roots.min(axis=1).repeat(3))
        while ((jumped := root[root]) != root).any():
            root = jumped
    return np.asarray(roots[:, 0])
