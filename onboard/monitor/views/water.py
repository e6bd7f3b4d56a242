"""Water in her bilges, and her weight by her freeboard, as the snapshot, the logbook and the shore have them."""

from onboard.json_types.status import FloodJson, FreeboardJson
from onboard.monitor.core import Monitor
from onboard.words.translator import Translator


def floods_json(monitor: Monitor, translator: Translator) -> list[FloodJson]:
    """Those that gain come first, and then the heaviest."""
    floods = sorted(monitor.flood_watch.floods, key=lambda flood: (not flood.gains, -flood.mass_t))
    return [
        {
            "feed": flood.feed.key,
            "name": translator.text(flood.feed.name),
            "level_m": round(flood.level_m, 2),
            "is_measured": flood.is_measured,
            "mass_t": round(flood.mass_t, 2),
            "rise_t_min": None if flood.rise_t_min is None else round(flood.rise_t_min, 3),
            "gains": flood.gains,
            "fails_in_min": None if flood.fails_in_min is None else round(flood.fails_in_min, 1),
        }
        for flood in floods
    ]


def freeboards_json(monitor: Monitor) -> list[FreeboardJson]:
    return [
        {
            "freeboard_m": reading.freeboard_m,
            "displacement_t": round(reading.displacement_t, 2),
            "loaded_t": round(reading.loading_t, 2),
            "lightship_share": round(reading.lightship_share, 4),
        }
        for reading in monitor.freeboards.history
    ]
