"""A copy of the example boat's files, with her tanks and loads named in the demo's language."""

import shutil
from pathlib import Path

from onboard.words.phrases import Words
from onboard.words.tongue import Tongue

from .truth import EXAMPLE

_NAMES = (
    Words("Fuel, port"),
    Words("Fuel, starboard"),
    Words("Fresh water"),
    Words("Ballast"),
    Words("Fish hold"),
    Words("Catch on deck"),
    Words("Power block"),
)


def copy_example(folder: Path, tongue: Tongue) -> Path:
    """Gives the vessel file."""
    folder.mkdir()
    for path in (*EXAMPLE.glob("*.toml"), *EXAMPLE.glob("*.csv")):
        shutil.copyfile(path, folder / path.name)
    text = (vessel := folder / "vessel.toml").read_text(encoding="utf-8")
    for name in _NAMES:
        text = text.replace(f'"{name.message}"', f'"{tongue.text(name)}"')
    vessel.write_text(text, encoding="utf-8")
    return vessel
