"""Wrong files get one message with the file, the place and the mend; oddly saved ones are read."""

import json

import numpy as np
import pytest
from pytest import approx

from onboard.files.errors import InputError
from onboard.files.tables import read_sheet
from onboard.grounds.chart import read_chart
from onboard.installation.load import read_installation
from onboard.vessel.geometry.stl import read_stl
from onboard.vessel.reader import read_vessel
from tests.support.common import CASES, adriza, bare_hull, edit, judged

BOX_M = read_stl(CASES / "box/hull.stl")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("vessel.toml", "beam_m", "baem_m", "unknown key 'baem_m'. Did you mean beam_m?"),
        ("vessel.toml", "lpp_m = 19.0", "lpp_m = 19,0", "line 4"),
        ("vessel.toml", "lpp_m = 19.0", "", "lpp_m: missing"),
        ("vessel.toml", "lpp_m = 19.0", "lpp_m = 62.3", "does not fit lpp_m = 62.3"),
        ("vessel.toml", "vcg_m = 2.25", "vcg_m = nan", "lightship.vcg_m: should be a finite number"),
        ("vessel.toml", "vcg_m = 2.25", "vcg_m = true", "lightship.vcg_m: should be a valid number"),
        ("vessel.toml", "vcg_m = 2.25", "vcg_m = 225", "lightship: lies far outside"),
        ("vessel.toml", "mass_t = 78.0", "mass_t = 78000", "Give it in tonnes"),
        ("vessel.toml", "= 0.85", "= 850", "tanks.fuel.density_t_m3: should be less than"),
        ("vessel.toml", "[4.0, 6.5]", "[6.5, 4.0]", "tanks.fuel.box_m[1]: [6.5, 4.0] has no size"),
        ("vessel.toml", "[19, 0], [19, 3.9]", "[19, 3.9], [19, 0]", "windage.profile_m: not one outline"),
        (
            "vessel.toml",
            'kind = "deck"',
            'kind = "top"',
            "loads.deck.kind: should be 'hold', 'deck', 'hanging' or 'warp'",
        ),
        ("departure.toml", "percent = 100", "percent = 140", "tanks.fuel.percent: should be less than or equal to 100"),
        ("departure.toml", "percent = 100", "volume_m3 = 8000", "tanks.fuel: that is 100000 %"),
        ("departure.toml", "vcg_m = 3.3", "vcg_m = -3.3", "weights[1].vcg_m: -3.3 is far under her keel"),
        ("vessel.toml", "vcg_m = 2.25", "vcg_m = -0.5", "lightship.vcg_m: -0.5 is at her keel or under it"),
        ("vessel.toml", "[0, 0], [19, 0], [19, 3.9], ", "", "windage.profile_m: "),
        ("departure.toml", "fuel =", "fule =", "tanks.fule: the vessel file has no such entry. Did you mean fuel?"),
        ("departure.toml", "mass_t = 2.0", "mass_t = -2.0", "loads.hold.mass_t: should be greater"),
        ("monitor.toml", "tanks.fuel", "tanks.diesel", "sensors[1].feeds: this boat has no 'tanks.diesel'"),
        ("monitor.toml", '"kg"', '"percent"', "sensors[2].unit: loads.hook cannot be in percent"),
        ("monitor.toml", 'unit = "kg"', "", "sensors[2]: a number from MQTT does not say its unit"),
        ("monitor.toml", "boat/block/load", "boat/#", "sensors[2]: a topic with # or +"),
        ("monitor.toml", 'xdr = "FUEL#0"', "", "sensors[1]: nothing says where it comes from"),
        ("monitor.toml", '"nmea0183"', '"scale"', 'needs a [[serial]] port with protocol = "nmea0183"'),
        ("monitor.toml", "mqtt://127", "http://user:secret@127", "broker.url: not a broker's address"),
    ],
)
def test_a_wrong_key_is_named_with_its_mend(boat, name, old, new, message):
    edit(boat / name, old, new)
    with pytest.raises(InputError) as refusal:
        read_installation(boat / "monitor.toml")
    assert str(refusal.value).startswith(f"{boat / name}: ")
    assert message in str(refusal.value)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["assess", "vessel.toml", "departure.toml", "lost.toml"], "lost.toml: cannot be read"),
        (["assess", "hull.stl", "departure.toml"], "hull.stl: is not text"),
        (["assess", "vessel.toml", "departure.toml", "--cmo", "nan", "twice"], "--cmo: nan is not a CMO"),
        (["assess", "vessel.toml", "departure.toml", "--sea", "6.5,2.5"], "--sea: no sea has"),
        (["assess", "vessel.toml", "departure.toml", "--position", "42"], "--position: '42' is not two numbers"),
        (["demo", "trap"], "Did you mean trip?"),
    ],
)
def test_commands_answer_bad_input_with_one_line_and_status_2(monkeypatch, arguments, message):
    monkeypatch.chdir(CASES / "seiner")
    done = adriza(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


def test_the_wrong_kind_of_file_gets_one_message_and_status_2():
    done = adriza("run", CASES / "seiner/vessel.toml")
    assert (done.returncode, done.stdout) == (2, "")
    assert "top level: unknown key 'id'" in done.stderr
    assert "vessel: missing" in done.stderr


def test_an_unknown_key_hides_no_other_problem(tmp_path):
    path = tmp_path / "vessel.toml"
    path.write_text((CASES / "seiner/vessel.toml").read_text())
    edit(path, "beam_m", "baem_m")
    edit(path, "lpp_m = 19.0", "lpp_m = -19.0")
    edit(path, "vcg_m = 2.25", "vcg_m = true\nzzz = 1")
    edit(path, 'mesh = "hull.stl"', "zzz = 1")
    with pytest.raises(InputError) as refusal:
        read_vessel(path)
    assert sorted(problem.split(". ")[0].split(",")[0] for problem in refusal.value.problems) == [
        "hull: give exactly one of mesh",
        "hull: unknown key 'zzz'",
        "lightship.vcg_m: should be a valid number",
        "lightship: unknown key 'zzz'",
        "lpp_m: should be greater than or equal to 0.1",
        "top level: unknown key 'baem_m'",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_geojson_as_notepad_saves_it(tmp_path, encoding):
    ring = [[-9, 42], [-8, 42], [-8, 43], [-9, 42]]
    ground = {"properties": {"name": "Ría", "cmo": 0.9}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    text = json.dumps({"type": "FeatureCollection", "features": [ground]}, ensure_ascii=False, indent=1)
    (tmp_path / "g.geojson").write_text(text, encoding=encoding, newline="\r\n")
    [(found, outline)] = read_chart(tmp_path / "g.geojson").areas
    assert (found.name, found.cmo, outline.area) == ("Ría", 0.9, 0.5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_toml_as_notepad_saves_it(boat, encoding):
    text = (boat / "vessel.toml").read_text().replace("Seiner 19", "Mariña\\u001b[2J")
    (boat / "vessel.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert read_vessel(boat / "vessel.toml").spec.name == "Mariña [2J"


@pytest.mark.parametrize(
    "text",
    [
        "level_m,volume_m3\n0.5,1.25\n1,3\n",
        "Tanque de proa;\n\nLevel_M ; VOLUME m3\n0,5;1,25\n;\n1;3\n",
        'note\tvolume_m3\tlevel_m\nlow\t1.25\t0.5\n"a\tb"\t3\t1e0',
        'level_m,volume_m3\n"0,5","1,25"\n1,3\n',
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    assert np.array(read_sheet(tmp_path / "t.csv").columns(["level_m", "volume_m3"])).tolist() == [[0.5, 1], [1.25, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("level_m;volume_m3\n0,5;1.250\n", "line 2, column 2: the point in 1.250 could mark decimals or thousands"),
        ("level_m;volume_m3\n1;1.250\n", "could mark decimals or thousands"),
        ("level_m,volume_m3\n0,5,1,25\n", "line 2: more cells than the header"),
        ("level_m,volume_m3\n1,nan\n", "line 2, column 2: 'nan' is not a number"),
        ("level_m,litres\n1,2\n", "line 1: missing or repeated column volume_m3"),
        ("level_m,volume_m3\n0,0\n#VALUE!,1\n", "line 3, column 1: '#VALUE!' is not a number"),
        ("", "no table found"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_sheet(tmp_path / "t.csv").columns(["level_m", "volume_m3"])


def box_from(folder, triangles_m):
    facets = ("facet\nouter loop\n" + "".join(f"vertex {x} {y} {z}\n" for x, y, z in each) for each in triangles_m)
    (folder / "hull.stl").write_text("solid\n" + "endloop\nendfacet\n".join(facets))
    return bare_hull(folder, folder / "hull.stl", 20, 6, 3, 184.5, 10, 2)


def test_a_hull_that_is_wholly_inside_out_is_turned(tmp_path):
    assert judged(box_from(tmp_path, BOX_M[:, ::-1])).stability.calm.gm_m == approx(0.75, abs=1e-4)


def test_corners_that_were_rounded_differently_still_meet(tmp_path):
    noise_m = np.random.default_rng(1).uniform(-1e-6, 1e-6, BOX_M.shape)
    assert box_from(tmp_path, BOX_M + 1e-5 + noise_m).hull.volume_m3 == approx(360, abs=0.01)


def box_of_points(folder, *stations):
    lines = [f"{x},{y},{z}" for x, points in stations for y, z in points]
    (folder / "hull.csv").write_text("\n".join(["x_m,y_m,z_m", *lines]))
    return bare_hull(folder, folder / "hull.csv", 20, 6, 3, 184.5, 10, 2)


SIDE = [(0, 0), (3, 0), (3, 1), (3, 2), (3, 3)]


def test_a_point_on_the_deck_s_centreline_does_not_twist_the_hull(tmp_path):
    hull = box_of_points(tmp_path, (0, SIDE), (10, [*SIDE, (0, 3)]), (20, [(0, 0), (3, 0), (3, 3)])).hull
    assert hull.volume_m3 == approx(360, abs=0.01)
    assert np.abs(hull.deck_edge_m[:, 1:]) == approx(3)


@pytest.mark.parametrize("middle", [SIDE + SIDE, [(0, 0), (3, 0), (3, 2), (2.9, 1), (3, 3)]], ids=["twice", "swapped"])
def test_a_station_that_doubles_back_is_refused(tmp_path, middle):
    with pytest.raises(InputError, match="line 7: station x=10 doubles back"):
        box_of_points(tmp_path, (0, SIDE), (10, middle), (20, SIDE))


def test_a_damaged_hull_cache_is_built_again(boat):
    [cached] = (boat / "data/cache").iterdir()
    good = cached.read_bytes()
    cached.write_bytes(good[:100_000] + bytes(3_000_000) + good[3_100_000:])
    assert read_vessel(boat / "vessel.toml", cached.parent).hull.volume_m3 == approx(198.96, abs=0.01)
    assert cached.read_bytes()[100_000:3_100_000] == good[100_000:3_100_000]
