"""The last pages of the condition report: what was made of her files, drawn so that a slip is seen."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from onboard.grounds.chart import Chart
from onboard.grounds.names import ground_name
from onboard.hydrostatics.book import Table
from onboard.physics import Floats
from onboard.report.axes import Drawing
from onboard.report.page import Fields
from onboard.vessel.doubts import Cell
from onboard.vessel.model import Vessel
from onboard.vessel.spaces import Soundings, Stowage
from onboard.vessel.weight import Box
from onboard.words.translator import Translator

_WIDE, _HALF, _THIRD = 170.0, 77.0, 46.0
_MOST_GROUNDS_LISTED = 60
_HEADINGS = {"kmt_m": "KM, m", "kb_m": "KB, m", "lcb_m": "LCB, m", "lcf_m": "LCF, m", "mct_t_m_cm": "MCT, t·m/cm"}


@dataclass(frozen=True, eq=False)
class _Item:
    kind: str
    name: str
    box_m: Floats  # (axis, end). A point has no size

    @property
    def is_point(self) -> bool:
        return not np.ptp(self.box_m, axis=1).any()


def understood(translator: Translator, vessel: Vessel, chart: Chart) -> Fields:
    items = list(_items(vessel))
    return {
        "views": list(_views(translator, vessel, items)),
        "items": items,
        "curves": list(_curves(translator, vessel)),
        "map": _map(translator, chart),
        "grounds": [
            (translator.text(ground_name(ground.name)), ground.cmo, shapely.bounds(outline).reshape(2, 2).T[::-1])
            for ground, outline in chart.areas[:_MOST_GROUNDS_LISTED]
        ],
        "notes": [*vessel.understood, *chart.notes],
    }


def _items(vessel: Vessel) -> Iterator[_Item]:
    spec = vessel.spec

    def point(kind: str, name: str, at_m: Sequence[float]) -> _Item:
        return _Item(kind, name, np.column_stack([at_m, at_m]))

    for key, tank in vessel.tanks.items():
        yield _Item("tank", tank.name, _box_m(spec.tanks[key].box_m, tank.space))
    for key, bilge in vessel.bilges.items():
        yield _Item("bilge", bilge.name, _box_m(spec.bilges[key].box_m, bilge.space))
    for key, load in vessel.loads.items():
        if isinstance(load.place, Stowage):
            yield _Item("load", load.name, _box_m(spec.loads[key].box_m, load.place.space))
        else:
            kind = "block" if load.kind == "hanging" else "load"
            yield from (point(kind, load.name, at_m) for at_m in (load.place, *load.reach_m))
    yield from (point("block", each.name, each.position_m) for each in spec.gear_points)
    yield from (point("hole", each.name, each.position_m) for each in spec.openings)
    yield from (point("door", door.name or key, door.position_m) for key, door in spec.doors.items())


def _box_m(given_m: Box | None, space: Soundings) -> Floats:
    """A table has no outline, so it is drawn as a box with its centre, its depth and its surface when half full."""
    if given_m:
        return np.array(given_m)
    _, length_m, breadth_m = space.surface_at(space.capacity_m3 / 2)
    half_m = np.array([length_m, breadth_m, np.ptp(space.level_m)]) / 2
    return np.asarray(np.array(space.centre_at(space.capacity_m3))[:, None] + np.outer(half_m, [-1, 1]))


def _views(translator: Translator, vessel: Vessel, items: list[_Item]) -> Iterator[Drawing]:
    say, spec, hull = translator.say, vessel.spec, vessel.hull
    stated_m = np.array([[0, spec.lpp_m], [-spec.beam_m / 2, spec.beam_m / 2], [0, spec.depth_m]])
    stations = [np.insert(edges_m, 0, x_m, axis=2) for x_m, edges_m in hull.stations_m]
    # Each side's deck edge runs forward.
    sides_m = np.split(hull.deck_edge_m, np.flatnonzero(np.diff(hull.deck_edge_m[:, 0]) < 0) + 1)
    keel_m = np.insert(hull.upright.keel_line_m, 1, 0, axis=1)
    all_m = np.concatenate(
        [stated_m.T, keel_m, *sides_m, *(each[:, 0] for each in stations), *(each.box_m.T for each in items)]
    )
    for title, axes, half in (
        (say("Side view"), [0, 2], None),
        (say("From above"), [0, 1], None),
        (say("Sections aft"), [1, 2], False),
        (say("Sections forward"), [1, 2], True),
    ):
        view = Drawing(title + ", m", all_m[:, axes], _WIDE if half is None else _HALF, 62, 1.0)
        view.y_runs_down = axes == [0, 1]  # from above, starboard is down the page

        def shown(x_m: Floats, half: bool | None = half) -> Floats:
            return np.asarray(((x_m > hull.midships_m) == half) | (half is None))

        view.box("stated", stated_m[axes])
        for edges_m in stations:
            if shown(edges_m[0, 0, 0]):
                chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges_m[..., axes].round(4))))
                view.lines("section", [shapely.get_coordinates(chain) for chain in chains])
        if half is None:
            # The deck edge is known only as far as she has a side, so her outline is drawn to her very ends.
            outline_m = [[pick(edges_m[..., axes], axis=(0, 1)) for edges_m in stations] for pick in (np.min, np.max)]
            view.lines("section", [keel_m[:, axes], outline_m[1]] if axes == [0, 2] else outline_m)
        view.lines("edge", [side_m[shown(side_m[:, 0])][:, axes] for side_m in sides_m])
        for number, item in enumerate(items, 1):
            if shown((centre_m := item.box_m.mean(axis=1))[0]):
                if item.is_point:
                    view.dot(item.kind, centre_m[axes])
                else:
                    view.box(item.kind, item.box_m[axes])
                view.label(str(number), centre_m[axes], 1.2 if item.is_point else -0.8)
        yield view


def _curves(translator: Translator, vessel: Vessel) -> Iterator[Drawing]:
    """Against displacement, with a line for each trim. The cross curves have a drawing for each trim."""
    if not (book := vessel.book):
        return
    say, cells = translator.say, [doubt.cell for doubt in vessel.doubts if doubt.cell]
    titles = {"draught_m": say("Draught") + ", m", **_HEADINGS}
    upright = [cell for cell in cells if cell.table == "hydrostatics"]
    for column, table in book.upright.items():
        own = [cell for cell in upright if cell.column == column]
        drawing = _plot(titles.get(column, column), _by_trim(translator, table), own)
        # A doubt about a column that is not kept is marked on the draught, at its displacement.
        for cell in upright if column == "draught_m" else ():
            if cell.column not in book.upright:
                drawing.dot("doubt", (cell.weight_t, table.at(cell.weight_t, cell.trim_m)[0]))
        yield drawing
    for name, title, angles in (
        ("flooding_angles", say("Flooding angle"), book.flooding),
        ("deck_edge_angles", say("Deck edge under at"), book.deck_edge),
    ):
        if angles:
            yield _plot(f"{title}, °", _by_trim(translator, angles), [cell for cell in cells if cell.table == name])
    for trim_m, weights_t, kn_m in zip(book.kn.trims_m, book.kn.weights_t, book.kn.values, strict=True):
        own = [cell for cell in cells if cell.table == "cross_curves" and abs(cell.trim_m - trim_m) < 1e-6]
        doubted = {round(float(found[0])) for cell in own if (found := re.search(r"\d+(\.\d+)?", cell.column))}
        heels = sorted({*range(10, book.last_heel_deg + 1, 10), *doubted} & {*range(kn_m.shape[1])})
        lines = [(f"{heel}°", np.column_stack([weights_t, kn_m[:, heel]])) for heel in heels]
        yield _plot(" ".join(["KN, m ·", say("trim"), translator.figure(trim_m, "m")]), lines, own)


def _by_trim(translator: Translator, table: Table) -> list[tuple[str, Floats]]:
    return [
        (translator.number(f"{trim_m:g}") if len(table.trims_m) > 1 else "", np.column_stack([weights_t, values[:, 0]]))
        for trim_m, weights_t, values in zip(table.trims_m, table.weights_t, table.values, strict=True)
    ]


def _plot(title: str, lines: list[tuple[str, Floats]], cells: list[Cell]) -> Drawing:
    marks = [[(cell.weight_t, cell.value), (cell.weight_t, cell.fits)] for cell in cells]
    drawing = Drawing(title, np.concatenate([*(line for _, line in lines), *marks]), _THIRD, 36, None)
    drawing.lines("section", [line for _, line in lines])
    for text, line in lines:
        if text and drawing.has_room(line[-1]):
            drawing.label(text, line[-1], 0.5)
    for printed, fitting in marks:
        drawing.dot("doubt", printed)
        drawing.dot("fits", fitting)
    return drawing


def _map(translator: Translator, chart: Chart) -> Drawing:
    corners = shapely.bounds([outline for _, outline in chart.areas]).reshape(-1, 2)
    stretch = 1 / max(math.cos(math.radians(corners[:, 1].mean())), 0.1)
    drawing = Drawing(translator.say("Grounds"), corners, _WIDE, 150, stretch)
    drawing.is_a_map = True
    for number, (_, outline) in enumerate(chart.areas, 1):
        rings = shapely.get_rings(shapely.get_parts(outline))
        drawing.lines("ground", [shapely.get_coordinates(ring) for ring in rings])
        if number <= _MOST_GROUNDS_LISTED:
            drawing.label(str(number), shapely.get_coordinates(shapely.point_on_surface(outline))[0], -0.8)
    return drawing
