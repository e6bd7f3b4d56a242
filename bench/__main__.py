"""Runs the benchmarks that are named, or all of them, each in a process of its own, and lists those that missed."""

import compileall
import re
import subprocess
import sys
from pathlib import Path

_RUNS_AS_A_PROGRAM = re.compile(r'^if __name__ == "__main__":', re.MULTILINE)


def benchmarks(folder):
    """The other modules there only serve these."""
    modules = [path.stem for path in folder.glob("[!_]*.py") if _RUNS_AS_A_PROGRAM.search(path.read_text())]
    packages = [path.parent.name for path in folder.glob("*/__main__.py")]
    return [f"{folder.name}.{name}" for name in sorted(modules + packages)]


def main(folder=Path(__file__).parent, chosen=()):
    for package in ("onboard", "sim"):  # as an installation is: compiling costs time and memory
        compileall.compile_dir(folder.parent / package, quiet=2)
    names, missed = [f"{folder.name}.{name}" for name in chosen] or benchmarks(folder), []
    for name in names:
        print(f"\n== {name}", flush=True)
        if subprocess.call([sys.executable, "-m", name], cwd=folder.parent):
            missed.append(name)
    print(f"\n{len(missed)} of {len(names)} benchmarks missed a target or failed.", *missed, sep="\n  ")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(chosen=sys.argv[1:]))
