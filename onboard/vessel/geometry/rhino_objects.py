"""The visible surfaces of a Rhino model, as triangles. rhino.py runs this as a process."""

import json
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import rhino3dm

from onboard.files.errors import InputError
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import fans, require_few_enough, require_small_scene
from onboard.vessel.geometry.rhino import FIX, MAX_MEMORY_MB, UNPACK_S, UNPACK_S_PER_MB
from onboard.vessel.geometry.rhino_records import SHAPE_TYPES, count_sound_records

_PATH = Path("3dm")  # the caller knows its name
_STEPS, _MOST_LAYERS_NAMED = 48, 12


class Model:
    def __init__(self, raw: bytes) -> None:
        self._rhino: Any = rhino3dm
        self._file = self._unpacked(raw)
        self._layers = {layer.Index: layer for layer in self._file.Layers}
        self._by_id = {each.Attributes.Id: each for each in self._file.Objects}
        self._parts = self._hidden = self._sampled = 0
        self._used: set[str] = set()

    def _unpacked(self, raw: bytes) -> Any:
        try:
            saved = count_sound_records(raw)
        except ValueError as error:
            raise InputError(_PATH, f"this 3dm is damaged or cut short: {error}. Copy it again. Or: {FIX}") from None
        if file := self._rhino.File3dm.FromByteArray(raw):
            shapes = sum(each.Geometry.ObjectType.value in SHAPE_TYPES for each in file.Objects if each.Geometry)
            has_tables = len(file.Layers) >= saved.layers and len(file.InstanceDefinitions) >= saved.blocks
            if has_tables and shapes == saved.shapes:
                return file
        raise InputError(_PATH, f"this 3dm is damaged: not all that was saved in it can be read. {FIX}")

    def triangles(self) -> Floats:
        """All are counted before any is unfolded."""
        found, count = [], 0
        for each in self._by_id.values():
            if not each.Attributes.IsInstanceDefinitionObject:
                for source, matrix in self._placed(each, np.eye(4), 0):
                    is_grid = isinstance(source, tuple)
                    count += (
                        2 * len(source[1]) * len(source[2])
                        if is_grid
                        else source.Faces.TriangleCount + 2 * source.Faces.QuadCount
                    )
                    require_few_enough(_PATH, count)
                    found.append((source, matrix))
        pieces = [np.empty((0, 3, 3))]
        for source, matrix in found:
            piece = _of_grid(*source) if isinstance(source, tuple) else _of_mesh(source)
            pieces.append((piece @ matrix[:3, :3].T + matrix[:3, 3])[:, :: -1 if np.linalg.det(matrix) < 0 else 1])
        return np.concatenate(pieces)

    def notes(self) -> list[str]:
        layers = ", ".join(f"{name!r:.40}" for name in sorted(self._used)[:_MOST_LAYERS_NAMED])
        notes = [f"Her buoyancy is that of all the visible surfaces, on {len(self._used)} Rhino layers: {layers}."]
        notes += [f"{self._hidden} hidden objects were left out."] * bool(self._hidden)
        return notes + [f"{self._sampled} surfaces had no mesh saved, and were meshed here."] * bool(self._sampled)

    def _placed(self, each: Any, matrix: Floats, depth: int) -> Iterator[tuple[Any, Floats]]:
        self._parts += 1
        require_small_scene(_PATH, self._parts, depth)
        layer, geometry = self._layers.get(each.Attributes.LayerIndex), each.Geometry
        if not each.Attributes.Visible or (layer and not layer.Visible):
            self._hidden += 1
        elif isinstance(geometry, self._rhino.InstanceReference):
            placed = matrix @ np.reshape(geometry.Xform.ToFloatArray(True), (4, 4))
            block = self._file.InstanceDefinitions.FindId(geometry.ParentIdefId)
            if not (keys := block and block.GetObjectIds()):
                raise InputError(_PATH, f"one of its blocks is empty, or is kept in another file. {FIX}")
            for key in keys:
                yield from self._placed(self._by_id[key], placed, depth + 1)
        else:
            name = layer.Name if layer else ""
            for source in self._sources(geometry, name):
                self._used.add(name)
                yield source, matrix

    def _sources(self, geometry: Any, layer: str) -> Iterator[Any]:
        """Meshes, or untrimmed surfaces with the grid to take them on. Curves and text give nothing."""
        rhino = self._rhino
        unmeshed = InputError(
            _PATH,
            f"a trimmed surface or SubD on layer {layer!r:.40} was saved with no mesh. Hide it if it is not hull, or "
            f"shade the view and save without Save Small. Or: {FIX}",
        )
        if isinstance(geometry, rhino.Mesh):
            yield geometry
        elif isinstance(geometry, rhino.Extrusion):
            mesh = geometry.GetMesh(rhino.MeshType.Any)
            yield from [mesh] if mesh else self._sources(geometry.ToBrep(True), layer)
        elif isinstance(geometry, rhino.Brep):
            for face in geometry.Faces:
                if mesh := face.GetMesh(rhino.MeshType.Any):
                    yield mesh
                elif face.DuplicateFace(False).IsSurface:
                    yield self._grid(face.ToNurbsSurface(), face.OrientationIsReversed)
                else:
                    raise unmeshed
        elif isinstance(geometry, rhino.Surface):
            yield self._grid(geometry.ToNurbsSurface(), False)
        elif isinstance(geometry, rhino.SubD):
            raise unmeshed

    def _grid(self, surface: Any, is_reversed: bool) -> tuple[Any, Floats, Floats]:
        """Every knot is on it, since a chine lies on one."""
        self._sampled += 1
        grid = []
        for way in (0, 1):
            knots = np.array(surface.GetSpanVector(way))
            spans = len(knots) - 1
            grid.append(np.interp(np.linspace(0, spans, spans * -(-_STEPS // spans) + 1), range(spans + 1), knots))
        return surface, grid[0][:: -1 if is_reversed else 1], grid[1]


def _xyz(points: Any) -> Floats:
    return np.fromiter(((point.X, point.Y, point.Z) for point in points), np.dtype((np.float64, 3)))


def _of_mesh(mesh: Any) -> Floats:
    faces = mesh.Faces
    corners: Any = np.fromiter((faces[index] for index in range(len(faces))), np.dtype((np.intp, 4)))
    halves = np.concatenate([corners[:, :3], corners[corners[:, 2] != corners[:, 3]][:, [0, 2, 3]]])
    return np.asarray(_xyz(mesh.Vertices.ToPoint3dArray())[halves])


def _of_grid(surface: Any, along: Floats, across: Floats) -> Floats:
    points = _xyz(surface.PointAt(u, v) for u in along for v in across)
    index = np.arange(len(points)).reshape(len(along), len(across))
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)
    return np.asarray(points[fans(_PATH, quads.ravel(), np.full(quads.size // 4, 4))])


def _end_after(processor_s: float) -> None:
    """0 is never. The kernel does it, since no handler runs while the library is in a loop."""
    with suppress(AttributeError):  # Windows has no such timer
        signal.setitimer(signal.ITIMER_PROF, processor_s)


def main() -> None:
    """From a 3dm file on standard input to a line of JSON, and then the triangles' bytes."""
    with suppress(ImportError, ValueError):  # Windows has no cap, and a lower one may be set already
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_MB * 10**6,) * 2)
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # the library prints its complaints
        try:
            raw = sys.stdin.buffer.read()
            _end_after(UNPACK_S + UNPACK_S_PER_MB * len(raw) / 1e6)
            model = Model(raw)
            _end_after(0)
            triangles = model.triangles()
            answer.write(json.dumps({"notes": model.notes()}).encode() + b"\n" + triangles.tobytes())
        except InputError as error:
            answer.write(json.dumps({"problems": error.problems}).encode())


if __name__ == "__main__":
    main()
