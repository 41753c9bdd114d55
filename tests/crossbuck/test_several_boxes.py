"""A site of several boxes: one replay, and a build for each."""

import json

import pytest

from crossbuck.errors import Refusal
from crossbuck.site.loader import load_site, site_path
from crossbuck.targets.micropython import unix_box
from tests.conftest import shipped
from tests.stories import play, rows_of

BROADWAY, CORRIDOR = "st-louis-broadway", "tampa-corridor"
TWO = '\n[boxes]\nwest = { serves = "seventh" }\neast = { serves = "broadway" }\n'
TRAIN = "10-60 WT; 37-70 7XT; 48-90 MT; 64-100 BXT; 75-130 ET; 80-85 ac_power off"


@pytest.fixture
def two(edited, tmp_path):
    lines = [f"{ms / 1000},{signal},{value}\n" for ms, signal, value in rows_of(TRAIN)]
    (tmp_path / "train.csv").write_text("".join(lines))
    return lambda more="": edited(site=BROADWAY, append=TWO + more)


def test_the_corridor_is_21_gated_crossings_and_3_with_flashers():
    boxes = shipped(CORRIDOR).boxes
    crossings = [crossing for box in boxes for crossing in box.plan.crossings]
    assert len(boxes) > 1
    assert (sum(bool(c.gates) for c in crossings), len({c.name for c in crossings})) == (21, 24)


def test_one_train_runs_the_whole_corridor_across_its_gaps(crossbuck):
    crossbuck("simulate", CORRIDOR, "--track", 2, "--from", "east", "--out", "train.csv")
    movements = json.loads(crossbuck("replay", CORRIDOR, "train.csv", "--json").stdout)["movements"]
    streets = [movement["crossing"] for movement in movements]
    assert streets == [c.name for c in shipped(CORRIDOR).plan.crossings if c.gates][::-1]
    miles = (movements[-1]["time_s"] - movements[0]["time_s"]) * 20 / 3600
    assert miles == pytest.approx(37 * 420 / 5280)


def test_splitting_a_site_between_boxes_changes_nothing_that_the_streets_see(two):
    rows = rows_of(TRAIN + "; 200-210 box.power off")
    assert play(load_site(two()), rows) == play(shipped(BROADWAY), rows)


def test_a_box_has_only_the_circuits_that_it_needs(two):
    west, east = load_site(two()).boxes
    assert [circuit.name for circuit in west.plan.circuits] == ["WT", "7XT", "MT", "BXT"]
    assert [circuit.name for circuit in east.plan.circuits] == ["7XT", "MT", "BXT", "ET"]


def test_a_claim_may_span_boxes(two, crossbuck):
    site = two('[claims]\nnever = ["seventh.lights is on and broadway.lights is on"]')
    result = json.loads(crossbuck("replay", site, "train.csv", "--json", status=1).stdout)
    assert [(fault["rule"], fault["time_s"]) for fault in result["faults"]] == [("claim", 37)]
    assert list(result["boxes"]) == ["west", "east"]


def test_one_box_replays_alone_and_a_real_one_must_be_named(two, crossbuck, tmp_path):
    site = two()
    crossbuck("replay", site, "train.csv", "--trace", "both.csv")
    with unix_box(load_site(site).box("east")) as box:
        on_port = ("replay", site, "train.csv", "--port", box.device)
        assert "Add --box, with west or east" in crossbuck(*on_port, status=2).stderr
        assert "holds site" in crossbuck(*on_port, "--box", "west", status=2).stderr
        crossbuck(*on_port, "--box", "east", "--expect", "both.csv", "--trace", "east.csv")
    assert "seventh" not in (tmp_path / "east.csv").read_text()
    assert "has no box" in crossbuck("check", site, "--box", "eest", status=2).stderr
    assert "all one box" in crossbuck("check", BROADWAY, "--box", "east", status=2).stderr


def test_boxes_that_keep_their_own_clocks_replay_together(two, crossbuck, tmp_path):
    (tmp_path / "brief.csv").write_text("0.2,MT,occupied\n")
    replay = ("replay", two(), "brief.csv", "--until", 1)
    crossbuck(*replay, "--target", "micropython", "--real-time", "--trace", "real.csv")
    assert (tmp_path / "real.csv").read_text().count(".lights,on") == 2


def test_each_box_is_built_in_a_folder_and_can_keep_its_pins(two, crossbuck, tmp_path):
    crossbuck("build", two(), "--out", "out")
    assert sorted(path.parent.name for path in tmp_path.glob("out/*/main.py")) == ["east", "west"]
    kept = "".join(path.read_text() for path in tmp_path.glob("out/*/pins.toml"))
    text = site_path(BROADWAY).read_text()
    boxes = '\n[boxes.west]\nserves = "seventh"\n[boxes.east]\nserves = "broadway"\n'
    (tmp_path / "kept.toml").write_text(text + boxes + kept.replace('"GP0"', '"GP27x"', 1))
    assert "boxes." in crossbuck("check", "kept.toml", status=2).stderr
    (tmp_path / "kept.toml").write_text(text + boxes + kept)
    checked = [json.loads(crossbuck("check", s, "--json").stdout) for s in (two(), "kept.toml")]
    assert checked[0]["boxes"] == checked[1]["boxes"]
    crossbuck("build", "kept.toml", "--box", "east", "--out", "east")
    assert (tmp_path / "east" / "main.py").exists()


@pytest.mark.parametrize(
    ("boxes", "message"),
    [
        ('a = { serves = "seventh" }', "boxes: no box serves broadway"),
        ('a = { serves = "sevnth" }', "boxes.a.serves: sevnth is not a crossing"),
        ('a = { serves = "seventh" }\nb = { serves = "seventh" }', "a serves it"),
        ('"a/b" = { serves = ["seventh", "broadway"] }', "this names a folder"),
        ('a = { serves = "seventh" }\nA = { serves = "broadway" }', "differs only in case"),
        ('a = { serves = ["seventh", "broadway"] }\n[pins]', "pins: each box has its own"),
        (
            'a = { serves = "seventh" }\nb = { serves = "broadway" }\n'
            '[relays]\nboth = "seventh.lights is on and broadway.lights is on"',
            "broadway cannot be here: a serves seventh, which is wired to it",
        ),
    ],
)
def test_boxes_that_cannot_work_are_refused(edited, boxes, message):
    with pytest.raises(Refusal) as caught:
        load_site(edited(site=BROADWAY, append=f"\n[boxes]\n{boxes}\n"))
    assert message in str(caught.value)
