"""Takes out whatever would tell where she fishes, as far as the owner wishes."""

import math
import re
from dataclasses import dataclass
from typing import Any

from onboard.installation.telemetry import Precision
from onboard.monitor.alerts.table import RULES_BY_KEY
from onboard.telemetry.messages import Json

_CELLS_A_DEGREE = 10
_COORDINATES = ("latitude_deg", "longitude_deg")
# The moment she crosses a named ground's edge is a fix, and speed and course carry one on.
_TELLING = re.compile(r"(^|_)(ground|climate|speed|course|heading|bearing|distances?)(_|$)")
_NO_PLACE = "North Atlantic"  # the climate of wherever has none of its own


@dataclass(frozen=True)
class Privacy:
    usual: Precision
    exact_in_danger: bool

    def precision(self, message: Json) -> Precision:
        return "exact" if self.exact_in_danger and message.get("state") == "danger" else self.usual

    def applied(self, message: Json) -> Json:
        """To a state or a record. What is withheld is null."""
        precision = self.precision(message)
        return message if precision == "exact" else _veiled(message, precision)


def _veiled(fields: Json, precision: Precision) -> Json:
    of_a_ground = fields.get("kind") == "ground" or fields.get("do") == "choose_ground"
    veiled = {}
    for key, value in fields.items():
        if key in _COORDINATES:
            value = _cell_centre(value) if precision == "coarse" and isinstance(value, int | float) else None
        elif _TELLING.search(key):
            value = _nameless(value)
        elif (key == "name" and of_a_ground) or (key == "detail" and _reveals_position(fields.get("key"))):
            value = None
        elif key != "loading":  # its keys are the installer's own names for tanks
            value = _within(value, precision)
        veiled[key] = value
    return veiled


def _reveals_position(alert_key: object) -> bool:
    rule = RULES_BY_KEY.get(str(alert_key))
    return rule is not None and rule.reveals_position


def _within(value: Any, precision: Precision) -> Any:
    if isinstance(value, list):
        return [_within(each, precision) for each in value]
    return _veiled(value, precision) if isinstance(value, dict) else value


def _nameless(value: Any) -> Any:
    """The CMO stays, since her limits tell it anyway."""
    if isinstance(value, dict):
        return {key: each if key == "cmo" else None for key, each in value.items()}
    return value if value == _NO_PLACE else None


def _cell_centre(angle_deg: float) -> float:
    """A fixed grid, because noise could be averaged away."""
    return round((math.floor(angle_deg * _CELLS_A_DEGREE) + 0.5) / _CELLS_A_DEGREE, 2)
