"""From a column's heading, as a stability book prints it, to its one name and the factor to that name's unit."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from onboard.files.numbers import is_number
from onboard.files.units import (
    ANGLE,
    ANY_UNIT,
    AREA,
    INERTIA,
    LENGTH,
    MASS,
    MASS_TO_SINK,
    MOMENT,
    MOMENT_TO_TRIM,
    VOLUME,
)

TEXT_COLUMNS = ("tank", "name")
_FILLERS = frozenset(["a", "al", "ao", "da", "de", "del", "do", "el", "en", "la", "of", "per", "por", "the", "to"])


_COLUMNS: dict[str, tuple[dict[str, float], str]] = {
    "tank": ({}, "tank, tank id, tanque, deposito"),
    "name": ({}, "name, nombre, nome"),
    "level_m": (LENGTH, "level, sounding, nivel, sonda, sondaje, sondaxe, altura de sonda, altura de liquido"),
    "volume_m3": (
        VOLUME,
        "volume, vol, capacity, net volume, volumen, capacidad, capacidade, volumen neto, volume neto, "
        "volumen de carena, volume de carena, volmld, volm, displaced volume",
    ),
    "ullage_m": (LENGTH, "ullage, ull, vacio, baleiro"),
    "mass_t": (MASS, "mass, weight, peso, masa"),
    "free_surface_t_m": (
        MOMENT,
        "free surface, free surface moment, fsm, fsmt, fs moment, fs mom, msl, superficie libre, superficies libres, "
        "momento de superficie libre, momento por superficies libres",
    ),
    "lcg_m": (LENGTH, "lcg, xg, cgl, cdg longitudinal, cdg lonxitudinal, abscisa del cdg"),
    "tcg_m": (LENGTH, "tcg, yg, cgt, cdg transversal"),
    "vcg_m": (LENGTH, "vcg, zg, kg, cgv, cdg vertical, altura del cdg, ordenada del cdg"),
    "inertia_m4": (
        INERTIA,
        "inertia, inertia transverse, transverse inertia, moment of inertia, it, inercia, inercia transversal, "
        "momento de inercia, momento de inercia transversal, m inercia, mom inercia",
    ),
    "x_m": (LENGTH, "x, abscisa, eslora, longitudinal, lonxitudinal"),
    "y_m": (LENGTH, "y, half breadth, half beam, semimanga, semi manga, media manga"),
    "z_m": (LENGTH, "z, height, altura"),
    "hs_m": (LENGTH, "hs, altura significativa"),
    "draught_m": (
        LENGTH,
        "draught, draft, mean draught, mean draft, draught amidships, draft amidships, calado, calado medio",
    ),
    "trim_m": (LENGTH, "trim, asiento, asento, trimado"),
    "displacement_t": (
        MASS,
        "displacement, displ, disp, desplazamiento, desprazamento, despl, despr, desp, δ, dispsw",
    ),
    "kmt_m": (LENGTH, "kmt, km, km transverse, km transversal, metacentro transversal"),
    "kml_m": (LENGTH, "kml, km longitudinal, km lonxitudinal, metacentro longitudinal, metacentro lonxitudinal"),
    "kb_m": (LENGTH, "kb, vcb, kc, zb, zc, altura del centro de carena, ordenada del centro de carena"),
    "bmt_m": (LENGTH, "bmt, bm, cmt, radio metacentrico transversal, raio metacentrico transversal"),
    "bml_m": (LENGTH, "bml, cml, radio metacentrico longitudinal, raio metacentrico lonxitudinal"),
    "lcb_m": (LENGTH, "lcb, xb, xc, abscisa del centro de carena"),
    "lcf_m": (LENGTH, "lcf, xf, abscisa del centro de flotacion, centro de flotacion"),
    "mct_t_m_cm": (
        MOMENT_TO_TRIM,
        "mct, mtc, mctc, mct 1 cm, mtc 1 cm, moment to change trim, mu, momento unitario, "
        "momento de asiento unitario, momento de asento unitario",
    ),
    "tpc_t_cm": (MASS_TO_SINK, "tpc, tpcm, tci, tonnes per cm, toneladas por cm, toneladas por centimetro"),
    "waterplane_m2": (
        AREA,
        "waterplane, waterplane area, waterpl area, wpa, awp, area de flotacion, superficie de flotacion",
    ),
    "flooding_angle_deg": (
        ANGLE,
        "flooding angle, downflooding angle, angle of flooding, inundacion, angulo de inundacion, "
        "angulo de inundacion progresiva",
    ),
    "deck_edge_angle_deg": (
        ANGLE,
        "deck edge angle, deck edge immersion angle, deck immersion angle, angulo de cubierta, angulo de cuberta, "
        "angulo de inmersion de cubierta, angulo de inmersion de cuberta, inmersion de cubierta, inmersion de cuberta, "
        "angulo de inmersion del borde de cubierta, angulo de inmersion do bordo da cuberta",
    ),
    "heel_deg": (ANGLE, "heel, heel angle, angle of heel, heel to starboard, escora, angulo de escora"),
    "kn_m": (LENGTH, "kn, brazo kn"),
    "gz_m": (LENGTH, "gz, righting lever, righting arm, brazo gz, brazo adrizante, brazo de adrizamento"),
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CROSS_CURVE = re.compile(r"(kn)?(\d+(?:\.\d+)?)(degrees|deg|grados|graos)?(?:starboard|starb|stbd)?([a-z]*)")
ALONG = ("lcb_m", "lcf_m", "lcg_m")
UNUSED = "unused"
_FORWARD, _AFT = "fwd|forward|head|bow|proa", "aft|stern|popa"
_ORIGINS = {
    0.5: r"a?midships?|ms|(?:cuaderna |caderna |seccion )?(?:maestra|mestra)|seccion media",
    0.0: r"ap|app|aft perp(?:endicular)?|ppp|perpendicular popa",
    1.0: r"fp|fpp|(?:fwd|forward) perp(?:endicular)?|ppr|perpendicular proa",
}
_NO_MATTER = re.compile(
    r"\b(?:intact|displaced|moulded|molded|mld|sw|salt water"
    r"|from (?:zero pt|zero point|origin|centreline|centerline|cl)"
    r"|(?:from|above|sobre|desde) (?:baseline|base line|bl|linea base|lina base))\b"
)


@dataclass(frozen=True)
class Heading:
    name: str
    known: bool = False
    factor: float | None = 1.0  # to the name's unit; None if the stated unit is not understood
    origin: float | None = None  # of a place along her: 0 at the aft perpendicular, 1 at the forward one
    sense: int | None = None  # 1 if positive forward, or by the head
    rank: int = 0  # among headings of one name: -1 if words qualify it, 1 if the vessel file gives it


def _words(text: str) -> list[str]:
    text = unicodedata.normalize("NFKD", re.sub("[°º˚]", " deg ", text)).lower()
    text = re.sub(r"(?<=\d),(?=\d)", ".", "".join(letter for letter in text if not unicodedata.combining(letter)))
    text = re.sub(r"\b(?:[a-z]\.){2,}[a-z]?\b", lambda initials: initials[0].replace(".", ""), text)
    return [word for word in re.findall(r"\d+\.\d+|[^\W_]+|%", text) if word not in _FILLERS]


_NAMES = {"".join(_words(synonym)): name for name, (_, known) in _COLUMNS.items() for synonym in known.split(",")}


def is_units_row(cells: Sequence[str]) -> bool:
    """Most of its cells are units or dashes, and none is a number."""
    units = [unit for cell in cells if (unit := "".join(_words(cell)))]
    return not any(map(is_number, cells)) and 2 * sum(unit in ANY_UNIT for unit in units) >= len(units) and any(cells)


@lru_cache(maxsize=4096)
def read_heading(cell: str, unit_cell: str = "") -> Heading:
    """`unit_cell` is what stands under it in a row of units."""
    plain = _plain_heading(cell, unit_cell)
    if (plain.known and plain.factor is not None) or is_number(cell) or len(cell) > 200:
        return plain
    qualified = _qualified_heading(f"{cell} {unit_cell}")
    return qualified if qualified and qualified.known and qualified.factor is not None else plain


def _qualified_heading(cell: str) -> Heading | None:
    """One that also says where it is measured from, or which way."""
    if re.search(r"(^|[\s_(])[-−]\d", cell):  # a heel to port
        return None
    cell = re.sub(r"[-−]ve\b", " negative ", re.sub(r"\+(?:ve\b)?", " positive ", cell))
    text, origin, sense, athwart = _NO_MATTER.sub("", " ".join(_words(cell))), None, None, None
    for place, names in _ORIGINS.items():
        if found := re.search(rf" (?:from |desde |({_FORWARD}) |({_AFT}) )?(?:{names})\b", text):
            text, origin, sense = text.replace(found[0], ""), place, 1 if found[1] else -1 if found[2] else None
            break
    ways = rf"(?:by )?(?:({_FORWARD})|({_AFT})|(starboard|stbd|estribor)|(port|babor))"
    sign = "(?:positive|positivo|negative|negativo)"
    if found := re.search(rf" {sign} {ways}\b", text) or re.search(rf" {ways} {sign}\b", text):
        way = (1 if found[1] or found[3] else -1) * (-1 if "negativ" in found[0] else 1)
        text = text.replace(found[0], "")
        sense, athwart = (way, None) if found[1] or found[2] else (sense, way)
    heading = _plain_heading(text, "")
    if heading.name == "free_surface_t_m" or not heading.known:  # some books give the moment for a density of 1
        heading = _plain_heading(re.sub(r"^(?:fsmt?|free surface(?: moment)?) m4$", "inertia", text), "")
    allowed = (
        (origin is None or heading.name in ALONG)
        and (sense is None or heading.name in (*ALONG, "trim_m"))
        and (athwart is None or heading.name == "tcg_m")
    )
    factor = heading.factor and heading.factor * (athwart or 1)
    return replace(heading, factor=factor, origin=origin, sense=sense, rank=-1) if allowed else None


def told_heading(meaning: str) -> Heading:
    """What a vessel file says that a column is: a heading that is known, a number, or `unused`."""
    if meaning == UNUSED or is_number(meaning):
        return Heading(meaning, known=meaning == UNUSED, rank=1)
    spacing = re.search(r"\((\d+(?:\.\d+)?) (?=[a-z]+\))", meaning)  # station numbers: x (1.8 m)
    heading = read_heading(meaning.replace(spacing[0], "(") if spacing else meaning)
    if not heading.known or heading.factor is None:
        raise ValueError(
            f"{meaning!r:.80} is not understood. Write a quantity and its unit, "
            f'as in "{guess(meaning) or "draught (m)"}", or "{UNUSED}". docs/tables.md lists them.'
        )
    return replace(heading, factor=heading.factor * (float(spacing[1]) if spacing else 1), rank=1)


def guess(cell: str) -> str | None:
    """The known heading that is most like this one, with its unit."""
    words = _words(cell[:200])
    if (angle := re.search(r"\d+(?:\.\d+)?", " ".join(words))) and re.match("kn|heel|phi|φ|θ", words[0]):
        return f"KN {angle[0]}° (m)"
    starts = ["".join(words[:count]) for count in range(len(words), 0, -1)]
    like = [start for start in starts if start in _NAMES] or [
        word for word in words if len(word) > 2 and word in _NAMES
    ]
    like = like or [name for name in _NAMES if len(name) > 2 and "".join(words).startswith(name)]
    like = like or difflib.get_close_matches("".join(words), _NAMES, n=1, cutoff=0.75)
    if not like:
        return None
    units, spellings = _COLUMNS[_NAMES[like[0]]]
    stated = [word for word in words[1:] if word in units][-1:] or list(units)[:1]
    return " ".join([spellings.split(",")[0], *(f"({unit})" for unit in stated)])


def _plain_heading(cell: str, unit_cell: str) -> Heading:
    stated = ["".join(_words(text)) for text in (*_BRACKETED.findall(cell), unit_cell)]
    if is_number(cell):
        return Heading(cell, factor=_factor(LENGTH, stated))
    curve = _CROSS_CURVE.fullmatch("".join(_words(cell)))
    if curve and (curve[1] or curve[3]) and curve[4] in ("", *LENGTH) and not re.search(r"(^|[\s_(])[-−]\d", cell):
        return Heading(f"kn_{float(curve[2]):g}deg_m", True, _factor(LENGTH, [stated[-1], curve[4]]))
    words = _words(_BRACKETED.sub(" ", cell))
    for count in range(min(len(words), 8), 0, -1):
        name, rest = _NAMES.get("".join(words[:count])), "".join(words[count:])
        if name and (not rest or rest in _COLUMNS[name][0]):
            return Heading(name, True, _factor(_COLUMNS[name][0], [*stated, rest]))
    return Heading(_as_written(cell))


def read_headings(cells: Sequence[str], unit_cells: Sequence[str], told: Sequence[str | None]) -> list[Heading]:
    found = [
        told_heading(meaning) if meaning else read_heading(cell, unit)
        for cell, unit, meaning in zip(cells, unit_cells, told, strict=True)
    ]
    names = {heading.name for heading in found}
    if names & {"displacement_t", "kmt_m", "kb_m"} and "draught_m" not in names:  # there, T is the draught
        for column, (cell, unit) in enumerate(zip(cells, unit_cells, strict=True)):
            if re.match(r"T\b", cell) and not told[column]:
                found[column] = read_heading(f"draught{cell[1:]}", unit)
    if "volume_m3" in names and "level_m" not in names:  # beside a volume, a height is a sounding
        found = [Heading("level_m", True, each.factor) if each.name == "z_m" else each for each in found]

    # A book may print one quantity in two units, as m³ and litres or per cent: the plainest keeps the name.
    def plainness(heading: Heading) -> tuple[bool, int, bool]:
        return heading.factor is not None, heading.rank, heading.factor == 1

    best = {heading.name: plainness(heading) for heading in sorted(found, key=plainness)}
    return [
        heading if plainness(heading) == best[heading.name] else Heading(_as_written(f"{cell} {unit}".strip()))
        for heading, cell, unit in zip(found, cells, unit_cells, strict=True)
    ]


def units_of(name: str) -> dict[str, float]:
    """Those that a column may be printed in. One that is headed by a figure or a heel holds lengths."""
    return _COLUMNS[name][0] if name in _COLUMNS else LENGTH


def _factor(units: dict[str, float], stated: list[str]) -> float | None:
    factors = {units.get(unit) for unit in stated if unit} or {1.0}
    return factors.pop() if len(factors) == 1 else None


def _as_written(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", _BRACKETED.sub(r" \1", cell.lower()).strip())
