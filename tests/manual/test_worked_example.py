"""Each line of the worked example is right on a calculator, and gives what the product gives."""

import json
import math
import re
import shlex

import pytest
from typer.testing import CliRunner

from onboard.cli.app import app
from onboard.criteria import galician, water_on_deck, weather
from onboard.criteria.waves.index import WEIGHTS
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel
from tests.manual.pages import ROOT
from tests.support.common import judged

PAGE = (ROOT / "docs/worked-example.md").read_text().replace("−", "-")
WORDS = shlex.split(re.search(r"^    adriza (.*)", PAGE, re.M)[1])
ARGUMENTS = [str(ROOT / word) if word.endswith(".toml") else word for word in WORDS]


def rows(heading):
    """Of every table whose first column has this heading."""
    tables = re.findall(rf"^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.M)
    return [[cell.strip() for cell in line.split("|")[1:-1]] for table in tables for line in table.splitlines()]


def printed(cell):
    """To one unit of its last digit, since a working begins from rounded figures."""
    number = re.match(r"-?[\d.]+", cell)[0]
    return pytest.approx(float(number), abs=10.0 ** -len(number.partition(".")[2]))


def calculated(working):
    python = working.translate(str.maketrans({"×": "*", "²": "**2", "³": "**3", "√": "sqrt"}))
    return eval(python, {"__builtins__": {}, "min": min, "sqrt": math.sqrt})


@pytest.fixture(scope="module")
def result():
    return json.loads(CliRunner().invoke(app, [*ARGUMENTS, "--json"], catch_exceptions=False).stdout)


def steps_to_cwh():
    """What the command does not print."""
    vessel = read_vessel(ROOT / WORDS[1])
    assessment = judged(vessel, read_condition(ROOT / WORDS[2], vessel).loading)
    mass, windage, side = assessment.mass, assessment.stability.windage, assessment.stability.side
    pressure_pa = weather.fishing_pressure_pa(windage)
    gust_m = weather.wind_lever_m(weather.GUST_FACTOR * pressure_pa, windage, assessment.stability.form)
    flooded = water_on_deck.residuals(vessel.spec.deck_well.box_m, side, mass, vessel.hull.midships_m)
    yield from (windage.area_m2, windage.height_m, windage.lever_m, pressure_pa, gust_m)
    for curve in (side.curve.less(gust_m), flooded.above_the_sea):
        yield from (ends_deg := (curve.stable_range.rest_deg, curve.stable_range.vanishing_deg))
        yield curve.peak(*ends_deg)[1]
        yield galician.critical_wave_m(curve, side.intact_to_deg, mass.displacement_t, vessel.spec.beam_m)


def test_each_working_gives_its_result():
    worked = [(name, calculated(working), value) for name, working, value in rows("Figure") if working]
    assert len(worked) > 20
    assert [(name, found) for name, found, value in worked if found != printed(value)] == []


def test_the_weights_add_up_to_the_products(result):
    *items, (_, mass, _, moment, surface) = rows("Item")
    assert [float(item[1]) * float(item[2]) for item in items] == [printed(item[3]) for item in items]
    sums = [sum(float(item[column]) for item in items) for column in (1, 3, 4)]
    assert sums == [*map(printed, (mass, moment, surface))]
    assert result["displacement_t"] == printed(mass)
    assert result["free_surface_m"] * result["displacement_t"] == printed(surface)


def test_each_result_is_the_products(result):
    sc, tightest, iswi = result["galician"], result["tightest"], result["iswi"]
    km_m = result["gm_m"] + result["kg_m"] + result["free_surface_m"]
    in_order = [
        *(result["draught_m"], km_m, result["kg_m"], result["free_surface_m"], result["gm_m"]),
        *(result["flooding_angle_deg"], result["vanishing_angle_deg"], result["e70_m_rad"], *steps_to_cwh()),
        *(sc[key] for key in ("cwh_m", "c1", "c2_1", "c2_2", "sc", "sc_min", "max_cmo", "gm_min_m")),
        *(100 * (sc["sc"] / sc["sc_min"] - 1), tightest["value"], 100 * (tightest["value"] / tightest["limit"] - 1)),
        *(iswi["value"], *iswi["damping_range"]),
    ]
    beyond_the_weights = rows("Figure")[4:]
    pairs = zip(beyond_the_weights, in_order, strict=True)
    assert [(name, found) for (name, _, value), found in pairs if found != printed(value)] == []
    assert result["gz"]["gz_m"][:61:10] == [*map(printed, rows("Heel")[0][1:])]
    assert (result["state"], result["ground"]["cmo"], tightest["key"]) == ("safe", 1.1, "E")


def test_each_criterion_in_waves_is_the_products(result):
    criteria = result["iswi"]["criteria"]
    found = {key: [each["value"], each["standard"], each["pi"], WEIGHTS[key]] for key, each in criteria.items()}
    assert found == {key: [*map(printed, figures), float(weight)] for key, _, *figures, weight in rows("Criterion")}
    assert [key for key, each in criteria.items() if not each["passes"]] == ["EA1", "SR2"]
