"""From triangles, in whatever order and state they were saved, to their cut along her length."""

import codecs
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from onboard.files.errors import InputError
from onboard.files.text import decoded
from onboard.hydrostatics.sections import STRIP_COUNT, cut_mesh, expand, face_areas_m2
from onboard.physics import Floats
from onboard.vessel.geometry.shape import Brief, Shape
from onboard.vessel.geometry.solid import leaks
from onboard.vessel.geometry.spec import UNITS_M

MAX_MESH_MB, MAX_TRIANGLES = 200, 1_000_000
MAX_FIGURES = 6_000_000
MAX_PARTS, MAX_DEPTH = 20_000, 50  # of a scene, with each reuse counted
_MAX_CUT_EDGES = 5_000_000
_PLAIN = (b"\r\n", b"\n"), (b"\r", b"\n"), ("\xa0".encode(), b" "), (b"\xa0", b" ")


def require_few_enough(path: Path, triangles: int) -> None:
    if triangles > MAX_TRIANGLES:
        fix = "Export the hull with a coarser mesh: 20,000 are plenty."
        raise InputError(path, f"more than the limit of {MAX_TRIANGLES:,} triangles. {fix}")


def fans(path: Path, corners: NDArray[np.intp], counts: NDArray[np.intp]) -> NDArray[np.intp]:
    """Triangles from faces whose corners are laid end to end, so many to each face."""
    triangles = np.maximum(counts - 2, 0)
    require_few_enough(path, int(triangles.sum()))
    face, rank = expand(triangles)
    first = (np.cumsum(counts) - counts)[face]
    return np.asarray(corners[np.column_stack([first, first + rank + 1, first + rank + 2])])


def require_few_figures(path: Path, text: bytes) -> None:
    """Counted before any is read."""
    is_gap = np.frombuffer(text.replace(b",", b" "), np.uint8) <= ord(" ")
    if np.count_nonzero(is_gap[:-1] > is_gap[1:]) > MAX_FIGURES:
        raise InputError(path, f"more than the limit of {MAX_FIGURES:,} figures. Export the hull with a coarser mesh.")


def as_ascii(path: Path, raw: bytes) -> bytes:
    """Text with plain spaces and newlines. Only figures and keywords matter, so other letters are left as they are."""
    if b"\0" in raw[:4]:  # UTF-16 or UTF-32
        with suppress(InputError):  # or a damaged binary file, which its reader names
            raw = decoded(path, raw).encode()
    raw = raw.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    for other, plain in _PLAIN:
        raw = raw.replace(other, plain)
    return raw


def figures_in(text: str) -> Floats:
    """Raises ValueError for a word that is not a number."""
    try:
        with warnings.catch_warnings(action="error"):  # an older numpy only warns of it
            return np.fromstring(text, sep=" ")
    except DeprecationWarning:
        raise ValueError("not a number") from None


def require_small_scene(path: Path, parts: int, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(path, f"its groups are nested deeper than the limit of {MAX_DEPTH}. Export the hull alone.")
    if parts > MAX_PARTS:
        raise InputError(path, f"it unfolds to more than the limit of {MAX_PARTS:,} parts. Export the hull alone.")


def is_solid_sized(triangles: Floats) -> bool:
    return len(triangles) >= 4 and bool((np.abs(triangles) < 1e7).all() and np.ptp(triangles, axis=(0, 1)).all())


def shape_of_mesh(path: Path, triangles: Floats, brief: Brief) -> Shape:
    box = np.column_stack([triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))])
    along = int(np.ptp(box, axis=1).argmax()) if brief.misfits(box) else 0
    along = "xyz".index(brief.spec.forward[-1]) if brief.spec.forward else along
    order = [(along + step) % 3 for step in range(3)]  # a turn, which keeps the faces outward
    unit = brief.unit_of(float(np.ptp(box[along])))
    triangles_m = triangles[..., order] * UNITS_M[unit]
    _require_light_cut(path, triangles_m)

    closed, inward = _survey(triangles_m)
    triangles_m[inward] = triangles_m[inward, ::-1]
    notes = (f"{inward.sum()} faces were inside out, and were turned.",) if inward.any() else ()
    # A missing transom lies between the transverse cuts, but shows in those that run fore and aft.
    # One of the two ways is level, and there a half hull is open along her centreline.
    lengthwise = (cut_mesh(np.roll(triangles_m, turn, axis=2)) for turn in (1, 2))
    ends_open = not closed and all(leaks(cut, brief.crack_m) for cut in lengthwise)
    axes = "".join("xyz"[axis] for axis in order)
    return Shape(path, cut_mesh(triangles_m), unit, notes, axes, closed=closed, ends_open=ends_open)


def _require_light_cut(path: Path, triangles_m: Floats) -> None:
    """Long slivers cross every strip, and would fill the memory however few bytes they take."""
    crossings = (np.ptp(triangles_m, axis=1).sum(axis=0) / np.ptp(triangles_m, axis=(0, 1))).max() * STRIP_COUNT
    if crossings > _MAX_CUT_EDGES:
        fix = "Export the hull alone, with a coarser mesh."
        raise InputError(path, f"its sections would have more than the limit of {_MAX_CUT_EDGES:,} edges. {fix}")


def _survey(triangles_m: Floats) -> tuple[bool, NDArray[np.bool_]]:
    """Whether every piece is closed, and which faces belong to a closed piece that is inside out."""
    faces = _weld(triangles_m.reshape(-1, 3)).reshape(-1, 3)
    piece = _pieces(faces)
    # In a closed surface with one winding, every edge is walked as often one way as the other.
    tail, head = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    edge = np.unique(np.minimum(tail, head) * (faces.max() + 1) + np.maximum(tail, head), return_inverse=True)[1]
    loose = (np.bincount(edge, np.sign(head - tail)) != 0)[edge].reshape(-1, 3).any(axis=1)
    volume_m3 = np.bincount(piece, np.einsum("ij,ij->i", triangles_m[:, 0], face_areas_m2(triangles_m)) / 3)
    return not loose.any(), ((volume_m3 < 0) & (np.bincount(piece, loose) == 0))[piece]


def _weld(corners_m: Floats) -> NDArray[np.intp]:
    """A number for each corner, shared by those that coincide. STL repeats them, sometimes rounded differently."""
    gap_m = 1e-6 * np.ptp(corners_m, axis=0).max()
    clusters = np.empty(corners_m.shape, np.intp)
    for axis, order in enumerate(corners_m.argsort(axis=0).T):
        along_m = corners_m[order, axis]
        clusters[order, axis] = np.cumsum(np.diff(along_m, prepend=along_m[0]) > gap_m)
    return np.unique(np.ravel_multi_index(tuple(clusters.T), clusters.max(axis=0) + 1), return_inverse=True)[1]


def _pieces(faces: NDArray[np.intp]) -> NDArray[np.intp]:
    """A label for each face, shared by all that are joined to it. Done here to keep scipy out of the daemon."""
    root = np.arange(faces.max() + 1)
    while ((roots := root[faces]) != roots[:, :1]).any():
        np.minimum.at(root, roots.ravel(), roots.min(axis=1).repeat(3))
        while ((jumped := root[root]) != root).any():
            root = jumped
    return np.asarray(roots[:, 0])
