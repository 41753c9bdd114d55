"""The whole of `make mutants`, on a few mutants and a story or two."""

import subprocess
import sys

import pytest

from tests.conftest import ROOT

DRIVER = """
import pathlib, sys
from mutants import __main__, reasons, run
run.STORIES[:], run.DAYS[:] = [sys.argv[1]], []
reasons.LIST = pathlib.Path(sys.argv[2])
sys.exit(__main__.main(["garden-railway", "--every", "--kills", *sys.argv[3:]]))
"""
STORY = """
from tests.conftest import shipped
from tests.stories import Street, play, rows_of

def test_a_train():
    street = Street(play(shipped("garden-railway"), rows_of("10-14 W; 17-22 X; 25-29 E")), None)
    assert street.spans("lane.gate", "down") == [(11, {})]
"""
TOLD = "lane.pre_warned: halved"
CLAIMED = "ac_power.steady: ac_power:on bridged"
SHORTENING = "lane.1.west.due: halved"
ALARM = "lane.up_lost: halved"


@pytest.fixture
def mutants(tmp_path):
    def run(*names, status, listed="", story_ends=24):
        story, written = tmp_path / "test_story.py", tmp_path / "survivors.toml"
        story.write_text(STORY.format(story_ends))
        written.write_text(listed)
        options = [f"--only={name}" for name in names]
        result = subprocess.run(
            [sys.executable, "-c", DRIVER, story, written, *options],
            cwd=ROOT,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert result.returncode == status, result.stdout + result.stderr
        return result.stdout if status < 2 else result.stderr

    return run


def test_kills_and_survivors_are_told_apart_and_a_crash_is_no_kill(mutants):
    buzzing = "ac_power.fitted: ac_power.fitted inverted"
    printed = mutants(TOLD, CLAIMED, buzzing, ALARM, status=0)
    assert f"{TOLD}: caught by a story" in printed
    assert f"{CLAIMED}: caught by a proof: with the mains off" in printed
    assert f"{buzzing}: caught by a proof: every scan settles" in printed
    assert "Not a kill, crashed: 1, of which something else then caught 1." in printed
    assert f"needlessly (proved to shorten none)\n    garden-railway: {ALARM}\n" in printed


def test_no_written_reason_excuses_a_survivor_that_shortens_a_warning(mutants):
    listed = f"""[[survivors]]
        reason = "It hardly matters."
        mutants = ["garden-railway: {SHORTENING}", "garden-railway: {TOLD}"]"""
    printed = mutants(SHORTENING, TOLD, status=1, listed=listed)
    assert f"{SHORTENING}: it survives. It shortens a warning, given: 10.000 W occupied" in printed
    assert f"{TOLD}: it is caught, so take it out of survivors.toml." in printed
    assert "1 were seen to shorten a warning, and 0 of those are caught." in printed


def test_a_story_that_fails_with_no_mutant_stops_the_run(mutants):
    assert "the tests fail with no mutant" in mutants(TOLD, status=2, story_ends=25)
