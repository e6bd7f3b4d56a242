"""The boat as a wave buoy, on real records and in simulated seas; and how often a Galician winter makes her amber.

It misses if a real record is over 12 % out, or if under nine windows in ten are within 20 %.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from onboard.criteria.assessment import assess
from onboard.grounds.ground import unknown_ground
from onboard.monitor.watches.sea_height import SeaHeight
from onboard.sea.judgement import judge_sea
from onboard.sea.limit import steep_hs_m
from onboard.sea.state import Sea
from onboard.sea.wave_buoy import measure_sea
from onboard.sensors.nmea0183 import sentence
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel
from tests.support.common import EXAMPLE, shared
from tests.support.examples import imu_frame
from tests.support.heaving import RECORDS, as_a_box, by_jensen, drawn_sailing, motions_of, real_record

FIRST_SEEDS = {"tuning": 0, "published": 2000}
OUTFITS = {
    "box, heave": {"model": as_a_box},
    "Jensen, heave": {"model": by_jensen},
    "Jensen, accelerometer": {"model": by_jensen, "sensor": "accelerometer"},
    "Jensen, heave alone": {"model": by_jensen, "attitude": False},
}
WINDOWS_S = 480, 1800
LEAST_LIMIT_M = 1.5  # an error in a lower steep part is taken as a share of this


def recording(columns):
    """As a motion sensor would send it; or as a WitMotion would, where there is only an accelerometer."""
    for at, time_s in enumerate(columns["time_s"]):
        stamp = (datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=time_s)).isoformat(timespec="milliseconds")
        if "heave_m" in columns:
            line = sentence(f"IIXDR,D,{columns['heave_m'][at]:.3f},M,HEAVE")
            yield f"{stamp} {line.decode().strip()}\n"
            continue
        roll_deg, pitch_deg = columns["roll_deg"][at], columns["pitch_deg"][at]
        roll, pitch = math.radians(roll_deg), math.radians(pitch_deg)
        up = np.array([math.sin(pitch), math.sin(roll) * math.cos(pitch), math.cos(roll) * math.cos(pitch)])
        # The record lacks the other two axes. They are the least that fit its upright and its own acceleration.
        felt = np.array([0, 0, columns["body_acc_z_m_s2"][at]])
        felt[:2] = up[:2] * (9.80665 + columns["acc_z_m_s2"][at] - up[2] * felt[2]) / max(up[:2] @ up[:2], 1e-4)
        frames = imu_frame(0x51, felt / 9.80665 / 16) + imu_frame(0x53, [roll_deg / 180, -pitch_deg / 180, 0])
        yield f"{stamp} {frames.hex(' ')}\n"


def real_records():
    print("Real records, through adriza replay       Hs m  reference      Tz s  reference   first at")
    worst = 0.0
    for name in RECORDS:
        columns, published = real_record(name)
        with tempfile.TemporaryDirectory() as folder:
            monitor, log = Path(folder) / "monitor.toml", Path(folder) / "heave.log"
            files = {"vessel": EXAMPLE / "vessel.toml", "condition": EXAMPLE / "1-leaving-port.toml"}
            ports = 'serial = [{ port = "/dev/nmea" }, { port = "/dev/imu", protocol = "witmotion" }]'
            monitor.write_text("".join(f"{key} = {json.dumps(str(path))}\n" for key, path in files.items()) + ports)
            log.write_text("".join(recording(columns)))
            command = [sys.executable, "-m", "onboard", "replay", monitor, "--recording", log, "--snapshots", "60"]
            lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
        seas = [json.loads(line)["sea"] for line in lines]
        first_min, sea = seas.index(next(filter(None, seas))) + 1, seas[-1]
        worst = max(worst, abs(off := sea["heave_hs_m"] / published["hs_m"] - 1))
        heights = f"{sea['heave_hs_m']:.2f} {published['hs_m']:6.2f} {off:+5.0%}"
        print(f"{name:41} {heights} {sea['heave_tz_s']:7.1f} {published['tz_s']:6.1f} {first_min:10} min", flush=True)
    return worst > 0.12


def simulated(first_seed, count):
    print("\nSimulated               min  within 20 %  median  in its doubt  steep part: low  high  direction  in 30°")
    missed = False
    for name, outfit in OUTFITS.items():
        rows = {seconds: [] for seconds in WINDOWS_S}
        for seed in range(first_seed, first_seed + count):
            seconds = WINDOWS_S[seed // 8 % 2]
            sailing = drawn_sailing(seed, seconds)
            found = measure_sea(motions_of(sailing, seed, **outfit), sailing.hull)
            rows[seconds].append(_errors(found, sailing))
        for seconds, found in rows.items():
            error, is_covered, steep, off_deg = np.array(found).T
            given, within = off_deg[np.isfinite(off_deg)], f"{(error <= 0.2).sum()} of {len(error)}"
            heights = f"{within:>12} {np.median(error):7.1%} {is_covered.mean():13.0%}"
            steeps = f"{np.mean(steep < -0.25):16.0%} {np.mean(steep > 0.25):5.0%}"
            direction = f"{len(given) / len(error):10.0%} {np.mean(given < 30):7.0%}" if len(given) else ""
            print(f"{name:22} {seconds // 60:4} {heights} {steeps} {direction}", flush=True)
            missed |= np.mean(error <= 0.2) < 0.9
    return missed


def _errors(found, sailing):
    if found is None:
        return 1.0, False, -1.0, math.nan
    ways = [(each.hs_m / each.peak_s) ** 2 * np.exp(1j * math.radians(each.off_bow_deg)) for each in sailing.swells]
    true_deg = np.angle(sum(ways), deg=True) + sailing.heading_deg
    off_deg = math.nan if found.from_deg is None else abs(math.remainder(found.from_deg - true_deg, 360))
    off_m = abs(found.sea.hs_m - sailing.hs_m)
    # Tz over Tp, of a JONSWAP spectrum of each peakedness.
    parts = [Sea(s.hs_m, s.peak_s * np.interp(s.peakedness, (1, 3.3, 6), (0.72, 0.79, 0.83))) for s in sailing.swells]
    steep_m = steep_hs_m(Sea.of_parts(parts))
    steep = (steep_hs_m(found.sea) - steep_m) / max(steep_m, LEAST_LIMIT_M)
    return off_m / sailing.hs_m, off_m <= found.hs_doubt_m, steep, off_deg


def winter():
    """In deep water and with no roll sensor, so her roll is the one worked out for a beam sea."""
    with shared("sea/galicia/langosteira-buoy-hours.csv").open() as file:
        hours = [(float(row["hs_m"]), float(row["tp_s"])) for row in csv.DictReader(file)]
    vessel = read_vessel(EXAMPLE / "vessel.toml")
    print(f"\nAmber in {len(hours)} hours at Langosteira  Wolfson's m  by it alone  Tz = 0.78 Tp  Tz = 0.65 Tp")
    for path in sorted(EXAMPLE.glob("[0-9]-*.toml")):
        loading = read_condition(path, vessel).loading
        stability, periods_s = assess(vessel, loading, unknown_ground()).stability, np.arange(3.0, 17.0)
        rolls = [judge_sea(loading, Sea(1.0, tz_s), 0, vessel).beam_roll_deg_a_m for tz_s in periods_s]
        wolfson_m, shares = stability.wolfson.limiting_hs_m, []
        for tz_a_peak in (0.78, 0.65):
            seas = [Sea.of(hs_m, tz_a_peak * tp_s) for hs_m, tp_s in hours]
            limits = [SeaHeight().highest(sea, stability, np.interp(sea.tz_s, periods_s, rolls))[0] for sea in seas]
            shares.append(np.mean([sea.hs_m > limit.hs_m for sea, limit in zip(seas, limits, strict=True)]))
        alone = np.mean([hs_m > wolfson_m for hs_m, _ in hours])
        print(f"{path.stem:35} {wolfson_m:11.2f} {alone:12.0%} {shares[0]:13.0%} {shares[1]:13.0%}")
    return False


def main():
    parser = argparse.ArgumentParser("python -m bench.sea", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="real, simulated or winter (default: all)")
    parser.add_argument("--seeds", choices=list(FIRST_SEEDS), default="published")
    parser.add_argument("--count", type=int, default=192, help="seas for each outfit")
    chosen = parser.parse_args()
    parts = {
        "real": real_records,
        "simulated": lambda: simulated(FIRST_SEEDS[chosen.seeds], chosen.count),
        "winter": winter,
    }
    if unknown := set(chosen.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)!r}")
    return sum(parts[name]() for name in chosen.parts or parts) > 0


if __name__ == "__main__":
    sys.exit(main())
