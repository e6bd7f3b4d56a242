"""The units that tables are printed in, each with its factor to ours."""

FOOT_M, INCH_M = 0.3048, 0.0254


def _units(*spellings: tuple[float, str]) -> dict[str, float]:
    return {word: factor for factor, words in spellings for word in words.split()}


# Spelt with no spaces or signs, so that t·m/cm is tmcm. A ton may be long or short, and so is not here.
LENGTH = _units(
    (1, "m mts metre metres meter meters metro metros"),
    (0.1, "dm"),
    (0.01, "cm cms centimetres centimeters centimetros"),
    (0.001, "mm millimetres millimeters milimetros"),
    (FOOT_M, "ft feet pies pes"),
    (INCH_M, "in inches pulgadas polgadas"),
)
AREA = _units((1, "m2"), (1e-4, "cm2"), (FOOT_M**2, "ft2"))
VOLUME = _units((1, "m3 metroscubicos"), (0.001, "l lt lts ltr litres liters litros dm3"), (FOOT_M**3, "ft3"))
INERTIA = _units((1, "m4"), (1e-4, "dm4"), (1e-8, "cm4"), (FOOT_M**4, "ft4"))
MASS = _units((1, "t tm tn tonne tonnes toneladas"), (0.001, "kg kgs kilos"))
ANGLE = _units((1, "deg degrees grados graos"), (57.29577951308232, "rad"))
MOMENT_TO_TRIM = _units((1, "tmcm txmcm tmmcm tonnemcm tonnem tm"), (0.01, "tmm"), (0.001, "kgmcm"))
MASS_TO_SINK = _units((1, "tcm tmcm tonnecm tonnescm t"), (0.001, "kgcm"))
MOMENT = _units((1, "tm txm tmm tonnem tonnesm tonnemetres mt"), (0.001, "kgm"))
ANY_UNIT = MOMENT | LENGTH | AREA | VOLUME | INERTIA | MASS | ANGLE | MOMENT_TO_TRIM | MASS_TO_SINK
