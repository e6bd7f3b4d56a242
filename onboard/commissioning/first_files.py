"""Writes a new boat's commented files from the answers to the interview."""

import datetime
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from onboard.commissioning.interview import Answers
from onboard.commissioning.toml import as_toml
from onboard.files.errors import InputError
from onboard.vessel.geometry.formats import GHS, SUFFIXES
from onboard.words.translator import Translator

NAMES = ("vessel.toml", "departure.toml", "monitor.toml")
GUESSED_CREW = "Crew, at 100 kg each"
_BOXED_FISH_T_M3 = 0.62


def _refuse_to_overwrite(folder: Path) -> None:
    if there := [name for name in NAMES if (folder / name).exists()]:
        raise InputError(folder, f"it already has {', '.join(there)}. Give another folder.")


@contextmanager
def whole_or_nothing(folder: Path) -> Iterator[None]:
    """If anything within fails, her files go, and so do the folders that were made for them."""
    _refuse_to_overwrite(folder)
    made = [each for each in (folder.absolute(), *folder.absolute().parents) if not each.exists()]
    try:
        yield
    except BaseException:
        for remove in [*((folder / name).unlink for name in NAMES), *(each.rmdir for each in made)]:
            with suppress(OSError):
                remove()
        raise


def write_files(folder: Path, answers: Answers) -> None:
    templates = Environment(
        loader=PackageLoader("onboard.commissioning"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["toml"] = as_toml
    templates.filters["relative"] = lambda path: as_toml(os.path.relpath(path.resolve(), folder.resolve()))
    say = Translator(answers["language"]).say
    names = {"fuel": say("Fuel"), "hold": say("Fish hold"), "deck": say("Catch on deck"), "hook": say("Power block")}
    names |= {"bilge": say("Engine room"), "hatch": say("Hatch")}
    plain = unicodedata.normalize("NFKD", answers["name"]).encode("ascii", "ignore").decode().lower()
    fields = answers | _guesses(answers) | {"names": names, "today": datetime.date.today()}
    fields["id"] = re.sub(r"\W+", "-", plain).strip("-")[:64] or "boat"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in NAMES:
            (folder / name).write_text(templates.get_template(f"{name}.j2").render(fields), encoding="utf-8")
    except OSError as error:
        raise InputError(folder, f"cannot be written ({error.strerror}). Give another folder.") from None


def _guesses(answers: Answers) -> Answers:
    """Each space is put wider and higher than it is likely to be, until it has been measured."""
    lpp_m, beam_m, depth_m = answers["lpp"], answers["beam"], answers["depth"]

    def box_m(volume_m3: float, x_m: float, breadth_m: float, low_m: float, high_m: float) -> list[list[float]]:
        half_m = max(volume_m3 / (breadth_m * (high_m - low_m)) / 2, 0.01)
        extents_m = (x_m - half_m, x_m + half_m), (-breadth_m / 2, breadth_m / 2), (low_m, high_m)
        return [[round(edge_m, 3) for edge_m in extent_m] for extent_m in extents_m]

    middle_m, deck_t = answers.get("lcg") or 0.47 * lpp_m, round(max(answers["hold"], lpp_m * beam_m * depth_m / 25), 1)
    return {
        "fuel_box": box_m(answers["fuel"] / 1000, middle_m, 0.45 * beam_m, 0.4 * depth_m, 0.9 * depth_m),
        "hold_box": box_m(
            answers["hold"] / _BOXED_FISH_T_M3, middle_m - 0.05 * lpp_m, 0.65 * beam_m, 0.4 * depth_m, depth_m
        ),
        "deck_box": box_m(
            deck_t / _BOXED_FISH_T_M3, 0.33 * lpp_m, 0.7 * beam_m, 1.02 * depth_m, 1.02 * depth_m + 0.22 * beam_m
        ),
        "deck_t": deck_t,
        "well_box": [
            [0.05 * lpp_m, 0.5 * lpp_m],
            [-0.47 * beam_m, 0.47 * beam_m],
            [depth_m, depth_m + answers["bulwark"]],
        ],
        "bilge_box": [
            [0.6 * lpp_m - answers["bilge"] / 2, 0.6 * lpp_m + answers["bilge"] / 2],
            [-0.4 * beam_m, 0.4 * beam_m],
            [0.25 * depth_m, depth_m],
        ],
        "mesh_suffixes": set(SUFFIXES) - set(GHS),
        "guessed_crew": GUESSED_CREW,
        "crew_t": 0.1 * max(round(lpp_m / 3), 1),
    }
