"""What the cut lines of a hull enclose, strip by strip.

Overlaps, cracks, T-junctions and reversed faces are all hard to mend in a mesh, and simple in a plane.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from onboard.hydrostatics.sections import Sections, expand, of_outlines
from onboard.physics import Floats

_GRID_M = 1e-6
_MISCOUNTED = 1e-4  # of the volume: a mesher's slivers stay below it
_SPUR = 4  # cracks: how far a patch may run on past the one that it meets
_DECKED = 0.5  # of the breadth of what a lid encloses
_MOST_SEAMS = 5


@dataclass(frozen=True)
class Lid:
    """A straight line that closes a strip."""

    strip: int
    ends_m: Floats  # (end, y and z)
    facing: int  # 1 towards rising z, −1 towards falling z


@dataclass(frozen=True)
class Solid:
    sections: Sections
    lids: list[Lid]
    strays_m: list[tuple[float, float, float]]  # a point for each strip with lines that enclose nothing


def is_counted_once(sections: Sections) -> bool:
    """Whether closed outlines wind once round all that they enclose, tried between each two heights of corners."""
    (y0_m, z0_m), (y1_m, z1_m) = sections.start_m.T, sections.end_m.T
    # The strips are laid end to end on one axis.
    z0_m, z1_m = (z_m.round(9) + sections.strip * np.ceil(np.ptp(z0_m) + 1) for z_m in (z0_m, z1_m))
    floors_m = np.unique(np.concatenate([z0_m, z1_m]))
    first = floors_m.searchsorted(np.minimum(z0_m, z1_m))
    edge, rank = expand(floors_m.searchsorted(np.maximum(z0_m, z1_m)) - first)
    layer, rise_m = first[edge] + rank, (z1_m - z0_m)[edge]
    y_m = y0_m[edge] + (y1_m - y0_m)[edge] * ((floors_m[layer] + floors_m[layer + 1]) / 2 - z0_m[edge]) / rise_m
    order = np.lexsort((y_m, layer))
    winding = -np.cumsum(np.sign(rise_m[order]))[:-1]
    area_m2 = np.diff(y_m[order]) * np.diff(floors_m)[layer[order]][:-1] * (np.diff(layer[order]) == 0)
    return bool(area_m2[(winding < 0) | (winding > 1)].sum() <= _MISCOUNTED * area_m2[winding == 1].sum())


def enclose(cut: Sections, crack_m: float, with_lids: bool) -> Solid:
    regions: list[BaseGeometry] = [shapely.Polygon()] * len(cut.x_m)
    lids, strays_m = [], {}
    for strip, edges_m in _strips(cut):
        lines, ends_m = _joined(edges_m, crack_m)
        region = _inside(lines, edges_m)
        # A sheet on the centreplane is a keel or a stem with no thickness.
        clear_m = edges_m[np.abs(edges_m[..., 0]).max(axis=1) > crack_m]
        stray_m = _strays_m(clear_m, region, crack_m)
        if len(stray_m) and with_lids and len(ends_m) and len(ends_m) % 2 == 0:
            pairs_m = ends_m[np.lexsort((ends_m[:, 0], ends_m[:, 1].round(4)))].reshape(-1, 2, 2)
            lidded = _inside(shapely.union_all([lines, _lines(pairs_m)], grid_size=_GRID_M), edges_m)
            if not _stands_on_a_deck(lidded, region, crack_m):
                region, stray_m = lidded, _strays_m(clear_m, lidded, crack_m)
                lids += [Lid(strip, pair_m, facing) for pair_m in pairs_m if (facing := _facing(pair_m, region))]
        if len(stray_m):
            y_m, z_m = (ends_m if len(ends_m) else stray_m)[0]
            strays_m[strip] = float(cut.x_m[strip]), float(y_m), float(z_m)
        regions[strip] = region
    # A cut may fall in the seam between two patches. The smaller of its sound neighbours stands in.
    if with_lids and len(strays_m) <= _MOST_SEAMS:
        for strip in [each for each in strays_m if not {each - 1, each + 1} & {-1, len(regions), *strays_m}]:
            regions[strip] = min(regions[strip - 1], regions[strip + 1], key=lambda region: region.area)
            lids = [lid for lid in lids if lid.strip != strip]
            del strays_m[strip]
    return Solid(of_regions(cut.bounds_m, regions), lids, list(strays_m.values()))


def _stands_on_a_deck(lidded: BaseGeometry, closed: BaseGeometry, crack_m: float) -> bool:
    """What stands open above a deck is a bulwark, and a lid on that would be false buoyancy."""
    body = closed.buffer(-crack_m / 2, quad_segs=1)  # less the slivers between overlapping patches
    if body.is_empty:
        return False
    added = lidded.difference(closed.buffer(crack_m / 2, quad_segs=1))
    floor = added.intersection(body.buffer(2 * crack_m, quad_segs=1))
    return bool(np.ptp(floor.bounds[::2]) > max(_DECKED * np.ptp(added.bounds[::2]), _SPUR * crack_m))


def leaks(cut: Sections, crack_m: float) -> bool:
    """Whether any of a sample of the strips has lines that enclose nothing."""
    sample = (edges_m for strip, edges_m in _strips(cut) if strip % 12 == 6)
    return any(len(_strays_m(each_m, _inside(_joined(each_m, crack_m)[0], each_m), crack_m)) for each_m in sample)


def of_regions(bounds_m: Floats, regions: list[BaseGeometry]) -> Sections:
    outlines = [
        (strip, shapely.get_coordinates(ring)[:-1])
        for strip, region in enumerate(regions)
        for ring in shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shapely.simplify(region, _GRID_M))))
    ]
    return of_outlines(bounds_m, outlines)


def _strips(cut: Sections) -> Iterator[tuple[int, Floats]]:
    """Each strip's edges, as (edge, end, y and z)."""
    edges_m = np.stack([cut.start_m, cut.end_m], axis=1)
    real = np.flatnonzero(np.abs(cut.end_m - cut.start_m).max(axis=1) > 0)
    order = real[np.argsort(cut.strip[real], kind="stable")]
    for edges in np.split(order, np.flatnonzero(np.diff(cut.strip[order])) + 1):
        if len(edges):
            yield int(cut.strip[edges[0]]), edges_m[edges]


def _lines(pairs_m: Floats) -> BaseGeometry:
    return cast(BaseGeometry, shapely.multilinestrings(pairs_m))


def _joined(edges_m: Floats, crack_m: float) -> tuple[BaseGeometry, Floats]:
    """The edges, split where they cross and with their cracks bridged; and the ends that are still free."""
    lines = shapely.union_all(_lines(edges_m), grid_size=_GRID_M)
    chains = shapely.get_parts(shapely.line_merge(lines))
    tips = np.concatenate([shapely.get_point(chains, 0), shapely.get_point(chains, -1)])
    tips_m = shapely.get_coordinates(tips)
    _, first, meeting = np.unique(tips_m, axis=0, return_index=True, return_counts=True)
    bridges_m, free = [], []
    for tip in first[meeting == 1]:
        own = tip % len(chains)
        others = np.delete(chains, own)
        if chains[own].length > 2 * crack_m:
            others = np.append(others, tips[(tip + len(chains)) % len(tips)])
        near = others[shapely.dwithin(others, tips[tip], crack_m)]
        if not len(near):
            free.append(tip)
        for from_m, to_m in shapely.get_coordinates(shapely.shortest_line(tips[tip], near)).reshape(-1, 2, 2):
            # It runs on a little, so that rounding cannot leave it short.
            onward_m = (to_m - from_m) * 3 * _GRID_M / max(np.hypot(*(to_m - from_m)), 1e-12)
            bridges_m += [(from_m, to_m), (to_m, to_m + onward_m)]
    if bridges_m:
        lines = shapely.union_all([lines, _lines(np.array(bridges_m))], grid_size=_GRID_M)
    return lines, tips_m[np.array(free, np.intp)]


def _inside(lines: BaseGeometry, edges_m: Floats) -> BaseGeometry:
    """All that the lines go round, less any void that the edges wind round in no direction, as under a gantry."""
    cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    points_m = shapely.get_coordinates(shapely.point_on_surface(cells))
    kept = [cell for cell, point_m in zip(cells, points_m, strict=True) if _is_wound(edges_m - point_m)]
    return shapely.union_all(kept, grid_size=_GRID_M)


def _is_wound(edges_m: Floats) -> bool:
    """Whether, on any of four rays from the origin, the edges do not cross as often one way as the other."""
    start_m, end_m = edges_m[:, 0], edges_m[:, 1]
    anticlockwise = start_m[:, 0] * end_m[:, 1] > start_m[:, 1] * end_m[:, 0]
    crossing = (end_m > 0).astype(int) - (start_m > 0)  # of each axis, and which way
    turn = np.where(anticlockwise, 1, -1)
    return any(turn[crossing[:, axis] * turn == way].sum() for axis in (0, 1) for way in (1, -1))


def _strays_m(edges_m: Floats, region: BaseGeometry, crack_m: float) -> Floats:
    points_m = np.concatenate([edges_m[:, 0], edges_m[:, 1], edges_m.mean(axis=1)])
    if len(points_m) and np.ptp(points_m, axis=0).max() <= _SPUR * crack_m:
        return points_m[:0]
    shapely.prepare(region)
    return np.asarray(points_m[~shapely.dwithin(region, shapely.points(points_m), _SPUR * crack_m)])


def _facing(pair_m: Floats, region: BaseGeometry) -> int:
    """0 for a line with hull on both sides of it, or on neither."""
    along_m = pair_m[1] - pair_m[0]
    step_m = np.array([-along_m[1], along_m[0]]) * np.copysign(20 * _GRID_M / np.hypot(*along_m), along_m[0])
    below, above = (shapely.contains_xy(region, *(pair_m.mean(axis=0) + way * step_m)) for way in (-1, 1))
    return int(below) - int(above)
