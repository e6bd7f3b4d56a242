"""What a Linux console makes of the screen: its font, and its 16 colours."""

import ast
import subprocess
from dataclasses import replace

import pytest
from babel.messages.pofile import read_po
from rich.console import Console
from rich.style import Style

from onboard.ui import font, frame
from onboard.ui.console import AMBER
from onboard.ui.pager import PAGES, Pager
from onboard.ui.pages import alerts
from onboard.ui.theme import Theme
from onboard.ui.widgets import Legend, _face
from tests.support.common import TESTS
from tests.support.rig import Rig, run_jobs

SOURCE = TESTS.parent / "onboard"
# The kernel's, in drivers/tty/vt/vt.c.
COLOURS = [
    *("000000", "AA0000", "00AA00", "AA5500", "0000AA", "AA00AA", "00AAAA", "AAAAAA"),
    *("555555", "FF5555", "55FF55", "FFFF55", "5555FF", "FF55FF", "55FFFF", "FFFFFF"),
]
LEAST_CONTRAST = 3.0  # WCAG 2, 1.4.3, for large or bold type
PICTURES = set(" █▀▄■░▒")


def characters_drawn():
    """Every string in the screen's source but the docstrings, and every text in the three languages."""
    texts = []
    paths = {path for part in ("ui/**", "words", "monitor/views") for path in SOURCE.glob(f"{part}/*.py")}
    for path in paths - {SOURCE / "ui/font.py"}:  # which names the glyphs that it drops
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts += [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    for path in SOURCE.glob("words/*.po"):
        with path.open("rb") as file:
            texts += [f"{message.id}{message.string}" for message in read_po(file) if message.id]
    return {each for text in texts if isinstance(text, str) for each in text if each.isprintable()}


@pytest.mark.skipif(not font.LARGEST_FIRST[0].exists(), reason="console-setup-linux is not installed")
@pytest.mark.parametrize("path", font.LARGEST_FIRST[::-1], ids=lambda path: path.name)
def test_the_font_has_a_picture_of_its_own_for_each_character_that_is_drawn(path, drawn, tmp_path):
    """A console font may show Á as A. Names in her files may have any Galician or Spanish letter."""
    needed, made = drawn | set("ÁÉÍÓÚÜÑáéíóúüñÇçºª"), font.completed(path)
    pictures = {each: rows for characters, rows in made.glyphs for each in characters if each in needed}
    assert needed - set(pictures) == set()
    assert [each for each in needed if list(pictures.values()).count(pictures[each]) > 1] == []
    assert bytes(upper ^ lower for upper, lower in zip(pictures["▀"], pictures["▄"], strict=True)) == pictures["█"]
    assert len(made.glyphs) == 256  # with more, the console has no bright colours
    (tmp_path / "font.psf").write_bytes(made.as_psf())
    table = subprocess.run(["psfgettable", tmp_path / "font.psf", "-"], capture_output=True, text=True, check=True)
    assert {f"U+{ord(each):04x}" for each in needed} <= set(table.stdout.split())


@pytest.fixture(scope="module")
def drawn():
    found = characters_drawn()
    assert set("▀▄►░Á¿") <= found
    return found


def contrast(style, colours):
    """As the console shows it: bright is an attribute of the ink, and stays with the ink when the two are swapped."""
    ink, paper = style.color.number if style.color else 7, style.bgcolor.number if style.bgcolor else 0
    bright = 8 * bool(style.bold or ink >= 8)
    ink, paper = (paper, ink) if style.reverse else (ink, paper)
    dark, light = sorted(luminance(colours[number]) for number in (ink % 8 + bright, paper % 8))
    return (light + 0.05) / (dark + 0.05)


def luminance(colour):
    shares = (byte / 255 for byte in bytes.fromhex(colour))
    red, green, blue = (each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def test_the_measure_of_contrast_gives_the_known_ends_and_sees_what_reverse_does():
    assert contrast(Style.parse("bright_white on black"), COLOURS) == pytest.approx(21)
    assert contrast(Style.parse("bright_red reverse"), COLOURS) == pytest.approx(1.04, abs=0.01)  # 555555 on AA0000


def all_lines(theme, snapshot):
    for key in PAGES:
        (pager := Pager()).turn_to(key, snapshot)
        yield from pager.draw(theme, snapshot, 100, 40)
    for colour in ("caution", "danger", None):
        shown = [alert | {"colour": colour} for alert in snapshot["screen"]["alerts"]]
        coloured = snapshot | {"screen": snapshot["screen"] | {"alerts": shown}}
        dark, lit = (alerts.summary(theme, coloured, 100, 4, lit)[0] for lit in (False, True))
        assert not shown or dark[0].spans != lit[0].spans, "it must flash"
        yield from (*dark, *lit)
    for state in (None, *theme.palette.banners):
        yield from _face(theme, replace(Legend("Acknowledge", "a"), state=state), 14, 4)
    yield from (frame.title(theme, snapshot, "", False, 100), *frame.no_data(theme, 100, 20))


def test_every_text_can_be_read_by_day_and_by_night_flashing_or_not(boat):
    rig, styles, terminal = Rig(boat), {}, Console()
    rig.run(3)
    rig.apply("set_sea", hs_m=3.0, tz_s=6.0, off_bow_deg=90.0)
    run_jobs(rig.monitor, rig.now_s)
    snapshots = rig.run(1), rig.run(3, hook=3000)
    assert snapshots[0]["screen"]["hazard_map"]
    for theme in Theme(), Theme(night=True):
        palette = theme.palette
        named = [palette.strong, palette.deed, *palette.states.values(), *palette.flashes.values()]
        styles |= {Style.parse(name): name for name in [*named, *map(" on ".join, palette.banners.values())]}
        for line in (line for snapshot in snapshots for line in all_lines(theme, snapshot)):
            for text, style, _ in line.render(terminal):
                if set(text) - PICTURES:
                    styles[Style.parse(palette.ink) + style] = text
    for colours in COLOURS, [*COLOURS[:3], AMBER, *COLOURS[4:]]:
        assert {text: str(style) for style, text in styles.items() if contrast(style, colours) < LEAST_CONTRAST} == {}
