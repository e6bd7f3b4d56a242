"""Fits the climate of the Galician open grounds, and prints the figures that config/grounds/galicia.geojson holds.

Neither source is a year off Galicia. ERA5 has all seasons, but off Porto, where the sea is lower. Langosteira's hours
are Galician, but all in winter. So each has half the weight. The data are not shipped.
"""

import csv
import re
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.stats import norm

from onboard.grounds.climate import weibull_lognormal

DATA = Path(__file__).parent.parent.parent / "shared/data/sea/galicia"
TZ_A_PEAK = 0.71  # of the Bretschneider spectrum that the criteria take, which so has its peak where it was measured


def era5(folder):
    """A row for each cell: its least and greatest Hs, its least and greatest peak period, and its share."""
    header, *lines = csv.reader((folder / "era5-west-iberia-hs-tp.csv").read_text().splitlines())

    def edges(text):
        return [float(number) for number in re.findall(r"[\d.]+", text)]

    cells = np.array(
        [
            [*edges(line[0]), *edges(period), float(share)]
            for line in lines
            for period, share in zip(header[1:], line[1:], strict=True)
        ]
    )
    return cells / [1, 1, 1, 1, cells[:, 4].sum()]


def langosteira(folder):
    """The same, with a small cell for each hour."""
    hours = csv.DictReader((folder / "langosteira-buoy-hours.csv").read_text().splitlines())
    hs_m, tp_s = np.array([(float(hour["hs_m"]), float(hour["tp_s"])) for hour in hours]).T
    return np.column_stack([hs_m - 0.05, hs_m + 0.05, tp_s - 0.25, tp_s + 0.25, np.full(len(hs_m), 1 / len(hs_m))])


def fit(folder):
    """By greatest likelihood: first the heights, then the periods at each height."""
    low_m, high_m, low_s, high_s, share = np.concatenate([era5(folder), langosteira(folder)]).T
    hs_m = (low_m + high_m) / 2

    def heights(least_m, scale_m, shape):
        return np.subtract(*(np.exp(-(((edge - least_m).clip(0) / scale_m) ** shape)) for edge in (low_m, high_m)))

    def periods(a1, a2, b1, b2):
        normal = norm(0.70 + a1 * hs_m**a2, 0.07 + b1 * np.exp(b2 * hs_m))
        return normal.cdf(np.log(TZ_A_PEAK * high_s)) - normal.cdf(np.log(TZ_A_PEAK * low_s))

    def likeliest(chances, start):
        def cost(figures):
            return -share @ np.log(chances(*figures) + 1e-300)

        return minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-5, "fatol": 1e-10}).x.round(3).tolist()

    least_m, scale_m, shape = likeliest(heights, [0.4, 2.4, 1.5])
    return {"least_m": least_m, "scale_m": scale_m, "shape": shape, "tz": likeliest(periods, [1.2, 0.13, 0.1, -0.1])}


def main():
    if not DATA.exists():
        print("../shared/data is not beside this checkout, so there is nothing to fit.")
        return
    found = fit(DATA)
    print(found)
    climate, heights_m = weibull_lognormal("", assumption=None, **found), np.array([1.5, 2.57, 3.64, 5.8])
    print(f"Mean Hs {climate.weight @ climate.hs_m:.2f} m, mean Tz {climate.weight @ climate.tz_s:.1f} s")
    print(f"{'Hs over':12}", *(f"{height_m:5.1f} m" for height_m in heights_m))
    shares = {"The fit": np.exp(-(((heights_m - found["least_m"]) / found["scale_m"]) ** found["shape"]))}
    for name, cells in (("ERA5", era5(DATA)), ("Langosteira", langosteira(DATA))):
        shares[name] = ((cells[:, 1] - heights_m[:, None]) / (cells[:, 1] - cells[:, 0])).clip(0, 1) @ cells[:, 4]
    for name, over in shares.items():
        print(f"{name:12}", *(f"{share:7.1%}" for share in over))


if __name__ == "__main__":
    main()
