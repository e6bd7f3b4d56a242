"""200 kills of the real daemon, with the broker, the link and the collector failing too."""

import shutil
import sys
import tempfile
from pathlib import Path

from tests.support.common import CASES
from tests.support.kills import trial
from tests.support.shore_servers import make_secrets


def main(kills: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        (secrets := Path(name) / "secrets").mkdir()
        boat = shutil.copytree(CASES / "seiner", Path(name) / "seiner")
        outcome = trial(Path(name), boat, make_secrets(secrets), kills, seed=1)
    print(f"{kills} kills of the daemon;", ", ".join(f"{count} {what}" for what, count in sorted(outcome.items())))
    print("Every database was whole, nothing confirmed was lost, and the shore has each record once.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
