"""Every alert: when it is raised and cleared, how it sounds, and what it says."""

import math
from dataclasses import dataclass
from enum import StrEnum

from onboard.criteria.check import CAUTION_MARGIN, HYSTERESIS, State
from onboard.words.phrases import Words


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


@dataclass(frozen=True, kw_only=True)
class Rule:
    key: str
    number: int  # on a plotter
    watches: str  # a signal: its margin is the share of a limit that is to spare
    priority: Priority
    makes: State
    headline: Words
    title: Words  # for a plotter: 16 characters at most
    action: Words  # where no better is worked out
    planned: bool = False  # whether moving weights may answer it
    raise_below: float = 0.0
    raise_after_s: float = 0.0
    clear_after_s: float = 3.0
    escalates_after_s: float = math.inf  # left unacknowledged this long, a warning becomes an alarm
    yields_to: tuple[str, ...] = ()  # while one of these is in force, this is only a note on it

    @property
    def clear_above(self) -> float:
        return self.raise_below + HYSTERESIS


_ALARMS = ("lift_heavy", "heel", "unsure", "tender_unsafe", "stability_low")

# Gravest first, and a cause before its effects.
RULES = (
    Rule(
        key="lift_heavy",
        number=101,
        watches="lift",
        priority=Priority.ALARM,
        makes=State.DANGER,
        planned=True,
        headline=Words("Lift too heavy"),
        title=Words("LIFT TOO HEAVY"),
        action=Words("Lower the load."),
    ),
    Rule(
        key="heel",
        number=102,
        watches="heel",
        priority=Priority.ALARM,
        makes=State.DANGER,
        clear_after_s=10.0,
        yields_to=("lift_heavy",),
        headline=Words("Heeling too far"),
        title=Words("HEELING TOO FAR"),
        action=Words("Slacken the gear. Clear the freeing ports. Close hatches and doors."),
    ),
    Rule(
        key="unsure",
        number=103,
        watches="assumed",
        priority=Priority.ALARM,
        makes=State.DANGER,
        planned=True,
        yields_to=("heel",),
        headline=Words("Sensor lost: she may be unsafe"),
        title=Words("MAY BE UNSAFE"),
        action=Words("Stop loading. Enter by hand what the lost sensor measured."),
    ),
    Rule(
        key="tender_unsafe",
        number=120,
        watches="by_roll",
        priority=Priority.ALARM,
        makes=State.DANGER,
        yields_to=_ALARMS[:3],
        headline=Words("Too tender, though her loading passes"),
        title=Words("TOO TENDER"),
        action=Words("Look for water or unrecorded weight, and put it right."),
    ),
    Rule(
        key="stability_low",
        number=104,
        watches="stability",
        priority=Priority.ALARM,
        makes=State.DANGER,
        planned=True,
        yields_to=_ALARMS[:4],
        headline=Words("Stability too low"),
        title=Words("STABILITY LOW"),
        action=Words("Stop loading. Lower any lift."),
    ),
    Rule(
        key="calculation_failed",
        number=105,
        watches="calculation",
        priority=Priority.WARNING,
        makes=State.UNKNOWN,
        headline=Words("Stability cannot be worked out"),
        title=Words("NO STABILITY"),
        action=Words("Go by the stability book, and tell the installer."),
    ),
    Rule(
        key="list_growing",
        number=106,
        watches="list",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        clear_after_s=10.0,
        escalates_after_s=120.0,
        yields_to=("lift_heavy", "heel"),
        headline=Words("List is growing"),
        title=Words("LIST GROWING"),
        action=Words("Slacken the gear. Look for water, and clear the freeing ports."),
    ),
    Rule(
        key="tender",
        number=121,
        watches="tender",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        escalates_after_s=300.0,
        yields_to=("tender_unsafe",),
        headline=Words("More tender than her loading says"),
        title=Words("TENDER"),
        action=Words("Look for water or unrecorded weight, and put it right."),
    ),
    Rule(
        key="sea_hazard",
        number=122,
        watches="hazard",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        raise_after_s=10.0,
        clear_after_s=20.0,
        escalates_after_s=300.0,
        headline=Words("Dangerous speed or heading"),
        title=Words("WAVE HAZARD"),
        action=Words("Slow down, and bring her head to the sea."),
    ),
    Rule(
        key="heel_near",
        number=107,
        watches="heel",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        raise_below=CAUTION_MARGIN,
        clear_after_s=10.0,
        escalates_after_s=120.0,
        yields_to=(*_ALARMS, "list_growing"),
        headline=Words("Heel near its limit"),
        title=Words("HEEL NEAR LIMIT"),
        action=Words("Ease the gear, and look for what is heeling her."),
    ),
    Rule(
        key="fails_ahead",
        number=108,
        watches="ahead",
        priority=Priority.WARNING,
        makes=State.SAFE,
        planned=True,
        clear_after_s=10.0,
        escalates_after_s=300.0,
        yields_to=_ALARMS,
        headline=Words("She will fail in the water ahead"),
        title=Words("FAILS AHEAD"),
        action=Words("Stay in sheltered water."),
    ),
    Rule(
        key="fails_homeward",
        number=109,
        watches="homeward",
        priority=Priority.WARNING,
        makes=State.SAFE,
        planned=True,
        clear_after_s=0.0,
        yields_to=(*_ALARMS, "fails_ahead"),
        headline=Words("She would fail on the way home"),
        title=Words("FAILS HOMEWARD"),
        action=Words("Take no more catch. Make for the nearest port."),
    ),
    Rule(
        key="stability_near",
        number=110,
        watches="stability",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        planned=True,
        raise_below=CAUTION_MARGIN,
        escalates_after_s=300.0,
        yields_to=(*_ALARMS, "tender"),
        headline=Words("Stability near its limit"),
        title=Words("STAB NEAR LIMIT"),
        action=Words("Put no more on deck."),
    ),
    Rule(
        key="sea_high",
        number=123,
        watches="high_sea",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        raise_after_s=10.0,
        clear_after_s=60.0,
        yields_to=(*_ALARMS, "tender", "stability_near"),
        headline=Words("Sea too high for her"),
        title=Words("SEA TOO HIGH"),
        action=Words("Clear the deck, close hatches and doors, and make for shelter."),
    ),
    Rule(
        key="sensor_lost",
        number=111,
        watches="sensors",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        yields_to=("unsure",),
        headline=Words("Sensor lost"),
        title=Words("SENSOR LOST"),
        action=Words("Check the sensor. Until it is back, enter any tank or load by hand."),
    ),
    Rule(
        key="loading_unconfirmed",
        number=112,
        watches="resumed",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        clear_after_s=0.0,
        headline=Words("Check the loading"),
        title=Words("CHECK LOADING"),
        action=Words("Correct the tanks and loads, then acknowledge."),
    ),
    Rule(
        key="buzzer_failed",
        number=113,
        watches="buzzer",
        priority=Priority.WARNING,
        makes=State.SAFE,
        headline=Words("Buzzer or button out of order"),
        title=Words("NO BUZZER"),
        action=Words("Watch the screen, and tell the installer."),
    ),
    Rule(
        key="catch_unrecorded",
        number=114,
        watches="unrecorded",
        priority=Priority.CAUTION,
        makes=State.CAUTION,
        clear_after_s=0.0,
        headline=Words("Is there catch to enter?"),
        title=Words("ENTER CATCH"),
        action=Words("Enter it, or acknowledge if there is none."),
    ),
    Rule(
        key="sea_doubtful",
        number=124,
        watches="doubtful_sea",
        priority=Priority.CAUTION,
        makes=State.CAUTION,
        yields_to=_ALARMS,
        headline=Words("The sea may be dangerous"),
        title=Words("ENTER THE SEA"),
        action=Words("Enter the sea that you see."),
    ),
    Rule(
        key="list_unexplained",
        number=125,
        watches="standing_list",
        priority=Priority.CAUTION,
        makes=State.CAUTION,
        yields_to=("lift_heavy", "heel", "list_growing", "heel_near"),
        headline=Words("She keeps a list"),
        title=Words("STANDING LIST"),
        action=Words("Look for water or unrecorded weight, and put it right."),
    ),
    Rule(
        key="waves_worse",
        number=126,
        watches="worsened",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        raise_after_s=120.0,
        yields_to=(*_ALARMS, "tender", "stability_near"),
        headline=Words("Worse in waves than as she left"),
        title=Words("WORSE IN WAVES"),
        action=Words("Stow weight low, and press up or empty slack tanks."),
    ),
    Rule(
        key="logbook_failed",
        number=115,
        watches="logbook",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Words("Logbook not being written"),
        title=Words("NO LOGBOOK"),
        action=Words("Alarms still work, but entries would not survive a restart."),
    ),
    Rule(
        key="advice_failed",
        number=116,
        watches="advice",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Words("No advice or limits"),
        title=Words("NO ADVICE"),
        action=Words("The criteria and their alarms still work."),
    ),
    Rule(
        key="waves_failed",
        number=117,
        watches="waves",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Words("No checks in waves"),
        title=Words("NO WAVE CHECKS"),
        action=Words("The calm-water criteria and their alarms still work."),
    ),
    Rule(
        key="files_refused",
        number=118,
        watches="files",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        clear_after_s=0.0,
        headline=Words("Changed files not taken up"),
        title=Words("FILES REFUSED"),
        action=Words("The last good ones are in force. Tell the installer."),
    ),
    Rule(
        key="uplink_refused",
        number=119,
        watches="uplink",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Words("Nothing can be sent ashore"),
        title=Words("NO UPLINK"),
        action=Words("Alarms aboard still work. Tell the installer."),
    ),
)
RULES_BY_KEY = {rule.key: rule for rule in RULES}
