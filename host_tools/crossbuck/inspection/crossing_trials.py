"""A crossing's checks on the bench, other than its timers."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Track

from ..signal_table import SignalTable
from ..simulation.plan import USUAL_VEHICLES, usual_vehicle_m
from ..simulation.route import route
from ..simulation.train import LINING_S, Timeline, Train
from .street import CutOut, Street
from .trials import (
    CUT_OUTS,
    GATES,
    OPERATION,
    PREEMPTION,
    STANDBY,
    WARNING_TIME,
    Kind,
    Mark,
    Move,
    Trial,
    mark,
)


def crossing_trials(street: Street, signals: SignalTable) -> Iterator[Trial]:
    yield from _devices(street)
    for track in street.crossing.tracks:
        yield _detection(street, track)
        yield from _trains(street, track, signals)
    for cut_out in street.cut_outs():
        yield _cut_out(street, cut_out)


def _devices(street: Street) -> Iterator[Trial]:
    crossing, signal = street.crossing, street.signal

    def trial(
        name: str,
        kind: Kind,
        title: str,
        at_once: list[Mark],
        closed: list[Mark],
        after: list[Mark],
        mains: str = "on",
    ) -> Trial:
        move, caller, lasts_ms = street.caller()
        move.set("ac_power", mains).set(caller.signal, caller.worked).allow().expect(*at_once)
        move.allow(street.closing_ms).expect(*closed).set(caller.signal, caller.rest)
        move.allow(lasts_ms + street.rise_ms).expect(*after)
        title = f"{title}, with {caller.signal} {caller.worked}"
        return Trial(signal(name), kind, title, (move,), masks=street.masks)

    def all_at(value: str, *names: str) -> list[Mark]:
        return [mark(name, value) for name in names]

    devices = [signal(d) for d in ("lights", "stop_sign", "autoflag") if getattr(crossing, d)]
    devices = devices or [signal("preempt")]
    on, off = all_at("on", *devices), all_at("off", *devices)
    yield trial("warning", OPERATION, "The warning starts and ends", on, [*on, street.held], off)
    battery = [mark("lamp_feed", "battery"), *on]
    title = "It warns with the mains off"
    yield trial("standby", STANDBY, title, battery, [*battery, street.held], off, mains="off")
    if crossing.lights:
        ringing, silent = all_at("on", signal("bell")), all_at("off", signal("bell"))
        closed = silent if crossing.gates else ringing
        at_once = ringing if street.closing_ms > 1000 else []  # or a quick gate has silenced it
        yield trial("bell", OPERATION, "The bell is fed", at_once, closed, silent)
    if crossing.gates:
        gates = [signal("gate"), *([signal("exit_gate")] if crossing.gates.exit else [])]
        down, up = all_at("down", *gates), all_at("up", *gates)
        yield trial("gates", GATES, "The gates are sent down and up", [], down, up)
    if crossing.preempt:
        on, off = all_at("on", signal("preempt")), all_at("off", signal("preempt"))
        yield trial("preemption", PREEMPTION, "Preemption is called", on, on, off)


def _detection(street: Street, track: Track) -> Trial:
    """Each circuit in turn, as a maintainer walks the track with a shunt."""
    circuits = [(s, street.sees(a, s)) for a in track.approaches for s in a.sections]
    others = (*(pair.a for pair in track.pairs), *(s.detector for s in track.spots), track.island)
    circuits += [(circuit, (street.warns, street.quiet)) for circuit in others]
    move = street.move(track)
    for circuit, (starts, ends) in circuits:
        move.set(circuit.name, "occupied").allow().expect(starts).set(circuit.name, "clear")
        move.allow(street.forgets_ms(track) + street.rise_ms).expect(ends)
    title = f"A shunt is seen on {', '.join(circuit.name for circuit, _ in circuits)}"
    return Trial(
        street.signal(f"{track.name}.shunts"), OPERATION, title, (move,), None, street.masks
    )


def _trains(street: Street, track: Track, signals: SignalTable) -> Iterator[Trial]:
    starts: list[tuple[str, str | None]] = [(side, None) for side in track.entrances]
    starts += [(pair.side, pair.branch) for pair in track.pairs if pair.branch]
    vehicle_m = usual_vehicle_m(street.site)
    for side, branch in starts:
        if not branch and all(p.branch for p in track.pairs if p.side == side) and track.pairs:
            continue  # only a branch has a pair on this side
        line, timeline = route(street.site, track, side, branch), Timeline(signals)
        start_s = LINING_S if line.thrown else 0.1
        length_m = USUAL_VEHICLES * vehicle_m
        Train(timeline, line, start_s, length_m, vehicle_m, track.max_speed_mps).leave()
        move = Move(street.timing)
        move.events = [(time_ms, row.signal, row.value) for time_ms, row in timeline.rows()]
        yield Trial(
            street.signal(f"{track.name}.{branch or side}.warning_time"),
            WARNING_TIME,
            f"A train at top speed from the {branch or side}",
            (move.wait(move.events[-1][0]).allow(street.timing.loss_of_shunt_ms),),
            arrival=(street.name, track.name),
        )


def _cut_out(street: Street, cut: CutOut) -> Trial:
    """It lets the street go, does not hide the island, and does not hide the next train."""
    section, island, control = cut.section.name, cut.track.island.name, cut.control
    starts, ends = street.sees(cut.approach, cut.section)
    clearing_ms = street.forgets_ms(cut.track) + street.rise_ms
    move = street.move(cut.track).set(section, "occupied").allow().expect(starts, street.no_cut_out)
    if control and control.worked == "reverse":
        move.set(control.signal, "moving").allow().expect(street.no_cut_out)
    if control:
        move.set(control.signal, control.worked)
    move.allow(cut.delay_ms).expect(street.cut_out).allow(street.rise_ms).expect(ends)
    move.set(island, "occupied").allow().expect(street.warns)
    move.set(island, "clear").set(section, "clear").allow(clearing_ms).expect(street.no_cut_out)
    move.set(section, "occupied").allow()
    if control and not 0 < (cut.section.time_out_ms or 0) < 2 * cut.delay_ms + 2000:
        move.allow(cut.delay_ms)  # it has been left thrown
    move.expect(street.no_cut_out)
    turnouts = [each.switch for each in cut.approach.turnouts]
    if not (control and control.signal in turnouts):  # or the next train is lined away
        move.expect(starts)
    means = control.signal if control else "time_out"
    return Trial(
        street.signal(f"{cut.track.name}.{section}.{means}.cut_out"),
        CUT_OUTS,
        f"{means if control else 'Its time-out'} cuts out {section}, and no more",
        (move,),
        masks=street.masks,
    )
