"""An automatic interlocking: approach clearing, priorities, and route and time locking."""

from . import aspects
from .case import Case
from .headings import Headings
from .network import ALWAYS, NEVER, Expr, Relay, all_of, any_of
from .plan import HomeSignal, Junction, Route


class _Way:
    """One route from one signal."""

    def __init__(self, case: Case, headings: Headings, home: HomeSignal, plan: Route) -> None:
        self.home, self.plan = home, plan
        self.name = name = plan.name
        self.clear = Relay(f"{name}.clear")
        self.time_locked = Relay(f"{name}.time_locked")
        self.lost = Relay(f"{name}.lost_its_turn") if home.time_out_ms else NEVER

        positions = {"normal": ["normal"], "reverse": ["reverse"], "either": ["normal", "reverse"]}
        self.lined = all_of(
            any_of(case.lined(switch, position) for position in positions[wanted])
            for switch, wanted in plan.switches
        )
        # Unless a switch is proved the other way, a train could still take this route.
        other_way = {"normal": "reverse", "reverse": "normal"}
        self.open = all_of(~case.lined(s, other_way[p]) for s, p in plan.switches if p != "either")

        coming = [
            headings.coming(section, home.towards)
            & all_of(~case.lined(t.switch, t.away) for t in home.turnouts if t.place <= place)
            for place, section in enumerate(home.approach)
        ]
        self.approached = case.relay(f"{name}.approached", any_of(coming))
        self.spotted = headings.occupied(home.approach[0]) if home.spotting else NEVER
        self.waiting = any_of(map(headings.occupied, home.approach))
        self.occupied = any_of(map(headings.occupied, plan.sections))
        # A train that is found on the route at boot may have been signalled over it.
        signalled = self.clear | self.time_locked | ~case.settled()
        self.in_use = case.stick(f"{name}.in_use", pick=signalled, hold=self.occupied)

    def meets(self, other: "_Way") -> bool:
        return other is not self and not set(self.plan.sections).isdisjoint(other.plan.sections)

    @property
    def wanted(self) -> Expr:
        return self.approached & ~self.lost


def wire_junction(case: Case, junction: Junction) -> None:
    for switch in junction.switches:
        case.lies(switch, "normal")  # its terminals, though no route may name it
    headings = Headings(case, junction)
    ways = [_Way(case, headings, home, route) for home in junction.signals for route in home.routes]
    ways.sort(key=lambda way: way.plan.rank)
    for way in ways:
        _time_out(case, way, [other for other in ways if way.meets(other)])

    # Any signal may have been clear just before the power was cut.
    booted = case.timer(f"{junction.name}.boot_lock_over", ALWAYS, junction.time_lock_ms)
    for way in ways:
        others = [other for other in ways if way.meets(other)]
        threats = any_of(_threat(headings, way, other) for other in others)
        ready = case.relay(f"{way.name}.ready", way.wanted & way.lined & ~way.occupied & ~threats)
        _time_lock(case, junction, way, ready)
        locked = any_of(other.clear | other.time_locked for other in others)
        case.wire(way.clear, ready & booted & ~locked)
    for home in junction.signals:
        cleared = any_of(way.clear for way in ways if way.home is home)
        aspects.show(case, home.signal, "red", yellow=cleared)


def _threat(headings: Headings, way: _Way, other: _Way) -> Expr:
    """A train on `other`, or with a better right to it, holds the signal of `way` at red."""
    sections = other.plan.sections
    last_shared = max(n for n, section in enumerate(sections) if section in way.plan.sections)
    threat = any_of(
        (headings.occupied(section) & other.in_use)
        | (headings.coming(section, other.home.towards) & other.open)
        for section in sections[:last_shared]
        if section not in way.plan.sections
    )
    if other.home is way.home:
        return threat
    threat |= other.spotted & other.open
    if other.plan.rank < way.plan.rank:
        # A train that stands in the better route must be let out of it first.
        in_its_way = any_of(headings.occupied(s) for s in way.home.approach if s in sections)
        threat |= other.wanted & other.open & ~in_its_way
    return threat


def _time_out(case: Case, way: _Way, others: list[_Way]) -> None:
    """A train that dawdles gives way to one of the next rank, until it draws up to its signal."""
    if not isinstance(way.lost, Relay):
        return
    dawdling = way.approached & ~way.spotted
    timed = case.timer(f"{way.name}.time_out", dawdling, way.home.time_out_ms or 0)
    lesser = [o for o in others if o.plan.rank == way.plan.rank + 1 and o.home is not way.home]
    case.wire(way.lost, timed & (any_of(o.approached & o.lined for o in lesser) | way.lost))


def _time_lock(case: Case, junction: Junction, way: _Way, ready: Expr) -> None:
    """A train whose signal is put to red may not be able to stop, so its route stays locked."""
    running = way.time_locked & ~way.clear
    expired = case.timer(f"{way.name}.time_lock_over", running, junction.time_lock_ms)
    gone_in = way.occupied & ~way.waiting  # now `in_use` locks the route
    put_to_red = way.clear & ~ready & way.waiting
    case.wire(way.time_locked, put_to_red | (running & ~expired & ~gone_in))
