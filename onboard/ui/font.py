"""A font for the Linux console that has every glyph that the screen draws.

None of Debian's will do as it is. Those with half blocks lack the Spanish capitals, or have 512 glyphs, which costs the
console its bright colours. So the missing glyphs are drawn into a copy of Terminus.
"""

import gzip
import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path("/usr/share/consolefonts")  # of Debian's console-setup-linux
LARGEST_FIRST = [FOLDER / f"Lat15-TerminusBold{size}.psf.gz" for size in ("32x16", "28x14", "24x12", "20x10", "16")]

_PSF1, _PSF2 = b"\x36\x04", b"\x72\xb5\x4a\x86"
_PSF2_HEADER = struct.Struct("<4s7I")
_GLYPHS = 256
# Each takes the place of a glyph that is never drawn. It is given by whether it has ink at x and y, from 0 to 1.
_DRAWN: dict[str, tuple[str, Callable[[float, float], bool]]] = {
    "▀": ("├", lambda x, y: y < 0.5),
    "▄": ("┤", lambda x, y: y > 0.5),
    "►": ("┼", lambda x, y: abs(y - 0.47) < 0.3 * (1 - x)),
}


@dataclass(frozen=True)
class Font:
    width: int
    height: int
    glyphs: list[tuple[str, bytes]]  # the characters that share a picture, and its rows

    def as_psf(self) -> bytes:
        size = len(self.glyphs[0][1])
        header = _PSF2_HEADER.pack(_PSF2, 0, _PSF2_HEADER.size, 1, len(self.glyphs), size, self.height, self.width)
        table = (characters.encode() + b"\xff" for characters, _ in self.glyphs)
        return b"".join([header, *(rows for _, rows in self.glyphs), *table])


def completed(path: Path) -> Font:
    """Raises OSError or ValueError if that is not one of the fonts above."""
    font = parse(gzip.decompress(path.read_bytes()))
    glyphs = [("".join(each for each in characters if each not in _DRAWN), rows) for characters, rows in font.glyphs]
    for character, (spare, has_ink) in _DRAWN.items():
        place = [spare in characters for characters, _ in glyphs].index(True)
        glyphs[place] = character, _picture(has_ink, font.width, font.height)
    return Font(font.width, font.height, glyphs)


def parse(psf: bytes) -> Font:
    """Either version of the PC Screen Font format, with 256 glyphs and a table of their characters."""
    if psf.startswith(_PSF1):
        start, size, height, width = 4, psf[3], psf[3], 8
        table = psf[start + _GLYPHS * size :].decode("utf-16-le").split("\uffff")
    elif psf.startswith(_PSF2):
        _, _, start, _, _, size, height, width = _PSF2_HEADER.unpack_from(psf)
        table = [entry.decode() for entry in psf[start + _GLYPHS * size :].split(b"\xff")]
    else:
        raise ValueError("not a console font")
    pictures = (psf[start + place * size :][:size] for place in range(_GLYPHS))
    return Font(width, height, list(zip(table[:-1], pictures, strict=True)))


def _picture(has_ink: Callable[[float, float], bool], width: int, height: int) -> bytes:
    size = -(-width // 8)
    rows = (
        sum(1 << (8 * size - 1 - x) for x in range(width) if has_ink((x + 0.5) / width, (y + 0.5) / height))
        for y in range(height)
    )
    return b"".join(row.to_bytes(size) for row in rows)
