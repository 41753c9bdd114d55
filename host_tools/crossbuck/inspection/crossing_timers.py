"""For each of a crossing's timers, a move in which it alone decides when something shows."""

from collections.abc import Iterator
from itertools import permutations

from crossbuck_circuits.plan import Approach, Circuit, Track

from ..signal_table import POWER
from .gate_timers import gate_timers
from .street import Street
from .trials import BRACKET, Move, Trial, mark, timer


def crossing_timers(street: Street) -> Iterator[Trial]:
    crossing = street.crossing
    for track in crossing.tracks:
        yield from _track(street, track)
        for approach in track.approaches:
            yield from _approach(street, track, approach)
    yield from _cut_outs(street)
    if crossing.gates:
        yield from gate_timers(street, crossing.gates)
    yield from _short_warning(street)
    set_ms = street.timing.mains_alarm_ms
    move = street.move().time(mark("ac_power", "off"), street.alarm).set("ac_power", "off")
    yield timer(
        street.signal("mains_alarm"), "Alarm with the mains off", set_ms, move.allow(set_ms)
    )
    for contact, fitted in (
        ("interconnect", crossing.supervised),
        ("lamps_proved", crossing.indicator),
    ):
        if fitted:
            name, set_ms = street.signal(contact), street.timing.proving_ms
            move = street.move().time(mark(name, "off"), street.alarm).set(name, "off")
            yield timer(f"{name}.proving", f"Alarm with {name} open", set_ms, move.allow(set_ms))


def _lasts(circuit: Circuit, time_ms: float) -> bool:
    """A shunt can stand there this long, and not be timed out."""
    return circuit.time_out_ms is None or circuit.time_out_ms > 1.2 * time_ms + 1000


def _release(street: Street, track: Track, circuit: Circuit, set_ms: int) -> Move:
    """Times how long the street is held after a shunt is taken off."""
    move = street.move(track).set(circuit.name, "occupied").allow(street.pre_warning_ms)
    move.expect(street.held).time(mark(circuit.name, "clear"), street.let_go)
    return move.set(circuit.name, "clear").allow(set_ms)


def _track(street: Street, track: Track) -> Iterator[Trial]:
    timing, island, name = street.timing, track.island, track.name
    shunt_ms, element_ms = timing.loss_of_shunt_ms, timing.time_element_ms
    move = _release(street, track, island, shunt_ms)
    yield street.timer(f"{name}.loss_of_shunt", f"Loss of shunt on {island.name}", shunt_ms, move)

    for detector in (spot.detector for spot in track.spots):
        set_ms = timing.detector_memory_ms
        moves = [_release(street, track, detector, set_ms)] * (set_ms > shunt_ms)
        title = f"Memory of {detector.name}"
        yield street.timer(f"{name}.{detector.name}.memory", title, set_ms, *moves)
    for near, far in permutations(track.spots, 2):
        set_ms, moves = timing.detector_memory_ms, []
        running_ms = 1000 * near.distance_m / track.max_speed_mps
        for share, seen in zip(BRACKET, (street.quiet, street.warns), strict=True):
            move = street.move().set(near.detector.name, "occupied").wait(running_ms)
            move.set(island.name, "occupied").set(near.detector.name, "clear").allow()
            move.set(island.name, "clear").wait(share * set_ms).expect(street.quiet)
            moves.append(move.set(far.detector.name, "occupied").wait(100).expect(seen))
        moves *= shunt_ms + street.rise_ms + 500 < BRACKET[0] * set_ms
        title = f"Lock-out of {far.detector.name}"
        yield street.timer(f"{name}.{far.detector.name}.lock_out", title, set_ms, *moves)

    for a in (pair.a.name for pair in track.pairs):
        move = street.move().time(mark(a, "occupied"), street.held, street.let_go)
        move.set(a, "occupied").allow().set(a, "clear").allow(element_ms)
        moves = [move] * (element_ms > street.pre_warning_ms)
        yield street.timer(f"{name}.{a}.time_element", f"Time element from {a}", element_ms, *moves)
        moves = []
        for share, seen in zip(BRACKET, (street.no_alarm, street.alarm), strict=True):
            move = street.move().set(a, "occupied").wait(share * element_ms)
            move.set(island.name, "occupied").allow().set(island.name, "clear")
            moves.append(move.allow(shunt_ms).expect(seen))
        moves *= moves[-1].now_ms < timing.cut_out_alarm_ms
        title = f"Alarm for a train that crosses with {a} left shunted"
        yield street.timer(f"{name}.{a}.blinded", title, element_ms, *moves)
    if track.pairs:
        move = street.move().set(POWER, "off").allow().time(mark(POWER, "on"), street.let_go)
        moves = [move.set(POWER, "on").allow(element_ms)] * (element_ms > street.boot_ms)
        yield street.timer(f"{name}.boot", "Warning after a boot", element_ms, *moves)
        a, moves = track.pairs[0].a.name, []
        for share, seen in zip(BRACKET, (street.held, street.let_go), strict=True):
            move = street.move().set(a, "occupied").set(island.name, "occupied")
            move.wait(share * track.following_ms).set(a, "clear").set(island.name, "clear")
            moves.append(move.allow(shunt_ms).expect(seen))
        moves *= street.pre_warning_ms < track.following_ms and moves[-1].now_ms < element_ms
        title = "Age of a following train's pulse"
        yield street.timer(f"{name}.following", title, track.following_ms, *moves)

    for circuit in (*(pair.a for pair in track.pairs), *(spot.detector for spot in track.spots)):
        set_ms = timing.cut_out_alarm_ms
        move = street.move().time(mark(circuit.name, "occupied"), street.alarm)
        move.set(circuit.name, "occupied").allow(set_ms)
        title = f"Alarm with {circuit.name} left shunted"
        yield street.timer(f"{name}.{circuit.name}.alarm", title, set_ms, move)


def _approach(street: Street, track: Track, approach: Approach) -> Iterator[Trial]:
    timing, name, first = street.timing, f"{track.name}.{approach.side}", approach.sections[0]
    set_ms = timing.approach_hold_ms
    shows = set_ms > timing.loss_of_shunt_ms and _lasts(first, street.pre_warning_ms)
    moves = [_release(street, track, first, set_ms)] * (shows and bool(approach.warning_sections))
    yield street.timer(f"{name}.hold", f"Hold after {first.name} clears", set_ms, *moves)

    for other in (each for each in track.approaches if each is not approach):
        near, island, set_ms = other.sections[0], track.island.name, timing.stick_limit_ms
        warning_ms = max(street.crossing.minimum_warning_ms, street.pre_warning_ms)
        move = street.move(track).set(near.name, "occupied").allow(warning_ms)
        move.set(island, "occupied").allow().set(first.name, "occupied").set(near.name, "clear")
        move.allow().expect(street.held).time(street.let_go, street.alarm).set(island, "clear")
        shows = _lasts(near, warning_ms) and _lasts(first, set_ms - timing.cut_out_alarm_ms)
        moves = [move.allow(timing.loss_of_shunt_ms + set_ms)] * shows
        title = f"Stick limit, receding in {first.name}"
        yield street.timer(f"{name}.stick_limit", title, set_ms, *moves)

    if pre_timer := approach.pre_timer:
        outermost, timed = approach.sections[-1], pre_timer.circuit.name
        warns, quiet = street.sees(approach, outermost)
        for key, title, set_ms, verdicts in (
            ("slow", f"Time of a slow train in {timed}", pre_timer.slow_ms, (warns, quiet)),
            ("limit", f"Limit of a slow train in {timed}", pre_timer.limit_ms, (quiet, warns)),
        ):
            moves = []
            for share, verdict in zip(BRACKET, verdicts, strict=True):
                move = street.move(track).set(timed, "occupied").wait(share * set_ms)
                moves.append(move.set(outermost.name, "occupied").allow().expect(verdict))
            moves *= pre_timer.slow_ms * BRACKET[1] < pre_timer.limit_ms * BRACKET[0]
            yield street.timer(f"{name}.{key}", title, set_ms, *moves)


def _cut_outs(street: Street) -> Iterator[Trial]:
    done = set()
    for cut in street.cut_outs():
        track, section, control = cut.track, cut.section.name, cut.control
        shunted = mark(section, "occupied")
        started = mark(control.signal, control.worked) if control else shunted
        alarm_ms = street.timing.cut_out_alarm_ms
        timers = [(f"{section}.alarm", f"Alarm with {section} left cut out", alarm_ms, True)]
        if control is None:
            timers.insert(0, (f"{section}.time_out", f"Time-out of {section}", cut.delay_ms, False))
        elif control.signal == track.key and _lasts(cut.section, cut.delay_ms):
            timers.insert(0, ("key_hold", f"Hold of {track.key}", cut.delay_ms, False))
        for key, title, set_ms, to_alarm in timers:
            if (name := f"{track.name}.{key}") in done:
                continue
            done.add(name)
            move = street.move(track).time(started, street.cut_out)
            if to_alarm:
                move.time(street.cut_out, street.alarm)
            move.set(section, "occupied").allow()
            if control:
                move.set(control.signal, control.worked)
            yield street.timer(name, title, set_ms, move.allow(cut.delay_ms + set_ms * to_alarm))


def _short_warning(street: Street) -> Iterator[Trial]:
    set_ms, moves = street.crossing.minimum_warning_ms, list[Move]()
    tracks = [track for track in street.crossing.tracks if track.approaches or track.spots]
    for track in tracks:
        firsts = [s for a in track.approaches for s in a.warning_sections[:1] if _lasts(s, set_ms)]
        firsts += [spot.detector for spot in track.spots]
        if firsts and not moves:
            for share, seen in zip(BRACKET, (street.alarm, street.no_alarm), strict=True):
                move = street.move(track).set(firsts[0].name, "occupied").wait(share * set_ms)
                moves.append(move.set(track.island.name, "occupied").allow().expect(seen))
    if tracks and set_ms:
        yield street.timer("minimum_warning", "Least warning with no alarm", set_ms, *moves)
