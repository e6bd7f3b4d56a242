"""How a boat goes from one process to another."""

import pickle
from typing import Any

import numpy as np


class ArrayPickler(pickle.Pickler):
    """A plain dtype goes by its name. It would arrive as a copy, with which numpy takes slower ways."""

    def reducer_override(self, part: object) -> Any:
        return (np.dtype, (part.str,)) if isinstance(part, np.dtype) and part.kind in "biufc" else NotImplemented
