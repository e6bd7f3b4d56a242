"""How she floats in calm water by her stability book. The equivalent hull fills in only what the book does not say."""

from dataclasses import replace

import numpy as np

from onboard.hydrostatics.bonjean import HEEL_COS, HEEL_DEG, HEEL_SIN
from onboard.hydrostatics.book import Book, Table
from onboard.hydrostatics.calm import LEVEL_M, Flotation, Side, float_calm, immersion_deg, least_height_m
from onboard.hydrostatics.curve import join_sides
from onboard.hydrostatics.equilibrium import STEEPEST_TRIM, Mass
from onboard.hydrostatics.hull import PORT, STARBOARD, Hull
from onboard.physics import Floats

# Shares of her length. Real Decreto 543/2007 lets tables for one trim serve at another, less what that costs.
_ONE_TRIM_SERVES, _ROUNDING, _FAR_OFF_TRIM = 0.05, 0.0005, 0.02
_FAR_TOO_HEAVY, _FAR_TOO_LIGHT = 0.02, 0.1


def float_by_book(book: Book, hull: Hull, mass: Mass, openings_m: Floats, depth_m: float) -> Flotation | None:
    weight_t, length_m = mass.displacement_t, 2 * hull.midships_m
    trim_m = _trim_m(book, hull, mass)
    if abs(trim_m) > STEEPEST_TRIM * length_m or not (drawn := _drawn_at(hull, mass, trim_m, openings_m)):
        return None
    draught_m, km_m = (float(book.upright[name].at(weight_t, trim_m)[0]) for name in ("draught_m", "kmt_m"))
    if "lcf_m" in book.upright:  # she trims about the centre of her waterplane
        arm_m = float(book.upright["lcf_m"].at(weight_t, trim_m)[0]) - hull.midships_m
        draught_m -= (trim_m - _nearest_m(book.upright["lcf_m"], trim_m)) * arm_m / length_m
    kn_m, last = book.kn.at(weight_t, trim_m), book.last_heel_deg
    drawn_kn_m = _kn_m(drawn)
    kn_m = np.concatenate([kn_m, kn_m[-1] + drawn_kn_m[last + 1 :] - drawn_kn_m[last]])

    # Off the tables, what the equivalent hull loses by going there is taken off. What it gains is not added.
    edge_t, edge_m = float(np.clip(weight_t, *book.range_t)), _nearest_m(book.kn, trim_m)
    if edge_t != weight_t or abs(edge_m - trim_m) > _ROUNDING * length_m:
        edge = _drawn_at(hull, replace(mass, displacement_t=edge_t), edge_m, openings_m) or drawn
        kn_m += np.minimum(drawn_kn_m - _kn_m(edge), 0.0)
        km_m += min(drawn.immersed.km_m - edge.immersed.km_m, 0.0)
        draught_m += drawn.draught_m - edge.draught_m if edge_t != weight_t else 0.0

    levers_m = {side: kn_m - mass.fluid_kg_m * HEEL_SIN - side * mass.tcg_m * HEEL_COS for side in (STARBOARD, PORT)}
    # Her sheer is not known, so her deck is taken as level; and what the hull's draught lacks is made up.
    deeper_m = np.array([0.0, 0.0, draught_m - drawn.draught_m])

    def side(toward: int) -> Side:
        equilibria, deck_m = drawn.sides[toward].equilibria, hull.low_deck_edge_m[toward].copy()
        deck_m[:, 2] = depth_m
        freeboard_m = least_height_m(hull, toward, equilibria, deck_m - deeper_m)
        deck_edge_deg = _angle_deg(book.deck_edge, weight_t, trim_m)
        if deck_edge_deg and freeboard_m[0] > 0:
            freeboard_m -= np.interp(deck_edge_deg, HEEL_DEG, freeboard_m) * HEEL_DEG / deck_edge_deg
        floods_deg = _angle_deg(book.flooding, weight_t, trim_m)
        if floods_deg is None:
            floods_deg = immersion_deg(least_height_m(hull, toward, equilibria, openings_m - deeper_m))
        curve = join_sides(HEEL_DEG, levers_m[toward], levers_m[-toward])
        return Side(toward, curve, equilibria, floods_deg, freeboard_m, immersion_deg(freeboard_m), last)

    return replace(
        drawn,
        mass=mass,
        draught_m=draught_m,
        trim_slope=trim_m / length_m,
        sides={toward: side(toward) for toward in (STARBOARD, PORT)},
        low_side=PORT if mass.tcg_m < 0 else STARBOARD,
        lists=abs(mass.tcg_m) >= LEVEL_M,
        km_m=km_m,
        hull_mass=drawn.mass,
        beyond_tables=_beyond(book, weight_t, trim_m, length_m),
        deeper_m=float(deeper_m[2]),
    )


def _drawn_at(hull: Hull, mass: Mass, trim_m: float, openings_m: Floats) -> Flotation | None:
    """The equivalent hull, upright, with G moved along her until she has this trim."""
    if mass.volume_m3 >= hull.volume_m3:
        return None
    slope = trim_m / (2 * hull.midships_m)
    height_m = float(hull.sides[STARBOARD].level_height_m(mass.volume_m3)[0])
    _, immersed = hull.upright.settle(mass.volume_m3, height_m, slope)
    lcg_m = immersed.lcb_m - slope * (mass.kg_m - immersed.kb_m)
    return float_calm(hull, replace(mass, lcg_m=lcg_m, tcg_m=0.0), openings_m)


def _kn_m(drawn: Flotation) -> Floats:
    return np.asarray(drawn.sides[STARBOARD].equilibria.gz_m + drawn.mass.fluid_kg_m * HEEL_SIN)


def _nearest_m(table: Table, trim_m: float) -> float:
    return float(np.clip(trim_m, table.trims_m[0], table.trims_m[-1]))


def _angle_deg(table: Table | None, weight_t: float, trim_m: float) -> float | None:
    return float(np.clip(table.at(weight_t, trim_m)[0], 0.0, 90.0)) if table else None


def _trim_m(book: Book, hull: Hull, mass: Mass) -> float:
    """Where B comes under G. Past the book's trims it goes on by her moment to change trim."""
    weight_t, length_m = mass.displacement_t, 2 * hull.midships_m
    trims_m = book.upright["kmt_m"].trims_m
    level = hull.upright.immersed(float(hull.sides[STARBOARD].level_height_m(mass.volume_m3)[0]))

    def column(name: str, otherwise: float) -> Floats:
        return book.upright[name].by_trim(weight_t)[:, 0] if name in book.upright else np.full(len(trims_m), otherwise)

    balanced_m = column("lcb_m", level.lcb_m) - trims_m / length_m * (mass.kg_m - column("kb_m", level.kb_m))
    if len(trims_m) > 1 and balanced_m[0] <= mass.lcg_m <= balanced_m[-1]:
        return float(np.interp(mass.lcg_m, balanced_m, trims_m))
    edge = int(np.abs(balanced_m - mass.lcg_m).argmin())
    mct_t_m_cm = column("mct_t_m_cm", weight_t * level.longitudinal_bm_m / (100 * length_m))[edge]
    return float(trims_m[edge] + weight_t * (mass.lcg_m - balanced_m[edge]) / (100 * max(mct_t_m_cm, 1e-6)))


def _beyond(book: Book, weight_t: float, trim_m: float, length_m: float) -> float:
    """0 within the tables, and 1 where they no longer say anything of her."""
    low_t, high_t = book.range_t
    shares = [(weight_t / high_t - 1) / _FAR_TOO_HEAVY, (1 - weight_t / low_t) / _FAR_TOO_LIGHT]
    for table in book.tables:
        serves = _ONE_TRIM_SERVES if len(table.trims_m) == 1 else _ROUNDING
        shares.append((abs(trim_m - _nearest_m(table, trim_m)) / length_m - serves) / _FAR_OFF_TRIM)
    return max(*shares, 0.0)
