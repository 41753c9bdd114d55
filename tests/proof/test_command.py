"""`crossbuck prove`, as a user meets it."""

import json

import pytest

from crossbuck.proof.claims.trains import ASSUMPTIONS
from tests.conftest import ROOT
from tests.stories import TAMPA

OWN = "3XT is occupied and 22nd.lights is off"
TWO_BOXES = """
format = 1
max_speed = "20 mph"
[traffic_lights.a]
phases = { ns = "30 s", ew = "25 s" }
[traffic_lights.b]
phases = { ns = "30 s", ew = "25 s" }
all_red = "%s s"
[boxes]
one = { serves = "a" }
two = { serves = "b" }
[claims]
never = ["a.ns is green and b.ew is green"]
"""


def own_claim(result):
    return next(claim for claim in json.loads(result.stdout)["claims"] if not claim["built_in"])


def test_a_proof_comes_with_its_assumptions(crossbuck, tmp_path):
    printed = crossbuck("prove", TAMPA, "--counterexample", "none.csv").stdout
    assert f"proved   never: {OWN}" in printed
    assert all(text in " ".join(printed.split()) for text in ASSUMPTIONS.values())
    assert printed.splitlines()[-1].startswith("PROVED")
    assert not (tmp_path / "none.csv").exists()


@pytest.mark.parametrize(
    "claim",
    [
        "22nd.lights is off",
        "1ET is occupied and 22nd.lights is off and 22nd.cut_out is off",
        "22nd.alarm is on and 22nd.cut_out is on and 22nd.lights is off and 22nd.reset is on",
        "22nd.gate is up and 22nd.gate_position is down and 1XT is occupied",
    ],
)
def test_a_replay_of_the_counterexample_breaks_the_claim(crossbuck, edited, claim):
    site = edited(OWN, claim)
    found = own_claim(crossbuck("prove", site, "--counterexample", "c.csv", "--json", status=1))
    assert found["answer"] == "false"
    assert len(found["story"]) <= 15
    assert f"never: {claim}" in " ".join(
        crossbuck("replay", site, "c.csv", status=1).stdout.split()
    )


@pytest.mark.parametrize(
    ("claim", "why"),
    [
        ("3XT is occupied and 3XT is clear", "contradicts itself"),
        ("22nd.gate_position is up and 22nd.gate_position is down", "contradicts itself"),
        ("22nd.gate is not up and not 22nd.gate is down", "contradicts itself"),
        ("box.power is off and 22nd.gate is up", "only of a powered box"),
        (f"box.power is off or ({OWN})", None),
        (f"box.power is on and {OWN}", None),
        (f"{OWN} and 22nd.gate_position is not up and 22nd.gate_position is not down", None),
    ],
)
def test_a_claim_that_no_logic_could_break_is_pointed_out(crossbuck, edited, claim, why):
    site = edited(OWN, claim)
    found = own_claim(crossbuck("prove", site, "--json"))
    assert found["answer"] == "proved"
    if why is None:
        assert found["why_vacuous"] is None
    else:
        assert why in found["why_vacuous"]
        assert found["why_vacuous"] in " ".join(crossbuck("prove", site).stdout.split())


def test_dropping_an_assumption_tells_why_it_is_needed(crossbuck, tmp_path):
    options = ("--without", "turning-back", "--counterexample", "c.csv")
    printed = crossbuck("prove", "st-louis-bevo", *options, status=1).stdout
    assert "the train heads" in printed
    assert "the train heads" in (tmp_path / "c.csv").read_text()


def test_running_out_of_time_is_no_pass(crossbuck):
    printed = crossbuck("prove", TAMPA, "--time-limit", "0.001", status=1).stdout
    assert "UNKNOWN" in printed
    assert "the time limit was reached" in printed
    assert printed.splitlines()[-1].startswith("NOT PROVED")


def test_boxes_that_drift_apart_break_a_claim_that_spans_them(crossbuck, tmp_path):
    (tmp_path / "two.toml").write_text(TWO_BOXES % 3)
    found = own_claim(
        crossbuck("prove", "two.toml", "--counterexample", "c.csv", "--json", status=1)
    )
    assert found["answer"] == "false"
    assert "a.ns is green and" in crossbuck("replay", "two.toml", "c.csv", status=1).stdout


def test_boxes_that_keep_step_do_so_only_as_in_a_replay(crossbuck, tmp_path):
    (tmp_path / "two.toml").write_text(TWO_BOXES % 2)
    assert own_claim(crossbuck("prove", "two.toml", "--json"))["assumptions"] == ["on-time"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--time-limit", "0"), "Give seconds above 0"),
        (("--time-limit", "nan"), "Give seconds above 0"),
        (("--without", "folowing"), "Did you mean following?"),
        (("--box", "east"), "has no box"),
    ],
)
def test_a_bad_option_is_refused(crossbuck, options, words):
    assert words in crossbuck("prove", TAMPA, *options, status=2).stderr


def test_a_malformed_claim_is_refused_with_its_place(crossbuck, edited):
    error = crossbuck("prove", edited(OWN, "3XT is ocupied"), status=2).stderr
    assert "column 8" in error


def test_the_manual_gives_each_assumption_in_the_command_s_words():
    page = (ROOT / "docs/proof.md").read_text()
    assert all(f"| `{name}` | {text} |" in page for name, text in ASSUMPTIONS.items())
