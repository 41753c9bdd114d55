"""The checks of junctions and block signals."""

from collections.abc import Iterator
from functools import partial

from crossbuck_circuits.plan import HomeSignal, Junction, Line, Route, Site

from .trials import SIGNALLING, Move, Trial, mark, timer

_Way = tuple[HomeSignal, Route]


def _lining(*ways: _Way) -> dict[str, str] | None:
    """Where the switches must lie for all of these at once, if they can."""
    lining: dict[str, str] = {}
    for home, route in ways:
        for switch, position in (*((t.switch, t.lined) for t in home.turnouts), *route.switches):
            if position != "either" and lining.setdefault(switch, position) != position:
                return None
    return lining


def _rivals(junction: Junction, way: _Way) -> Iterator[_Way]:
    """Routes from other signals that conflict with this, and whose trains can wait clear of it."""
    home, route = way
    for other in junction.signals:
        for each in other.routes:
            meets = other is not home and not set(each.sections).isdisjoint(route.sections)
            in_the_way = other.approach[-1] in route.sections or home.approach[-1] in each.sections
            if meets and not in_the_way:
                yield other, each


def _lined(site: Site, *ways: _Way) -> Move:
    return Move(site.timing).set_all((_lining(*ways) or {}).items()).allow()


def _locking(site: Site, junction: Junction, way: _Way, train: str | None) -> Iterator[Trial]:
    """A route's time locking and time-out show only as the wait of a train on another route."""
    (home, route), lock_ms = way, junction.time_lock_ms
    clear, red = mark(home.signal.name, "yellow"), mark(home.signal.name, "red")
    spotted = home.spotting and train == home.approach[0].name
    locks, time_outs = [], []
    for rival in _rivals(junction, way):
        other, rank = rival[0], rival[1].rank
        if train is None or other.signal.lit_by:
            continue
        let_in, together = mark(other.signal.name, "yellow"), _lining(way, rival) is not None
        move = _lined(site, way, rival) if together else _lined(site, way)
        move.set(train, "occupied").allow().expect(clear)
        if together and not spotted and rank < route.rank:
            move.time(red, let_in).set(other.approach[-1].name, "occupied")
            locks += [move.allow(lock_ms)] * ((other.time_out_ms or 2 * lock_ms) > lock_ms)
            continue
        if together and not spotted and rank == route.rank + 1 and home.time_out_ms:
            waits = _lined(site, way, rival).time(clear, red).set(train, "occupied").allow()
            time_outs.append(waits.set(other.approach[-1].name, "occupied").allow(home.time_out_ms))
        # A shunt ahead puts it to red. Its train backs away, and the other's waits at its signal.
        for ahead in [each.name for each in route.sections if each not in other.approach][:1]:
            move.time(red, let_in).set(ahead, "occupied").set_all((_lining(rival) or {}).items())
            move.set(other.approach[0].name, "occupied").allow()
            move.set(ahead, "clear").set(train, "clear")
            locks += [move.allow(lock_ms)] * (0.8 * lock_ms > junction.loss_of_shunt_ms + 1500)
    yield timer(f"{route.name}.time_lock", "Time locking", lock_ms, *locks[:1])
    if set_ms := home.time_out_ms:
        title = "Time-out with a lesser train waiting"
        yield timer(f"{route.name}.time_out", title, set_ms, *time_outs[:1])


def junction_trials(site: Site, junction: Junction) -> Iterator[Trial]:
    shunt_ms, lock_ms = junction.loss_of_shunt_ms, junction.time_lock_ms
    approaches = {section for home in junction.signals for section in home.approach}

    lined = partial(_lined, site)
    for home in junction.signals:
        signal, train = home.signal.name, home.approach[-1].name
        clear, red = mark(signal, "yellow"), mark(signal, "red")
        lit = [(each.name, "occupied") for each in home.signal.lit_by[:1]]
        if not set(home.signal.lit_by).isdisjoint(home.approach):
            train = next(each.name for each in home.approach[::-1] if each in home.signal.lit_by)
            lit = []
        for route in home.routes:
            way = home, route
            moves = []
            for section in route.sections:
                move = lined(way).set_all(lit).set(train, "occupied").allow().expect(clear)
                moves.append(move.set(section.name, "occupied").allow().expect(red))
            for switch, _ in route.switches:
                move = lined(way).set_all(lit).set(train, "occupied").allow().expect(clear)
                moves.append(move.set(switch, "moving").allow().expect(red))
            title = f"{signal} clears, and each section and switch puts it to red"
            yield Trial(f"{route.name}.route", SIGNALLING, title, tuple(moves))

            moves = []
            for name in [each.name for each in route.sections if each not in approaches][:1]:
                move = lined(way).set(name, "occupied").allow().set_all(lit).set(train, "occupied")
                move.allow().time(mark(name, "clear"), clear).set(name, "clear")
                moves.append(move.allow(shunt_ms))
            yield timer(f"{route.name}.loss_of_shunt", "Loss of shunt", shunt_ms, *moves)

            yield from _locking(site, junction, way, None if lit else train)

    home = min(junction.signals, key=lambda each: len(each.signal.lit_by))
    move = lined((home, home.routes[0])).set("box.power", "off").allow()
    move.set_all((each.name, "occupied") for each in (*home.approach[:1], *home.signal.lit_by[:1]))
    move.time(mark("box.power", "on"), mark(home.signal.name, "yellow")).set("box.power", "on")
    moves = [move.allow(lock_ms)] * (lock_ms > shunt_ms)
    yield timer(f"{junction.name}.boot_lock", "Time locking after a boot", lock_ms, *moves)

    set_ms, moves = site.timing.stick_limit_ms, []
    for home in (each for each in junction.signals if not each.signal.lit_by):
        route, last = home.routes[0], home.approach[0].name
        if len(route.sections) > 1 or len(home.approach) > 1:  # or nothing shows its heading
            # A train recedes past the back of the signal, and stands there until it is forgotten.
            move, behind = lined((home, route)), [each.name for each in route.sections[1::-1]]
            for name in behind:
                move.set(name, "occupied").allow()
            move.time(mark(last, "occupied"), mark(home.signal.name, "yellow"))
            move.set(last, "occupied").allow().set_all((name, "clear") for name in behind)
            moves.append(move.allow(set_ms))
    moves *= lock_ms + shunt_ms + 1000 < 0.8 * set_ms
    yield timer(f"{junction.name}.stick_limit", "Limit of a known heading", set_ms, *moves[:1])


def line_trials(site: Site, line: Line) -> Iterator[Trial]:
    shunt_ms = site.timing.loss_of_shunt_ms
    aheads = [*(block.sections for block in line.blocks[1:]), line.beyond]
    for block, ahead in zip(line.blocks, aheads, strict=True):
        signal = block.signal.name
        red, best = mark(signal, "red"), mark(signal, "green" if ahead else "yellow")
        lamps = [c for c in block.signal.lit_by if c not in (*block.sections, *ahead)]
        lit = [(circuit.name, "occupied") for circuit in lamps[:1]]
        if block.signal.lit_by and not lamps:
            best = mark(signal, "dark")

        move = Move(site.timing).set_all(lit).allow().expect(best)
        causes = [(each.name, "occupied", "clear", red) for each in block.sections]
        causes += [(switch, "reverse", "normal", red) for switch in block.switches]
        causes += [(each.name, "occupied", "clear", mark(signal, "yellow")) for each in ahead]
        for name, worked, rest, aspect in causes:
            seen = mark(signal, *aspect.values, *best.values) if "dark" in best.values else aspect
            move.set(name, worked).allow().expect(seen).set(name, rest).allow(shunt_ms).expect(best)
        title = "Red for its own block, and yellow for the next"
        yield Trial(f"{signal}.aspects", SIGNALLING, title, (move,))

        name = block.sections[0].name
        move = Move(site.timing).set_all(lit).set(name, "occupied").allow()
        move.time(mark(name, "clear"), best).set(name, "clear").allow(shunt_ms)
        moves = [move] * ("dark" not in best.values)
        yield timer(f"{signal}.loss_of_shunt", f"Loss of shunt on {name}", shunt_ms, *moves)
