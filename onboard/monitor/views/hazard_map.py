"""The present sea as a screen shows it: the gravest hazard at each speed and heading, and each failure mode."""

from functools import lru_cache

import numpy as np

from onboard.criteria.check import State
from onboard.criteria.in_words import shares_against_her
from onboard.criteria.waves.index import MODES
from onboard.json_types.assessment import IswiJson
from onboard.json_types.snapshot import FailureModeRow, HazardMap
from onboard.sea.polar import DANGERS, Polar
from onboard.words.phrases import Phrase
from onboard.words.translator import Translator

# By level: clear, marginal, dangerous. Plain text is far quicker to send than a State.
_STATES = np.array([each.value for each in (State.SAFE, State.CAUTION, State.DANGER)], dtype=object)
_NUMBERS = {name: number for number, name in enumerate(DANGERS, 1)}
_SHORTER = {"acceleration": Phrase("Acceleration")}


def hazard_map(polar: Polar, speed_kn: float | None, off_bow_deg: float | None) -> HazardMap:
    row, column = polar.cell(speed_kn or 0.0, off_bow_deg or 0.0)
    states, numbers = _gravest(polar)
    return {
        "states": states,
        "numbers": numbers,
        "own_row": None if speed_kn is None else row,
        "own_column": None if off_bow_deg is None else column,
    }


@lru_cache(maxsize=1)  # it stands for minutes
def _gravest(polar: Polar) -> tuple[list[list[str]], list[list[int]]]:
    return _STATES[polar.levels.max(axis=0)].tolist(), (polar.levels.argmax(axis=0) + 1).tolist()


def failure_modes(now: IswiJson | None, in_year: IswiJson | None, translator: Translator) -> list[FailureModeRow]:
    def passes(iswi: IswiJson | None, name: str) -> bool | None:
        return iswi["modes"][name]["passes"] if iswi and name in MODES else None

    shares_now, shares_in_year = (shares_against_her(iswi) if iswi else {} for iswi in (now, in_year))
    return [
        {
            "label": translator.text(label),
            "number": _NUMBERS.get(name),
            "passes_now": passes(now, name),
            "passes_in_year": passes(in_year, name),
            "share_now": shares_now.get(name),
            "share_in_year": shares_in_year.get(name),
        }
        for name, label in (DANGERS | MODES | _SHORTER).items()
    ]
