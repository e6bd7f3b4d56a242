"""Lines of text, fitted to a width. Everything is a Text, so that no outside name is ever read as markup."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.text import Text

from onboard.ui.theme import Theme

Lines = list[Text]
Row = Sequence[str | Text]
CUT = "»"  # ends whatever did not fit
_MEASURE = Console(width=1000)


def fit(text: str | Text, width: int, style: str = "") -> Text:
    """Exactly this wide."""
    line = Text("", style).append_text(Text(text) if isinstance(text, str) else text)
    if line.cell_len > width:
        line.truncate(max(width - 1, 0), overflow="crop")
        line.append(CUT[:width])
    line.pad_right(max(width - line.cell_len, 0))
    return line


def shortened(name: str, width: int) -> str:
    """Cut in the middle, since it is often the end that tells port from starboard."""
    return name if len(name) <= width or width < 5 else name[: (width - 1) // 2] + CUT + name[-(width // 2) :]


def centred(text: str | Text, width: int, style: str = "") -> Text:
    line = Text(text) if isinstance(text, str) else text
    return fit(Text.assemble(" " * max((width - line.cell_len) // 2, 0), line), width, style)


def wrap(text: str | Text, width: int, most: int = 1000, indent: int = 0) -> Lines:
    """Lines after the first are indented."""
    lines = list(
        (Text(text) if isinstance(text, str) else text).wrap(_MEASURE, max(width - indent, 2), overflow="fold")
    )
    for line in lines:
        line.rstrip()
    if len(lines) > most:
        lines[most - 1 :] = [fit(Text(" ").join(lines[most - 1 :]), width - indent)]
    return [Text.assemble(" " * indent * (number > 0), line) for number, line in enumerate(lines)]


def columns(rows: Iterable[Row], width: int, right: Sequence[int] = (), gap: int = 1, shrinks: int = 0) -> Lines:
    """One column, usually of names, gives way where the figures need the room."""
    cells = [[Text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    count = max(map(len, cells), default=0)
    widths = [max(row[column].cell_len for row in cells if len(row) > column) for column in range(count)]
    if (excess := sum(widths) + gap * (count - 1) - width) > 0:
        widths[shrinks] = max(widths[shrinks] - excess, min(widths[shrinks], 8))

    def placed(cell: Text, column: int) -> Text:
        cell = Text(shortened(cell.plain, widths[column]), cell.style) if column == shrinks else cell
        return fit(Text.assemble(" " * (widths[column] - cell.cell_len) * (column in right), cell), widths[column])

    lines = [Text(" " * gap).join(placed(cell, column) for column, cell in enumerate(row)) for row in cells]
    for line in lines:
        line.rstrip()
    return [fit(line, width) for line in lines]


def beside(*blocks: tuple[Lines, int]) -> Lines:
    """Each block with its width, and a space between."""
    height = max(len(lines) for lines, _ in blocks)
    return [
        Text(" ").join(fit(lines[row] if row < len(lines) else "", width) for lines, width in blocks)
        for row in range(height)
    ]


def heading(theme: Theme, title: str | Text, width: int, style: str = "") -> Text:
    line = Text.assemble("─ ", Text(title, style or theme.palette.strong) if isinstance(title, str) else title)
    return fit(line.append(f" {'─' * width}"[: max(width - line.cell_len, 0)]), width)


def verdict(theme: Theme, passes: bool | None) -> Text:
    if passes is None:
        return Text("")
    states = theme.palette.states
    return Text(theme.say("pass"), states["safe"]) if passes else Text(theme.say("FAIL"), states["danger"])
