"""Her heave, pitch and roll in a known sea, by two models of a hull. Neither shares code with the estimator."""

import csv
import json
import math
from dataclasses import dataclass

import numpy as np

from onboard.sea.following import Follower
from onboard.sea.motions import Motions, Series
from sim.waves import STEP_S, Swell, Waterplane, Waves
from tests.support.common import shared

NONE = Series(np.zeros(0), np.zeros(0))
RECORDS = (
    *(f"cdip067-{time}" for time in ("20201225T1200", "20201225T1500", "20220102T0100", "20220102T0530")),
    *(
        "lidar-buoy-humboldt",
        "lidar-buoy-morro",
        "spotter-clallam",
        "spotter-sequim",
        "waverider-0949",
        "waverider-1049",
    ),
)
BOATS = {
    "9 m": Follower(8.4, 3.2, 0.5, 3.0),
    "11.5 m": Follower(10.6, 4.4, 0.8, 3.8),
    "18 m": Follower(18.0, 5.6, 1.5, 5.5),
    "24 m": Follower(21.5, 7.0, 2.2, 7.0),
}
_G = 9.81


@dataclass(frozen=True)
class Sailing:
    hull: Follower
    swells: tuple  # of sim.waves.Swell, from her bow
    speed_kn: float = 0.0
    heading_deg: float = 0.0
    seconds: float = 1200.0

    @property
    def hs_m(self):
        return math.hypot(*(swell.hs_m for swell in self.swells))


def as_a_box(sailing, draw):
    """The true boat of the sea trials. Gives her rolling slope, pitch, heave and acceleration."""
    hull = Waterplane(sailing.hull.length_m, sailing.hull.beam_m, sailing.hull.mean_draught_m)
    waves, speed_m_s = Waves(len(sailing.swells), draw), sailing.speed_kn * 0.5144
    return np.hstack([waves.advance(sailing.swells, speed_m_s, hull, 600) for _ in range(round(sailing.seconds / 60))])


def by_jensen(sailing, draw):
    """The closed forms of Jensen, Mansour and Olsen (2004), in a Bretschneider or JONSWAP sea spread as cos²."""
    steps, hull = round(sailing.seconds / STEP_S), sailing.hull
    length, beam, draught = hull.length_m, 0.8 * hull.beam_m, hull.mean_draught_m
    motions, step_rad_s = np.zeros((4, 2 * steps), complex), math.pi / sailing.seconds
    for swell in sailing.swells:
        omega, peak = draw.uniform(0.5, 5, 6000) * math.tau / swell.peak_s, math.tau / swell.peak_s
        enhanced = swell.peakedness ** np.exp(-(((omega / peak - 1) / np.where(omega < peak, 0.07, 0.09)) ** 2) / 2)
        energy = omega**-5 * np.exp(-1.25 * (peak / omega) ** 4) * enhanced
        wave = swell.hs_m / 4 * np.sqrt(2 * energy / energy.sum()) * np.exp(1j * draw.uniform(0, math.tau, 6000))
        way = math.radians(swell.off_bow_deg) + math.pi * (draw.beta(3.3, 3.3, 6000) - 0.5)
        k = omega**2 / _G
        alpha = 1 + sailing.speed_kn * 0.5144 * omega / _G * np.cos(way)
        ratio = 2 * np.sin(k * beam * alpha**2 / 2) * np.exp(-k * draught * alpha**2)
        # The formula's damping has zeros for a beamy boat, where no real one rings.
        damping = np.sign(alpha) * np.maximum(
            np.abs(ratio**2 / (k * beam * alpha**2)), 0.3 * np.minimum(k * draught * alpha**2 * 2, 1)
        )
        force = np.exp(-k * draught) * (1 - k * draught + 1j * np.abs(damping / alpha).clip(0, 1))
        lifted = wave * force / (1 - 2 * k * draught * alpha**2 + 1j * damping)
        half = k * np.cos(way) * length / 2
        heave = lifted * np.sin(half) / half
        pitch = lifted * 6j / (half**2 * length) * (np.sin(half) - half * np.cos(half))
        slope = -1j * wave * k * np.sin(way) * np.exp(-k * draught)
        met = np.round(omega * alpha / step_rad_s).astype(int)
        for row, each in zip(motions, (slope, pitch, heave, -((omega * alpha) ** 2) * heave), strict=True):
            np.add.at(row, met[np.abs(met) < steps], each[np.abs(met) < steps])
    return (np.fft.ifft(motions) * 2 * steps).real[:, :steps]


def motions_of(sailing, seed, model=as_a_box, sensor="heave", attitude=True, sign=1, every=2):
    """As noisy sensors give them. Her true roll period is up to a sixth off the one that the estimator is told."""
    draw = np.random.default_rng(seed)
    slope, pitch, heave, acceleration = model(sailing, draw)
    tuning = np.fft.rfftfreq(len(slope), STEP_S) * sailing.hull.roll_period_s * draw.uniform(0.9, 1.17)
    roll = np.fft.irfft(np.fft.rfft(slope) / (1 - tuning**2 + 2j * draw.uniform(0.05, 0.12) * tuning), len(slope))
    times_s = np.arange(len(slope)) * STEP_S

    def read(values, noise, is_fitted=True):
        return Series(times_s[::every], draw.normal(values, noise)[::every]) if is_fitted else NONE

    return Motions(
        heave_m=read(sign * heave, 0.02, sensor == "heave"),
        acceleration_m_s2=read(sign * acceleration + 0.1, 0.04, sensor == "accelerometer"),
        pitch_deg=read(np.degrees(pitch) + 1, 0.2, attitude),
        roll_deg=read(np.degrees(roll) - 2, 0.2, attitude),
        speed_kn=Series(np.zeros(1), np.array([sailing.speed_kn])),
        heading_deg=Series(np.zeros(1), np.array([sailing.heading_deg])),
    )


def drawn_sailing(seed, seconds=1200.0):
    """Any boat, at 0 to 9 knots on any heading. Every other sea has two peaks."""
    draw = np.random.default_rng([seed, 13])
    hull, hs_m = list(BOATS.values())[seed // 2 % 4], draw.uniform(0.6, 3.5)
    # A wind sea's steepness is 0.04 to 0.07.
    peak_s = math.sqrt(hs_m / 1.56 / draw.uniform(0.04, 0.07)) / 0.76
    sea = Swell(hs_m, peak_s, draw.uniform(0, 360), draw.uniform(1, 3.3))
    swell = Swell(draw.uniform(0.8, 3.5), draw.uniform(10, 17), draw.uniform(0, 360), draw.uniform(2, 6))
    swells = (sea, swell) if seed % 2 else (swell,) if draw.random() < 0.3 else (sea,)
    return Sailing(hull, swells, draw.uniform(0, 9), draw.uniform(0, 360), seconds)


def real_record(name):
    """Its columns, and its reference figures."""
    with shared(f"sea/heave/{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    columns = {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}
    return columns, json.loads(shared(f"sea/heave/{name}.json").read_text())["published"]


def real_motions(name):
    columns, published = real_record(name)
    keys = "heave_m", "acc_z_m_s2", "pitch_deg", "roll_deg", "speed", "heading"
    return Motions(*(Series(columns["time_s"], columns[key]) if key in columns else NONE for key in keys)), published
