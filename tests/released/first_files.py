"""The files that an installer would have: the example boat's, and those that the release's own commands write."""

import json
import math
import shutil

from tests.released.boat import PORTS
from tests.support.common import CASES, append, edit
from tests.support.papers_of import write_table

_EVERY_MEASURE = """name = "Hauling"
tanks.fuel_port = { volume_m3 = 1.5 }
tanks.fuel_starboard = { mass_t = 1.4 }
tanks.water = { level_m = 0.7 }
loads = { hold = { mass_t = 6.0 }, deck = { mass_t = 1.5 }, hook = { mass_t = 0.4 } }
weights = [{ name = "Seine", mass_t = 3.45, lcg_m = 0.8, tcg_m = -0.2, vcg_m = 3.6, free_surface_t_m = 0.5 }]
"""
_BOX = "--lpp", 20, "--beam", 6, "--depth", 3, "--lightship", 150, "--lcg", 10, "--vcg", 2


def write_example(boat, checkout, aboard_url, shore_url):
    folder, example = boat.folder, checkout / "config/example"
    for name in ("vessel.toml", "offsets.csv", "water-tank.csv", "monitor.toml"):
        shutil.copy(example / name, folder)
    shutil.copy(example / "1-leaving-port.toml", folder / "departure.toml")
    (folder / "hauling.toml").write_text(_EVERY_MEASURE)
    _write_grounds(folder)
    edit(boat.monitor, '"1-leaving-port.toml"', '"departure.toml"')
    edit(boat.monitor, 'data_dir = "data"', 'data_dir = "data"\ngrounds = "grounds.geojson"\nground_dwell_s = 3')
    edit(boat.monitor, "mqtt://127.0.0.1:1883", aboard_url)
    edit(boat.monitor, '# alerts = ["ALR"]', 'alerts = ["ALR"]')
    edit(boat.monitor, 'xdr = "FUEL#1"', 'xdr = "FUEL#1"\ntimeout_s = 4')
    text = boat.monitor.read_text()
    for port in PORTS:
        text = text.replace(f"/dev/serial/by-id/usb-{port}", str(folder / port))
    boat.monitor.write_text(text.partition("# [telemetry]")[0].rstrip())
    append(boat.monitor, f'\n[telemetry]\nurl = "{shore_url}"\nposition = "exact"\ndisplays = true')


def _write_grounds(folder):
    def ground(name, cmo, climate, west, east):
        ring = [[west, 42.0], [east, 42.0], [east, 42.4], [west, 42.4], [west, 42.0]]
        properties = {"name": name, "cmo": cmo, "climate": climate}
        return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    offshore = {"scale_m": 2.5, "shape": 1.4, "tz": [1.2, 0.13, 0.09, -0.01], "assumption": "Invented."}
    grounds = {
        "type": "FeatureCollection",
        "climates": {"Sheltered": {"table": "ria.csv"}, "Offshore": offshore},
        "features": [
            ground("Ría", 0.9, "Sheltered", -8.85, -8.6),
            ground("Coast", 1.0, "Offshore", -9.2, -8.6),
            ground("Bank", 1.2, "Offshore", -9.8, -9.2),
        ],
    }
    (folder / "grounds.geojson").write_text(json.dumps(grounds, ensure_ascii=False) + "\n")
    (folder / "ria.csv").write_text("hs_m,4.5,5.5,6.5\n0.5,30,20,5\n1.5,5,20,15\n2.5,0,2,3\n")


def write_by_init(boat):
    """A boat for each way to describe a hull. Two are the box, whose book can be worked by hand."""
    mesh, book = boat.folder / "by-mesh", boat.folder / "by-book"
    for folder in (mesh, book):
        folder.mkdir()
    shutil.copy(CASES / "box/hull.stl", mesh)
    boat.run("init", mesh, "--no-input", "--name", "Caixa", "--hull", mesh / "hull.stl", *_BOX)

    draughts_m, heels_deg = (0.8, 1.1, 1.4, 1.7, 2.0, 2.3), range(10, 70, 10)
    header = "draught_m", "displacement_t", "lcb_m", "lcf_m", "kb_m", "bmt_m", "bml_m"
    write_table(book / "upright.csv", header, ([t, 123 * t, 10, 10, t / 2, 3 / t, 400 / 12 / t] for t in draughts_m))
    levers = ([123 * t, *(_box_kn_m(t, math.radians(heel)) for heel in heels_deg)] for t in draughts_m)
    write_table(book / "kn.csv", ["displacement_t", *(f"kn_{heel}deg_m" for heel in heels_deg)], levers)
    tables = "--hydrostatics", book / "upright.csv", "--cross-curves", book / "kn.csv"
    boat.run("init", book, "--no-input", "--name", "Libro", *tables, *_BOX)

    sizes = "--lpp", 11, "--beam", 3.8, "--depth", 1.7, "--freeboard", 0.6, "--roll-period", 3.4
    boat.run("init", "no-papers", "--no-input", "--name", "Gamela", "--form", "round", "--language", "gl", *sizes)
    inclining = "--shift", "0.3:1.0", "--shift", "-0.3:-1.0", "--freeboard", 0.6, "--aboard", "no-papers/departure.toml"
    boat.run("lightship", "no-papers/vessel.toml", *inclining)


def _box_kn_m(draught_m, heel_rad):
    """The section as 3,000 points, of which the lowest are under water."""
    points = [(y / 10 - 2.95, z * 0.06 + 0.03) for y in range(60) for z in range(50)]
    points.sort(key=lambda point: point[1] * math.cos(heel_rad) - point[0] * math.sin(heel_rad))
    under = points[: round(len(points) * draught_m / 3)]
    return sum(y * math.cos(heel_rad) + z * math.sin(heel_rad) for y, z in under) / len(under)
