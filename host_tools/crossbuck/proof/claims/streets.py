"""Claims about traffic lights, and the levers that stop them."""

from crossbuck_circuits.network import Expr, all_of, any_of
from crossbuck_circuits.plan import Crossing, Lever, TrackClearance, TrafficLights

from ...errors import listed
from ...units import setting
from ..terms import Before, Lasted, Since, Within, begins, ends, held
from .view import Statements, View


def traffic_lights(view: View, plan: TrafficLights) -> Statements:
    heads, shows = [phase.signal for phase in plan.phases], view.shows
    for head in heads:
        green, yellow, red = (shows(head, colour) for colour in ("green", "yellow", "red"))
        flashing = shows(head, "flashing_yellow")
        yield (
            f"{head} is green only with every other light red",
            green & any_of(~shows(other, "red") for other in heads if other != head),
        )
        yield (
            f"{head} turns green only after {setting(plan.all_red_ms)} of all-red",
            begins(green) & ~Lasted(_all_red(view, plan), plan.all_red_ms),
        )
        # One that is put back in the millisecond that it was lit has not been seen.
        yield f"{head} goes to red only by way of yellow", red & Lasted(green | flashing, 1)
        yield (
            f"nothing shortens the {setting(plan.yellow_ms)} yellow of {head}",
            ends(yellow) & ~Lasted(yellow, plan.yellow_ms),
        )
    crossings = [view.crossing(name) for name in plan.preempted_by]
    allowed = [name for name in (plan.clearance and plan.clearance.signal, plan.dwell) if name]
    for crossing in crossings:
        greens = any_of(shows(head, "green") for head in heads if head not in allowed)
        yield (
            f"while {crossing.name} preempts, no light flashes, and none is green"
            + (f" but {listed(allowed)}" if allowed else ""),
            view.on(crossing.signal("preempt"))
            & (greens | any_of(shows(head, "flashing_yellow") for head in heads)),
        )
    if plan.clearance:
        yield from _track_clearance(view, plan, plan.clearance, crossings[0])


def _all_red(view: View, plan: TrafficLights) -> Expr:
    return all_of(view.shows(phase.signal, "red") for phase in plan.phases)


def _track_clearance(
    view: View, lights: TrafficLights, plan: TrackClearance, crossing: Crossing
) -> Statements:
    green, calls = view.shows(plan.signal, "green"), view.train_calls(crossing, advance=True)
    preempt = view.on(crossing.signal("preempt"))
    transfer_ms = lights.yellow_ms + lights.all_red_ms
    yield (
        f"from any point of the cycle, a train turns {plan.signal} green"
        f" within {setting(transfer_ms)}",
        held(calls, transfer_ms) & ~Since(green, preempt),
    )
    served = Lasted(green & preempt, plan.green_ms)
    yield (
        f"that green lasts {setting(plan.green_ms)}, and until the gates are down",
        ends(green) & Before(calls) & calls & ~(served & view.gates(crossing, "down")),
    )


def lever(view: View, plan: Lever) -> Statements:
    name, green = plan.signal.name, view.relay(f"{plan.signal.name}.green")
    if not plan.signal.lit_by:
        green = view.shows(name, "green")
    lights = [each for each in view.site.traffic_lights if each.name in plan.lights]
    crossings = [view.crossing(name) for name in plan.crossings]
    stopped = all_of(_all_red(view, each) for each in lights) & all_of(map(view.warns, crossings))
    stopped &= all_of(view.shows(c.signal("gate"), "down") for c in crossings if c.gates)

    safe = all_of(held(_all_red(view, each), each.all_red_ms) for each in lights)
    for crossing in crossings:
        safe &= held(view.warns(crossing), max(crossing.warning_ms, crossing.minimum_warning_ms))
        safe &= view.gates(crossing, "down")
        if crossing.gates and crossing.gates.exit:
            safe &= view.shows(crossing.signal("exit_gate_position"), "down")
    shown = view.shows(name, "green")
    yield f"{name} is clear only once the street has stood stopped", shown & ~(stopped & safe)
    for each in view.site.preempted_for(plan):
        reds = [view.shows(p.signal, "red") for p in each.phases if p.signal != each.dwell]
        answered = held(all_of(reds), each.all_red_ms)
        if each.clearance:
            preempt = view.on(view.crossing(each.preempted_by[0]).signal("preempt"))
            queue = view.shows(each.clearance.signal, "green") & preempt
            answered &= Since(Lasted(queue, each.clearance.green_ms), preempt)
        yield f"{name} is clear only once {each.name} has been preempted", shown & ~answered
    for crossing in (each for each in crossings if each.cross_line):
        other = view.shows(crossing.signal("cross_indicator"), "green")
        yield (
            f"{name} is never clear against the cross line at {crossing.name}",
            shown & (other | view.any_occupied(crossing.cross_line)),
        )

    asked = ~view.shows(plan.name, "st")
    if plan.island:
        asked &= ~view.shows(plan.name, "auto") | view.any_occupied([plan.island, *plan.approach])
    yield f"{name} is clear only while the lever or a train asks for it", shown & ~asked
    if plan.release_ms:
        yield (
            f"the street waits {setting(plan.release_ms)} after {name} goes to red",
            Within(ends(green), plan.release_ms) & ~stopped,
        )
    if plan.island:
        island = view.occupied(plan.island)
        timed_out = held(
            ~view.shows(plan.name, "auto") & ~view.shows(plan.name, "rr"), plan.time_out_ms
        )
        yield (
            f"the street is not let go onto a signalled train on {plan.island.name},"
            f" short of {setting(plan.time_out_ms)} at st",
            Since(green, island & ~timed_out) & ~stopped,
        )
    for fire in filter(None, (each.fire for each in lights)):
        yield f"{name} does not clear while {fire} is on", begins(green) & view.on(fire)
