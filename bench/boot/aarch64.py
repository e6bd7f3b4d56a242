"""`adriza assess` on the wheels that a Raspberry Pi gets, under QEMU's user mode, against this computer's answer."""

import json
import math
import os
import shutil
import sys
from collections.abc import Iterator
from typing import Any

from bench.boot import debian, libraries
from bench.boot.host import CHECKOUT, WORK, check, emptied, run

_EMULATOR = "qemu-aarch64-static"
# Her hull's tables are in single precision, so the last digits differ. This is a tenth of the finest figure shown.
_TOLERANCE = 1e-4


def compare_with_x86() -> None:
    root = emptied(WORK / "aarch64")
    run("cp", "-al", f"{debian.python_for_aarch64()}/.", root)
    run("cp", "-al", libraries.installed_for_aarch64(CHECKOUT), root / "libraries")
    shutil.copy(shutil.which(_EMULATOR) or _EMULATOR, root)
    for part, place in ("onboard", "onboard"), ("config", "onboard/config"):
        shutil.copytree(CHECKOUT / part, root / "libraries" / place)

    example = CHECKOUT / "config/example"
    files = ["vessel.toml", *sorted(path.name for path in example.glob("[0-9]-*.toml"))]
    assess = "-m", "onboard", "assess", "--json"
    # Each has a cache of its own, so that each builds her hull's tables.
    settings = {"PATH": os.environ["PATH"], "OPENBLAS_NUM_THREADS": "1", "LANG": "C.UTF-8"}
    ours = settings | {"PYTHONPATH": str(CHECKOUT), "XDG_CACHE_HOME": str(root / "x86")}
    theirs = settings | {"PYTHONPATH": "/libraries", "XDG_CACHE_HOME": "/cache"}
    on_x86 = run(sys.executable, "-B", *assess, *files, cwd=example, env=ours)
    python = "unshare", f"--root={root}", "--wd=/libraries/onboard/config/example", f"/{_EMULATOR}", "/usr/bin/python3"
    machine = run(*python, "-c", "import platform; print(platform.machine())", env=theirs).strip()
    on_arm = run(*python, *assess, *files, env=theirs)

    x86, arm = (dict(_leaves([json.loads(line) for line in text.splitlines()])) for text in (on_x86, on_arm))
    check(machine == "aarch64" and x86.keys() == arm.keys(), f"{len(files) - 1} loadings are assessed on {machine}")
    numbers = [key for key in x86 if isinstance(x86[key], float) and isinstance(arm[key], float)]
    differing = [
        f"{key}: {x86[key]} and {arm[key]}"
        for key in x86
        if x86[key] != arm[key]
        and not (key in numbers and math.isclose(x86[key], arm[key], rel_tol=_TOLERANCE, abs_tol=_TOLERANCE))
    ]
    largest = max(abs(x86[key] - arm[key]) / max(abs(x86[key]), 1.0) for key in numbers)
    told = f"All verdicts and {len(numbers)} numbers are as on x86. The largest difference is {largest:.1g}"
    check(not differing, told, "\n".join(differing[:20]))


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(each, f"{path}/{key}")
    else:
        yield path, value
