import itertools
import re

from sim.scenarios import SCENARIOS
from sim.story import Scenario, Scene, Story
from sim.truth import Truth
from tests.support.common import adriza_afresh
from tests.support.voyage import without_jobs

RED_AND_BACK = ["caution", "danger", "caution", "safe"]


def changes(values):
    return [value for value, _ in itertools.groupby(values)]


def test_the_trip_tells_its_story_with_no_broker_in_about_two_minutes(tmp_path):
    """In the sea and the noise that the demo always has."""
    voyage, seen, alarms = without_jobs(tmp_path, SCENARIOS["trip"], seed=0, hurry=1), [], {}
    for alerts in voyage:
        seen.append((voyage.monitor.state, voyage.monitor.assessment.ground.cmo))
        for alert in (each for each in alerts if each["priority"] == "alarm"):
            alarms.setdefault(alert["key"], (voyage.monitor.as_entered.state, voyage.boat.afloat(voyage.story.truth)))
    states, cmos = map(changes, zip(*seen, strict=True))
    assert (states, cmos) == (["unknown", "safe", *RED_AND_BACK, *RED_AND_BACK], [1.1, 0.9, 1.1])
    # She truly fails both times. The second time, her figures alone would have called her safe.
    assert {key: (entered, true.margin < 0) for key, (entered, true) in alarms.items()} == {
        "stability_low": ("danger", True),
        "weight_unrecorded": ("safe", True),
    }
    assert voyage.replay.now_s < 150


def test_a_scene_waits_in_real_time_for_the_screen_but_not_for_ever():
    waits = Scene("waits", 10, {"deck_t": 2}, waits_for=lambda snapshot: snapshot["state"] == "danger")
    story = Story(Scenario(Truth(), (waits, waits, Scene("goes on", 10, {"deck_t": 0}), Scene("ends", 10))))
    story.advance(10, {"state": "danger"})  # seen before the scene was played, so it does not count
    story.advance(30, {"state": "safe"})
    assert (story.truth.deck_t, story.keeps_real_time, story.watches_the_screen) == (2, True, True)
    story.advance(1, {"state": "danger"})
    assert not story.keeps_real_time
    story.advance(69, None)
    assert story.caption == "waits"
    story.advance(1, None)
    assert (story.caption, story.truth.deck_t) == ("goes on", 2)


def test_with_no_terminal_the_demo_prints_plain_lines_and_ends():
    """The story waits for each colour, so a slow computer misses none."""
    done = adriza_afresh("demo", "--pace", "10")
    assert (done.returncode, done.stderr, "\x1b" in done.stdout) == (0, "", False)
    states = changes(re.findall(r"^ *\d+ s  (\w+)", done.stdout, re.MULTILINE))
    assert states[states.index("safe") :][:3] == ["safe", "caution", "danger"]
    assert [state for state in states if state in ("safe", "danger")][-4:] == ["danger", "safe", "danger", "safe"]
    assert "more to starboard than entered" in done.stdout
    assert changes(re.findall(r"CMO ([\d.]+)", done.stdout)) == ["1.1", "0.9", "1.1"]
    assert re.search(r"ISWI -?\d", done.stdout)
