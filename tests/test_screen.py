"""The screen against the real daemon, at 80×24."""

import asyncio
import signal

from onboard.ui.app import SkipperApp
from onboard.ui.gz_plot import gz_plot
from tests.support import edit

# What the default font of a Linux console has, beyond ASCII and Latin-1.
CONSOLE_GLYPHS = set("▀▄█░│─┌┐└┘═║╔╗╚╝")


def text_of(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def shows(pilot, *texts):
    async with asyncio.timeout(20):
        while not all(text in text_of(pilot.app) for text in texts):
            await pilot.pause(0.05)
    return text_of(pilot.app)


def drive(live, steps):
    async def run():
        async with SkipperApp(live.data_dir).run_test(size=(80, 24), notifications=True) as pilot:
            await steps(pilot)

    asyncio.run(run())


def test_entering_catch_turns_her_red_and_every_page_shows_names_as_typed(live, boat):
    edit(boat / "vessel.toml", '"Fuel"', '"Tank [/aft]"')
    edit(boat / "vessel.toml", '"Seiner 19"', '"[b]Mariña :ship:"')
    live.start()

    async def steps(pilot):
        home = await shows(
            pilot, "No alerts.", "Tank [/aft]", "[b]Mariña :ship:", "of 5 modes", "CMO 1.1", "e70", "floods at"
        )
        assert {letter for letter in home if ord(letter) > 255} <= CONSOLE_GLYPHS
        assert pilot.app.query_one("Banner").has_class("safe")
        await pilot.press("enter")
        await shows(pilot, "Tank [/aft] is read by its sensor.")
        await pilot.press("down", "down", "down", "enter")
        await shows(pilot, "Catch on deck: now 0.00 t")
        await pilot.press("x", "enter")
        await shows(pilot, "That is not a number")
        await pilot.press("backspace", *"+16,5", "enter")
        await shows(pilot, "Stability too low (NEW)", "16.50 t")
        assert pilot.app.query_one("Banner").has_class("danger")
        await pilot.press("a")
        await shows(pilot, "Stability too low (seen)")
        await pilot.press("g")
        await shows(pilot, "FAILS CMO 1.1")
        await pilot.press("down", "down", "down", "enter")
        await shows(pilot, "CMO 0.9", "Ría de Vigo (by hand)")
        for key, texts in [
            ("2", ["Displacement"]),
            ("end", ["Ikeda"]),
            ("3", ["Tank [/aft]", "Garbled"]),
            ("h", ["not type-approved"]),
        ]:
            await pilot.press(key)
            await shows(pilot, *texts)

    drive(live, steps)


def test_with_twelve_sensors_lost_every_alert_and_name_can_be_read(live, boat):
    with (boat / "vessel.toml").open("a") as vessel, live.monitor.open("a") as monitor:
        for number in range(11):
            vessel.write(f'\n[tanks.t{number}]\nname = "Tanque de gasóleo de proa {number}"\ndensity_t_m3 = 1')
            vessel.write("\nbox_m = [[8, 9], [1, 2], [1, 2]]")
            monitor.write(f'\n[[sensors]]\nfeeds = "tanks.t{number}"\nxdr = "T{number}"\ntimeout_s = 1')
    (live.data_dir / "logbook.sqlite").touch()
    live.says["roll"] = "IIXDR,A,40,D,ROLL"
    live.start()
    headlines = "Heeling too far", "Stability too low", "Sensor lost", "Check the loading"
    drive(live, lambda pilot: shows(pilot, *headlines, "> Slacken", "and 10 more", "de proa 1 "))


def test_when_snapshots_stop_nothing_old_stays_on_screen_and_it_comes_back(live):
    async def steps(pilot):
        await shows(pilot, "not answering")
        await asyncio.to_thread(live.start)
        await shows(pilot, "No alerts.")
        await pilot.click("Loads", offset=(5, 2))
        await shows(pilot, "Fresh water: now")
        live.process.send_signal(signal.SIGSTOP)
        assert "GM" not in await shows(pilot, "not answering")
        assert pilot.app.query_one("Banner").has_class("unknown")
        live.process.send_signal(signal.SIGCONT)
        await shows(pilot, "GM")

    drive(live, steps)


def test_the_plot_puts_the_curve_where_its_axes_say():
    curve = {"heel_deg": list(range(91)), "gz_m": [0.4 - abs(heel - 30) * 0.4 / 30 for heel in range(91)]}
    lines = gz_plot({"afloat": True, "gz": curve, "flooding_angle_deg": 75.5}, 95, 11).plain.split("\n")
    top, zero, under = (lines[index][5:] for index in (0, 7, 8))
    assert (lines[0][:3], lines[7][:3], lines[10].index("30°")) == ("0.4", "  0", 35)
    assert (top[29:31], top[:26].strip(), top[75]) == ("██", "", "█")
    assert (zero[4:56], under[:60].strip(), under[64:75]) == ("█" * 52, "", "█" * 11)
