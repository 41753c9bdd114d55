"""What every shipped site must do: pass, build, carry its day, and stand random operation."""

import json
import random

import pytest

from crossbuck.deploy.build import compile_logic
from crossbuck.recording import read_recording
from crossbuck.simulation.traffic import each_way
from crossbuck.simulation.train import Timeline
from crossbuck.site.design import check_design
from crossbuck.site.loader import SHIPPED, shipped_sites
from crossbuck.wiring.assign import plan_pins
from crossbuck.wiring.boards import PICO
from tests.conftest import shipped
from tests.random_operation import IMPOSSIBLE, any_order, busy_hours
from tests.stories import judge, play

every_site = pytest.mark.parametrize("name", shipped_sites())
DAY_MS = 86_400_000


@every_site
def test_it_passes_its_check_and_each_box_fits_a_pico(name):
    site = shipped(name)
    assert check_design(site.plan, site.metric).faults == []
    for box in site.boxes:
        plan = plan_pins(box, PICO)
        assert all(plan.pins[terminal.name] for terminal in plan.terminals if not terminal.spare)
        assert compile_logic(box).startswith(b"M")


@every_site
def test_its_day_breaks_no_rule_and_is_the_same_on_micropython(name):
    site = shipped(name)
    day = read_recording(SHIPPED / name / "simulated-day.csv", site.signals)
    rows = [site.signals.rows[code] for code in day.codes]
    rows = [(ms, row.signal, row.value) for ms, row in zip(day.times_ms, rows, strict=True)]
    trace = play(site, rows, until_ms=DAY_MS)
    findings = judge(site, trace, DAY_MS)
    assert findings.faults == []
    assert len(findings.movements) + sum(use.cleared for use in findings.signals.values()) >= 9
    assert not any(use.passed_at_red for use in findings.signals.values())
    assert play(site, rows, "micropython", DAY_MS) == trace


@every_site
def test_a_train_on_each_of_its_ways_is_warned_for_or_signalled(name):
    site = shipped(name)
    timeline = Timeline(site.signals)
    each_way(site, timeline)
    trace = play(site, [(ms, row.signal, row.value) for ms, row in timeline.rows()])
    findings = judge(site, trace, trace[-1][0])
    assert (findings.faults, findings.alarms) == ([], [])
    assert {each.crossing for each in findings.movements} == {c.name for c in site.plan.crossings}
    assert all(use.cleared and not use.passed_at_red for use in findings.signals.values())


@every_site
def test_trains_levers_fire_calls_and_power_cuts_at_any_instant_break_no_rule(name):
    site = shipped(name)
    for seed in range(3):
        rows = busy_hours(random.Random(seed), site)
        trace = play(site, rows)
        assert judge(site, trace, rows[-1][0] + 120_000).faults == [], seed


@pytest.mark.parametrize("name", [name for name in shipped_sites() if name != "tampa-corridor"])
def test_inputs_in_any_order_break_no_rule_that_the_box_could_keep(name):
    site = shipped(name)
    for seed in range(12):
        rows = any_order(random.Random(seed), site, 80)
        trace, end_ms = play(site, rows), rows[-1][0] + 120_000
        faults = judge(site, trace, end_ms).faults
        assert [fault for fault in faults if fault.rule.name not in IMPOSSIBLE] == [], seed
    assert play(site, trace, until_ms=end_ms) == trace  # a trace is a recording of itself
    assert play(site, rows, "micropython") == trace


def test_a_replay_tells_what_the_signals_and_the_traffic_lights_did(crossbuck, tmp_path):
    rows = "10,lever5,rr\n30,lever5,st\n"
    (tmp_path / "move.csv").write_text(rows)
    result = json.loads(crossbuck("replay", "richmond", "move.csv", "--json").stdout)
    assert [each["signal"] for each in result["signals"] if each["cleared"]] == ["sig5"]
    assert result["traffic_lights"][1] == {
        "name": "street5",
        "greens": 1,
        "shortest_yellow_s": 4,
        "shortest_all_red_s": 21,
    }
    (tmp_path / "move.csv").write_text("10,5BAT,occupied\n11,4FAT,occupied\n20,2T1,occupied\n")
    text = crossbuck("replay", "santa-fe-north-junction", "move.csv").stdout
    assert ["1404F", "0", "1", "1"] in [line.split() for line in text.splitlines()]


def test_a_trace_from_before_a_site_had_traffic_lights_still_matches(crossbuck, tmp_path):
    site, day = "alameda-macy-street", ("simulated-day", "--until", 30_000)
    crossbuck("replay", site, *day, "--trace", "new.csv")
    lines = (tmp_path / "new.csv").read_text().splitlines(keepends=True)

    def without(*words):
        kept = [line for line in lines if not any(word in line for word in words)]
        (tmp_path / "old.csv").write_text("".join(kept))
        return "replay", site, *day, "--expect", "old.csv"

    assert "no row for macy.ns and macy.ew" in crossbuck(*without("macy.ns", "macy.ew")).stdout
    crossbuck(*without("macy.ns"), status=1)
    crossbuck(*without("macy.ns", "macy.ew", "macy.preempt"), status=1)
