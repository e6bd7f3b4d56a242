"""The bytes that the example boat's instruments would send, with their noise, their sloshing and their odd bad line."""

import json
import math
import random
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from onboard.sensors.nmea0183 import sentence

from .rolling import STEP_S, Roller, Swell, Weather
from .truth import FIRST_CONDITION, Boat, Truth

TICK_S = STEP_S
HOOK_TOPIC = "boat/block/load"
_HEAVE_PERIOD_S = 6.9
_WEATHER = Weather([Swell(1.0, 6.5, 75.0, 2.0), Swell(0.8, 11.0, 120.0)], wind_m_s=10.0)  # its height is scaled
_GYRATION_A_BEAM, _DAMPING_RATIO = 0.4, 0.08
_WIND_LEVER_M_S2_M2 = 1e-4  # 1.8° in 15 m/s, on the beam
_HEAVE_G_A_DEG = 0.01  # rolling 10°, her weights read a tenth more and less
_SLOSH_PERCENT_A_DEG = 0.8
_BAD_LINES, _WILD_VALUES = 1e-3, 2e-4
_NEWTONS_A_TONNE = 9806.65


@dataclass(frozen=True)
class Output:
    nmea: bytes
    scale: bytes
    hook_payload: str | None


def monitor_file(
    vessel: Path,
    nmea_port: Path,
    scale_port: Path,
    broker_url: str | None,
    by_hand: Collection[str],
    hurry: float | None,
) -> str:
    """For these instruments. With no broker, the block's load cell speaks NMEA too.

    A story in a hurry tells hours in minutes, so the monitor is asked to wait and look ahead less than aboard.
    """

    def quoted(path: Path) -> str:
        return json.dumps(str(path), ensure_ascii=False)

    smooth = f", smooth_s = {7 / hurry}" if hurry else ""
    sources = {
        "tanks.fuel_port": 'xdr = "FUEL#0"',
        "tanks.fuel_starboard": 'xdr = "FUEL#1"',
        "tanks.ballast": f'xdr = "BALLAST"{smooth}',
        "loads.hold": f'xdr = "HOLD"{smooth}',
        "loads.deck": f"port = {quoted(scale_port)}{smooth}",
        "loads.hook": f'topic = "{HOOK_TOPIC}", unit = "kg"' if broker_url else 'xdr = "BLOCK"',
    }
    sensors = [f'{{ feeds = "{feed}", {source} }}' for feed, source in sources.items() if feed not in by_hand]
    return "\n".join(
        [
            f"vessel = {quoted(vessel)}",
            f"condition = {quoted(vessel.parent / FIRST_CONDITION)}",
            f"ground_dwell_s = {4 / hurry}\nlook_ahead_s = {10 / hurry}" if hurry else "",
            f'broker = {{ url = "{broker_url}" }}' if broker_url else "",
            f"serial = [{{ port = {quoted(nmea_port)}, baud = 38400 }},",
            f'          {{ port = {quoted(scale_port)}, protocol = "scale" }}]',
            f"sensors = [{', '.join(sensors)}]",
        ]
    )


class _Motion:
    """An irregular swing about one period. The mean of its highest third of amplitudes is 1."""

    def __init__(self, period_s: float, draw: random.Random, parts: int = 24) -> None:
        self._omega_rad_s = np.array([math.tau / period_s * math.exp(draw.gauss(0, 0.15)) for _ in range(parts)])
        self._phase_rad = np.array([draw.uniform(0, math.tau) for _ in range(parts)])

    def at(self, time_s: float) -> float:
        return float(np.cos(self._omega_rad_s * time_s + self._phase_rad).sum()) / math.sqrt(2 * len(self._phase_rad))


class Instruments:
    """Roll at 10 Hz, loads at 5 Hz, the rest at 1 Hz."""

    def __init__(self, boat: Boat, with_broker: bool, seed: int = 0) -> None:
        self._boat, self._with_broker, self._draw = boat, with_broker, random.Random(seed)
        self._heave, self._stiffness = _Motion(_HEAVE_PERIOD_S, self._draw), boat.stiffness(Truth())
        beam_m = boat.vessel.spec.beam_m
        trial, self._roller = (
            Roller(_WEATHER, beam_m, _GYRATION_A_BEAM * beam_m, _DAMPING_RATIO, seed) for _ in range(2)
        )
        self._swing_deg = 2 * float(
            np.std([trial.step(self._stiffness.gz_m, self._stiffness.gm_m, 0.0) for _ in range(6000)])
        )

    def play(self, tick: int, truth: Truth) -> Output:
        time_s = tick * TICK_S
        if tick % 5 == 0:
            self._stiffness = self._boat.stiffness(truth)
        stiffness, wind_lever_m = self._stiffness, _WIND_LEVER_M_S2_M2 * truth.wind_abeam * truth.wind_m_s**2
        heel_deg = self._roller.step(stiffness.gz_m, stiffness.gm_m, wind_lever_m, truth.swing_deg / self._swing_deg)
        swing_deg = heel_deg - stiffness.heel_deg
        lines, scale, payload = [], b"", None
        if tick % 10 == 0:
            lines += self._navigation(time_s, truth)
            levels = (
                (truth.fuel_percent, -swing_deg),
                (truth.fuel_percent, swing_deg),
                (truth.ballast_percent, swing_deg),
            )
            percents = [self._level_percent(*level) for level in levels]
            lines.append("IIXDR,E,{:.1f},P,FUEL#0,E,{:.1f},P,FUEL#1,E,{:.1f},P,BALLAST".format(*percents))
        if tick % 2 == 0:
            heave = 1 + _HEAVE_G_A_DEG * truth.swing_deg * self._heave.at(time_s)
            hold_t, deck_t, hook_t = (
                self._read(mass_t * heave, 0.002, 7) for mass_t in (truth.hold_t, truth.deck_t, truth.hook_t)
            )
            lines.append(f"IIXDR,N,{hold_t * _NEWTONS_A_TONNE:.0f},N,HOLD")
            scale = f"US,GS,{1000 * deck_t:+08.1f}kg\r\n".encode()
            if self._with_broker and not truth.hook_sensor_dead:
                payload = f"{1000 * hook_t:.1f}"
            elif not truth.hook_sensor_dead:
                lines.append(f"IIXDR,N,{hook_t * _NEWTONS_A_TONNE:.0f},N,BLOCK")
        lines.append(f"YXXDR,A,{self._read(heel_deg, 0.2, 60):.1f},D,ROLL")
        cut = [sentence(line)[: 12 if self._draw.random() < _BAD_LINES else None] for line in lines]
        return Output(b"".join(cut), scale, payload)

    def _read(self, true: float, noise: float, wildest: float) -> float:
        return self._draw.uniform(0, wildest) if self._draw.random() < _WILD_VALUES else self._draw.gauss(true, noise)

    def _level_percent(self, percent: float, swing_deg: float) -> float:
        """Neither a full tank nor an empty one sloshes, and a float rests on its stop."""
        slack = min(percent, 100 - percent, 20) / 20
        return min(max(self._read(percent + slack * _SLOSH_PERCENT_A_DEG * swing_deg, 0.5 * slack, 100), 0), 100)

    def _navigation(self, time_s: float, truth: Truth) -> list[str]:
        minutes, seconds = divmod(round(time_s), 60)
        gauss = self._draw.gauss
        north, east = (
            _degrees_minutes(gauss(truth.latitude_deg, 3e-5), 2, "NS"),
            _degrees_minutes(gauss(truth.longitude_deg, 4e-5), 3, "EW"),
        )
        speed_kn = abs(gauss(truth.speed_kn, 0.1))
        wind_m_s = abs(gauss(truth.wind_m_s, 0.15 * truth.wind_m_s))
        clock = f"{6 + minutes // 60 % 18:02}{minutes % 60:02}{seconds:02}.00"
        return [
            f"GPRMC,{clock},A,{north},{east},{speed_kn:.1f},{truth.heading_deg:.1f},140326,,,A",
            f"HEHDT,{gauss(truth.heading_deg, 3) % 360:.1f},T",
            f"WIMWV,{gauss(truth.wind_off_bow_deg, 8) % 360:.1f},T,{wind_m_s:.1f},M,A",
        ]


def _degrees_minutes(angle_deg: float, digits: int, hemispheres: str) -> str:
    degrees, minutes = divmod(round(abs(angle_deg) * 60, 4), 60)
    return f"{degrees:0{digits}.0f}{minutes:07.4f},{hemispheres[angle_deg < 0]}"
