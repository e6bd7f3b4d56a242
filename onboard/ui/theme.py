"""The language and the colours. Only the 16 colours of a Linux console are used, and only its 8 as backgrounds."""

from dataclasses import dataclass

from onboard.grounds.names import ground_name
from onboard.json_types.assessment import AssessmentJson
from onboard.words.translator import Language, Translator


@dataclass(frozen=True, eq=False)
class Palette:
    ink: str
    strong: str
    deed: str  # the one thing to do
    states: dict[str, str]  # for text
    flashes: dict[str, str]  # in turn with those. Never `reverse`, which on a console makes bright ink dark grey
    banners: dict[str, tuple[str, str]]  # ink and paper
    key: tuple[str, str]
    drawn: dict[str, str]  # the parts of pictures


DAY = Palette(
    ink="white",
    strong="bold bright_white",
    deed="black on white",
    states={"safe": "bright_green", "caution": "bright_yellow", "danger": "bright_red", "unknown": "bright_white"},
    flashes={"caution": "black on yellow", "danger": "bright_white on red", "unknown": "black on white"},
    banners={
        "safe": ("black", "green"),
        "caution": ("black", "yellow"),
        "danger": ("bright_white", "red"),
        "unknown": ("black", "white"),
        "trial": ("bright_white", "magenta"),
    },
    key=("bright_white", "blue"),
    drawn={
        "sea": "blue",
        "hull": "white",
        "liquid": "cyan",
        "hold": "green",
        "deck": "yellow",
        "hanging": "magenta",
        "curve": "cyan",
        "limit": "yellow",
        "flooding": "magenta",
        "safe": "green",
        "caution": "yellow",
        "danger": "red",
    },
)
# Red spares night vision, and only danger lights the whole banner. A console's plain red is too dark to read.
NIGHT = Palette(
    ink="bright_red",
    strong="bright_red",
    deed="white",
    states={"safe": "green", "caution": "yellow", "danger": "bright_white on red", "unknown": "bright_red"},
    flashes={"caution": "black on yellow", "danger": "bright_red", "unknown": "white"},
    banners={
        "safe": ("green", "black"),
        "caution": ("yellow", "black"),
        "danger": ("bright_white", "red"),
        "unknown": ("white", "black"),
        "trial": ("bright_magenta", "black"),
    },
    key=("bright_red", "black"),
    drawn={
        "sea": "blue",
        "hull": "red",
        "liquid": "blue",
        "hold": "magenta",
        "deck": "magenta",
        "hanging": "magenta",
        "curve": "blue",
        "limit": "red",
        "flooding": "magenta",
        "safe": "blue",
        "caution": "yellow",
        "danger": "red",
    },
)


class Theme(Translator):
    def __init__(self, language: Language = "en", night: bool = False) -> None:
        super().__init__(language)
        self.night, self.palette = night, NIGHT if night else DAY

    def colour(self, part: str) -> str:
        return self.palette.drawn[part]

    def age(self, age_s: float) -> str:
        return self.say(
            "{time} ago", time=self.figure(age_s / 60, "min", 0) if age_s < 5400 else self.figure(age_s / 3600, "h", 0)
        )

    def ground(self, assessment: AssessmentJson) -> str:
        cmo = assessment["galician"]["cmo"] or assessment["ground"]["cmo"]
        return f"{self.text(ground_name(assessment['ground']['name']))}, CMO {self.number(f'{cmo:g}')}"
