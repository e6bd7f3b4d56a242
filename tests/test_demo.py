import itertools
import re

import pytest

from onboard.monitor.core import Monitor
from onboard.monitor.installation import read_installation
from onboard.sensors.nmea0183 import Nmea0183
from onboard.sensors.reading import Delivery
from onboard.sensors.scale import Scale
from sim.instruments import TICK_S, Instruments, monitor_file
from sim.scenarios import SCENARIOS
from tests.support import adriza

STORY = ["unknown", "safe", "caution", "danger", "caution", "safe"]


def changes(values):
    return [value for value, _ in itertools.groupby(values)]


@pytest.mark.parametrize("seed", range(3))
def test_the_trip_tells_its_story_with_no_broker(tmp_path, seed):
    nmea, scale, trip = tmp_path / "nmea", tmp_path / "scale", SCENARIOS["trip"]
    (tmp_path / "monitor.toml").write_text(monitor_file(nmea, scale, None, pace=1))
    monitor = Monitor(read_installation(tmp_path / "monitor.toml"), 0)
    instruments, decoders, seen = Instruments(tmp_path / "data/cache", False, seed), (Nmea0183(), Scale()), []
    for tick in range(round(trip.length_s / TICK_S)):
        output = instruments.play(tick, trip.at(tick * TICK_S)[0])
        for port, decoder, chunk in zip((nmea, scale), decoders, (output.nmea, output.scale), strict=True):
            monitor.instruments.take(Delivery(str(port), decoder.feed(chunk)), tick * TICK_S)
        monitor.step(tick * TICK_S)
        seen.append((monitor.state, monitor.assessment.ground.cmo))
    assert [changes(column) for column in zip(*seen, strict=True)] == [STORY, [1.1, 0.9, 1.1]]


def test_with_no_terminal_the_demo_prints_plain_lines_and_ends():
    done = adriza("demo", "--pace", "4")
    assert (done.returncode, done.stderr, "\x1b" in done.stdout) == (0, "", False)
    states = changes(re.findall(r"^ *\d+ s  (\w+)", done.stdout, re.MULTILINE))
    assert states[states.index("safe") :][:3] == ["safe", "caution", "danger"]
    assert states[-1] == "safe"
    assert changes(re.findall(r"CMO ([\d.]+)", done.stdout)) == ["1.1", "0.9", "1.1"]
    assert re.search(r"ISWI -?\d", done.stdout)
