"""Each kind of lying sensor is found, and the sound sensor that looks most like it is not."""

import json
import math
import random

import pytest
from pytest import approx

from onboard.installation.load import read_installation
from onboard.logbook.recording_replay import RecordingReplay, recording_of
from onboard.logbook.tape import Segment, pack, rounded, unpack
from onboard.sensors.nmea0183 import sentence
from onboard.sensors.reading import Delivery
from onboard.sensors.recording import Recording
from onboard.sensors.recording_clock import at_a_rate, busiest_source, on_one_clock
from tests.support.common import shared
from tests.support.examples import n2k_line, n2k_roll
from tests.support.field_cases import FOLDER, RIGHT
from tests.support.panel import (
    FUEL,
    OLD_SHELLY,
    POSITION,
    ROLLS,
    SCALE,
    SHELLY,
    TASMOTA,
    ZIGBEE,
    Panel,
    bus_roll,
    claim,
    corrupt,
    fix,
    fuel,
    imu_roll,
    iso,
    knots,
    nmea,
    pashr,
    signalk_roll,
    steaming,
    swell,
    weight,
    xdr_roll,
)
from tests.support.rig import Rig


@pytest.mark.parametrize("roll", ROLLS)
def test_a_frozen_roll_under_way_is_a_fault_until_it_moves_whatever_she_does(seiner, roll):
    panel = Panel(seiner).run(10, knots(3), lambda at_s: roll(swell(at_s))).run(60, knots(3), roll(1.37))
    assert panel.fault("roll") is None
    panel.run(0.5, roll(51)).run(45, knots(3), roll(1.37))
    assert "frozen" in panel.fault("roll")
    assert "frozen" in panel.run(30, knots(0), roll(1.37)).fault("roll")
    panel = panel.restarted()
    assert "frozen" in panel.run(3, roll(1.37)).fault("roll")
    assert panel.run(3, lambda at_s: roll(swell(at_s))).fault("roll") is None


@pytest.mark.parametrize(
    "way", [knots(3), nmea("VWVHW,,T,,M,6.8,N,12.6,K"), lambda at_s: nmea(f"GPGLL,42{steaming(at_s):.4f},N,00846.8,W")]
)
def test_whatever_shows_her_under_way_is_a_witness_against_roll_and_pitch(seiner, way):
    panel = Panel(seiner).run(118, way, nmea("YXXDR,A,0.0,D,ROLL,A,0.3,D,PTCH"))
    assert (panel.fault("roll"), panel.fault("pitch")) == ("its value is frozen",) * 2


def dying_away(step_deg):
    return lambda at_s: xdr_roll(step_deg * round(swell(at_s, 6 * math.exp(-at_s / 20)) / step_deg))


@pytest.mark.parametrize(
    "talkers",
    [
        pytest.param([knots(0), xdr_roll(1.37)], id="in port"),
        pytest.param([xdr_roll(1.37)], id="with no speed"),
        pytest.param([knots(0), nmea("VWVHW,,T,,M,2.5,N,,K"), xdr_roll(1.3)], id="moored in a tide"),
        pytest.param([lambda at_s: knots(3 * (at_s % 20 < 4)), xdr_roll(1.3)], id="with a GPS that wanders"),
        pytest.param([knots(0), dying_away(0.1)], id="coming to rest"),
        pytest.param([knots(8), dying_away(1.0)], id="whole degrees in flat water"),
        pytest.param([knots(8), lambda at_s: xdr_roll(round(swell(at_s, 0.06), 1))], id="tenths in flat water"),
    ],
)
def test_a_roll_that_may_well_stand_still_is_no_fault(seiner, talkers):
    assert "roll" not in Panel(seiner).run(500, *talkers, hz=1).ever_lost


@pytest.mark.parametrize(("speed_kn", "within_s"), [(8, 100), (0, 310)])
def test_a_coarse_roll_that_stops_in_mid_swing_is_frozen(seiner, speed_kn, within_s):
    panel = Panel(seiner).run(40, knots(speed_kn), lambda at_s: xdr_roll(round(swell(at_s))))
    assert "frozen" in panel.run(within_s, knots(speed_kn), xdr_roll(2)).fault("roll")


@pytest.mark.parametrize(
    ("talkers", "why"),
    [
        ([fix(8)], "frozen"),
        ([("n2k", n2k_line(129025, "A0 02 33 25 70 73 5C FC")), knots(8)], "frozen"),
        ([("vessels/self/navigation/position", '{"latitude":42.2,"longitude":-8.8}'), knots(8)], "frozen"),
        ([fix(8, lambda _: 14.1234), nmea("GPGLL,4214.12,N,00846.80,W")], "frozen"),
        ([fix(0), nmea("VWVHW,,T,,M,8.0,N,,K")], "frozen"),
        ([fix(0, clock=lambda _: 0)], "stamp"),
    ],
)
def test_a_frozen_fix_is_no_position_even_after_a_restart(seiner, talkers, why):
    panel = Panel(seiner).run(115, *talkers)
    assert (panel.readings.position_deg, why in panel.fault("latitude")) == (None, True)
    assert panel.restarted().run(5, *talkers).readings.position_deg is None


@pytest.mark.parametrize("says", [fix(0), fix(8, steaming)], ids=["pinned at the quay", "due north"])
def test_a_sound_fix_may_repeat_itself(seiner, says):
    assert Panel(seiner).run(300, says, hz=1).ever_lost == set()


def test_a_second_receiver_takes_over_from_a_frozen_one(seiner):
    panel = Panel(seiner).run(120, fix(8), fix(8, steaming, talker="GN"))
    assert panel.readings.position_deg[0] == approx(42 + steaming(120) / 60, abs=1e-4)


def test_a_frozen_fix_puts_her_in_open_water(boat):
    rig = Rig(boat)
    in_the_ria = "GPRMC,061530,A,4213.800,N,00845.600,W,8.0,250.0,140326,,,A"
    assert rig.run(35, position=in_the_ria)["assessment"]["ground"]["cmo"] == 0.9
    assert (rig.run(65)["assessment"]["ground"]["cmo"], "sensor_lost" in rig.alerts) == (1.1, True)


@pytest.mark.parametrize(
    ("keys", "says", "busy", "still", "is_frozen"),
    [
        (FUEL, fuel, 60, 61, True),
        (FUEL, fuel, 96, 100, False),
        (FUEL, fuel, 4, 0, False),
        (SCALE, lambda tenths: weight(100 * tenths), 20, 21, True),
        (SCALE, lambda tenths: weight(100 * tenths), 20, 0, False),
    ],
)
def test_a_level_or_load_that_stops_swinging_is_frozen_unless_it_is_at_an_end(
    seiner, keys, says, busy, still, is_frozen
):
    panel = Panel(seiner, keys).run(40, knots(5), lambda at_s: says(busy + swell(at_s, 3)))
    assert bool(panel.run(110, knots(5), says(still)).fault(keys["feeds"])) == is_frozen


def test_a_damped_level_may_stand_still_after_filling(seiner):
    panel = Panel(seiner, FUEL).run(300, knots(5), lambda at_s: fuel(min(20 + at_s, 70)), hz=1)
    assert panel.value("tanks.fuel") == 70


@pytest.mark.parametrize(
    ("roll", "spoilt"),
    [
        (xdr_roll, corrupt(xdr_roll(1))),
        (xdr_roll, nmea("YXXDR,A,1.2.3,D,ROLL")),
        (xdr_roll, xdr_roll(999)),
        (pashr, corrupt(pashr(1))),
        (bus_roll, ("n2k", n2k_roll(0x7FFE))),
        (imu_roll, ("imu", imu_roll(1)[1][:-1] + b"\x00")),
        (signalk_roll, (signalk_roll(1)[0], '{"roll": "?"}')),
        (xdr_roll, None),
    ],
)
@pytest.mark.parametrize("share", [0.05, 0.6])
def test_a_roll_that_loses_a_large_share_of_its_samples_is_a_fault_and_still_alarms(seiner, roll, spoilt, share):
    draw, panel = random.Random(1), Panel(seiner).run(5, lambda at_s: roll(swell(at_s)), hz=5)

    def lossy(heel_deg):
        return lambda at_s: spoilt if draw.random() < share else roll(heel_deg + swell(at_s))

    assert ("lost" in (panel.run(30, lossy(0), hz=5).fault("roll") or "")) == (share > 0.5)
    assert panel.run(14, lossy(20), hz=5).readings.sensors["roll"].value == approx(20, abs=1.5)
    assert panel.run(35, lambda at_s: roll(swell(at_s)), hz=5).fault("roll") is None


@pytest.mark.parametrize(
    ("keys", "good", "bad"),
    [
        (FUEL, fuel(60), corrupt(fuel(60))),
        (SCALE, weight(900), ("scale", b"ST,GS,+09?0.0kg\r\n")),
        ({"feeds": "loads.hook", "topic": "a/b", "unit": "kg"}, ("a/b", "900"), ("a/b", "nan")),
        ({"feeds": "wind"}, nmea("WIMWV,40,R,12,M,A"), nmea("WIMWV,40,R,12,M,V")),
    ],
)
def test_any_sensor_that_loses_every_other_sample_is_a_fault(seiner, keys, good, bad):
    assert "lost" in Panel(seiner, keys).run(30, lambda at_s: bad if at_s % 1 else good).fault(keys["feeds"])


def test_what_only_looks_like_loss_is_no_fault(seiner):
    sent, queued = [0.0], []

    def on_change(at_s):
        angle_deg = round(swell(at_s, 2.5 if at_s < 20 else 0.2), 1)
        return None if angle_deg == sent[-1] else sent.append(angle_deg) or signalk_roll(angle_deg)

    def in_rushes(at_s):
        queued.append(sentence(f"YXXDR,A,{swell(at_s):.2f},D,PTCH"))
        return None if at_s > 10 and at_s % 2 else ("0183", b"".join(queued.pop(0) for _ in list(queued)))

    blank, wind = nmea("WIMWD,,T,,M,,N,,M"), nmea("WIMWV,40,T,12,M,A")
    assert Panel(seiner).run(90, on_change, in_rushes, blank, wind, hz=10).ever_lost == set()


@pytest.mark.parametrize(
    ("keys", "good", "bad"),
    [
        ({"feeds": "roll"}, pashr(2), [pashr(2, "0.05,0.05,0.1,1,0")]),
        ({"feeds": "roll"}, pashr(2), [pashr(2, "9.9,9.9,0.1,1,1")]),
        ({"feeds": "roll"}, pashr(2, "0.05,0.05,0.1,1,0"), [pashr(2, "0.05,0.05,0.1,0,0")]),
        ({"feeds": "roll"}, nmea("PSXN,23,2,1,212,0"), [nmea("PSXN,20,0,0,0,2"), nmea("PSXN,23,2,1,212,0")]),
        ({"feeds": "speed"}, knots(8), [nmea("GPVTG,215.0,T,,M,8,N,,K,S")]),
        ({"feeds": "heading"}, nmea("HEHDT,215,T"), [("n2k", n2k_line(127250, "FF 95 92 FF 7F FF 7F FE"))]),
        ({"feeds": "latitude"}, POSITION, [("vessels/self/navigation/gnss/methodQuality", "no GPS"), POSITION]),
        (SHELLY, (SHELLY["topic"], '{"voltage":7}'), [(SHELLY["topic"], '{"voltage":7,"errors":["read"]}')]),
    ],
)
def test_a_sensor_that_flags_itself_as_bad_is_not_believed(seiner, keys, good, bad):
    panel = Panel(seiner, keys).run(5, good)
    assert (panel.fault(keys["feeds"]), bool(panel.run(15, *bad).fault(keys["feeds"]))) == (None, True)


@pytest.mark.parametrize(
    ("keys", "payload", "gone"),
    [
        (SHELLY, '{"voltage":7}', ("uni/online", "false")),
        (OLD_SHELLY, "7", ("shellies/uni/online", "false")),
        (ZIGBEE, '{"level":7}', ("zigbee2mqtt/fuel/availability", "offline")),
        (ZIGBEE, '{"level":7}', ("zigbee2mqtt/bridge/state", '{"state":"offline"}')),
        (TASMOTA, '{"HX711":{"Weight":700}}', ("tele/block/LWT", "Offline")),
    ],
)
def test_a_node_that_says_it_is_gone_is_a_fault_at_once_and_until_it_is_back(seiner, keys, payload, gone):
    panel, says = Panel(seiner, keys), (keys["topic"], payload)
    assert panel.run(3, says).run(0.5, gone).fault(keys["feeds"]) == "it has no reading"
    assert panel.run(3, (gone[0], "online"), says).fault(keys["feeds"]) is None


@pytest.mark.parametrize(("keys", "stamp"), [(ZIGBEE, "last_seen"), (TASMOTA, "Time"), (SHELLY, "timestamp")])
def test_a_stamp_that_stands_counts_as_silence_whatever_the_clock_says(seiner, keys, stamp):
    def says(clock):
        values = {"level": 7, "voltage": 7, "HX711": {"Weight": 7}}
        return lambda at_s: (keys["topic"], json.dumps(values | {stamp: iso(clock(at_s))}))

    panel = Panel(seiner, keys).run(20, says(lambda at_s: at_s)).run(20, says(lambda at_s: at_s - 3600))
    assert panel.fault(keys["feeds"]) is None
    assert "stamp" in panel.run(12, says(lambda _: 99)).fault(keys["feeds"])
    assert "stamp" in panel.restarted().run(2, says(lambda _: 99)).fault(keys["feeds"])


def test_a_motion_sensor_with_no_clock_is_believed_while_it_measures(seiner):
    assert "roll" not in Panel(seiner).run(130, lambda at_s: pashr(swell(at_s))).ever_lost


def test_a_net_weight_is_a_fault_unless_gross_comes_too_or_it_is_of_a_box(seiner):
    panel = Panel(seiner, SCALE).run(40, weight(3000), weight(0, "NT"))
    assert panel.value("loads.hook") == 3
    assert "tared" in panel.run(3, weight(0, "NT")).fault("loads.hook")
    boxes = Panel(seiner, {"feeds": "boxes.hold", "port": "scale"})
    assert boxes.run(3, weight(20, "NT")).value("boxes.hold") == approx(0.02)


def test_a_cell_that_rests_below_nothing_is_tared_until_it_rests_at_zero(seiner):
    panel = Panel(seiner, SCALE).run(20, weight(-40))
    assert panel.fault("loads.hook") is None
    assert "tared" in panel.run(7, weight(-400)).run(7, weight(1000)).fault("loads.hook")
    assert panel.run(8, weight(0)).fault("loads.hook") is None


def test_a_tasmota_that_boots_under_load_is_tared_until_the_crew_says_it_is_empty(seiner):
    def says(mass_kg):
        return TASMOTA["topic"], json.dumps({"HX711": {"Weight": mass_kg}})

    panel = Panel(seiner, TASMOTA).run(3, says(3000)).run(1, ("tele/block/LWT", "Offline")).run(20, says(0))
    (panel := panel.restarted().run(8, says(0))).enter("loads.hook", 3)
    assert "tared" in panel.run(3, says(0)).fault("loads.hook")
    panel.enter("loads.hook", 0)
    assert panel.run(3, says(0)).value("loads.hook") == 0


def in_turn(*talkers):
    def says(at_s):
        talker = talkers[round(2 * at_s) % len(talkers)]
        return talker(at_s) if callable(talker) else talker

    return says


BARE = {"feeds": "loads.hook", "topic": "a/b", "unit": "t"}


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        (FUEL, in_turn(fuel(70), fuel(50))),
        (FUEL, in_turn(fuel(10), fuel(90), fuel(90), fuel(90))),
        (FUEL, in_turn(fuel(90), nmea("IIXDR,V,0.8,M,FUEL#0"))),
        (BARE, in_turn(("a/b", "0.1"), ("a/b", "3"))),
        ({"feeds": "loads.hook", "xdr": "W"}, in_turn(nmea("IIXDR,N,0,N,W"), nmea("YXXDR,N,20000,N,W"))),
        ({"feeds": "roll"}, in_turn(*(lambda at_s, by=by: xdr_roll(by + swell(at_s, 2)) for by in (0, 7)))),
        ({"feeds": "latitude"}, in_turn(fix(0), fix(0, lambda _: 30))),
    ],
)
def test_two_things_under_one_name_are_a_fault(seiner, keys, says):
    assert "two devices" in Panel(seiner, keys).run(20, says).fault(keys["feeds"])


def test_the_line_that_proves_a_sensor_faulty_does_not_wait_for_the_next_step(seiner):
    panel, urgent = Panel(seiner, BARE).run(5, ("a/b", "0.1")), []
    for payload in ["3", "0.1", "0.1", "0.1"] * 10:  # lone leaps, which the median hides
        panel.now_s += 0.1
        panel.hear("a/b", payload)
        is_urgent = panel.instruments.are_urgent
        panel.instruments.age(panel.now_s)
        urgent.append((is_urgent, bool(panel.fault("loads.hook"))))
    assert (urgent.count((True, True)), (True, False) in urgent, urgent[-1]) == (1, False, (False, True))


@pytest.mark.parametrize("hz", [1, 2])
@pytest.mark.parametrize("period_s", [3, 4, 6.3])
def test_hard_rolling_and_sloshing_are_not_two_things(seiner, period_s, hz):
    talkers = lambda at_s: xdr_roll(swell(at_s, 25, period_s)), lambda at_s: fuel(50 + swell(at_s, 20, period_s + 1))
    assert Panel(seiner, FUEL).run(60, *talkers, hz=hz).ever_lost == set()


def test_a_coarse_float_may_hop_between_two_steps(seiner):
    assert Panel(seiner, FUEL).run(60, lambda at_s: fuel(50 + 25 * (swell(at_s) > 0))).ever_lost == set()


def test_speed_through_the_water_serves_only_while_there_is_none_over_the_ground(seiner):
    log = nmea("GPVHW,,T,,M,2.0,N,,K")
    panel = Panel(seiner).run(3, log)
    assert [panel.value("speed"), panel.run(3, log, knots(9)).value("speed")] == [approx(2), approx(9)]
    assert (panel.run(12, log).value("speed"), panel.ever_lost) == (approx(2), {"course"})


def test_all_that_a_decoder_saw_survives_the_tape(seiner):
    said = [fix(8), knots(8), corrupt(fix(8)(0)), weight(5), weight(0, "NT"), claim(35, 1), nmea("WIMWD,,T,,M,,N,,M")]
    stamped = ZIGBEE["topic"], json.dumps({"level": 7, "last_seen": iso(0)})
    events = [(n, "take", each) for n, each in enumerate(Panel(seiner, ZIGBEE).run(2, *said, stamped).deliveries)]
    assert unpack(0, pack(Segment(0, 0, "{}", events))).events == events


@pytest.mark.parametrize("name", RIGHT)
def test_each_field_case_has_its_right_result_by_the_end_of_its_recording(boat, name):
    (boat / "case.toml").write_text((FOLDER / f"{name}.toml").read_text().replace("../../cases/seiner/", ""))
    replay = RecordingReplay(installation := read_installation(boat / "case.toml"))
    for _ in replay.play_file(recording_of(installation, FOLDER / f"{name}.log")):
        replay.monitor.jobs.begin = lambda _: None  # the sea is no part of this, and is slow
    assert RIGHT[name](replay.snapshot())


DIRONA = [{"feeds": "tanks.fuel", "name": "FUEL#4"}, {"feeds": "tanks.water", "name": "FRESHWATER#0"}]


@pytest.mark.parametrize(
    ("name", "sensors", "rate_hz"),
    [
        ("n2k-dirona-tanks.raw", DIRONA, None),
        ("n2k-ocean-roll.raw", [], None),
        ("n2k-turns-heel.raw", [], None),
        ("n2k-susteranna-spike.raw", [FUEL], None),
        ("n2k-yachtdevices.raw", [], None),
        ("0183-ship-roll.log", [], None),
        ("0183-sailing-heel.log", [], None),
        ("0183-broken-xdr.log", [], 1),
        ("0183-pypilot.log", [], 4),
        ("0183-pashr.log", [], 25),
        ("0183-no-checksum.log", [], None),
    ],
)
def test_a_real_recording_of_sound_sensors_raises_no_fault(seiner, name, sensors, rate_hz):
    path, instruments = shared(f"logs/{name}"), Panel(seiner, *sensors).instruments
    lines = Recording(path, gps_clock=True).lines()
    if rate_hz:
        lines = at_a_rate(lines, busiest_source(Recording(path).lines()), rate_hz)
    aged_ms, healths = -math.inf, set()
    for now_ms, _, line in on_one_clock(lines):
        instruments.take(rounded(Delivery("port", line.decoded)), now_ms / 1000)
        if now_ms - aged_ms >= 250:
            aged_ms, readings = now_ms, instruments.age(now_ms / 1000)
            healths |= {state.health for state in readings.sensors.values()}
            doubts = [each.doubt for channel in instruments.channels.values() for each in channel.devices.values()]
            assert (readings.lost, list(filter(None, doubts))) == ({}, [])
    assert "ok" in healths
