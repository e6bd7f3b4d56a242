"""The page of alerts against the table that the monitor runs."""

import math
import re

from onboard.monitor.alerts.table import RULES
from onboard.words.translator import ENGLISH
from tests.manual.pages import ROOT

PAGE = (ROOT / "docs/alerts.md").read_text()
ROWS = re.findall(r"^\| `(\w+)` \| (\d+) \| (\w+)(?:, (\d+) min)? \| (.*) \|$", PAGE, re.MULTILINE)


def test_each_alert_has_its_number_priority_and_time_to_escalate():
    told = [(key, int(number), priority, 60 * float(minutes or math.inf)) for key, number, priority, minutes, _ in ROWS]
    assert told == [(rule.key, rule.number, rule.priority, rule.escalates_after_s) for rule in RULES]


def test_each_alert_has_its_headline_and_says_if_she_stays_green():
    told = {key: (re.match(r"(?:\*\*(.*?)\.?\*\*)?", text)[1], "She stays green" in text) for key, *_, text in ROWS}
    assert told == {rule.key: (ENGLISH.text(rule.headline), rule.makes == "safe") for rule in RULES}


def test_each_alert_has_its_time_to_end():
    rows = re.findall(r"^\| (\d+) s \| (`.*)", PAGE, re.MULTILINE)
    told = {key: int(seconds) for seconds, keys in rows for key in re.findall(r"`(\w+)`", keys)}
    assert told == {rule.key: rule.clear_after_s for rule in RULES if rule.clear_after_s != 3}
