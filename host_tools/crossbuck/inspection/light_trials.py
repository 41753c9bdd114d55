"""The checks of traffic lights."""

from collections.abc import Iterator, Mapping

from crossbuck_circuits.plan import Site, TrafficLights

from .lever_trials import lighting
from .street import Street
from .trials import PREEMPTION, SIGNALLING, Mark, Move, Trial, mark, timer

Streets = Mapping[str, Street]


def light_trials(site: Site, lights: TrafficLights, streets: Streets) -> Iterator[Trial]:
    name, change_ms = lights.name, lights.yellow_ms + lights.all_red_ms
    heads = tuple(phase.signal for phase in lights.phases)
    levers = [
        each for each in site.levers if name in each.lights or not set(each.holds).isdisjoint(heads)
    ]
    circuits = [c for each in levers if each.island for c in (each.island, *each.approach)]
    masks = tuple(mark(circuit.name, "occupied") for circuit in circuits)
    for street in (streets[crossing] for crossing in lights.preempted_by):
        move, caller, lasts_ms = street.caller()
        clearing_ms = (
            change_ms + street.closing_ms + lights.clearance.green_ms if lights.clearance else 0
        )
        move.set(caller.signal, caller.worked).allow(change_ms + clearing_ms)
        move.expect(*(mark(head, "green" if head == lights.dwell else "red") for head in heads))
        move.set(caller.signal, caller.rest).allow(lasts_ms + street.rise_ms)
        move.time(Mark(heads, ("green",))).allow(change_ms)
        title = f"The traffic lights stop for {street.name}, and start again"
        hiding = (*masks, *street.masks)
        yield Trial(f"{name}.{street.name}.stops", PREEMPTION, title, (move,), masks=hiding)
    if lights.fire:
        move = Move(site.timing).set(lights.fire, "on").allow(change_ms)
        move.expect(*(mark(head, "flashing_yellow") for head in heads))
        yield Trial(f"{name}.fire", SIGNALLING, f"They flash with {lights.fire} on", (move,))

    if len(heads) > 1:
        yield from _cycle(site, lights)
    else:
        yield from _single(site, lights, streets)
    if clearance := lights.clearance:
        street, moves = streets[lights.preempted_by[0]], []
        island, head = street.crossing.tracks[0].island.name, clearance.signal
        move = street.move()
        if street.crossing.gates:  # only a second call finds them down, and waits for no gate
            move.set(island, "occupied").allow(change_ms + street.closing_ms + clearance.green_ms)
            move.set(island, "clear").wait(site.timing.loss_of_shunt_ms + street.rise_ms / 20)
        move.time(mark(island, "occupied"), mark(head, "green"), mark(head, "yellow"), start=1)
        if head != lights.dwell:
            moves.append(move.set(island, "occupied").allow(change_ms + clearance.green_ms))
        title, set_ms = "Track clearance green", clearance.green_ms
        yield timer(f"{name}.track_clearance", title, set_ms, *moves, masks=masks + street.masks)


def _cycle(site: Site, lights: TrafficLights) -> Iterator[Trial]:
    change_ms = lights.yellow_ms + lights.all_red_ms
    cycle_ms = sum((phase.green_ms or 0) + change_ms for phase in lights.phases)

    def watch(set_ms: int, *marks: Mark) -> Move:
        """The first mark makes sure that the second is seen to begin."""
        return Move(site.timing).time(*marks, start=1).allow(cycle_ms + set_ms)

    for phase in lights.phases:
        red, green, yellow = (mark(phase.signal, value) for value in ("red", "green", "yellow"))
        set_ms = phase.green_ms or 0
        move = watch(set_ms, red, green, yellow)
        yield timer(f"{phase.signal}.green", "Green", set_ms, move)
    move = watch(lights.yellow_ms, green, yellow, red)
    yield timer(f"{lights.name}.yellow", "Yellow", lights.yellow_ms, move)
    move = watch(lights.all_red_ms, yellow, red, mark(lights.phases[0].signal, "green"))
    yield timer(f"{lights.name}.all_red", "All-red", lights.all_red_ms, move)


def _single(site: Site, lights: TrafficLights, streets: Streets) -> Iterator[Trial]:
    """Lights that rest at green show their times only when something stops them."""
    head, change_ms = lights.phases[0].signal, lights.yellow_ms + lights.all_red_ms
    yellow, red = mark(head, "yellow"), mark(head, "red")
    yellows, all_reds = [], []
    for lever in (each for each in site.levers if lights.name in each.lights):
        yellows.append(Move(site.timing).time(yellow, red).set(lever.name, "rr").allow(change_ms))
        if lever.lights == (lights.name,) and not lever.crossings:
            move = Move(site.timing).time(red, mark(lever.signal.name, "green"))
            all_reds.append(move.set_all(lighting(lever)).set(lever.name, "rr").allow(change_ms))
    for crossing in lights.preempted_by if not (lights.dwell or lights.clearance) else ():
        move, caller, _ = streets[crossing].caller()
        yellows.append(move.time(yellow, red).set(caller.signal, caller.worked).allow(change_ms))
    if lights.fire:
        move = Move(site.timing).set(lights.fire, "on").allow().set(lights.fire, "off")
        yellows.append(move.time(yellow, red).allow(change_ms))
        move = Move(site.timing).set(lights.fire, "on").allow().set(lights.fire, "off")
        all_reds.append(move.time(red, mark(head, "green")).allow(change_ms))
    yield timer(f"{lights.name}.yellow", "Yellow", lights.yellow_ms, *yellows[:1])
    yield timer(f"{lights.name}.all_red", "All-red", lights.all_red_ms, *all_reds[:1])
