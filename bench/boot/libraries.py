"""The libraries that a copy of Adriza needs, fetched by this computer's pip for a guest that has no network."""

import hashlib
import sys
import tomllib
from pathlib import Path

from bench.boot.debian import python_version
from bench.boot.host import cached, run

_NEWEST_GLIBC = 36  # Debian 12's


def wheels(source: Path) -> Path:
    """For x86, with what pip needs to build Adriza itself."""
    return _fetched(source, "x86_64", "download", "--dest")


def installed_for_aarch64(source: Path) -> Path:
    return _fetched(source, "aarch64", "install", "--no-compile", "--target")


def _fetched(source: Path, machine: str, *verb: str) -> Path:
    project, lock = tomllib.loads((source / "pyproject.toml").read_text()), source / "constraints.txt"
    extras = project["project"]["optional-dependencies"]
    names = [*project["build-system"]["requires"], *project["project"]["dependencies"]]
    names += [*extras["gpio"], *extras.get("web", ())]
    tags = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, _NEWEST_GLIBC + 1))]
    options = ["--only-binary=:all:", f"--python-version={python_version()}"]
    options += [f"--platform={tag}_{machine}" for tag in tags]
    key = hashlib.sha256(f"{names}{options}{lock.read_text()}".encode()).hexdigest()[:8]
    return cached(
        f"libraries-{machine}-{key}",
        lambda folder: run(sys.executable, "-m", "pip", *verb, folder, *options, "--constraint", lock, *names),
    )
