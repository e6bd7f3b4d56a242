"""No guess is kept as if it had been measured."""

import re

import pytest
from pytest import approx

from onboard.vessel.reader import read_vessel
from tests.commissioning.test_commissioning import run
from tests.support.common import append, edit

NOVA = ["--name", "Nova", "--lpp", 15, "--beam", 5, "--depth", 2.4, "--no-input"]
MEASURED = "box_m = [[5, 9], [-0.9, 0.9], [0.3, 1]]\ndensity_t_m3 = 0.85\n"
FUEL_T, FUEL_VCG_M = 4 * 1.8 * 0.7 * 0.85, 0.65


@pytest.fixture
def nova(tmp_path):
    assert run("init", tmp_path, *NOVA, "--form", "round", "--freeboard", 0.85, "--roll-period", 4.6)[0] == 0
    return tmp_path / "vessel.toml"


def with_her_tank_measured(path):
    path.write_text(re.sub(r"box_m = .*soundings.csv.*\n.*\n.*\n", MEASURED, path.read_text()))
    return read_vessel(path)


@pytest.mark.parametrize("as_released", [False, True])
def test_measuring_her_tank_corrects_the_first_test(nova, as_released):
    if as_released:
        edit(nova, "tanks_percent = { fuel = 100 }", "aboard = { mass_t = 1.53, lcg_m = 7.05, vcg_m = 1.56 }")
    [before], [after] = read_vessel(nova).tests, with_her_tank_measured(nova).tests
    moment_t_m = before.lightship.mass_t * before.lightship.vcg_m + 1.53 * 1.56
    light_t = before.displacement_t - FUEL_T
    expected = light_t, (moment_t_m - FUEL_T * FUEL_VCG_M) / light_t
    assert (after.lightship.mass_t, after.lightship.vcg_m) == approx(expected, abs=0.002)


def test_a_later_test_keeps_neither_the_guessed_tank_nor_the_guessed_crew(nova):
    flags = "--aboard", nova.with_name("departure.toml"), "--freeboard", 0.85, "--roll-period", 4.8
    assert "is a guess" in run("lightship", nova, *flags)[1]
    found = with_her_tank_measured(nova).tests[-1]
    assert found.displacement_t - found.lightship.mass_t == approx(FUEL_T)
    append(nova, f"[tanks.water]\n{MEASURED}")
    assert "tests[1] does not say what tanks.water held" in read_vessel(nova).doubts[0].text


def test_an_init_that_fails_leaves_nothing(tmp_path):
    (hull := tmp_path / "hull.stl").write_text("no hull")
    flags = "--hull", hull, "--lightship", 40, "--lcg", 7, "--vcg", 2
    assert (run("init", tmp_path / "new/nova", *NOVA, *flags)[0], list(tmp_path.iterdir())) == (2, [hull])
    assert "--hull, --hydrostatics or --form is missing" in run("init", tmp_path, *NOVA)[1]


def test_a_tank_with_an_accent_in_its_key_can_be_in_a_test(nova):
    for path in (nova, aboard := nova.with_name("departure.toml")):
        path.write_text(re.sub(r"(?<=tanks\.)fuel|fuel(?= = )", '"gasóleo"', path.read_text()))
    assert run("lightship", nova, "--aboard", aboard, "--freeboard", 0.85, "--roll-period", 4.8)[0] == 0
    assert read_vessel(nova).spec.tests[-1].tanks_percent == {"gasóleo": 100}
