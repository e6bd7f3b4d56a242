"""What is made of a load cell's samples."""

import math
import random

import pytest
from pytest import approx

from onboard.monitor.inputs.filters import Despiker
from tests.support.panel import SCALE, Panel, weight


@pytest.mark.parametrize(
    ("samples", "believed"),
    [
        ([2000, 0, 1500, 0, 0], [0, 0, 0, 0, 0]),
        ([2100, 2000, 2050], [0, 2000, 2050]),
        ([2000, 0, 2000, 0, 2000], [0, 0, 0, 0, 2000]),  # a snatching load is not hidden
    ],
)
def test_it_takes_two_samples_in_a_row_or_three_in_five(samples, believed):
    despiker, seen = Despiker(2.5), []
    for at, value in enumerate([0] * 5 + samples):
        despiker.add(at / 5, value)
        seen.append(despiker.settle(at / 5))
    assert seen[5:] == believed


def swinging(mean_kg, share):
    return lambda at_s: weight(mean_kg * (1 + share * math.sin(at_s)))


def test_a_hanging_load_is_no_lighter_in_a_lull_but_is_once_some_is_let_go(seiner):
    panel = Panel(seiner, SCALE).run(30, swinging(2000, 0.1), hz=5)
    assert panel.run(60, swinging(2000, 0.02), hz=5).value("loads.hook") == approx(2.2, abs=0.01)
    assert panel.run(15, swinging(1800, 0.02), hz=5).value("loads.hook") == approx(1.8 * 1.02, abs=0.01)


def trembling():
    draw = random.Random(1)
    return lambda _: weight(round(draw.gauss(5, 2), 1))


@pytest.mark.parametrize(
    ("before", "may_be_stuck"),
    [
        (trembling, True),
        (lambda: swinging(2000, 0.1), True),
        (lambda: weight(0), False),
        (lambda: lambda at_s: weight(round(2000 * math.exp(-at_s / 3))), False),
    ],
)
def test_a_cell_at_exactly_nought_is_doubted_only_if_its_own_past_speaks_against_it(seiner, before, may_be_stuck):
    panel = Panel(seiner, SCALE).run(30, before()).run(25, weight(0))
    assert (panel.readings.sensors["loads.hook"].may_be_stuck, panel.fault("loads.hook")) == (may_be_stuck, None)
    panel = panel.restarted().run(3, weight(0))
    assert panel.readings.sensors["loads.hook"].may_be_stuck == may_be_stuck
    assert not panel.run(3, weight(40)).readings.sensors["loads.hook"].may_be_stuck
