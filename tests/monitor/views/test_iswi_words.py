"""The ISWI is never shown alone, and a lower one is never called better."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from pytest import approx

from onboard.criteria.as_json import iswi_json
from onboard.criteria.in_words import shares_against_her
from onboard.criteria.waves.evaluate import assess_waves
from onboard.criteria.waves.index import WEIGHTS, Criterion, Iswi
from onboard.monitor.views.iswi import iswi_words
from onboard.ui.assessed import assessed
from onboard.ui.layout import CUT
from onboard.ui.pages import home, sea
from onboard.ui.theme import Theme
from onboard.words.translator import ENGLISH
from tests.support.common import carrying, judged
from tests.support.rig import Rig, run_jobs


def having(**indices):
    """These partial indices, and nought for the rest."""
    values = {key: indices.get(key, 0) for key in (*WEIGHTS, "SR1")}
    return Iswi("", {key: Criterion(key, 2 - pi if key in ("DS1a", "PL1") else pi, 1) for key, pi in values.items()})


def words(now, before):
    return iswi_words(SimpleNamespace(result=SimpleNamespace(iswi=now), at_departure=before, is_current=True), ENGLISH)


def test_the_shares_are_the_terms_of_eq_8():
    found = iswi_json(having(DS1b=1, DS2=2, EA1=3, EA2=6, PL1=-10, SR1=99))
    shares = {key: 8.5 * mode["share"] for key, mode in found["modes"].items()}
    assert shares == approx(
        {"dead_ship": 2.5, "acceleration": 7.5, "pure_loss": -5, "parametric_roll": 0, "surf_riding": 0}
    )
    assert found["value"] == approx(5 / 8.5)
    assert list(shares_against_her(found).values()) == approx([0.25, 0.75, 0, 0, 0])


@pytest.mark.parametrize(
    ("now", "change"),
    [
        (having(EA2=21, DS2=2), "No worse since she left"),
        (having(EA2=12, DS2=1), "No worse since she left"),
        (having(EA2=30, DS2=4), "Worse since she left"),
        (having(EA2=12, DS2=4), "Now worse: capsizing if adrift"),
        (replace(having(EA2=12, DS2=2), calm_margin=-0.2), "Less stable since she left"),
    ],
)
def test_the_change_goes_by_each_criterion_and_not_by_the_index(now, change):
    found = words(now, having(EA2=20, DS2=2))
    assert found == {"heaviest": "violent rolling", "change": change, "has_worsened": "No" not in change.split()}
    assert words(now, None)["change"] is None


def test_a_load_that_lowers_her_index_and_turns_her_red_is_called_worse(seiner):
    """She rolls more gently with less GM, and EA2 falls by more than the rest rises."""
    left, loaded = judged(seiner, carrying((20, 8.6, 0, 0.8))), judged(seiner, carrying((20, 8.6, 0, 3.3)))
    before, now = assess_waves(left), assess_waves(loaded)
    assert (left.state, loaded.state, now.value < before.value) == ("safe", "danger", True)
    assert words(now, before)["has_worsened"]


def test_the_home_page_has_the_words_and_the_sea_page_the_shares(boat):
    rig = Rig(boat)

    def shown(page):
        for _ in range(2):
            rig.run(2, track="GPVTG,0,T,,M,8,N,,K")
            run_jobs(rig.monitor, rig.now_s)
        return "\n".join(line.plain for line in page.page(Theme(), assessed(rig.run(0.2)), 80, 12))

    assert all(each in shown(home) for each in ("No worse since she left", "Grounds"))
    rig.apply("set", feed="loads.deck", amount=8, sure=True)
    assert rig.run(0.2)["screen"]["iswi"]["change"] is None  # until the new ISWI has come
    text = shown(home)
    assert "No worse" not in text
    assert all(each in text for each in rig.snapshot["screen"]["iswi"].values() if isinstance(each, str))
    text = shown(sea)
    percents = [int(word[:-1]) for word in text.split() if word.endswith("%")]
    assert (len(percents), sum(percents), CUT in text) == (5, approx(100, abs=2), False)


def test_her_departure_is_worked_out_while_catch_keeps_coming(boat):
    rig = Rig(boat)
    rig.run(4, track="GPVTG,0,T,,M,8,N,,K")
    for _ in range(2):
        rig.apply("add", feed="loads.deck", amount=2, sure=True)
        job = rig.monitor.iswi_watch.job(rig.now_s)
        job.deliver(job.work(rig.installation.vessel), rig.now_s)
    assert rig.monitor.iswi_watch.at_departure
