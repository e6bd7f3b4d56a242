"""A ground is the same in GeoJSON, KML, KMZ and GPX, and whatever pieces it comes in."""

import io
import json
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from pytest import approx

from onboard.files.errors import InputError
from onboard.grounds.chart import read_chart
from onboard.grounds.in_words import described, of_position

BANK = [(-10, 42), (-9, 42), (-9, 43), (-10, 43)]
COMB = [*((step / 600, step % 2) for step in range(601)), (1, -1), (0, -1)]


def ring(points):
    return f"<LinearRing><coordinates>{' '.join(f'{x}, {y},0' for x, y in points)}</coordinates></LinearRing>"


def placemark(points=BANK, said="<description>CMO: 1,6</description>", name="Bank", hole=None):
    inner = f"<innerBoundaryIs>{ring(hole)}</innerBoundaryIs>" if hole else ""
    polygon = f"<Polygon><outerBoundaryIs>{ring(points)}</outerBoundaryIs>{inner}</Polygon>"
    return f"<Placemark><name>{name}</name>{said}{polygon}</Placemark>"


def kml(*placemarks):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{"".join(placemarks)}</Folder></kml>'.encode()


def kmz(*members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, member in enumerate(members):
            archive.writestr(f"{number}.png" if number else "doc.kml", member)
    return packed.getvalue()


def gpx(points=BANK, kind="rte"):
    marks = "".join(f'<{kind}pt lat="{y}" lon="{x}"/>' for x, y in points)
    marks = f"<trkseg>{marks}</trkseg>" if kind == "trk" else marks
    return f"<gpx><{kind}><name>Bank</name><desc>cmo=1.6</desc>{marks}</{kind}></gpx>".encode()


def geojson(*pieces, cmos=(1.6, 1.6)):
    features = [
        {
            "properties": {"NAME": "Bank", "cmo": cmo},
            "geometry": {"type": "MultiPolygon", "coordinates": [[each] for each in piece]},
        }
        for piece, cmo in zip(pieces, cmos, strict=False)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def chart(folder, suffix, content):
    (folder / f"grounds.{suffix}").write_bytes(content)
    return read_chart(folder / f"grounds.{suffix}")


@pytest.mark.parametrize("seed", range(10))
def test_any_ground_is_the_same_in_each_format_and_in_pieces(tmp_path, seed):
    random = np.random.default_rng(seed)
    centre, angles = random.uniform(-70, 70, 2), np.arange(8) * np.pi / 4
    radii = random.uniform(0.8, 1.2, 8)
    points = (centre + (radii * [np.cos(angles), np.sin(angles)]).T).tolist()
    halves = [*points[:5], centre.tolist()], [*points[4:], points[0], centre.tolist()]
    field = '<ExtendedData><SchemaData><SimpleData name="CMO">1.60</SimpleData></SchemaData></ExtendedData>'
    for suffix, content in [
        ("kml", kml(placemark(points, field))),
        ("kml", kml(*map(placemark, halves)).decode().encode("utf-16")),
        ("kmz", kmz(kml(placemark(points)), b"icon")),
        ("gpx", gpx([*points, points[0]], "trk")),
        ("gpx", gpx(points)),
        ("geojson", geojson(halves)),
        ("geojson", geojson(halves[:1], halves[1:], cmos=(1.6, "1,6"))),
    ]:
        ((ground, outline),) = (found := chart(tmp_path, suffix, content)).areas
        assert (ground.name, ground.cmo, found.notes) == ("Bank", 1.6, ())
        assert outline.area == approx(radii @ np.roll(radii, 1) * np.sin(np.pi / 4) / 2)
        assert found.containing(*centre[::-1]) is ground


def test_a_hole_is_outside_and_a_missing_cmo_is_said(tmp_path):
    found = chart(tmp_path, "kml", kml(placemark(said="", hole=[(-9.6, 42.4), (-9.4, 42.4), (-9.5, 42.6)])))
    assert (found.at(42.1, -9.5).cmo, found.at(42.5, -9.5)) == (1.1, None)
    assert "gives no CMO" in found.notes[0]
    assert described(found) == ["Bank: CMO 1.1, waves of North Atlantic; 42.00° N to 43.00° N, 10.00° W to 9.00° W"]


@pytest.mark.parametrize(("cmo", "taken"), [(1.6, 1.6), (0.9, None)])
def test_swapped_coordinates_are_said_and_never_make_it_milder(tmp_path, cmo, taken):
    found = chart(tmp_path, "geojson", geojson([[point[::-1] for point in BANK]], cmos=[cmo]))
    assert getattr(found.at(42.5, -9.5), "cmo", None) == taken
    said = " ".join(of_position(found, 42.5, -9.5))
    assert all(words in said for words in ("in none", "10.00° S to 9.00° S", "swapped"))


def test_a_name_is_one_however_its_accent_was_saved(tmp_path):
    found = chart(tmp_path, "kml", kml(placemark(name="R\xeda"), placemark(name="Ri\u0301a")))
    assert [ground.name for ground in found.grounds] == ["Ría"]


def test_a_distance_is_the_short_way_round(tmp_path):
    found = chart(tmp_path, "gpx", gpx([(179, -1), (180, -1), (180, 1), (179, 1)]))
    assert found.distances_nm(0, -179.5) == {"Bank": 30}


@pytest.mark.parametrize(
    ("suffix", "content", "message"),
    [
        ("geojson", geojson([BANK], [BANK], cmos=(1, 1.2)), "used twice"),
        ("geojson", geojson([BANK] * 301), "limit of 300"),
        ("geojson", geojson([BANK[:1]] * 20_001), "20,000 outlines"),
        ("geojson", geojson([COMB, [point[::-1] for point in COMB]]), "200,000 pairs"),
        ("kml", kml(placemark(), placemark(said="", name="Ria")), "'Ria' has no CMO"),
        ("kml", kml(placemark(said="<description>CM0 1.6</description>")), "one clear CMO"),
        ("kml", kml(placemark(name="CMO 1.2")), "one clear CMO"),
        ("kml", kml("<NetworkLink/>", placemark()), "links to other files"),
        ("kml", b'<!DOCTYPE kml [<!ENTITY a "aa">]>' + kml(placemark(name="&a;")), "0 XML entities"),
        ("kml", kml("<Folder>" * 99), "50 deep"),
        ("kml", kml("<Placemark/>" * 5001), "5,000 features"),
        ("kmz", kmz(bytes(20_000_001)), "limit of 20 MB"),
        ("kmz", kmz(*[b""] * 1001), "1,000 members"),
        ("gpx", gpx([(x, x * x / 99) for x in range(9)], "trk"), "does not go round"),
        ("gpx", b'<gpx><wpt lat="1" lon="1"/></gpx>', "no area"),
        ("shp", b"\0\0'\n", "shapefile.*QGIS"),
    ],
    ids=range(16),
)
def test_a_refusal_names_its_cause(tmp_path, suffix, content, message):
    with pytest.raises(InputError, match=message):
        chart(tmp_path, suffix, content)


@pytest.mark.parametrize(
    ("suffix", "content"),
    [("kml", kml(placemark())), ("kmz", kmz(kml(placemark()))), ("gpx", gpx()), ("geojson", geojson([BANK]))],
    ids=range(4),
)
def test_damage_ends_in_a_refusal_or_in_a_sound_area(tmp_path, suffix, content):
    random = np.random.default_rng(0)
    for _ in range(100):
        at, cut = random.integers(len(content)), random.choice([0, 1, 5])
        added = [b"", b"-", b"999", b"<", b",", b" ", b"nan", b"e999", b"\xff"][random.integers(9)]
        with suppress(InputError):
            found = chart(tmp_path, suffix, content[:at] + added + content[at + cut :])
            assert all(outline.is_valid and outline.area > 0 for _, outline in found.areas)
