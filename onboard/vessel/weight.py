"""A weight, and where it is."""

from dataclasses import dataclass

Point = tuple[float, float, float]
Box = tuple[tuple[float, float], tuple[float, float], tuple[float, float]]  # from and to, in x, y and z


@dataclass(frozen=True, kw_only=True)
class Weight:
    name: str = "Weight"
    mass_t: float
    lcg_m: float
    tcg_m: float = 0.0
    vcg_m: float
    free_surface_t_m: float = 0.0
