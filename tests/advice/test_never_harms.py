"""Advice for a boat that carries a weight which nobody entered, and the remedies that need no catch moved."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from onboard.advice.limits import limits
from onboard.advice.plan import plan
from onboard.advice.situation import Situation, Trials, homeward
from onboard.vessel.condition import read_condition
from onboard.vessel.model import Unrecorded
from onboard.vessel.reader import read_vessel
from onboard.vessel.weight import Weight
from sim.fleet import CRABBER, FIRST_CONDITION, POTTER, SEINER, TRAWLER
from tests.support.common import append, judged
from tests.support.rig import Rig

BILGE = 'kind = "hold"\nuse = "water"\nbulk = true\nmax_t = 30\ndensity_t_m3 = 1.025\n'
BILGE = f'[loads.bilge]\nname = "Bilge"\n{BILGE}box_m = [[5.2, 9.0], [-2.4, 2.4], [0.8, 2.7]]'
POTS = '[loads.pots]\nname = "Pots"\nkind = "deck"\nuse = "gear"\nposition_m = [5, 0, 4.5]\nmax_t = 12'


@pytest.fixture(scope="module")
def fleet(example):
    vessels = {design.name: read_vessel(design.folder / "vessel.toml") for design in (POTTER, CRABBER, TRAWLER)} | {
        SEINER.name: example
    }

    def sailing(design, **loads_t):
        vessel = vessels[design.name]
        by_weight = {key: replace(load, unit=None, unit_t=1.0) for key, load in vessel.loads.items()}
        vessel = replace(vessel, loads=by_weight)
        loading = read_condition(design.folder / FIRST_CONDITION, vessel).loading
        return vessel, loading.changed({f"loads.{key}": mass_t for key, mass_t in loads_t.items()})

    return sailing


def hiding(loading, mass_t, at_m, free_surface_t_m=0.0, **kind):
    weight = Weight(mass_t=mass_t, lcg_m=at_m[0], tcg_m=at_m[1], vcg_m=at_m[2], free_surface_t_m=free_surface_t_m)
    return replace(loading, unrecorded=Unrecorded((weight,), **kind))


def flooded(loading, mass_t, box_m):
    (aft_m, forward_m), (port_m, starboard_m), (floor_m, _) = box_m
    length_m, breadth_m = forward_m - aft_m, starboard_m - port_m
    at_m = (aft_m + forward_m) / 2, 0.0, floor_m + mass_t / 1.025 / length_m / breadth_m / 2
    return hiding(loading, mass_t, at_m, 1.025 * length_m * breadth_m**3 / 12)


def situation(vessel, *causes, **more):
    now, *others = sorted((judged(vessel, cause, 1.1) for cause in causes), key=lambda found: found.margin)
    return Situation(now, now.state, 10.0, other_causes=tuple(other.loading for other in others), **more)


def advised(vessel, *causes, **more):
    found = plan(Trials(situation(vessel, *causes, **more)))
    return [*found.steps, *found.others]


def doing(vessel, loading, step, share=1.0):
    return judged(vessel, loading.changed(step.action.leaves(share * step.mass_t)), 1.1)


def heeling_t_m(found):
    return found.mass.tcg_m * found.mass.displacement_t


def causes_at_random(design, loading, mass_t, draw):
    """Those that show alike, and whether her heel is then explained."""
    places_m, side = design.places_m, draw.choice([1, -1])
    if draw.random() < 0.5:
        water = [flooded(loading, 2 * mass_t, design.spaces_m[key]) for key in ("engine_room_t", "lazarette_t")]
        return [hiding(loading, 2 * mass_t, places_m["aloft_t"]), *water], True
    rail_m, ice_m = ((x_m, side * y_m, z_m) for x_m, y_m, z_m in (places_m["rail_t"], places_m["side_ice_t"]))
    ice = hiding(loading, mass_t * rail_m[1] / ice_m[1], ice_m)
    return [hiding(loading, mass_t, rail_m, is_gear=True), ice, loading], False


def test_following_the_first_advice_never_lowers_the_margin_of_the_true_boat(fleet):
    draw, followed = random.Random(12), []
    for design in (POTTER, CRABBER, TRAWLER) * 8:
        vessel, loading = fleet(design)
        for key, load in vessel.loads.items():
            is_used = draw.random() < (0.2 if load.kind == "hanging" else 0.6)
            loading = loading.changed({f"loads.{key}": is_used * draw.uniform(0, load.max_t)})
        mass_t = draw.uniform(0.005, 0.03) * vessel.lightship.mass_t
        causes, is_explained = causes_at_random(design, loading, mass_t, draw)
        for step in plan(Trials(situation(vessel, *causes, heel_is_explained=is_explained))).steps[:1]:
            followed.append(step.action.kind)
            for true in causes:
                shares = [0, 1] if step.action.kind == "lower" else [0, *sorted(draw.random() for _ in range(3)), 1]
                start, *way = (doing(vessel, true, step, share) for share in shares)
                assert min(stage.margin for stage in way) >= start.margin - 1e-6
                assert way[-1].state.gravity <= step.state.gravity
            if not is_explained and step.action.kind != "lower":
                assert heeling_t_m(way[-1]) == approx(heeling_t_m(start), abs=0.002 * start.mass.displacement_t)
    assert len(followed) > 10
    assert set(followed) >= {"lower", "stow", "jettison"}


@pytest.mark.parametrize("doubt", [{"heel_is_explained": False}, {"doubtful": frozenset({"tanks.fuel_port"})}])
@pytest.mark.parametrize("hold_t", [12, 45], ids=["room to stow", "only over the side"])
def test_nothing_is_taken_from_one_side_while_her_list_is_not_known(fleet, doubt, hold_t):
    vessel, loading = fleet(TRAWLER, hold=hold_t, pound_starboard=6)
    loading = loading.changed({"tanks.fuel_port": 30})
    assert any("loads.pound_starboard" in step.action.leaves(0) for step in advised(vessel, loading))  # so it tempts
    before_t_m = heeling_t_m(judged(vessel, loading))
    assert all(
        heeling_t_m(doing(vessel, loading, step)) == approx(before_t_m) for step in advised(vessel, loading, **doubt)
    )


def test_unequal_pounds_are_cleared_by_the_same_weight_from_each_side(fleet):
    vessel, loading = fleet(TRAWLER, pound_starboard=6, pound_port=4)
    first = advised(vessel, hiding(loading, 9, TRAWLER.places_m["aloft_t"]), heel_is_explained=False)[0]
    left_t = first.action.leaves(first.mass_t)
    assert (first.action.kind, left_t["loads.pound_starboard"] - left_t["loads.pound_port"]) == ("stow", approx(2))


def test_a_lift_comes_down_with_an_unexplained_heel_unless_it_may_be_what_holds_her_up(fleet):
    vessel, loading = fleet(TRAWLER, hook=3)
    for place, lowers in (("rail_t", True), ("port_rail_t", False)):
        pulled = hiding(loading, 8, TRAWLER.places_m[place], is_gear=True)
        steps = advised(vessel, pulled, loading, heel_is_explained=False)
        assert any(step.action.kind == "lower" for step in steps) == lowers


def test_no_catch_leaves_a_hold_while_a_weight_is_unknown(fleet):
    vessel, loading = fleet(TRAWLER, hold=45)
    hidden = hiding(loading, 22, TRAWLER.places_m["added_t"])
    entered = replace(loading, weights=(*loading.weights, *hidden.unrecorded.weights))
    for known, throws in ((entered, True), (hidden, False), (replace(entered, gm_lowered_m=0.01), False)):
        assert any(step.action.kind == "jettison" for step in advised(vessel, known)) == throws


def test_gm_found_lost_by_her_roll_is_a_moment(fleet):
    vessel, loading = fleet(SEINER, deck=8)
    lowered = replace(loading, gm_lowered_m=0.1)
    weight_t = vessel.weigh(loading).displacement_t
    after = Trials(situation(vessel, lowered)).changed(lowered, {"loads.deck": 0})
    assert after.gm_lowered_m * (weight_t - 8) == approx(0.1 * weight_t)


def test_enough_is_stowed_for_a_cause_that_is_milder_now_but_gains_less(fleet):
    vessel, loading = fleet(SEINER, deck=7)
    aloft, heavy = hiding(loading, 2, SEINER.places_m["aloft_t"]), hiding(loading, 9, (8.5, 0, 2.6))
    known = judged(vessel, aloft, 1.1)
    alone, together = (
        plan(Trials(Situation(known, known.state, 10.0, other_causes=others))).steps[0] for others in ((), (heavy,))
    )
    assert doing(vessel, heavy, alone).state.gravity > alone.state.gravity
    assert together.mass_t > alone.mass_t
    assert doing(vessel, heavy, together).state.gravity <= together.state.gravity


def test_limits_hold_under_every_cause_and_on_the_way_home_with_the_gear_let_go(fleet):
    vessel, loading = fleet(TRAWLER, hold=12)
    causes = [
        hiding(loading, 2.5, TRAWLER.places_m["rail_t"], is_gear=True),
        hiding(loading, 2, (2, -3.3, 5.4)),
        loading,
    ]
    found = {limit.feed: limit for limit in limits(Trials(situation(vessel, *causes)))}
    for feed in ("loads.pound_port", "loads.pound_starboard", "loads.hook_port"):
        red_t = found[feed].red_t
        assert 0 < red_t < found[feed].most_t
        margins = []
        for mass_t in (red_t, red_t + 0.1):
            stages = [cause.changed({feed: mass_t}) for cause in causes]
            stages += [stage for now in stages for stage in homeward(vessel, now, 10.0) if "pound" in feed]
            margins.append(min(judged(vessel, stage, 1.1).margin for stage in stages))
        assert margins[0] >= 0 > margins[1]


def test_advice_is_withdrawn_when_the_kind_of_cause_changes_but_not_its_amount(fleet):
    vessel, loading = fleet(TRAWLER)
    rail_m, aloft = TRAWLER.places_m["rail_t"], hiding(loading, 0.2, TRAWLER.places_m["aloft_t"])

    def of(worst, *others):
        return Situation(judged(vessel, worst), "safe", 10.0, other_causes=others)

    assert of(hiding(loading, 1, rail_m), aloft, loading).is_like(of(hiding(loading, 1.2, rail_m), loading, aloft))
    kinds = [
        of(loading),
        of(replace(loading, gm_lowered_m=0.02)),
        of(aloft),
        of(flooded(loading, 1, TRAWLER.spaces_m["lazarette_t"])),
        of(flooded(loading, 1, TRAWLER.spaces_m["engine_room_t"])),
        of(hiding(loading, 1, TRAWLER.places_m["port_rail_t"])),
        of(hiding(loading, 1, rail_m)),
        of(hiding(loading, 1, rail_m), aloft),
        of(hiding(loading, 1, rail_m, is_gear=True)),
        of(hiding(loading, 1, rail_m, is_gear=True, hangs=True)),
    ]
    assert [[first.is_like(second) for second in kinds] for first in kinds] == np.eye(len(kinds)).tolist()


def test_gear_goes_over_the_side_before_catch_and_no_more_than_gets_her_out_of_red(fleet):
    vessel, loading = fleet(POTTER, hold=2, deck=0.3, pots=2.2)
    [step] = advised(vessel, loading)
    enough_t = next(
        t
        for t in np.arange(0, 2.2, 0.01)
        if judged(vessel, loading.changed({"loads.pots": 2.2 - t}), 1.1).margin >= 0.03
    )
    assert (step.action.kind, step.action.leaves(step.mass_t)) == ("jettison", {"loads.pots": approx(2.2 - enough_t)})


@pytest.mark.parametrize(
    ("well", "empties"),
    [({}, True), ({"pumped": False}, False), ({"density_t_m3": 0.92}, False), ({"density_t_m3": 1.2}, False)],
)
def test_a_slack_well_is_emptied_only_if_it_holds_sea_water_and_has_a_pump(fleet, well, empties):
    vessel, loading = fleet(CRABBER)
    vessel = replace(vessel, tanks={**vessel.tanks, "well": replace(vessel.tanks["well"], **well)})
    loading = loading.changed({"tanks.well": 80})
    assert judged(vessel, loading, 1.1).state == "danger"
    steps = [step for step in advised(vessel, loading) if "tanks.well" in step.action.leaves(0)]
    assert [(step.action.kind, doing(vessel, loading, step).state) for step in steps] == [("empty", "safe")] * empties


@pytest.mark.parametrize(
    ("load", "feed", "mass_t", "action", "words"),
    [(BILGE, "loads.bilge", 8, "empty", "Pump out Bilge, all 8.0 t"), (POTS, "loads.pots", 6, "jettison", "t of Pots")],
)
def test_one_key_records_the_water_pumped_out_or_the_pots_shot(boat, load, feed, mass_t, action, words):
    append(boat / "vessel.toml", load)
    rig = Rig(boat)
    rig.run(2)
    assert rig.apply("set", feed=feed, amount=mass_t, sure=True)["state"] == "danger"
    snapshot = rig.advised()
    first = snapshot["advice"][0]
    assert (first["action"], words in first["text"]) == (action, True)
    rig.apply(**snapshot["screen"]["done"])
    assert rig.run(4)["state"] == first["state_after"] != "danger"


def test_water_is_pumped_through_a_dip_only_in_red_and_only_when_all_else_is_known(boat):
    append(boat / "vessel.toml", BILGE)
    vessel = read_vessel(boat / "vessel.toml", boat / "data/cache")
    loading = read_condition(boat / "departure.toml", vessel).loading.changed({"loads.bilge": 8})
    [step] = advised(vessel, loading)
    start, half, end = (doing(vessel, loading, step, share).margin for share in (0, 0.5, 1))
    assert half < start < 0 < end
    assert advised(vessel, hiding(loading, 0.2, (10, 0, 5))) == []
    ballasted = replace(loading, weights=(Weight(mass_t=4, lcg_m=9, vcg_m=0),))
    assert judged(vessel, ballasted, 1.1).state == "caution"
    assert advised(vessel, ballasted) == []
