"""Runs the boot trial, or the parts of it that are named. It needs root, to install Debian into a folder."""

import argparse
import fcntl
import os
import shutil
import sys
import time

from bench.boot.aarch64 import compare_with_x86
from bench.boot.first_install import try_first_install
from bench.boot.host import CACHE, PICTURES, WORK, TrialError, emptied
from bench.boot.upgrade import try_upgrade

PARTS = {"install": try_first_install, "upgrade": try_upgrade, "aarch64": compare_with_x86}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    names = parser.parse_args().parts or list(PARTS)
    if unknown := set(names) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}. Choose from {', '.join(PARTS)}.")
    if os.geteuid():
        parser.error("it needs root. Run make boot-trial.")
    os.umask(0o022)
    CACHE.mkdir(exist_ok=True)
    with (CACHE / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            parser.error("another boot trial is running.")
        failed = [name for name in names if not _passes(name)]
        shutil.rmtree(WORK)
    print(f"\n{'FAILED: ' + ', '.join(failed) if failed else 'Passed'}. The screenshots are in {PICTURES}.")
    return bool(failed)


def _passes(name: str) -> bool:
    print(f"\n== {name}", flush=True)
    began_s = time.monotonic()
    emptied(WORK)
    PICTURES.mkdir(parents=True, exist_ok=True)
    try:
        PARTS[name]()
    except (TrialError, OSError) as error:
        print(f"FAILED  {error}", flush=True)
        return False
    finally:
        print(f"That took {(time.monotonic() - began_s) / 60:.1f} minutes.", flush=True)
    return True


if __name__ == "__main__":
    sys.exit(main())
