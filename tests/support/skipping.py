"""Which tests a quick run skips, and which may not be skipped.

Python tells of each process before it starts. So no test needs a mark by hand, and no mark can go stale.
"""

import sys

import pytest

from tests.support import common

_STARTS = frozenset(["subprocess.Popen", "os.fork", "os.forkpty", "os.posix_spawn", "os.system"])
_NOT_QUICK = "it starts a process"


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Skip each test that starts a process.")


class _SkippedAtOnce(pytest.skip.Exception, SystemExit):
    """asyncio keeps any other exception within its task, and the test would go on waiting."""


class _Quick:
    """A shared fixture that skips is not tried again, so all the tests that use it skip too."""

    def __init__(self):
        self._is_in_a_test = False
        sys.addaudithook(self._skip_at_a_process)

    def _skip_at_a_process(self, event, _):
        if self._is_in_a_test and event in _STARTS:
            raise _SkippedAtOnce(_NOT_QUICK)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self):
        self._is_in_a_test = True
        try:
            return (yield)
        finally:
            self._is_in_a_test = False


def pytest_configure(config):
    if config.getoption("--quick"):
        config.pluginmanager.register(_Quick())


def pytest_runtest_logstart():
    common.outside_data_used.clear()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Nobody reads the skips of a run that passed, so a check against outside data could be lost unseen."""
    report = yield
    if report.skipped and not hasattr(report, "wasxfail") and common.OUTSIDE_DATA.exists():
        reason = report.longrepr[2]
        if (common.outside_data_used or "shared/data" in reason) and _NOT_QUICK not in reason:
            report.outcome, report.longrepr = "failed", f"../shared/data is here, so this test may not skip. {reason}"
    return report
