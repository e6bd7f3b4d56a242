"""Water in a bilge, for the skipper's screen and the fleet view."""

from rich.text import Text

from onboard.json_types.status import FloodJson
from onboard.ui.theme import Theme


def facts(theme: Theme, flood: FloodJson) -> list[Text]:
    """How much there is, how fast it rises, and how long she has. Each is short enough for a narrow column."""
    states, strong, rise_t_min = theme.palette.states, theme.palette.strong, flood["rise_t_min"]
    water = f"{theme.figure(flood['level_m'], 'm')}, {theme.figure(flood['mass_t'], 't', 1)}"
    said = [Text(water if flood["is_measured"] else theme.say("Up to {water}", water=water), strong)]
    if rise_t_min is None:
        said.append(Text(theme.say("Rate not known")))
    elif flood["gains"]:
        said.append(Text(theme.say("Rising {rate}", rate=theme.figure(rise_t_min, "t/min", 2)), states["caution"]))
    else:
        said.append(Text(theme.say("Falling") if rise_t_min < 0 else theme.say("No rise seen yet")))
    if left := time_left(theme, flood["fails_in_min"]):
        said.append(Text(left, states["danger"]))
    return said


def time_left(theme: Theme, fails_in_min: float | None) -> str:
    if fails_in_min is None:
        return ""
    if not fails_in_min:
        return theme.say("She fails now")
    return theme.say("Fails in {time}", time=theme.figure(max(fails_in_min, 1.0), "min", 0))
