"""Seeded slips in sound books and sound offsets: how many of those that matter are refused or marked."""

import argparse
import shutil
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from onboard.files.documents import read_toml
from onboard.files.errors import InputError
from onboard.hydrostatics.by_book import _trim_m
from onboard.hydrostatics.hull import Hull
from onboard.vessel.book_reader import read_book
from onboard.vessel.cross_checks.book import of_book
from onboard.vessel.cross_checks.offsets import of_offsets
from onboard.vessel.cross_checks.shape import of_shape
from onboard.vessel.geometry.offsets import read_stations
from onboard.vessel.geometry.reader import read_geometry
from onboard.vessel.geometry.shape import Brief, Dimensions
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from onboard.vessel.schema import VesselFile
from onboard.vessel.weight import Weight
from tests.support import papers_of
from tests.support.common import CASES, EXAMPLE, TESTS, judged

MATTERS_M, AIM = 0.02, 0.99
TRIMS_M = (-1.0, -0.5, 0.0, 0.5)
BOATS = TESTS.parent / "sim/boats"
PRINTED_HEELS_DEG = (
    range(5, 81, 5),
    papers_of.HEELS_DEG,
    range(10, 81, 10),
    (5, 10, 20, 30, 40, 50, 60),
    (15, 30, 45, 60, 75),
)
HEELS_DEG = np.arange(10, 61, 10)


def digit_changed(rows, rng):
    row, column = rng.integers(len(rows)), rng.integers(len(rows[0]))
    text = rows[row][column]
    at = rng.choice([at for at, each in enumerate(text) if each.isdigit()])
    rows[row][column] = f"{text[:at]}{(int(text[at]) + rng.integers(1, 10)) % 10}{text[at + 1 :]}"


def digits_swapped(rows, rng):
    row, column = rng.integers(len(rows)), rng.integers(len(rows[0]))
    text = list(rows[row][column])
    digits = [at for at, each in enumerate(text) if each.isdigit()]
    if len(digits) > 1:
        one, other = digits[(first := rng.integers(len(digits) - 1)) : first + 2]
        text[one], text[other] = text[other], text[one]
    rows[row][column] = "".join(text)


def cells_swapped(rows, rng):
    row, column = rng.integers(len(rows) - 1), rng.integers(len(rows[0]))
    rows[row][column], rows[row + 1][column] = rows[row + 1][column], rows[row][column]


def row_shifted(rows, rng):
    """A cell is skipped, and the last is typed twice."""
    row = rows[rng.integers(len(rows))]
    del row[rng.integers(len(row) - 1)]
    row.append(row[-1])


def column_shifted(rows, rng):
    column, start = rng.integers(len(rows[0])), rng.integers(len(rows) - 1)
    for row, below in zip(rows[start:], rows[start + 1 :], strict=False):
        row[column] = below[column]


def _changed(rows, rng, change):
    """One column, or it and all to its right."""
    first = rng.integers(len(rows[0]))
    for column in range(first, len(rows[0]) if rng.random() < 0.3 else first + 1):
        for row in rows:
            row[column] = f"{change(float(row[column])):.3f}"


def unit_mistaken(rows, rng):
    factor = rng.choice([1 / 0.3048, 0.3048, 100, 1000, 1 / 1.025, 2, 0.5])
    _changed(rows, rng, lambda value: factor * value)


def origin_mistaken(rows, rng):
    by_m = rng.choice([-1, 1]) * rng.choice([0.1, 0.2, 0.3, 0.5, 1.0, 9.0])
    _changed(rows, rng, lambda value: value + by_m)


def pasted_twice(rows, rng):
    """One trim's sheet, or one station, in the place of another."""
    keys = list(dict.fromkeys(row[0] for row in rows))
    if len(keys) > 1:
        source, target = ([row for row in rows if row[0] == key] for key in rng.choice(keys, 2, replace=False))
        for copied, row in zip(source, target, strict=False):
            row[1:] = copied[1:]


SLIPS = (
    *(digit_changed, digits_swapped, cells_swapped, row_shifted, column_shifted),
    *(unit_mistaken, origin_mistaken, pasted_twice),
)


def loadings(vessel, count=3):
    """From light to deep, each with more on deck."""
    light, depth_m = vessel.lightship, vessel.spec.depth_m
    for share in np.linspace(0.05, 0.5, count):
        mass_t, vcg_m = share * light.mass_t, (0.9 + share / 2) * depth_m
        yield Loading(weights=(Weight(mass_t=mass_t, lcg_m=light.lcg_m - share, vcg_m=vcg_m),))


def levers_m(vessel):
    """GM and GZ in each loading."""
    if book := vessel.book:  # KM and KN move them by as much, and are quick to look up
        masses = map(vessel.weigh, loadings(vessel, 10))
        keys = [(mass.displacement_t, _trim_m(book, vessel.hull, mass)) for mass in masses]
        return np.array([[*book.upright["kmt_m"].at(*key), *book.kn.at(*key)[HEELS_DEG]] for key in keys])
    floating = [vessel.floats(vessel.weigh(loading)) for loading in loadings(vessel)]
    return np.array([[calm.gm_m, *map(calm.sides[1].curve.at, HEELS_DEG)] if calm else [9.0] * 7 for calm in floating])


def as_if_unchecked(path, sound):
    """The boat that the slipped files describe, and their doubts. A book keeps the hull fitted to the sound one."""
    spec = read_toml(path, VesselFile)
    if sound.book:
        book, _, printed = read_book(path.parent, spec)
        return replace(sound, book=book), of_book(spec, printed)
    stated, table = Dimensions(spec.lpp_m, spec.beam_m, spec.depth_m), path.parent / spec.hull.offsets
    sections = read_geometry(path, spec.hull, stated).sections
    hull, stations = Hull(sections, spec.lpp_m), read_stations(table, Brief(path, spec.hull, stated))[0]
    return replace(sound, hull=hull), [*of_shape(path, spec, sections, hull), *of_offsets(table, spec, stations)]


def just_failing(vessel):
    """Each loading with G raised until she is red."""
    for loading in loadings(vessel):
        low_m, high_m = 0.0, 1.28
        for _ in range(7):
            middle_m = (low_m + high_m) / 2
            is_red = judged(vessel, replace(loading, gm_lowered_m=middle_m)).state == "danger"
            low_m, high_m = (low_m, middle_m) if is_red else (middle_m, high_m)
        yield replace(loading, gm_lowered_m=high_m)


def sweep(path, sound, names, count, rng, tell=lambda line: None):
    """What became of each slip: unread, harmless, refused, marked, missed; and how many made a red boat green."""
    found = Counter()
    assert not sound.doubts, sound.doubts
    sound_m, failing = levers_m(sound), list(just_failing(sound))
    for number in range(count):
        table, slip = path.with_name(names[rng.integers(len(names))]), SLIPS[number % len(SLIPS)]
        text = table.read_text()
        header, *lines = (line for line in text.splitlines() if not line.startswith("#"))
        rows = [line.split(",") for line in lines]
        slip(rows, rng)
        table.write_text("\n".join([header, *(slipped := [",".join(row) for row in rows])]))
        try:
            vessel, doubts = as_if_unchecked(path, sound)
        except InputError:
            found["unread"] += 1
            continue
        finally:
            table.write_text(text)
        moved_m = np.abs(levers_m(vessel) - sound_m).max()
        caught = "refused" if any(doubt.refuses for doubt in doubts) else "marked" if doubts else "missed"
        found[caught if moved_m > MATTERS_M else "harmless"] += 1
        if not doubts and (moved_m > 0.002 or slip in (unit_mistaken, origin_mistaken)):
            is_green = any(judged(vessel, loading).state == "safe" for loading in failing)
            found["false greens"] += is_green
            if is_green or moved_m > MATTERS_M:
                old, new = next(pair for pair in zip(lines, slipped, strict=True) if pair[0] != pair[1])
                tell(f"    {slip.__name__} in {table.name}, {moved_m:.3f} m{', GREEN' * is_green}: {old} -> {new}")
    return found


def sound_books(path, folder, every=(1, 2, 4, 5, 6)):
    """Her book as others might print it: other rows, heels, trims and rounding. Each is on disk until the next.

    Its rows are `every` times 0.05 m of draught apart.
    """
    trims_m = np.round(np.array([-0.06, -0.03, 0.0, 0.03]) * read_toml(path, VesselFile).lpp_m, 1)
    path = papers_of.by_book(path, folder, trims_m, range(5, 81, 5), 0.05)
    tables = {name: np.genfromtxt(folder / name, delimiter=",", names=True) for name in ("upright.csv", "kn.csv")}
    rank = np.arange(len(tables["kn.csv"])) % (len(tables["kn.csv"]) // len(trims_m))
    for number, (step, heels_deg, decimals) in enumerate(product(every, PRINTED_HEELS_DEG, (2, 3))):
        for name, table in tables.items():
            kept = [key for key in table.dtype.names if not key.startswith("kn_") or int(key[3:-5]) in heels_deg]
            rows = table[(rank % step == number // 2 % step) & ((table["trim_m"] == 0) | (number % 3 == 0))][kept]
            papers_of.write_table(folder / name, kept, np.round(rows.tolist(), decimals))
        yield path


def needless_doubts(folder):
    """How many sound books there were, and what was doubted in any."""
    count, doubted = 0, []
    for boat in (CASES / "seiner", CASES / "box", EXAMPLE, *sorted(BOATS.iterdir())):
        for path in sound_books(boat / "vessel.toml", folder / boat.name):
            spec = read_toml(path, VesselFile)
            doubted += [f"{boat.name}: {doubt.text}" for doubt in of_book(spec, read_book(path.parent, spec)[2])[:1]]
            count += 1
    return count, doubted


def papers(folder):
    for name, path, trims_m in (
        ("Seiner's book, four trims", CASES / "seiner/vessel.toml", TRIMS_M),
        ("Example's book, level", EXAMPLE / "vessel.toml", (0.0,)),
    ):
        yield name, papers_of.by_book(path, folder / name, trims_m), ("upright.csv", "kn.csv")
    for name, source in (("Example's", EXAMPLE), ("Trawler's", BOATS / "trawler"), ("Potter's", BOATS / "potter")):
        yield f"{name} offsets", shutil.copytree(source, folder / name) / "vessel.toml", ("offsets.csv",)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2700)
    parser.add_argument("--books", type=int, default=240, help="slips in each book")
    parser.add_argument("--offsets", type=int, default=40, help="slips in each table of offsets")
    options, total = parser.parse_args(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for number, (name, path, tables) in enumerate(papers(Path(folder))):
            count = options.books if len(tables) > 1 else options.offsets
            found = sweep(path, read_vessel(path), tables, count, np.random.default_rng([options.seed, number]), print)
            print(f"{name}: {dict(sorted(found.items()))}", flush=True)
            total += found
        count, doubted = needless_doubts(Path(folder))
    print(*doubted, f"Of {count} sound books, {len(doubted)} were doubted.", sep="\n")
    caught = total["refused"] + total["marked"]
    share = caught / (caught + total["missed"])
    print(f"Of {caught + total['missed']} that were read and matter, {share:.1%} were refused or marked.")
    print(f"{total['unread']} more were refused as they were read. False greens: {total['false greens']}.")
    return share < AIM or total["false greens"] > 0 or bool(doubted)


if __name__ == "__main__":
    sys.exit(main())
