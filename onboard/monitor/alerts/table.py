"""Every alert: when it is raised and cleared, how it sounds, and what it says."""

import math
from dataclasses import dataclass
from enum import StrEnum

from onboard.criteria.check import CAUTION_MARGIN, HYSTERESIS, State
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


@dataclass(frozen=True, kw_only=True)
class Rule:
    key: str
    number: int  # on a plotter
    watches: str  # a signal: its margin is the share of a limit that is to spare
    priority: Priority
    makes: State
    headline: Phrase
    title: Phrase  # for a plotter: 16 characters at most
    action: Phrase  # where no better is worked out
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
        headline=Phrase("Lift too heavy"),
        title=Phrase("LIFT TOO HEAVY"),
        action=Phrase("Lower the load."),
    ),
    Rule(
        key="heel",
        number=102,
        watches="heel",
        priority=Priority.ALARM,
        makes=State.DANGER,
        clear_after_s=10.0,
        yields_to=("lift_heavy",),
        headline=Phrase("Heeling too far"),
        title=Phrase("HEELING TOO FAR"),
        action=Phrase("Slacken the gear. Clear the freeing ports. Close hatches and doors."),
    ),
    Rule(
        key="unsure",
        number=103,
        watches="assumed",
        priority=Priority.ALARM,
        makes=State.DANGER,
        planned=True,
        yields_to=("heel",),
        headline=Phrase("Sensor lost: she may be unsafe"),
        title=Phrase("MAY BE UNSAFE"),
        action=Phrase("Stop loading. Enter by hand what the lost sensor measured."),
    ),
    Rule(
        key="tender_unsafe",
        number=120,
        watches="by_roll",
        priority=Priority.ALARM,
        makes=State.DANGER,
        yields_to=_ALARMS[:3],
        headline=Phrase("Too tender, though her loading passes"),
        title=Phrase("TOO TENDER"),
        action=Phrase("Look for water or unrecorded weight, and put it right."),
    ),
    Rule(
        key="stability_low",
        number=104,
        watches="stability",
        priority=Priority.ALARM,
        makes=State.DANGER,
        planned=True,
        yields_to=_ALARMS[:4],
        headline=Phrase("Stability too low"),
        title=Phrase("STABILITY LOW"),
        action=Phrase("Stop loading. Lower any lift."),
    ),
    Rule(
        key="calculation_failed",
        number=105,
        watches="calculation",
        priority=Priority.WARNING,
        makes=State.UNKNOWN,
        headline=Phrase("Stability cannot be worked out"),
        title=Phrase("NO STABILITY"),
        action=Phrase("Go by the stability book, and tell the installer."),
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
        headline=Phrase("List is growing"),
        title=Phrase("LIST GROWING"),
        action=Phrase("Slacken the gear. Look for water, and clear the freeing ports."),
    ),
    Rule(
        key="tender",
        number=121,
        watches="tender",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        escalates_after_s=300.0,
        yields_to=("tender_unsafe",),
        headline=Phrase("More tender than her loading says"),
        title=Phrase("TENDER"),
        action=Phrase("Look for water or unrecorded weight, and put it right."),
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
        headline=Phrase("Dangerous speed or heading"),
        title=Phrase("WAVE HAZARD"),
        action=Phrase("Slow down, and bring her head to the sea."),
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
        headline=Phrase("Heel near its limit"),
        title=Phrase("HEEL NEAR LIMIT"),
        action=Phrase("Ease the gear, and look for what is heeling her."),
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
        headline=Phrase("She will fail in the water ahead"),
        title=Phrase("FAILS AHEAD"),
        action=Phrase("Stay in sheltered water."),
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
        headline=Phrase("She would fail on the way home"),
        title=Phrase("FAILS HOMEWARD"),
        action=Phrase("Take no more catch. Make for the nearest port."),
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
        headline=Phrase("Stability near its limit"),
        title=Phrase("STAB NEAR LIMIT"),
        action=Phrase("Put no more on deck."),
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
        headline=Phrase("Sea too high for her"),
        title=Phrase("SEA TOO HIGH"),
        action=Phrase("Clear the deck, close hatches and doors, and make for shelter."),
    ),
    Rule(
        key="sensor_lost",
        number=111,
        watches="sensors",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        yields_to=("unsure",),
        headline=Phrase("Sensor lost"),
        title=Phrase("SENSOR LOST"),
        action=Phrase("Check the sensor. Until it is back, enter any tank or load by hand."),
    ),
    Rule(
        key="loading_unconfirmed",
        number=112,
        watches="resumed",
        priority=Priority.WARNING,
        makes=State.CAUTION,
        clear_after_s=0.0,
        headline=Phrase("Check the loading"),
        title=Phrase("CHECK LOADING"),
        action=Phrase("Correct the tanks and loads, then acknowledge."),
    ),
    Rule(
        key="buzzer_failed",
        number=113,
        watches="buzzer",
        priority=Priority.WARNING,
        makes=State.SAFE,
        headline=Phrase("Buzzer or button out of order"),
        title=Phrase("NO BUZZER"),
        action=Phrase("Watch the screen, and tell the installer."),
    ),
    Rule(
        key="catch_unrecorded",
        number=114,
        watches="unrecorded",
        priority=Priority.CAUTION,
        makes=State.CAUTION,
        clear_after_s=0.0,
        headline=Phrase("Is there catch to enter?"),
        title=Phrase("ENTER CATCH"),
        action=Phrase("Enter it, or acknowledge if there is none."),
    ),
    Rule(
        key="sea_doubtful",
        number=124,
        watches="doubtful_sea",
        priority=Priority.CAUTION,
        makes=State.CAUTION,
        yields_to=_ALARMS,
        headline=Phrase("The sea may be dangerous"),
        title=Phrase("ENTER THE SEA"),
        action=Phrase("Enter the sea that you see."),
    ),
    Rule(
        key="list_unexplained",
        number=125,
        watches="standing_list",
        priority=Priority.CAUTION,
        makes=State.CAUTION,
        yields_to=("lift_heavy", "heel", "list_growing", "heel_near"),
        headline=Phrase("She keeps a list"),
        title=Phrase("STANDING LIST"),
        action=Phrase("Look for water or unrecorded weight, and put it right."),
    ),
    Rule(
        key="waves_worse",
        number=126,
        watches="worsened",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        raise_after_s=120.0,
        yields_to=(*_ALARMS, "tender", "stability_near"),
        headline=Phrase("Worse in waves than as she left"),
        title=Phrase("WORSE IN WAVES"),
        action=Phrase("Stow weight low, and press up or empty slack tanks."),
    ),
    Rule(
        key="logbook_failed",
        number=115,
        watches="logbook",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Phrase("Logbook not being written"),
        title=Phrase("NO LOGBOOK"),
        action=Phrase("Alarms still work, but entries would not survive a restart."),
    ),
    Rule(
        key="advice_failed",
        number=116,
        watches="advice",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Phrase("No advice or limits"),
        title=Phrase("NO ADVICE"),
        action=Phrase("The criteria and their alarms still work."),
    ),
    Rule(
        key="waves_failed",
        number=117,
        watches="waves",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Phrase("No checks in waves"),
        title=Phrase("NO WAVE CHECKS"),
        action=Phrase("The calm-water criteria and their alarms still work."),
    ),
    Rule(
        key="files_refused",
        number=118,
        watches="files",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        clear_after_s=0.0,
        headline=Phrase("Changed files not taken up"),
        title=Phrase("FILES REFUSED"),
        action=Phrase("The last good ones are in force. Tell the installer."),
    ),
    Rule(
        key="uplink_refused",
        number=119,
        watches="uplink",
        priority=Priority.CAUTION,
        makes=State.SAFE,
        headline=Phrase("Nothing can be sent ashore"),
        title=Phrase("NO UPLINK"),
        action=Phrase("Alarms aboard still work. Tell the installer."),
    ),
)
RULES_BY_KEY = {rule.key: rule for rule in RULES}
