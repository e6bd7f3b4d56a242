"""Tells which format a hull's file is in. One that cannot be read is named, with how to convert it."""

import re
from contextlib import suppress
from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.text import read_bytes
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import MAX_MESH_MB
from onboard.vessel.geometry.obj import read_obj
from onboard.vessel.geometry.ply import read_ply
from onboard.vessel.geometry.rhino import read_rhino
from onboard.vessel.geometry.stl import read_stl
from onboard.vessel.geometry.vrml import read_vrml

GHS = (".gf", ".gf1")
_MESHES = (".stl", ".obj", ".ply", ".wrl", ".wrz", ".vrml", ".3dm")
_BEGINNINGS = {".ply": rb"ply\s+(format|comment) ", ".wrl": rb"#VRML V\d\.\d", ".3dm": rb"3D Geometry File Format "}
_EXPORT = "export the hull and deck as STL"
_FREECAD, _BLENDER = f"Open it in FreeCAD or Rhino, and {_EXPORT}", f"Open it in Blender or MeshLab, and {_EXPORT}"
_OWN = f"Open it in that program, and {_EXPORT}"
# What it is, its suffixes, how it begins, and the way out.
_OTHERS: tuple[tuple[str, str, bytes | None, str], ...] = (
    ("a FREE!ship or DELFTship model", ".fbm .ftm .fef .part", rb".{0,4}(FREE!ship|DELFTship)", _OWN),
    ("a Maxsurf design", ".msd", None, _OWN),
    ("a PolyCAD model", ".geo", None, _OWN),
    ("a Carlson Hull Designer model", ".hul", None, f"Import it into FREE!ship, and {_EXPORT}"),
    ("a MultiSurf model", ".ms2", None, _OWN),
    ("an IGES file", ".igs .iges", rb"[^\n]{72}S[ 0]{6}1\s", _FREECAD),
    ("a STEP file", ".stp .step", rb"ISO-10303-21", _FREECAD),
    ("an AutoCAD drawing", ".dxf .dwg", rb"AC10\d\d|\s*0\s+SECTION", _FREECAD),
    ("a FreeCAD or Open CASCADE model", ".fcstd .brep", None, f"Open it in FreeCAD, and {_EXPORT}"),
    ("a Parasolid or ACIS solid", ".x_t .x_b .sat", None, f"Open it in the program that made it, and {_EXPORT}"),
    ("a SolidWorks model", ".sldprt .sldasm", None, _OWN),
    ("an Inventor or Fusion model", ".ipt .iam .f3d", None, _OWN),
    ("a SketchUp model", ".skp", None, _OWN),
    ("a Blender scene", ".blend", rb"BLENDER", _OWN),
    ("a glTF scene", ".gltf .glb", rb"glTF", _BLENDER),
    ("an FBX scene", ".fbx", rb"Kaydara FBX", _BLENDER),
    ("a COLLADA, X3D or 3DS scene", ".dae .x3d .x3dv .3ds", None, _BLENDER),
    ("an OFF mesh", ".off", rb"OFF\s", f"Open it in MeshLab, and {_EXPORT}"),
    ("a 3MF or AMF model", ".3mf .amf", None, f"Open it in FreeCAD, and {_EXPORT}"),
    ("a VTK or Gmsh mesh", ".vtk .vtp .vtu .msh", None, f"Open it in ParaView or Gmsh, and {_EXPORT}"),
    ("a WAMIT panel file", ".gdf", None, "Such a file ends at the waterline. Ask for the whole hull as STL"),
    ("a drawing or a picture", ".pdf .png .jpg .jpeg .tif .tiff", rb"%PDF", "Type its offsets into a table"),
    ("an archive", ".zip .gz .7z .rar", None, "Unpack it, and name the hull's own file"),
)
SUFFIXES = (*_MESHES, *GHS, *(suffix for _, suffixes, _, _ in _OTHERS for suffix in suffixes.split()))


def _head(path: Path) -> bytes:
    return read_bytes(path, MAX_MESH_MB)[:200].removeprefix(b"\xef\xbb\xbf")


def _suffix(path: Path) -> str:
    """That of the format which it begins as, whatever it is called."""
    head = _head(path)
    return next((suffix for suffix, start in _BEGINNINGS.items() if re.match(start, head)), path.suffix.lower())


def read_mesh(path: Path) -> tuple[Floats, tuple[str, ...]]:
    """Triangles as (triangle, corner, xyz), and what was made of the file."""
    if (suffix := _suffix(path)) == ".3dm":
        return read_rhino(path)
    readers = {".obj": read_obj, ".ply": read_ply, ".wrl": read_vrml, ".wrz": read_vrml, ".vrml": read_vrml}
    return readers.get(suffix, read_stl)(path), ()


def other_format(path: Path, as_mesh: bool) -> InputError | None:
    """For a file that could not be read, the refusal if that is because of its format."""
    with suppress(InputError):
        head, suffix = _head(path), _suffix(path)
        for name, suffixes, start, fix in _OTHERS:
            if suffix in suffixes.split() or (start and re.match(start, head, re.DOTALL)):
                return InputError(path, f"this is {name}, which Adriza does not read. {fix}.")
        if as_mesh and suffix in (".csv", ".tsv", ".xlsx"):
            return InputError(path, "this is a table. Under [hull], name it as offsets, not as mesh.")
        if not as_mesh and suffix in _MESHES:
            return InputError(path, "this is a mesh. Under [hull], name it as mesh, not as offsets.")
    return None
