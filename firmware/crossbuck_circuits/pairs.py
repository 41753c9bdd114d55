"""Directional pairs, their stick and its time element, for track that runs in a street."""

from . import cut_outs
from .case import Case
from .network import Expr, Relay, any_of
from .plan import Pair, Track


def directional_pair(case: Case, name: str, pair: Pair, island: Expr) -> tuple[Expr, Expr]:
    """The start of each pulse of relay A, and an alarm for a pair that has been blinded."""
    on_a = ~case.steady(pair.a.name, "open", ~case.shunted(pair.a))
    on_b = ~case.steady(pair.b.name, "open", ~case.shunted(pair.b))

    # A stands first, so when both sections close in one scan the doubt counts as an approach.
    b = Relay(f"{name}.B")
    a = case.relay(f"{name}.A", on_a & ~b)
    case.wire(b, on_b | (b & on_a))
    # A section that stays shunted hides every later train, as an old cut-out would.
    held = on_a | on_b
    alarm = cut_outs.forgotten(case, name, held) | _blinded(case, name, held, island)
    return case.pulse(f"{name}.pulse", a), alarm


def _blinded(case: Case, name: str, held: Expr, island: Expr) -> Relay:
    """A whole train has crossed the street, and the pair has not opened since long before it."""
    stale = case.timer(f"{name}.stale", held, case.timing.time_element_ms)
    ready = case.stick(f"{name}.stale_before_train", pick=~island, hold=stale)
    crossed = case.stick(f"{name}.crossed_unseen", pick=ready & island, hold=stale)
    return case.relay(f"{name}.blinded", crossed & ~island)


def time_element_stick(case: Case, name: str, track: Track, pulses: list[Expr]) -> Expr:
    """Call for warning from a pulse until its train has crossed, or the time element has run."""
    time_ms = case.timing.time_element_ms
    pulse = any_of(pulses)
    stick = Relay(f"{name}.stick")

    run_out = case.timer(f"{name}.time_element", stick & ~pulse, time_ms)
    # A younger pulse cannot be from the train on the island: another is following.
    aged = case.timer(f"{name}.last_pulse_aged", stick & ~pulse, track.following_ms)
    # A flicker of the island is no train, and must not stand for the one that is on its way.
    on_island = case.steady(track.island.name, "shunted", case.shunted(track.island))
    crossed = case.stick(f"{name}.crossed", pick=on_island, hold=aged)
    release = (run_out | crossed) & ~case.occupied(track.island)
    case.wire(stick, pulse | (stick & ~release))

    # After a power cut a train may be in the dead space, past the pair.
    return stick | ~case.running_for("dead_space_time", time_ms)
