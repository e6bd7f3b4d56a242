"""Seeded tables, printed in the ways that programs print them, give back the figures that went in."""

import random
import tomllib
import zipfile

import numpy as np
import pytest
from pydantic import RootModel
from pytest import approx

from onboard.files.documents import read_json, read_toml
from onboard.files.errors import InputError
from onboard.files.headings import read_heading
from onboard.files.parts import read_tank, read_trims
from onboard.files.tables import read_sheet
from onboard.files.told import Told
from onboard.grounds.scatter import read_scatter
from tests.support.workbooks import workbook

NAMES = ["draught_m", "displacement_t", "lcb_m", "kmt_m"]
HEADS, UNITS = ["Draft", "Displ", "LCB", "KMt"], ["m", "t", "m", "m"]


def printed(figures, rng):
    """Down or across, with the units in a row of their own or not, and any delimiter."""
    mark = rng.choice(".,")
    rows = [[f"{value:.2f}".replace(".", mark) for value in row] for row in figures]
    across, delimiter = rng.random() < 0.5, rng.choice([";", "\t", " ", "  "])
    apart = rng.random() < 0.5 and not (across and delimiter.isspace())
    rows = (
        [HEADS, UNITS, *rows]
        if apart
        else [[f"{head} ({unit})" for head, unit in zip(HEADS, UNITS, strict=True)], *rows]
    )
    rows = list(zip(*rows, strict=True)) if across else rows
    return "".join(delimiter.join(cell.rjust(11 * (delimiter == "  ")) for cell in row) + "\n" for row in rows)


def written(folder, text, name="t.txt"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize("seed", range(40))
def test_a_block_for_each_trim_in_any_layout(tmp_path, seed):
    figures = np.random.default_rng(seed).uniform(-9, 300, (3, 2 + seed % 5, 4)).round(2)
    lines = ["Trim = 0.5 m by stern", "Hydrostatics at trim: 0", "Trim 25 cm fwd"]
    text = "".join(f"{line}\n{printed(part, random.Random(seed))}\n" for line, part in zip(lines, figures, strict=True))
    sheet = read_trims(written(tmp_path, f"Ardora\n{text}"), Told())
    assert np.transpose(sheet.columns(NAMES)) == approx(figures.reshape(-1, 4))
    assert sheet.sense("trim_m") * sheet.columns(["trim_m"])[0] == approx(np.repeat([-0.5, 0, 0.25], len(figures[0])))


def test_a_damaged_table_is_read_or_refused_and_never_crashes(tmp_path):
    refused = 0
    for seed in range(300):
        rng = random.Random(seed)
        letters = list(f"Trim = 1\n{printed(np.arange(12).reshape(3, 4) + 0.5, rng)}" * rng.choice([1, 2]))
        for _ in range(rng.randint(1, 6)):
            at = rng.randrange(len(letters))
            letters[at : at + rng.choice([1, 9])] = rng.choice([*' \n\t;,-F°("', "", "Tank 2\n", "Trim 2\n"])
        path = written(tmp_path, "".join(letters))
        try:
            sheet = read_trims(path, Told("hull")) if seed % 2 else read_tank(path, Told("hull"), "2", False)[0]
            assert np.isfinite(sheet.columns(NAMES)).all()
        except InputError:
            refused += 1
    assert 0 < refused < 300


def test_spaces_place_a_short_row_only_where_the_columns_line_up(tmp_path):
    sheet = read_sheet(written(tmp_path, "  x    0.5   1.0   1.5\n0.0          1.2   1.4\n2.0    1.1   1.6   1.8\n"))
    assert sheet.rows[0].cells == ["0.0", "", "1.2", "1.4"]
    with pytest.raises(InputError, match="line 3: 3 cells where other lines have 4"):
        read_sheet(written(tmp_path, "x 0.5 1.0 1.5\n12.25 1.1 1.6 1.8\n0 1.2 1.4\n"))


@pytest.mark.parametrize(
    ("heading", "cells", "x_m"),
    [
        ("LCB from amidships (+ve aft) m", ["0.5", "-0.25"], [9.5, 10.25]),
        ("LCB (from midships)", ["0.5 A", "0.25F"], [9.5, 10.25]),
        ("LCB aft of FP (cm)", ["1050", "975"], [9.5, 10.25]),
        ("LCB from AP (-ve aft)", ["9.5", "10.25"], [9.5, 10.25]),
    ],
)
def test_an_origin_and_a_sense_are_read(tmp_path, heading, cells, x_m):
    sheet = read_sheet(written(tmp_path, f"Draft;{heading}\n1;{cells[0]}\n2;{cells[1]}"))
    assert sheet.along_m("lcb_m", 20, None) == approx(x_m)


@pytest.mark.parametrize("heading", ["KB from amidships", "VCG above deck", "KN 10 deg. Port", "KM (+ve aft)"])
def test_words_that_change_a_meaning_are_not_passed_over(heading):
    assert not (found := read_heading(heading)).known or found.factor is None


def test_a_figure_without_its_letter_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 3, column 2: '0.2' does not say which way"):
        read_sheet(written(tmp_path, "Draft;LCB\n1;0.5 A\n2;0.2")).columns(["lcb_m"])


@pytest.mark.parametrize("delimiter", [";", "\t", "  "])
@pytest.mark.parametrize("seed", range(6))
def test_units_in_the_cells_wide_digits_and_a_row_of_dashes(tmp_path, seed, delimiter):
    rng, figures = random.Random(seed), np.random.default_rng(seed).integers(1, 900, (4, 4)) / 8
    lengths = [("m", 1), ("cm", 100), ("mm", 1000)]
    units = [rng.choice([("t", 1), ("kg", 1000)] if name.endswith("_t") else lengths) for name in NAMES]
    gap, wide = rng.choice(["", " "]), str.maketrans("0123456789", "０１２３４５６７８９") if seed % 2 else {}
    rows = [[f"{value * per:.4f}{gap}{unit}" for value, (unit, per) in zip(row, units, strict=True)] for row in figures]
    text = "\n".join(map(delimiter.join, [HEADS, ["-"] * 4, *rows])).translate(wide)
    assert np.transpose(read_sheet(written(tmp_path, text)).columns(NAMES)) == approx(figures)


@pytest.mark.parametrize("cells", [("50 cm", "60"), ("0.5 t", "0.6 m")])
def test_a_unit_in_a_cell_that_its_column_contradicts_is_refused(tmp_path, cells):
    with pytest.raises(InputError, match=r"line 2, column 1: the unit of .* is not that of its column"):
        read_sheet(written(tmp_path, "Draft;KM\n{};3\n{};4".format(*cells))).columns(["draught_m"])


def test_the_lines_that_are_offered_can_be_pasted(tmp_path):
    path = written(tmp_path, "Draft,Displacemnt kg,Cb\n1,2000,0.5\n2,5000,0.6\n")
    with pytest.raises(InputError) as refusal:
        read_sheet(path, Told("hull")).columns(["displacement_t"])
    columns = tomllib.loads(str(refusal.value).partition("\n")[2])["hull"]["columns"]
    sheet = read_sheet(path, Told("hull", columns))
    assert sheet.columns(["draught_m", "displacement_t"])[1] == approx([2, 5])
    assert sheet.left_out() == ["t.txt: not used: 'Cb'."]


def test_a_sheet_for_each_trim_or_tank(tmp_path):
    sheets = {"-0,5": [["Draft", "KM"], [1, 3], [2, 4]], "Level": [["KM", "Cb", "Draft"], [5, 0, 1], [6, 0, 2]]}
    path = workbook(tmp_path, **sheets)
    assert np.array(read_trims(path, Told()).columns(["trim_m", "kmt_m"])).tolist() == [
        [-0.5, -0.5, 0, 0],
        [3, 4, 5, 6],
    ]
    assert read_tank(path, Told(), "level", True)[0].columns(["kmt_m"])[0].tolist() == [5, 6]
    with pytest.raises(InputError, match="she is not level in it"):
        read_trims(tmp_path / "t.xlsx#-0,5", Told())
    with pytest.raises(InputError, match=r"sheet 0.5 is named for a trim, and has no table"):
        read_trims(workbook(tmp_path, **sheets | {"0.5": []}), Told())
    with pytest.raises(InputError, match="several sheets hold figures"):
        read_trims(workbook(tmp_path, **dict(zip("12", sheets.values(), strict=True))), Told())


@pytest.mark.parametrize(
    ("members", "limit"),
    [
        ({"xl/worksheets/wide.xml": "<row>" + "<c/>" * 20_000}, "16,384 cells in a row"),
        ({f"{number}.xml": "" for number in range(1000)}, "1,000 members"),
        ({"xl/more.xml": "<a/>" * 1_500_000}, "1,500,000 XML elements"),
        ({"xl/more.xml": '<!DOCTYPE a [<!ENTITY b "c">]>'}, "XML entities"),
    ],
)
def test_what_a_workbook_unfolds_to_is_limited(tmp_path, members, limit):
    with zipfile.ZipFile(path := workbook(tmp_path), "a") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    with pytest.raises(InputError, match=limit):
        read_sheet(path)


@pytest.mark.parametrize(
    ("read", "text", "limit"),
    [
        (read_toml, "a." * 20_000 + "a = 1", "32 levels"),
        (read_toml, "[" + '"a=" . ' * 40 + "a]", "32 levels"),
        (read_toml, "a = [" + "1," * 200_000 + "]", "200,000 keys and values"),
        (read_json, "[" * 40 + "]" * 40, "32 levels"),
    ],
    ids=["key", "quoted key", "values", "lists"],
)
def test_what_a_document_unfolds_to_is_limited(tmp_path, read, text, limit):
    with pytest.raises(InputError, match=limit):
        read(written(tmp_path, text), RootModel[object])


def test_dots_and_brackets_in_text_count_for_nothing(tmp_path):
    marks = ".[" * 50
    text = f"# {marks}\na = '{marks}'\nb = \"\\\"{marks}\"\nc = '''\n{marks}'''\nd = [{'1.5, ' * 50}]"
    assert read_toml(written(tmp_path, text), RootModel[object]).root == tomllib.loads(text)


def test_toml_that_was_pasted_with_its_fence(tmp_path):
    assert read_toml(written(tmp_path, "```toml\na\xa0= 1\n```\n"), RootModel[object]).root == {"a": 1}


def test_the_totals_of_a_scatter_table_are_not_waves(tmp_path):
    tables = "Hs,5,7\n1,1,2\n2,3,4", "Hs,5,7,Total\n1,1,2,3\n2,3,4,7\nTotal,4,6,10"
    plain, with_totals = (repr(vars(read_scatter(written(tmp_path, text), "a"))) for text in tables)
    assert with_totals == plain


def test_a_title_past_its_limit_names_the_limit(tmp_path):
    with pytest.raises(InputError, match="limit of 50 rows"):
        read_sheet(written(tmp_path, "Ardora\n" * 60 + "Level,Volume\n0,0\n1,2"))
