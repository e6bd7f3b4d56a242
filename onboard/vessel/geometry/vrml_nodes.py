"""The syntax of VRML 1 and VRML 97, which no maintained library reads: from a file to its nodes."""

import re
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.text import decoded, read_bytes
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import figures_in, require_few_figures, require_small_scene

FIX = "Export the hull again as VRML, as a polygon mesh, or as STL."
_MAX_MB, _MAX_WORDS = 30, 500_000
# Only these bear on her shape. Colours, normals and textures are passed over.
_FIELDS = {"point", "coordIndex", "whichChild", "whichChoice", "matrix", "translation", "center", "rotation"}
_FIELDS |= {"scale", "scaleFactor", "scaleOrientation"}
_TEXT_OR_COMMENT = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|#[^\n]*', re.DOTALL)
# A run of figures is one word, however long.
_WORD = re.compile(r"[\[\]{}]|[-+.\d][^\[\]{}]*?(?=[\s,][A-Za-z_(]|[\[\]{}]|\Z)|[^\s,\[\]{}]+")


@dataclass(eq=False)
class Node:
    kind: str
    figures: dict[str, Floats] = field(default_factory=dict)
    children: list[tuple[str, "Node"]] = field(default_factory=list)  # each with the field that holds it
    false: set[str] = field(default_factory=set)

    def held(self, *fields: str) -> list["Node"]:
        return [child for name, child in self.children if name in fields]


def read_nodes(path: Path) -> tuple[Node, bool]:
    """A group of all that is in the file, and whether it is VRML 1."""
    raw = read_bytes(path, _MAX_MB)
    if raw.startswith(b"\x1f\x8b"):
        try:
            raw = (packed := zlib.decompressobj(wbits=31)).decompress(raw, _MAX_MB * 10**6 + 1)
        except zlib.error:
            raise InputError(path, f"its compression is damaged. {FIX}") from None
        if not packed.eof:
            raise InputError(path, f"it is cut short, or unpacks to more than the limit of {_MAX_MB} MB. {FIX}")
    text = decoded(path, raw).replace("\xa0", " ")
    if not (version := re.match(r"\s*#VRML V([12])\.", text)):
        raise InputError(path, f"it does not begin with #VRML V1.0 or #VRML V2.0. {FIX}")
    text, removed = _TEXT_OR_COMMENT.subn(" ", text, _MAX_WORDS)
    require_few_figures(path, text.encode())
    words = [word[0] for word, _ in zip(_WORD.finditer(text), range(_MAX_WORDS - removed), strict=False)]
    if len(words) + removed >= _MAX_WORDS:
        raise InputError(path, f"more than the limit of {_MAX_WORDS:,} words and comments. Export the hull alone.")
    parser = _Parser(path, words)
    try:
        root = parser.body("Group", 0)
    except (IndexError, ValueError):
        raise InputError(path, f"this VRML is damaged or cut short. {FIX}") from None
    if parser.rest:
        raise InputError(path, f"this VRML has more closing brackets than opening ones. {FIX}")
    return root, version[1] == "1"


class _Parser:
    def __init__(self, path: Path, words: list[str]) -> None:
        self._path, self.rest = path, ["}", *reversed(words)]
        self._named: dict[str, Node] = {}
        self._prototypes: set[str] = set()

    def body(self, kind: str, depth: int) -> Node:
        require_small_scene(self._path, 0, depth)
        node, name, label = Node(kind), "", None
        while (word := self.rest.pop()) != "}":
            if word == "DEF":
                label = self.rest.pop()
            elif word == "USE":
                if (used := self.rest.pop()) not in self._named:
                    raise InputError(self._path, f"USE {used!r:.40} names nothing defined above. {FIX}")
                node.children.append((name, self._named[used]))
            elif word in ("PROTO", "EXTERNPROTO"):
                self._prototypes.add(self.rest.pop())
                self._skip("[", "]")
                if word == "PROTO":
                    self._skip("{", "}")
            elif word == "{":
                raise ValueError
            elif word[0] in "+-.0123456789":
                if name in _FIELDS:
                    node.figures[name] = figures_in(word.replace(",", " "))
            elif self.rest[-1] == "{":
                self.rest.pop()
                child = self.body("PROTO" if word in self._prototypes else word, depth + 1)
                node.children.append((name, child))
                if label:
                    self._named[label], label = child, None
            elif word == "FALSE":
                node.false.add(name)
            elif word not in ("[", "]"):
                name = word
        return node

    def _skip(self, opening: str, closing: str) -> None:
        if self.rest.pop() != opening:
            raise ValueError
        depth = 1
        while depth:
            word = self.rest.pop()
            depth += (word == opening) - (word == closing)
