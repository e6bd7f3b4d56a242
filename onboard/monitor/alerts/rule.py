"""The columns of the alert table."""

import math
from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from onboard.criteria.check import HYSTERESIS, State
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.words.phrases import Phrase


class Priority(StrEnum):
    ALARM = "alarm"  # act now
    WARNING = "warning"  # may become dangerous
    CAUTION = "caution"  # silent, and needs no acknowledgement

    @property
    def rank(self) -> int:
        """0 is the gravest."""
        return list(Priority).index(self)


# How many short tones, and how often, until it is acknowledged.
TONES = {Priority.ALARM: (3, 7.0), Priority.WARNING: (2, 60.0)}


class Answer(Enum):
    """Where the advice for an alert comes from."""

    FIXED = auto()  # the row's own action
    PLAN = auto()  # weights to move
    LOWER_THEN_FIXED = auto()  # nothing should be pumped or thrown over for a danger that is only assumed
    HELM = auto()  # a change of speed or heading
    HELM_THEN_FIXED = auto()
    FLOODING = auto()  # pump, shut her up, and call for help if the water gains
    MEASURE_AGAIN = auto()  # the row's own action, and then a new look at her roll


class WeightsClear(Enum):
    """Whether moving the weights that are known can end an alert."""

    NO = auto()
    YES = auto()
    IF_THEY_EXPLAIN_HER_HEEL = auto()


@dataclass(frozen=True, kw_only=True)
class Rule:
    key: AlertKey
    number: int  # on a plotter
    watches: SignalKey  # its margin is the share of a limit that is to spare
    priority: Priority
    makes: State
    headline: Phrase
    title: Phrase  # for a plotter: 16 characters at most
    action: Phrase  # where no better is worked out
    suits_the_cause: bool = False  # what was found aboard chooses the action
    advice: Answer = Answer.FIXED
    weights_clear: WeightsClear = WeightsClear.NO  # if not, no advice may promise a better state than it makes
    withholds_limits: bool = False  # she may carry what nobody has weighed, so no room is offered
    reveals_position: bool = False  # its detail stays aboard unless her exact position may go ashore
    installer_fix: str = ""  # what `adriza doctor` says of it
    raise_below: float = 0.0
    raise_after_s: float = 0.0
    clear_after_s: float = 3.0
    escalates_after_s: float = math.inf  # left unacknowledged this long, a warning becomes an alarm
    yields_to: tuple[AlertKey, ...] = ()  # while one of these is in force, this is only a note on it

    @property
    def clear_above(self) -> float:
        return self.raise_below + HYSTERESIS

    @property
    def planned(self) -> bool:
        return self.advice in (Answer.PLAN, Answer.LOWER_THEN_FIXED)

    def caps_advice(self, heel_is_explained: bool) -> bool:
        if self.weights_clear is WeightsClear.IF_THEY_EXPLAIN_HER_HEEL:
            return not heel_is_explained
        return self.weights_clear is WeightsClear.NO
