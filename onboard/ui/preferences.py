"""The palette and language that this screen was left in, so that a restart at night does not blind the wheelhouse."""

import contextlib
import json
import os
from pathlib import Path

from onboard.ui.look import Look
from onboard.words.tongue import LANGUAGES, Language


def _path() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "adriza/screen.json"


def recall_look(usual: Language) -> Look:
    """A language chosen at the screen holds until the installer sets another."""
    try:
        kept = json.loads(_path().read_text(encoding="utf-8"))
        chosen = kept["usual"] == usual and kept["language"] in LANGUAGES
        return Look(kept["language"] if chosen else usual, kept["night"] is True)
    except (OSError, ValueError, LookupError, TypeError, RuntimeError):
        return Look(usual)


def keep_look(look: Look, usual: Language) -> None:
    with contextlib.suppress(OSError, RuntimeError):  # a read-only card costs only the preference
        _path().parent.mkdir(parents=True, exist_ok=True)
        _path().write_text(
            json.dumps({"language": look.language, "usual": usual, "night": look.night}), encoding="utf-8"
        )
