"""Moves past rail signals: those of a lever, of a junction and of a line of blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck_circuits import plan

from ..simulation.named_routes import NamedRoute, own_routes
from ..simulation.train import Train
from ..site.design_signalling import clearing_ms
from .moves import MARGIN_S, THROW_S, Move, Passage, Script, ms, run_to, unlined
from .subjects import Subject

_SHORT_M = 0.01  # a train stops this far from its signal


def _routes(subject: Subject) -> dict[str, NamedRoute]:
    return {each.name: each for each in own_routes(subject.box.plan, subject.box.file.max_speed)}


def lever_moves(subject: Subject, lever: plan.Lever) -> Iterator[Move]:
    site, way = subject.box.plan, _routes(subject)[lever.name]
    rest = "auto" if lever.island else "st"
    for by_hand in (True, False) if lever.island else (True,):
        script = Script(subject, (lever.release_ms + site.timing.loss_of_shunt_ms) / 1000)
        for first in (True, False):
            since_s, train = script.now_s, script.train(unlined(way.route), way.top_speed_mps)
            if by_hand:
                script.work(since_s, lever.name, "rr")
            # With no approach, an engine calls by standing on the end of the crossing circuit.
            run_to(train, -_SHORT_M if lever.approach else _SHORT_M)
            train.wait(clearing_ms(site, lever) / 1000 + MARGIN_S)
            at_s = train.time_s
            script.leave(train)
            script.passages.append(
                Passage(lever.signal.name, ms(since_s), ms(at_s), ms(train.time_s))
            )
            if by_hand:
                script.work(train.time_s + MARGIN_S, lever.name, rest)
            if first:
                script.no_more_faults()
        how = "signalled by the lever" if by_hand else "signalled with the lever at auto"
        yield script.move(f"{lever.name}: an engine is {how}, and another follows")


def line_moves(subject: Subject, line: plan.Line) -> Iterator[Move]:
    way = _routes(subject)[line.name]
    gap_s = subject.box.plan.timing.loss_of_shunt_ms / 1000

    def through(script: Script) -> None:
        since_s, train = script.now_s, script.train(way.route, way.top_speed_mps)
        place_m = 0.0
        for block in line.blocks:
            at_ms = ms(since_s + (place_m - way.route.start_m) / train.speed_mps)
            script.passages.append(Passage(block.signal.name, ms(since_s), at_ms, at_ms))
            place_m += sum(section.length_m for section in block.sections)
        script.leave(train)

    script = Script(subject, gap_s)
    through(script)
    script.no_more_faults()
    through(script)
    yield script.move(f"{line.name}: a train runs through, and another follows")
    for switch in dict.fromkeys(switch for block in line.blocks for switch in block.switches):
        script = Script(subject, gap_s)
        script.throw(script.now_s, switch, "reverse")
        script.throw(script.now_s + 30, switch, "normal")
        script.now_s += 30 + THROW_S + MARGIN_S
        script.no_more_faults()
        through(script)
        yield script.move(f"{line.name}: {switch} is opened and restored; then a train")


@dataclass(frozen=True)
class _Way:
    home: plan.HomeSignal
    route: plan.Route
    laid: NamedRoute


def junction_moves(subject: Subject, junction: plan.Junction) -> Iterator[Move]:
    laid = _routes(subject)
    ways = [_Way(home, each, laid[each.name]) for home in junction.signals for each in home.routes]
    for way in ways:
        moves = _JunctionScript(subject, junction)
        moves.go(way, *moves.draw_up(way, moves.script.now_s), line=True)
        moves.script.no_more_faults()
        moves.go(way, *moves.draw_up(way, moves.script.now_s), line=True)
        yield moves.script.move(f"{way.route.name}: a train runs through, and another follows")
        for other in ways:
            if not _can_wait(way, other):
                continue
            yield _JunctionScript(subject, junction).meet(way, other)
            lesser = other.route.rank > way.route.rank and not other.laid.route.thrown
            if way.home.time_out_ms and lesser and _can_wait(other, way) and way.laid.is_main:
                yield _JunctionScript(subject, junction).overtake(way, other)


def _can_wait(way: _Way, other: _Way) -> bool:
    """The routes conflict, and a train for `other` can stand clear of one on `way`."""
    path = {*way.home.approach, *way.route.sections}
    return (
        other.home is not way.home
        and not set(way.route.sections).isdisjoint(other.route.sections)
        and path.isdisjoint(other.home.approach)
    )


class _JunctionScript:
    def __init__(self, subject: Subject, junction: plan.Junction) -> None:
        self._junction = junction
        self._free_s = junction.loss_of_shunt_ms / 1000 + MARGIN_S
        self.script = Script(subject, self._free_s + 2 * THROW_S + MARGIN_S)

    def draw_up(self, way: _Way, at_s: float) -> tuple[Train, float]:
        return self.script.train(unlined(way.laid.route), way.laid.top_speed_mps, at_s), at_s

    def go(self, way: _Way, train: Train, since_s: float, line: bool, after_s: float = 0) -> None:
        """Wait at the signal, and pass it. Switches are lined before it comes, or at `after_s`."""
        script = self.script
        for switch, position in way.laid.route.thrown:
            script.throw(since_s - THROW_S - 1 if line else after_s, switch, position)
        run_to(train, -_SHORT_M)
        train.wait(max(after_s + THROW_S + MARGIN_S - train.time_s, 1))
        run_to(train, 0)
        at_s = train.time_s
        script.leave(train, since_s)
        times_ms = ms(since_s), ms(at_s), ms(train.time_s)
        script.passages.append(Passage(way.home.signal.name, *times_ms, way.route))
        for switch, _ in way.laid.route.thrown:
            script.throw(train.time_s + self._free_s, switch, "normal")

    def meet(self, way: _Way, other: _Way) -> Move:
        first, since_s = self.draw_up(way, self.script.now_s)
        self.go(way, first, since_s, line=True)
        # One with a better right would take the signal from the first, so it comes later.
        outranks = other.route.rank <= way.route.rank or any(
            route.rank < way.route.rank for route in other.home.routes
        )
        comes_s = (self.script.passages[0].at_ms / 1000 if outranks else since_s) + 1
        # By then its signal may have cleared for another route, which must be given up first.
        lock_s = self._junction.time_lock_ms / 1000 if len(other.home.routes) > 1 else 0
        second, _ = self.draw_up(other, comes_s)
        clear_s = first.time_s + self._free_s + THROW_S + 1
        run_to(second, -_SHORT_M)
        second.wait(max(0, clear_s + lock_s + THROW_S + MARGIN_S - second.time_s))
        self.go(other, second, comes_s, line=False, after_s=clear_s)
        return self.script.move(
            f"{way.route.name}: a train, while one waits for {other.route.name}"
        )

    def overtake(self, way: _Way, other: _Way) -> Move:
        first, since_s = self.draw_up(way, self.script.now_s)
        first.run(way.home.approach[-1].length_m / 2)
        second, comes_s = self.draw_up(other, first.time_s + 1)
        lost_s = max(since_s + (way.home.time_out_ms or 0) / 1000, comes_s)
        self.go(other, second, comes_s, False, lost_s + self._junction.time_lock_ms / 1000)
        first.wait(second.time_s + self._free_s - first.time_s)
        self.go(way, first, since_s, line=False)
        return self.script.move(
            f"{way.route.name}: a train stands until it loses its signal to {other.route.name}"
        )
