import itertools
import random
from functools import lru_cache

from onboard.installation.feeds import feeds_of
from onboard.monitor.loading.worst_case import worst_ends
from onboard.vessel.model import Loading
from tests.support.common import judged


def test_the_search_finds_as_grave_a_state_as_trying_every_combination(example):
    feeds, draw, states = feeds_of(example), random.Random(1), set()

    @lru_cache(maxsize=16)  # the search tries some of the same combinations
    def assessed(amounts):
        values = [(feeds[key], value) for key, value in amounts]
        tanks, loads = ({feed.id: value for feed, value in values if feed.is_tank == kind} for kind in (True, False))
        return judged(example, Loading(tanks, loads), cmo=1.1)

    for _ in range(120):
        known = {"tanks.water": draw.uniform(0, 100), "loads.hold": draw.uniform(0, 17)}
        known |= {"loads.deck": draw.uniform(0, 12), "loads.hook": draw.uniform(0, 1.2)}
        lost = [
            "tanks.fuel_port",
            "tanks.fuel_starboard",
            *draw.sample(["tanks.water", "loads.hold"], draw.randint(0, 2)),
        ]

        def assess(ends, known=known):
            return assessed(tuple(sorted((known | {key: end * feeds[key].full for key, end in ends.items()}).items())))

        every = [
            assess(dict(zip(lost, ends, strict=True))).state for ends in itertools.product((0, 1), repeat=len(lost))
        ]
        found = assess(worst_ends({key: feeds[key].side for key in lost}, assess)).state
        assert found == max(every, key=lambda state: state.gravity)
        states.add(found)
    assert states == {"safe", "caution", "danger"}
