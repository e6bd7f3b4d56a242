"""Adriza in the guest, as the skipper and the installer meet it."""

import json
import shlex
from typing import Any

from bench.boot.card import MONITOR
from bench.boot.machine import Machine

GREEN, RED, GREY = "00AA00", "AA0000", "AAAAAA"
SCREEN = "adriza-screen"


class Wheelhouse(Machine):
    def text(self) -> str:
        """All that is written on the first console, once the screen has set that to UTF-8."""
        return self.run("iconv --from UTF-32LE --to UTF-8 /dev/vcsu1")

    def shows(self, words: str, within_s: float = 20.0) -> None:
        self.until(lambda: words in self.text(), f"the screen says {words!r}", within_s)

    def turns(self, colour: str, within_s: float = 60.0) -> float:
        """How long the banner took."""
        began_s = self.now_s
        self.until(lambda: self.corner() == colour, f"the banner turns {colour}", within_s)
        return self.now_s - began_s

    def snapshot(self) -> dict[str, Any]:
        return dict(json.loads(self.run("/opt/trial/ask {}")))

    def aboard(self, feed: str) -> float:
        return next(float(each["value"]) for each in self.snapshot()["loading"] if each["feed"] == feed)

    def alerts(self) -> set[str]:
        return {alert["key"] for alert in self.snapshot()["alerts"] if alert["state"] != "rectified"}

    def records(self) -> list[dict[str, Any]]:
        return list(map(json.loads, self.as_installer(f"adriza log export {MONITOR} --format jsonl").splitlines()))

    def doctor(self) -> tuple[int, str]:
        return self.attempt(f"runuser -u installer -- adriza doctor {MONITOR}")

    def as_installer(self, command: str) -> str:
        return self.run(f"runuser --login installer --command {shlex.quote(command)}")

    def unit(self, name: str, key: str) -> str:
        return self.run(f"systemctl show --value --property {key} {name}")

    def console_in_front(self) -> str:
        return self.run("cat /sys/class/tty/tty0/active")
