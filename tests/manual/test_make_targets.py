"""The manual and CI ask `make` only for what it has."""

import re

from tests.support.common import TESTS

ROOT = TESTS.parent


def test_each_target_that_is_named_is_in_the_makefile():
    pages = "".join(path.read_text() for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")])
    in_ci = " ".join(re.findall(r"^make (.+)", (ROOT / ".ci/run").read_text(), re.MULTILINE)).split()
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert {*re.findall(r"`make ([\w-]+)", pages), *in_ci} - set(targets) == set()
    assert "chromium" in in_ci  # or the tests of the boat's page would be skipped there
