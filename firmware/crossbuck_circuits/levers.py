"""A watchman's lever, which stops the street and then signals the engine."""

from dataclasses import dataclass

from . import aspects, signals
from .case import Case
from .network import NEVER, Expr, Relay, any_of
from .plan import Circuit, Lever

BELL_MS = 3000


@dataclass(frozen=True)
class LeverCall:
    plan: Lever
    asked: Expr
    green: Relay
    stop: Expr  # the street must be stopped
    signalled: Expr  # a move has been given its signal, so not even a fire call ends the stop


def lever_call(case: Case, plan: Lever) -> LeverCall:
    """The half that the street obeys. `lever_signal` wires the other."""
    name, green = plan.name, Relay(f"{plan.signal.name}.green")
    # Both start from boot too: the signal may have been green just before the power was cut.
    stood_red = case.timer(f"{name}.signal_stood_red", ~green, plan.release_ms)
    signalled: Expr = ~stood_red
    held = NEVER
    if plan.island:
        st, rr = case.terminals(name, signals.AUTO_LEVER)
        approaching = _approaching(case, plan, plan.island)
        train = case.occupied(plan.island) | approaching
        held = _hold(case, plan, approaching, ~st & ~case.occupied(plan.island))
        asked: Expr = case.relay(f"{name}.asked", ~st & (rr | train))
        signalled |= _lock(case, plan, plan.island, signalled, st)
    else:
        (asked,) = case.terminals(name, signals.LEVER)
    restored = case.timer(f"{name}.restored", ~asked, plan.release_ms)
    signalled = case.relay(f"{name}.signalled", signalled)
    return LeverCall(
        plan, asked, green, case.relay(f"{name}.stop", ~restored | signalled | held), signalled
    )


def lever_signal(case: Case, call: LeverCall, stopped: Expr, fire: Expr) -> None:
    """`stopped` is closed once all that the lever stops has been so for long enough."""
    asked = case.timer(f"{call.plan.name}.steady", call.asked, case.timing.bounce_ms)
    case.wire(call.green, asked & stopped & (call.green | (~fire & case.settled())))
    aspects.show(case, call.plan.signal, "red", green=call.green)


def _hold(case: Case, plan: Lever, approaching: Expr, expected: Expr) -> Expr:
    """A train that vanishes short of the street may only have lost its shunt."""
    if not plan.approach:
        return NEVER
    vanished = ~any_of(map(case.shunted, plan.approach))
    over = case.timer(f"{plan.name}.hold_over", vanished, case.timing.approach_hold_ms)
    pick = approaching & case.settled()
    return case.stick(f"{plan.name}.hold", pick, hold=expected & ~over)


def _lock(case: Case, plan: Lever, island: Circuit, signalled: Expr, st: Expr) -> Relay:
    """The street is not let go onto a train that has accepted its signal."""
    lock = Relay(f"{plan.name}.locked")
    timed_out = case.timer(f"{plan.name}.time_out", lock & st, plan.time_out_ms)
    return case.wire(lock, case.occupied(island) & (signalled | (lock & ~timed_out)))


def _approaching(case: Case, plan: Lever, island: Circuit) -> Expr:
    """The approach holds a train, other than one that has come through from the far side."""
    if not plan.approach:
        return NEVER
    name, on_island = plan.name, case.occupied(island)
    near = any_of(map(case.occupied, plan.approach))
    entered = case.pulse(f"{name}.entered", near)
    arrival = case.pulse(f"{name}.arrival", on_island)
    from_far_side = case.stick(f"{name}.from_far_side", pick=arrival & ~near, hold=on_island)

    receding = Relay(f"{name}.receding")
    expired = case.timer(f"{name}.stick_limit", receding, case.timing.stick_limit_ms)
    case.wire(receding, near & ~expired & ((entered & from_far_side) | receding))
    if plan.bell:
        bell = Relay(plan.bell)
        rung = case.timer(f"{name}.bell_rung", bell, BELL_MS)
        case.wire(bell, ~rung & ((entered & ~receding & case.settled()) | bell))
        case.drive(plan.bell, signals.RELAY, bell)
    return near & ~receding
