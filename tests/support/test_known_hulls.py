"""The tests' short cut to a hull is never taken where it could hide a fault."""

import shutil

import pytest

from onboard.vessel.reader import read_vessel
from tests.support import known_hulls
from tests.support.common import append, edit


class ReadAfreshError(Exception):
    pass


def read_afresh(*_):
    raise ReadAfreshError


@pytest.mark.parametrize(
    "change",
    [
        lambda boat: edit(boat / "vessel.toml", "lpp_m = ", "lpp_m = 1"),
        lambda boat: (boat / "hull.stl").write_bytes((boat / "hull.stl").read_bytes()[::-1]),
        lambda boat: shutil.rmtree(boat / "data/cache"),
        lambda boat: next((boat / "data/cache").iterdir()).touch(),
    ],
    ids=["her length", "her mesh", "no tables", "other tables"],
)
def test_a_hull_is_read_afresh_once_anything_that_it_rests_on_has_changed(boat, monkeypatch, change):
    volume_m3 = read_vessel(boat / "vessel.toml", boat / "data/cache").hull.volume_m3
    monkeypatch.setattr(known_hulls, "read_hull", read_afresh)
    append(boat / "vessel.toml", '[loads.more]\nkind = "deck"\nposition_m = [8, 0, 3]\nmax_t = 1')
    assert read_vessel(boat / "vessel.toml", boat / "data/cache").hull.volume_m3 == volume_m3
    change(boat)
    with pytest.raises(ReadAfreshError):
        read_vessel(boat / "vessel.toml", boat / "data/cache")
