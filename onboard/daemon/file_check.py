"""Reads the boat's files and says whether they will do. As a program, it does so for a daemon that has no time to."""

import contextlib
import re
import signal
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from onboard.daemon.pickling import ArrayPickler
from onboard.files.errors import InputError
from onboard.files.stamps import Stamps, stamps
from onboard.installation.load import Installation, read_installation
from onboard.monitor.core import Monitor

Verdict = tuple[Installation | InputError, Stamps]  # with each file that was looked for, as it was just before

_QUOTED_ADDRESS = re.compile(r"(?<=['\"]mqtt://)\S*|(?<=['\"]mqtts://)\S*")  # a refusal is shown, and sent ashore


class _Stamper(Mapping[str, bytes]):
    """Kept files, of which there are none. It is asked for each file first, also for one that then cannot be read."""

    def __init__(self) -> None:
        self.stamps: Stamps = {}

    def __getitem__(self, name: str) -> bytes:
        self.stamps |= stamps([name])
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter(())

    def __len__(self) -> int:
        return 0

    def __bool__(self) -> bool:
        return True


def examine(monitor: Path) -> Verdict:
    stamper = _Stamper()
    try:
        return read_installation(monitor, stamper), stamper.stamps
    except InputError as error:
        return InputError(error.source, *(_QUOTED_ADDRESS.sub("…", each) for each in error.problems)), stamper.stamps
    except Exception as error:  # whatever a file does to its reader, the last good ones must stand
        return unusable(monitor, error), stamper.stamps


def unusable(monitor: Path, error: BaseException) -> InputError:
    return InputError(monitor, f"its files cannot be used ({error!r:.200}). Undo the last change to them.")


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the daemon ends this process
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")  # if memory runs out, this is what the kernel ends
    found, stamped = examine(monitor := Path(sys.argv[1]))
    if isinstance(found, Installation):
        (trial := Monitor(found, 0.0)).step(0.0)
        unhealthy = InputError(monitor, "she cannot be assessed from these files. Undo the last change to them.")
        found = found if trial.assessment else unhealthy
    ArrayPickler(sys.stdout.buffer, protocol=5).dump((found, stamped))


if __name__ == "__main__":
    main()
