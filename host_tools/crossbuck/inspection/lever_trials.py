"""The checks of a lever, which stops the street and then signals the engine."""

from collections.abc import Iterator, Mapping

from crossbuck_circuits.levers import BELL_MS
from crossbuck_circuits.plan import Circuit, Lever, Site, leaves

from ..site.design_signalling import clearing_ms
from .street import Street
from .trials import BRACKET, SIGNALLING, Mark, Move, Trial, mark, timer


def _own(lever: Lever) -> tuple[Circuit, ...]:
    return (lever.island, *lever.approach) if lever.island else ()


def lighting(lever: Lever) -> list[tuple[str, str]]:
    """The shunt that lights its signal, if that is dark at rest. At best it calls nothing."""
    circuits = sorted(lever.signal.lit_by, key=lambda circuit: circuit in _own(lever))
    return [(circuit.name, "occupied") for circuit in circuits[:1]]


def lever_trials(site: Site, lever: Lever, streets: Mapping[str, Street]) -> Iterator[Trial]:
    name, timing, lit_by = lever.name, site.timing, lever.signal.lit_by
    lights = [each for each in site.traffic_lights if each.name in lever.lights]
    stopped = [streets[crossing] for crossing in lever.crossings]
    heads = tuple(phase.signal for each in lights for phase in each.phases)
    stopping_ms = sum(each.yellow_ms + each.all_red_ms for each in lights)
    for street in stopped:
        crossing = street.crossing
        stopping_ms += max(crossing.warning_ms, crossing.minimum_warning_ms) + street.closing_ms
    stopping_ms = max(stopping_ms, clearing_ms(site, lever))
    green, red = mark(lever.signal.name, "green"), mark(lever.signal.name, "red")
    let_go = stopped[0].let_go if stopped else Mark(heads, ("green",))
    preempting = [streets[crossing] for each in lights for crossing in each.preempted_by]
    masks = tuple(_masks(site, lever, [*stopped, *preempting]))

    def signalled(signal: str, value: str) -> Move:
        move = Move(timing).set_all(lighting(lever) * all(c.name != signal for c in lit_by))
        move.set(signal, value).allow(stopping_ms).expect(green)
        return move.expect(*(mark(head, "red") for head in heads), *(s.held for s in stopped))

    moves = [signalled(name, "rr").set(name, "st").allow().expect(red)]
    for circuit in _own(lever):
        if circuit in lit_by or not lit_by or not set(lit_by) <= set(_own(lever)):
            move = signalled(circuit.name, "occupied").set(circuit.name, "clear")
            ended = mark(lever.signal.name, "dark") if circuit in lit_by else red
            moves.append(move.allow(timing.loss_of_shunt_ms).expect(ended))
    title = f"It stops the street, and then clears {lever.signal.name}"
    yield Trial(f"{name}.signal", SIGNALLING, title, tuple(moves), masks=masks)

    move = signalled(name, "rr").time(red, let_go).set(name, "st").allow(lever.release_ms)
    title = "Wait after the signal goes red"
    yield timer(f"{name}.release", title, lever.release_ms, move, masks=masks)
    if not lever.island:
        return
    island = lever.island.name
    move = signalled(island, "occupied").time(red, let_go).set(name, "st")
    moves = [move.allow(lever.time_out_ms)] * (lever.time_out_ms > lever.release_ms)
    title = f"Time-out with a train on {island}"
    yield timer(f"{name}.time_out", title, lever.time_out_ms, *moves, masks=masks)
    if not lever.approach:
        return
    near = lever.approach[0].name
    if lever.bell:
        move = Move(timing).time(mark(lever.bell, "on"), mark(lever.bell, "off"))
        move.set(near, "occupied").allow(BELL_MS)
        yield timer(f"{name}.bell", "Approach bell", BELL_MS, move)

    set_ms = timing.approach_hold_ms
    move = signalled(near, "occupied").time(mark(near, "clear"), let_go).set(near, "clear")
    shows = not lit_by and set_ms > timing.loss_of_shunt_ms + lever.release_ms
    title = f"Hold after {near} clears"
    yield timer(f"{name}.hold", title, set_ms, *[move.allow(set_ms)] * shows, masks=masks)

    set_ms, moves = timing.stick_limit_ms, []
    for share, seen in zip(BRACKET, (red, green), strict=True):
        move = signalled(island, "occupied").set(near, "occupied").wait(200)
        moves.append(move.set(island, "clear").wait(share * set_ms - 200).expect(seen))
    # The signal clears only when the street has stopped, and that must fit in the bracket.
    moves *= not lit_by and stopping_ms + timing.loss_of_shunt_ms < (BRACKET[1] - 1) * set_ms
    title = f"Stick limit, receding in {near}"
    yield timer(f"{name}.stick_limit", title, set_ms, *moves, masks=masks)


def _masks(site: Site, lever: Lever, streets: list[Street]) -> Iterator[Mark]:
    """Its circuits may be a crossing's or another lever's too, and so hold the same street."""
    names = {name for street in streets for name in leaves(street.crossing.tracks)}
    parts = {*lever.lights, *(street.name for street in streets)}
    heads = {p.signal for each in site.traffic_lights if each.name in parts for p in each.phases}
    for other in (each for each in site.levers if each is not lever):
        if (parts | heads).intersection((*other.lights, *other.crossings, *other.holds)):
            names.update(circuit.name for circuit in _own(other))
    yield from (mark(c.name, "occupied") for c in site.circuits if c.name in names)
    yield from (mark(relay, "on") for street in streets for relay in street.crossing.warn_on)
