"""Recordings from axles, against sums done by hand. 15 mph is 22 ft a second."""

import json

import pytest
from typer.testing import CliRunner

from crossbuck.cli import app
from crossbuck.errors import Refusal
from crossbuck.site.loader import SHIPPED, shipped_sites
from tests.stories import MACY, TAMPA

TRAIN = ("--length", "220 ft", "--speed", "15 mph", "--at", "0 s")


def simulate(site, *options, then=()):
    steps = [word for step in then for word in ("--then", step)]
    result = CliRunner().invoke(
        app, ["simulate", *map(str, (site, *options, *steps))], catch_exceptions=False
    )
    assert result.exit_code == 0, result.output
    return result.stdout


def feet(site, *options, then=()):
    """Each signal's changes, timed in feet at 15 mph."""
    changes = {}
    for line in simulate(site, *options, then=then).splitlines()[1:]:
        time, signal, _ = line.split(",")
        changes.setdefault(signal, []).append(round(float(time) * 22))
    return changes


def test_a_through_train_meets_each_circuit_in_turn():
    assert feet(TAMPA, "--track", 2, "--from", "east", *TRAIN) == {
        "2EAT": [0, 720],
        "2ET": [500, 1020],
        "2XT": [800, 1140],
        "2WT": [920, 1940],
    }


def test_a_stop_and_a_change_of_speed():
    steps = ["stop 140 ft before", "wait 10 s", "speed 7.5 mph"]
    assert feet(TAMPA, *TRAIN, then=steps)["1XT"] == [660 + 220 + 280, 1160 + 2 * 340]


def test_a_train_that_reverses_backs_out_tail_first():
    changes = feet(TAMPA, *TRAIN, then=["stop 80 ft past", "reverse"])
    assert changes == {"1WT": [0, 2000], "1XT": [800, 1200], "1ET": [920, 1080]}


def test_each_truck_works_a_short_section_by_itself():
    changes = feet(MACY, "--length", "36.4 ft", "--at", "0 s")
    assert changes == {"EA": [0, 15, 32, 47], "EB": [11, 26, 43, 58], "EXT": [400, 516]}


def test_cars_that_are_left_hold_their_circuit_while_the_engine_works():
    steps = ["stop 100 ft before", "uncouple 3", "run 500 ft", "reverse", "couple"]
    changes = feet(TAMPA, *TRAIN, then=steps)
    assert changes["1WT"] == [0, 700 + 500 + 500 + 700]
    assert len(changes["1XT"]) == 4


def test_cars_that_are_never_fetched_stay():
    assert feet(TAMPA, *TRAIN, then=["stop 100 ft before", "uncouple 1"])["1WT"] == [0]


def test_a_train_that_takes_a_siding_leaves_the_circuit_there():
    changes = feet(TAMPA, *TRAIN, then=["stop 400 ft before", "set 1SW reverse", "siding"])
    assert changes == {"1WT": [0, 620], "1SW": [400]}


def test_a_train_runs_on_over_the_crossings_that_share_its_circuits_but_not_up_a_branch(edited):
    more = """
[crossings.23rd]
tracks = [{ south = "N", island = "Y", north = "1ET" }, { west = "B", island = "Z", east = "1ET" }]
"""
    circuits = "".join(f'{name} = {{ length = "100 ft" }}\n' for name in "NYBZ")
    changes = feet(edited("3XT = {", circuits + "3XT = {", append=more), *TRAIN)
    assert list(changes) == ["1WT", "1XT", "1ET", "Y", "N"]
    assert changes["Y"] == [1720, 2040]


@pytest.mark.parametrize("name", shipped_sites())
def test_each_shipped_recording_is_what_its_plan_makes(name):
    (recording,) = (SHIPPED / name).glob("*.csv")
    assert "simulated" in recording.name
    assert simulate(name, "--plan", recording.with_suffix(".toml")) == recording.read_text()


@pytest.mark.parametrize("name", [MACY, TAMPA])
def test_random_days_follow_their_seed_and_replay_cleanly(name, crossbuck, tmp_path):
    days = ("--per-day", 200, "--days", 2)
    text = simulate(name, *days, "--seed", 1)
    assert text == simulate(name, *days, "--seed", 1) != simulate(name, *days, "--seed", 2)
    (tmp_path / "days.csv").write_text(text)
    result = json.loads(crossbuck("replay", name, "days.csv", "--json").stdout)
    assert (len(result["movements"]), result["alarms"]) == (400, [])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--track", "9"], "--track: there is no track '9'. Use 1, 2 or 3."),
        (["--from", "north"], "--from: track 1 has no 'north' end"),
        (["--speed", "20"], "--speed: 20 has no unit"),
        (["--length", "99 km"], "--length: a train may have 1000 vehicles"),
        (["--then", "wiat 5 s"], "Did you mean wait?"),
        (["--then", "stop here"], "stop 200 ft before"),
        (["--then", "stop 900 ft before"], "behind the train"),
        (["--then", "set 1KY on"], "Did you mean 1KEY?"),
        (["--then", "set 1KEY up"], "Use off or on"),
        (["--then", "couple"], "Uncouple some first"),
        (["--then", "uncouple 6"], "from 1 to 5"),
        (["--then", "run 400 ft", "--then", "uncouple 1", "--then", "reverse"], "Couple first"),
        (["--then", "siding", "--then", "run 9 ft", "--then", "main"], "still in the siding"),
        (["--at", "999999 d"], "over 100 years"),
        (["--per-day", "100000"], "cannot carry"),
        (["--per-day", "1000", "--days", "2000"], "2,000,000 trains"),
        (["--days", "1", "--track", "1"], "only one kind"),
    ],
)
def test_a_train_that_cannot_run_is_refused_and_nothing_is_written(options, message, tmp_path):
    with pytest.raises(Refusal) as caught:
        simulate(TAMPA, *options, "--out", tmp_path / "out.csv")
    assert message in str(caught.value)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[trains]]\n[[trains]]\nthen = ["wait 1 s", "fly"]', "trains[2].then[2]: 'fly'"),
        ('[[trains]]\nform = "west"', "trains[1].form: unknown key. Did you mean from?"),
        ('[[events]]\nat = "5 s"\nset = "tset on"', "events[1]: 'tset' is not"),
    ],
)
def test_a_mistake_in_a_plan_is_refused_with_its_key(text, message, tmp_path):
    (tmp_path / "plan.toml").write_text(f"format = 1\n{text}")
    with pytest.raises(Refusal) as caught:
        simulate(TAMPA, "--plan", tmp_path / "plan.toml")
    assert f"plan.toml: {message}" in str(caught.value)


def test_a_junction_s_train_runs_on_over_a_crossing(crossbuck, tmp_path):
    (tmp_path / "site.toml").write_text("""
        format = 1
        max_speed = "20 mph"
        circuits.AT.length = "800 ft"
        circuits.JT.length = "800 ft"
        circuits.XT.length = "80 ft"
        junctions.j.signals.A = { towards = "west", approach = "AT", routes = { over = "JT" } }
        crossings.x.tracks = [{ east = "JT", island = "XT" }]
    """)
    rows = crossbuck("simulate", "site.toml", "--route", "A").stdout.splitlines()
    assert [row.split(",")[1] for row in rows if "occupied" in row] == ["AT", "JT", "XT"]
