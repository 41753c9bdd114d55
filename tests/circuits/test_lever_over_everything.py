"""A lever over a crossing that has exit gates, a diamond, proved lamps and track clearance."""

from tests.conftest import ROOT

SITE = ROOT / "mutants" / "remainder.toml"


def test_the_signalled_engine_does_not_raise_the_exit_gates_as_it_works_the_loop(story):
    street = story("10 siding rr; 65-100 XT; 70-90 loop; 110 siding st", SITE)
    assert street.spans("x.exit_gate", "down") == [(27, 115)]
    assert street.spans("dwarf", "green") == [(60, 110)]


def test_the_cross_line_has_red_for_as_long_as_the_lever_or_an_engine_calls(story):
    street = story("10 siding rr; 70-200 CR; 100 siding st; 300-310 XT", SITE)
    assert street.spans("x.cross_indicator", "red") == [(10, 105), (300, 312)]
    assert street.spans("x.cross_indicator", "green") == [(105, 202)]


def test_a_lamp_that_goes_out_puts_the_signal_to_red(story):
    street = story("10 siding rr; 65-70 x.lamps_proved off; 100 siding st", SITE)
    assert street.spans("dwarf", "green") == [(60, 65), (70.02, 100)]


def test_a_vehicle_behind_an_exit_gate_that_is_stuck_down_holds_the_signal(story):
    street = story(
        "10 siding rr; 20 x.exit_gate_position down; 25-200 loop",
        SITE,
        until=150,
        breaks={"GATE_SLOW_TO_RISE"},
    )
    assert street.spans("dwarf", "green") == []


def test_a_gate_that_lifts_for_a_moment_holds_the_signal_through_a_new_clearance(story):
    gate = "20 G moving; 25 G down; 80 G moving; 80.1 G down".replace("G", "x.gate_position")
    street = story(f"10 siding rr; {gate}", SITE, until=150, breaks={"GATE_LATE"})
    assert street.spans("dwarf", "green") == [(60, 80), (127, None)]


def test_a_second_throw_clears_the_track_again_though_the_gates_never_rose(story):
    text = "10 siding rr; 25 x.gate_position down; 70 siding st; 80 siding rr"
    street = story(text, SITE, until=150)
    assert street.spans("corner.b", "green")[-1] == (86, 121)
    assert street.spans("dwarf", "green") == [(60, 70), (127, None)]
