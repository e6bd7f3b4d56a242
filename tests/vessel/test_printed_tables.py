"""Books, soundings and offsets as they are printed, against a box's closed formulas."""

import math

import numpy as np
import pytest
from pytest import approx

from onboard.commissioning.columns import not_understood
from onboard.files.documents import validated
from onboard.files.errors import InputError
from onboard.vessel.book_reader import read_book
from onboard.vessel.cross_checks.tanks import of_tank
from onboard.vessel.geometry.offsets import read_stations
from onboard.vessel.geometry.shape import Brief, Dimensions
from onboard.vessel.schema import TankSpec, VesselFile
from onboard.vessel.sounding_reader import read_soundings

HEELS = 10, 20, 30, 40, 60, 80


def boat(**hull):
    keys = {"id": "box", "name": "Box", "lpp_m": 20, "beam_m": 6, "depth_m": 4, "service_speed_kn": 8}
    return validated("v", keys | {"hull": hull, "lightship": {"mass_t": 200, "lcg_m": 10, "vcg_m": 2}}, VesselFile)


def book(folder, trims=((-0.5, -0.5), (0, 0), (0.5, 0.5)), lcb="LCB", **hull):
    """Each trim is what its title says, and what its figures are for."""
    text = ""
    for said_m, trim_m in trims:
        text += f"Trim = {said_m} m\nT  DISPSW  {lcb}  KMT\n"
        for draught_m in (1, 2, 3):
            ahead_m = 20 * trim_m / 12 / draught_m
            letter = "F" if ahead_m > 0 else "A"
            text += f"{draught_m} {123 * draught_m} {abs(ahead_m):.3f}{letter} {draught_m / 2 + 3 / draught_m:.3f}\n"
    (folder / "h.txt").write_text(text)
    rows = [[f"{heel}°", *(f"{km_m * math.sin(math.radians(heel)):.3f}" for km_m in (3.5, 2.5, 2.5))] for heel in HEELS]
    rows[-1][-1] = "—"
    (folder / "k.csv").write_text("\n".join(map(",".join, [["Heel", "123", "246", "369"], *rows])))
    return boat(hydrostatics="h.txt", cross_curves="k.csv", **hull)


def test_a_printed_book_gives_the_box(tmp_path):
    found, understood, _ = read_book(tmp_path, book(tmp_path))
    assert found.upright["lcb_m"].at(246, -0.5) == approx([10 - 20 * 0.5 / 24], abs=1e-3)
    assert (found.last_heel_deg, found.kn.at(246, 0)[30]) == approx((60, 1.25))
    assert "KN at 80° has dashes" in understood[1]


@pytest.mark.parametrize(
    ("trims", "message"),
    [
        ([(-1, -1), (-0.5, -0.5), (0, -1), (0.5, 0.5)], "trims -1 and 0 m have the same figures"),
        ([(-1, -1), (-0.5, 0), (0, -0.5), (0.5, 0.5)], "LCB does not run one way with trim"),
        ([(0, 0), (0, 0)], "there twice"),
        ([(0.5, 0.5)], "nothing shows which end is down"),
    ],
)
def test_a_trim_that_is_pasted_twice_or_unclear_is_refused(tmp_path, trims, message):
    with pytest.raises(InputError, match=message):
        read_book(tmp_path, book(tmp_path, trims))


def test_a_column_that_is_not_understood_is_named_and_can_be_told(tmp_path):
    spec = book(tmp_path, [(0, 0)], lcb="LCBX")
    assert "h.txt: not used: 'LCBX'." in read_book(tmp_path, spec)[1]
    [(text, matters)] = not_understood(tmp_path, spec)
    assert matters
    assert text.endswith('[hull.columns]\n"LCBX" = "lcb (m)"')
    told = book(tmp_path, [(0, 0)], lcb="LCBX", columns={"lcbx": "lcb (m) from amidships"})
    assert read_book(tmp_path, told)[0].upright["lcb_m"].at(246, 0) == approx([10])
    with pytest.raises(InputError, match="no column is headed 'LCBY'"):
        read_book(tmp_path, book(tmp_path, columns={"LCBY": "lcb"}))
    with pytest.raises(InputError, match="is not understood"):
        book(tmp_path, columns={"LCB": "lcb (furlongs)"})


def tank(folder, text, **keys):
    (folder / "t.csv").write_text(text)
    return read_soundings(folder, "tanks.fuel", TankSpec(table="t.csv", density_t_m3=0.8, **keys), boat(offsets="o"))


PLACE = "LCG,TCG,VCG"


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (f"Sounding,Volume,{PLACE},FSM (t.m)\n0,0,-,-,-,-\n0.5,3,5,1S,0.75,3.6\n1,6,5,1S,1,-", {}),
        (f"Sounding,Volume,Weight,{PLACE},FSM\n0.5,3,3,5,1,0.75,4.5\n1,6,6,5,1,1,0", {}),
        (f"Ullage,Volume,{PLACE},IT\n0.2,6,5,1,1,4.5\n0.7,3,5,1,0.75,4.5", {}),
        ("Sonda (cm);Volumen (l)\n0;0\n50;3000\n100;6000", {"box_m": ((4, 6), (-0.5, 2.5), (0.5, 1.5))}),
        (
            f"S,Volume,{PLACE},IT\n50,3,5,1,0.75,4.5\n100,6,5,1,1,4.5",
            {"columns": {"S": "level (cm)", "column 3": "lcg (m) from amidships, positive aft"}},
        ),
        (f"Tank: Water\nLevel,Volume,{PLACE},IT\n1,1,9,0,1,1\nTank: Fuel\n0.5,3,5,1,0.75,4.5\n1,6,5,1,1,4.5", {}),
    ],
    ids=["moment", "moment for water", "ullage", "litres in a box", "told", "blocks"],
)
def test_every_sounding_table_of_a_box_gives_the_box(tmp_path, text, keys):
    space = tank(tmp_path, text, **keys)
    found = [*space.centre_at(3), space.at(3, space.level_m), space.at(5, space.inertia_m4), space.capacity_m3]
    assert found == approx([5, 1, 0.75, 0.5, 2 * 3**3 / 12, 6])


def test_a_tank_with_no_place_is_doubted_and_stands_on_deck_with_the_widest_surface(tmp_path):
    space = tank(tmp_path, "Level,Volume\n0,0\n1,6")
    assert space.is_guessed
    assert [*space.centre_at(6), space.inertia_m4[1]] == approx([10, 0, 4.5, 6**3 / 12])
    [doubt] = of_tank(tmp_path, boat(offsets="o"), "fuel", space, None)
    assert (doubt.key, "Add its box_m" in doubt.text) == ("", True)


def test_another_tank_s_rows_are_refused(tmp_path):
    with pytest.raises(InputError, match="no tank is named 'Fuel'"):
        tank(tmp_path, f"Tank,Level,Volume,{PLACE},IT\nWater,1,6,5,1,1,4.5", rows="Fuel")


def test_numbered_stations_and_waterlines_are_not_metres(tmp_path):
    (tmp_path / "o.txt").write_text("Station WL-0 WL-1 WL-2\n" + "".join(f"{at} - 2.5 3.0\n" for at in range(19)))

    def stations(**columns):
        spec = boat(offsets="o.txt", columns=columns).hull
        return read_stations(tmp_path / "o.txt", Brief(tmp_path, spec, Dimensions(20, 6, 4)))[0]

    with pytest.raises(InputError, match=r'(?s)waterlines are numbered.*"WL-2" = "4.00"'):
        stations()
    heights = {"WL-1": "1.5", "WL-2": "4"}
    with pytest.raises(InputError, match=r'(?s)stations are numbered.*"Station" = "x \(1.111 m\)"'):
        stations(**heights)
    last = stations(Station="x (1.1 m)", **heights)[-1]
    assert np.hstack([last.x_m, last.y_m, last.z_m]) == approx([19.8, 2.5, 3, 1.5, 4])
