"""The alert table, against the code that feeds it."""

import re
from dataclasses import replace

import pytest

from onboard.monitor.alerts import board
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.alerts.table import RULES, RULES_BY_KEY
from tests.support.common import TESTS
from tests.support.rig import Rig


def test_each_key_and_each_signal_has_a_row():
    assert sorted(rule.key for rule in RULES) == sorted(AlertKey)
    assert {rule.watches for rule in RULES} == set(SignalKey)


def test_each_row_has_one_producer(boat, monkeypatch):
    """A watch gives its signal at every look, even when all is well. The daemon sets the faults."""
    rig, producers = Rig(boat), {}

    def noting(watch, update):
        def noted(facts):
            for key in (signals := update(facts)):
                producers.setdefault(key, set()).add(type(watch))
            return signals

        return noted

    for watch in rig.monitor.watches:
        monkeypatch.setattr(watch, "update", noting(watch, watch.update))
    rig.run(3)
    daemon = "".join(path.read_text() for path in (TESTS.parent / "onboard/daemon").glob("*.py"))
    faults = {SignalKey[name] for name in re.findall(r"set_fault\(\s*SignalKey\.(\w+)", daemon)}
    failures = {watch.failure for watch in rig.monitor.watches}
    assert sorted([*producers, *faults, *failures]) == sorted(SignalKey)
    assert {len(watches) for watches in producers.values()} == {1}


@pytest.mark.parametrize("withholds_limits", [False, True])
def test_a_new_row_caps_the_advice_and_says_for_itself_whether_limits_are_offered(boat, monkeypatch, withholds_limits):
    rig = Rig(boat)
    rig.run(3)
    rig.apply("set", feed="loads.deck", amount=10, sure=True)
    assert rig.advised()["advice"][0]["state_after"] == "safe"
    plain = RULES_BY_KEY["sensor_lost"]
    smoke = replace(plain, key="smoke", watches="smoke", withholds_limits=withholds_limits)
    monkeypatch.setattr(board, "RULES", (*RULES, smoke))
    monkeypatch.setitem(RULES_BY_KEY, smoke.key, smoke)
    rig.monitor.set_fault("smoke", "Aft.")
    rig.run(1)
    snapshot = rig.advised()
    assert snapshot["advice"][0]["state_after"] == "caution"
    assert (snapshot["limits"] is None) == withholds_limits
