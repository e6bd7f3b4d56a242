import asyncio
import math
from types import SimpleNamespace

import pytest

from onboard.daemon import service
from onboard.daemon.inbox import Inbox
from onboard.daemon.transports import Transports
from onboard.installation.load import read_installation
from onboard.logbook.reader import Reader
from onboard.sensors.reading import Decoded, Delivery, Reading


class Block:
    """An empty block's load cell, which has swung between 0 and 20 kg for half a minute."""

    def __init__(self):
        self.now_s, self.wakes, self.taken = 0.0, 0, []
        self.inbox = Inbox(self.wake, 24.0, lambda: self.now_s)
        for tick in range(150):
            self.wakes_for(10 + 10 * math.sin(tick))
            self.step()

    def wake(self):
        self.wakes += 1

    def wakes_for(self, kg, source="block", trouble=None):
        self.now_s, before, self.inbox.has_news = self.now_s + 0.2, self.wakes, False
        self.inbox.put(Delivery("port", Decoded((Reading("mass_kg", kg, source),)), trouble))
        return self.wakes > before

    def step(self):
        self.inbox.hand_over(lambda each: self.taken.append((self.inbox.now_s(), each.decoded.readings[0].value)))


def test_a_usual_reading_waits_and_keeps_the_time_at_which_it_came():
    block = Block()
    began_s = block.now_s
    assert not any(map(block.wakes_for, (5, 15, 10)))
    block.now_s += 0.05
    block.step()
    assert block.taken[-3:] == [(pytest.approx(began_s + s), kg) for s, kg in ((0.2, 5), (0.4, 15), (0.6, 10))]
    assert block.inbox.now_s() == block.now_s


def test_the_sample_that_confirms_a_lift_never_waits_wherever_a_spell_ends():
    for quiet_samples in range(52):
        block = Block()
        for kg in [10] * quiet_samples + [3000] * 10:
            assert block.wakes_for(kg) or kg == 10
            block.step()


def test_anything_else_wakes_the_daemon():
    block = Block()
    assert block.wakes_for(None)
    assert block.wakes_for(10, source="another")
    assert block.wakes_for(10, trouble="too much data")
    block.step()
    assert [block.wakes_for(10) for _ in range(50)] == [False] * 49 + [True]
    block.step()
    block.inbox.expect_anything()
    assert block.wakes_for(10)


def test_noise_that_sets_a_record_waits_and_a_small_lift_does_not():
    block = Block()
    assert [block.wakes_for(kg) for kg in (24, -4, 26, -6)] == [False, False, True, True]  # a quarter of 20 kg


def test_a_roll_near_her_limit_is_news_however_usual_it_has_become():
    block = Block()

    def wakes_for(roll_deg):
        block.now_s += 0.2
        block.inbox.put(Delivery("port", Decoded((Reading("roll_deg", roll_deg, "YX"),))))
        has_news = block.inbox.has_news
        block.step()
        return has_news

    for tick in range(300):
        wakes_for(22 * math.sin(tick))
    assert [wakes_for(each) for each in (17, -17, 19, -19)] == [False, False, True, True]  # 3/4 of 24°


def test_the_ports_are_hurried_for_a_second_after_news():
    block = Block()
    assert not block.inbox.expects_news()
    block.wakes_for(3000)
    hurried = []
    for _ in range(6):
        block.now_s += 0.19
        hurried.append(block.inbox.expects_news())
    assert hurried == [True] * 5 + [False]


def test_her_position_and_the_wind_wait_but_a_plotters_command_does_not():
    block = Block()
    for quantity, is_news in (("latitude_deg", False), ("wind_m_s", False), ("alr_acknowledge", True)):
        block.inbox.put(Delivery("port", Decoded((Reading(quantity, 42.0, "GP"),))))
        assert block.inbox.has_news == is_news


def test_an_error_in_a_step_ends_the_service(boat, monkeypatch):
    """Else she would go unwatched, in a daemon that nothing starts again."""
    (boat / "monitor.toml").write_text('vessel = "vessel.toml"\ncondition = "departure.toml"')

    async def serve():
        served = service.Service(read_installation(boat / "monitor.toml"))
        running = asyncio.create_task(served.run(asyncio.Event()))
        await served.ready.wait()
        monkeypatch.setattr(service.Recorder, "step", lambda *_: 1 / 0)
        await asyncio.wait_for(running, 60)

    with pytest.raises(ExceptionGroup) as ended:
        asyncio.run(serve())
    assert ended.group_contains(ZeroDivisionError)


def test_a_reading_that_cannot_be_taken_holds_up_no_other(caplog):
    block, taken = Block(), []
    for kg in (5, 0, 20):
        block.wakes_for(kg)
    block.inbox.hand_over(lambda each: taken.append(100 / each.decoded.readings[0].value))
    assert taken == [20, 5]
    assert "ZeroDivisionError" in caplog.text


def test_readings_that_wait_when_the_daemon_stops_reach_the_logbook(boat, monkeypatch):
    (boat / "monitor.toml").write_text('vessel = "vessel.toml"\ncondition = "departure.toml"')
    last = Delivery("port", Decoded((Reading("roll_deg", 12.5, "II"),)))

    def transports_of(_settings, _sensors, deliver, _is_hurried):
        return Transports({}, [SimpleNamespace(start=lambda: None, stop=lambda: deliver(last))])

    async def serve():
        (stopping := asyncio.Event()).set()
        await service.Service(read_installation(boat / "monitor.toml")).run(stopping)

    monkeypatch.setattr(service, "transports_of", transports_of)
    asyncio.run(serve())
    reader = Reader(boat / "data/logbook.sqlite")
    [start] = reader.lines("kind = 'start'")
    events = [event for segment in reader.segments(start.boot, 0, math.inf) for event in segment.events]
    assert [what for _, verb, what in events if verb == "take"] == [last]
