import json

import numpy as np
import pytest
from pytest import approx

from bench import galician_climate
from onboard.files.errors import InputError
from onboard.grounds.chart import read_chart
from onboard.grounds.climate import weibull_lognormal
from tests.support.common import shared

GALICIA = read_chart()
SQUARE = {"type": "Polygon", "coordinates": [[[10, 60], [11, 60], [11, 61], [10, 61], [10, 60]]]}


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("Ría de Vigo", [(42.117, -8.850), (42.233, -8.723), (42.264, -8.785)]),
        ("Ría de Pontevedra", [(42.325, -8.785), (42.391, -8.701), (42.394, -8.826)]),
        ("Ría de Arousa", [(42.494, -8.865), (42.512, -8.813), (42.564, -8.873), (42.554, -8.991)]),
        ("Ría de Muros e Noia", [(42.725, -9.005), (42.76, -8.95), (42.776, -9.060)]),
        ("Ría de Corcubión", [(42.944, -9.193)]),
        ("Ría de Camariñas", [(43.104, -9.218), (43.131, -9.182)]),
        ("Ría de Corme e Laxe", [(43.220, -9.006)]),
        ("Ría da Coruña", [(43.371, -8.396)]),
        ("Ría de Ares e Betanzos", [(43.356, -8.258)]),
        ("Ría de Ferrol", [(43.485, -8.233)]),
        ("Ría de Cedeira", [(43.660, -8.057)]),
        ("Ría de Ortigueira", [(43.741, -7.867)]),
        ("Ría de Viveiro", [(43.68, -7.595)]),
        ("Ría de Ribadeo", [(43.537, -7.041)]),
        # Fisterra, Malpica, Burela; off Carnota, behind the Cíes, and off A Lanzada.
        (
            "Inside the baseline",
            [(42.905, -9.263), (43.323, -8.811), (43.662, -7.367), (42.83, -9.15), (42.22, -8.89), (42.44, -8.89)],
        ),
        # A Guarda, and the Silleiro and Bares buoys.
        ("Beyond the baseline", [(41.901, -8.874), (42.12, -9.43), (44.12, -7.68)]),
    ],
)
def test_ports_lie_in_their_waters(name, places):
    assert {(GALICIA.at(*place).name, GALICIA.at(*place).cmo) for place in places} == {
        (name, 0.9 if "Ría" in name else 1.1)
    }


def test_the_biscay_climate_has_the_published_shares_of_high_seas(tmp_path):
    climate = chart_of(tmp_path, climate="Biscay").grounds[0].climate
    assert [100 * climate.weight[climate.hs_m > hs_m].sum() for hs_m in range(1, 7)] == approx(
        [79, 53, 33, 19, 10, 5], abs=0.5
    )
    at_2_5 = climate.hs_m == 2.5
    assert np.average(np.log(climate.tz_s[at_2_5]), weights=climate.weight[at_2_5]) == approx(
        0.7 + 1.197 * 2.5**0.135, abs=0.005
    )
    assert climate.assumption


@pytest.mark.parametrize("name", ["Beyond the baseline", "Inside the baseline"])
def test_the_open_grounds_have_the_mean_sea_of_buoys_that_were_not_fitted(name):
    """Over 2010 to 2020, Vilán's was 2.67 m and Bares's 2.59 m."""
    climate = GALICIA.named(name).climate
    assert (climate.name, climate.weight @ climate.hs_m) == ("Galicia", approx(2.63, abs=0.1))


def test_the_galician_climate_is_the_fit_and_lies_between_its_two_sources():
    folder, climate = shared("sea/galicia"), GALICIA.named("Beyond the baseline").climate
    fitted = weibull_lognormal("", assumption=None, **galician_climate.fit(folder))
    assert climate.weight == approx(fitted.weight)
    # Hs is over 2 m for half of ERA5's hours, and 78 % of Langosteira's. Their median peak periods are 10.9 and 12 s.
    assert climate.weight @ (climate.hs_m > 2) == approx((0.50 + 0.78) / 2, abs=0.02)
    assert 10.9 < np.exp(climate.weight @ np.log(climate.tz_s)) / 0.71 < 12


@pytest.mark.parametrize("name", ["Galicia", "Biscay", "Ria mouth", "North Atlantic"])
def test_a_user_s_ground_may_name_a_built_in_climate(tmp_path, name):
    assert chart_of(tmp_path, climate=name).grounds[0].climate.name == name


def chart_of(folder, geometry=SQUARE, copies=1, **properties):
    feature = {
        "type": "Feature",
        "properties": {"name": "Fjord", "cmo": 1, "fid": 7, **properties},
        "geometry": geometry,
    }
    (folder / "sea.csv").write_text("Hs;4,5;5,5\n0,5;3;\n1,5;0;1\n")
    collection = {
        "type": "FeatureCollection",
        "climates": {"Own": {"table": "sea.csv"}},
        "features": [feature] * copies,
    }
    (folder / "grounds.geojson").write_text(json.dumps(collection), encoding="utf-8-sig")
    return read_chart(folder / "grounds.geojson")


def test_a_user_s_own_file_serves_another_coast(tmp_path):
    chart = chart_of(tmp_path, climate="Own")
    climate = chart.at(60.5, 10.5).climate
    assert [list(column) for column in (climate.hs_m, climate.tz_s, climate.weight)] == [
        [0.5, 1.5],
        [4.5, 5.5],
        [0.75, 0.25],
    ]
    assert chart.at(10.5, 60.5) is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cmo": 9}, r"features\[1\].properties.cmo: should be less than"),
        ({"climate": "own"}, "Did you mean Own"),
        ({"geometry": {"type": "Point", "coordinates": [1, 2]}}, "not an area"),
        ({"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [1, 0], [0, 1]]]}}, "Self-intersection"),
        ({"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [5e5, 0], [0, 4e6]]]}}, "not an area on the globe"),
        ({"geometry": {"type": "Polygon", "coordinates": "abc"}}, "cannot be read"),
    ],
)
def test_a_wrong_ground_is_named(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        chart_of(tmp_path, **change)
