"""Claims about a crossing's warning devices, indicators and alarm."""

from crossbuck_circuits.network import ALWAYS, NEVER, Expr, all_of, any_of
from crossbuck_circuits.plan import Crossing, ExitGates, Gates

from ...units import setting
from ..terms import Before, Since, begins, ends, held
from .view import Statements, View


def crossing(view: View, plan: Crossing) -> Statements:
    warns, calls = view.warns(plan), view.train_calls(plan)
    for name in filter(None, [plan.test, *plan.warn_on]):
        up = view.on(name) if name in view.signals else view.relay(name)
        yield f"it warns while {name} is on", up & ~warns
    if plan.lights:
        down = view.gates(plan, "down") if plan.gates else NEVER
        yield (
            "the bell rings for a train" + " until the gates are down" * bool(plan.gates),
            calls & ~down & ~view.on(plan.signal("bell")),
        )
    if plan.gates:
        yield from _gates(view, plan, plan.gates, calls)
    if plan.supervised:
        broken = ~view.on(plan.signal("interconnect"))
        yield "a broken interconnect preempts", broken & ~view.on(plan.signal("preempt"))
    if plan.indicator:
        yield from _indicators(view, plan)
    yield (
        f"the alarm stays on until {plan.reset} is pressed",
        ends(view.on(plan.signal("alarm"))) & ~view.on(plan.reset),
    )


def _gates(view: View, plan: Crossing, gates: Gates, calls: Expr) -> Statements:
    warns, alarm = view.warns(plan), view.on(plan.signal("alarm"))
    down, pre_warning = view.shows(plan.signal("gate"), "down"), setting(gates.pre_warning_ms)
    yield "the gates are never sent up while a train calls", ends(down) & calls
    yield "it warns while a gate is not up", (down | ~view.gates(plan, "up")) & ~warns
    yield (
        f"the gates are sent down once it has warned for {pre_warning} with a train calling",
        calls & held(calls, gates.pre_warning_ms) & ~down,
    )
    # Until the street has been let go, the warning is the one that a power cut began.
    yield (
        f"the gates are never sent down on less than {pre_warning} of warning",
        begins(down) & Since(~warns, ALWAYS) & ~held(warns, gates.pre_warning_ms),
    )
    late_ms = view.timing.gate_late_ms
    yield (
        f"a gate that is over {setting(late_ms)} late for a train raises the alarm",
        held(calls & down & ~view.gates(plan, "down"), gates.down_ms + late_ms + 1) & ~alarm,
    )
    if gates.repeated:
        yield (
            "the gate-down output is on only with the gates sent down, and there",
            view.on(plan.signal("gate_down")) & ~(down & view.gates(plan, "down")),
        )
    if gates.exit:
        yield from _exit_gates(view, plan, gates.exit, down)


def _exit_gates(view: View, plan: Crossing, gates: ExitGates, entrance_down: Expr) -> Statements:
    down = view.shows(plan.signal("exit_gate"), "down")
    closing = entrance_down & all_of(~view.shows(gate, "up") for gate in plan.gate_positions)
    yield (
        f"the exit gates wait until the others have been closing for {setting(gates.delay_ms)}",
        down & ~held(closing, gates.delay_ms),
    )
    yield (
        "it warns while an exit gate is not up",
        (down | ~view.shows(plan.signal("exit_gate_position"), "up")) & ~view.warns(plan),
    )
    if gates.loop:
        train = view.any_occupied(track.island for track in plan.tracks)
        yield (
            f"the exit gates never come down on a vehicle on {gates.loop}, and rise for one"
            " until the train is there",
            down & view.shows(gates.loop, "occupied") & ~(Before(down) & train),
        )


def _indicators(view: View, plan: Crossing) -> Statements:
    name, warns = plan.signal("indicator"), view.warns(plan)
    green, proved = view.shows(name, "green"), view.on(plan.signal("lamps_proved"))
    pressed, crossed = any_of(map(view.on, plan.buttons)), view.any_occupied(plan.cross_line)
    yield f"{name} is green only with the lamps proved working", green & ~(warns & proved)
    yield (
        f"{name} is red with the lamps out, a button on, or a train on a cross line",
        ((warns & ~proved) | pressed | crossed) & ~view.shows(name, "red"),
    )
    if plan.cross_line:
        cross, clear = plan.signal("cross_indicator"), plan.signal("cross_clear")
        proceed = view.shows(cross, "green")
        fouled = view.any_occupied(track.island for track in plan.tracks)
        yield f"{name} and {cross} never show proceed together", green & proceed
        yield (
            f"{cross} never shows proceed across a train, nor clears while one calls",
            (proceed & fouled) | (begins(proceed) & view.train_calls(plan)),
        )
        yield f"{clear} is lit only with the cross line clear", view.on(clear) & crossed
