"""A plain hull drawn from a dozen proportions, to stand in for one whose lines are not known."""

from dataclasses import dataclass

import numpy as np

from onboard.hydrostatics.sections import STRIP_COUNT, Sections, middles

_STEM = 1.03  # of her length, at the deck
_UP_THE_BILGE = np.array([0.0, 0.02, 0.07, 0.15, 0.27, 0.42, 0.6, 0.8, 1.0])


@dataclass(frozen=True)
class Shape:
    """Heights are shares of her depth, breadths of her beam, and lengths of her length."""

    keel: float = 0.0  # the height of her bottom above the baseline
    bilge: float = 0.75  # the height at which the bottom has turned into the side
    roundness: float = 2.0  # 1 is a straight V to a chine, 2 an ellipse, and more is boxier
    flare: float = 0.04
    bow_flare: float = 0.45
    overhang: float = 0.03  # abaft the aft perpendicular
    transom_breadth: float = 0.8
    transom_rise: float = 0.5
    run: float = 0.4  # from the stern to the full section
    entrance: float = 0.45
    bow_fullness: float = 2.2
    sheer_aft: float = 0.04
    sheer_forward: float = 0.2


def draw(shape: Shape, lpp_m: float, beam_m: float, depth_m: float, strips: int = STRIP_COUNT) -> Sections:
    bounds = np.linspace(-shape.overhang, _STEM, strips + 1)
    x = middles(bounds)[:, None]
    aft = np.clip((shape.run - shape.overhang - x) / shape.run, 0.0, 1.0)
    forward = np.clip((x - _STEM + shape.entrance) / shape.entrance, 0.0, 1.0)
    breadth = (1 - (1 - shape.transom_breadth) * aft**2) * (1 - forward**shape.bow_fullness)
    deck = (
        1
        + np.where(x < 0.5, shape.sheer_aft, shape.sheer_forward)
        * ((x - 0.5) / np.where(x < 0.5, 0.5 + shape.overhang, _STEM - 0.5)) ** 2
    )
    bottom = shape.keel + (1 - shape.keel) * (shape.transom_rise * aft**2 + 0.7 * forward**8)

    bilge = shape.bilge + (1 - shape.bilge) * forward**2
    up = np.concatenate([_UP_THE_BILGE * bilge, np.ones_like(x), (deck - bottom) / (1 - bottom)], axis=1)
    turned = np.concatenate([(1 - (1 - _UP_THE_BILGE) ** shape.roundness) ** (1 / shape.roundness), [1.0, 1.0]])
    flare = np.minimum(shape.flare + shape.bow_flare * forward, 0.95)
    y_m = beam_m / 2 * breadth * turned * (1 - flare * (1 - np.minimum(up, 1.0)))
    half_m = np.stack([y_m, depth_m * (bottom + (1 - bottom) * up)], axis=-1)
    outline_m = np.concatenate([half_m, half_m[:, ::-1] * [-1, 1]], axis=1)
    strip = np.repeat(np.arange(strips), outline_m.shape[1])
    return Sections(lpp_m * bounds, strip, outline_m.reshape(-1, 2), np.roll(outline_m, -1, axis=1).reshape(-1, 2))
