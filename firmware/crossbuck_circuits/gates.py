"""Gate control: pre-warning, the position contacts, and what they do to the lights and bell."""

from dataclasses import dataclass

from . import signals
from .case import Case
from .network import ALWAYS, NEVER, Expr, Relay, all_of, any_of
from .plan import Crossing, ExitGates, Gates


@dataclass(frozen=True)
class GateControl:
    lights: Expr
    bell: Expr
    lower: Expr
    alarm: Expr
    down: Expr  # the gates that face the traffic have been sent down, and are there
    lower_exit: Expr
    shut: Expr  # and so have any exit gates


def gate_control(
    case: Case, crossing: Crossing, gates: Gates, call: Expr, opened: Expr
) -> GateControl:
    """`opened` is false from boot until the street is first let go."""
    name = crossing.name
    ends = [_ends(case, gate, signals.GATE_POSITION) for gate in crossing.gate_positions]
    is_up, is_down = all_of(up for up, _ in ends), all_of(down for _, down in ends)
    exit_up = exit_down = ALWAYS
    if gates.exit:
        position = crossing.signal("exit_gate_position")
        exit_up, exit_down = _ends(case, position, signals.EXIT_POSITION)

    all_up = case.steady(name, "proved_up", is_up & exit_up)
    lights = case.relay(f"{name}.flashing", call | ~all_up)
    # This times the lights, not the call, so a train during the rise gets no second pre-warning.
    pre_warned = case.timer(f"{name}.pre_warned", lights, gates.pre_warning_ms)
    lower = case.relay(f"{name}.lower", call & (pre_warned | ~opened))
    down = lower & case.steady(name, "proved_down", is_down)

    alarm = _supervise(case, f"{name}.down", lower, is_down, gates.down_ms)
    alarm |= _supervise(case, f"{name}.up", ~lower, is_up, gates.up_ms)
    if not gates.exit:
        return GateControl(lights, call & ~down, lower, alarm, down, NEVER, down)

    closing = lower & all_of(~up for up, _ in ends)
    lower_exit = _exit_gates(case, crossing, gates.exit, closing)
    all_down = down & case.steady(name, "exit_proved_down", exit_down)
    alarm |= _supervise(case, f"{name}.exit_down", lower_exit, exit_down, gates.down_ms)
    alarm |= _supervise(case, f"{name}.exit_up", ~lower_exit, exit_up, gates.up_ms)
    return GateControl(
        lights, call & ~all_down, lower, alarm, down, lower_exit, all_down & lower_exit
    )


def _ends(case: Case, position: str, kind: signals.Kind) -> tuple[Expr, Expr]:
    case.terminals(position, kind)
    return case.shows(position, "up"), case.shows(position, "down")


def _exit_gates(case: Case, crossing: Crossing, plan: ExitGates, closing: Expr) -> Relay:
    """They leave a way out until the way in is closing, and for any vehicle on the loop."""
    lower = Relay(f"{crossing.name}.lower_exit")
    waited = case.timer(f"{crossing.name}.exit_delay", closing, plan.delay_ms)
    empty = ALWAYS
    if plan.loop:
        (clear,) = case.terminals(plan.loop, signals.VEHICLE_LOOP)
        train = any_of(case.occupied(track.island) for track in crossing.tracks)
        # A train works the loop too, and must not raise the gates as it passes.
        empty = case.proved(plan.loop, "vacant", clear, case.timing.loss_of_shunt_ms) | (
            lower & train
        )
    return case.wire(lower, waited & empty)


def _supervise(case: Case, name: str, sent: Expr, there: Expr, travel_ms: int) -> Expr:
    """The gate is late, or has left the position that it had reached."""
    timing = case.timing
    late = case.timer(f"{name}_late", sent & ~there, travel_ms + timing.gate_late_ms + 1)
    reached = case.stick(f"{name}_reached", pick=there, hold=sent)
    return late | case.timer(f"{name}_lost", reached & ~there, timing.gate_off_position_ms)
