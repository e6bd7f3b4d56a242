"""`adriza` in a process of its own, forked from one that has loaded its libraries.

Loading them takes most of a second, which is more than most commands take. A few tests still start it afresh.
"""

import multiprocessing
import os
import pkgutil
import signal
import subprocess
import sys
import threading
from multiprocessing.connection import Connection

from onboard import cli
from onboard.__main__ import main

_PROCESSES = multiprocessing.get_context("forkserver")
_COMMANDS = [f"onboard.cli.{each.name}" for each in pkgutil.iter_modules(cli.__path__)]
_LOADED_LATER = "onboard.daemon.supervisor", "onboard.shore.collector"
_PROCESSES.set_forkserver_preload([__name__, *_COMMANDS, *_LOADED_LATER, "tests.support.known_hulls"])


def _end_with_the_tests():
    multiprocessing.parent_process().join()
    os.killpg(0, signal.SIGKILL)


def _run(arguments, environment, outputs):
    os.setsid()  # as a service is. Linux then shares the processor fairly between it and a busy test
    threading.Thread(target=_end_with_the_tests, daemon=True).start()
    os.environ.clear()
    os.environ.update(environment)
    for number, output in enumerate(outputs, 1):
        os.dup2(output.fileno(), number)
        output.close()
    sys.stdout = os.fdopen(1, "w", closefd=False)  # the old one remembers what kind of file it was
    sys.argv = ["adriza", *arguments]
    main()


class Forked:
    """It stands for a Popen. It has no input, and a pipe from it gives text."""

    def __init__(self, *arguments, stdout=1, stderr=2, env=None):
        sys.audit("subprocess.Popen", "adriza", arguments, None, env)  # for a quick run
        (self.stdout, out), (self.stderr, errors) = _ends(stdout), _ends(stderr)
        with out, errors:
            given = list(map(str, arguments)), dict(env or os.environ), (out, errors)
            self._process = _PROCESSES.Process(target=_run, args=given, daemon=True)
            self._process.start()
        self.pid = self._process.pid

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.wait()

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=120):
        self._process.join(timeout)
        assert self.poll() is not None, "it never ended"
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self._process.terminate()

    def kill(self):
        self._process.kill()


def _ends(where):
    """Ours, if it is a pipe; and the process's, in a form that can be sent to it."""
    if where == subprocess.PIPE:
        ours, its = os.pipe()
        return os.fdopen(ours), Connection(its)
    if where == subprocess.DEVNULL:
        return None, Connection(os.open(os.devnull, os.O_WRONLY))
    return None, Connection(os.dup(where if isinstance(where, int) else where.fileno()))
