"""Puts words and figures into one language."""

import gettext
import io
from functools import cache, lru_cache
from importlib import resources
from typing import Literal

from onboard.figures import figure
from onboard.words.phrases import Counted, Figure, Phrase, Translatable

Language = Literal["gl", "es", "en"]
LANGUAGES: dict[Language, str] = {"gl": "Galego", "es": "Español", "en": "English"}


class Translator:
    def __init__(self, language: Language) -> None:
        self.language = language
        self._catalogue = _catalogue(language)

    def say(self, message: str, /, **fields: Translatable) -> str:
        """For our own messages only."""
        return self.text(Phrase(message, **fields))

    def text(self, said: Translatable) -> str:
        if type(said) is str:
            return said
        if type(said) is Phrase and not said.fields:  # most are, and a snapshot has a hundred
            return _plain(self.language, said.message)
        match said:
            case Counted():
                return self._catalogue.ngettext(said.message, said.plural, said.count).format(count=said.count)
            case Phrase():
                fields = {name: self.text(field) for name, field in said.fields.items()}
                return self._catalogue.gettext(said.message).format(**fields)
            case Figure():
                return self.figure(said.value, said.unit, said.decimals)
            case tuple():
                return " ".join(filter(None, map(self.text, said)))
        return str(said)

    def figure(self, value: float | None, unit: str = "", decimals: int | None = None) -> str:
        return self.number(figure(value, unit, decimals))

    def heel(self, angle_deg: float | None) -> str:
        if angle_deg is None or abs(angle_deg) < 0.05:
            return self.figure(angle_deg, "°")
        angle = self.figure(abs(angle_deg), "°")
        return self.say("{angle} stbd", angle=angle) if angle_deg > 0 else self.say("{angle} port", angle=angle)

    def number(self, digits: str) -> str:
        return digits if self.language == "en" else digits.replace(".", ",")


@lru_cache(1024)
def _plain(language: Language, message: str) -> str:
    return _catalogue(language).gettext(message).format()


@cache
def _catalogue(language: Language) -> gettext.NullTranslations:
    """Compiled as it is read, so that no binary copy can fall behind its source."""
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (resources.files("onboard.words") / f"{language}.po").open("rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


ENGLISH = Translator("en")
