"""Every network link at once, through the real daemon and `doctor`, while their servers die and come back."""

import asyncio
import contextlib
import itertools
import ssl

from pytest import approx

from onboard.daemon import client
from onboard.monitor.alerts.table import RULES
from onboard.sensors.nmea0183 import sentence
from tests.sensors import stand_ins
from tests.sensors.stand_ins import HOST, StandIn, send, udp_url
from tests.support.common import adriza, eventually
from tests.support.devices import Multiplexer, repeating
from tests.support.floodable import floodable
from tests.support.forked import Forked

MONITOR = """
vessel = "vessel.toml"
condition = "departure.toml"
serial = [
    {{ port = "{0}", protocol = "signalk" }},
    {{ port = "{1}" }},
    {{ port = "{2}", protocol = "gpsd" }},
    {{ port = "{3}", protocol = "modbus_tcp", reply_within_s = 2 }},
    {{ port = "{udp}", sender = "{host}" }},
    {{ port = "{plotter}", alerts = ["ALR", "ALF"] }},
]
sensors = [
    {{ feeds = "tanks.fuel", path = "tanks.fuel.0.currentLevel", timeout_s = 60 }},
    {{ feeds = "tanks.water", path = "tanks.freshWater.0.currentLevel", timeout_s = 60 }},
    {{ feeds = "loads.hook", modbus = {{ unit_id = 1, address = 4 }}, unit = "kg", timeout_s = 60 }},
    {{ feeds = "doors.hatch", modbus = {{ unit_id = 1, address = 0, function = 2 }}, unit = "switch", timeout_s = 60 }},
]
"""
READ = {"tanks.fuel": 62.5, "tanks.water": 40, "loads.hook": 0.15, "latitude": 42.235, "doors.hatch": 1}
ACKNOWLEDGEMENTS = b"".join(sentence(f"IIACK,{rule.number:03}") for rule in RULES)
SILENCE = sentence("IIACN,,,0,0,S,C")


def tls(secrets):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(secrets / "server.crt", secrets / "server.key")
    return context


def test_each_link_is_read_and_joined_again_and_udp_silences_nothing(boat, secrets, monkeypatch):
    def until(holds):
        def matching():
            assert daemon.poll() is None, "the daemon has ended"
            with contextlib.suppress(client.NoDaemonError):
                snapshot = asyncio.run(client.Daemon(boat / "data").snapshot())
                return snapshot if holds(snapshot) else None

        return eventually(matching)

    def values(snapshot):
        return {each["feeds"]: round(each["value"], 3) for each in snapshot["sensors"] if each["value"] is not None}

    def links(snapshot, key):
        return {link["name"]: link[key] for link in snapshot["links"]}

    def sounding(snapshot):
        return {alert["key"] for alert in snapshot["alerts"] if alert["state"] == "active"}

    def talk():
        send(udp, sentence("IIXDR,A,0,D,ROLL"), sender="127.0.0.2")
        send(udp, sentence(f"IIXDR,A,{35 + next(jitter_deg)},D,ROLL"), ACKNOWLEDGEMENTS, SILENCE)
        plotter.write(b"".join(from_the_plotter))

    jitter_deg = itertools.cycle([0.05, -0.05])
    monkeypatch.setenv("SSL_CERT_FILE", str(secrets / "ca.crt"))
    servers = [StandIn(stand_ins.signalk_on_tcp), StandIn(stand_ins.signalk_on_websocket, "wss", tls(secrets))]
    servers += StandIn(stand_ins.gpsd), StandIn(stand_ins.modbus_tcp)
    urls, udp, plotter, from_the_plotter = [each.url for each in servers], udp_url(), Multiplexer(), []
    (monitor := floodable(boat) / "monitor.toml").write_text(
        MONITOR.format(*urls, udp=udp, host=HOST, plotter=plotter.url)
    )
    with contextlib.ExitStack() as stack:
        for end in (plotter.close, *(each.kill for each in servers)):
            stack.callback(end)
        stack.enter_context(repeating(talk, stand_ins.EVERY_S))
        daemon = stack.enter_context(Forked("run", monitor))
        until(lambda seen: READ.items() <= values(seen).items() and "heel" in sounding(seen))

        for server in servers:
            server.kill()
        dead = until(lambda seen: all(links(seen, "trouble")[url] == "Connection refused" for url in urls))
        said = adriza("doctor", monitor)
        assert (said.returncode, [url for url in urls if f"{url}: " not in said.stdout]) == (1, [])

        for server in servers:
            server.start()
        before = links(dead, "readings")
        back = until(lambda seen: all(links(seen, "readings")[url] > before[url] + 1 for url in [*urls, udp]))
        assert not any(links(back, "trouble").values())
        assert (values(back)["roll"], "heel" in sounding(back)) == (approx(35, abs=0.1), True)

        from_the_plotter.append(ACKNOWLEDGEMENTS)  # the same bytes, on a port that may acknowledge
        until(lambda seen: "heel" not in sounding(seen))


def test_a_websocket_with_an_unknown_certificate_says_so(secrets):
    server = StandIn(stand_ins.signalk_on_websocket, "wss", tls(secrets))
    try:
        said = adriza("decode", server.url, "--seconds", 60).stderr
        assert ("its certificate is not trusted" in said, "add that certificate" in said) == (True, True)
    finally:
        server.kill()
