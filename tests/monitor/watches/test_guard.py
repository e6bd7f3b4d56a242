"""An exception in any watch, or in the assessment, is told and never improves her state."""

import pytest

from onboard.monitor.jobs.queue import Job
from tests.support.rig import AT_SEA, Rig

FAILURES = {"calculation_failed", "watch_failed"}


def heeled(angle_deg):
    return f"YXXDR,A,{angle_deg},D,ROLL"


def throw(*_):
    raise ZeroDivisionError


def calm(rig):
    rig.run(4, roll=heeled(0))


def high_sea(rig):
    rig.run(4, position=AT_SEA)
    rig.apply("set_sea", hs_m=6, tz_s=9)
    rig.run(12)


def restored(**saved):
    def begin(rig):
        rig.monitor.restore(saved, 0)
        rig.run(4)

    return begin


TROUBLES = {
    None: calm,
    "sea_high": high_sea,
    "heel": lambda rig: rig.run(20, roll=heeled(40)),
    "lift_heavy": lambda rig: rig.run(4, hook=3000),
    "sensor_lost": lambda rig: (rig.run(4, position=AT_SEA), rig.run(12, position=None)),
    "tender_unsafe": restored(gm_lowered_m=0.4),
    "catch_unrecorded": restored(reminded=True),
}


@pytest.mark.parametrize("trouble", TROUBLES)
def test_with_each_watch_raising_in_turn_her_alerts_stand_and_the_failure_is_told(boat, trouble, caplog):
    rig = Rig(boat)
    TROUBLES[trouble](rig)
    monitor, rig.rate_hz = rig.monitor, 1
    state, alerts = monitor.state, monitor.alerts.keys_in_force
    assert trouble in alerts if trouble else (state, alerts) == ("safe", set())
    for part, method in [*((watch, "update") for watch in monitor.watches), (monitor.assessor, "assess")]:
        caplog.clear()
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(part, method, throw)
            rig.run(65)  # longer than any alert takes to clear
        assert min(seen.gravity for seen in rig.states_seen) >= state.gravity
        assert "safe" not in rig.states_seen
        assert monitor.alerts.keys_in_force >= alerts
        assert len(monitor.alerts.keys_in_force & FAILURES) == 1
        assert [record.exc_info[0] for record in caplog.records] == [ZeroDivisionError]
        rig.run(4)
        assert min(seen.gravity for seen in rig.states_seen) >= state.gravity
        assert (monitor.state, monitor.alerts.keys_in_force & FAILURES) == (state, set())


def test_a_watch_that_raises_stops_no_new_alarm_of_another(boat, monkeypatch):
    rig = Rig(boat)
    monkeypatch.setattr(rig.monitor.sea_watch, "update", throw)
    snapshot = rig.run(2, hook=3000)
    assert rig.alerts == {"lift_heavy": "active", "watch_failed": "active"}
    assert snapshot["alerts"][1]["detail"] == "The sea (ZeroDivisionError())."


@pytest.mark.parametrize("method", ["save", "restore", "apply", "acknowledged", "end_trip", "job", "forget", "deliver"])
def test_every_other_way_into_a_watch_is_guarded_too(boat, monkeypatch, method):
    rig = Rig(boat)
    calm(rig)
    monitor, watch = rig.monitor, rig.monitor.iswi_watch
    saved = monitor.save()
    if method == "deliver":
        monkeypatch.setattr(watch, "job", lambda _: Job(id, throw))
    else:
        monkeypatch.setattr(watch, method, throw)
    monitor.restore(saved, rig.now_s)
    assert monitor.save() == saved
    rig.apply("set", feed="loads.hold", amount=1, sure=True)
    rig.apply("land", sure=True)
    rig.apply("acknowledge")
    monitor.jobs.begin(rig.now_s)
    monitor.jobs.end(None, rig.now_s)
    monitor.jobs.fail()
    assert (rig.run(1)["state"], set(rig.alerts)) == ("caution", {"watch_failed"})
