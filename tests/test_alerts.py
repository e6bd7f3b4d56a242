import pytest

from onboard.monitor.alert_table import RULES
from onboard.monitor.alerts import AlertBoard, Signal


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


def test_the_table_is_in_order_and_fits_a_line():
    keys = [rule.key for rule in RULES]
    for rule in RULES:
        assert len(rule.action) <= 76
        assert rule.yields_to is None or keys.index(rule.yields_to) < keys.index(rule.key)
