"""A copy of the example boat's files, with her tanks and loads named in the demo's language."""

import shutil
from pathlib import Path

from onboard.words.phrases import Phrase
from onboard.words.translator import Translator

from .fleet import EXAMPLE

_NAMES = (
    Phrase("Fuel, port"),
    Phrase("Fuel, starboard"),
    Phrase("Fresh water"),
    Phrase("Ballast"),
    Phrase("Fish hold"),
    Phrase("Catch on deck"),
    Phrase("Power block"),
    Phrase("Engine room"),
    Phrase("Aft hatch"),
)


def copy_example(folder: Path, translator: Translator) -> Path:
    """Gives the vessel file."""
    folder.mkdir()
    for path in (*EXAMPLE.glob("*.toml"), *EXAMPLE.glob("*.csv")):
        shutil.copyfile(path, folder / path.name)
    text = (vessel := folder / "vessel.toml").read_text(encoding="utf-8")
    for name in _NAMES:
        text = text.replace(f'"{name.message}"', f'"{translator.text(name)}"')
    vessel.write_text(text, encoding="utf-8")
    return vessel
