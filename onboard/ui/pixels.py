"""Pictures drawn with half blocks, two square pixels to a character. A Linux console has no braille."""

from collections.abc import Sequence

from rich.text import Text

# Five rows a glyph, top first.
_GLYPHS = {
    "A": ".##. #..# #### #..# #..#",
    "C": ".### #... #... #... .###",
    "D": "###. #..# #..# #..# ###.",
    "E": "#### #... ###. #... ####",
    "F": "#### #... ###. #... #...",
    "G": ".### #... #.## #..# .###",
    "I": "### .#. .#. .#. ###",
    "K": "#..# #.#. ##.. #.#. #..#",
    "N": "#...# ##..# #.#.# #..## #...#",
    "O": ".##. #..# #..# #..# .##.",
    "R": "###. #..# ###. #.#. #..#",
    "S": ".### #... .##. ...# ###.",
    "T": "##### ..#.. ..#.. ..#.. ..#..",
    "U": "#..# #..# #..# #..# .##.",
    "W": "#...# #...# #.#.# ##.## #...#",
    " ": ".. .. .. .. ..",
    # A shape for each state, for eyes that cannot tell red from green.
    "safe": "......# .....## #...##. ##.##.. .###...",
    "caution": "....#.... ...###... ..#####.. .#######. #########",
    "danger": "##...## .##.##. ..###.. .##.##. ##...##",
    "unknown": "###. ...# .##. .... .#..",
}


def draw(rows: Sequence[Sequence[str | None]]) -> Text:
    """Each pixel is a colour, or None for the background."""
    picture = Text(no_wrap=True, overflow="crop")
    for upper, lower in zip(rows[::2], rows[1::2], strict=True):
        for top, bottom in zip(upper, lower, strict=True):
            if top and bottom:
                picture.append("█" if top == bottom else "▀", top if top == bottom else f"{top} on {bottom}")
            else:
                picture.append("▀" if top else "▄" if bottom else " ", top or bottom)
        picture.append("\n")
    picture.right_crop()
    return picture


def large(glyphs: Sequence[str], colour: str) -> Text:
    """Three lines high."""
    lines = [".".join(row) for row in zip(*(_GLYPHS[glyph].split() for glyph in glyphs), strict=True)]
    return draw([[colour if dot == "#" else None for dot in line] for line in ["." * len(lines[0]), *lines]])
