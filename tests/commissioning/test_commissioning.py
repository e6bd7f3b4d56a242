"""init, check, lightship and report, as an installer runs them."""

import json
import math
import re
import shutil
from html.parser import HTMLParser

import pytest
from pytest import approx
from typer.testing import CliRunner

from onboard.cli.app import app
from onboard.files.errors import InputError
from onboard.installation.load import read_installation
from onboard.report import trip_tables
from onboard.vessel.condition import read_condition
from onboard.vessel.reader import read_vessel
from onboard.words.translator import ENGLISH
from tests.support.common import CASES, append, box_with, edit
from tests.support.fitted import FITTED, ICING

TOWING = "[towing]\npoint_m = [0, 0, 4]"
DIMENSIONS = ["--name", 'Nova "Ría" <b>', "--lpp", "19", "--beam", "5,8", "--depth", "2.7"]


def run(*arguments, typed=""):
    """In this process, which saves a second each time."""
    result = CliRunner().invoke(app, list(map(str, arguments)), input=typed)
    if isinstance(result.exception, InputError):
        return 2, str(result.exception)
    assert isinstance(result.exception, SystemExit | None), result.exception
    return result.exit_code, result.output


def test_init_asks_again_after_a_slip_and_writes_files_that_run(tmp_path):
    answers = ["Nova", "1900", "19", "5,8", "2.7", "", "nothing", "round", "", "1.15", "", "5.5"]
    status, said = run("init", tmp_path / "nova", typed="\n".join(answers))
    assert (status, "Give a number from 3 to 400." in said, "ESTIMATED" in said) == (0, True, True)
    found = read_installation(tmp_path / "nova/monitor.toml")
    assert (found.vessel.loads["hold"].name, found.vessel.tests[0].gm_m) == ("Adega", approx((0.75 * 5.8 / 5.5) ** 2))
    assert {"hull", "lightship", "spaces"} <= found.vessel.estimates.keys()
    before = (tmp_path / "nova/vessel.toml").read_text()
    assert ("already has" in run("init", tmp_path / "nova")[1], (tmp_path / "nova/vessel.toml").read_text()) == (
        True,
        before,
    )


def test_init_takes_flags_and_names_the_one_that_is_missing(tmp_path):
    flags = [*DIMENSIONS, "--hull", CASES / "seiner/hull.stl", "--lightship", 78, "--lcg", 8.6, "--no-input"]
    status, said = run("init", tmp_path, *flags)
    assert (status, "--vcg is missing" in said, list(tmp_path.iterdir())) == (2, True, [])
    assert run("init", tmp_path, *flags, "--vcg", 2.25, "--fuel", 0, "--hold", 0, "--lift", 0, "--bulwark", 0)[0] == 0
    vessel = read_installation(tmp_path / "monitor.toml").vessel
    assert (vessel.spec.name, vessel.spec.id, list(vessel.loads), vessel.basis) == (
        'Nova "Ría" <b>',
        "nova-ria-b",
        ["deck"],
        "geometry",
    )


@pytest.mark.parametrize(
    ("flags", "has_them"), [(["--bilge", 4, "--hatch", 0], True), (["--bilge", 0, "--hatch", "none"], False)]
)
def test_init_asks_about_a_bilge_and_a_hatch(tmp_path, flags, has_them):
    box = ["--name", "Box", "--lpp", 20, "--beam", 6, "--depth", 3, "--hull", CASES / "box/hull.stl"]
    status, said = run("init", tmp_path, *box, "--lightship", 150, "--lcg", 10, "--vcg", 2, "--no-input", *flags)
    vessel = read_vessel(tmp_path / "vessel.toml")
    amounts = read_condition(tmp_path / "departure.toml", vessel).loading.amounts
    new = {feed: amount for feed, amount in amounts.items() if feed.startswith(("bilges", "doors"))}
    assert (status, new) == (0, {"bilges.engine_room": 0, "doors.hatch": 0} if has_them else {})
    assert (f"takes {4 * 4.8 * 2.25 * 0.85 * 1.025:.1f} t of sea water" in said) == has_them


def test_check_assess_and_the_report_show_water_doors_pots_and_a_snag(tmp_path):
    box_with(tmp_path, FITTED.replace('table = "sump.csv"', "box_m = [[1, 2], [-1, 1], [0, 1]]") + TOWING, ICING)
    vessel, wet = tmp_path / "vessel.toml", tmp_path / "wet.toml"
    wet.write_text(
        "ice_allowance = 1\nbilges.aft = { level_m = 0.5 }\nloads.pots = { count = 2 }\ntanks.port.percent = 50"
    )
    status, said = run("check", vessel, wet)
    under_deg = math.degrees(math.atan((3.1 - 180 / 123) / 2.5))
    facts = "8 strings of 0.5 t", "open, it costs 0.236 m", "A snag at full power would", "taken as open: Hatch; cross"
    assert (status, [fact for fact in facts if fact not in said]) == (0, [])
    assert float(re.search(r"goes under at (\d+)°", said)[1]) == approx(under_deg, abs=1)
    assert run("report", "condition", vessel, wet, "-o", tmp_path / "wet.html")[0] == 0
    for shown in ((tmp_path / "wet.html").read_text(), run("assess", vessel, wet, "--no-waves")[1]):
        facts = "11.69", "Pull in a snag", "taken as open: Hatch; cross", "Ice", "estimated from her size"
        assert [fact for fact in facts if fact not in shown] == []


def test_the_notice_counts_pots_in_strings_and_gives_the_snag(tmp_path):
    box_with(tmp_path, FITTED[FITTED.index("[loads.pots]") :] + TOWING + "\nbollard_pull_t = 100")
    (tmp_path / "two.toml").write_text("loads.pots = { count = 2 }")
    assert run("report", "notice", tmp_path / "vessel.toml", tmp_path / "two.toml", "-o", tmp_path / "n.html")[0] == 0
    html = (tmp_path / "n.html").read_text()
    assert [fact for fact in ("pots, more", "✓ 6 strings", "could overturn her") if fact not in html] == []


def test_a_trips_entries_are_worded_in_their_own_units():
    said = [("doors.a", 1), ("valves.a", 0), ("loose.a", 1), ("bilges.a", 0.3), ("ice.allowance", 0.5)]
    records = [{"do": "set", "feed": feed, "amount": amount} for feed, amount in said]
    records += [
        {"do": "add", "feed": "loads.a", "amount": -2, "in_units": True},
        {"do": "freeboard", "freeboard_m": 0.6},
    ]
    found = trip_tables.entries([(0.0, {"kind": "entry", **record}) for record in records], {"loads.a": "Pots"})
    assert [ENGLISH.text(words) for _, words in found] == [
        *("doors.a = open", "valves.a = shut", "loose.a = yes", "bilges.a = 0.30 m"),
        *("ice.allowance = 0.5 times the rule's allowance", "Pots − 2", "Freeboard read = 0.60 m"),
    ]


def test_check_knows_each_kind_of_file_and_says_what_it_understood(boat):
    status, said = run("check", *(boat / name for name in ("vessel.toml", "hauling.toml", "monitor.toml")))
    assert status == 0
    for fact in (
        "Fuel, fuel, 8000 l or 6.80 t",
        "94.5 t",
        "tanks.water: entered by the skipper",
        "No deck well given",
        "is not there now",
    ):
        assert fact in said


def test_check_reports_every_problem_at_once(boat):
    for old, new in (
        ("service_speed_kn", "servce_speed_kn"),
        ("density_t_m3 = 0.85", "density_t_m3 = 850"),
        ("max_t = 5.0", ""),
    ):
        edit(boat / "vessel.toml", old, new)
    status, said = run("check", boat / "vessel.toml")
    assert (
        status,
        [part in said for part in ("Did you mean service_speed_kn", "tanks.fuel.density_t_m3", "loads.hook.max_t")],
    ) == (2, [True] * 3)


def test_check_reports_every_file_that_cannot_be_read(boat):
    (boat / "hull.stl").unlink()
    append(boat / "vessel.toml", '[tanks.oil]\ntable = "oil.csv"\ndensity_t_m3 = 0.9')
    status, said = run("check", boat / "vessel.toml")
    assert (status, "hull.stl" in said, "oil.csv" in said) == (2, True, True)


@pytest.mark.parametrize(
    ("name", "old", "new", "status", "remark"),
    [
        ("vessel.toml", "max_t = 20.0", "max_t = 20000", 2, "Give it in tonnes"),
        ("vessel.toml", "[6.0, 0.0, 3.2]", "[6.0, 0.0, 0.5]", 0, "CHECK: loads.deck is 0.5 m up"),
        ("hauling.toml", "mass_t = 1.0", "mass_t = 1000", 0, "Is it in tonnes?"),
    ],
)
def test_check_catches_slipped_units(boat, name, old, new, status, remark):
    edit(boat / name, old, new)
    found, said = run("check", boat / name)
    assert (found, remark in said) == (status, True)


@pytest.mark.parametrize(("more_gm_m", "status"), [(0.004, 0), (0.01, 1)])
def test_check_compares_us_with_the_book(boat, more_gm_m, status):
    book = json.loads((boat / "expected.json").read_text())["departure.toml"]
    append(
        boat / "departure.toml", f"[book]\ndisplacement_t = {book['displacement_t']}\ngm_m = {book['gm_m'] + more_gm_m}"
    )
    found, said = run("check", boat / "vessel.toml")
    assert (found, re.findall(r"(?m)^! (\w+)", said)) == (status, ["GM"] * status)


@pytest.fixture
def box(tmp_path):
    shutil.copytree(CASES / "box", tmp_path, dirs_exist_ok=True)
    (tmp_path / "test.toml").write_text("[[weights]]\nmass_t = 4\nlcg_m = 10\nvcg_m = 3.5")
    return tmp_path


def box_tested(box, *flags):
    return run("lightship", box / "vessel.toml", "--freeboard", 1.4, "--aboard", box / "test.toml", *flags)


# At 1.6 m the box displaces 20 × 6 × 1.6 × 1.025, and has KM = T/2 + B²/12T.
TESTED_T, TESTED_KM_M = 196.8, 0.8 + 36 / 19.2


def test_an_inclining_test_gives_the_closed_formula_and_shows_her_growth(box):
    shifts = [f"--shift={moment}:{math.degrees(math.atan(moment / TESTED_T / 0.5)):.3f}" for moment in (3, 6, -3, -6)]
    before = (box / "vessel.toml").read_text()
    assert (box_tested(box, *shifts, "--dry-run")[0], (box / "vessel.toml").read_text()) == (0, before)
    status, said = box_tested(box, *shifts, "--trim", 0.2)
    assert (status, "(+12.80 t, +7.1%)" in said, "Tell her naval architect" in said) == (0, True, True)
    light = read_vessel(box / "vessel.toml").lightship
    kg_m, lcb_m = TESTED_KM_M - 0.5, 10 + 0.01 * 400 / 19.2
    lcg_m = lcb_m - 0.01 * (kg_m - 0.8)
    expected = 192.8, (TESTED_T * lcg_m - 40) / 192.8, (TESTED_T * kg_m - 14) / 192.8
    assert (light.mass_t, light.lcg_m, light.vcg_m) == approx(expected, abs=0.03)
    assert light.vcg_m == approx(expected[2], abs=0.003)
    assert (box / "vessel.toml").read_text().startswith(before)


@pytest.mark.parametrize(("gm_m", "vcg_m"), [(0.4, (TESTED_T * (TESTED_KM_M - 0.4) - 14) / 192.8), (0.9, 2.0)])
def test_a_roll_test_may_raise_her_g_but_never_lowers_it(box, gm_m, vcg_m):
    assert box_tested(box, "--roll-period", 0.8 * 6 / math.sqrt(gm_m))[0] == 0
    assert read_vessel(box / "vessel.toml").lightship.vcg_m == approx(vcg_m, abs=0.002)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--shift=3:1.7", "--shift=6:3.4", "--shift=-3:0.2"], "out of line"),
        (["--shift=3:-1.7", "--shift=6:-3.4"], "does not heel the way"),
        (["--shift=3000:1.7", "--shift=6000:3.4"], "Give tonne-metres"),
        (["--shift=3"], "not a number"),
        ([], "a test needs"),
    ],
)
def test_a_test_that_cannot_be_right_changes_nothing(box, flags, message):
    before = (box / "vessel.toml").read_text()
    status, said = box_tested(box, *flags)
    assert (status, message in said, (box / "vessel.toml").read_text()) == (2, True, before)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("kind", ["notice", "condition"])
def test_a_report_needs_no_other_file_and_keeps_names_as_text(boat, kind):
    name = "<script>x</script> & {{ 7 * 7 }}"
    for old in ("Seiner 19", "Power block"):
        edit(boat / "vessel.toml", f'"{old}"', f'"{name}"')
    (boat / "sunk.toml").write_text("[loads]\nhold = { mass_t = 500 }")
    conditions = boat / "hauling.toml", boat / "sunk.toml"
    assert run("report", kind, boat / "vessel.toml", *conditions, "-o", boat / "out.html", "--language", "gl")[0] == 0
    page = Page(boat / "out.html")
    assert not [tag for tag, given in page.tags if tag in ("script", "link", "img") or given.keys() & {"src", "href"}]
    assert (
        page.text.count(name) >= 3,
        page.text.count("PERIGO"),
        "nan" in (boat / "out.html").read_text().split(),
    ) == (True, 2, False)


def test_the_condition_report_draws_the_true_curve_and_waterline(boat):
    expected = json.loads((boat / "expected.json").read_text())["hauling.toml"]
    run("report", "condition", boat / "vessel.toml", boat / "hauling.toml", "-o", boat / "out.html")
    page = Page(boat / "out.html")

    def points(kind):
        given = next(given for _, given in page.tags if given.get("class") == kind and "points" in given)
        return [tuple(map(float, point.split(","))) for point in given["points"].split()]

    (aft_m, aft_down_m), (forward_m, forward_down_m), *_ = points("sea")
    assert 19 * (aft_down_m - forward_down_m) / (forward_m - aft_m) == approx(expected["trim_m"], abs=0.02)
    zero = next(float(given["y1"]) for tag, given in page.tags if tag == "line" and given.get("stroke") == "#111")
    heights = {f"{heel:.0f}": zero - down for heel, down in points("curve0")}
    for heel in ("0", "20", "40"):
        assert heights[heel] / heights["30"] == approx(expected["gz_m"][heel] / expected["gz_m"]["30"], abs=0.02)
    assert all(label in page.text for label in ("Galician criterion", "RD 543/2007", "Lifting", "PR2b", "SR2", "94.54"))
