"""Pictures drawn with half blocks, two square pixels to a character. A Linux console has no braille."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from rich.text import Text

from onboard.ui.layout import Lines

# Five rows a glyph, top first, and a sixth above for an accent.
_GLYPHS = {
    "A": ".##. #..# #### #..# #..#",
    "B": "###. #..# ###. #..# ###.",
    "C": ".### #... #... #... .###",
    "D": "###. #..# #..# #..# ###.",
    "E": "#### #... ###. #... ####",
    "F": "#### #... ###. #... #...",
    "G": ".### #... #.## #..# .###",
    "I": "### .#. .#. .#. ###",
    "K": "#..# #.#. ##.. #.#. #..#",
    "L": "#... #... #... #... ####",
    "N": "#...# ##..# #.#.# #..## #...#",
    "Ñ": ".###. ..... ##..# #.#.# #..## #...#",
    "O": ".##. #..# #..# #..# .##.",
    "Ó": "...# .##. #..# #..# #..# .##.",
    "P": "###. #..# ###. #... #...",
    "R": "###. #..# ###. #.#. #..#",
    "S": ".### #... .##. ...# ###.",
    "T": "##### ..#.. ..#.. ..#.. ..#..",
    "U": "#..# #..# #..# #..# .##.",
    "W": "#...# #...# #.#.# ##.## #...#",
    "Y": "#...# .#.#. ..#.. ..#.. ..#..",
    " ": ".. .. .. .. ..",
    # A shape for each state, for eyes that cannot tell red from green.
    "safe": "......# .....## #...##. ##.##.. .###...",
    "caution": "....#.... ...###... ..#####.. .#######. #########",
    "danger": "##...## .##.##. ..###.. .##.##. ##...##",
    "unknown": "###. ...# .##. .... .#..",
    "trial": "..#..#..# .#..#..#. #..#..#.. ..#..#..# .#..#..#.",
}


def draw(pixels: NDArray[np.str_]) -> Lines:
    """Each pixel is a colour, or empty for the background. There is an even number of rows."""
    lines = []
    for upper, lower in zip(pixels[::2].tolist(), pixels[1::2].tolist(), strict=True):
        line = Text()
        for (top, bottom), run in itertools.groupby(zip(upper, lower, strict=True)):
            glyph = " " if not (top or bottom) else "█" if top == bottom else "▀" if top else "▄"
            line.append(
                glyph * len(list(run)), f"{top} on {bottom}" if top and bottom and top != bottom else top or bottom
            )
        lines.append(line)
    return lines


def blank(width: int, lines: int) -> NDArray[np.str_]:
    return np.full((2 * lines, width), "", dtype="U14")


def large(glyphs: Sequence[str], colour: str) -> Lines:
    """Three lines high."""
    shapes = [_GLYPHS[glyph].split() for glyph in glyphs]
    rows = zip(*(["." * len(shape[0]), *shape][-6:] for shape in shapes), strict=True)
    return draw(np.where(np.array([list(".".join(row)) for row in rows]) == "#", colour, ""))
