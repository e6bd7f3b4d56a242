"""Catch in the skipper's two units."""

import math

from onboard.words.phrases import Counted, Figure, Phrase


def boxes(count: int) -> Phrase:
    return Counted("{count} box", "{count} boxes", count)


def box_count(mass_t: float, box_t: float, round_up: bool = False) -> int:
    """Up for what must be moved, and down for what may be taken."""
    return math.ceil(mass_t / box_t - 1e-6) if round_up else math.floor(mass_t / box_t + 1e-6)


def tonnes(mass_t: float) -> Figure:
    """To a tenth where that loses nothing, or little."""
    return Figure(mass_t, "t", 1 if mass_t >= 10 or abs(mass_t - round(mass_t, 1)) < 5e-3 else 2)


def in_boxes(mass_t: float, box_t: float, round_up: bool = False) -> Phrase:
    return Phrase("{name} ({remark})", name=tonnes(mass_t), remark=boxes(box_count(mass_t, box_t, round_up)))
