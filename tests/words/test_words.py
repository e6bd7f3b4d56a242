"""Every text exists in all three languages, and fits."""

import ast
import json
import re
from dataclasses import replace
from functools import cache
from string import Formatter
from unittest.mock import Mock

import pytest
from babel.messages.pofile import read_po
from rich.console import Console

from onboard.advice.compute import compute_advice
from onboard.criteria.check import STATE_WORDS
from onboard.criteria.waves.evaluate import assess_waves
from onboard.daemon.questions import Criteria, History, Trend, TryOut, answer
from onboard.grounds.chart import read_chart
from onboard.grounds.names import shipped
from onboard.monitor.alerts.table import RULES
from onboard.monitor.views.shown_alerts import shown_alert
from onboard.monitor.views.snapshot import snapshot as snapshot_of
from onboard.monitor.watches.iswi import WaveResult
from onboard.ui import frame
from onboard.ui.boat import boat
from onboard.ui.gz_plot import gz_plot
from onboard.ui.layout import CUT
from onboard.ui.pager import PAGES, Pager
from onboard.ui.pages import alerts, trial
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase
from onboard.words.translator import LANGUAGES
from sim.scenarios import SCENARIOS
from tests.support.common import TESTS
from tests.support.voyage import watched, without_jobs

ROOT = TESTS.parent
# The built-in font of a Linux console is code page 437. It shows a capital without its accent.
CONSOLE_GLYPHS = set(bytes(range(32, 256)).decode("cp437")) | set("►↑↓←→ÁÓ")
PAGE_SIZES = [(80, 12), (100, 17)]
CONSOLE = Console()


@cache
def messages_in_the_source():
    return set(_messages())


def _messages():
    for path in [*ROOT.glob("onboard/**/*.py"), *ROOT.glob("sim/*.py")]:
        for call in ast.walk(ast.parse(path.read_text())):
            name = isinstance(call, ast.Call) and getattr(call.func, "attr", getattr(call.func, "id", None))
            if name in ("Phrase", "Counted", "say", "mark") and isinstance(call.args[0], ast.Constant):
                yield tuple(each.value for each in call.args[:2]) if name == "Counted" else call.args[0].value
    for path in ROOT.glob("onboard/report/templates/*"):
        yield from (message for _, message in re.findall(r"""say\((["'])(.*?)\1""", path.read_text()))


def fields(text):
    return sorted(name for _, name, _, _ in Formatter().parse(text) if name)


@pytest.mark.parametrize("language", ["gl", "es"])
def test_every_message_is_translated_with_the_same_fields(language):
    with (ROOT / f"onboard/words/{language}.po").open("rb") as file:
        catalogue = {message.id: message for message in read_po(file) if message.id}
    assert catalogue.keys() == messages_in_the_source(), "run `make words`"
    for english, message in catalogue.items():
        for original, translation in (
            zip(english, message.string, strict=True) if message.pluralizable else [(english, message.string)]
        ):
            assert translation, original
            assert (fields(translation), message.fuzzy) == (fields(original), False)
            assert set(translation) <= CONSOLE_GLYPHS


def test_the_english_of_the_galician_grounds_is_translated_too():
    for ground in read_chart().grounds:
        english = [ground.climate.name, ground.climate.assumption, *[ground.name] * (not ground.name.startswith("Ría"))]
        assert all(isinstance(shipped(text), Phrase) for text in english)


MEASURED = {
    **dict.fromkeys(
        ("gm_m", "gm_low_m", "gm_high_m", "computed_gm_m", "period_s", "heel_deg", "computed_list_deg"), 10.5
    ),
    "why_not": None,
    "age_s": 599,
    "factor_assumed": True,
    "trips": [{"trips": 120, "estimates": 45000, "gm_m": -0.12, "heel_deg": -2.5}] * 2,
}


@pytest.fixture(scope="module")
def moments(tmp_path_factory):
    """What the daemon would tell a screen in each language, each time that an alert changes in any scenario."""
    found, folder = [], tmp_path_factory.mktemp("voyages")
    for name in ("deck-catch", "heavy-lift", "snagged-net", "slack-tanks", "dead-sensor", "following-sea"):
        scenario = SCENARIOS[name]
        voyage = (watched if name == "following-sea" else without_jobs)(
            folder,
            replace(
                scenario, heeds=None, scenes=tuple(replace(s, lasts_s=min(s.lasts_s, 40)) for s in scenario.scenes)
            ),
        )
        monitor, has_looked = voyage.monitor, False
        for changes in voyage:
            now_s = voyage.replay.now_s
            if now_s >= 2 and (changes or not has_looked):  # her sensors have spoken
                now, has_looked = monitor.assessment, True
                if situation := monitor.wants_advice():
                    monitor.latest_advice = compute_advice(situation)
                monitor.iswi_watch.result = monitor.iswi_watch.result or WaveResult(
                    now.loading, now.ground, assess_waves(now)
                )
                for theme in map(Theme, LANGUAGES):
                    snapshot = json.loads(json.dumps(snapshot_of(monitor, theme, now_s)))
                    if changes:
                        snapshot["roll"] |= MEASURED
                        snapshot["screen"]["why_no_roll"] = None
                    history = [{"time": "2026-03-14T06:15:30Z", **alert} for alert in snapshot["alerts"]]
                    questions = {"5": Trend(about="trend"), "9": TryOut(about="try", amounts={"loads.deck": 15})}
                    questions |= {"6": Criteria(about="criteria"), "8": History(about="history")}
                    answers = {key: answer(each, monitor, history, theme, now_s) for key, each in questions.items()}
                    found.append((theme.language, snapshot, answers))
    return found


def with_alerts(theme, snapshot, listed, advice=()):
    shown = [shown_alert(alert, advice, False, theme) for alert in listed]
    return snapshot | {"screen": snapshot["screen"] | {"alerts": shown, "notes": []}}


def check(lines, width, height):
    text = "\n".join(line.plain for line in lines)
    assert CUT not in text, f"\n{text}"
    assert len(lines) <= height
    assert max((line.cell_len for line in lines), default=0) <= width, f"\n{text}"
    assert set(text) - {"\n"} <= CONSOLE_GLYPHS
    for line in lines:
        for style in filter(None, (segment.style for segment in line.render(CONSOLE))):
            assert not style.color or style.color.number < 16
            assert not style.bgcolor or style.bgcolor.number < 8
    return text


def first_drawing_of(draw):
    drawn = []

    def again(*given):
        drawn[:] = drawn or draw(*given)
        return [line.copy() for line in drawn]

    return again


def test_every_page_fits_in_every_language_at_both_sizes_by_day_and_night(moments, monkeypatch):
    assert {snapshot["state"] for _, snapshot, _ in moments} >= {"safe", "caution", "danger"}
    for number, (language, snapshot, answers) in enumerate(moments):
        theme = Theme(language, night=number % 2 == 1)
        for width, height in PAGE_SIZES:
            lines, readable = alerts.summary(theme, snapshot, width, 4)
            squeezed = "".join(check(lines, width, 4).split())
            assert sorted(readable) == sorted(alert["key"] for alert in snapshot["alerts"])
            assert all("".join(advice["text"].split()) in squeezed for advice in snapshot["advice"][:1])
            check([frame.title(theme, snapshot, "", False, width)], width, 1)
            for key in PAGES:
                (pager := Pager()).turn_to(key, snapshot)
                pager.take_answer(pager.question(), answers.get(key))
                screenfuls = set()
                if key not in "59":  # on the others the arrow only scrolls, so one drawing serves for every screenful
                    pager._whole = Mock(return_value=pager._whole(theme, snapshot, width, height))
                elif key == "9":  # and here it leaves the picture of her as it was
                    monkeypatch.setattr(trial, "boat", first_drawing_of(boat))
                while (text := check(pager.draw(theme, snapshot, width, height), width, height)) not in screenfuls:
                    screenfuls.add(text)
                    pager.press("down", snapshot)
                assert key != "1" or len(screenfuls) == 1


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_banner_and_every_alert_fits(language, moments):
    theme, snapshot = Theme(language), moments[0][1]
    words = [*STATE_WORDS.items(), ("unknown", Phrase("NO DATA")), ("trial", Phrase("TRY IT"))]
    assert len({check(frame.banner(theme, state, theme.text(word), 80, 4), 80, 4) for state, word in words}) == len(
        words
    )
    check(frame.no_data(theme, 80, 20), 80, 20)
    for rule in RULES:
        alert = {"key": rule.key, "priority": rule.priority, "state": "silenced", "also": [], "detail": ""}
        advice = {"alert": rule.key, "text": theme.text(rule.action), "action": None, "follows": False}
        shown = with_alerts(theme, snapshot, [alert | {"headline": theme.text(rule.headline)}], [advice])
        check(alerts.summary(theme, shown, 80, 4)[0], 80, 3)
    for caption in {scene.caption.message for scenario in SCENARIOS.values() for scene in scenario.scenes}:
        said = theme.say("SIMULATED: {caption}", caption=Phrase(caption))
        assert said in check(frame.banner(theme, "caution", theme.text(STATE_WORDS["caution"]), 80, 4, said), 80, 4)


def test_of_many_alerts_only_those_that_can_be_read_are_acknowledged(moments):
    many = [
        {
            "key": r.key,
            "priority": r.priority,
            "state": "active",
            "also": [],
            "detail": "",
            "headline": r.headline.message,
        }
        for r in RULES
    ]
    lines, readable = alerts.summary(Theme(), with_alerts(Theme(), moments[0][1], many), 80, 4)
    text = "\n".join(line.plain for line in lines)
    assert readable == [alert["key"] for alert in many if f"{alert['headline']} (" in text]
    assert re.search(rf"\+{len(RULES) - len(readable)}$", text)


def test_the_plot_puts_the_curve_and_its_limits_where_its_axes_say():
    curve = {"heel_deg": list(range(91)), "gz_m": [0.4 - abs(heel - 30) * 0.4 / 30 for heel in range(91)]}
    assessed = {"afloat": True, "gz": curve, "flooding_angle_deg": 75.5}
    verdicts = {"least_gm_m": 0.35, "least_gz_m": 0.21, "least_gz_from_deg": 30}
    lines = [line.plain for line in gz_plot(Theme(), assessed, verdicts, 94, 11)]
    top, limit, zero, under = (lines[index][4:] for index in (0, 3, 7, 8))
    assert (lines[0][:3], lines[7][:3], lines[10].index("30°")) == ("0.4", "  0", 34)
    assert (top[29:31], top[:26].strip(), top[75], limit[50:75]) == ("██", "", "█", "▄" * 25)
    assert (zero[16:56], under[:60].strip(), under[64:75]) == ("█" * 40, "", "█" * 11)


@pytest.mark.parametrize("heel_deg", [-20, 20])
def test_the_boat_is_drawn_leaning_the_way_she_heels(moments, heel_deg):
    picture = moments[0][1]["screen"]["verdicts"]["picture"]
    picture = picture | {"heel_deg": heel_deg, "hooks": [], "rail_m": None, "contents": []}
    masthead = next(line.plain for line in boat(Theme(), picture, 41, 16) if line.plain.strip())
    assert (masthead.index(masthead.strip()) - 20) * heel_deg > 0
