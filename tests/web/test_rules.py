"""The page's own rules, with a clock that is turned by hand."""

import asyncio
import errno
import os
import re
import socket
from unittest import mock

import pytest

from onboard.daemon.data_folder import USUAL_FOLDER
from onboard.installation.settings import MonitorFile
from onboard.web import codes, commands
from onboard.web.addresses import Site
from onboard.web.devices import Device, Devices
from onboard.web.words import words_json
from tests.support.common import TESTS

BOW, STERN = Device("Bow", "1"), Device("Stern", "2")
ADD = {"do": "add", "feed": "loads.deck", "amount": 0.4}
STATIC = TESTS.parent / "onboard/web/static"


def offered(now_s=0.0):
    offers = codes.Codes()
    offers.offer(now_s)
    return offers, offers.standing(now_s)[0]


def test_a_code_pairs_once_and_for_two_minutes():
    offers, code = offered()
    assert offers.redeem(f"{code[:4]} {code[4:]}", "a", 119)
    assert not offers.redeem(code, "a", 119)
    offers, code = offered()
    assert not offers.redeem(code, "a", 120)
    assert not offers.redeem("", "a", 121)


def test_five_wrong_guesses_stop_an_address_and_fifty_end_the_code():
    for addresses, is_left in (1, True), (10, False):
        offers, code = offered()
        assert not any(offers.redeem("x", str(address), 1) for address in range(addresses) for _ in range(5))
        with pytest.raises(codes.TooManyGuessesError):
            offers.redeem(code, "0", 2)
        assert bool(offers.standing(2)) == is_left
    with pytest.raises(codes.TooManyGuessesError):
        offers.redeem(code, "new", 2)
    offers.offer(3)
    assert offers.redeem(offers.standing(3)[0], "0", 3)


def test_names_are_printable_and_differ_and_a_damaged_file_costs_only_its_device(tmp_path):
    devices = Devices(tmp_path)
    paired = [asyncio.run(devices.pair(name)) for name in ("Proa\x1b[2J\u202e\n", "Popa", "POPA", "x" * 99, "x" * 99)]
    assert [device.name for device, _ in paired] == ["Proa [2J", "Popa", "POPA 2", "x" * 24, "x" * 21 + " 2"]
    next(tmp_path.glob(f"{paired[0][0].token_hash}*")).write_bytes(bytes(8))
    again = Devices(tmp_path)
    assert [again.with_token(token) for _, token in paired] == [None, *(device for device, _ in paired[1:])]


def test_a_pairing_is_on_disk_before_it_counts(tmp_path):
    devices, synced = Devices(tmp_path), []
    with mock.patch("os.fsync", lambda number: synced.append(os.path.realpath(f"/proc/self/fd/{number}"))):
        asyncio.run(devices.pair("Bow"))
    assert (synced[0].endswith(".draft"), synced[1:]) == (True, [str(tmp_path)])
    with mock.patch("os.fsync", side_effect=OSError(errno.ENOSPC, "full")), pytest.raises(OSError, match="full"):
        asyncio.run(devices.pair("Stern"))
    assert [device.name for device in devices.all] == ["Bow"]
    assert len(list(tmp_path.iterdir())) == 1


class Sender:
    """Its daemon queries whatever is not sure."""

    def __init__(self):
        self.commands, self.passed_on = commands.Commands(), []

    async def _daemon(self, command):
        self.passed_on.append(command)
        return {"refused": None, "query": "sure" not in command, "saved": True}

    def send(self, command, ticket_s, now_s=None, device=BOW, ticket=None):
        ticket = ticket or self.commands.ticket(ticket_s)
        return self.commands.once(device, ticket, command, now_s or ticket_s, self._daemon)


def test_a_repeat_is_not_passed_on_and_a_late_command_is_not_obeyed():
    async def run():
        await asyncio.gather(sender.send(ADD, 1), sender.send(ADD, 1))
        await sender.send(ADD, 1, now_s=30)
        for late in (
            {"ticket_s": 20},
            {"ticket_s": 1, "now_s": 100},
            {"ticket_s": 0, "ticket": Sender().commands.ticket(31)},
        ):
            with pytest.raises(commands.LapsedError):
                await sender.send(ADD, **{"now_s": 31} | late)

    sender = Sender()
    asyncio.run(run())
    assert sender.passed_on == [ADD | {"device": "Bow"}]


def test_sure_answers_only_the_query_that_was_put_to_that_device_and_only_once():
    async def refused(*given, **named):
        with pytest.raises(commands.LapsedError):
            await sender.send(*given, **named)

    async def run():
        await refused(sure, 1)
        await sender.send(ADD, 2)
        await refused(sure, 3, device=STERN)
        await refused(sure | {"amount": 9}, 3)
        await sender.send(sure, 3)
        await refused(sure, 4)
        await sender.send(ADD, 5)
        await refused(sure, 66)

    sender, sure = Sender(), ADD | {"sure": True}
    asyncio.run(run())
    assert ["sure" in each for each in sender.passed_on] == [False, True, False]


def test_one_device_cannot_fill_the_logbook_nor_use_up_the_share_of_another():
    async def run():
        for second in range(1, 31):
            await sender.send(ADD, second)
        with pytest.raises(commands.TooManyCommandsError):
            await sender.send(ADD, 31)
        await sender.send(ADD, 31, device=STERN)
        await sender.send(ADD, 62)

    sender = Sender()
    asyncio.run(run())
    assert len(sender.passed_on) == 32


def test_it_answers_only_to_names_that_no_other_site_can_own():
    site, own = Site("http", "10.42.0.1", 8080, "boat.example"), socket.gethostname().partition(".")[0]
    good = ["10.42.0.1:8080", "[::1]:8080", "localhost", "BOAT.example:8080", f"{own}.local:8080"]
    bad = [
        "",
        "other.example",
        "10.42.0.1.other.example",
        f"{own}.other.example",
        "other.example@10.42.0.1",
        "[::1",
        "a:b",
    ]
    assert [host for host in good + bad if site.answers_to(host)] == good
    assert Site("https", "fd00::1", 8443, None).urls() == ["https://[fd00::1]:8443"]


def test_a_phone_is_never_sent_to_the_address_that_means_all():
    assert not any("0.0.0.0" in url for url in Site("http", "0.0.0.0", 8080, None).urls())


def test_the_page_looks_for_the_same_data_folder_as_the_daemon():
    assert MonitorFile.model_fields["data_dir"].default == USUAL_FOLDER


def test_the_page_has_a_word_for_each_label_and_takes_nothing_from_outside():
    source = "".join(path.read_text() for path in STATIC.iterdir() if path.suffix != ".svg")
    words = words_json()["gl"]
    assert set(re.findall(r'(?:say\(|data-word=)"(\w+)"', source)) - words.keys() == set()
    assert {key for key in words if f'"{key}"' not in source} == set()
    assert not re.search(r"https?:|innerHTML|insertAdjacentHTML", source)
