"""The two things that the skipper types or picks. Each ends with a command for the daemon, or with None."""

import re

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from onboard.figures import figure
from onboard.ui.look import Json

_ENTRY = re.compile(r"(?P<sign>[+-]?)\s*(?P<number>\d+[.,]?\d*|[.,]\d+)", re.ASCII)


class Dialog(ModalScreen[Json | None]):
    BINDINGS = [("escape", "dismiss(None)", "Cancel")]


class EntryDialog(Dialog):
    def __init__(self, amount: Json) -> None:
        super().__init__()
        self._amount = amount

    def compose(self) -> ComposeResult:
        amount = self._amount
        with Vertical():
            yield Static(Text(f"{amount['name']}: now {figure(amount['value'], amount['unit'])}", "bold"))
            yield Static(Text(f"Type the new figure in {amount['unit']}, or +1.5 to add and -1.5 to take off."))
            yield Input(max_length=12)
            yield Static("Enter saves. Esc cancels.", id="hint")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if not (entry := _ENTRY.fullmatch(event.value.strip())):
            self.query_one("#hint", Static).update(Text("That is not a number. Esc cancels.", "bright_yellow"))
            return
        amount = float(entry["sign"] + entry["number"].replace(",", "."))
        self.dismiss({"do": "add" if entry["sign"] else "set", "feed": self._amount["feed"], "amount": amount})


class GroundDialog(Dialog):
    def __init__(self, snapshot: Json) -> None:
        super().__init__()
        self._grounds = snapshot["grounds"]
        self._open = snapshot["assessment"]["galician"]["open_grounds"] if snapshot["assessment"] else []

    def compose(self) -> ComposeResult:
        choices = [
            Text.assemble(
                ("open  ", "green") if ground["name"] in self._open else ("FAILS ", "bright_red"),
                f"CMO {ground['cmo']:g}  {ground['name']}",
            )
            for ground in self._grounds
        ]
        with Vertical():
            yield Static(Text("Choose the ground. Esc cancels.", "bold"))
            yield OptionList(Text("Go by position"), *choices)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        names = [None, *(ground["name"] for ground in self._grounds)]
        self.dismiss({"do": "choose_ground", "name": names[event.option_index]})
