"""The bytes that the example boat's instruments would send, with their noise and sloshing."""

import json
import math
import random
from dataclasses import dataclass, replace
from importlib import resources
from pathlib import Path

from onboard.hydrostatics.calm import float_calm
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel

from .scenarios import Truth
from .wire import sentence

EXAMPLE = Path(str(resources.files("onboard.config"))) / "example"
TICK_S = 0.1
HOOK_TOPIC = "boat/block/load"
_FIRST_CONDITION = "1-leaving-port.toml"
_ROLL_PERIOD_S, _HEAVE_PERIOD_S = 5.7, 6.9
_NEWTONS_A_TONNE = 9806.65


@dataclass(frozen=True)
class Output:
    nmea: bytes
    scale: bytes
    hook_payload: str | None


def monitor_file(nmea_port: Path, scale_port: Path, broker_url: str | None, pace: float) -> str:
    """For these instruments. With no broker, the block's load cell speaks NMEA too.

    A story tells hours in minutes, so the monitor is asked to wait and to average for less long than aboard.
    """

    def quoted(path: Path) -> str:
        return json.dumps(str(path), ensure_ascii=False)

    hook = f'topic = "{HOOK_TOPIC}", unit = "kg"' if broker_url else 'xdr = "BLOCK"'
    broker = f'broker = {{ url = "{broker_url}" }}' if broker_url else ""
    return f"""
        vessel = {quoted(EXAMPLE / "vessel.toml")}
        condition = {quoted(EXAMPLE / _FIRST_CONDITION)}
        ground_dwell_s = {4 / pace}
        {broker}
        serial = [{{ port = {quoted(nmea_port)}, baud = 38400 }}, {{ port = {quoted(scale_port)}, protocol = "scale" }}]
        sensors = [
            {{ feeds = "tanks.fuel_port", xdr = "FUEL#0" }},
            {{ feeds = "tanks.fuel_starboard", xdr = "FUEL#1" }},
            {{ feeds = "loads.hold", xdr = "HOLD", smooth_s = {5 / pace} }},
            {{ feeds = "loads.deck", port = {quoted(scale_port)}, smooth_s = {5 / pace} }},
            {{ feeds = "loads.hook", {hook} }},
        ]
    """


class Instruments:
    """Roll at 10 Hz, loads at 5 Hz, the rest at 1 Hz."""

    def __init__(self, cache_dir: Path, with_broker: bool, seed: int = 0) -> None:
        self._vessel = read_vessel(EXAMPLE / "vessel.toml", cache_dir)
        self._loading = read_condition(EXAMPLE / _FIRST_CONDITION, self._vessel).loading
        self._with_broker, self._noise = with_broker, random.Random(seed).gauss
        self._list_deg = 0.0

    def play(self, tick: int, truth: Truth) -> Output:
        time_s = tick * TICK_S
        swing_deg = truth.swing_deg * math.sin(math.tau * time_s / _ROLL_PERIOD_S)
        lines, scale, payload = [], b"", None
        if tick % 10 == 0:
            self._list_deg = self._list_of(truth)
            lines += self._navigation(time_s, truth)
            fuel = [truth.fuel_percent + side * 0.3 * swing_deg + self._noise(0, 0.2) for side in (-1, 1)]
            lines.append("IIXDR,E,{:.1f},P,FUEL#0,E,{:.1f},P,FUEL#1".format(*(min(percent, 100) for percent in fuel)))
        if tick % 2 == 0:
            heave = 1 + 0.002 * truth.swing_deg * math.sin(math.tau * time_s / _HEAVE_PERIOD_S)
            hold_t, deck_t, hook_t = (
                mass_t * heave + self._noise(0, 0.002) for mass_t in (truth.hold_t, truth.deck_t, truth.hook_t)
            )
            lines.append(f"IIXDR,N,{hold_t * _NEWTONS_A_TONNE:.0f},N,HOLD")
            scale = f"US,GS,{1000 * deck_t:+08.1f}kg\r\n".encode()
            if self._with_broker:
                payload = f"{1000 * hook_t:.1f}"
            else:
                lines.append(f"IIXDR,N,{hook_t * _NEWTONS_A_TONNE:.0f},N,BLOCK")
        lines.append(f"YXXDR,A,{self._list_deg + swing_deg + self._noise(0, 0.1):.1f},D,ROLL")
        return Output(b"".join(map(sentence, lines)), scale, payload)

    def _navigation(self, time_s: float, truth: Truth) -> list[str]:
        minutes, seconds = divmod(round(time_s), 60)
        place = f"{_degrees_minutes(truth.latitude_deg, 2, 'NS')},{_degrees_minutes(truth.longitude_deg, 3, 'EW')}"
        clock = f"{6 + minutes // 60 % 18:02}{minutes % 60:02}{seconds:02}.00"
        return [
            f"GPRMC,{clock},A,{place},{truth.speed_kn:.1f},250.0,140326,,,A",
            f"WIMWV,40.0,T,{abs(self._noise(truth.wind_m_s, 0.15 * truth.wind_m_s)):.1f},M,A",
        ]

    def _list_of(self, truth: Truth) -> float:
        fuel = dict.fromkeys(("fuel_port", "fuel_starboard"), truth.fuel_percent)
        loads_t = {"hold": truth.hold_t, "deck": truth.deck_t, "hook": truth.hook_t}
        loading = replace(self._loading, tanks_percent={**self._loading.tanks_percent, **fuel}, loads_t=loads_t)
        calm = float_calm(self._vessel.hull, self._vessel.weigh(loading), self._vessel.openings_m)
        rest = calm and calm.rest
        return rest[0] if rest else 90.0


def _degrees_minutes(angle_deg: float, digits: int, hemispheres: str) -> str:
    degrees, minutes = divmod(round(abs(angle_deg) * 60, 4), 60)
    return f"{degrees:0{digits}.0f}{minutes:07.4f},{hemispheres[angle_deg < 0]}"
