"""A new installation: a trip, the keys, a screen that stops, and a power cut."""

import json
import os
import re
import shlex

from bench.boot import debian
from bench.boot.card import Card
from bench.boot.host import WORK, check
from bench.boot.trip import Trip
from bench.boot.wheelhouse import GREEN, GREY, RED, SCREEN, Wheelhouse

_HIDING_KEYS = "scroll_lock", "ctrl-s", "ctrl-z", "alt-f2", "ctrl-alt-f3", "alt-right", "ctrl-alt-delete"
_WATCHDOG_S = 10
_WATER, _ENTRIES, _CUT_AFTER = "tanks.water", range(1, 101), 20


def try_first_install() -> None:
    card, trip = Card(WORK / "card", debian.base()), Trip()
    card.take_source()
    card.install()
    card.write_her_files()
    disk = card.as_disk()
    with Wheelhouse(card.root, disk, trip.next_bytes) as boat:
        _start(boat)
        _fish(boat, trip)
        _stop_the_screen(boat)
        _lose_the_screen(boat)
        confirmed = _enter_until_the_power_is_cut(boat)
    with Wheelhouse(card.root, disk, trip.next_bytes) as boat:
        _resume(boat, confirmed)
        _serve_phones(boat)


def _start(boat: Wheelhouse) -> None:
    _pretend_two_cores(boat)
    boat.as_installer("sudo systemctl enable --now adriza adriza-screen")
    boat.turns(GREEN)
    check(boat.run("stty --file /dev/tty1 size") == "30 100", "The screen is green, on a console of 100 by 30")
    boat.photograph("01-green")
    check(_is_real_time(boat), "Every thread of the daemon has real-time priority, in its sandbox")
    check(boat.run("cat /sys/module/kernel/parameters/consoleblank") == "0", "The console no longer blanks")
    boat.run(r"printf '\033[16;2HSCRIBBLE' >/dev/tty1")
    boat.until(lambda: "SCRIBBLE" not in boat.text(), "the screen paints over what the system wrote", 6)
    status, report = boat.doctor()
    check(status == 0 and "screen is drawing" in report, "The doctor finds no fault", report)


def _pretend_two_cores(boat: Wheelhouse) -> None:
    """Until the power is cut. With one core the daemon takes no priority, and two take too long to emulate."""
    folder, bind = "/run/systemd/system/adriza.service.d", "BindReadOnlyPaths=/run/cores:/sys/devices/system/cpu/online"
    boat.run(f"echo 0-1 >/run/cores && mkdir -p {folder} && (echo '[Service]'; echo {bind}) >{folder}/cores.conf")
    boat.run("systemctl daemon-reload")


def _is_real_time(boat: Wheelhouse) -> bool:
    """The 41st field of a thread's status is its policy."""
    policies = boat.run(f"cut -d' ' -f41 /proc/{boat.unit('adriza', 'MainPID')}/task/*/stat").split()
    return set(policies) == {str(os.SCHED_RR)}


def _fish(boat: Wheelhouse, trip: Trip) -> None:
    trip.change(4, speed_kn=0.5, fuel_percent=95)
    screen = boat.unit(SCREEN, "MainPID")
    boat.press("c", "1", "4")
    boat.shows("Entered: Catch on deck")
    check(boat.aboard("loads.deck") > 0, "Catch is entered from the keyboard")
    for key in _HIDING_KEYS:
        boat.press(key)
        before = boat.text()
        boat.until(lambda: boat.text() != before, f"the screen's clock goes on after {key}", 4)  # noqa: B023
        is_undisturbed = (boat.console_in_front(), boat.unit(SCREEN, "MainPID")) == ("tty1", screen)
        check(is_undisturbed, f"The screen goes on after {key}")
    boat.press("scroll_lock")
    trip.change(1, hook_t=3.0)
    boat.turns(RED, 10)
    check("lift_heavy" in boat.alerts(), "A heavy lift on the serial port turns the screen red, after Scroll Lock")
    for frame in "ab":  # the headline flashes
        boat.photograph(f"02-danger-{frame}")
        boat.pause(0.5)
    boat.press("n", "i", "1")
    boat.shows("Captura")
    boat.pause(2)  # the daemon's words follow the screen's own
    boat.photograph("03-night-in-galician")
    boat.press("n", "a")
    trip.change(1, hook_t=0.0)
    boat.turns(GREEN)


def _stop_the_screen(boat: Wheelhouse) -> None:
    for signal, within_s in ("STOP", _WATCHDOG_S + 2), ("KILL", 2):
        boat.run(f"kill -{signal} {boat.unit(SCREEN, 'MainPID')}")
        took_s = boat.turns(GREY, within_s)
        boat.shows("The screen has stopped", 1)
        boat.photograph(f"04-after-{signal.lower()}")
        boat.turns(GREEN)
        check("screen_lost" not in boat.alerts(), f"After SIG{signal}, green goes in {took_s:.0f} s and comes back")
    check("Watchdog timeout" in boat.run(f"journalctl --unit {SCREEN}"), "It was systemd's watchdog that acted")

    boat.press("ctrl-q")
    boat.shows("The screen has stopped")
    boat.press("alt-f2")
    boat.until(lambda: "login:" in boat.run("cat /dev/vcs2 || true"), "a login on the second console")
    boat.until(lambda: boat.unit(SCREEN, "ActiveState") == "active", "the screen starts again")
    check(boat.console_in_front() == "tty2", "Ctrl+Q and then Alt+F2 give the installer a login")


def _lose_the_screen(boat: Wheelhouse) -> None:
    """It is still hidden behind the login."""
    boat.until(lambda: "screen_lost" in boat.alerts(), "the daemon misses the screen", every_s=4)
    check(boat.snapshot()["screen"]["sound"]["tones"], "The daemon sounds for a screen that is hidden")
    boat.until(lambda: boat.console_in_front() == "tty1", "the screen comes to the front", every_s=2)
    boat.until(lambda: "screen_lost" not in boat.alerts(), "the alert ends", 10)
    check(boat.corner() == GREEN, "The screen comes back by itself from behind an idle login")
    boat.photograph("05-back")

    boat.run(f"systemctl stop {SCREEN}")
    boat.pause(_WATCHDOG_S)
    status, report = boat.doctor()
    check(status == 1 and re.search("FAULT +screen", report), "The doctor finds a screen that has gone", report)


def _enter_until_the_power_is_cut(boat: Wheelhouse) -> int:
    """How many entries were confirmed as saved. The first sets her water to 1 %, and so on."""
    entry = json.dumps({"command": {"do": "set", "feed": _WATER, "amount": 0, "sure": True}}).replace("0", "%g")
    boat.begin(f"seq --format {shlex.quote(entry)} {len(_ENTRIES)} | xargs --delimiter '\\n' /opt/trial/ask")
    replies = [boat.next_line() for _ in range(_CUT_AFTER)]
    boat.cut_power()
    replies += [line for line in iter(boat.next_line, b"") if line.endswith(b"}\n")]
    is_midway = all(json.loads(reply)["saved"] for reply in replies) and len(replies) < len(_ENTRIES)
    check(is_midway, f"The power is cut in a run of entries, with {len(replies)} confirmed", replies)
    return len(replies)


def _resume(boat: Wheelhouse, confirmed: int) -> None:
    boat.until(lambda: {boat.unit(name, "ActiveState") for name in ("adriza", SCREEN)} == {"active"}, "both start")
    boat.shows("Captura")  # in the language that it was left in
    boat.photograph("06-after-the-power-cut")
    check("screen_lost" not in boat.alerts(), "Both services start by themselves, with no alert for the screen")
    kept = [record["amount"] for record in boat.records() if record["kind"] == "entry" and record.get("feed") == _WATER]
    check(kept[:confirmed] == list(_ENTRIES[:confirmed]), "The logbook has every confirmed entry", kept)
    check(boat.aboard(_WATER) == kept[-1] and boat.aboard("loads.deck") > 0, "She resumes her loading")

    boat.as_installer("sudo systemctl disable --now adriza-screen")
    is_unwatched = json.loads(boat.run("""/opt/trial/ask '{"wheelhouse": "ask"}'"""))["silent_s"] is None
    check(is_unwatched, "The daemon expects no screen once its service is disabled")
    check("Watching Ardora" in boat.as_installer("sudo journalctl -u adriza"), "The journal has the daemon's messages")


def _serve_phones(boat: Wheelhouse) -> None:
    check(boat.unit("adriza-web", "UnitFileState") == "disabled", "The page for phones is installed, and is off")
    boat.run("echo ADRIZA_LISTEN=127.0.0.1:8080 >/etc/adriza/web.env; systemctl enable --now adriza-web")
    fetch = r"exec 3<>/dev/tcp/127.0.0.1/8080; printf 'GET / HTTP/1.0\r\nHost: 127.0.0.1:8080\r\n\r\n' >&3; head -1 <&3"
    check("200" in (reply := boat.run(fetch)), "Once it is enabled, it answers", reply)
