"""Puts a question as a few large keys, and waits for the answer."""

import asyncio
import math
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Grid, Vertical

from onboard.ui.layout import Lines, wrap
from onboard.ui.theme import Theme
from onboard.ui.widgets import Key, Legend, Pane

T = TypeVar("T")
_ROWS, _MOST_KEYS, _A_SHEET = 3, 21, 9
BOUNCE_S = 0.6  # the same key again this soon was meant for the sheet before
_LONGEST_FIGURE = 7


class Keypad(Vertical):
    def __init__(self, theme: Callable[[], Theme]) -> None:
        super().__init__(id="keypad")
        self._theme = theme
        self._title, self._keys = Pane("question"), [Key() for _ in range(_MOST_KEYS)]
        self._grid = Grid(*self._keys)
        self._answer: asyncio.Future[int] | None = None
        self._typed: list[str] = []
        self._deaf_until_s = 0.0
        self._last: tuple[object, float] = None, 0.0
        self._takes_repeats = False

    def compose(self) -> ComposeResult:
        yield self._title
        yield self._grid

    def open(self) -> None:
        self._typed.clear()
        self._last = None, 0.0

    def press(self, key: str, place: Key | None = None) -> None:
        """A key pressed between two sheets counts on the next, so that fast typing loses nothing."""
        now_s = time.monotonic()
        (last, last_s), self._last = self._last, (place or key, now_s)
        bounced = last == (place or key) and now_s - last_s < BOUNCE_S and not self._takes_repeats
        if now_s >= self._deaf_until_s and not bounced:
            self._typed.append("full_stop" if key == "comma" else key)
            self._take_typed()

    def on_pane_tapped(self, event: Pane.Tapped) -> None:
        event.stop()
        if isinstance(event.pane, Key) and event.pane.legend:
            self.press(event.pane.legend.key, event.pane)

    async def choose(self, title: str, choices: Sequence[tuple[Legend, T]], across: int = 5, fresh: bool = True) -> T:
        theme = self._theme()

        def question(width: int, height: int) -> Lines:
            return wrap(Text(title, theme.palette.strong), width, height)

        self._title.show(question, theme.palette.ink)
        self._grid.styles.grid_size_columns, self._grid.styles.grid_size_rows = (
            across,
            max(-(-len(choices) // across), 2),
        )
        for number, key in enumerate(self._keys):
            key.display = number < len(choices)
            key.label(theme, choices[number][0] if key.display else None)
        self._takes_repeats = not fresh
        self._answer = asyncio.get_running_loop().create_future()
        self._take_typed()
        return choices[await self._answer][1]

    async def pick(self, title: str, choices: Sequence[tuple[str, str, T]], other: tuple[str, T] | None = None) -> T:
        """From labels with their notes, on keys 1 to 9. Key 0 turns to the next sheet, or gives `other`."""
        first, count = 0, _A_SHEET - (len(choices) > _A_SHEET)  # a long list gives a key to turning it
        while True:
            sheet = choices[first : first + count]
            keys = [(Legend(label, str(number), note), number - 1) for number, (label, note, _) in enumerate(sheet, 1)]
            if other or len(choices) > _A_SHEET:
                keys.append((Legend(other[0] if other else self._theme().say("More"), "0"), -1))
            if (picked := await self.choose(title, keys, max(math.ceil(len(keys) / _ROWS), 3))) >= 0:
                return sheet[picked][2]
            if other:
                return other[1]
            first = first + count if first + count < len(choices) else 0

    async def confirm(self, title: str) -> bool:
        """Neither a bounce nor a key typed ahead can answer yes."""
        theme, self._deaf_until_s = self._theme(), time.monotonic() + BOUNCE_S / 2
        self._typed.clear()
        return await self.choose(
            title, [(Legend(theme.say("Yes"), "1"), True), (Legend(theme.say("No"), "2"), False)], 2
        )

    async def tell(self, title: str) -> None:
        await self.choose(title, [(Legend(self._theme().say("OK"), "enter"), None)], 2)

    async def number(self, title: str, units: Sequence[str], echo: Callable[[float, int], str]) -> tuple[float, int]:
        """A figure and the number of its unit. `echo` says it back in other terms as it is typed."""
        theme, typed, unit, fresh = self._theme(), "", 0, True
        while True:
            value = float(f"0{typed}")
            switch = (
                Legend(theme.say("In {unit}", unit=units[(unit + 1) % len(units)]), "x") if units[1:] else Legend("")
            )
            digits = [Legend(digit, digit) for digit in "1234567890"]
            last = Legend(theme.number("."), "full_stop"), Legend(theme.say("Delete"), "backspace"), switch
            keys = [(legend, legend.key) for legend in (*digits, *last, Legend(theme.say("OK"), "enter", state="safe"))]
            shown = f"{title}  {theme.number(typed)}_ {units[unit]}  {echo(value, unit) if typed else ''}"
            key, fresh = await self.choose(shown, [pair for pair in keys if pair[1]], fresh=fresh), False
            if key == "enter" and typed.strip("."):
                return value, unit
            if key == "x":
                unit = (unit + 1) % len(units)
            elif key == "backspace":
                typed = typed[:-1]
            elif len(typed) < _LONGEST_FIGURE and (key.isdigit() or (key == "full_stop" and "." not in typed)):
                typed += key if key.isdigit() else "."

    def _take_typed(self) -> None:
        keys = [key.legend and key.legend.key for key in self._keys]
        while self._typed and self._answer and not self._answer.done():
            if (typed := self._typed.pop(0)) in keys:
                self._answer.set_result(keys.index(typed))
