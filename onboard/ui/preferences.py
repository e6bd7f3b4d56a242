"""The palette and language that this screen was left in, so that a restart at night does not blind the wheelhouse."""

import contextlib
import json
import os
from pathlib import Path

from onboard.ui.theme import Theme
from onboard.words.translator import LANGUAGES, Language


def _path() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "adriza/screen.json"


def recall_theme(usual: Language) -> Theme:
    """A language chosen at the screen holds until the installer sets another."""
    try:
        kept = json.loads(_path().read_text(encoding="utf-8"))
        chosen = kept["usual"] == usual and kept["language"] in LANGUAGES
        return Theme(kept["language"] if chosen else usual, kept["night"] is True)
    except (OSError, ValueError, LookupError, TypeError, RuntimeError):
        return Theme(usual)


def keep_theme(theme: Theme, usual: Language) -> None:
    with contextlib.suppress(OSError, RuntimeError):  # a read-only card costs only the preference
        _path().parent.mkdir(parents=True, exist_ok=True)
        _path().write_text(
            json.dumps({"language": theme.language, "usual": usual, "night": theme.night}), encoding="utf-8"
        )
