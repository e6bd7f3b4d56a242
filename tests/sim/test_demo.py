import itertools
import re

import pytest

from sim.scenarios import SCENARIOS
from tests.support.common import adriza_afresh
from tests.support.voyage import without_jobs

STORY = ["unknown", "safe", "caution", "danger", "caution", "safe"]


def changes(values):
    return [value for value, _ in itertools.groupby(values)]


@pytest.mark.parametrize("seed", range(3))
def test_the_trip_tells_its_story_with_no_broker(tmp_path, seed):
    voyage = without_jobs(tmp_path, SCENARIOS["trip"], seed, hurry=1)
    seen = [(voyage.monitor.state, voyage.monitor.assessment.ground.cmo) for _ in voyage]
    assert [changes(column) for column in zip(*seen, strict=True)] == [STORY, [1.1, 0.9, 1.1]]


def test_with_no_terminal_the_demo_prints_plain_lines_and_ends():
    done = adriza_afresh("demo", "--pace", "4")
    assert (done.returncode, done.stderr, "\x1b" in done.stdout) == (0, "", False)
    states = changes(re.findall(r"^ *\d+ s  (\w+)", done.stdout, re.MULTILINE))
    assert states[states.index("safe") :][:3] == ["safe", "caution", "danger"]
    assert states[-1] == "safe"
    assert changes(re.findall(r"CMO ([\d.]+)", done.stdout)) == ["1.1", "0.9", "1.1"]
    assert re.search(r"ISWI -?\d", done.stdout)
