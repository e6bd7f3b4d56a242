"""More keys for the box: one of each thing that can flood, open, slop or stack."""

FITTED = """
[bilges.aft]
box_m = [[7, 13], [-2, 2], [0.5, 2.5]]
[bilges.sump]
table = "sump.csv"
permeability = 0.8
[doors.hatch]
name = "Hatch"
position_m = [10, 2.5, 3.1]
[tanks.port]
box_m = [[8, 12], [-3, -2], [0, 2]]
density_t_m3 = 0.85
[tanks.starboard]
box_m = [[8, 12], [2, 3], [0, 2]]
density_t_m3 = 0.85
[tanks.well]
box_m = [[9, 11], [-1.5, 1.5], [2, 3]]
density_t_m3 = 1.025
use = "well"
[valves.cross]
tanks = ["port", "starboard"]
[valves.more]
tanks = ["starboard", "ballast"]
[loads.hold]
kind = "hold"
box_m = [[7, 13], [-2, 2], [0.5, 2.5]]
density_t_m3 = 0.6
loose_density_t_m3 = 0.9
max_t = 20
[loads.pots]
kind = "deck"
box_m = [[8, 12], [-2, 2], [3, 7]]
unit = "string"
unit_t = 0.5
max_t = 4
"""
ICING = [("lpp_m", "icing = true\nlpp_m")]
