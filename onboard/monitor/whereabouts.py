"""Which ground she is on."""

from onboard.grounds.chart import OPEN_WATER_CMO, Chart, Ground, unknown_ground

_MILD_CHOICE_LASTS_S = 12 * 3600.0  # so that yesterday's ria cannot follow her out to sea


class Whereabouts:
    def __init__(self, chart: Chart, dwell_s: float) -> None:
        self._chart, self._dwell_s = chart, dwell_s
        self._by_position: Ground | None = None  # None without a position
        self._milder_since_s: float | None = None
        self._looked_up: tuple[tuple[float, float], Ground] | None = None
        self.chosen: Ground | None = None
        self._chosen_s = 0.0

    def choose(self, ground: Ground | None, now_s: float) -> None:
        self.chosen, self._chosen_s = ground, now_s

    def update(self, position_deg: tuple[float, float] | None, now_s: float) -> None:
        if self.chosen and self.chosen.cmo < OPEN_WATER_CMO and now_s - self._chosen_s > _MILD_CHOICE_LASTS_S:
            self.chosen = None
        if position_deg is None:
            self._by_position = self._milder_since_s = None
            return
        if self._looked_up is None or self._looked_up[0] != position_deg:
            self._looked_up = position_deg, self._chart.at(*position_deg) or unknown_ground()
        here, held = self._looked_up[1], self._by_position or unknown_ground()
        if self._milder_since_s is None:
            self._milder_since_s = now_s
        if here.cmo >= held.cmo or now_s - self._milder_since_s >= self._dwell_s:
            held, self._milder_since_s = here, None
        self._by_position = held
        # Once she is seen outside the chosen ground, losing the position must not bring its milder CMO back.
        if self.chosen and here.cmo > self.chosen.cmo:
            self.chosen = None

    @property
    def ground(self) -> Ground:
        return self.chosen or self._by_position or unknown_ground()

    def contradicts(self, ground: Ground) -> bool:
        """Whether her position puts her somewhere stricter."""
        return bool(self._by_position and self._looked_up and self._looked_up[1].cmo > ground.cmo)
