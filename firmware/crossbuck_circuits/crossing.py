"""One crossing: its tracks, its warning devices and its alarm."""

from collections.abc import Sequence
from dataclasses import dataclass

from . import controls, signals
from .auxiliaries import mains_lost
from .case import Case
from .gates import GateControl, gate_control
from .indicators import indicators, proving
from .network import ALWAYS, NEVER, Expr, Relay, any_of
from .plan import Crossing
from .track import track_circuits


@dataclass(frozen=True)
class Street:
    """What a crossing tells its traffic lights and its levers."""

    train: Expr  # something calls for warning, or is about to
    preempt: Expr
    closed: Expr  # its gates are down; or without gates, it warns
    protected: Expr  # it has been closed for long enough to signal a train over it


def wire_crossing(case: Case, crossing: Crossing, levers: Sequence[Expr], special: Expr) -> Street:
    """The calls of its levers and special relays can only add warning."""
    name = crossing.name
    tracks = [track_circuits(case, f"{name}.{track.name}", track) for track in crossing.tracks]
    trains, advance = any_of(t.call for t in tracks), any_of(t.advance for t in tracks)
    alarm = any_of(track.alarm for track in tracks) | mains_lost(case)

    connected = lamps_proved = ALWAYS
    if crossing.supervised:
        connected, failed = proving(case, crossing.signal("interconnect"))
        alarm |= failed
    if crossing.indicator:
        lamps_proved, failed = proving(case, crossing.signal("lamps_proved"))
        alarm |= failed

    # The street is not let go in front of a second train, since a queue would form on the tracks.
    # And if the traffic lights may not have heard the call, the advance time goes to the warning.
    call = Relay(f"{name}.call")
    early = advance & (call | ~connected)
    case.wire(call, trains | _test(case, crossing) | any_of(levers) | special | early)

    opened = Relay(f"{name}.opened")
    warning: Expr = call
    closed: Expr = call
    gates = None
    if crossing.gates:
        gates = gate_control(case, crossing, crossing.gates, call, opened)
        warning, closed, alarm = gates.lights, gates.down, alarm | gates.alarm

    # Until the street has been opened once, the box cannot know when its warning began.
    case.wire(opened, ~warning | opened)
    if any(track.approaches or track.spots for track in crossing.tracks):
        warned = case.timer(f"{name}.warned", warning, crossing.minimum_warning_ms)
        arrival = any_of(track.through_arrival for track in tracks)
        alarm |= case.relay(f"{name}.short_warning", arrival & opened & ~warned)

    preempt = warning | advance | ~connected
    _devices(case, crossing, call, gates, preempt)
    case.drive(crossing.signal("cut_out"), signals.LAMP, any_of(t.cut_out for t in tracks))
    latch = Relay(f"{name}.alarm")
    case.wire(latch, alarm | (latch & ~controls.button(case, crossing.reset).acts))
    case.drive(crossing.signal("alarm"), signals.LAMP, latch, latched=True)
    if crossing.indicator:
        indicators(case, crossing, warning, lamps_proved, trains | any_of(levers))

    protected = _protected(case, crossing, warning, gates) & lamps_proved if levers else NEVER
    return Street(call | advance, preempt, closed, protected)


def _devices(
    case: Case, crossing: Crossing, call: Expr, gates: GateControl | None, preempt: Expr
) -> None:
    signal, warning = crossing.signal, gates.lights if gates else call
    if crossing.lights:
        case.drive(signal("lights"), signals.WARNING, ~warning)
        case.drive(signal("bell"), signals.WARNING, ~(gates.bell if gates else call))
    if crossing.stop_sign:
        case.drive(signal("stop_sign"), signals.WARNING, ~warning)
    if crossing.autoflag:
        case.drive(signal("autoflag"), signals.WARNING, ~warning)
    if gates and crossing.gates:
        case.drive(signal("gate"), signals.GATE, ~gates.lower)
        if crossing.gates.exit:
            case.drive(signal("exit_gate"), signals.EXIT_GATE, gates.lower_exit)
        if crossing.gates.repeated:
            case.drive(signal("gate_down"), signals.RELAY, gates.down)
    if crossing.preempt:
        case.drive(signal("preempt"), signals.WARNING, ~preempt)
    if crossing.supervised:
        # Exactly one of the two is energised, so a traffic controller can tell a broken cable.
        case.drive(signal("supervisor"), signals.RELAY, preempt)


def _protected(case: Case, crossing: Crossing, warning: Expr, gates: GateControl | None) -> Expr:
    """A train that starts from its signal now gets all that a through train would."""
    name, owed_ms = crossing.name, max(crossing.warning_ms, crossing.minimum_warning_ms)
    protected: Expr = case.timer(f"{name}.fully_warned", warning, owed_ms)
    if gates and crossing.gates:
        protected &= case.timer(f"{name}.gates_settled", gates.shut, crossing.gates.minimum_lead_ms)
    return protected & ~any_of(map(case.occupied, crossing.cross_line))


def _test(case: Case, crossing: Crossing) -> Expr:
    """The maintainer's handle. It is in parallel with the tracks, so it can only add warning."""
    if crossing.test is None:
        return NEVER
    (stowed,) = case.terminals(crossing.test, signals.TEST_HANDLE)
    return ~case.steady(crossing.test, "stowed", stowed)
