"""`crossbuck faults`: sound logic passes, spoiled logic fails, and a case replays."""

import json
import random
from functools import cache

import pytest
from typer.testing import CliRunner

from crossbuck.cli import app
from crossbuck.faults.campaign import find_case, run_campaign
from crossbuck.faults.injected import faults_of
from crossbuck.faults.outcomes import Outcome
from crossbuck.faults.rig import Rig
from crossbuck.faults.subjects import subjects
from crossbuck.faults.trial import Exposure, Trial, moves_of
from crossbuck.site.loader import load_site, shipped_sites
from crossbuck_circuits.network import ALWAYS, NEVER
from tests.conftest import shipped
from tests.random_sites import random_site
from tests.stories import MACY, TAMPA, play

FIFTIETH, BEVO, GARDEN = "tampa-50th-street", "st-louis-bevo", "garden-railway"
PULSES = "macy.E.EA.pulse", "macy.W.WA.pulse"
JUNCTION = """
format = 1
max_speed = "20 mph"
[circuits]
AT = { length = "800 ft" }
BT = { length = "800 ft" }
A1 = { length = "200 ft" }
B1 = { length = "200 ft" }
X = { length = "200 ft" }
ST = { length = "900 ft" }
OUT = { length = "900 ft" }
[lines.main]
towards = "east"
before = "OUT"
blocks = [{ signal = "S", over = ["ST"] }]
[junctions.j.signals.A]
towards = "east"
approach = ["AT"]
routes = [{ rank = "passenger", over = ["A1", "X"] }]
[junctions.j.signals.B]
towards = "east"
approach = ["BT"]
routes = [{ rank = "freight", over = ["B1", "X"] }]
"""


@cache
def campaign(name):
    return run_campaign(shipped(name))


def findings(name, signal, title):
    return list(campaign(name).tallies[signal, title].findings.values())


def worst(name, signal, title):
    return campaign(name).tallies[signal, title].worst[0]


@pytest.mark.parametrize("name", shipped_sites())
def test_with_no_fault_each_move_is_safe_and_raises_no_alarm(name):
    for subject in subjects(shipped(name)):
        rig = Rig(subject)
        moves = list(moves_of(subject))
        assert moves
        for move in moves:
            usual = Trial(subject, rig, move).usual
            assert (usual.harm.outcome, usual.alarm) == (Outcome.SAFE, False), move.title


@pytest.mark.parametrize("name", [TAMPA, FIFTIETH, MACY, BEVO, GARDEN, "richmond"])
def test_no_power_cut_and_no_open_circuit_leaves_a_train_unprotected_unless_masked(name):
    assert campaign(name).passed
    cut_or_open = [
        finding.example.verdict
        for fault, finding in campaign(name).findings
        if fault.kind == "power_cut" or fault.title == "stuck occupied"
    ]
    assert cut_or_open
    assert all(v.mask and v.alarm for v in cut_or_open if v.harm.outcome.is_dangerous)


@pytest.mark.parametrize(
    ("name", "circuit", "mask", "exposure"),
    [
        (TAMPA, "1ET", "stick", Exposure(900_000, 900_000)),
        (TAMPA, "1WT", "cut-out", Exposure(None, 3_600_000)),
        (TAMPA, "2EAT", "time-out", Exposure(None, 3_600_000)),
        (FIFTIETH, "RAT", "pre-timer", Exposure(270_000, None)),
        (BEVO, "A", "cut-out", Exposure(None, 12 * 3_600_000)),
        (MACY, "EB", "pair", Exposure(None, 3_600_000)),
    ],
)
def test_a_masked_circuit_is_shown_with_its_exposure(name, circuit, mask, exposure):
    assert [
        finding.exposure
        for finding in findings(name, circuit, "stuck occupied")
        if (verdict := finding.example.verdict).harm.outcome.is_dangerous
        if verdict.mask.kind == mask
    ] == [exposure]


def test_the_exposure_follows_the_site(edited):
    site = load_site(edited(site=FIFTIETH, append='[timing]\nstick_limit = "4 min"\n'))
    assert run_campaign(site).tallies["WT", "stuck occupied"].worst[0].exposure.ends_ms == 240_000


@pytest.mark.parametrize(
    ("signal", "title", "outcome", "unseeable"),
    [
        ("1WT", "stuck clear", Outcome.ACTIVATION_FAILURE, True),
        ("1KEY", "stuck on", Outcome.ACTIVATION_FAILURE, True),
        ("3XT", "loss of shunt, 5 s", Outcome.ACTIVATION_FAILURE, True),
        ("3XT", "loss of shunt, 1.5 s", Outcome.SAFE, False),
        ("3XT", "stuck occupied", Outcome.FALSE_ACTIVATION, False),
        ("22nd.gate_position", "gate stuck", Outcome.PARTIAL_ACTIVATION, False),
        ("ac_power", "stuck off", Outcome.SAFE, False),
    ],
)
def test_a_fault_is_judged_by_where_the_trains_are(signal, title, outcome, unseeable):
    verdict = worst(TAMPA, signal, title).example.verdict
    assert (verdict.harm.outcome, bool(verdict.unseeable)) == (outcome, unseeable)


def spoil(site, name, coil=None, delay_ms=None):
    (relay,) = [relay for relay in site.network.relays if relay.name == name]
    relay.coil = relay.coil if coil is None else coil(site.network, relay.coil)
    relay.delay_ms = relay.delay_ms if delay_ms is None else delay_ms


def shunted(circuit):
    return lambda network, _: network.shows(circuit, "occupied")


def never(*_):
    return NEVER


def always(*_):
    return ALWAYS


def not_at_boot(network, coil):
    return coil & next(relay for relay in network.relays if relay.name == "box.dead_space_time")


@pytest.mark.parametrize(
    ("name", "spoiled", "shown"),
    [
        (BEVO, [("XT.vacant", None, 100)], "XT: loss of shunt, 1.5 s"),
        (BEVO, [("second.1.west.hold", never)], "A: loss of shunt, 5 s"),
        (BEVO, [("second.alarm", never)], "A: stuck occupied"),
        (BEVO, [("second.1.call", shunted("XT"))], "With no fault at all"),
        (
            MACY,
            [("box.dead_space_time", None, 100), *((pulse, not_at_boot) for pulse in PULSES)],
            "box.power: power cut",
        ),
        (MACY, [("EXT.shunted", None, 1)], "EXT: chatter"),
        (
            "richmond",
            [("sig5.green", always), ("lever5.stop", never)],
            "sig5 is green with the street not stopped",
        ),
        (JUNCTION, [("S.block_clear", always)], "S shows proceed"),
        (JUNCTION, [("A1.vacant_5100_ms", None, 1000)], "A1: loss of shunt"),
        (JUNCTION, [("B.clear", shunted("BT"))], "B shows proceed"),
    ],
    ids=lambda value: value[0][0] if isinstance(value, list) else "",
)
def test_spoiled_logic_gives_status_1(name, spoiled, shown, monkeypatch, tmp_path):
    if name is JUNCTION:
        (name := tmp_path / "junction.toml").write_text(JUNCTION)
        assert run_campaign(load_site(name)).passed
    site = load_site(name)
    for change in spoiled:
        spoil(site, *change)
    monkeypatch.setattr("crossbuck.commands.faults.load_site", lambda _: site)
    result = CliRunner().invoke(app, ["faults", "spoiled", "--all"], catch_exceptions=False)
    assert result.exit_code == 1
    assert shown in " ".join(result.stdout.split())
    assert "\nFAIL" in result.stdout


def test_a_move_that_meets_a_red_signal_with_no_fault_is_said_to_be_cut_short():
    site = load_site("richmond")
    spoil(site, "sig5.green", never)
    assert [move.split(":")[0] for move in run_campaign(site).cut_short] == ["lever5"]


def test_a_site_whose_approach_is_too_short_fails_with_no_fault(crossbuck, edited):
    site = edited('WT = { length = "800 ft" }', 'WT = { length = "400 ft" }', site=FIFTIETH)
    result = json.loads(crossbuck("faults", site, "--json", status=1).stdout)
    assert not result["passed"]
    assert {move["what"] for move in result["without_a_fault"]} == {
        "a train gets 13.6 s of warning"
    }


@pytest.mark.parametrize("name", [TAMPA, "four-quadrant", "richmond", "santa-fe-south-junction"])
def test_a_saved_case_gives_the_same_outputs_when_the_whole_box_replays_it(name):
    site, chance = shipped(name), random.Random(name)
    subject = next(subjects(site))
    rig, watched = Rig(subject), {signal.name for signal in subject.outputs}
    trials = [Trial(subject, rig, move) for move in moves_of(subject)]
    for fault in list(faults_of(subject))[::-1][::3]:
        trial = chance.choice(trials)
        step = chance.randrange(len(trial.times_ms))
        expected, before = [], {}
        for time_ms, view in trial.views(fault, step):
            expected += [(time_ms, s, view[s]) for s in watched if before.get(s) != view[s]]
            before = view
        rows = [(ms, row.signal, row.value) for ms, row in trial.recording(fault, step)]
        trace = play(site, rows, until_ms=trial.move.end_ms)
        assert sorted(row for row in trace if row[1] in watched) == sorted(expected), fault


def test_a_case_of_the_table_can_be_saved_and_replayed(crossbuck):
    table = crossbuck("faults", FIFTIETH).stdout
    (row,) = [line for line in table.splitlines() if "pre-timer, 270 s" in line]
    assert row.split()[:5] == ["RAT", "stuck", "occupied", "activation", "failure"]
    assert "No controller could see these" in table
    assert max(map(len, table.splitlines())) <= 100
    told = crossbuck("faults", FIFTIETH, "--case", row.split()[-1], "--out", "case.csv").stdout
    assert "activation failure, with an alarm" in told
    replayed = json.loads(crossbuck("replay", FIFTIETH, "case.csv", "--json", status=1).stdout)
    assert "under_minimum" in json.dumps(replayed)


def test_one_box_is_tried_alone_and_its_cases_keep_their_numbers():
    site = shipped("tampa-corridor")
    box = min(site.boxes, key=lambda box: len(box.network.relays))
    found = run_campaign(site, box)
    assert found.passed
    assert {signal for signal, _ in found.tallies} <= set(box.signals.values)
    for fault, finding in list(found.findings)[::40]:
        trial, same, step = find_case(site, finding.example.name)
        assert same == fault
        assert trial.verdict(fault, step).harm == finding.example.verdict.harm


def test_a_site_that_nobody_has_seen_passes(tmp_path):
    (tmp_path / "site.toml").write_text(random_site(random.Random(2)).text)
    found = run_campaign(load_site(tmp_path / "site.toml"))
    assert found.passed
    assert any(finding.exposure for _, finding in found.findings)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--case", "1.1.1"], "has no case '1.1.1'"),
        (["--case", "1.1.1.999"], "has no case"),
        (["--case", "9.1.1.1"], "has no case"),
        (["--out", "case.csv"], "Add --case"),
        (["--box", "west"], "has no box 'west'"),
    ],
)
def test_a_bad_option_is_refused(crossbuck, options, said):
    assert said in crossbuck("faults", GARDEN, *options, status=2).stderr
