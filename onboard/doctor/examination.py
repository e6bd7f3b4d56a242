"""Runs every check in turn."""

import asyncio
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from onboard.daemon import last_good
from onboard.daemon.address import is_served
from onboard.daemon.client import Daemon, NoDaemonError
from onboard.daemon.file_check import examine
from onboard.doctor import computer, links
from onboard.doctor.finding import Finding, fault, note, well
from onboard.doctor.permissions import Account, group_name, permissions
from onboard.doctor.screen import screen
from onboard.files.errors import InputError
from onboard.json_types.status import StatusJson
from onboard.monitor.alerts.table import RULES_BY_KEY


def examination(monitor: Path, listen_s: float) -> Iterator[tuple[str, Iterable[Finding]]]:
    """By subject. Raises InputError if there are no good files to go by."""
    found, _ = examine(monitor)
    if isinstance(found, InputError):
        installation = last_good.in_place_of(monitor, found)
        yield "files", [fault(str(found), "Until that is mended, the daemon goes by the last good files, as below.")]
    else:
        installation = found
        yield "files", [well(f"The {len(found.files)} files of {found.vessel.spec.name} pass.")]
    settings, data_dir = installation.settings, last_good.find_daemon(monitor)[0]
    account, (seen, findings) = Account.of_daemon(data_dir), _ask_daemon(monitor, data_dir, listen_s)
    yield "daemon", findings
    if seen:
        yield "screen", screen(data_dir)
    yield "permissions", permissions(installation, account)
    yield "disk", computer.disk(data_dir)
    yield "clock", computer.clock(data_dir)
    if wired := dict(settings.pins):
        yield "pins", computer.pins(wired, account)
    if is_alone := seen is None and not any(each.grade == "FAULT" for each in findings):  # or the links are a daemon's
        seen = links.listen(installation, listen_s)
    for port in settings.serial:
        yield "port", links.port(port, seen, account)
    if seen and settings.broker:
        yield "broker", links.broker(settings.broker.url, seen, any(each.topic for each in installation.sensors))
    if seen:
        yield "sensor", links.sensors(installation, seen)
    yield "uplink", links.uplink(installation, may_log_in=is_alone)


def _ask_daemon(monitor: Path, data_dir: Path, listen_s: float) -> tuple[StatusJson | None, list[Finding]]:
    try:
        seen = asyncio.run(links.ask(Daemon(data_dir, "en"), listen_s))
    except NoDaemonError as error:
        if isinstance(error.__cause__, PermissionError):
            group = group_name(data_dir.stat().st_gid) if os.access(data_dir, os.F_OK) else "adriza"
            return None, [fault("You may not ask it.", f"sudo usermod -aG {group} $USER; then log in again.")]
        if is_served(data_dir):
            return None, [fault("It runs, but does not answer.", "sudo systemctl restart adriza")]
        fix = f"sudo systemctl enable --now adriza; or by hand: adriza run {monitor}"
        return None, [note("None is running, so nothing watches her.", fix)]
    ailments = [
        fault(f"{alert['headline']}: {alert['detail']}", rule.installer_fix)
        for alert in seen["alerts"]
        if (rule := RULES_BY_KEY.get(alert["key"])) and rule.installer_fix and alert["state"] != "rectified"
    ]
    return seen, [well(f"It answers. Her state is {seen['state']}."), *ailments]
