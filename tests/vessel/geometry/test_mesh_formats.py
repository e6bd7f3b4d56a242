"""PLY, VRML and Rhino files give the solid that was saved, or a refusal that names the cause or the limit."""

import gzip
import struct
from contextlib import suppress

import numpy as np
import pytest
import rhino3dm
from pytest import approx
from scipy.spatial.transform import Rotation

from onboard.files.errors import InputError
from onboard.vessel.geometry.formats import read_mesh
from onboard.vessel.geometry.rhino_objects import Model
from tests.vessel.geometry.test_hull_shapes import BOX, by_tetrahedra, figures, read

POINTS = np.array([[x, y, z] for x in (0, 20) for y in (-3, 3) for z in (0, 3)], float)
QUADS = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
TRIANGLES = [half for a, b, c, d in QUADS for half in ([a, b, c], [a, c, d])]
MOVED_BACK = "Transform { children USE A translation -1 -1 -1 }"
MIXED, WHOLE = [*TRIANGLES[:2], *QUADS[1:]], (360, 10, 1.5)


def ply(points=POINTS, faces=TRIANGLES, order=None):
    kind = {None: "ascii", "<": "binary_little_endian", ">": "binary_big_endian"}[order]
    header = (
        f"ply\nformat {kind} 1.0\ncomment Fábrica\nelement vertex {len(points)}\nproperty double x\nproperty double y\n"
        f"property double z\nelement face {len(faces)}\nproperty list uchar int vertex_indices\nproperty uchar red\n"
        "end_header\n"
    ).encode("cp1252")
    rows = [("3d", point.tolist()) for point in points] + [(f"B{len(f)}iB", [len(f), *f, 9]) for f in faces]
    if order:
        return header + b"".join(struct.pack(order + form, *row) for form, row in rows)
    return header + "".join(" ".join(map(str, row)) + "\n" for _, row in rows).encode()


def obj(points=POINTS):
    lines = [f"v {words(point)}" for point in points] + [f"f {words(np.add(face, 1))}" for face in MIXED]
    return "\n".join(["# Fábrica", *lines, ""])


def stl():
    facets = ("".join(f"vertex {words(POINTS[corner])}\n" for corner in face) for face in TRIANGLES)
    return f"solid Fábrica\n{''.join(facets)}endsolid\n"


def words(figures):
    return " ".join(map(str, np.ravel(figures)))


def face_set(version, points=POINTS):
    indices = ", ".join(words([*face, -1]) for face in MIXED)
    if version == 1:
        return f"Coordinate3 {{ point [{words(points)}] }} IndexedFaceSet {{ coordIndex [{indices}] }}"
    return (
        "Shape { appearance Appearance { material Material { diffuseColor 1 0 0 emissiveColor 0 0 0 } } geometry "
        f"IndexedFaceSet {{ solid FALSE coord Coordinate {{ point [ # fore }}\n{words(points)}] }} "
        f"coordIndex [{indices}] }} }}"
    )


def vrml(version, body):
    return f'#VRML V{version}.0 utf8\nWorldInfo {{ title "a }} # \\" b" }}\n{body}\n'.encode()


def rhino_mesh(points=POINTS):
    mesh = rhino3dm.Mesh()
    for point in points:
        mesh.Vertices.Add(*point)
    for face in MIXED:
        mesh.Faces.AddFace(*face)
    return mesh


def saved(folder, name, content):
    if isinstance(content, bytes):
        (folder / name).write_bytes(content)
    else:
        assert content.Write(str(folder / name), 7)
    return folder / name


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.ply", ply(faces=MIXED).replace(b"\n", b"\r\n\r\n")),
        ("a.ply", ply().decode("cp1252").encode("utf-16")),
        ("a.obj", obj().replace(".", ",").replace("\n", "\r").encode("cp1252")),
        ("a.obj", obj().replace(" ", "\xa0").encode("utf-16")),
        ("a.stl", stl().replace(".", ",").encode("utf-16")),
        ("misnamed.stl", ply(faces=QUADS, order=">")),
        ("a.wrl", vrml(1, f"Separator {{ Scale {{ scaleFactor 9 9 9 }} }} {face_set(1)}")),
        ("a.wrz", gzip.compress(vrml(2, f"Switch {{ choice [ Box {{}} ] }} LOD {{ level [{face_set(2)} Box {{}}] }}"))),
        (
            "a.wrl",
            vrml(
                2,
                f"Switch {{ choice DEF A {face_set(2, POINTS + 1)} }} {MOVED_BACK}",
            ),
        ),
    ],
    ids=range(9),
)
def test_a_box_is_the_same_in_each_format(tmp_path, name, content):
    assert figures(read(saved(tmp_path, name, content), BOX).sections) == approx(WHOLE)


@pytest.mark.parametrize("seed", range(10))
def test_any_placing_of_a_box_is_read_back(tmp_path, seed):
    random = np.random.default_rng(seed)
    turn, (shift, centre) = Rotation.from_rotvec(random.normal(size=3)), random.uniform(-9, 9, (2, 3))
    scale = random.uniform(0.5, 2, 3) * random.choice([-1, 1], 3)
    points = turn.apply((POINTS - centre) * scale) + centre + shift
    outward = points if scale.prod() > 0 else points[[4, 5, 6, 7, 0, 1, 2, 3]]
    fields = f"center {words(centre)} rotation {words(turn.as_rotvec())} {turn.magnitude()} translation {words(shift)}"
    matrix = np.eye(4)
    matrix[:3, :3] = turn.as_matrix() * scale
    matrix[:3, 3] = points[0] - matrix[:3, :3] @ POINTS[0]
    files = [
        ("a.ply", ply(outward, [TRIANGLES, MIXED][seed % 2], [None, "<", ">"][seed % 3])),
        ("a.wrl", vrml(1, f"Transform {{ {fields} scaleFactor {words(scale)} }} {face_set(1)}")),
        ("a.wrl", vrml(1, f"Group {{ MatrixTransform {{ matrix {words(matrix.T)} }} }} {face_set(1)}")),
        ("a.wrl", vrml(2, f"Transform {{ {fields} children [{face_set(2)}] scale {words(scale)} }}")),
    ]
    found = [read_mesh(saved(tmp_path, *each))[0] for each in files]
    model, placing = rhino3dm.File3dm(), rhino3dm.Transform(1)
    for (row, column), value in np.ndenumerate(matrix):
        setattr(placing, f"M{row}{column}", value)
    model.Objects.AddInstanceObject(rhino3dm.InstanceReference(block(model, [rhino_mesh()]), placing))
    found.append(Model(saved(tmp_path, "a.3dm", model).read_bytes()).triangles())
    for triangles in found:
        assert by_tetrahedra(triangles) == approx((360 * abs(scale.prod()), *points.mean(axis=0)[::2]), rel=1e-4)


def block(model, members):
    attributes = tuple(rhino3dm.ObjectAttributes() for _ in members)
    name = f"block {len(model.InstanceDefinitions)}"
    index = model.InstanceDefinitions.Add(name, "", "", "", rhino3dm.Point3d(0, 0, 0), tuple(members), attributes)
    return model.InstanceDefinitions[index].Id


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.ply", ply(faces=MIXED)),
        ("a.ply", ply(faces=MIXED, order="<")),
        ("a.wrl", vrml(1, face_set(1))),
        ("a.wrl", vrml(2, face_set(2))),
        ("a.obj", obj().encode()),
        ("a.stl", stl().encode()),
    ],
    ids=range(6),
)
def test_damage_ends_in_a_refusal_or_in_finite_triangles(tmp_path, name, content):
    random = np.random.default_rng(0)
    for _ in range(80):
        at, cut = random.integers(len(content)), random.choice([0, 1, 5, 999])
        added = [b"", b"-", b"9999999999", b"}", b"[", b"\n", b" nan ", b"e999", b"\xff"][random.integers(9)]
        with suppress(InputError):
            assert np.isfinite(read_mesh(saved(tmp_path, name, content[:at] + added + content[at + cut :]))[0]).all()


def doubled(first, times):
    groups = (f"DEF A{n + 1} Group {{ children [USE A{n} USE A{n}] }}" for n in range(times))
    return vrml(2, f"DEF A0 {first} {' '.join(groups)}")


LONG_FACE = f"IndexedFaceSet {{ coord Coordinate {{ point [0 0 0] }} coordIndex [{'0 ' * 9000}] }}"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.ply", ply().replace(b"face 12", b"face 4000000000"), "limit of 1,000,000 triangles"),
        ("a.ply", ply().replace(b"vertex 8", b"vertex 4000000000"), "limit of 3,000,000 vertices"),
        ("a.ply", ply()[:-22], "promises 20 lines"),
        ("a.ply", ply(faces=[]), "no faces"),
        ("a.ply", ply(faces=MIXED, order="<")[:-3], "cut short"),
        ("a.wrl", vrml(2, "Group { children " * 5000), "limit of 50"),
        ("a.wrl", doubled("Group {}", 40), "limit of 20,000 parts"),
        ("a.wrl", doubled(LONG_FACE, 10), "limit of 1,000,000 triangles"),
        ("a.wrz", gzip.compress(bytes(31_000_000), 1), "limit of 30 MB"),
        ("a.wrl", vrml(2, f'{face_set(2)} Inline {{ url "deck.wrl" }}'), "Inline node"),
        ("a.obj", (b"f " + b"1 " * 1003 + b"\n") * 1000, "limit of 1,000,000 triangles"),
        ("a.fbm", b"\t\0\0\0FREE!ship", "FREE!ship.*as STL"),
        ("a.stl", b"ISO-10303-21;", "STEP.*FreeCAD"),
        ("a.IGS", b"anything", "IGES"),
        ("a.3dm", b"3D Geometry File Format       70 and no more", "damaged"),
    ],
    ids=range(15),
)
def test_a_refusal_names_its_cause(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, name, content), BOX)


def test_rhino_s_visible_surfaces_are_her_hull(tmp_path):
    model, hidden = rhino3dm.File3dm(), rhino3dm.ObjectAttributes()
    hidden.Visible = False
    model.Objects.AddBrep(rhino3dm.Brep.CreateFromBoundingBox(rhino3dm.BoundingBox(0, -3000, 0, 20000, 3000, 3000)))
    model.Objects.AddMesh(rhino_mesh(POINTS * 5000), hidden)
    model.Objects.AddPoint(0, 0, 90000)
    found = read(saved(tmp_path, "a.3dm", model), BOX)
    assert figures(found.sections) == approx(WHOLE)
    assert "1 hidden objects" in " ".join(found.understood)


@pytest.mark.parametrize("version", [4, 5, 8])
def test_a_damaged_rhino_record_is_refused_and_never_left_out(tmp_path, version):
    model, hidden, attributes = rhino3dm.File3dm(), rhino3dm.Layer(), rhino3dm.ObjectAttributes()
    hidden.Name, hidden.Visible = "sketch", False
    model.Layers.AddLayer("hull", (0, 0, 0, 255))
    attributes.LayerIndex = model.Layers.Add(hidden)
    model.Objects.AddBrep(rhino3dm.Brep.CreateFromBoundingBox(rhino3dm.BoundingBox(0, 0, 0, 1, 1, 1)), attributes)
    model.Objects.AddMesh(rhino_mesh())
    model.Objects.AddTextDot("bow", rhino3dm.Point3d(0, 0, 0))
    placed = rhino3dm.InstanceReference(block(model, [rhino_mesh(POINTS / 2)]), rhino3dm.Transform(1))
    model.Objects.AddInstanceObject(placed)
    assert model.Write(str(tmp_path / "a.3dm"), version)
    raw, random, refused = (tmp_path / "a.3dm").read_bytes(), np.random.default_rng(version), 0
    assert by_tetrahedra(whole := Model(raw).triangles())[0] == approx(360 + 360 / 8)
    layers_at, objects_end = raw.index(b"\x11\0\0\x10"), raw.rindex(b"\x7f\0\0\x82")
    for at in random.integers(layers_at, objects_end, 60):
        damaged = bytearray(raw)
        damaged[at] ^= int(random.integers(1, 256))
        try:
            assert np.array_equal(Model(bytes(damaged)).triangles(), whole)
        except InputError:
            refused += 1
    assert refused > 30


def test_a_rhino_library_that_never_ends_is_stopped(tmp_path, monkeypatch):
    (tmp_path / "rhino3dm.py").write_text(
        "import sys\nFile3dm = sys.modules[__name__]\ndef FromByteArray(raw):\n    while True: pass"
    )
    (tmp_path / "sitecustomize.py").write_text("from onboard.vessel.geometry import rhino\nrhino.UNPACK_S = 0.01")
    path = saved(tmp_path, "a.3dm", rhino3dm.File3dm())
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match="limit of 900 MB, or 2 s"):
        read_mesh(path)


def test_a_curved_rhino_surface_is_meshed_closely(tmp_path):
    model = rhino3dm.File3dm()
    model.Objects.AddSphere(rhino3dm.Sphere(rhino3dm.Point3d(0, 0, 0), 2))
    triangles = Model(saved(tmp_path, "a.3dm", model).read_bytes()).triangles()
    assert by_tetrahedra(triangles)[0] == approx(4 / 3 * np.pi * 8, rel=0.005)


def test_rhino_blocks_are_counted_as_they_unfold(tmp_path):
    model, members = rhino3dm.File3dm(), [rhino3dm.Sphere(rhino3dm.Point3d(0, 0, 0), 2).ToNurbsSurface()]
    for _ in range(30):
        members = [rhino3dm.InstanceReference(block(model, members), rhino3dm.Transform(1))] * 2
    model.Objects.AddInstanceObject(members[0])
    with pytest.raises(InputError, match="limit of 1,000,000 triangles"):
        Model(saved(tmp_path, "a.3dm", model).read_bytes()).triangles()
