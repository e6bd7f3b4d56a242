"""Pairing and removal on the wheelhouse screen, at 80 by 24."""

import re

import segno

from onboard.ui.theme import Theme
from tests.ui.test_screen import drive
from tests.web.rig import Phone, Served

_HALVES = {"█": (0, 0), "▀": (0, 1), "▄": (1, 0), " ": (1, 1)}  # 1 is dark


def modules(lines, size):
    cells = [[_HALVES[glyph] for glyph in line[:size]] for line in lines[4 : 4 + (size + 1) // 2]]
    return [[cell[half] for cell in row] for row in cells for half in (0, 1)][:size]


def test_the_screen_says_when_the_page_is_off(aboard):
    async def steps(skipper):
        await skipper.sees("Menu")
        await skipper.press("v")
        await skipper.sees("switched off")

    drive(aboard, steps)


def test_a_phone_is_paired_by_the_whole_qr_code_and_then_removed(aboard):
    async def steps(skipper):
        await skipper.taps("Menú", "Móbiles")
        code = "".join(re.search(r"Código +(\d{4}) (\d{4})", await skipper.sees("Código", served.url)).groups())
        expected = [list(row) for row in segno.make_qr(f"{served.url}/#{code}", error="L").matrix_iter(border=4)]
        assert modules(skipper.lines, len(expected)) == expected
        phone.token = phone.pair(code, "[b]Proa").json["token"]
        await skipper.sees("O móbil [b]Proa está vinculado.")
        await skipper.taps("Aceptar", "Menú", "Móbiles", "[b]Proa", "Si  ")
        await skipper.sees("Quitouse")
        assert phone.ask("GET", "/api/snapshot").status == 401

        await skipper.taps("Aceptar", "Menú", "Móbiles")
        await skipper.sees("Código")
        aboard.says["hook"] = "3000"
        await skipper.sees("Silenciar", "■")  # the code has given way to the alarm

    with Served(aboard.monitor, "--name", "adriza.local") as served:
        phone = Phone(served.port)
        drive(aboard, steps, theme=Theme("gl", night=True))
