"""The page's real process against the real daemon, asked by a phone, a stranger and the wheelhouse screen."""

import contextlib
import http.client
import re
import signal
import socket
import ssl
import subprocess
from pathlib import Path

import pytest
import segno

from onboard.files.errors import InputError
from onboard.ui.theme import Theme
from onboard.web.addresses import Site
from onboard.web.connections import MOST_A_DEVICE, MOST_STRANGERS
from onboard.web.devices import MOST_DEVICES
from onboard.web.process import find_data_dir, run
from onboard.web.routes import Routes
from tests.support.common import adriza, edit, eventually
from tests.support.live import amounts
from tests.ui.test_screen import drive
from tests.web.rig import Phone, Served

DECK = {"feed": "loads.deck"}
FILES = {"/", "/words.json"}


@pytest.fixture(scope="module")
def phone(served):
    return served.paired("Bow")


@pytest.fixture(scope="module")
def route_table(tmp_path_factory):
    app = Routes(tmp_path_factory.getbasetemp(), Site("http", "127.0.0.1", 0, None), None, None, None).application()
    table = [(route.method, route.resource.canonical) for route in app.router.routes()]
    assert {("GET", "/"), ("GET", "/api/snapshot"), ("POST", "/api/command")} < set(table)
    return table


def deck_t(aboard):
    return amounts(aboard.until(bool))["loads.deck"]


def tried_everywhere(phone, route_table, ticket, code, headers=()):
    """With bodies that would be obeyed from the right sender."""
    bodies = {
        "/api/command": {"ticket": ticket, "command": {"do": "add", "amount": 0.1, **DECK}},
        "/api/pair": {"code": code, "name": "Stranger"},
    }
    return {(method, path): phone.ask(method, path, bodies.get(path), headers) for method, path in route_table}


def test_a_device_that_is_unpaired_or_removed_learns_nothing_and_changes_nothing(aboard, served, phone, route_table):
    removed, mistaken = served.paired("Lost"), Phone(served.port)
    mistaken.token, snapshot = "ñ" * 43, removed.sees()
    served.wheelhouse("remove", name="Lost")
    for stranger in Phone(served.port), mistaken, removed:
        for (_, path), answer in tried_everywhere(stranger, route_table, snapshot["ticket"], "0").items():
            is_fixed_file = path in FILES or path.endswith((".js", ".css", ".svg"))
            assert answer.status == (200 if is_fixed_file else 401), path
            assert snapshot["vessel_name"].encode() not in answer.body
            assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert Phone(served.port).ask("GET", "/../monitor.toml").status == 401
    assert phone.ask("GET", "/../monitor.toml").status == 404
    assert deck_t(aboard) == 0


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"},
        {"Host": "rebound.example", "Origin": "http://rebound.example"},
        {"Host": "rebound.example"},
    ],
)
def test_every_route_refuses_another_site_even_with_a_token_and_the_code(aboard, served, phone, route_table, headers):
    table = [*route_table, ("OPTIONS", "/api/command")]
    answers = tried_everywhere(phone, table, phone.sees()["ticket"], served.code(), headers).values()
    assert {(answer.status, answer.headers["Access-Control-Allow-Origin"]) for answer in answers} == {(403, None)}
    assert (deck_t(aboard), bool(served.wheelhouse("list")["offer"])) == (0, True)


def test_all_but_four_commands_stay_in_the_wheelhouse(aboard, phone):
    before = aboard.until(bool)["screen"]["entries"], len(aboard.records("entry"))
    forms = [
        ("acknowledge", {}),
        ("land", {}),
        ("set", {"amount": 0, **DECK}),
        ("undo", {}),
        ("undo", {"number": None}),
    ]
    forms += [("add", {"amount": amount, **DECK}) for amount in (-1, 0, "1", True, float("nan"), float("inf"), 10**400)]
    forms += [("add", {"amount": 1, **DECK, **more}) for more in ({"device": "X"}, {"in_units": True}, {"sure": 1})]
    forms += [("move", {"source": "loads.deck", "target": None, "mass_t": 1}), ("silence", {"by": "screen"}), ([], {})]
    assert {phone.send(do, **fields).status for do, fields in forms} == {403}
    assert phone.send("add", amount=5, feed="tanks.water").json["refused"]
    assert phone.send("move", source="loads.hold", target="loads.deck", mass_t=0.1).json["refused"]
    assert phone.send("add", amount=0.1, sure=True, **DECK).status == 409
    assert (aboard.until(bool)["screen"]["entries"], len(aboard.records("entry"))) == before


def test_catch_is_added_once_stowed_and_undone_and_the_logbook_names_the_phone(aboard, served, phone):
    ticket = phone.sees()["ticket"]
    assert [phone.send("add", ticket, amount=0.4, **DECK).json["saved"] for _ in range(2)] == [True, True]
    assert deck_t(aboard) == 0.4
    assert phone.send("add", amount=0.4, **DECK).json["query"]
    assert phone.send("add", amount=0.4, sure=True, **DECK).json["saved"]
    (route,) = phone.sees(lambda snapshot: [each["most_t"] for each in snapshot["stow"]["places"]] == [0.8])["stow"][
        "places"
    ]
    assert phone.send(**route["command"], mass_t=0.8).json["saved"]
    assert deck_t(aboard) == 0

    other = served.paired("Stern")
    undo = phone.sees(lambda snapshot: "0.80" in snapshot["last_entry"])["undo"]["command"]
    assert (other.sees()["undo"], bool(other.send(**undo).json["refused"])) == (None, True)
    for more in range(3):
        assert phone.send("undo", number=undo["number"] + more).json["saved"]
    aboard.command("add", amount=0.1, **DECK)
    assert phone.send("undo", number=aboard.until(bool)["screen"]["entries"]).json["refused"]
    aboard.command("undo")
    assert [(each["do"], each["by"], each.get("device")) for each in aboard.records("entry")][-8:] == [
        *((do, "page", "Bow") for do in ("add", "add", "move", "undo", "undo", "undo")),
        ("add", "screen", None),
        ("undo", "screen", None),
    ]


def test_silence_from_a_phone_acknowledges_nothing(aboard, phone):
    aboard.says["hook"] = "3000"
    try:
        shown = phone.sees(lambda snapshot: snapshot["sound"]["tones"] == 3, "gl")
        assert (shown["state"], bool(shown["alerts"][0]["action"])) == ("danger", True)
        assert phone.send("silence").json["saved"]
        alert = aboard.until(bool)["screen"]["alerts"][0]
        assert (alert["state"], alert["asks_attention"]) == ("silenced", "danger")
        assert ("silenced", "Bow") in [(each["state"], each.get("device")) for each in aboard.records("alert")]
    finally:
        aboard.says["hook"] = "0"
    aboard.until_state("safe")


def test_a_daemon_that_hangs_gives_no_snapshot(aboard, phone):
    phone.sees()
    aboard.process.send_signal(signal.SIGSTOP)
    try:
        answer = phone.ask("GET", "/api/snapshot")
        for _ in range(5):  # what was on its way, and then two waits
            if answer.status == 200:
                assert answer.json["after_asking_s"] > -3
                answer = phone.ask("GET", f"/api/snapshot?after={answer.json['number']}")
        assert answer.status == 503
    finally:
        aboard.process.send_signal(signal.SIGCONT)
    phone.sees()


def is_closed(line):
    line.setblocking(False)
    try:
        return line.recv(1, socket.MSG_PEEK) == b""
    except OSError as error:
        return not isinstance(error, BlockingIOError)


def test_removal_cuts_a_live_connection(served):
    lost = served.paired("Overboard")
    with contextlib.closing(lost.connect()) as line:
        eventually(lambda: lost.ask("GET", "/api/snapshot", on=line).status == 200)
        assert {"name": "Overboard", "is_connected": True} in served.wheelhouse("list")["devices"]
        served.wheelhouse("remove", name="Overboard")
        with pytest.raises((ConnectionError, http.client.HTTPException)):
            lost.ask("GET", "/api/snapshot", on=line)


def test_guesses_are_limited_for_the_address_that_makes_them(served):
    guesser, code = Phone(served.port, "127.0.0.2"), served.code()
    assert [guesser.pair(guess).status for guess in (*"12345", code)] == [401] * 5 + [429]
    assert Phone(served.port).pair(code, "Honest").status == 200


def test_large_and_malformed_messages_are_refused_and_leave_no_trace(served, phone):
    logged, stranger = served.log.read_text(), Phone(served.port)
    assert stranger.ask("POST", "/api/pair", b" " * 5000).status == 413
    assert stranger.ask("POST", "/api/pair", iter([b" " * 2000])).status == 413
    assert phone.ask("POST", "/api/command", b" " * 5000).status == 413
    assert stranger.ask("GET", "/", headers={"X-Long": "x" * 9000}).status == 400
    assert stranger.ask("POST", "/api/pair", b"{}", {"Content-Type": "text/plain"}).status == 415
    for body in b"[" * 1000, b"\xff", b"null", b'{"code": 1, "name": "x"}', b'{"code": "1", "name": "\\ud800"}':
        assert stranger.ask("POST", "/api/pair", body).status == 400
    with socket.create_connection(("127.0.0.1", served.port)) as line:
        line.sendall(b"\x16\x03\x01 not HTTP\r\n\r\n")
        assert b" 400 " in line.recv(100)
    assert served.log.read_text() == logged


def test_strangers_push_out_only_each_other_and_a_device_only_itself(served, phone):
    greedy = served.paired("Greedy")
    with contextlib.ExitStack() as stack:
        kept, *own = (stack.enter_context(contextlib.closing(each.connect())) for each in [phone, *[greedy] * 8])
        phone.ask("GET", "/api/snapshot", on=kept)
        for line in own:
            greedy.ask("GET", "/api/snapshot", on=line)
        slow = stack.enter_context(contextlib.closing(Phone(served.port, "127.0.0.3").connect()))
        slow.connect()
        idle = [stack.enter_context(socket.create_connection(("127.0.0.1", served.port))) for _ in range(200)]
        assert phone.sees()  # on a new connection, which is accepted after all those
        assert sum(not is_closed(line) for line in idle) < MOST_STRANGERS
        assert sum(not is_closed(line.sock) for line in own) == MOST_A_DEVICE
        assert [phone.ask("GET", "/api/snapshot", on=line).status for line in (kept, slow)] == [200, 200]


def test_the_process_is_small_and_loads_no_numpy(served, phone):
    for language in ("gl", "es"):
        phone.sees(language=language)
    mapped = Path(f"/proc/{served.process.pid}/maps").read_text()
    assert ("aiohttp" in mapped, "numpy" in mapped, "pydantic" in mapped) == (True, False, False)
    assert served.peak_mb <= 60


_HALVES = {"█": (0, 0), "▀": (0, 1), "▄": (1, 0), " ": (1, 1)}  # 1 is dark


def modules(lines, size):
    cells = [[_HALVES[glyph] for glyph in line[:size]] for line in lines[4 : 4 + (size + 1) // 2]]
    return [[cell[half] for cell in row] for row in cells for half in (0, 1)][:size]


def test_the_screen_at_80_by_24_pairs_a_phone_by_a_whole_qr_code_and_removes_it(aboard, served, phone):
    async def steps(skipper):
        await skipper.taps("Menú", "Móbiles", "Vincular un")
        code = "".join(re.search(r"Código +(\d{4}) (\d{4})", await skipper.sees("Código", served.url)).groups())
        expected = [list(row) for row in segno.make_qr(f"{served.url}/#{code}", error="L").matrix_iter(border=4)]
        assert modules(skipper.lines, len(expected)) == expected
        new.token = new.pair(code, "[b]Proa").json["token"]
        await skipper.sees("O móbil [b]Proa está vinculado.")
        await skipper.taps("Aceptar", "Menú", "Móbiles", "[b]Proa", "Si  ")
        await skipper.sees("Quitouse")
        assert new.ask("GET", "/api/snapshot").status == 401

        await skipper.taps("Aceptar", "Menú", "Móbiles", "Vincular un")
        await skipper.sees("Código")
        aboard.says["hook"] = "3000"
        await skipper.sees("Silenciar", "■")  # the code has given way to the alarm

        served.kill()
        await skipper.press("v")
        await skipper.sees("está apagada")

    new = Phone(served.port)
    try:
        drive(aboard, steps, theme=Theme("gl", night=True))
    finally:
        aboard.says["hook"] = "0"
        served.kill()
        served.start()


def test_pairings_outlast_a_kill_with_no_token_on_disk_and_their_number_is_bounded(boat):
    with Served(boat / "monitor.toml") as served:
        phones = [served.paired("Phone") for _ in range(MOST_DEVICES)]
        assert served.wheelhouse("offer")["offer"] is None
        served.wheelhouse("remove", name="Phone")
        served.kill()
        stored = b"".join(path.name.encode() + path.read_bytes() for path in (boat / "data/web").glob("*.device"))
        assert not any(phone.token.encode() in stored for phone in phones)
        served.start()
        assert [phone.ask("GET", "/api/snapshot").status for phone in phones[:2]] == [401, 503]  # there is no daemon
        served.process.terminate()
        assert (served.process.wait(), "Traceback" in served.log.read_text()) == (0, False)


def test_it_takes_a_certificate(boat):
    cert, key = boat / "cert.pem", boat / "key.pem"
    subject = ["-subj", "/CN=boat", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert]
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", *subject], check=True, capture_output=True
    )
    with Served(boat / "monitor.toml", "--cert-file", cert, "--key-file", key, "--name", "boat.example") as served:
        phone = served.paired("Bow", tls=ssl.create_default_context(cafile=cert))
        assert served.url == f"https://boat.example:{served.port}"
        for scheme, status in ("https", 200), ("http", 403):
            headers = {"Host": "boat.example", "Origin": f"{scheme}://boat.example"}
            assert phone.ask("GET", "/", headers=headers).status == status


def test_bad_input_is_one_message_and_status_2(aboard, served):
    done = adriza("web", aboard.monitor, "--listen", "127.0.0.1:0")
    assert (done.returncode, "already serves" in done.stderr, done.stderr.count("\n")) == (2, True, 1)
    for monitor, listen, name, cert_file, told in [
        (aboard.monitor, "8080", None, None, "is not HOST:PORT"),
        (aboard.monitor, f"127.0.0.1:{served.port}", None, None, r"in use\)\. Give"),
        (aboard.monitor, "127.0.0.1:0", "http://boat", None, "not a host name"),
        (aboard.monitor, "127.0.0.1:0", None, aboard.monitor, "PEM"),
        (aboard.monitor.with_name("vessel.toml"), "127.0.0.1:0", None, None, "not a sound monitor file"),
    ]:
        with pytest.raises(InputError, match=told):
            run(monitor, listen, name, cert_file, None)


def test_it_finds_the_daemon_whose_monitor_file_has_been_broken(aboard):
    edit(aboard.monitor, "vessel =", "vessel ==")
    assert find_data_dir(aboard.monitor).resolve() == aboard.data_dir.resolve()
