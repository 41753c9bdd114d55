"""The moves that time a crossing's gate control."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Gates

from .street import Street
from .trials import Move, Trial, mark


def gate_timers(street: Street, gates: Gates) -> Iterator[Trial]:
    if set_ms := gates.pre_warning_ms:
        move = _called(street).time(street.warns, street.held).allow(set_ms)
        yield street.timer("pre_warning", "Lights before the gates start down", set_ms, move)
    yield from _supervision(street, gates, "gate", street.crossing.gate_positions[0])
    if not gates.exit:
        return
    yield from _supervision(street, gates, "exit_gate", street.signal("exit_gate_position"))
    exit_down = mark(street.signal("exit_gate"), "down")
    if set_ms := gates.exit.delay_ms:
        move = _called(street).time(street.held, exit_down).allow(gates.pre_warning_ms + set_ms)
        yield street.timer("exit_delay", "Delay of the exit gates", set_ms, move)
    if loop := gates.exit.loop:
        set_ms = street.timing.loss_of_shunt_ms
        move = _called(street).set(loop, "occupied").allow(street.closing_ms)
        move.time(mark(loop, "clear"), exit_down).set(loop, "clear").allow(set_ms)
        yield street.timer("loop", f"Wait after {loop} clears", set_ms, move)


def _called(street: Street) -> Move:
    move, caller, _ = street.caller()
    return move.set(caller.signal, caller.worked)


def _supervision(street: Street, gates: Gates, gate: str, position: str) -> Iterator[Trial]:
    timing, alarm, closing_ms = street.timing, street.alarm, street.closing_ms
    down, up = (mark(street.signal(gate), value) for value in ("down", "up"))
    loose, loose_ms = mark(position, "moving"), timing.gate_off_position_ms
    down_ms, up_ms = (each + timing.gate_late_ms for each in (gates.down_ms, gates.up_ms))
    _, caller, lasts_ms = street.caller()

    stuck_up = _called(street).set(position, "up").time(down, alarm).allow(closing_ms + down_ms)
    stuck_down = _called(street).allow(closing_ms).set(position, "down").time(up, alarm)
    stuck_down.set(caller.signal, caller.rest).allow(lasts_ms + up_ms)
    lifted = _called(street).allow(closing_ms).time(loose, alarm).set(position, "moving")
    # An island is the caller of last resort, and its short warning latches the alarm at once.
    shows = not any(t.island.name == caller.signal and t.approaches for t in street.crossing.tracks)
    for name, title, set_ms, move in (
        ("stuck_up", "stuck up", down_ms, stuck_up),
        ("stuck_down", "stuck down", up_ms, stuck_down),
        ("lifted", "that is lifted", loose_ms, lifted.allow(loose_ms)),
    ):
        yield street.timer(f"{gate}.{name}", f"Alarm for a gate {title}", set_ms, *[move] * shows)
    move = street.move().time(loose, alarm).set(position, "moving").allow(loose_ms)
    yield street.timer(f"{gate}.drooping", "Alarm for a gate that droops", loose_ms, move)
