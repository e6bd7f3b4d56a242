"""The rules of skipping, tried on a small suite of their own."""

import re
import subprocess
import sys

from tests.support.common import TESTS

SUITE = """
import asyncio, pathlib, subprocess
import pytest
from tests.support import common

HERE = pathlib.Path(__file__).parent

@pytest.fixture(autouse=True)
def data(monkeypatch, request):
    monkeypatch.setattr(common, "OUTSIDE_DATA", HERE / ("absent" if "absent" in request.node.name else ""))

@pytest.fixture(scope="session")
def server():
    subprocess.run(["touch", HERE / "started"])

def test_plain(): assert common.shared("test_suite.py").exists()
def test_process(): subprocess.run(["touch", HERE / "started", common.shared("test_suite.py")])
async def beside():
    task = asyncio.create_task(asyncio.create_subprocess_exec("touch", HERE / "started"))
    await asyncio.sleep(5)
def test_asyncio(): asyncio.run(beside())
def test_fixture(server): pass
def test_fixture_again(server): pass
def test_data_absent(): common.shared("hull.stl")
def test_file_missing(): common.shared("hull.stl")
def test_skip_with_data(): common.shared("test_suite.py"), pytest.skip("no reader")
def test_other_skip(): pytest.skip("no reader")
@pytest.mark.skipif(True, reason="../shared/data has moved")
def test_skip_by_mark(): pass
"""


def test_a_quick_run_starts_no_process_and_outside_data_is_not_skipped_where_it_is_present(tmp_path):
    (suite := tmp_path / "test_suite.py").write_text(SUITE)
    options = "--disable-plugin-autoload", "-p", "tests.support.skipping", "--quick", "-v", "--rootdir", tmp_path
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, suite], cwd=TESTS.parent, capture_output=True, text=True
    )
    assert dict(re.findall(r"::test_(\w+) ([A-Z]+)", done.stdout)) == {
        "plain": "PASSED",
        **dict.fromkeys(["process", "asyncio", "fixture", "fixture_again", "data_absent", "other_skip"], "SKIPPED"),
        **dict.fromkeys(["file_missing", "skip_with_data"], "FAILED"),
        "skip_by_mark": "ERROR",
    }, done.stdout + done.stderr
    assert not (tmp_path / "started").exists()
