"""One steady clock from a recording's own times."""

from datetime import UTC, datetime, timedelta

import pytest

from onboard.sensors.reading import Decoded, Reading
from onboard.sensors.recording import CREW, Line
from onboard.sensors.recording_clock import NoTimesError, at_a_rate, busiest_source, on_one_clock

SIX = datetime(2026, 11, 3, 6, tzinfo=UTC)


def line(at_s, *quantities):
    readings = tuple(Reading(quantity, 0.0, "YX") for quantity in quantities or ["roll_deg"])
    return Line(None if at_s is None else SIX + timedelta(seconds=at_s), "nmea0183", Decoded(readings))


@pytest.mark.parametrize(
    ("times_s", "steady_s"),
    [
        pytest.param([0, 0.1, 0.2], [0, 0.1, 0.2], id="plain"),
        pytest.param([0, None, None, None, 1], [0, 0.25, 0.5, 0.75, 1], id="between fixes"),
        pytest.param([0, 0, 1, 1, 2], [0, 0.5, 1, 1.5, 2], id="whole seconds"),
        pytest.param([None, 5, 6], [0, 0.5, 1], id="before the first time"),
        pytest.param([0, 2, 1.5, 3], [0, 2, 2, 3], id="a late line"),
        pytest.param([0, 4, 9e8, 8], [0, 4, 4, 8], id="a stray in the future"),
        pytest.param([0, 4, -9e8, 8], [0, 4, 4, 8], id="a stray in the past"),
        pytest.param([9e8, 0, 4], [0, 0, 4], id="a stray first"),
        pytest.param([0, 4, -3600, -3596], [0, 4, 4, 8], id="the clock is set back"),
        pytest.param([0, 4, -60, -59, 8, -56, -55, 12], [0, 4, 4, 4, 8, 8, 8, 12], id="a device that lags"),
        pytest.param([0, 600, 1200], [0, 600, 1200], id="long gaps"),
    ],
)
def test_it_never_goes_back_and_one_bad_time_changes_nothing(times_s, steady_s):
    assert [moment.now_ms / 1000 for moment in on_one_clock(map(line, times_s))] == steady_s


def test_each_source_is_spread_by_itself_and_an_entry_keeps_its_place():
    entry = Line(None, CREW, Decoded(), "{}")
    lines = [line(0, "speed_kn"), line(None, "wind_m_s"), line(None, "wind_m_s"), *[line(None)] * 4, entry, line(1)]
    moments = list(on_one_clock(lines))
    assert [each.now_ms for each in moments if each.line.decoded == line(0).decoded] == [0, 250, 500, 750, 1000]
    assert (moments[-2].now_ms, moments[-2].line) == (750, entry)


def test_a_rate_counts_the_samples_of_the_busiest_roll_sensor_even_within_one_piece():
    lines = [line(None, "roll_deg", "pitch_deg", "pitch_deg", "roll_deg"), line(None, "pitch_deg"), line(None)]
    with pytest.raises(NoTimesError):
        list(on_one_clock(lines))
    moments = on_one_clock(at_a_rate(lines, busiest_source(lines), 5))
    assert [(each.now_ms, len(each.line.decoded.readings)) for each in moments] == [
        (0, 3),
        (200, 1),
        (200, 1),
        (400, 1),
    ]
