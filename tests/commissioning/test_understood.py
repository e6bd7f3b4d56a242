"""The condition report draws what was read where its axes say that it is."""

import re
from dataclasses import replace

import numpy as np
from pytest import approx

from onboard.grounds.chart import read_chart
from onboard.grounds.ground import unknown_ground
from onboard.hydrostatics.book import Book, Table
from onboard.report.page import render
from onboard.report.understood import understood
from onboard.vessel.doubts import Cell, Doubt
from onboard.vessel.reader import read_vessel
from onboard.vessel.schema import DoorSpec
from onboard.words.translator import ENGLISH
from tests.grounds.test_ground_formats import chart, kml, placemark
from tests.support.common import CASES


def read_off(drawing, points):
    """As a person would, by the numbers on its axes."""
    lines = [np.polyfit(*np.array([*drawing.ticks(axis)], float).T, 1) for axis in (0, 1)]
    return np.column_stack(
        [np.polyval(line, each) for line, each in zip(lines, np.array(points, float).T, strict=True)]
    )


def extent(drawing, kind):
    points = re.findall(r"([-\d.]+),([-\d.]+)", " ".join(path for each, path in drawing.paths if each == kind))
    return np.sort([pick(read_off(drawing, points), axis=0) for pick in (np.min, np.max)], axis=0).T.ravel()


def dots(drawing, kind):
    return read_off(drawing, [at for each, *at in drawing.dots if each == kind]).ravel()


def test_her_hull_a_door_and_a_ground_lie_where_they_were_given_and_names_stay_text(tmp_path):
    box = read_vessel(CASES / "box/vessel.toml")
    door = DoorSpec(name="<b>door", position_m=(4.0, -2.0, 3.5))
    box = replace(box, spec=box.spec.model_copy(update={"doors": {"aft": door}}))
    drawn = understood(ENGLISH, box, chart(tmp_path, "kml", kml(placemark(name="&lt;b&gt;bank"))))
    side, above, aft, forward = drawn["views"]
    assert extent(side, "edge") == approx([0, 20, 3, 3], abs=0.06)
    assert extent(above, "edge") == approx([0, 20, -3, 3], abs=0.06)
    assert extent(forward, "section") == approx([-3, 3, 0, 3], abs=0.01)
    assert [*dots(side, "door"), *dots(above, "door"), *dots(aft, "door")] == approx([4, 3.5, 4, -2, -2, 3.5], abs=0.01)
    assert extent(drawn["map"], "ground") == approx([-10, -9, 42, 43], abs=0.01)
    page = render("condition", ENGLISH, box, unknown_ground(), [], understood=drawn)
    assert ("&lt;b&gt;door" in page, "&lt;b&gt;bank" in page, "<b>" in page) == (True, True, False)
    assert ("42.00°N … 43.00°N" in page, "10.00°W … 9.00°W" in page) == (True, True)


def test_a_doubtful_cell_is_ringed_on_its_own_curve():
    weight_t = np.array([100.0, 200.0, 300.0])
    km, kn = (Table.of(np.zeros(3), weight_t, np.tile(row, (3, 1))) for row in ([3.0], np.arange(41) / 20))
    cells = Cell("hydrostatics", "kmt_m", 0, 200, 3.1, 3.0), Cell("cross_curves", "kn_25deg_m", 0, 300, 1.3, 1.25)
    vessel = replace(
        read_vessel(CASES / "box/vessel.toml"),
        book=Book({"kmt_m": km}, kn, None, None),
        doubts=tuple(Doubt("", "", cell) for cell in cells),
    )
    upright, cross = understood(ENGLISH, vessel, read_chart())["curves"]
    assert [*dots(upright, "doubt"), *dots(upright, "fits")] == approx([200, 3.1, 200, 3], rel=0.002)
    assert dots(cross, "doubt") == approx([300, 1.3], rel=0.002)
    assert "25°" in [text for text, _, _ in cross.labels]
