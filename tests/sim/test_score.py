"""The two measures and their companions, on timelines made for the purpose."""

import pytest

from bench.trials.score import Shown, score
from sim.voyage import TrueLog

# Safe for 200 s, within a tenth of a limit for 100 s, and failing from then on.
SINKING = TrueLog([(0, 0.3), (200, 0.05), (300, -0.1), (500, -0.3)], ends_s=600)


@pytest.mark.parametrize(
    ("states", "false_green_s"),
    [
        ([(0, "safe")], 270),
        ([(0, "safe"), (330, "caution")], 0),
        ([(0, "safe"), (340, "danger"), (450, "safe"), (470, "unknown")], 30),
        ([], 0),
    ],
)
def test_false_green_counts_from_30_s_after_she_first_fails(states, false_green_s):
    assert score(SINKING, Shown(states, []), trouble_s=100).false_green_s == false_green_s


def test_a_second_failure_has_no_grace_and_the_time_between_does_not_count():
    twice = TrueLog([(0, 0.3), (100, -0.1), (150, 0.02), (200, -0.1)], ends_s=220)
    assert score(twice, Shown([(0, "safe")], [])).false_green_s == 20 + 20


def test_amber_and_sounds_are_needless_only_while_she_is_safe_and_at_ordinary_work():
    alerts = [(50, "a", "warning"), (60, "b", "caution"), (120, "c", "alarm"), (250, "d", "warning")]
    shown = Shown([(2, "safe"), (50, "caution"), (70, "safe"), (120, "danger")], alerts)
    at_work, in_trouble = score(SINKING, shown), score(SINKING, shown, trouble_s=100)
    assert (at_work.ordinary_s, at_work.needless_amber_s, at_work.needless_sounds) == (200, 2 + 20 + 80, 2)
    assert (in_trouble.ordinary_s, in_trouble.needless_amber_s, in_trouble.needless_sounds) == (100, 2 + 20, 1)
    assert (in_trouble.fails_s, in_trouble.lead_s, in_trouble.noticed_s) == (300, 300 - 120, 20)


@pytest.mark.parametrize(("alerts", "lead_s"), [([(340, "a", "alarm")], -40), ([(250, "a", "caution")], None)])
def test_a_late_sound_has_a_negative_lead_and_a_silent_alert_has_none(alerts, lead_s):
    assert score(SINKING, Shown([], alerts), trouble_s=100).lead_s == lead_s


@pytest.mark.parametrize(
    ("truth", "states", "eased"),
    [
        (SINKING, [(0, "safe"), (310, "danger"), (520, "caution")], True),
        (SINKING, [(0, "safe"), (310, "caution"), (400, "unknown"), (410, "safe")], True),
        (SINKING, [(0, "safe"), (310, "caution"), (400, "unknown"), (410, "danger")], False),
        (SINKING, [(0, "caution"), (150, "safe")], False),
        (TrueLog([(0, -0.2), (300, 0.05)], 600), [(0, "danger"), (310, "caution")], False),
        # She goes on sinking after the red begins. Then she mends, or only wavers by a step of her weights.
        (TrueLog([(0, 0.08), (200, -0.16), (300, 0.03)], 600), [(0, "danger"), (310, "caution")], False),
        (TrueLog([(0, 0.08), (200, -0.16), (300, -0.155)], 600), [(0, "danger"), (310, "caution")], True),
        # She was worse only before the graver colour began.
        (TrueLog([(0, -0.3), (150, -0.1)], 600), [(0, "caution"), (200, "danger"), (310, "caution")], True),
    ],
)
def test_her_colour_may_ease_only_when_she_is_better_or_safe(truth, states, eased):
    assert score(truth, Shown(states, []), trouble_s=100).eased is eased


@pytest.mark.parametrize(("after", "harmed"), [(-0.2, True), (-0.1, False), (0.2, False)])
def test_advice_harms_if_it_lowers_her_true_margin(after, harmed):
    truth = TrueLog([(0, 0.3), (100, -0.1), (205, after)], ends_s=250, followed_s=200)
    scored = score(truth, Shown([], []))
    assert (scored.advice_margins, scored.advice_harmed) == ((-0.1, after), harmed)
