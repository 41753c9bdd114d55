"""Traffic lights: the timed cycle, and what trains, levers and the fire brigade do to it.

Whatever interrupts them only chooses which phase is wanted. The lamps then get there by way of a
whole yellow and a whole all-red.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from . import signals
from .case import Case
from .crossing import Street
from .levers import LeverCall
from .network import ALWAYS, NEVER, Expr, Relay, all_of, any_of
from .plan import TrackClearance, TrafficLights

Wishes = list[tuple[str, Expr]]  # phases that are asked for, the most urgent first


@dataclass(frozen=True)
class _Head:
    signal: str
    green: Relay
    yellow: Relay
    seen: Relay  # it has been green or flashing for long enough to be seen


@dataclass(frozen=True)
class Lights:
    """What a set of traffic lights tells the levers."""

    stopped: Expr  # every light has been red for the all-red time
    preempted: Expr  # any queue has had its green, and every light but the dwell phase's is red


def wire_lights(
    case: Case, plan: TrafficLights, streets: Sequence[Street], levers: Sequence[LeverCall]
) -> Lights:
    name = plan.name
    flashing = Relay(f"{name}.flashing_yellow") if plan.fire else NEVER
    heads = [_head(case, phase.signal, flashing) for phase in plan.phases]
    any_green, any_yellow = any_of(h.green for h in heads), any_of(h.yellow for h in heads)
    red = ~any_green & ~any_yellow & ~flashing
    yellow_over = case.timer(f"{name}.yellow_over", any_yellow, plan.yellow_ms)
    all_red = case.timer(f"{name}.all_red", red, plan.all_red_ms)

    preempt = any_of(street.preempt for street in streets)
    fire = NEVER
    if plan.fire:
        # Trains outrank fire engines.
        held = preempt | any_of(lever.signalled for lever in levers)
        called = case.steady(plan.fire, "steady", case.contact(plan.fire))
        fire = case.relay(f"{name}.fire", called & ~held)
    cleared: Expr = ALWAYS
    if plan.clearance:
        green = {head.signal: head.green for head in heads}
        cleared = _track_clearance(case, name, plan.clearance, streets[0], green)
    wanted = _wanted(case, plan, heads, preempt, cleared, levers, ~fire)

    for head in heads:
        ending = (head.green & ~wanted[head.signal] & ~fire) | (flashing & ~fire)
        case.wire(head.yellow, (ending & head.seen) | (head.yellow & ~yellow_over))
    if isinstance(flashing, Relay):
        case.wire(flashing, fire & ~any_yellow & (flashing | any_green | (all_red & red)))
    for head in heads:
        case.wire(head.green, wanted[head.signal] & (head.green | (all_red & red)))
    for head in heads:
        yellow = head.yellow | flashing
        lamps = head.green | yellow, yellow, head.green, flashing
        case.drive(head.signal, signals.TRAFFIC_LIGHT, *lamps)
    lit = any_of(head.green | head.yellow for head in heads if head.signal != plan.dwell)
    return Lights(all_red & red, cleared & ~lit & ~flashing)


def _head(case: Case, signal: str, flashing: Expr) -> _Head:
    green = Relay(f"{signal}.green")
    # A red stays red if a train calls in the very millisecond that it was to turn green.
    seen = case.timer(f"{signal}.seen", green | flashing, 1)
    return _Head(signal, green, Relay(f"{signal}.yellow"), seen)


def _wanted(
    case: Case,
    plan: TrafficLights,
    heads: list[_Head],
    preempt: Expr,
    cleared: Expr,
    levers: Sequence[LeverCall],
    steady: Expr,
) -> dict[str, Relay]:
    """The one phase, at most, that should be green."""
    green = {head.signal: head.green for head in heads}
    stopped = any_of(lever.stop for lever in levers if plan.name in lever.plan.lights)

    wishes: Wishes = []
    if plan.clearance:
        wishes.append((plan.clearance.signal, preempt & ~cleared))
    if plan.dwell:
        wishes.append((plan.dwell, preempt))
    for lever in levers:
        wishes += [(held, lever.stop & ~preempt) for held in lever.plan.holds if held in green]
    if plan.exit:
        waiting = case.stick(f"{plan.name}.exiting", pick=preempt, hold=preempt | ~green[plan.exit])
        wishes.append((plan.exit, waiting & ~preempt))

    asked = {
        signal: turn & ~preempt & ~any_of(wish for _, wish in wishes)
        for signal, turn in _cycle(case, plan, heads).items()
    }
    for place, (signal, wish) in enumerate(wishes):
        asked[signal] |= wish & all_of(~earlier for _, earlier in wishes[:place])
    return {s: case.relay(f"{s}.wanted", ask & steady & ~stopped) for s, ask in asked.items()}


def _cycle(case: Case, plan: TrafficLights, heads: list[_Head]) -> dict[str, Expr]:
    """Each phase's turn. After any interruption, the next is the one after the last that ran."""
    if len(heads) == 1:
        return {heads[0].signal: ALWAYS}
    ran = [head.green & head.seen for head in heads]
    last = [
        case.stick(f"{head.signal}.ran_last", ran[n], ~any_of(ran[:n] + ran[n + 1 :]))
        for n, head in enumerate(heads[:-1])
    ]
    between = ~any_of(head.green for head in heads)
    turns = {}
    for head, phase, due in zip(heads, plan.phases, [~any_of(last), *last], strict=True):
        over = case.timer(f"{head.signal}.green_over", head.green, phase.green_ms or 0)
        turns[head.signal] = (head.green & ~over) | (between & due)
    return turns


def _track_clearance(
    case: Case, name: str, plan: TrackClearance, street: Street, green: dict[str, Relay]
) -> Relay:
    """Up once the queue has had its green, and no more traffic can join it.

    A green that ended before the gates were down would let a new queue form: the preempt trap.
    """
    call_stands = street.preempt & ~case.pulse(f"{name}.new_call", street.train)
    served = case.timer(f"{name}.queue_served", call_stands & green[plan.signal], plan.green_ms)
    shut_off = street.closed | ~street.train
    return case.stick(f"{name}.track_cleared", pick=served, hold=call_stands & shut_off)
