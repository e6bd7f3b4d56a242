"""The mean trim that neither her loading, her speed nor the sensor's mounting explains."""

import math
import statistics
from collections import deque
from typing import TypedDict

from onboard.monitor.evidence.smoother import Smoother
from onboard.monitor.evidence.span import Span
from onboard.monitor.evidence.steady import Steadied
from onboard.monitor.evidence.tow import Tow
from onboard.monitor.evidence.trim_zero import MOST_RUNNING_DEG, SavedZero, TrimZero
from onboard.monitor.evidence.wander import Wander
from onboard.monitor.inputs.filters import Window
from onboard.monitor.inputs.readings import Readings
from onboard.unrecorded.response import Response
from onboard.vessel.schema import VesselFile

_SENSOR_MEAN_S, _MEANS_S, _LAG_S = 12.0, (15.0, 9.0), 40.0
_EVERY_S = 4.0
_STEADY_LOOKS, _STEADY_DEG, _WAITS_LOOKS = 10, 0.6, 45  # her first steady trim is the mean of so many, so close
_KEPT_LOOKS, _LOOKS_ALIKE = 75, 5  # so many in a row share most of their pitch
_DOUBT_DEG, _SIGMAS = 0.25, 2.5
_RARE_SIGMAS, _STEADIED_S = 5.0, 60.0
_LOADING_DOUBT, _RUNNING_DOUBT = 0.15, 0.1  # shares of the trim that each has added
_MOST_PULL, _LEAST_SERVICE_KN = 0.03, 5.0  # the first is of her weight, at her stern
_CREW_T = 0.25  # who may walk aft
_UNWATCHED_S = 600.0  # what a gap counts as


class SavedTrim(TypedDict):
    unexplained_deg: float
    doubt_deg: float | None
    towed_deg: float
    zero: SavedZero | None
    sensor: str
    loaded_deg: float
    is_checked: bool


class TrimEvidence:
    """It is to be updated about once a second. Without a sensor, it stays as it was. Trim is bow up."""

    def __init__(self, spec: VesselFile, saved: SavedTrim | None = None) -> None:
        self.unexplained_deg, self.doubt_deg, self.is_live = 0.0, math.inf, False
        self.is_checked = False  # her zero was taken at a harbour test, and not merely as she first lay
        self.tow, self._zero = Tow(), None
        self._service_kn, self._wander = max(spec.service_speed_kn, _LEAST_SERVICE_KN), Wander(spec.lpp_m)
        self._sensor, self._loaded_deg = "", 0.0  # as they were when her zero was taken
        if saved:
            self.unexplained_deg, self.doubt_deg = saved["unexplained_deg"], saved["doubt_deg"] or math.inf
            self.tow, self._zero = Tow(saved["towed_deg"]), TrimZero(saved["zero"]) if saved["zero"] else None
            self._sensor, self._loaded_deg, self.is_checked = saved["sensor"], saved["loaded_deg"], saved["is_checked"]
        self.beyond_loading_deg = self.unexplained_deg  # as last seen, with nothing allowed for
        self.could_be_deg = Span(self.unexplained_deg - self.doubt_deg, self.unexplained_deg + self.doubt_deg)
        self.may_take_zero = True
        self._is_proved_dry, self._source = False, ""
        self._speed_kn = 0.0
        self._speed, self._computed = (Smoother(_SENSOR_MEAN_S, *_MEANS_S) for _ in range(2))
        self._expected, self._steadied = Window(_LAG_S), Steadied(_STEADIED_S)
        self._pitch, self._looked_s = Smoother(*_MEANS_S), -math.inf
        self._looks: deque[tuple[float, float]] = deque(maxlen=_KEPT_LOOKS)  # each trim and speed

    def save(self) -> SavedTrim:
        return {
            "unexplained_deg": self.unexplained_deg,
            "doubt_deg": self.doubt_deg if self._zero else None,
            "towed_deg": round(self.tow.settled_deg, 2),
            "zero": self._zero.save() if self._zero else None,
            "sensor": self._sensor,
            "loaded_deg": round(self._loaded_deg, 2),
            "is_checked": self.is_checked,
        }

    @property
    def least_doubt_deg(self) -> float:
        """For a cause that is likely anyway: all the noise, but only half of the allowance for what is not known."""
        return round(math.sqrt(max(self.doubt_deg**2 - 0.75 * _DOUBT_DEG**2, 0.0)), 2)

    def pass_harbour_test(self) -> None:
        """She has been shown to carry what her loading says, so how she next lies is her zero."""
        self._is_proved_dry, self.unexplained_deg, self.tow = True, 0.0, Tow()
        self._looks.clear()

    def update(
        self,
        readings: Readings,
        sensor: str,
        response: Response,
        allowed_deg: Span,
        heel_deg: float,
        is_towing: bool,
        now_s: float,
    ) -> None:
        """`sensor` names the device and its settings. `allowed_deg` is accounted for elsewhere."""
        speed_kn = readings.value("speed")
        self._speed_kn = self._speed_kn if speed_kn is None else speed_kn
        mean_kn, computed_deg = self._speed.add(now_s, self._speed_kn), self._computed.add(now_s, response.trim_deg)
        pitch_deg = readings.value("pitch")
        if pitch_deg is None or readings.sensors["pitch"].settled_share < 1 or sensor != self._source:
            self._source = sensor
            self._start_afresh()
            return
        self._wander.update(readings, self._speed_kn, now_s)
        if self._zero:
            self._expected.add(now_s, response.trim_deg + self._zero.running_deg(self._speed_kn / self._service_kn))
        pitch_deg = self._pitch.add(now_s, pitch_deg)
        if pitch_deg is None or mean_kn is None or computed_deg is None or now_s - self._looked_s < _EVERY_S:
            return
        since_s, self._looked_s = min(now_s - self._looked_s, _UNWATCHED_S), now_s
        trim_deg, speed = pitch_deg - computed_deg, mean_kn / self._service_kn
        self._looks.append((trim_deg, speed))
        trims_deg = [each_deg for each_deg, _ in self._looks]
        if self._zero is None or sensor != self._sensor or self._is_proved_dry:
            if self.may_take_zero:
                self._take_zero(sensor, response.trim_deg, self._wander.size_deg(trims_deg, None) ** 2)
            else:
                self.is_live, self.could_be_deg = False, Span(-math.inf, math.inf)
            return
        zero, wander_deg2 = self._zero, self._wander.size_deg(trims_deg, now_s) ** 2
        zero.take(trim_deg, speed, _LOOKS_ALIKE * wander_deg2, since_s)
        running_deg = zero.running_deg(speed)
        # What she has just been through is still in the mean.
        lately_deg = Span(*self._expected.extremes(now_s)).plus(Span(*[-computed_deg - running_deg] * 2))
        passing_deg = Span.over(*lately_deg, 0.0)
        if speed_kn is None:
            passing_deg = passing_deg.plus(Span(-MOST_RUNNING_DEG, MOST_RUNNING_DEG))
        last_deg = allowed_deg.plus(Span(min(self.tow.trim_deg, 0.0), 0.0)).with_beyond(self.unexplained_deg)
        self.beyond_loading_deg = trim_deg - zero.reads_deg(speed)
        found_deg = allowed_deg.beyond(passing_deg.leaves(self.beyond_loading_deg, last_deg))
        noise_deg = math.sqrt(wander_deg2 + zero.doubt_deg2(speed))
        modelled_deg = math.hypot(_LOADING_DOUBT * (response.trim_deg - self._loaded_deg), _RUNNING_DOUBT * running_deg)
        crew_deg = response.trim_by_deg(_CREW_T, 0.0)
        doubt_deg = round(math.hypot(_DOUBT_DEG, crew_deg, modelled_deg, _SIGMAS * noise_deg), 2)
        # A worse sea or a new speed is no evidence against a weight that has been found.
        self.doubt_deg = min(doubt_deg, self.doubt_deg) if abs(self.unexplained_deg) > self.doubt_deg else doubt_deg
        self._bound(allowed_deg.plus(passing_deg), doubt_deg)
        most_deg = response.trim_by_deg(_MOST_PULL * response.displacement_t, 0.0)
        self.tow.update(found_deg, heel_deg, doubt_deg, most_deg, is_towing, now_s)
        found_deg = Span(min(self.tow.trim_deg, 0.0), 0.0).beyond(found_deg)
        wander_deg = _RARE_SIGMAS * math.sqrt(wander_deg2)
        found_deg = self._steadied.next(self.unexplained_deg, found_deg, wander_deg, doubt_deg / 2, now_s)
        self.unexplained_deg = round(found_deg, 2)
        self.is_live = True

    def _bound(self, hidden_deg: Span, doubt_deg: float) -> None:
        """The least and the most trim that a weight could be giving her. It stands until that has really moved."""
        seen_deg = self.beyond_loading_deg
        ends_deg = Span(
            round(seen_deg - hidden_deg.high - doubt_deg, 2), round(seen_deg - hidden_deg.low + doubt_deg, 2)
        )
        if any(abs(new - old) > doubt_deg / 4 for new, old in zip(ends_deg, self.could_be_deg, strict=True)):
            self.could_be_deg = ends_deg

    def _start_afresh(self) -> None:
        self.is_live, self._pitch, self._looked_s = False, Smoother(*_MEANS_S), -math.inf
        self._looks.clear()

    def _take_zero(self, sensor: str, loaded_deg: float, wander_deg2: float) -> None:
        """A new sensor is no evidence, so what was found with the last one stays."""
        trims_deg, speeds = zip(*list(self._looks)[-_STEADY_LOOKS:], strict=True)
        is_steady = max(trims_deg) - min(trims_deg) < _STEADY_DEG and max(speeds) - min(speeds) < 0.15
        if len(trims_deg) < _STEADY_LOOKS or not (is_steady or len(self._looks) >= _WAITS_LOOKS):
            return
        self._zero = self._zero or TrimZero()
        self._zero.set(statistics.fmean(trims_deg), statistics.fmean(speeds), self.unexplained_deg, wander_deg2 / 2)
        self._sensor, self._loaded_deg = sensor, loaded_deg
        self.is_checked, self._is_proved_dry = self._is_proved_dry, False
