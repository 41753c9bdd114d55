"""A site that contradicts itself is refused with the key and the cause, or fails its check."""

import pytest

from crossbuck.errors import Refusal
from crossbuck.site.design import check_design
from crossbuck.site.loader import load_site
from tests.stories import MACY, TAMPA

RICHMOND, NORTH, QUAD = "richmond", "santa-fe-north-junction", "four-quadrant"
FIFTIETH, NINTH, BEVO = "tampa-50th-street", "st-louis-ninth-street", "st-louis-bevo"
GARDEN, ELECTRIC = "garden-railway", "pacific-electric"


def refusal(path):
    with pytest.raises(Refusal) as caught:
        load_site(path)
    return str(caught.value)


@pytest.mark.parametrize(
    ("site", "old", "new", "key", "cause"),
    [
        (RICHMOND, 'signal = "sig5"', "", "levers.lever5.signal", "missing"),
        (RICHMOND, 'signal = "sig5"', 'signal = "sig4"', "lever5.signal", "already a rail signal"),
        (RICHMOND, 'stops = "street5"', 'stops = "street55"', "lever5.stops", "mean street5?"),
        (RICHMOND, 'stops = "street5"', "stops = []", "lever5.stops", "empty"),
        (RICHMOND, '"eighth_canal.ew"', '"eighth_canal.e"', "lever8.holds", "eighth_canal.ew?"),
        (RICHMOND, 'stops = "street8"', 'stops = "eighth_canal"', "lever8.holds", "two things"),
        (RICHMOND, 'island = "4XT"', "", "lever4.west", "Add island"),
        (RICHMOND, 'west = ["4AT"]', "", "lever4.bell", "has none"),
        (RICHMOND, 'west = ["4AT"]', 'west = ["4XT"]', "lever4.west", "4XT twice"),
        (RICHMOND, ', ew = "30 s"', "", "sixth_byrd.phases", "two or more"),
        (RICHMOND, 'lamp = "time_switch"', 'lamp = "clock"', "no_switching_lamp", "neither"),
        (RICHMOND, "4AT_lamp", "sig4", "lamps.sig4", "already a rail signal"),
        (NORTH, '{ SW1 = "normal" }', '{ SW9 = "normal" }', "routes[1].switches.SW9", "not one of"),
        (NORTH, '["1T", "1BT"]', '["1T", "1CT"]', "1W.routes[1].over", "not in [circuits]"),
        (NORTH, '{ SW1 = "normal" }', "{}", "1W.routes[2]", "no switch tells"),
        (NORTH, 'spotting = "6PAT1"', 'spotting = "8AT1"', "6P.spotting", "right at the signal"),
        (NORTH, 'spotting = "6PAT1"', "", "6P.time_out", "never regain"),
        (NORTH, '["2T2", "2T1", "4FAT"]', '["2T1", "2T2", "4FAT"]', "5W.routes[2]", "other way"),
        (
            NORTH,
            '"east"\napproach = ["4FAT"]',
            '"north"\napproach = ["4FAT"]',
            "towards",
            "west or",
        ),
        (NORTH, 'circuit = "6PAT2"', 'circuit = "4T1"', "SW14.circuit", "outer approach"),
        (QUAD, 'phase = "northbound"', 'phase = "north"', "clearance.phase", "mean northbound?"),
        (QUAD, 'dwell = "ew"', 'dwell = "northbound"', "junction.dwell", "crosses the tracks"),
        (QUAD, 'preempted_by = "main"', "", "track_clearance", "Add preempted_by"),
        (QUAD, '["1WAT", "1EAT"]', '["1WT"]', "tracks[1].advance", "outermost"),
        (QUAD, "preempt = true", "", "main.supervised", "needs preempt"),
        (QUAD, 'up = "10 s"', 'up = "10 s"\ndrive = "motor"', "gates.exit", "must rise"),
        (QUAD, 'loop = "loop"', 'loop = "1XT"', "exit.loop", "already a track circuit"),
        (MACY, 'by = "macy"', 'by = "maci"', "macy.preempted_by", "mean macy?"),
        (FIFTIETH, '["A7T", "7T"]', '["7T"]', "pre_timers[1]", "only the island"),
        (FIFTIETH, 'limit = "5 min"', 'limit = "30 s"', "pre_timers[1].limit", "could be slow"),
        (FIFTIETH, 'circuit = "RAT"', 'circuit = "7T"', "pre_timers[1].circuit", "7T twice"),
        (FIFTIETH, 'side = "east"', 'side = "north"', "pre_timers[1].side", "with an approach"),
        (NINTH, 'lined = "reverse"', 'lined = "normal"', "turnouts.SW", "no track would warn"),
        (BEVO, 'A_button = "A"', 'A_button = "XT"', "button_cut_outs.A_button", "the island"),
        (BEVO, 'cross_line = "CROSS"', 'cross_line = "A"', "second.cross_line", "own tracks"),
        (BEVO, "indicator = true", "", "second.cross_line", "needs indicator"),
        (
            BEVO,
            "CROSS = {",
            '"second.indicator" = { length = "9 ft" }\nCROSS = {',
            "second",
            "already",
        ),
        (GARDEN, 'side = "east"', 'side = "west"', "tracks[1].spots", "one side"),
        (GARDEN, 'island = "X"', 'island = "X"\nwest = "W"', "tracks[1].spots", "one kind"),
        (ELECTRIC, 'over = ["12T"]', 'over = ["11T"]', "track1.blocks[2].over", "11T twice"),
        (ELECTRIC, 'signal = "12"', 'signal = "11"', "blocks[2].signal", "already a rail signal"),
        (TAMPA, 'test = "test"', 'warn_on = "horn"', "22nd.warn_on", "not in [relays]"),
    ],
)
def test_a_contradiction_is_refused_with_its_key_and_cause(edited, site, old, new, key, cause):
    place, _, message = refusal(edited(old, new, site=site)).split(": ", 1)[1].partition(": ")
    assert place.endswith(key)
    assert cause in message


@pytest.mark.parametrize(
    ("relays", "message"),
    [
        ('a = "a is off"', "relays.a: the relays never settle"),
        ('a = "b is off and 1WT is occupied"\nb = "a is on"', "a and b can pick up and drop"),
        ('a = "1WT is ocupied"', "relays.a: column 8: 1WT is clear or occupied"),
        ('a = "box.power is on"', "there is no signal 'box.power'"),
        ('"22nd.lights" = "1WT is clear"', "already a built-in signal"),
        ('1XT = "1WT is clear"', "already a track circuit"),
        ('a = { wen = "1WT is clear" }', "relays.a.wen: unknown key. Did you mean when?"),
        ('a = { when = "a is off", after = "1 ms" }', "relays.a.after: '1 ms' is out of range"),
    ],
)
def test_a_special_circuit_that_cannot_work_is_refused(edited, relays, message):
    assert message in refusal(edited(append=f"\n[relays]\n{relays}\n"))


def test_a_loop_through_the_crossing_itself_is_refused(edited):
    loop = '\n[relays]\nagain = "second.lights is off"\n'
    path = edited("stop_sign = true", 'warn_on = "again"', site=BEVO, append=loop)
    assert "relays.again: the relays never settle" in refusal(path)


def test_a_loop_that_does_settle_and_a_long_chain_are_accepted(edited):
    chain = "".join(f'r{n} = "r{n + 1} is on"\n' for n in range(40)) + 'r40 = "1WT is occupied"\n'
    loops = """
        once = "armed is on and test is on"
        armed = "once is off and (test is off or armed is on)"
        blink = { when = "blink is off", after = "1 s" }
    """
    assert len(load_site(edited(append=f"\n[relays]\n{chain}{loops}")).plan.relays) == 44


def test_two_junctions_may_not_route_over_one_circuit(edited):
    other = (
        '\n[junctions.b.signals.9]\ntowards = "east"\napproach = "3FT"\nroutes = { over = "2T2" }'
    )
    assert "junctions.b: north routes trains over 2T2" in refusal(edited(site=NORTH, append=other))


@pytest.mark.parametrize(
    ("site", "old", "new", "cause"),
    [
        (MACY, 'yellow = "4 s"', 'yellow = "2 s"', "from 3 to 6 s"),
        (MACY, 'all_red = "2 s"', 'all_red = "15 s"', "preempts it for 18.2 s. It needs 19 s"),
        (QUAD, 'green = "15 s"', 'green = "37 s"', "preempts it for 46.0 s. It needs 47 s"),
        (QUAD, 'delay = "4 s"', 'delay = "15 s"', "before the exit gates are down"),
        (QUAD, '1WT = { length = "1800 ft"', '1WT = { length = "1700 ft"', "gets 29.0 s"),
        (FIFTIETH, 'slow = "30 s"', 'slow = "20 s"', "a train that RAT timed out gets 20.0 s"),
        (GARDEN, '"30 s"', '"6 s"', "would end the warning before"),
        (GARDEN, 'minimum_lead = "1 s"', "", "down for 5 s"),
        (GARDEN, 'minimum_pre_warning = "1 s"', "", "no sooner than 3 s"),
        (NORTH, 'time_lock = "60 s"', 'loss_of_shunt = "5 s"', "could change a route"),
        (ELECTRIC, '"2 min"', '"90 s"', "can follow on green 95.4 s apart"),
    ],
)
def test_a_design_that_falls_short_fails_its_check(edited, site, old, new, cause):
    loaded = load_site(edited(old, new, site=site))
    assert cause in check_design(loaded.plan, loaded.metric).faults[0]
