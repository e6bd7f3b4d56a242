"""What must hold for any loading. The examples are seeded: see conftest.py."""

import json

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from onboard.criteria.as_json import assessment_json
from onboard.criteria.waves.evaluate import assess_waves
from tests.support.common import carrying, judged

pytestmark = pytest.mark.parametrize("name", ["box", "seiner", "example"])
weights = st.tuples(st.floats(0.1, 40), st.floats(2, 15), st.floats(-3, 3) | st.just(0.0), st.floats(0, 9))
wild_weights = st.tuples(st.floats(0, 250), st.floats(-10, 30), st.floats(-12, 12) | st.just(0.0), st.floats(-30, 60))


@pytest.fixture(scope="module")
def boats(box, seiner, example):
    return {"box": box, "seiner": seiner, "example": example}


@settings(max_examples=400)
@given(weight=weights, rise_m=st.floats(0.05, 4))
def test_raising_a_weight_never_raises_gm_or_e70(boats, name, weight, rise_m):
    low, high = (judged(boats[name], carrying((*weight[:3], weight[3] + up_m))).stability for up_m in (0, rise_m))
    assume(low and high)
    assert high.calm.gm_m < low.calm.gm_m
    assert high.galician.e70_m_rad <= low.galician.e70_m_rad


@settings(max_examples=200)
@given(weight=weights)
def test_mirroring_a_load_mirrors_the_result(boats, name, weight):
    t, x, y, z = weight
    assume(abs(t * y) > 0.01)
    one, other = (judged(boats[name], carrying((t, x, side * y, z))).stability for side in (1, -1))
    assume(one)
    assert other.side.curve.gz_m == approx(one.side.curve.gz_m, abs=1e-5)
    assert (other.galician.sc, other.state) == (approx(one.galician.sc, abs=0.01), one.state)
    assert other.list_deg == (one.list_deg and approx(-one.list_deg, abs=0.01))


@settings(max_examples=200)
@given(weight=weights, offset_t_m=st.floats(-0.2, 0.2))
def test_a_trace_of_list_changes_the_result_by_a_trace(boats, name, weight, offset_t_m):
    t, x, _, z = weight
    upright, listed = (judged(boats[name], carrying((t, x, y_m, z))).stability for y_m in (0, offset_t_m / t))
    assume(upright and upright.state == "safe")
    assert listed.galician.sc == approx(upright.galician.sc, rel=0.03)


@settings(max_examples=250)
@given(
    aboard=st.lists(wild_weights, max_size=3), percent=st.floats(0, 100), load_t=st.floats(0, 40), wind=st.floats(0, 70)
)
def test_no_loading_raises_or_gives_nan(boats, name, aboard, percent, load_t, wind):
    vessel = boats[name]
    filled = {"tanks_percent": dict.fromkeys(vessel.tanks, percent), "loads_t": dict.fromkeys(vessel.loads, load_t)}
    found = judged(vessel, carrying(*aboard, **filled), wind_m_s=wind)
    result = json.loads(json.dumps(assessment_json(found, None, [])), parse_constant=pytest.fail)
    if result["gm_m"] is None or result["gm_m"] <= 0 or result["list_deg"] is None:
        assert result["state"] == "danger"


@settings(max_examples=30)
@given(weight=weights | wild_weights)
def test_no_loading_breaks_the_wave_criteria(boats, name, weight):
    found = judged(boats[name], carrying(weight))
    iswi = json.loads(json.dumps(assessment_json(found, assess_waves(found), [])), parse_constant=pytest.fail)["iswi"]
    assert (iswi is None) == (found.stability is None)
    for key in ("DS2", "EA2", "PL2", "PR2a", "PR2b", "SR2") if iswi else ():
        assert 0 <= iswi["criteria"][key]["value"] <= 1 + 1e-9
