"""The seiner, with a lazarette and a low hatch."""

from tests.support.common import append

T_A_M = 4.0 * 2.8 * 0.95 * 1.025
_SPACES = """
[bilges.aft]
name = "Lazarette"
box_m = [[0.0, 4.0], [-1.4, 1.4], [1.3, 2.7]]
[doors.hatch]
name = "Hatch"
position_m = [8.0, 2.6, 2.75]
"""


def floodable(boat, *sensors):
    """Each sensor is the keys of its table."""
    append(boat / "vessel.toml", _SPACES)
    append(boat / "departure.toml", "\n[doors]\nhatch = { open = false }\n")
    append(boat / "monitor.toml", "".join(f"\n[[sensors]]\n{keys}\n" for keys in sensors))
    return boat


def switch_on(feeds, source):
    return f'feeds = "{feeds}"\nunit = "switch"\n{source}'
