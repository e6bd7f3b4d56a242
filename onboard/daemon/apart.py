"""Does a piece of work in a short-lived copy of this process, which takes with it all the memory that the work used."""

import contextlib
import ctypes
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable
from typing import BinaryIO, NoReturn, TypeVar

from onboard.files.errors import InputError

Result = TypeVar("Result")
_PR_SET_PDEATHSIG = 1  # from prctl.h


def apart(work: Callable[[], Result], pickler: type[pickle.Pickler] = pickle.Pickler) -> Result:
    """An InputError or a SystemExit is raised here too. Any other end of the copy is a ChildProcessError.

    Call it before any thread starts. A lock that another thread holds would stay held in the copy for ever.
    """
    _flush()  # or both would write what is waiting
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as answers:
        with os.fdopen(writing, "wb") as answer:
            try:
                pid = os.fork()
            except OSError:  # saving memory is no reason not to start
                return work()
            if not pid:
                answers.close()
                _answer(work, answer, pickler)
        try:
            found: Result | InputError | SystemExit = pickle.load(answers)
        except (EOFError, pickle.UnpicklingError):
            status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            raise ChildProcessError(f"a process ended with status {status}") from None
        except BaseException:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            raise
    with contextlib.suppress(ChildProcessError):  # there is none to wait for if SIGCHLD is ignored
        os.waitpid(pid, 0)
    if isinstance(found, InputError | SystemExit):
        raise found
    return found


def _answer(work: Callable[[], object], answer: BinaryIO, pickler: type[pickle.Pickler]) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent ends this process
        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        try:
            found = work()
        except (InputError, SystemExit) as ending:
            found = ending
        _flush()
        pickler(answer, protocol=5).dump(found)
        answer.flush()
        os._exit(0)
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with contextlib.suppress(OSError):
            stream.flush()
