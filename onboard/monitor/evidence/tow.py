"""Tells the trim that her tow gives her from a flood: gear comes on within minutes, and then stands."""

from collections import deque

from onboard.monitor.inputs.filters import Window

_COMES_ON_S, _STANDS_S = 180.0, 40.0
_LET_GO_DEG = 1.0
_REMEMBERED_S = _COMES_ON_S + 60.0


class Tow:
    """Trim is bow up.

    Gear that was out when her zero was taken shows, when it comes in, as a step by the head. That is believed only if
    her heel goes with it.
    """

    def __init__(self, settled_deg: float = 0.0) -> None:
        self.settled_deg = self.trim_deg = settled_deg  # the second also has a step that is still coming on
        self._past: deque[tuple[float, float]] = deque()
        self._heels_deg = Window(_REMEMBERED_S)
        self._step: tuple[float, float] | None = None  # when it began, and from what trim
        self._is_growing = False  # it came on for too long, and has not stood since

    def update(
        self, trim_deg: float, heel_deg: float, doubt_deg: float, most_deg: float, is_towing: bool, now_s: float
    ) -> None:
        """`most_deg` is the trim of the heaviest pull that is credible."""
        self._past.append((now_s, trim_deg))
        self._heels_deg.add(now_s, abs(heel_deg))
        has_let_go = self._heels_deg.extremes(now_s)[1] - abs(heel_deg) >= _LET_GO_DEG
        while now_s - self._past[0][0] > _REMEMBERED_S:
            self._past.popleft()
        lately_deg = [each_deg for at_s, each_deg in self._past if now_s - at_s <= _STANDS_S]
        stands = max(lately_deg) - min(lately_deg) < doubt_deg / 4 and now_s - self._past[0][0] >= _STANDS_S
        self._is_growing &= not stands
        # It goes as her trim goes. Gear that is aboard again is no longer a pull.
        least_deg, most_kept_deg = min(trim_deg - doubt_deg / 2, 0.0), max(trim_deg + doubt_deg / 2, 0.0) * is_towing
        settled_deg = min(max(self.settled_deg, least_deg), most_kept_deg)
        if not is_towing:
            self._step = None
        elif self._step is None and not self._is_growing:
            self._step = self._new_step(trim_deg, doubt_deg, now_s) if trim_deg > 0 or has_let_go else None
        coming_deg = 0.0
        if self._step:
            began_s, from_deg = self._step
            if stands:
                settled_deg, self._step = settled_deg + trim_deg - from_deg, None
                self._past = deque([(now_s, trim_deg)])
            elif now_s - began_s > _COMES_ON_S:
                self._step, self._is_growing = None, True
            else:
                coming_deg = trim_deg - from_deg
        self.settled_deg = min(max(settled_deg, -most_deg), most_deg)
        self.trim_deg = min(max(settled_deg + coming_deg, -most_deg), most_deg)

    def _new_step(self, trim_deg: float, doubt_deg: float, now_s: float) -> tuple[float, float] | None:
        """Away from nought, by nearly the doubt, from where she stood before."""
        from_deg = self._past[0][1]
        if abs(trim_deg - from_deg) < 0.75 * doubt_deg or abs(trim_deg) < abs(from_deg):
            return None
        began_s = max(at_s for at_s, each_deg in self._past if abs(each_deg - from_deg) < doubt_deg / 4)
        return (began_s, from_deg) if now_s - began_s < _COMES_ON_S / 2 else None
