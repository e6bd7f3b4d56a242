"""What every part of the trial needs from the computer that it runs on."""

import contextlib
import shutil
import subprocess
from collections.abc import Callable, Mapping
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
CACHE = Path("/var/cache/adriza-boot-trial")
WORK = CACHE / "work"
PICTURES = CHECKOUT / "build/boot-trial"


class TrialError(Exception):
    """The trial cannot go on, or Adriza did not do what it must."""


def check(holds: object, claim: str, seen: object = "") -> None:
    if not holds:
        raise TrialError(f"Not true: {claim}.\n{seen}")
    print(f"  ok  {claim}.", flush=True)


def run(*command: str | Path, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> str:
    """Gives the standard output. The rest is shown only if the command fails."""
    done = subprocess.run(command, cwd=cwd, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        raise TrialError(f"{' '.join(map(str, command))} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def cached(name: str, build: Callable[[Path], object]) -> Path:
    """A folder that is built once. A build that was interrupted is begun again."""
    folder, mark = CACHE / name, CACHE / f"{name}.whole"
    if not (mark.exists() and folder.is_dir()):
        print(f"Building {folder}, which later runs use again.", flush=True)
        mark.unlink(missing_ok=True)
        build(emptied(folder))
        mark.touch()
    return folder


def emptied(folder: Path) -> Path:
    with contextlib.suppress(FileNotFoundError):
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def write(root: Path, files: Mapping[str, str]) -> None:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
