"""The rules for further devices, traffic lights and signals. Each test spoils a good trace."""

import pytest

from tests.conftest import shipped
from tests.stories import judge, play, rows_of

END_MS = 600_000
QUAD, NORTH, BEVO = "four-quadrant", "santa-fe-north-junction", "st-louis-bevo"
FAST = "10-32 1WAT; 25-63 1WT; 56-65 1XT; 58-96 1ET; 89-111 1EAT"
SLOW = "10-100 1WAT; 90-190 1WT; 180-195 1XT; 184-290 1ET; 280-330 1EAT"


def spoiled(name, inputs, forced):
    """The rules that are broken when outputs are forced, as `FROM-TO SIGNAL VALUE; ...`."""
    site = shipped(name)
    rows = [row for item in inputs.split(";") for row in rows_of(item)]
    trace = play(site, sorted(rows, key=lambda row: row[0]), until_ms=END_MS)
    assert judge(site, trace, END_MS).faults == []
    for item in forced.split(";"):
        times, signal, value = item.split()
        start_ms, end_ms = (round(float(time) * 1000) for time in times.split("-"))
        after = [v for ms, other, v in trace if other == signal and ms <= end_ms][-1]
        trace = [row for row in trace if row[1] != signal or not start_ms <= row[0] <= end_ms]
        trace += [(start_ms, signal, value), (end_ms, signal, after)]
        trace.sort(key=lambda row: row[0])
    return {fault.rule.name for fault in judge(site, trace, END_MS).faults}


LEVER = "10 lever5 rr; 30 lever5 st"
LOCKED = "10-200 4XT; 30 lever4 st"


@pytest.mark.parametrize(
    ("inputs", "forced", "rule"),
    [
        (LEVER, "13.9-14 street5 red", "SHORT_YELLOW"),
        (LEVER, "10-14 street5 red", "SHORT_YELLOW"),
        (LEVER, "10-10.001 street5 green", "GREEN_FOR_TRAIN"),
        (LEVER, "34.9-35 street5 green", "GREEN_FOR_TRAIN"),
        (LEVER, "35-40 street5 red", "CYCLE"),
        (LEVER, "14-15 street5 yellow", "CYCLE"),
        (LEVER, "34-35 street5 yellow", "WRONG_SEQUENCE"),
        (LEVER, "15.9-16 sig5 green", "SIGNAL_AGAINST_STREET"),
        (LEVER, "20-21 street5 green", "SIGNAL_AGAINST_STREET"),
        (LEVER, "30-30.1 sig5 green", "FALSE_PROCEED"),
        (LEVER, "16-20 sig5 red", "NEEDLESS_STOP"),
        (LEVER + "; 20-100 fire on", "21-30 street5 flashing_yellow", "GREEN_FOR_TRAIN"),
        (LEVER + "; 15-100 fire on", "16-17 sig5 green", "FALSE_PROCEED"),
        ("20-100 fire on", "20-60 street5 green", "CYCLE"),
        ("20-100 fire on", "100-106 street5 green", "WRONG_SEQUENCE"),
        ("20-100 fire on", "105-106 street5 green", "SHORT_ALL_RED"),
        ("20-100 fire on", "100-101 street5 flashing_yellow", "WRONG_SEQUENCE"),
        ("20-100 fire on", "50-60 fire_lamp off", "WRONG_INDICATION"),
        ("20-100 fire on", "100-110 fire_lamp on", "WRONG_INDICATION"),
        ("500 fire on", "5-8 ninth_canal.ew green", "CONFLICTING_GREENS"),
        ("500 fire on", "20-25 ninth_canal.ns yellow", "CYCLE"),
        ("500 fire on", "25-61 ninth_canal.ns green; 31-65 ninth_canal.ew red", "CYCLE"),
        ("10 lever8 rr", "10-80 eighth_canal.ew red", "CYCLE"),
        (LOCKED, "59-61 sixth_byrd.ns green", "GREEN_FOR_TRAIN"),
        ("10-20 box.power off", "10-20 street5 green", "GREEN_FOR_TRAIN"),
        ("10-20 box.power off", "20.5-25 street5 green", "SHORT_ALL_RED"),
        ("10-20 box.power off", "12-13 sig5 green", "FALSE_PROCEED"),
        ("10-200 talk1 on", "70-80 radio_key on", "WRONG_INDICATION"),
        ("10-200 talk1 on", "10-20 radio_key off", "WRONG_INDICATION"),
    ],
)
def test_each_rule_for_levers_and_traffic_lights_can_be_broken(inputs, forced, rule):
    assert rule in spoiled("richmond", inputs, forced)


@pytest.mark.parametrize(
    ("inputs", "forced", "rule"),
    [
        (FAST, "10-25 main.preempt off; 10-25 main.supervisor off", "NO_PREEMPTION"),
        (FAST, "12-13 main.supervisor off", "NO_PREEMPTION"),
        (FAST, "200-210 main.preempt on; 200-210 main.supervisor on", "NEEDLESS_WARNING"),
        (FAST, "32-33 main.exit_gate down", "TRAPPED"),
        (FAST + "; 30-40 loop", "34-40 main.exit_gate down", "TRAPPED"),
        (FAST, "33-50 main.exit_gate up", "GATE_UP_FOR_TRAIN"),
        (FAST, "33-60 main.exit_gate_position up", "GATE_LATE"),
        (FAST, "70-90 main.exit_gate_position moving", "DARK_GATE"),
        (FAST, "30-35 main.gate_down on", "WRONG_INDICATION"),
        (FAST, "50-55 junction.southbound green", "GREEN_FOR_TRAIN"),
        (SLOW, "60-64 junction.northbound yellow; 64-120 junction.northbound red", "PREEMPT_TRAP"),
        (
            FAST,
            "20-24 junction.northbound yellow; 24-50 junction.northbound red",
            "TRACK_NOT_CLEARED",
        ),
        ("10-50 main.interconnect off", "10-600 main.alarm off", "ALARM_MISSED"),
        ("5 main.interconnect off; 10 1WAT occupied", "10-20 main.lights off", "UNWARNED"),
    ],
)
def test_each_rule_for_four_quadrant_gates_can_be_broken(inputs, forced, rule):
    assert rule in spoiled(QUAD, inputs, forced)


FREIGHT = "10-500 4FAT"


@pytest.mark.parametrize(
    ("inputs", "forced", "rule"),
    [
        (FREIGHT + "; 20-30 2T2", "20-21 1404F yellow", "FALSE_PROCEED"),
        (FREIGHT + "; 20-30 2T2", "34-36 1404F yellow", "FALSE_PROCEED"),
        (FREIGHT + "; 20 SW3.rod moving", "20-30 1404F yellow", "FALSE_PROCEED"),
        (FREIGHT, "505-510 1404F yellow", "FALSE_PROCEED"),
        (FREIGHT, "10-100 1404F red", "NEEDLESS_STOP"),
        (FREIGHT + "; 20-400 8AT1", "20-30 1404F yellow", "PRIORITY"),
        (FREIGHT + "; 20-400 8AT1", "79-80 6P yellow", "ROUTE_NOT_LOCKED"),
        (FREIGHT + "; 20-400 8AT1", "90-91 1404F yellow", "CONFLICTING_ASPECTS"),
        (FREIGHT + "; 20 SW14 reverse; 30-400 6PAT1", "30-40 1404F yellow", "PRIORITY"),
        (FREIGHT + "; 20-400 4T2A", "30-40 1404F yellow", "ROUTE_NOT_LOCKED"),
        (FREIGHT + "; 20-30 box.power off", "89-90 1404F yellow", "ROUTE_NOT_LOCKED"),
        ("10-100 1AT", "20-30 train_indicator off", "WRONG_INDICATION"),
        ("10 sun night; 200 sun day", "200-201 lamp_level dim", "WRONG_INDICATION"),
        ("10 sun night; 200 sun day", "10-200 lamp_level bright", "WRONG_INDICATION"),
    ],
)
def test_each_rule_for_junctions_can_be_broken(inputs, forced, rule):
    assert rule in spoiled(NORTH, inputs, forced)


SLOWLY = "10-100 RAT; 45-150 7T"
PULL = "10-50 A; 37-60 AXT; 45-200 C"
RIDE = "10-15 W; 18-23 X; 26-31 E"


@pytest.mark.parametrize(
    ("name", "inputs", "forced", "rule"),
    [
        ("pacific-electric", "10-50 13T", "20-21 13 yellow", "FALSE_PROCEED"),
        ("pacific-electric", "10-50 13T", "50-52 12 green", "FALSE_PROCEED"),
        ("pacific-electric", "10 SW1 moving", "20-21 14 green", "FALSE_PROCEED"),
        ("pacific-electric", "10-50 13T", "52-60 12 yellow", "NEEDLESS_STOP"),
        ("pacific-electric", "10-50 42T", "20-21 43 dark", "DARK_SIGNAL"),
        ("pacific-electric", "10-50 42T", "52-60 43 green", "WRONG_INDICATION"),
        ("pacific-electric", "10-50 1ST", "20-21 oneonta.autoflag off", "DEVICE_IDLE"),
        (BEVO, "10-50 A", "20-21 second.stop_sign off", "DEVICE_IDLE"),
        (BEVO, "10-50 A", "20-25 second.indicator red", "NEEDLESS_STOP"),
        (
            BEVO,
            "10-50 A; 20 second.lamps_proved off",
            "20-21 second.indicator green",
            "FALSE_PROCEED",
        ),
        (BEVO, "10-50 A; 20 second.lamps_proved off", "20-600 second.alarm off", "ALARM_MISSED"),
        (BEVO, "10-50 A; 20-60 CROSS", "20-21 second.cross_clear on", "FALSE_PROCEED"),
        (BEVO, "10-50 A", "20-21 second.cross_indicator green", "CONFLICTING_ASPECTS"),
        (BEVO, "10-50 CROSS", "10-30 second.cross_indicator red", "NEEDLESS_STOP"),
        (BEVO, "10-90 A; 20-50 A_button on", "30-31 second.indicator dark", "FALSE_PROCEED"),
        (BEVO, "10-90 A; 20-50 A_button on", "50-60 second.lights off", "UNWARNED"),
        (BEVO, "5 A_button on; 10-90 A", "20-30 second.lights off", "UNWARNED"),
        ("tampa-50th-street", "10-100 RAT; 39-150 7T", "39-60 50th.lights off", "UNWARNED"),
        ("tampa-50th-street", "10-400 RAT; 311-450 7T", "311-330 50th.lights off", "UNWARNED"),
        ("tampa-50th-street", SLOWLY + "; 60-70 A7T", "85-90 50th.lights off", "UNWARNED"),
        (
            "tampa-50th-street",
            "10-200 RAT; 45-60 7T; 90 7T occupied",
            "90-99 50th.lights off",
            "UNWARNED",
        ),
        ("st-louis-ninth-street", PULL + "; 100 SW moving", "100-110 ninth.lights off", "UNWARNED"),
        (
            "st-louis-ninth-street",
            PULL + "; 100 SW reverse",
            "100-110 ninth.lights off",
            "UNWARNED",
        ),
        ("tampa-13th-street", "10-99 1-WT", "27-99 13th.gate3_position moving", "GATE_LATE"),
        ("garden-railway", "10-15 W", "44-47 lane.lights off", "UNWARNED"),
        ("garden-railway", "10-15 W", "45-60 lane.lights on", "NEEDLESS_WARNING"),
        ("garden-railway", RIDE + "; 34-36 E", "34-40 lane.lights off", "UNWARNED"),
        ("garden-railway", "10-15 W; 18-23 X; 54-55 E", "54-60 lane.lights off", "UNWARNED"),
        ("garden-railway", "10-12 W; 15-16 W; 18-20 X", "25-30 lane.lights off", "UNWARNED"),
    ],
)
def test_each_rule_for_blocks_indicators_and_detectors_can_be_broken(name, inputs, forced, rule):
    assert rule in spoiled(name, inputs, forced)
