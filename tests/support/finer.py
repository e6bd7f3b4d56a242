"""The wave criteria with one of their grids doubled."""

import contextlib
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np

from onboard.criteria.assessment import assess
from onboard.criteria.waves import acceleration, boat, dead_ship, parametric_roll, spectra, surf_riding
from onboard.criteria.waves.evaluate import assess_waves
from onboard.grounds.ground import Ground
from onboard.hydrostatics import bonjean, on_waves, sections
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel


def _halved(values):
    return np.interp(np.arange(2 * len(values) - 1) / 2, np.arange(len(values)), values)


def _split(centres):
    """Cells, each cut in two."""
    return np.sort(np.add.outer(centres, np.array([-1, 1]) * (centres[1] - centres[0]) / 4), axis=None)


def _twice(module, name):
    return module, name, 2 * getattr(module, name)


OF_THE_HULL = {
    "strips and slabs": [_twice(sections, "STRIP_COUNT")],
    "waterline levels": [_twice(bonjean, "LEVEL_COUNT")],
}
OF_THE_WAVES = {
    "crest positions": [_twice(on_waves, "CREST_COUNT")],
    "heels on a wave": [(on_waves, "WAVE_HEELS", _halved(on_waves.WAVE_HEELS).astype(int))],
    "precision of the balance on a wave": [(on_waves, "_GZ_SETTLED", on_waves._GZ_SETTLED / 2)],
    "wave heights": [(boat, "HEIGHT_SHARES", _halved(spectra.HEIGHT_SHARES))],
    "frequencies": [
        _twice(dead_ship, "_STEPS_A_RAD_S"),
        _twice(dead_ship, "_PAST_RESONANCE"),
        _twice(acceleration, "_FINENESS"),
        (spectra, "_SLOPE_STEP_RAD_S", spectra._SLOPE_STEP_RAD_S / 2),
    ],
    "time steps": [_twice(parametric_roll, name) for name in ("_STEPS_A_PERIOD", "_LEAST_STEPS_A_WAVE", "_PHASES")],
    "SR2's waves": [
        (surf_riding, name, _split(getattr(surf_riding, name))) for name in ("LENGTH_RATIOS", "STEEPNESSES")
    ],
}


def indices(condition, climate, changes=(), vessel=None):
    """The eleven partial indices, for a condition file beside its vessel file."""
    with contextlib.ExitStack() as stack:
        for change in changes:
            stack.enter_context(patch.object(*change))
        surf_riding._long_term_weights.cache_clear()
        stack.callback(surf_riding._long_term_weights.cache_clear)
        cache = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        vessel = vessel or read_vessel(condition.parent / "vessel.toml", cache)
        iswi = assess_waves(assess(vessel, read_condition(condition, vessel).loading, Ground(None, 1.0, climate)))
    return {key: criterion.pi for key, criterion in iswi.criteria.items()}


def moved(coarse, fine):
    """The index that moves most, and by what share of itself, or of its limit if that is more."""
    return max((abs(fine[key] - index) / max(abs(index), 1), key) for key, index in coarse.items())
