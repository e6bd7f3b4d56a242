"""Every alert: when it is raised and cleared, and what it says."""

from dataclasses import dataclass
from enum import StrEnum

from onboard.criteria.check import CAUTION_MARGIN, State

_HYSTERESIS = 0.02


class Priority(StrEnum):
    ALARM = "alarm"  # act now
    WARNING = "warning"  # may become dangerous
    CAUTION = "caution"  # needs no acknowledgement


@dataclass(frozen=True, kw_only=True)
class Rule:
    key: str
    watches: str  # a signal: its margin is the share of a limit that is to spare
    priority: Priority
    makes: State
    headline: str
    action: str
    raise_below: float = 0.0
    clear_after_s: float = 3.0
    yields_to: str | None = None  # the graver alert that has the same cause

    @property
    def clear_above(self) -> float:
        return self.raise_below + _HYSTERESIS


# Gravest first.
RULES = (
    Rule(
        key="heel",
        watches="heel",
        priority=Priority.ALARM,
        makes=State.DANGER,
        clear_after_s=10.0,
        headline="Heeling too far",
        action="Slacken the gear, lower the load, close hatches and doors.",
    ),
    Rule(
        key="stability_low",
        watches="stability",
        priority=Priority.ALARM,
        makes=State.DANGER,
        headline="Stability too low",
        action="Stop loading. Lower any lift. Stow deck catch below.",
    ),
    Rule(
        key="calculation_failed",
        watches="calculation",
        priority=Priority.WARNING,
        makes=State.UNKNOWN,
        headline="Stability cannot be worked out",
        action="Go by the stability book, and tell the installer.",
    ),
    Rule(
        key="heel_near",
        watches="heel",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        raise_below=CAUTION_MARGIN,
        clear_after_s=10.0,
        yields_to="heel",
        headline="Heel near its limit",
        action="Ease the gear, and look for what is heeling her.",
    ),
    Rule(
        key="stability_near",
        watches="stability",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        raise_below=CAUTION_MARGIN,
        yields_to="stability_low",
        headline="Stability near its limit",
        action="Put no more on deck. Stow deck catch below.",
    ),
    Rule(
        key="sensor_lost",
        watches="sensors",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        headline="Sensor lost",
        action="Check the sensor. Until it is back, enter any tank or load by hand.",
    ),
    Rule(
        key="loading_unconfirmed",
        watches="resumed",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        clear_after_s=0.0,
        headline="Check the loading",
        action="Correct the tanks and loads, then acknowledge.",
    ),
    Rule(
        key="logbook_failed",
        watches="logbook",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline="Logbook not being written",
        action="Alarms still work, but entries would not survive a restart.",
    ),
    Rule(
        key="waves_failed",
        watches="waves",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline="No ISWI",
        action="The calm-water criteria and their alarms still work.",
    ),
)
