"""The faces that a VRML scene shows, each where its transforms put it."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from onboard.files.errors import InputError
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import fans, is_solid_sized, require_few_enough, require_small_scene
from onboard.vessel.geometry.vrml_nodes import FIX, Node, read_nodes

_MOVES = {"Transform", "MatrixTransform", "Translation", "Rotation", "Scale"}
# To pass over any of these could leave out a piece of her.
_UNREAD = {"Box", "Cube", "Cone", "Cylinder", "Sphere", "ElevationGrid", "Extrusion", "Inline", "WWWInline", "PROTO"}


@dataclass
class _State:
    """In VRML 1 a node changes this for those that follow it. In VRML 97 it does so only for its children."""

    matrix: Floats
    points: Node | None = None


def read_vrml(path: Path) -> Floats:
    """Triangles as (triangle, corner, xyz)."""
    root, is_first = read_nodes(path)
    scene = _Scene(path, is_first)
    try:
        with np.errstate(all="ignore"):  # what is not finite is refused below
            scene.visit(root, _State(np.eye(4)), 0)
    except (IndexError, ValueError, OverflowError):
        raise InputError(path, f"a face or a transform in this VRML is damaged. {FIX}") from None
    if not is_solid_sized(triangles := np.concatenate([np.empty((0, 3, 3)), *scene.pieces])):
        raise InputError(path, f"this VRML has no faces that could be a hull. {FIX}")
    return triangles


class _Scene:
    def __init__(self, path: Path, is_first: bool) -> None:
        self._path, self._is_first = path, is_first
        self._parts = self._triangles = 0
        self._matrix, self._faces = cache(_matrix), cache(self._faces_of)
        self.pieces: list[Floats] = []

    def visit(self, node: Node, state: _State, depth: int) -> None:
        self._parts += 1
        require_small_scene(self._path, self._parts, depth)
        if node.kind in _UNREAD or node.kind.startswith("Nurbs"):
            raise InputError(self._path, f"it has a {node.kind:.40} node, which is not a mesh in this file. {FIX}")
        outer = state
        if node.kind in ("Separator", "WWWAnchor", "TransformSeparator") or not self._is_first:
            state = replace(state)
        if node.kind in _MOVES:
            state.matrix = state.matrix @ self._matrix(node)
        elif node.kind == "Coordinate3":
            state.points = node
        elif node.kind == "IndexedFaceSet":
            self._add(node, state)
        for child in _shown(node):
            self.visit(child, state, depth + 1)
        if node.kind == "TransformSeparator":
            outer.points = state.points

    def _add(self, node: Node, state: _State) -> None:
        if not len(faces := self._faces(node)):
            return
        self._triangles += len(faces)
        require_few_enough(self._path, self._triangles)
        source = next(iter(node.held("coord")), state.points)
        points = source.figures.get("point", np.empty(0)) if source else np.empty(0)
        triangles = points.reshape(-1, 3)[faces] @ state.matrix[:3, :3].T + state.matrix[:3, 3]
        is_turned = ("ccw" in node.false) != (np.linalg.det(state.matrix[:3, :3]) < 0)
        self.pieces.append(triangles[:, ::-1] if is_turned else triangles)

    def _faces_of(self, node: Node) -> NDArray[np.intp]:
        indices = node.figures.get("coordIndex", np.empty(0))
        require_few_enough(self._path, len(indices) // 4)
        if (indices % 1).any() or (indices < -1).any():
            raise ValueError
        ends = np.flatnonzero(np.append(indices, -1) < 0)
        return fans(self._path, indices[indices >= 0].astype(np.intp), np.diff(ends, prepend=-1) - 1)


def _shown(node: Node) -> list[Node]:
    if node.kind == "Switch":
        which = int(node.figures.get("whichChoice", node.figures.get("whichChild", np.array([-1])))[0])
        return [
            child
            for _, child in (node.children if which == -3 else node.children[which : which + 1] if which >= 0 else [])
        ]
    shown = node.children[:1] if node.kind == "LOD" else node.children
    return [child for name, child in shown if name not in ("proxy", "appearance")]


def _matrix(node: Node) -> Floats:
    figures = node.figures
    if node.kind == "MatrixTransform":
        matrix = figures.get("matrix", np.eye(4)).reshape(4, 4).T
        if matrix[3, :3].any():
            raise ValueError
        return np.asarray(matrix / matrix[3, 3])
    scale = np.diag(figures.get("scale", figures.get("scaleFactor", np.ones(3))).reshape(3))
    rotation, scale_axes = _turn(figures.get("rotation")), _turn(figures.get("scaleOrientation"))
    centre, shift = (figures.get(name, np.zeros(3)).reshape(3) for name in ("center", "translation"))
    matrix = np.eye(4)
    matrix[:3, :3] = rotation @ scale_axes @ scale @ scale_axes.T
    matrix[:3, 3] = shift + centre - matrix[:3, :3] @ centre
    return matrix


def _turn(axis_and_angle: Floats | None) -> Floats:
    """Rodrigues' formula."""
    if axis_and_angle is None or not axis_and_angle[:3].any():
        return np.eye(3)
    x, y, z, angle = axis_and_angle
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]) / np.linalg.norm([x, y, z])
    return np.asarray(np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross)
