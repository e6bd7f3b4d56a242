"""From a column's heading, as a stability book prints it, to its one name and the factor to that name's unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from onboard.files.numbers import is_number

FOOT_M, INCH_M = 0.3048, 0.0254
TEXT_COLUMNS = ("tank", "name")
_FILLERS = frozenset(["a", "al", "ao", "da", "de", "del", "do", "el", "en", "la", "of", "per", "por", "the", "to"])


def _units(*spellings: tuple[float, str]) -> dict[str, float]:
    return {word: factor for factor, words in spellings for word in words.split()}


# Spelt with no spaces or signs, so that t·m/cm is tmcm. A ton may be long or short, and so is not here.
_LENGTH = _units(
    (1, "m mts metre metres meter meters metro metros"),
    (0.1, "dm"),
    (0.01, "cm cms centimetres centimeters centimetros"),
    (0.001, "mm millimetres millimeters milimetros"),
    (FOOT_M, "ft feet pies pes"),
    (INCH_M, "in inches pulgadas polgadas"),
)
_AREA = _units((1, "m2"), (1e-4, "cm2"), (FOOT_M**2, "ft2"))
_VOLUME = _units((1, "m3 metroscubicos"), (0.001, "l lt lts ltr litres liters litros dm3"), (FOOT_M**3, "ft3"))
_INERTIA = _units((1, "m4"), (1e-4, "dm4"), (1e-8, "cm4"), (FOOT_M**4, "ft4"))
_MASS = _units((1, "t tm tn tonne tonnes toneladas"), (0.001, "kg kgs kilos"))
_ANGLE = _units((1, "deg degrees grados graos"), (57.29577951308232, "rad"))
_MOMENT_TO_TRIM = _units((1, "tmcm txmcm tmmcm tonnemcm tonnem tm"), (0.01, "tmm"), (0.001, "kgmcm"))
_MASS_TO_SINK = _units((1, "tcm tmcm tonnecm tonnescm t"), (0.001, "kgcm"))
_UNITS = _LENGTH | _AREA | _VOLUME | _INERTIA | _MASS | _ANGLE | _MOMENT_TO_TRIM | _MASS_TO_SINK

_COLUMNS: dict[str, tuple[dict[str, float], str]] = {
    "tank": ({}, "tank, tank id, tanque, deposito"),
    "name": ({}, "name, nombre, nome"),
    "level_m": (_LENGTH, "level, sounding, nivel, sonda, sondaje, sondaxe, altura de sonda, altura de liquido"),
    "volume_m3": (
        _VOLUME,
        "volume, vol, capacity, net volume, volumen, capacidad, capacidade, volumen neto, volume neto, "
        "volumen de carena, volume de carena",
    ),
    "lcg_m": (_LENGTH, "lcg, xg, cgl, cdg longitudinal, cdg lonxitudinal, abscisa del cdg"),
    "tcg_m": (_LENGTH, "tcg, yg, cgt, cdg transversal"),
    "vcg_m": (_LENGTH, "vcg, zg, kg, cgv, cdg vertical, altura del cdg, ordenada del cdg"),
    "inertia_m4": (
        _INERTIA,
        "inertia, inertia transverse, transverse inertia, moment of inertia, it, inercia, inercia transversal, "
        "momento de inercia, momento de inercia transversal, m inercia, mom inercia",
    ),
    "x_m": (_LENGTH, "x, abscisa, eslora, longitudinal, lonxitudinal"),
    "y_m": (_LENGTH, "y, half breadth, half beam, semimanga, semi manga, media manga"),
    "z_m": (_LENGTH, "z, height, altura"),
    "hs_m": (_LENGTH, "hs, altura significativa"),
    "draught_m": (
        _LENGTH,
        "draught, draft, mean draught, mean draft, draught amidships, draft amidships, calado, calado medio",
    ),
    "trim_m": (_LENGTH, "trim, asiento, asento, trimado"),
    "displacement_t": (_MASS, "displacement, displ, disp, desplazamiento, desprazamento, despl, despr, desp, δ"),
    "kmt_m": (_LENGTH, "kmt, km, km transverse, km transversal, metacentro transversal"),
    "kml_m": (_LENGTH, "kml, km longitudinal, km lonxitudinal, metacentro longitudinal, metacentro lonxitudinal"),
    "kb_m": (_LENGTH, "kb, vcb, kc, zb, zc, altura del centro de carena, ordenada del centro de carena"),
    "bmt_m": (_LENGTH, "bmt, bm, cmt, radio metacentrico transversal, raio metacentrico transversal"),
    "bml_m": (_LENGTH, "bml, cml, radio metacentrico longitudinal, raio metacentrico lonxitudinal"),
    "lcb_m": (_LENGTH, "lcb, xb, xc, abscisa del centro de carena"),
    "lcf_m": (_LENGTH, "lcf, xf, abscisa del centro de flotacion, centro de flotacion"),
    "mct_t_m_cm": (
        _MOMENT_TO_TRIM,
        "mct, mtc, mctc, mct 1 cm, mtc 1 cm, moment to change trim, mu, momento unitario, "
        "momento de asiento unitario, momento de asento unitario",
    ),
    "tpc_t_cm": (_MASS_TO_SINK, "tpc, tpcm, tci, tonnes per cm, toneladas por cm, toneladas por centimetro"),
    "waterplane_m2": (
        _AREA,
        "waterplane, waterplane area, waterpl area, wpa, awp, area de flotacion, superficie de flotacion",
    ),
    "flooding_angle_deg": (
        _ANGLE,
        "flooding angle, downflooding angle, angle of flooding, inundacion, angulo de inundacion, "
        "angulo de inundacion progresiva",
    ),
    "deck_edge_angle_deg": (
        _ANGLE,
        "deck edge angle, deck edge immersion angle, deck immersion angle, angulo de cubierta, angulo de cuberta, "
        "angulo de inmersion de cubierta, angulo de inmersion de cuberta, inmersion de cubierta, inmersion de cuberta, "
        "angulo de inmersion del borde de cubierta, angulo de inmersion do bordo da cuberta",
    ),
    "heel_deg": (_ANGLE, "heel, heel angle, angle of heel, heel to starboard, escora, angulo de escora"),
    "kn_m": (_LENGTH, "kn, brazo kn"),
    "gz_m": (_LENGTH, "gz, righting lever, righting arm, brazo gz, brazo adrizante, brazo de adrizamento"),
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CROSS_CURVE = re.compile(r"(kn)?(\d+(?:\.\d+)?)(degrees|deg|grados|graos)?([a-z]*)")


@dataclass(frozen=True)
class Heading:
    name: str
    known: bool = False
    factor: float | None = 1.0  # to the name's unit; None if the stated unit is not understood


def _words(text: str) -> list[str]:
    text = unicodedata.normalize("NFKD", re.sub("[°º˚]", " deg ", text)).lower()
    text = re.sub(r"(?<=\d),(?=\d)", ".", "".join(letter for letter in text if not unicodedata.combining(letter)))
    text = re.sub(r"\b(?:[a-z]\.){2,}[a-z]?\b", lambda initials: initials[0].replace(".", ""), text)
    return [word for word in re.findall(r"\d+\.\d+|[^\W_]+|%", text) if word not in _FILLERS]


_NAMES = {"".join(_words(synonym)): name for name, (_, known) in _COLUMNS.items() for synonym in known.split(",")}


def is_units_row(cells: Sequence[str]) -> bool:
    """Most of its cells are units, and none is a number."""
    units = [unit for cell in cells if (unit := "".join(_words(cell)))]
    return not any(map(is_number, cells)) and 2 * sum(unit in _UNITS for unit in units) >= max(len(units), 1)


def read_heading(cell: str, unit_cell: str = "") -> Heading:
    """`unit_cell` is what stands under it in a row of units."""
    stated = ["".join(_words(text)) for text in (*_BRACKETED.findall(cell), unit_cell)]
    if is_number(cell):
        return Heading(cell, factor=_factor(_LENGTH, stated))
    curve = _CROSS_CURVE.fullmatch("".join(_words(cell)))
    if curve and (curve[1] or curve[3]) and curve[4] in ("", *_LENGTH) and not re.search(r"(^|[\s_(])[-−]\d", cell):
        return Heading(f"kn_{float(curve[2]):g}deg_m", True, _factor(_LENGTH, [stated[-1], curve[4]]))
    words = _words(_BRACKETED.sub(" ", cell))
    for count in range(min(len(words), 8), 0, -1):
        name, rest = _NAMES.get("".join(words[:count])), "".join(words[count:])
        if name and (not rest or rest in _COLUMNS[name][0]):
            return Heading(name, True, _factor(_COLUMNS[name][0], [*stated, rest]))
    return Heading(_as_written(cell))


def read_headings(cells: Sequence[str], unit_cells: Sequence[str]) -> list[Heading]:
    found = [read_heading(cell, unit) for cell, unit in zip(cells, unit_cells, strict=True)]
    names = {heading.name for heading in found}
    if "volume_m3" in names and "level_m" not in names:  # beside a volume, a height is a sounding
        found = [Heading("level_m", True, each.factor) if each.name == "z_m" else each for each in found]

    # A book may print one quantity in two units, as m³ and litres or per cent: the plainest keeps the name.
    def plainness(heading: Heading) -> int:
        return (heading.factor is not None) + (heading.factor == 1)

    best = {heading.name: plainness(heading) for heading in sorted(found, key=plainness)}
    return [
        heading if plainness(heading) == best[heading.name] else Heading(_as_written(f"{cell} {unit}".strip()))
        for heading, cell, unit in zip(found, cells, unit_cells, strict=True)
    ]


def _factor(units: dict[str, float], stated: list[str]) -> float | None:
    factors = {units.get(unit) for unit in stated if unit} or {1.0}
    return factors.pop() if len(factors) == 1 else None


def _as_written(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", _BRACKETED.sub(r" \1", cell.lower()).strip())
