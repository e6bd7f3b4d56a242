"""The reference cases, through the command, within the tolerances of docs/interface.md."""

import json
from functools import reduce

import pytest
from pytest import approx

from tests.support.common import CASES, EXAMPLE, adriza, assess_json

TOLERANCES = {
    "displacement_t": {"abs": 0.001},
    "kg_m": {"abs": 0.001},
    "free_surface_m": {"abs": 0.001},
    "gm_m": {"abs": 0.005},
    "draught_m": {"abs": 0.005},
    "trim_m": {"abs": 0.02},
    "flooding_angle_deg": {"abs": 0.5},
    "e70_m_rad": {"abs": 0.002},
    "galician.c1": {"rel": 0.03},
    "galician.cwh_m": {"rel": 0.03},
    "galician.sc": {"rel": 0.03},
    "galician.sc_min": {"abs": 0.001},
    "galician.gm_min_m": {"rel": 0.03},
    "iswi.criteria.DS1b.value": {"abs": 0.5},
    "iswi.criteria.PL1.value": {"abs": 0.005},
}
SEINER = CASES / "seiner/vessel.toml", CASES / "seiner/departure.toml"


@pytest.mark.parametrize("case", ["box", "seiner"])
def test_agrees_with_exact_clipping(case):
    folder = CASES / case
    expected = json.loads((folder / "expected.json").read_text())
    results = assess_json(folder / "vessel.toml", *(folder / name for name in expected))
    for wanted, result in zip(expected.values(), results, strict=True):
        assert result["gz"]["heel_deg"] == list(range(91))
        for heel, gz_m in wanted.pop("gz_m").items():
            assert result["gz"]["gz_m"][int(heel)] == approx(gz_m, abs=0.002)
        for key, value in wanted.items():
            assert reduce(dict.get, key.split("."), result) == approx(value, **TOLERANCES[key]), key


def test_the_example_boat_is_green_offshore_in_her_four_standard_conditions():
    results = assess_json(EXAMPLE / "vessel.toml", *sorted(EXAMPLE.glob("[1-4]-*.toml")), "--cmo", "1.1", "--no-waves")
    assert [(result["state"], result["rd543"]["passes"], result["iswi"]) for result in results] == [
        ("safe", True, None)
    ] * 4


@pytest.mark.parametrize(
    ("options", "ground", "climate"),
    [
        ([], {"name": None, "cmo": 1.0}, "North Atlantic"),
        (["--position", "42.23,-8.76"], {"name": "Ría de Vigo", "cmo": 0.9}, "Ria mouth"),
        (["--position", "-33.9,151.3"], {"name": None, "cmo": 1.1}, "North Atlantic"),
        (["--cmo", "1.05", "--sea", "2.5,6.5"], {"name": None, "cmo": 1.05}, "Hs 2.5 m, Tz 6.5 s"),
    ],
)
def test_options_choose_the_ground_and_the_sea(options, ground, climate):
    [result] = assess_json(*SEINER, *options)
    assert (result["ground"], result["iswi"]["climate"]) == (ground, climate)
    assert result["galician"]["sc_min"] == approx((2.7 - 0.004 * 19 + 244 / 19) * ground["cmo"])


def test_what_the_file_leaves_out_is_marked_as_assumed():
    [result] = assess_json(*SEINER)
    assert {"deck_well", "bilge_keels", "damping", "propeller", "resistance", "manned_places"} <= set(
        result["estimates"]
    )
    low, high = result["iswi"]["damping_range"]
    assert low < result["iswi"]["value"] < high


def test_a_boat_that_sinks_is_a_result_with_every_key(tmp_path):
    sunk = tmp_path / "sunk.toml"
    sunk.write_text('name = "Tank [/aft] :ship:"\nloads.deck.mass_t = 500')
    afloat, lost = assess_json(*SEINER, sunk)
    assert (lost["state"], lost["gm_m"], lost["galician"]["passes"], lost["fao"]["passes"]) == (
        "danger",
        None,
        False,
        False,
    )
    assert (lost.keys(), lost["galician"].keys()) == (afloat.keys(), afloat["galician"].keys())
    printed = adriza("assess", *SEINER, sunk)
    assert (printed.returncode, printed.stderr) == (0, "")
    assert "DANGER  Tank [/aft] :ship:" in printed.stdout
    assert "PR2b" in printed.stdout
