"""What install.sh asks of pip. The boot trial runs the rest of the script."""

import os
import re
import shutil
import subprocess

import pytest

from tests.support.common import TESTS

# Its pip only says what it was asked for, and fails.
_PYTHON = """#!/bin/sh
[ "$1" = -m ] || exit 0
mkdir "$3/bin"
printf '#!/bin/sh\\necho "$@"; exit 1\\n' >"$3/bin/pip"
chmod +x "$3/bin/pip"
"""


@pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("systemd-sysusers"), reason="it needs root and systemd")
@pytest.mark.parametrize(
    ("settings", "libraries", "flags", "extras"),
    [
        (["monitor.toml"], ["gpiozero", "rhino3dm"], [], {"gpio", "web", "rhino"}),
        (["monitor.toml"], ["gpiozero", "aiohttp"], ["--shore"], {"gpio", "web", "shore"}),
        (["shore.env"], ["psycopg"], [], {"shore", "postgres"}),
        (["monitor.toml", "shore.env"], ["apprise"], [], {"gpio", "web", "shore"}),
    ],
)
def test_an_upgrade_keeps_the_extras_and_a_shore_stays_a_shore(tmp_path, settings, libraries, flags, extras):
    old = tmp_path / "opt/adriza/releases/old"
    for name in libraries:
        (old / "lib/python3.11/site-packages" / name).mkdir(parents=True)
    (tmp_path / "opt/adriza/current").symlink_to(old)
    (tmp_path / "etc/adriza").mkdir(parents=True)
    for name in settings:
        (tmp_path / "etc/adriza" / name).touch()
    (python := tmp_path / "python").write_text(_PYTHON)
    python.chmod(0o755)
    command = [TESTS.parent / "install.sh", "--root", tmp_path, *flags]
    done = subprocess.run(command, env=os.environ | {"PYTHON": str(python)}, capture_output=True, text=True, timeout=60)
    assert set(re.search(r"source\[(.*)\]", done.stdout)[1].split(",")) == extras
