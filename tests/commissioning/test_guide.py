"""The installer's guide, followed as it is written. Its measurements are those of the example boat."""

import re
import shlex
import shutil

import pytest

from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel
from tests.commissioning.test_commissioning import run
from tests.support.common import EXAMPLE, TESTS, carrying

GUIDE = (TESTS.parent / "docs/installer.md").read_text()


def commands(name):
    return [shlex.split(line) for line in re.findall(rf"(?m)^    adriza ({name} .*)", GUIDE.replace("\\\n", ""))]


@pytest.mark.parametrize(("way", "least_m"), [(0, -0.005), (1, -0.005), (2, -0.1)], ids=["shape", "book", "no papers"])
def test_each_way_ends_with_her_gm_or_a_more_cautious_one(tmp_path, monkeypatch, way, least_m):
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLE / "offsets.csv", tmp_path)
    for name, text in zip(
        ("upright.csv", "kn.csv", "tested.toml"), re.findall(r"(?s)```\w+\n(.*?)```", GUIDE), strict=True
    ):
        (tmp_path / name).write_text(text)
    [test] = commands("lightship")
    if way == 2:
        del test[test.index("--trim") : test.index("--trim") + 2]
    for command in (commands("init")[way], test):
        assert run(*command)[0] == 0
    ours, true = read_vessel(tmp_path / "vessel.toml"), read_vessel(EXAMPLE / "vessel.toml")
    tested = carrying((1.6, 7, 0, 3.2), (0.16, 7, 0, 4), tanks_percent={"fuel_port": 100, "fuel_starboard": 100})
    our_m = ours.floats(ours.weigh(read_condition(tmp_path / "tested.toml", ours).loading)).gm_m
    assert (ours.doubts, least_m < our_m - true.floats(true.weigh(tested)).gm_m < 0.005 * (way < 2)) == ((), True)
