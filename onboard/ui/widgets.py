"""The parts of the screen. Each draws itself from the latest snapshot."""

from collections.abc import Callable

from rich.console import RenderableType
from rich.text import Text
from textual.widgets import OptionList, Static

from onboard.ui import tables
from onboard.ui.gz_plot import gz_plot
from onboard.ui.look import LOOKS, Json
from onboard.ui.pixels import large


class Panel(Static):
    """Redraws only when what it shows has changed."""

    def __init__(self, draw: Callable[[Json], RenderableType], *keys: str, id: str) -> None:
        super().__init__(id=id)
        self._draw, self._keys = draw, keys
        self._shown: list[object] = []

    def show(self, snapshot: Json) -> None:
        if (wanted := [self.size.width, *(snapshot[key] for key in self._keys)]) != self._shown:
            self._shown = wanted
            self.update(self._draw(snapshot))


class Alerts(Static):
    def show(self, snapshot: Json) -> None:
        if (text := tables.alerts(snapshot, self.app.size.width - 2)) != self.content:
            self.update(text)


class Banner(Static):
    def show(self, state: str, word: str | None = None) -> None:
        look = LOOKS[state]
        self.set_classes(state)
        self.update(large([state, " ", *(word or look.word)], look.ink))


class GzPlot(Static):
    _assessment: Json | None = None

    def show(self, assessment: Json | None) -> None:
        if assessment != self._assessment:
            self._assessment = assessment
            flooding_deg = assessment and assessment["flooding_angle_deg"]
            floods = "" if flooding_deg is None else f"floods at {flooding_deg:.0f}° "
            self.border_title = Text.assemble(" GZ in metres ", (floods, "bright_magenta"))
            self.refresh()

    def render(self) -> Text:
        return gz_plot(self._assessment, self.size.width, self.size.height)


class Loads(OptionList):
    """Tanks and loads. Selecting one opens its entry."""

    amounts: list[Json] = []

    def show(self, amounts: list[Json]) -> None:
        self.amounts = amounts
        lines = tables.amount_lines(amounts, self.size.width - 2)
        if len(lines) != self.option_count:
            self.set_options(lines)
            self.action_first()
        for index, line in enumerate(lines):
            if self.get_option_at_index(index).prompt != line:
                self.replace_option_prompt_at_index(index, line)
