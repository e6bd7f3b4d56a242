"""The trials themselves, and one of them from end to end."""

from dataclasses import replace

import pytest

from bench.trials import advice, losses, ordinary, unseen
from bench.trials.__main__ import main
from bench.trials.catalogue import TRIALS
from bench.trials.run import record, replay, shown_in
from bench.trials.score import score
from bench.trials.trial import BARE, Kind, adds, enters, over
from bench.trials.watched import RECORDING, WatchedVoyage
from onboard.vessel.hull_cache import user_cache_dir
from sim.boat import Boat
from sim.fleet import CRABBER, FLEET
from sim.outfit import HOOK, Outfit
from sim.story import ANY_SOUND, Scenario, Story
from sim.voyage import Voyage


@pytest.fixture(scope="module")
def data_dir():
    return user_cache_dir()


@pytest.fixture(scope="module")
def boats(data_dir):
    return {design.name: Boat(data_dir / "cache", design) for design in FLEET}


@pytest.mark.parametrize("design", FLEET, ids=lambda design: design.name)
def test_each_boat_is_green_in_open_water_from_leaving_port_to_coming_home(design, boats):
    boat = boats[design.name]
    catch_t = 0.8 * boat.vessel.loads["hold"].max_t
    home = {"fuel_percent": 10, "fresh_water_percent": 10}
    for changes in ({"fuel_percent": 100}, {"fuel_percent": 35, "hold_t": catch_t}, home):
        assert boat.assess(design.usual.changed(changes), cmo=1.1).state == "safe"


def test_ordinary_work_leaves_the_true_boat_safe_and_each_danger_makes_her_fail(boats, tmp_path, data_dir):
    """Or the trial would measure nothing. The sea is the danger in a few, and the criteria do not see that."""
    assert len(TRIALS) == sum(len(group.TRIALS) for group in (advice, losses, ordinary, unseen))
    by_the_sea = {"demo-following-sea", "three-js", *(trial.name for trial in unseen.SEAS)}
    for trial in (trial for trial in TRIALS.values() if not trial.name.endswith(BARE)):
        scenario, boat = trial.scenario(0), boats[trial.design.name]
        if trial.added_to_vessel:
            boat = Voyage(tmp_path, scenario, data_dir=data_dir).boat
        story, margins = Story(scenario), []
        for scene in scenario.scenes:
            story.advance(scene.lasts_s, None)
            margins.append(boat.afloat(story.truth).margin)
        if trial.kind is Kind.ORDINARY or trial.name in by_the_sea:
            assert min(margins) >= 0.1, trial.name
        else:
            was_altered = scenario.chain and scenario.chain.sails_s
            assert was_altered or margins[0] >= 0, trial.name
            assert margins[-1] < 0, trial.name


def test_each_loss_is_also_run_in_the_same_sea_with_no_other_sensor_and_no_entry_but_catch():
    names = [trial.name for trial in losses.TRIALS if not trial.name.endswith(BARE)]
    assert len(names) == 27
    for name in names:
        fitted, bare = (TRIALS[each].scenario(2) for each in (name, name + BARE))
        assert (bare.start, bare.chain) == (fitted.start, fitted.chain)
        assert [scene.ends_with for scene in bare.scenes] == [scene.ends_with for scene in fitted.scenes]
        assert bare.outfit == Outfit((), fitted.outfit.attitude_hz, anemometer=False, compass=False)
        assert {scene.then_enters["feed"] for scene in bare.scenes if scene.then_enters} <= {"loads.hold", "loads.deck"}


def test_four_seeds_in_a_row_give_each_rate_with_heave_and_without():
    outfits = [TRIALS["towing"].scenario(seed).outfit for seed in range(1001, 1005)]
    assert {(each.attitude_hz, each.heave) for each in outfits} == {(2, False), (2, True), (10, False), (10, True)}


def test_a_crew_that_heeds_an_alarm_saves_her_and_the_command_shows_the_same(tmp_path, data_dir):
    scenes = over(8), adds("loads.deck", 0.2), enters("restart"), over(10), over(2, hook_t=1.0), over(60)
    scenario = Scenario(CRABBER.usual, scenes, Outfit((HOOK,), heave=True), heeds=ANY_SOUND, design=CRABBER)
    voyage = WatchedVoyage(tmp_path, scenario, seed=1, data_dir=data_dir)
    records = [each for step in voyage.steps() for each in step]
    deeds = [each.get("do", "restart") for each in records if each["kind"] in ("entry", "restart")]
    assert deeds[:2] == ["add", "restart"]
    shown = replay(tmp_path)
    assert shown == shown_in(records)

    scored = score(voyage.log, shown, trouble_s=20)
    assert 20 < scored.fails_s <= 22
    assert (scored.false_green_s, scored.needless_sounds, shown.states[-1][1]) == (0, 0, "safe")
    assert abs(scored.lead_s) < 2
    assert voyage.log.advice.startswith("Lower the")
    assert scored.advice_margins[0] < 0 < 0.1 < scored.advice_margins[1]


def test_a_recording_is_used_again_only_for_the_same_scenario_and_seed(tmp_path, data_dir):
    scenario, path = Scenario(CRABBER.usual, (over(3, deck_t=1),), Outfit(()), design=CRABBER), tmp_path / RECORDING
    truth, written = record(tmp_path, scenario, 1, data_dir), path.read_text()
    path.write_text("kept")
    assert (record(tmp_path, scenario, 1, data_dir), path.read_text()) == (truth, "kept")
    for other, seed in ((scenario, 2), (replace(scenario, scenes=(over(3, rail_t=1),)), 1)):
        record(tmp_path, other, seed, data_dir)
        assert path.read_text() not in ("kept", written)
    assert (record(tmp_path, scenario, 1, data_dir), path.read_text()) == (truth, written)


def test_trials_are_chosen_by_name_and_kind_and_a_wrong_name_is_refused(capsys):
    main(["towing*", "--kind", "ordinary", "--skip", "*-small", "--list"])
    assert capsys.readouterr().out.split() == ["towing", "ordinary", "trawler"]
    with pytest.raises(SystemExit, match="2"):
        main(["towign"])
    assert "no trial is named 'towign'" in capsys.readouterr().err
