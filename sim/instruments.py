"""The bytes that a boat's instruments would send, with their noise, sloshing, faults and odd bad lines."""

import random
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from onboard.sensors.nmea0183 import sentence

from .boat import Boat
from .free_water import FreeWater
from .motion import Motion, Pose
from .outfit import DECK, HOOK, Outfit, xdr_name
from .truth import WATER_OF_BILGE, Fault, Truth
from .waves import STEP_S

TICK_S = STEP_S
TICKS_A_SECOND = round(1 / TICK_S)
BEGINS = datetime(2026, 3, 14, 6, tzinfo=UTC)
_MOST_ROLL_MOUNTING_DEG, _MOST_PITCH_MOUNTING_DEG = 0.4, 2.0
_SLOSH_PERCENT_A_DEG = 0.8
FLOAT_LIFTS_AT_M = 0.15
_BILGE_SENSOR_OFF_CENTRE, _RIPPLE_SHARE = 0.25, 0.05  # of the space's breadth; and of the water's depth
_BAD_LINES, _WILD_VALUES = 1e-3, 2e-4
_NEWTONS_A_TONNE = 9806.65
_USUAL = Outfit()


class Output(NamedTuple):
    sentences: list[bytes]
    scale: bytes
    hook_payload: str | None

    @property
    def nmea(self) -> bytes:
        return b"".join(self.sentences)


class Instruments:
    """Loads at 5 Hz, attitude as the outfit says, and the rest at 1 Hz."""

    def __init__(self, boat: Boat, with_broker: bool, seed: int = 0, outfit: Outfit = _USUAL) -> None:
        self._with_broker, self._outfit, self._draw = with_broker, outfit, random.Random(seed)
        self.motion = Motion(boat, seed)
        self.roll_mounting_deg = self._draw.uniform(-1, 1) * _MOST_ROLL_MOUNTING_DEG
        self.pitch_mounting_deg = self._draw.uniform(-1, 1) * _MOST_PITCH_MOUNTING_DEG
        self._tanks = [feed for feed in outfit.sensed if feed.startswith("tanks.")]
        self._loads = [feed for feed in outfit.sensed if feed.startswith("loads.")]
        self._switches = [feed for feed in outfit.sensed if feed not in (*self._tanks, *self._loads)]
        self._spaces_m = boat.design.spaces_m
        self._last: dict[str, tuple[float, ...]] = {}
        self._truth = Truth()
        self._amounts = self._truth.amounts

    def play(self, tick: int, truth: Truth) -> Output:
        if truth is not self._truth:
            self._truth, self._amounts = truth, truth.amounts if self._outfit.sensed else {}
        pose, lines, scale, payload = self.motion.step(truth), [], b"", None
        if tick % TICKS_A_SECOND == 0:
            self._time = BEGINS + timedelta(seconds=tick // TICKS_A_SECOND)
            self._clock = f"{self._time:%H%M%S}"
            lines += self._navigation(truth, pose) + self._levels(pose) + self._switches_and_gauges(pose)
        for feed in self._loads if tick % 2 == 0 else ():
            for mass_t in self._sent(feed, self._read(self._amounts[feed] * pose.gravity_share, 0.002, 7)):
                if feed == DECK:
                    scale = f"US,GS,{1000 * mass_t:+08.1f}kg\r\n".encode()
                elif feed == HOOK and self._with_broker:
                    payload = f"{1000 * mass_t:.1f}"
                else:
                    lines.append(f"IIXDR,N,{mass_t * _NEWTONS_A_TONNE:.0f},N,{xdr_name(feed)}")
        if self._outfit.attitude_hz and tick * self._outfit.attitude_hz % TICKS_A_SECOND == 0:
            lines += self._attitude(tick, truth, pose)
        cut = [sentence(line)[: 12 if self._draw.random() < _BAD_LINES else None] for line in lines]
        return Output(cut, scale, payload)

    def _sent(self, sensor: str, *values: float) -> tuple[float, ...]:
        """What a sensor makes of these values, with its fault if it has one. A silent one gives none."""
        match self._truth.faults.get(sensor):
            case Fault.SILENT:
                return ()
            case Fault.ZERO:
                return (0.0,) * len(values)
            case Fault.FROZEN:
                return self._last.setdefault(sensor, values)
        self._last[sensor] = values
        return values

    def _read(self, true: float, noise: float, wildest: float) -> float:
        return self._draw.uniform(0, wildest) if self._draw.random() < _WILD_VALUES else self._draw.gauss(true, noise)

    def _attitude(self, tick: int, truth: Truth, pose: Pose) -> list[str]:
        roll_deg = self._read(pose.roll_deg + self.roll_mounting_deg, 0.2, 60)
        pitch_deg = self._read(pose.pitch_deg + self.pitch_mounting_deg, 0.2, 60)
        if not self._outfit.heave:
            sent = self._sent("attitude", roll_deg, pitch_deg)
            return ["YXXDR,A,{:.1f},D,ROLL,A,{:.1f},D,PTCH".format(*sent)] if sent else []
        heading_deg, heave_m = self._draw.gauss(truth.heading_deg, 1) % 360, self._draw.gauss(pose.heave_m, 0.02)
        sent = self._sent("attitude", heading_deg, roll_deg, pitch_deg, heave_m)
        form = "PASHR,{}.{}0,{:.2f},T,{:+.2f},{:+.2f},{:+.2f},0.200,0.200,1.000,1,1"
        return [form.format(self._clock, tick % TICKS_A_SECOND, *sent)] if sent else []

    def _levels(self, pose: Pose) -> list[str]:
        """Neither a full tank nor an empty one sloshes, and a float rests on its stop."""
        swing_deg, groups = pose.roll_deg - self.motion.afloat.heel_deg - self._truth.aground_heel_deg, []
        for feed in self._tanks:
            percent, side = self._amounts[feed], -1 if feed.endswith("_port") else 1
            slack = min(percent, 100 - percent, 20) / 20
            read = self._read(percent + slack * _SLOSH_PERCENT_A_DEG * side * swing_deg, 0.5 * slack, 100)
            groups += [f"E,{sent:.1f},P,{xdr_name(feed)}" for sent in self._sent(feed, min(max(read, 0), 100))]
        return [",".join(["IIXDR", *groups])] if groups else []

    def _switches_and_gauges(self, pose: Pose) -> list[str]:
        lines = []
        for feed in self._switches:
            is_on = (
                self._depth_m(feed, pose) > FLOAT_LIFTS_AT_M if feed in WATER_OF_BILGE else self._amounts[feed] > 0.5
            )
            lines += [f"IIXDR,S,{sent:.0f},,{xdr_name(feed)}" for sent in self._sent(feed, is_on)]
        for feed in self._outfit.gauged:
            depth_m = max(self._read(self._depth_m(feed, pose), 0.005, 1), 0)
            lines += [f"IIXDR,D,{sent:.3f},M,{xdr_name(feed)}" for sent in self._sent(feed, depth_m)]
        return lines

    def _depth_m(self, feed: str, pose: Pose) -> float:
        """At a bilge's sensor. That is off the centreline, so the water comes and goes as she rolls."""
        box_m, mass_t = self._spaces_m[WATER_OF_BILGE[feed]], getattr(self._truth, WATER_OF_BILGE[feed])
        y_m = _BILGE_SENSOR_OFF_CENTRE * (box_m[1][1] - box_m[1][0])
        return FreeWater(box_m, mass_t).depth_m(y_m, pose.roll_deg) * self._draw.gauss(1, _RIPPLE_SHARE)

    def _navigation(self, truth: Truth, pose: Pose) -> list[str]:
        gauss, lines = self._draw.gauss, []
        if fix := self._sent("position", gauss(truth.latitude_deg, 3e-5), gauss(truth.longitude_deg, 4e-5)):
            north, east = _degrees_minutes(fix[0], 2, "NS"), _degrees_minutes(fix[1], 3, "EW")
            track = f"{abs(gauss(truth.speed_kn, 0.1)):.1f},{truth.heading_deg % 360:.1f}"
            lines.append(f"GPRMC,{self._clock}.00,A,{north},{east},{track},{self._time:%d%m%y},,,A")
        heading = self._sent("compass", gauss(truth.heading_deg, 3) % 360)
        lines += [f"HEHDT,{sent:.1f},T" for sent in heading if self._outfit.compass]
        off_bow_deg = gauss(truth.wind_from_deg - truth.heading_deg, 8) % 360
        wind = self._sent("wind", off_bow_deg, abs(gauss(pose.wind_m_s, 0.05 * truth.wind_m_s)))
        if wind and self._outfit.anemometer:
            lines.append("WIMWV,{:.1f},T,{:.1f},M,A".format(*wind))
        if self._outfit.sounder:
            lines.append(f"SDDPT,{self._read(truth.depth_m + pose.heave_m, 0.1, truth.depth_m):.1f},0.0,")
        return lines


def _degrees_minutes(angle_deg: float, digits: int, hemispheres: str) -> str:
    degrees, minutes = divmod(round(abs(angle_deg) * 60, 4), 60)
    return f"{degrees:0{digits}.0f}{minutes:07.4f},{hemispheres[angle_deg < 0]}"
