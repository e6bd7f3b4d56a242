"""Stories for the example boat: what is true aboard her at each moment."""

from dataclasses import astuple, dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Truth:
    latitude_deg: float
    longitude_deg: float
    speed_kn: float
    wind_m_s: float
    swing_deg: float
    fuel_percent: float
    hold_t: float
    deck_t: float = 0.0
    hook_t: float = 0.0


@dataclass(frozen=True)
class Scene:
    caption: str
    lasts_s: float
    ends_with: dict[str, float]  # what changes, steadily, in the course of it


@dataclass(frozen=True)
class Scenario:
    start: Truth
    scenes: tuple[Scene, ...]

    @property
    def length_s(self) -> float:
        return sum(scene.lasts_s for scene in self.scenes)

    def at(self, time_s: float) -> tuple[Truth, str]:
        """The last moment holds for ever."""
        truth = self.start
        for scene in self.scenes:
            later = replace(truth, **scene.ends_with)
            if time_s < scene.lasts_s:
                before, after = np.array(astuple(truth)), np.array(astuple(later))
                return Truth(*(before + (after - before) * time_s / scene.lasts_s).tolist()), scene.caption
            truth, time_s = later, time_s - scene.lasts_s
        return truth, self.scenes[-1].caption


SCENARIOS = {
    "trip": Scenario(
        Truth(42.236, -8.735, speed_kn=9, wind_m_s=4, swing_deg=1, fuel_percent=100, hold_t=3),
        (
            Scene(
                "Leaving Vigo, down the ria", 20, {"latitude_deg": 42.190, "longitude_deg": -8.875, "fuel_percent": 95}
            ),
            Scene(
                "Out past the Cíes to open water, burning fuel",
                18,
                {"latitude_deg": 42.150, "longitude_deg": -9.05, "fuel_percent": 55, "wind_m_s": 9, "swing_deg": 6},
            ),
            Scene("Hauling the seine", 6, {"speed_kn": 0.5, "hook_t": 0.4}),
            Scene("Hauling the seine", 6, {"deck_t": 1.0}),
            Scene("Hauling the seine", 4, {"hook_t": 0.0, "deck_t": 2.0}),
            Scene("The catch piles up on deck", 34, {"deck_t": 13.5, "fuel_percent": 50}),
            Scene("The catch lies on deck", 6, {}),
            Scene("Stowing the catch in the hold", 14, {"deck_t": 0.0, "hold_t": 16.5}),
            Scene("All stowed, and heading home", 12, {"speed_kn": 9, "longitude_deg": -9.0}),
        ),
    )
}
