"""Turns a table that has a line for each quantity, so that it has a column for each."""

from collections.abc import Callable
from pathlib import Path

from onboard.files.cells import Row, require_within_limits
from onboard.files.errors import InputError
from onboard.files.headings import Heading
from onboard.files.numbers import is_figure

_ROWS_LOOKED_AT = 100


def turned(
    path: Path, rows: list[Row], heading: Callable[[str], Heading]
) -> tuple[list[Row], list[Row], list[int]] | None:
    """Its title, its columns as rows, and the line of each quantity. None if it is not laid out so."""
    names = set()
    for row in rows[:_ROWS_LOOKED_AT]:
        if label := _label(row):
            names |= {found.name} if (found := heading(label)).known else set()
        elif sum(heading(cell).known for cell in row.cells[:200] if cell) > 1:
            return None
    if len(names) < 2 or all(name == "heel_deg" or name.endswith("deg_m") for name in names):
        return None
    start = next(index for index, row in enumerate(rows) if _label(row) and heading(_label(row)).known)
    top = _label(rows[start])
    columns: list[Row] = []
    blocks: list[list[Row]] = []
    notes: list[list[Row]] = [[]]  # what stands before each block, such as its trim
    for row in rows[start:]:
        if _label(row) == top:
            blocks.append([])
            notes.append([])
        if _label(row) or sum(map(is_figure, row.cells)) > 1:
            blocks[-1].append(row)
        else:
            notes[-1].append(Row(row.line, [" ".join(filter(None, row.cells))]))
    for before, block in zip(notes, blocks, strict=False):
        if list(map(_label, block)) != list(map(_label, blocks[0])):
            fix = "Give the same quantities, in the same order, in each part."
            raise InputError(path, f"line {block[0].line}: this part is not like the first. {fix}")
        width = max(len(row.cells) for row in block)
        require_within_limits(path, 0, (len(columns) + width) * len(block))
        cells = [[row.cells[at] if at < len(row.cells) else "" for row in block] for at in range(width)]
        columns += [*before, *(Row(at + 1, each) for at, each in enumerate(cells) if any(each))]
    return rows[:start], columns, [row.line for row in blocks[0]]


def _label(row: Row) -> str:
    """What names a line of figures."""
    cells = [cell for cell in row.cells[:200] if cell]
    if len(cells) < 3 or sum(map(is_figure, cells[1:])) < 2:
        return ""
    return cells[0] if not is_figure(cells[0]) or not cells[0][-1].isdigit() else ""
