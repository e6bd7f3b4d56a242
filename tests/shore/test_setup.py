"""`adriza shore init` and `add-boat`."""

import re
import shutil
import ssl
import subprocess
import tomllib

import pytest

from onboard.files.errors import InputError
from onboard.shore.setup import add_account, set_up
from tests.support.common import eventually
from tests.support.new_shore import load_deck, new_shore, until_heard


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_from_two_commands_to_a_call_about_a_real_alarm(boat, hook):
    with new_shore(boat, hook.url()) as where:
        until_heard(where)
        load_deck(boat, 19)
        eventually(hook.titles)
        load_deck(boat, 0)
        eventually(lambda: hook.calls[1:])
    assert [call["type"] for call in hook.calls] == ["failure", "success"]
    assert all("(seiner-19)" in call["message"] and "Stability too low" in call["message"] for call in hook.calls)


def test_secrets_are_their_owners_alone_and_the_certificate_passes_strict_checks(tmp_path):
    said = set_up(tmp_path, ["Frota.Example.", "::1"], 8884)
    lines = add_account(tmp_path, "peñón")
    assert tomllib.loads(lines)["telemetry"]["url"] == "mqtts://frota.example:8884"
    assert "\nlistener 8884\n" in (tmp_path / "mosquitto.conf").read_text()
    shared = {path.name for path in tmp_path.rglob("*") if path.stat().st_mode & 0o077}
    assert shared == {"mosquitto.conf", "ca.crt", "server.crt"}
    assert not [path for path in tmp_path.rglob("*password") if path.read_text().strip() in said + lines]
    verify = "openssl verify -x509_strict -purpose sslserver -verify_ip ::1 -CAfile ca.crt server.crt"
    subprocess.run(verify.split(), cwd=tmp_path, check=True, capture_output=True)
    ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(tmp_path / "server.crt", tmp_path / "server.key")


def test_the_printed_broker_can_be_run_by_a_user_who_is_not_root(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "/usr/local/bin:/usr/bin:/bin")
    assert shutil.which(re.search(r"(\S+) -c ", set_up(tmp_path, ["localhost"], 8883))[1])


def test_nothing_is_overwritten_and_a_refusal_leaves_nothing_behind(tmp_path):
    set_up(made := tmp_path / "made", ["localhost"], 8883)
    add_account(made, "a")
    (made / "boats/b").mkdir()
    (made / "boats/b/ca.crt").write_text("mine")
    (tmp_path / "shore.2.password").symlink_to(tmp_path / "nowhere")
    before = contents(tmp_path)
    for act, arguments, told in [
        (set_up, (made, ["localhost"], 8883), "exists already"),
        (set_up, (tmp_path, ["localhost"], 8883), "exists already"),
        (set_up, (tmp_path / "new", ["shore.example:8883"], 8883), "--port"),
        (add_account, (made, "a"), "already has an account"),
        (add_account, (made, "b"), "exists already"),
        (add_account, (tmp_path, "c"), "shore init"),
        *((add_account, (made, vessel), "not a boat's id") for vessel in ("shore.1", "../c", "c:d", "c\n", "")),
    ]:
        with pytest.raises(InputError, match=told):
            act(*arguments)
    assert contents(tmp_path) == before
