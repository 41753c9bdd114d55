"""A track with one approach, under a block signal with no circuit beyond it."""

import pytest

from tests.circuits.cycles import shown
from tests.conftest import ROOT

SITE = ROOT / "mutants" / "remainder.toml"


def test_the_last_block_signal_shows_yellow_at_best(story):
    assert shown(story("10-50 1WT; 40-55 1XT", SITE), "home") == "0 yellow, 10 red, 57 yellow"


@pytest.mark.parametrize("approach", ["10-25 1WT", "10-15 1WT"], ids=["seen", "held"])
def test_a_short_warning_from_the_side_with_the_approach_alarms(story, approach):
    street = story(f"{approach}; 20-30 1XT", SITE, breaks={"UNDER_MINIMUM", "GATE_NOT_DOWN"})
    assert street.spans("22nd.alarm") == [(20, None)]


def test_a_train_from_the_other_side_is_owed_no_warning(story):
    assert story("10-30 1XT; 20-60 1WT", SITE).spans("22nd.alarm") == []


def test_a_train_that_vanishes_as_it_leaves_the_island_is_held_for(story):
    assert story("10-40 1XT; 20-39 1WT", SITE).spans("22nd.gate", "down") == [(15, 49)]


def test_a_train_that_reappears_within_the_hold_alarms(story):
    assert story("10-20 1WT; 25-40 1WT", SITE).spans("22nd.alarm") == [(25, None)]


def test_a_gate_that_has_fallen_by_itself_does_not_hasten_a_lever_s_signal(story):
    street = story("10 22nd.gate_position down; 35 lever rr", SITE, breaks={"GATE_SLOW_TO_RISE"})
    assert street.spans("sig", "green") == [(40, None)]
