"""The Pacific Electric's block signals, switch indicators, approach lighting and autoflag."""

import pytest

from tests.circuits.cycles import shown

SITE = "pacific-electric"
NORTHWARD = [("0T", 45), *((f"{n}T", 45) for n in range(1, 6))]
NORTHWARD += [("6T", 18), ("ST", 26), ("XT", 1), ("NT", 26)]
SOUTHWARD = [("NT", 26), ("XT", 1), ("ST", 26), ("1T", 18), *((f"{n}T", 45) for n in range(2, 8))]
SIGNALS = [f"{track}{block}" for track in range(1, 5) for block in range(1, 7)]


def train(at, track):
    """At 40 mph a block takes 45 s, and the train takes 4 s to pass a joint."""
    text = ""
    for section, takes in NORTHWARD if track <= 2 else SOUTHWARD:
        text += f"{at}-{at + takes + 4} {track}{section}; "
        at += takes
    return text


@pytest.mark.parametrize(("track", "first"), [(1, 55), (2, 55), (3, 36)])
def test_a_train_leaves_a_red_and_then_a_yellow_behind_it_on_its_own_track(story, track, first):
    street = story(train(10, track), SITE)
    for block in range(1, 7):
        enters = first + 45 * (block - 1)
        green = enters + 96 if (track, block) not in {(1, 6), (2, 6)} else enters + 77
        assert shown(street, f"{track}{block}") == (
            f"0 green, {enters} red, {enters + 51} yellow, {green} green"
        )
    others = {shown(street, name) for name in SIGNALS if not name.startswith(str(track))}
    assert others == {"0 green", "0 dark"}


def test_trains_2_min_apart_meet_only_greens(story):
    street = story(train(10, 1) + train(130, 1) + train(250, 1), SITE)
    for block in range(1, 7):
        ends = [end for _, end in street.spans(f"1{block}", "green")]
        assert ends == [start + 45 * block for start in (10, 130, 250)] + [None]


def test_a_train_that_closes_up_meets_a_yellow_and_then_a_red(story):
    street = story("10 13T occupied; 20-70 11T; 65 12T occupied", SITE)
    assert shown(street, "11") == "0 green, 20 red, 72 yellow"
    assert shown(street, "12") == "0 green, 10 yellow, 65 red"
    assert shown(street, "13") == "0 green, 10 red"


def test_a_brief_loss_of_shunt_does_not_clear_a_signal(story):
    assert shown(story("10-30 12T; 31.999-50 12T", SITE), "12") == "0 green, 10 red, 52 green"


def test_each_section_of_a_block_holds_its_signal(story):
    street = story("10-20 16T; 30-40 1ST; 100-110 1NT", SITE)
    assert street.spans("16", "red") == [(10, 22), (30, 42)]
    assert street.spans("16", "yellow") == [(100, 112)]


def test_an_open_switch_protects_itself_as_a_train_would(story):
    street = story("10 SW1 moving; 12 SW1 reverse; 50 SW1 moving; 52 SW1 normal", SITE)
    assert shown(street, "14") == "0 green, 10 red, 52.02 green"
    assert shown(street, "13") == "0 green, 10 yellow, 52.02 green"


def test_a_switch_indicator_shows_a_train_from_two_blocks_away_until_it_has_passed(story):
    street = story(train(10, 1) + train(500, 4), SITE)
    assert street.spans("SW1_indicator") == [(100, 241)]
    assert street.spans("SW4_indicator") == [(571, 712)]


def test_an_approach_lit_signal_shows_only_while_a_train_is_in_the_block_before_it(story):
    street = story(train(10, 4), SITE)
    assert shown(street, "41") == "0 dark, 10 green, 36 red, 42 dark"
    for block in range(2, 7):
        enters = 36 + 45 * (block - 1)
        assert shown(street, f"4{block}") == (
            f"0 dark, {enters - 45} green, {enters} red, {enters + 6} dark"
        )


def test_an_approach_lit_signal_lights_with_the_aspect_that_the_track_ahead_calls_for(story):
    street = story("10 45T occupied; 20-70 43T; 65 44T occupied", SITE)
    assert shown(street, "44") == "0 dark, 20 yellow, 65 red, 72 dark"
    assert shown(street, "45") == "0 dark, 65 red"


def test_a_power_cut_shows_red_on_every_signal_until_the_track_is_proved_clear(story):
    street = story("10-20 box.power off", SITE)
    assert [street.spans(name, "red") for name in SIGNALS] == [[(10, 22)]] * 24
    assert street.spans("oneonta.autoflag") == [(10, 22)]
    assert street.spans("SW1_indicator") == [(10, 22)]


@pytest.mark.parametrize(("track", "starts"), [(1, 298), (2, 298), (3, 10), (4, 10)])
def test_the_autoflag_swings_from_the_approach_until_the_train_has_crossed(story, track, starts):
    street = story(train(10, track), SITE)
    assert street.spans("oneonta.autoflag") == [(starts, starts + 33)]
    assert street.spans("oneonta.bell") == [(starts, starts + 33)]
    assert street.spans("oneonta.alarm") == []


def test_the_autoflag_keeps_swinging_for_a_second_train(story):
    assert story(train(10, 3) + train(35, 4), SITE).spans("oneonta.autoflag") == [(10, 68)]
