"""However a hull was saved, it floats as the clean one does, or is refused with the key or mend that it needs."""

import numpy as np
import pytest
from pytest import approx

from onboard.files.errors import InputError
from onboard.files.tables import read_sheet
from onboard.hydrostatics.sections import cut_mesh
from onboard.hydrostatics.upright import Upright
from onboard.vessel.geometry.reader import Dimensions, read_geometry
from onboard.vessel.geometry.spec import GeometrySpec
from onboard.vessel.geometry.stl import read_stl
from tests.support.common import CASES, EXAMPLE, bare_hull, shared

BOX_M, SEINER_M = read_stl(CASES / "box/hull.stl"), read_stl(CASES / "seiner/hull.stl")
BOX, SEINER, DRAGGER = Dimensions(20, 6, 3), Dimensions(19, 5.8, 2.7), Dimensions(15.24, 5.79, 3.08)
FOOT_M = 0.3048


def read(path, stated, **keys):
    source = "offsets" if path.suffix == ".csv" else "mesh"
    return read_geometry(path.with_name("vessel.toml"), GeometrySpec(**{source: path.name}, **keys), stated)


def stl(folder, *pieces):
    faces = np.zeros(sum(map(len, pieces)), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("extra", "<u2")])
    faces["corners"] = np.concatenate(pieces)
    (folder / "hull.stl").write_bytes(bytes(80) + len(faces).to_bytes(4, "little") + faces.tobytes())
    return folder / "hull.stl"


def figures(sections, level_m=99.0):
    found = Upright(sections, 0).immersed(level_m)
    return found.volume_m3, found.lcb_m, found.kb_m


def by_tetrahedra(triangles_m):
    volumes_m3 = np.linalg.det(triangles_m) / 6
    x_m, _, z_m = volumes_m3 @ triangles_m.sum(axis=1) / 4 / volumes_m3.sum()
    return volumes_m3.sum(), x_m, z_m


def block(x_m, y_m, z_m):
    low_m, high_m = np.transpose([x_m, y_m, z_m])
    return low_m + (BOX_M + np.array([0, 3, 0])) / [20, 6, 3] * (high_m - low_m)


def without(triangles_m, axis, at_m):
    return triangles_m[(triangles_m[..., axis] != at_m).any(axis=1)]


def test_a_hull_that_fits_is_cut_as_it_is():
    found, plain = read(CASES / "seiner/hull.stl", SEINER), cut_mesh(SEINER_M)
    assert found.understood == ()
    assert all(np.array_equal(getattr(found.sections, key), value) for key, value in vars(plain).items())


@pytest.mark.parametrize(
    ("order", "scale", "shift", "said"),
    [
        ([0, 1, 2], 1000, 0, "is in mm"),
        ([0, 1, 2], np.array([-1, 1, 1]) / FOOT_M, 0, "forward is -x and up is +z"),
        ([0, 1, 2], [1, -1, -1], 0, "up is -z"),
        ([1, 2, 0], [100, 100, -100], 0, "forward is -z and up is +y"),
        ([1, 0, 2], 1 / 0.0254, 0, "forward is +y"),
        ([0, 1, 2], 1, [-9.5, 0, 0], "aft perpendicular is at the file's x = -9.5"),
        ([2, 1, 0], [-1, 1, 1], [40, 7, -60], "baseline at its x = 40"),
    ],
)
def test_units_axes_and_origin_are_detected(tmp_path, order, scale, shift, said):
    found = read(stl(tmp_path, SEINER_M[..., order] * scale + shift), SEINER)
    assert figures(found.sections) == approx(by_tetrahedra(SEINER_M), rel=2e-4)
    assert said in " ".join(found.understood)


def test_half_a_hull_is_mirrored_and_says_so(tmp_path):
    port_m = SEINER_M[SEINER_M[..., 1].min(axis=1) < 0].clip(max=[99, 0, 99])
    found = read(stl(tmp_path, port_m), SEINER)
    assert figures(found.sections) == approx(by_tetrahedra(SEINER_M), rel=1e-3)
    assert "one side of her, which was mirrored" in " ".join(found.understood)


HOUSED_M = np.concatenate([BOX_M, block((12, 16), (-1, 1), (3, 5))])
LOPSIDED_M = SEINER_M + SEINER_M[..., 2:] * [0, 0.03, 0] - [0, 0.06, 0]


@pytest.mark.parametrize(
    ("true_m", "stated", "saved", "keys"),
    [
        (SEINER_M, SEINER, lambda m: m * [-1, 1, 1] + [19, 0, 0], {"forward": "-x"}),
        (SEINER_M, SEINER, lambda m: m * [1, 1, -1] + [0, 0, 3.6], {"up": "-z"}),
        (HOUSED_M, BOX, lambda m: m * [-1000, 1000, 1000] + [20_000, 0, 0], {"forward": "-x"}),
        (SEINER_M - [1, 0, 0], Dimensions(17, 5.8, 2.7), lambda m: m - [8.5, 0, 0], {"aft_perpendicular": -8.5}),
        (SEINER_M - [0, 0, 0.2], Dimensions(19, 5.8, 2.5), lambda m: m - [0, 0, 2], {"baseline": -2.0}),
        (LOPSIDED_M, SEINER, lambda m: m * [-1, -1, 1], {"starboard": "-y"}),
        (BOX_M, BOX, lambda _: block((0, 20), (10, 13), (0, 3)), {"up": "+z", "centreline": 10.0}),
    ],
    ids=["bow at 0", "keel on top", "blunt ends", "overhangs", "bar keel", "unlike sides", "half a box"],
)
def test_a_doubt_is_refused_with_the_key_that_settles_it(tmp_path, true_m, stated, saved, keys):
    path = stl(tmp_path, saved(true_m))
    with pytest.raises(InputError, match=f"(Give|as in) {next(iter(keys))}"):
        read(path, stated)
    sections = read(path, stated, **keys).sections
    assert figures(sections) == approx(by_tetrahedra(true_m), rel=2e-4)
    assert sections.box_m() == approx(cut_mesh(true_m).box_m(), abs=1e-3)


def split_in_two(triangle_m):
    a, b, c = triangle_m
    return np.array([[a, (a + b) / 2, c], [(a + b) / 2, b, c]])


GANTRY = [block((2, 3), (-3, -2), (2, 6)), block((2, 3), (2, 3), (2, 6)), block((2, 3), (-3, 3), (5, 6))]


@pytest.mark.parametrize(
    ("pieces", "volume_m3"),
    [
        ([BOX_M, block((5, 10), (-1, 1), (2, 5))], 360 + 5 * 2 * 2),
        ([BOX_M, block((5, 10), (-1, 1), (2.99, 5))], 360 + 5 * 2 * 2),
        ([BOX_M, block((0, 5), (-0.1, 0.1), (-1, 1))[:, ::-1]], 360 + 5 * 0.2),
        ([BOX_M, block((5, 10), (-1, 1), (3, 5))[:, ::-1]], 360 + 5 * 2 * 2),
        ([BOX_M, without(block((5, 10), (-1, 1), (2, 5)), 2, 2)], 360 + 5 * 2 * 2),
        ([BOX_M, BOX_M], 360),
        ([BOX_M[:6, ::-1], BOX_M[6:]], 360),
        ([*map(split_in_two, BOX_M[::3]), BOX_M[1::3], BOX_M[2::3]], 360),
        ([BOX_M, *GANTRY], 360 + 2 * 2 + 6),
    ],
    ids=["house", "barely sunk", "skeg", "inside out", "no floor", "twice", "reversed faces", "T-junctions", "gantry"],
)
def test_a_watertight_mesh_is_mended(tmp_path, pieces, volume_m3):
    found = read(stl(tmp_path, *pieces), BOX)
    assert figures(found.sections)[0] == approx(volume_m3, rel=1e-5)
    assert found.understood


@pytest.mark.parametrize("open_m", [without(BOX_M, 2, 3), without(BOX_M, 0, 0)], ids=["deck", "transom"])
def test_a_deck_or_transom_is_closed_only_when_asked(tmp_path, open_m):
    with pytest.raises(InputError, match=r"not closed.*close = true"):
        read(stl(tmp_path, open_m), BOX)
    found = read(tmp_path / "hull.stl", BOX, close=True)
    assert figures(found.sections) == approx((360, 10, 1.5))
    assert "closed flat" in " ".join(found.understood)


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        ([without(BOX_M, 1, 3)], "no deck or transom"),
        ([without(BOX_M, 2, 0)], "no deck or transom"),
        ([BOX_M, without(block((0, 20), (-3, 3), (3, 4)), 2, 4)], "such as a bulwark"),
        ([without(block((0, 20), (-3, 3), (0, 4)), 2, 4)], "bulwark top would be false buoyancy"),
        ([block((0, 20), (0, 3), (0, 3)), block((5, 8), (-3, 3), (3, 4))], "half of the hull were missing"),
        ([block((0, 20), (-3, 3), (0, 0.01)), block((0, 20), (-0.01, 0.01), (0, 3))], "encloses almost nothing"),
        ([BOX_M * 2], "does not fit lpp_m = 20"),
        ([BOX_M * [1, 1, 1.2] @ np.array([[0.995, 0.1, 0], [-0.1, 0.995, 0], [0, 0, 1]])], "square to its axes"),
        ([BOX_M * np.nan], "not an STL solid"),
    ],
    ids=["a side", "the bottom", "bulwarks", "bulwark top", "half and a house", "plates", "too big", "askew", "nan"],
)
def test_a_wrong_mesh_is_never_floated(tmp_path, pieces, message):
    with pytest.raises(InputError, match=message):
        read(stl(tmp_path, *pieces), BOX, close=True)


def test_too_many_triangles_are_refused(tmp_path):
    with (tmp_path / "hull.stl").open("wb") as file:
        file.write(bytes(80) + (1_000_001).to_bytes(4, "little"))
        file.truncate(84 + 50 * 1_000_001)
    with pytest.raises(InputError, match="limit of 1,000,000 triangles"):
        read(tmp_path / "hull.stl", BOX)


def test_obj_faces_may_be_quads_with_textures_and_count_backward(tmp_path):
    corners = "".join(f"v {x} {y} {z}\n" for x in (0, 20) for y in (-3, 3) for z in (0, 3))
    faces = "f 1/1 2/1 4/1 3/1\nf 5//1 7//1 8//1 6//1\nf 1 5 \\\n6 2\nf 3 4 8 7 # side\nf 1 3 7 5\nf -7 -3 -1 -5\n"
    (path := tmp_path / "hull.OBJ").write_text(f"o casco\n{corners}vn 0 0 1\n{faces}", "utf-8-sig", newline="\r\n")
    assert figures(read(path, BOX).sections) == approx((360, 10, 1.5))
    path.write_text(f"{corners}f 1 2 9\n")
    with pytest.raises(InputError, match="line 9: not a vertex, or a face"):
        read(path, BOX)


@pytest.mark.parametrize(
    ("header", "scale"),
    [("x_m;y_m;z_m", [1000] * 3), ("X (m);Semimanga (cm);Altura (mm)", [1, 100, 1000]), ("x;y;z", [-1, -1, 1])],
)
def test_offsets_in_other_units_or_directions(tmp_path, header, scale):
    stated, points_m = Dimensions(18, 6, 2.95), read_sheet(EXAMPLE / "offsets.csv").columns(["x_m", "y_m", "z_m"])
    lines = [";".join(f"{value:.4f}".replace(".", ",") for value in point) for point in np.transpose(points_m) * scale]
    (tmp_path / "hull.csv").write_text("\n".join([header, *lines]))
    clean, found = read(EXAMPLE / "offsets.csv", stated), read(tmp_path / "hull.csv", stated)
    assert figures(found.sections, 2) == approx(figures(clean.sections, 2), rel=1e-4)


@pytest.mark.parametrize("grid", ["z/x,0,10,20\n0,0,0,0\n3,3,3,3", "x/z,0,3\n0,0,3\n10,0,3\n20,0,3"])
def test_a_grid_may_have_its_stations_across_or_down(tmp_path, grid):
    (tmp_path / "hull.csv").write_text(grid)
    assert figures(read(tmp_path / "hull.csv", BOX).sections) == approx((20 * 3 * 3, 10, 2))


def ghs(folder, effectiveness=-1):
    def shape(name, length, points):
        section = "".join(f"{y},{z}\n" for y, z in points)
        return f"*\n{name}\n2\n{-length},{len(points)}\n{section}0,{len(points)}\n{section}0,0,0\n"

    (folder / "hull.gf").write_text(
        "Barge\n\\A comment\nP:M\n"
        + shape("HALF", 60, [(0, 0), (10, 0), (10, 10), (0, 10)])
        + shape("CUBE", 4, [(2, 0), (6, 0), (6, 4), (2, 4)])
        + "**\nHULL.C\n0\n1\n0,0,0\nHALF\n**\nHOUSE.P\n-1\n1\n-40,0,9\nCUBE\n"
        + f"**\nWELL.S\n1\n{effectiveness}\n-10,0,0\nCUBE\n**\nTANK.S\n1\n0.98\n-20,0,20\nCUBE\n"
        + "***\nHULL\nSALT WATER\n1\n1.025\n0,0,0\n3\nHULL.C\nHOUSE.P\nWELL.S\n"
        + "***\nTANK.S\nFUEL\n4\n0.85\n0,0,0\n1\nTANK.S\n0\n*CRT\n1,Vent\n0,0,12\n****\n"
    )
    return folder / "hull.gf"


def test_ghs_components_are_mirrored_shifted_added_and_deducted(tmp_path):
    stated = Dimensions(60 * FOOT_M, 20 * FOOT_M, 10 * FOOT_M)
    sections = read(ghs(tmp_path), stated).sections
    volumes_ft3, centres_ft = np.array([60 * 20 * 10, 4 * 4 * 3, -64]), np.array([[30, 5], [42, 11.5], [12, 2]])
    centre_m = volumes_ft3 @ centres_ft / volumes_ft3.sum() * FOOT_M
    assert figures(sections) == approx((volumes_ft3.sum() * FOOT_M**3, *centre_m))
    assert sections.start_m[sections.start_m[:, 1] > 11 * FOOT_M, 0].max() == approx(-2 * FOOT_M)
    with pytest.raises(InputError, match=r"effectiveness of 0\.5"):
        read(ghs(tmp_path, 0.5), stated)
    (tmp_path / "cut.gf").write_text(ghs(tmp_path).read_text()[:-5])
    with pytest.raises(InputError, match="ends before its closing"):
        read(tmp_path / "cut.gf", stated)


@pytest.mark.parametrize("name", ["dragger50_half_ft.obj", "dragger50_half_zdown_m.obj"])
def test_the_open_draggers_agree_with_the_closed_one(name):
    upright = Upright(read(shared(f"hulls/{name}"), DRAGGER, close=True).sections, 0)
    assert upright.immersed(9).volume_m3 == approx(145.82, rel=0.01)
    for level_m, volume_m3, lcb_m in [(1.5, 19.93, 6.614), (2.0, 51.08, 6.415), (2.5, 84.60, 6.440)]:
        found = upright.immersed(level_m)
        assert (found.volume_m3, found.lcb_m) == (approx(volume_m3, rel=0.01), approx(lcb_m, abs=0.02))


def test_kvlcc2_has_all_of_its_volume():
    path, stated = shared("hulls/kvlcc2_half.stl"), Dimensions(320, 58, 28)
    assert figures(read(path, stated, close=True, forward="+x").sections, 20.8)[0] == approx(312_023, rel=0.005)


def test_a_real_ghs_file_gives_the_volume_of_its_sections(tmp_path):
    lines, x_m, areas_m2 = iter((path := shared("hulls/hull_30fr.gf")).read_text().splitlines()[6:]), [], []
    for _ in range(30):
        x_ft, count = next(lines).split(",")
        y_m, z_m = np.array([next(lines).split(",") for _ in range(int(count))], float).T * FOOT_M
        x_m.append(-float(x_ft) * FOOT_M)
        areas_m2.append((y_m @ np.roll(z_m, -1) - z_m @ np.roll(y_m, -1)) / 2)
    volume_m3 = -np.trapezoid(areas_m2, x_m)
    whole = bare_hull(tmp_path, path, 100, 20, 10, 5000, 51, 6).hull.upright.immersed(99)
    assert whole.volume_m3 == approx(volume_m3, rel=0.01)
    assert whole.lcb_m == approx(-np.trapezoid(np.multiply(areas_m2, x_m), x_m) / volume_m3, abs=0.3)
