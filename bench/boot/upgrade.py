"""An upgrade from the last release; then upgrades of a running boat, of which some must fail."""

import json
import shlex
import shutil
from pathlib import Path

from bench.boot import debian
from bench.boot.card import MONITOR, SOURCE, Card
from bench.boot.host import CHECKOUT, WORK, cached, check, emptied, run
from bench.boot.trip import Trip
from bench.boot.wheelhouse import GREEN, SCREEN, Wheelhouse

RELEASE = "fc0133f"
_ENTERED = {"tanks.water": 63.0, "loads.hold": 2.5}
_FINGERPRINT = "sha256sum /etc/adriza/*.toml /etc/adriza/*.csv"
_IN_FORCE = "readlink /opt/adriza/current; ls /opt/adriza/releases"
_FLAWS = {"that does not take her files": "exit 2", "whose daemon ends at once": '[ "$1" = check ]; exit'}


def try_upgrade() -> None:
    card = Card(WORK / "card", cached(f"{debian.base().name}-with-{RELEASE}", _install_the_release))
    files, export = card.run(_FINGERPRINT), card.run(f"adriza log export {MONITOR}")
    records = list(map(json.loads, export.splitlines()))

    card.take_source()
    before = card.run(_IN_FORCE)
    card.run(f"cd {SOURCE}; echo numpy==1.0 >constraints.txt; if ./install.sh; then exit 1; fi")
    check(card.run(_IN_FORCE) == before, "An upgrade with a library that cannot be had changes nothing")
    card.take_source()
    card.install()

    with Wheelhouse(card.root, card.as_disk(), Trip().next_bytes) as boat:
        boat.turns(GREEN, 120)
        boat.photograph("07-upgraded")
        check(boat.unit(SCREEN, "WatchdogUSec") == "10s", f"After an upgrade from {RELEASE}, the new services start")
        check({feed: boat.aboard(feed) for feed in _ENTERED} == _ENTERED, "She resumes the old release's loading")
        _upgrade_while_running(boat)
        check(boat.run(_FINGERPRINT) == files.strip(), "Her files are as they were")
        now = boat.records()
        is_kept = len(now) > len(records) and all(a.items() <= b.items() for a, b in zip(records, now, strict=False))
        check(is_kept, f"Her logbook goes on from the old release's {len(records)} records")


def _install_the_release(root: Path) -> None:
    """By its own install.sh. Its daemon then takes her entries."""
    source, card = emptied(WORK / RELEASE), Card(root, debian.base())
    run("git", "-C", CHECKOUT, "archive", "--output", source / "release.tar", RELEASE)
    shutil.unpack_archive(source / "release.tar", source)
    card.take_source(source)
    card.install()
    card.write_her_files()
    entries = [
        {"command": {"do": "set", "feed": feed, "amount": each, "sure": True}} for feed, each in _ENTERED.items()
    ]
    card.run(f"""
        systemctl enable adriza {SCREEN}
        setpriv --reuid adriza --regid adriza --init-groups adriza run {MONITOR} &
        for _ in $(seq 600); do /opt/trial/ask {{}} && break; sleep 1; done
        /opt/trial/ask {shlex.join(map(json.dumps, entries))}
        kill $!; wait""")


def _upgrade_while_running(boat: Wheelhouse) -> None:
    def install(flaw: str) -> tuple[int, str]:
        return boat.attempt(f"FLAW={shlex.quote(flaw)} PYTHON=/opt/trial/quick-python {SOURCE}/install.sh")

    before = boat.run(_IN_FORCE)
    for name, flaw in _FLAWS.items():
        status, said = install(flaw)
        is_back = boat.run(_IN_FORCE) == before and boat.unit("adriza", "ActiveState") == "active"
        check(status and is_back, f"A release {name} is refused, and the one before it runs", said)
    screen = boat.unit(SCREEN, "MainPID")
    status, said = install("")
    check(status == 0 and boat.run(_IN_FORCE) != before, "A sound release takes over from the running one", said)
    boat.until(lambda: boat.unit(SCREEN, "MainPID") not in ("0", screen), "the screen is started again")
    boat.turns(GREEN)
