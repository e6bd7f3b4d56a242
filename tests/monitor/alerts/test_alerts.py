import pytest

from onboard.monitor.alerts.board import AlertBoard, Signal
from onboard.monitor.alerts.sounder import Sounder
from onboard.monitor.alerts.table import RULES
from onboard.words.translator import ENGLISH


@pytest.fixture
def board():
    return AlertBoard()


def at(board, now_s, margin):
    board.update({"stability": Signal("why", margin)}, now_s)
    return board.state, {alert.rule.key: alert.state for alert in board.shown}


def test_a_margin_that_hovers_at_the_limit_raises_one_alarm(board):
    for second in range(60):
        assert at(board, second, -0.001 if second % 10 == 0 else 0.019) == ("danger", {"stability_low": "active"})
    assert len(board.take_changes()) == 1


def test_an_alert_that_has_only_just_been_raised_is_not_said_to_ease(board):
    def detail(now_s, margin):
        at(board, now_s, margin)
        return ENGLISH.text(board.shown[0].detail)

    assert [detail(0, -0.001), detail(1, 0.001), detail(4, 0.001)] == ["why"] * 3
    assert detail(6, 0.001) == "Easing, but not yet clear."
    assert detail(7, -0.001) == "why"


def test_it_clears_only_after_staying_clear_and_then_waits_to_be_seen(board):
    at(board, 0, -0.5)
    assert [at(board, now_s, margin)[0] for now_s, margin in [(1, 0.5), (3, -0.5), (4, 0.5), (6.9, 0.5)]] == [
        "danger"
    ] * 4
    assert at(board, 7, 0.5) == ("safe", {"stability_low": "rectified"})
    assert at(board, 8, -0.5) == ("danger", {"stability_low": "active"})


def test_acknowledging_quietens_an_alarm_but_does_not_make_her_safe(board):
    at(board, 0, -0.5)
    board.acknowledge()
    assert at(board, 1, -0.5) == ("danger", {"stability_low": "acknowledged"})
    at(board, 2, 0.05)
    assert at(board, 5, 0.05) == ("caution", {"stability_near": "acknowledged"})
    assert at(board, 6, -0.5) == ("danger", {"stability_low": "active"})


def test_an_alarm_raised_after_the_skipper_looked_is_not_acknowledged(board):
    at(board, 0, 0.05)
    at(board, 1, -0.05)
    board.acknowledge(frozenset({"stability_near"}))
    assert at(board, 2, -0.05)[1] == {"stability_low": "active"}


def test_silence_lasts_30_s_and_never_mutes_a_new_alert(board):
    at(board, 0, 0.05)
    board.silence(0)
    assert [at(board, now_s, 0.05)[1]["stability_near"] for now_s in (29.9, 30)] == ["silenced", "active"]
    board.silence(30)
    assert at(board, 31, -0.05)[1] == {"stability_low": "active"}


def test_a_second_lost_sensor_sounds_again(board):
    for now_s, lost, state in [
        (0, "a", "active"),
        (1, "a", "acknowledged"),
        (2, "ab", "active"),
        (3, "b", "acknowledged"),
    ]:
        board.update({"sensors": Signal("", subjects=frozenset(lost))}, now_s)
        assert board.shown[0].state == state
        board.acknowledge()


def sounding(board, sounder, now_s, **margins):
    """The tones of a burst that begins now."""
    before = sounder.sound.burst
    board.update({key: Signal("why", margin) for key, margin in margins.items()}, now_s)
    sounder.update(board.shown, now_s)
    return sounder.sound.tones if sounder.sound.burst != before else 0


@pytest.mark.parametrize(("margin", "bursts"), [(-0.1, {0: 3, 7: 3, 14: 3}), (0.05, {0: 2})])
def test_an_alarm_is_three_tones_every_7_s_and_a_warning_two(board, margin, bursts):
    sounder = Sounder()
    heard = {now_s: sounding(board, sounder, now_s, stability=margin) for now_s in range(20)}
    assert {now_s: tones for now_s, tones in heard.items() if tones} == bursts
    board.acknowledge()
    assert not any(sounding(board, sounder, now_s, stability=margin) for now_s in range(20, 400))
    assert sounder.sound.tones == 0


def test_an_ignored_warning_repeats_each_minute_and_then_becomes_an_alarm(board):
    sounder = Sounder()
    heard = {now_s: sounding(board, sounder, now_s, stability=0.05) for now_s in range(308)}
    assert [(now_s, tones) for now_s, tones in heard.items() if tones] == [
        *((now_s, 2) for now_s in range(0, 300, 60)),
        (300, 3),
        (307, 3),
    ]
    assert ([alert.priority for alert in board.take_changes()], board.state) == (["warning", "alarm"], "caution")


def test_a_caution_is_silent_and_goes_by_itself(board):
    assert sounding(board, Sounder(), 0, logbook=-1) == 0
    for now_s in (1, 4):
        board.update({}, now_s)
    assert board.shown == ()


def test_one_cause_is_one_alarm_and_one_acknowledgement(board):
    sounder, all_at_once = Sounder(), dict.fromkeys(("lift", "stability", "heel", "list", "homeward"), -0.1)
    assert sounding(board, sounder, 0, **all_at_once) == 3
    assert [(alert.rule.key, len(alert.also)) for alert in board.take_changes()] == [("lift_heavy", 6)]
    board.acknowledge(frozenset({"lift_heavy"}))
    assert not any(sounding(board, sounder, now_s) for now_s in range(1, 20))
    assert board.shown == ()


def test_an_acknowledged_alarm_hides_no_new_one(board):
    sounder = Sounder()
    sounding(board, sounder, 0, heel=-0.1)
    board.acknowledge()
    assert [sounding(board, sounder, 1, heel=-0.1, stability=margin) for margin in (0.05, -0.05)] == [0, 3]


def test_an_alarm_that_nobody_has_seen_sounds_on_when_the_one_above_it_ends(board):
    sounder = Sounder()
    for now_s in range(15):
        sounding(board, sounder, now_s, heel=-0.1 if now_s == 0 else 1, stability=-0.1)
    assert {alert.rule.key: alert.state for alert in board.shown} == {"stability_low": "active", "heel": "rectified"}
    assert sounder.sound.tones == 3


def test_an_acknowledged_alarm_sounds_again_when_she_gets_much_worse(board):
    at(board, 0, -0.05)
    board.acknowledge()
    assert [at(board, 1, margin)[1]["stability_low"] for margin in (-0.29, -0.31)] == ["acknowledged", "active"]


def test_the_table_is_in_order():
    keys = [rule.key for rule in RULES]
    for rule in RULES:
        assert all(keys.index(graver) < keys.index(rule.key) for graver in rule.yields_to)
        assert all(RULES[keys.index(graver)].priority.rank <= rule.priority.rank for graver in rule.yields_to)
    assert len({rule.number for rule in RULES}) == len(RULES)
