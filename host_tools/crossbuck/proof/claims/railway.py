"""Claims about junctions and block signals."""

from crossbuck_circuits.network import ALWAYS, NEVER, Expr, all_of, any_of
from crossbuck_circuits.plan import HomeSignal, Junction, Line, RailSignal, Route

from ...units import setting
from ..terms import Before, Lasted, Since, Within, ends
from .view import Statements, View

_POSITIONS = {"normal": ["normal"], "reverse": ["reverse"], "either": ["normal", "reverse"]}


class _Way:
    def __init__(self, view: View, junction: Junction, home: HomeSignal, route: Route) -> None:
        self.home, self.route = home, route
        self.shown = view.shows(home.signal.name, "yellow")
        # Its lamps cannot tell which of its routes a signal is clear for, nor anything while dark.
        plain = len(home.routes) == 1 and not home.signal.lit_by
        self.clear = self.shown if plain else view.relay(f"{route.name}.clear")
        self.occupied = view.any_occupied(route.sections, junction.loss_of_shunt_ms)
        self.waiting = view.any_occupied(home.approach, junction.loss_of_shunt_ms)
        self.lined = all_of(
            any_of(view.shows(switch, position) for position in _POSITIONS[wanted])
            for switch, wanted in route.switches
        )

    def meets(self, other: "_Way") -> bool:
        return other is not self and not set(self.route.sections).isdisjoint(other.route.sections)


def junction(view: View, plan: Junction) -> Statements:
    ways = [_Way(view, plan, home, route) for home in plan.signals for route in home.routes]
    lock = setting(plan.time_lock_ms)
    for home in plan.signals:
        own = [way for way in ways if way.home is home]
        yield (
            f"{home.signal.name} clears only for a train,"
            " with its route clear and its switches proved",
            own[0].shown & ~any_of(w.clear & w.waiting & w.lined & ~w.occupied for w in own),
        )
        yield from _lit(view, home.signal)
    yield (
        f"no signal clears for {lock} after a boot",
        any_of(way.shown for way in ways) & ~Lasted(ALWAYS, plan.time_lock_ms),
    )
    for way in ways:
        if others := [other for other in ways if way.meets(other)]:
            yield from _locking(view, plan, way, others)


def _locking(view: View, plan: Junction, way: _Way, others: list[_Way]) -> Statements:
    name, sections, clear_ms = way.route.name, way.route.sections, plan.loss_of_shunt_ms
    conflict = any_of(other.clear for other in others)
    yield f"{name} is never clear together with a route that it meets", way.clear & conflict

    put_to_red = ends(way.clear) & way.waiting
    short_of_it = Since(put_to_red, ~way.clear & ~(way.occupied & ~way.waiting))
    yield (
        f"put to red in front of a train, {name} stays locked for {setting(plan.time_lock_ms)}",
        Within(put_to_red, plan.time_lock_ms) & short_of_it & conflict,
    )

    def ahead(other: _Way) -> Expr:
        last = max(n for n, section in enumerate(sections) if section in other.route.sections)
        return view.any_occupied(sections[: last + 1], clear_ms)

    yield (
        f"{name} stays locked ahead of a train that has taken it,"
        f" through a {setting(clear_ms)} loss of shunt",
        Since(Before(way.clear), way.occupied) & any_of(o.clear & ahead(o) for o in others),
    )
    if way.home.spotting:
        spot = way.home.approach[0]
        yield (
            f"a train on {spot.name} holds every signal against {name} at red",
            view.occupied(spot, clear_ms)
            & way.lined
            & any_of(other.clear for other in others if other.home is not way.home),
        )


def line(view: View, plan: Line) -> Statements:
    free = [
        ~view.any_occupied(block.sections)
        & all_of(view.shows(switch, "normal") for switch in block.switches)
        for block in plan.blocks
    ]
    free.append(~view.any_occupied(plan.beyond) if plan.beyond else NEVER)
    for block, this, ahead in zip(plan.blocks, free, free[1:], strict=False):
        name = block.signal.name
        can_be_green = "green" in view.signals[name].kind.values
        green = view.shows(name, "green") if can_be_green else NEVER
        yield (
            f"{name} shows proceed only with its block clear, and green only with the next one too",
            ((green | view.shows(name, "yellow")) & ~this) | (green & ~ahead),
        )
        yield from _lit(view, block.signal)


def _lit(view: View, signal: RailSignal) -> Statements:
    if signal.lit_by:
        yield (
            f"{signal.name} is never dark for an approaching train",
            view.shows(signal.name, "dark") & view.any_occupied(signal.lit_by),
        )
