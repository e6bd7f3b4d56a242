"""The questions that `adriza init` asks. Each has a flag of the same name, and is asked only if that was not given."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from onboard.files.errors import InputError
from onboard.vessel.hulls import FORMS
from onboard.words.translator import LANGUAGES

Answers = dict[str, Any]
Ask = Callable[[str], str | None]  # None when there is nobody to ask


def number(least: float, most: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not least <= value <= most:
            raise ValueError(f"Give a number from {least:g} to {most:g}.")
        return value

    return read


def _one_of(*choices: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"Give one of: {', '.join(choices)}.")
        return text.lower()

    return read


def _sill(text: str) -> float | None:
    try:
        return None if text.lower() == "none" else number(0, 3)(text)
    except ValueError:
        raise ValueError("Give a number from 0 to 3, or none.") from None


def _file(text: str) -> Path:
    if not (path := Path(text).expanduser()).exists() and not Path(text.partition("#")[0]).exists():
        raise ValueError("There is no such file. Give its path.")
    return path


def interview(flags: Mapping[str, str | None], ask: Ask, tell: Callable[[str], object]) -> Answers:
    answers: Answers = {}

    def put(key: str, question: str, read: Callable[[str], Any], usual: str | None = None) -> Any:
        flag, given = f"--{key.replace('_', '-')}", flags.get(key)
        while key not in answers:
            typed = ask(f"{question}{f' [{usual}]' if usual else ''}: ") if given is None else given
            if typed is None and usual is None:
                flag = "--hull, --hydrostatics or --form" if key == "papers" else flag
                raise InputError(
                    "adriza init", f"{flag} is missing ({question}). Give it, or run in a terminal to be asked."
                )
            text = (typed or "").strip() or usual
            try:
                if text is None:
                    raise ValueError("This one is needed.")
                answers[key] = read(text) if text else None
            except ValueError as fix:
                if given is not None or typed is None:
                    raise InputError(flag, f"{text!r} will not do. {fix}") from None
                tell(str(fix))
        return answers[key]

    put("name", "Her name", str)
    lpp_m = put("lpp", "Length between perpendiculars, in metres", number(3, 400))
    beam_m = put("beam", "Beam, in metres", number(round(lpp_m / 12, 1), round(lpp_m / 1.5, 1)))
    depth_m = put(
        "depth",
        "Depth amidships, from the baseline to the deck at side, in metres",
        number(round(beam_m / 8, 1), 1.5 * beam_m),
    )
    put("speed", "Service speed, in knots", number(0, 60), "8")
    ways = [way for way, flag in (("shape", "hull"), ("book", "hydrostatics"), ("nothing", "form")) if flags.get(flag)]
    if len(ways) > 1:
        raise InputError("adriza init", "--hull, --hydrostatics and --form are three ways to one end. Give one.")
    answers |= {"papers": ways[0]} if ways else {}
    match put(
        "papers",
        "What is there of her hull: its shape in a file, a stability book, or nothing? shape/book/nothing",
        _one_of("shape", "book", "nothing"),
    ):
        case "shape":
            put("hull", "The hull's file (STL, OBJ, PLY, VRML, 3dm, GHS or a table of offsets)", _file)
        case "book":
            put("hydrostatics", "The table of hydrostatics", _file)
            put("cross_curves", "The table of cross curves (KN)", _file)
            put("flooding_angles", "The table of flooding angles, if there is one", _file, "")
        case _:
            put("form", f"Her bilge: round, a V bottom with a chine, or flat? {'/'.join(FORMS)}", _one_of(*FORMS))
            put("keel", "How much of her depth is only keel or skeg, in metres", number(0, depth_m / 2), "0")
            tell("Measure her in harbour, with the fuel full, the hold empty, her gear aboard and her lines slack.")
            freeboard = number(0.05, 2.5 * depth_m)
            put(
                "freeboard",
                "Freeboard amidships, from the water to the deck, mean of both sides, in metres",
                number(0.05, 0.95 * depth_m),
            )
            if put("freeboard_aft", "Freeboard at the stern, if you measured it", freeboard, ""):
                put("freeboard_forward", "Freeboard at the bow", freeboard)
            put("roll_period", "Seconds for one whole roll, from port to port (time five, and divide)", number(1, 30))
    if answers["papers"] != "nothing":
        put("lightship", "Lightship weight, in tonnes", number(0.1, round(1.5 * lpp_m * beam_m * depth_m)))
        put("lcg", "Its centre, in metres forward of the aft perpendicular", number(0.25 * lpp_m, 0.7 * lpp_m))
        put("vcg", "Its centre, in metres above the baseline", number(round(0.2 * depth_m, 1), 2 * depth_m))
    box_m3 = lpp_m * beam_m * depth_m
    put("fuel", "Fuel capacity, in litres", number(0, round(100 * box_m3)), f"{round(10 * box_m3, -1):.0f}")
    put(
        "hold",
        "The most catch that her hold takes, in tonnes; 0 if she has none",
        number(0, round(box_m3 / 4, 1)),
        f"{box_m3 / 25:.1f}",
    )
    if put(
        "lift",
        "The most that her block or hauler can lift, in tonnes; 0 if she has none",
        number(0, round(box_m3 / 10, 1)),
        f"{box_m3 / 150:.1f}",
    ):
        put("block_height", "The block's height above the deck, in metres", number(0, lpp_m), f"{0.6 * beam_m:.1f}")
        put(
            "block_reach",
            "Its distance from the centreline, in metres, negative to port",
            number(-lpp_m, lpp_m),
            f"{0.55 * beam_m:.1f}",
        )
    put(
        "bulwark",
        "The height of her bulwark, in metres; 0 for open rails",
        number(0, 3),
        f"{min(0.15 * beam_m, 0.9):.1f}",
    )
    put("opening", "The lowest vent or door that stays open at sea: metres above the deck", number(0, 20), "0.5")
    put("language", f"The skipper's language, {'/'.join(LANGUAGES)}", _one_of(*LANGUAGES), "gl")
    put(
        "bilge",
        "The length of her engine room, whose bilge could flood, in metres; 0 if she has none",
        number(0, round(0.7 * lpp_m, 1)),
        f"{0.25 * lpp_m:.1f}",
    )
    put("hatch", "The lowest hatch or door that can be shut: its sill in metres above the deck, or none", _sill, "0.6")
    return answers
