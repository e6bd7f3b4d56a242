"""Scores what the monitor showed against the truth. Times are seconds from the start of the recording."""

import itertools
import math
from bisect import bisect_right
from dataclasses import dataclass

from onboard.criteria.check import State

GRACE_S = 30.0
_COLOURS = ["safe", "caution", "danger"]
_NO_HARM = 0.01  # a smaller change of margin is within a step of the true boat's weights


@dataclass(frozen=True)
class Shown:
    states: list  # (time, state), at each change
    alerts: list  # (time, key, priority), each time that one is raised or sounds again

    @property
    def sounds(self):
        return [alert for alert in self.alerts if alert[2] in ("alarm", "warning")]


@dataclass(frozen=True)
class Score:
    lasted_s: float
    fails_s: float | None  # when the true boat first does
    false_green_s: float
    ordinary_s: float  # while she was truly safe, and at ordinary work
    needless_amber_s: float
    needless_sounds: int
    lead_s: float | None  # of the first sound since the trouble began, before she fails. Negative if it came after
    noticed_s: float | None  # from the start of the trouble until she was first not green
    eased: bool  # her colour did, while she was no better
    advice_margins: tuple | None  # her true margin before the crew followed the advice, and after

    @property
    def advice_harmed(self):
        return bool(self.advice_margins) and self.advice_margins[1] < self.advice_margins[0] - _NO_HARM


def score(truth, shown, trouble_s=math.inf):
    """`truth` is a sim.voyage.TrueLog. Her work is ordinary until `trouble_s`."""
    margin_at, state_at = _stepwise(truth.margins, truth.margins[0][1]), _stepwise(shown.states, "unknown")
    fails_s = next((time_s for time_s, margin in truth.margins if margin < 0), None)
    counts_from_s = math.inf if fails_s is None else fails_s + GRACE_S

    def is_ordinary(time_s):
        return time_s < trouble_s and State.of_margin(margin_at(time_s)) is State.SAFE

    # Nothing changes between one of these times and the next.
    times_s = {0.0, trouble_s, counts_from_s, truth.ends_s, *(time_s for time_s, _ in (*truth.margins, *shown.states))}
    spans = [(start, end - start) for start, end in itertools.pairwise(sorted(t for t in times_s if t <= truth.ends_s))]
    failing = [span for span in spans if span[0] >= counts_from_s and margin_at(span[0]) < 0]
    ordinary = [span for span in spans if is_ordinary(span[0])]
    sounded_s = next((time_s for time_s, *_ in shown.sounds if not is_ordinary(time_s)), None)
    return Score(
        lasted_s=truth.ends_s,
        fails_s=fails_s,
        false_green_s=sum(lasts_s for start_s, lasts_s in failing if state_at(start_s) == "safe"),
        ordinary_s=sum(lasts_s for _, lasts_s in ordinary),
        needless_amber_s=sum(lasts_s for start_s, lasts_s in ordinary if state_at(start_s) != "safe"),
        needless_sounds=sum(is_ordinary(time_s) for time_s, *_ in shown.sounds),
        lead_s=None if None in (fails_s, sounded_s) else fails_s - sounded_s,
        noticed_s=next((s - trouble_s for s, _ in spans if s >= trouble_s and state_at(s) != "safe"), None),
        eased=_eased(shown.states, truth.margins, margin_at, trouble_s),
        advice_margins=None if truth.followed_s is None else (margin_at(truth.followed_s), margin_at(truth.ends_s)),
    )


def _eased(states, margins, margin_at, trouble_s):
    """A milder colour, while she is not safe and no better than at her worst under the graver one."""

    def worst(from_s, to_s):
        return min([margin_at(from_s), *(margin for time_s, margin in margins if from_s < time_s < to_s)])

    known = [next(same) for _, same in itertools.groupby((s for s in states if s[1] in _COLOURS), lambda s: s[1])]
    return any(
        now_s >= trouble_s
        and _COLOURS.index(now) < _COLOURS.index(before)
        and State.of_margin(margin_at(now_s)) is not State.SAFE
        and margin_at(now_s) <= worst(before_s, now_s) + _NO_HARM
        for (before_s, before), (now_s, now) in itertools.pairwise(known)
    )


def _stepwise(changes, at_first):
    times_s, values = [time_s for time_s, _ in changes], [at_first, *(value for _, value in changes)]
    return lambda time_s: values[bisect_right(times_s, time_s)]
