"""The two kinds of thing on screen: a pane that is drawn, and a key that is pressed."""

from collections.abc import Callable
from dataclasses import dataclass

from rich.text import Text
from textual import events
from textual.message import Message
from textual.widget import Widget

from onboard.ui.layout import Lines, centred, fit, shortened, wrap
from onboard.ui.theme import Theme

Draw = Callable[[int, int], Lines]


class Pane(Widget):
    """Draws for its own size, and repaints only when the result differs."""

    ALLOW_SELECT = False

    @dataclass
    class Tapped(Message):
        pane: "Pane"
        upper_half: bool

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.auto_links = False  # it has none, and Textual would look for them in every line
        self._draw: Draw = lambda width, height: []
        self._drawn, self._ink = Text(), ""

    def show(self, draw: Draw, ink: str) -> None:
        self._draw, self._ink = draw, ink
        self.on_resize()

    def on_resize(self) -> None:
        width, height = self.size
        lines = self._draw(width, height)[:height] if width and height else []
        drawn = Text("\n", no_wrap=True).join(fit(line, width) for line in lines)
        drawn.stylize_before(self._ink)  # as a span: Textual would turn a base style into true colour
        if drawn != self._drawn:
            self._drawn = drawn
            self.refresh()

    def render(self) -> Text:
        return self._drawn

    def on_mouse_down(self, event: events.MouseDown) -> None:
        """On the touch itself: a gloved finger slides before it lifts."""
        self.post_message(self.Tapped(self, event.y < self.size.height / 2))


@dataclass(frozen=True)
class Legend:
    label: str
    key: str = ""  # as Textual names it
    note: str = ""
    state: str | None = None  # the colour, for a key that calls for attention


_KEY_NAMES = {
    "escape": "Esc",
    "enter": "Enter",
    "backspace": "",
    "down": "↓",
    "left": "←",
    "right": "→",
    "full_stop": "",
}


class Key(Pane):
    """A touch target at least three lines high."""

    legend: Legend | None = None

    def label(self, theme: Theme, legend: Legend | None) -> None:
        self.legend = legend
        self.show(lambda width, height: _face(theme, legend, width - 1, height) if legend else [], theme.palette.ink)


def _face(theme: Theme, legend: Legend, width: int, height: int) -> Lines:
    ink, paper = theme.palette.banners[legend.state] if legend.state else theme.palette.key
    key = "" if legend.key == legend.label else _KEY_NAMES.get(legend.key, legend.key)
    outlined = paper == "black"
    inner = max(width - 2 * outlined, 1)
    rows = height - 1 - (closed := outlined and height > 3)
    texts = wrap(
        shortened(legend.label, inner * max(rows - bool(legend.note), 1)), inner, max(rows - bool(legend.note), 1)
    ) + [Text(legend.note)] * bool(legend.note)
    texts = [*[Text("")] * ((rows - len(texts)) // 2), *texts, *[Text("")] * rows][:rows]
    if outlined:
        box = [f"┌{key:─<{inner}}┐", *(f"│{centred(text, inner).plain}│" for text in texts), f"└{'─' * inner}┘"]
        return [Text(line, ink) for line in box[: 1 + rows + closed]]
    tab = f" {key} " if key else ""
    top = Text.assemble((tab, f"{ink} on {paper}"), ("▄" * (width - len(tab)), paper))
    return [top, *(centred(text, width, f"{ink} on {paper}") for text in texts)]
