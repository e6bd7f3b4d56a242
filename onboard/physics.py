"""Constants and the array types that every calculation shares."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Singles = NDArray[np.float32]  # for large tables, where memory traffic is the cost

GRAVITY_M_S2 = 9.81
SEA_T_M3 = 1.025
SEA_KG_M3 = 1000 * SEA_T_M3
SEA_VISCOSITY_M2_S = 1.14e-6
KNOT_M_S = 1852 / 3600
