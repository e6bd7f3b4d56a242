"""A table gives the same figures however it was saved, or a message that names the cause."""

import zipfile

import numpy as np
import pytest
from pytest import approx

from onboard.files.errors import InputError
from onboard.files.headings import read_heading
from onboard.files.tables import read_sheet
from tests.support.common import rows, shared
from tests.support.workbooks import workbook

CLEAN = np.array([[0.5, 1], [1.25, 3]])


def soundings(path):
    return np.array(read_sheet(path).columns(["level_m", "volume_m3"]))


def saved(folder, text, encoding="utf-8"):
    (folder / "t.csv").write_text(text, encoding=encoding, newline="\r\n")
    return folder / "t.csv"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Buque;Ardora\nTanque;3\n2024;1\n\nSONDA (m);Volumen [m³]\n0,5;1,25\n1;3\nFuente: astillero\n",
        "Tanque 3, babor\nhoja 1\nde 2\nrevisión A\nNivel;Volume\n0,5;1,250\n1;3\n",
        ";;;\n;Sondaxe;;Capacidade\n;cm;;litros\n;50;;1250\n;;;\n;100;;3000\n",
        "sep=;\nlevel_mm;volume_l\n500;1.250,0\n1 000;3.000,0\n",
        "Altura (cm);Vol. (%);Vol. (l);Vol.\n50;42;1250;1,25\nAltura (cm);Vol. (%);Vol. (l);Vol.\n100;100;3000;3",
        'level_m,volume_l\n0.5,"1,250.0"\n1,3000\n',
    ],
)
def test_a_spanish_spreadsheet_gives_the_clean_figures(tmp_path, text, encoding):
    assert soundings(saved(tmp_path, text, encoding)) == approx(CLEAN)


@pytest.mark.parametrize(
    ("heading", "name", "factor"),
    [
        ("Calado medio (m)", "draught_m", 1),
        ("draft_cm", "draught_m", 0.01),
        ("ASENTO [mm]", "trim_m", 0.001),
        ("Desprazamento (kg)", "displacement_t", 0.001),
        ("Desplazamiento (Tm)", "displacement_t", 1),
        ("K.M.T. (m)", "kmt_m", 1),
        ("KM", "kmt_m", 1),
        ("KM L", "kml_m", 1),
        ("VCB", "kb_m", 1),
        ("Momento de asiento unitario (t·m/cm)", "mct_t_m_cm", 1),
        ("tpc_t_cm", "tpc_t_cm", 1),
        ("Área de la flotación (m²)", "waterplane_m2", 1),
        ("Ángulo de inundación (º)", "flooding_angle_deg", 1),
        ("angulo_de_inmersion_da_cuberta", "deck_edge_angle_deg", 1),
        ("inertia_transverse_m4", "inertia_m4", 1),
        ("inertia_longitudinal_m4", "inertia_longitudinal_m4", 1),
        ("draft_ap_m", "draft_ap_m", 1),
        ("Semimanga (ft)", "y_m", 0.3048),
        ("LCB (from frame 10)", "lcb_m", None),
        *((heading, "kn_10deg_m", 1) for heading in ("kn_10deg_m", "KN 10°", "KN10", "10°", "KN(10º) [m]")),
        ("KN 2,5° (cm)", "kn_2.5deg_m", 0.01),
        ("KN -10°", "kn_10°", 1),
        ("GZ 10°", "gz_10°", 1),
        ("10", "10", 1),
    ],
)
def test_headings_as_books_print_them(heading, name, factor):
    found = read_heading(heading)
    assert (found.name, found.factor) == (name, factor)


def test_a_title_is_not_taken_for_a_header_of_numbers(tmp_path):
    sheet = read_sheet(saved(tmp_path, "Cartilla;2024\n;-1,5;0;5;10\n0;1;2;3;4\n1;;3;4;5\n"))
    assert [sheet.number(sheet.header, column) for column in range(1, 5)] == [-1.5, 0, 5, 10]
    assert (len(sheet.title), len(sheet.rows)) == (1, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('level_m,volume_l\n1,"1,250"\n', "line 2, column 2: the comma in 1,250 could mark decimals or thousands"),
        ("tanque;sonda;volumen (l)\n1.1;1;1.250\n", "the point in 1.250 could mark"),
        ("level_m;;volume (gal)\n1;;2\n", "line 1, column 3: the unit of 'volume .gal.' is not understood"),
        ("level_m;volume_m3\ncm;m3\n1;2\n", "the unit of 'level_m' is not understood"),
        ("level_m;volume_m3\n1;2\nTanque 2\n1;5\n", "line 3, column 1: 'Tanque 2' is not a number"),
        ("level_m,volume_m3\n" + "1,2\n" * 100_001, "limit of 100,000 rows"),
        ("level_m,volume_m3\n" + "1" * 100_001, "line 2: longer than the limit"),
        ("level_m,volume_m3\n" + ("1," * 20_000 + "\n") * 51, "limit of 1,000,000 cells"),
    ],
    ids=["comma", "point", "gallons", "two units", "two tables", "rows", "line", "cells"],
)
def test_what_is_doubtful_or_too_large_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        soundings(saved(tmp_path, text))


TANK = [["Tanque", 3], [], [None, "Sonda (cm)", "Volumen"], [None, 50, "1,25"], [None, 100, 3]]


def test_a_workbook_s_only_table_is_found_and_one_of_several_is_named(tmp_path):
    assert soundings(workbook(tmp_path, Notas=[["Ardora"]], Proa=TANK)) == approx(CLEAN)
    path = workbook(tmp_path, Popa=[["level_m", "volume_m3"], [1, 1.125], [2, 2.125]], Proa=TANK)
    assert soundings(tmp_path / "t.xlsx#proa") == approx(CLEAN)
    assert soundings(tmp_path / "t.xlsx#Popa")[1].tolist() == [1.125, 2.125]
    with pytest.raises(InputError, match=r"several sheets hold figures: Popa, Proa.*t\.xlsx#Popa"):
        soundings(path)
    with pytest.raises(InputError, match="no sheet is named 'Centro'"):
        soundings(tmp_path / "t.xlsx#Centro")


def test_a_formula_counts_only_with_its_stored_value(tmp_path):
    path = workbook(tmp_path, Proa=[*TANK[:-1], [None, 100, "=1+2"]])
    with pytest.raises(InputError, match=r"line 5, column 3: the formula '=1\+2' has no stored value"):
        soundings(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "stored.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</f>", b"</f><v>3</v>"))
    assert soundings(tmp_path / "stored.xlsx") == approx(CLEAN)


def test_a_zip_bomb_and_a_damaged_workbook_are_refused(tmp_path):
    path = workbook(tmp_path, Proa=TANK)
    (tmp_path / "cut.xlsx").write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="or damaged"):
        soundings(tmp_path / "cut.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", bytes(21_000_000))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        soundings(path)


@pytest.mark.parametrize(
    "name", ["hydrostatics", "kn", "flooding_angle", "deck_edge_angle", "tank_soundings", "conditions_gz", "conditions"]
)
def test_sofia_s_tables_read_as_the_csv_module_reads_them(name):
    sheet, plain = read_sheet(path := shared(f"hulls/sofia/{name}.csv")), rows(path)
    renamed = {"draft_m": "draught_m", "inertia_transverse_m4": "inertia_m4"}
    assert sheet.headings == [renamed.get(key, key) for key in plain[0]]
    for column, key in enumerate(plain[0]):
        if key in ("tank", "name"):
            assert sheet.texts(key) == [row[key].strip() for row in plain]
        else:
            assert [sheet.number(row, column, 0.0) for row in sheet.rows] == [float(row[key] or 0) for row in plain]


def test_a_maxsurf_export_reads():
    heel_deg, gz_m = read_sheet(shared("hulls/maxsurf_gz_export.txt")).columns(["heel_deg", "gz_m"])
    assert (heel_deg.tolist(), gz_m.max(), gz_m.argmax()) == (list(range(91)), 0.347, 32)
