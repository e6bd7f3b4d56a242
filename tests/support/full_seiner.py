"""The seiner with all else that a vessel file can give her."""

from tests.support.common import append, edit

BILGE = '[bilges.engine]\nname = "Engine room"\nbox_m = [[9, 14], [-2.3, 2.3], [0.4, 2.6]]'
HATCHES = "\n".join(
    f'[doors.{key}]\nname = "{name}"\nposition_m = [6, {y_m}, 2.85]'
    for key, name, y_m in (("port", "Port hatch", -2.4), ("starboard", "Starboard hatch", 2.4))
)
POTS = """[loads.pots]
name = "Pots"
kind = "deck"
box_m = [[1, 6], [-2, 2], [2.8, 5.8]]
max_t = 14
unit = "string"
unit_t = 0.7"""
WINGS = "\n".join(
    f"[tanks.wing_{side}]\nbox_m = [[7, 13], {y_m}, [1, 2]]\ndensity_t_m3 = 0.85"
    for side, y_m in (("p", [-2.5, -1.5]), ("s", [1.5, 2.5]))
)
VALVE = '[valves.cross]\nname = "Cross-connection"\ntanks = ["wing_p", "wing_s"]'
TOWING = "[towing]\npoint_m = [1, 0, 6.5]\npower_kw = 900"
LEVEL = '[[sensors]]\nfeeds = "bilges.engine"\nxdr = "BILGE#0"\nunit = "m"'
SWITCH = LEVEL.replace('"m"', '"switch"')
_ALL_SHUT = "[doors]\nport = { open = false }\nstarboard = { open = false }\n[valves]\ncross = { open = false }"


def fit_out(folder, sensor=LEVEL):
    edit(folder / "vessel.toml", "lpp_m", "icing = true\nlpp_m")
    append(folder / "vessel.toml", "\n".join([BILGE, HATCHES, POTS, WINGS, VALVE, TOWING]))
    append(folder / "departure.toml", _ALL_SHUT)
    append(folder / "monitor.toml", sensor)
    return folder


def level(metres, a_minute=0.0, from_s=0.0):
    return lambda now_s: f"IIXDR,D,{metres + a_minute * (now_s - from_s) / 60:.3f},M,BILGE#0"
