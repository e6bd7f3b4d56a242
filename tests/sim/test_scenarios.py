"""The ways these boats are lost. The true boat is assessed apart from the monitor, with the weights no sensor sees."""

from dataclasses import replace

import pytest

from bench.trials.ordinary import brails
from sim.outfit import by_hand
from sim.scenarios import SCENARIOS
from sim.story import Scenario
from sim.truth import Truth
from tests.support.voyage import without_jobs

# The alert, the first advice, and what the screen shows once it has been followed.
EXPECTED = {
    "deck-catch": ("stability_low", "from deck in the hold: back to green", "safe"),
    "heavy-lift": ("lift_heavy", "on Power block: back to green", "safe"),
    "snagged-net": ("list_growing", "Slacken the gear", "safe"),
    "slack-tanks": ("fails_homeward", "Press up Ballast", "caution"),
    "water-on-deck": ("list_growing", "clear the freeing ports", "safe"),
    "hidden-water": ("weight_unrecorded", "Look for water", "safe"),
    "flood": ("flooding", "Pump", "safe"),
    "dead-sensor": ("unsure", "Lower any load on Power block, and enter 0: back to amber", "caution"),
}


def truly(voyage, **changes):
    return voyage.boat.assess(replace(voyage.story.truth, **changes), cmo=1.1)


def can_be_saved(boat):
    """Her deck edge is dry, and she would stand the sea that the Wolfson Unit's red zone begins at."""
    return bool(boat.stability.freeboard_m and boat.stability.freeboard_m > 0 and boat.stability.wolfson.zone != "red")


@pytest.mark.parametrize("name", EXPECTED)
def test_the_right_alert_comes_in_time_and_its_advice_keeps_its_promise(tmp_path, name):
    key, advice, state = EXPECTED[name]
    voyage, alarms, in_time = without_jobs(tmp_path, SCENARIOS[name], seed=1), set(), None
    for changes in voyage:
        alarms |= {alert["key"] for alert in changes if alert["priority"] == "alarm"}
        if in_time is None and any(alert["key"] == key for alert in changes):
            in_time = can_be_saved(truly(voyage))
    assert in_time
    assert len(alarms) <= 1
    assert advice in voyage.story.followed["text"]
    assert (voyage.monitor.state, voyage.monitor.alerts.in_force(key)) == (state, False)
    assert min(truly(voyage).margin, truly(voyage, fuel_percent=10).margin) >= (0.1 if state == "safe" else 0)


@pytest.mark.parametrize("name", EXPECTED)
def test_left_alone_each_ends_in_real_danger_and_the_screen_is_red(tmp_path, name):
    voyage = without_jobs(tmp_path, replace(SCENARIOS[name], heeds=None), seed=2)
    for _ in voyage:
        pass
    assert (truly(voyage).state, voyage.monitor.state) == ("danger", "danger")
    assert sum(alert.rule.priority == "alarm" and alert.in_force for alert in voyage.monitor.alerts.shown) == 1


def test_an_ordinary_set_in_a_rough_sea_sounds_nothing(tmp_path):
    """The lifts of one set. bench.trials sails whole trips."""
    rough = Truth(sea_m=1.6, swell_m=1.3, wind_m_s=15, wind_from_deg=160)
    voyage = without_jobs(tmp_path, Scenario(rough, brails([0.3, 0.5, 0.4, 0.45]), by_hand("loads.hold")), seed=7)
    # That wind would raise 2.4 m, which is more than she can take, so she rightly asks what the sea is.
    assert [(alert["key"], alert["priority"]) for changes in voyage for alert in changes] == [
        ("sea_doubtful", "caution")
    ]
    assert (voyage.monitor.assessment.state, voyage.story.truth.deck_t > 1) == ("safe", True)
