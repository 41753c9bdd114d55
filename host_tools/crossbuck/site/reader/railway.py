"""Reads junctions and lines of block signals."""

from itertools import pairwise

from crossbuck_circuits import plan

from ...documents import BadKey, Key
from ..schema.signalling import HomeSignalTable, JunctionTable, LineTable, RouteTable
from .names import BUILT_IN, Register, known

MOST_ROUTES = 64


def read_junction(names: Register, name: str, table: JunctionTable) -> plan.Junction:
    key = ("junctions", name)
    if sum(len(signal.routes) for signal in table.signals.values()) > MOST_ROUTES:
        raise BadKey((*key, "signals"), f"a junction may have {MOST_ROUTES} routes. Split it.")
    for switch in table.switches:
        names.own((*key, "switches"), switch, "switch")
        for controller in ("point", "rod") if table.rod_contacts else ():
            names.own((*key, "switches"), f"{switch}.{controller}", BUILT_IN)
    signals = tuple(
        _home_signal(names, (*key, "signals", signal), signal, each, table.switches)
        for signal, each in table.signals.items()
    )
    _check_geography(key, signals)
    return plan.Junction(
        name=name,
        switches=tuple(table.switches),
        signals=signals,
        time_lock_ms=table.time_lock,
        loss_of_shunt_ms=table.loss_of_shunt,
        max_speed_mps=table.max_speed or names.file.max_speed,
    )


def _home_signal(
    names: Register, key: Key, name: str, table: HomeSignalTable, switches: list[str]
) -> plan.HomeSignal:
    approach = names.row((*key, "approach"), table.approach, [])
    if table.spotting not in (None, table.approach[0]):
        message = f"this lies right at the signal, where the approach has {table.approach[0]}."
        raise BadKey((*key, "spotting"), f"{message} List the approach from the signal outward.")
    if table.time_out and not (table.spotting and len(approach) > 1):
        message = "a train that lost its signal could never regain it."
        raise BadKey((*key, "time_out"), f"{message} Add a spotting section to the approach.")
    for switch, turnout in table.turnouts.items():
        where = (*key, "turnouts", switch)
        known(where, switch, switches, "one of the junction's switches")
        known((*where, "circuit"), turnout.circuit, table.approach[1:], "in the outer approach")

    routes = []
    for number, route in enumerate(table.routes):
        where_route = (*key, "routes", number)
        for switch in route.switches:
            place = (*where_route, "switches", switch)
            known(place, switch, switches, "one of the junction's switches")
        if any(not _exclusive(route, other) for other in table.routes[:number]):
            message = f"no switch tells this route from an earlier one of {name}."
            raise BadKey(where_route, f"{message} Give one as normal there and reverse here.")
        routes.append(
            plan.Route(
                name=route.name or (f"{name}/{number + 1}" if number else name),
                rank=plan.RANKS.index(route.rank),
                sections=names.row((*where_route, "over"), route.over, list(table.approach)),
                switches=tuple(route.switches.items()),
            )
        )
    return plan.HomeSignal(
        signal=names.rail_signal(key, name, table.lit_by),
        towards=table.towards,
        approach=approach,
        turnouts=names.turnouts((*key, "turnouts"), table.turnouts, table.approach),
        spotting=table.spotting is not None,
        time_out_ms=table.time_out,
        routes=tuple(routes),
    )


def _exclusive(one: RouteTable, other: RouteTable) -> bool:
    return any({p, other.switches.get(s)} == {"normal", "reverse"} for s, p in one.switches.items())


def _check_geography(key: Key, signals: tuple[plan.HomeSignal, ...]) -> None:
    """The routes must agree on the points of the compass, or no heading could be trusted."""
    first = signals[0]
    steps: dict[tuple[str, str, str], str] = {}
    route_names: set[str] = set()
    for home in signals:
        where = (*key, "signals", home.signal.name)
        if home.towards not in (first.towards, plan.OPPOSITE[first.towards]):
            axis = f"{first.towards} or {plan.OPPOSITE[first.towards]}"
            raise BadKey(
                (*where, "towards"), f"this junction's trains run {axis}. Use one of those."
            )
        for number, route in enumerate(home.routes):
            if route.name in route_names:
                message = f"another route is called {route.name}. Rename one."
                raise BadKey((*where, "routes", number, "name"), message)
            route_names.add(route.name)
            for behind, ahead in pairwise(s.name for s in (*home.approach[::-1], *route.sections)):
                if other := steps.get((ahead, behind, home.towards)):
                    raise BadKey(
                        (*where, "routes", number),
                        f"this puts {ahead} {home.towards} of {behind}, and route {other} has them"
                        " the other way round. Check towards, and the order of the circuits.",
                    )
                steps[behind, ahead, home.towards] = route.name
                steps[ahead, behind, plan.OPPOSITE[home.towards]] = route.name


def refuse_shared_track(junctions: tuple[plan.Junction, ...]) -> None:
    """Routes are locked against each other only within a junction."""
    owners: dict[plan.Circuit, str] = {}
    for junction in junctions:
        for section in (s for home in junction.signals for r in home.routes for s in r.sections):
            if owners.setdefault(section, junction.name) != junction.name:
                raise BadKey(
                    ("junctions", junction.name),
                    f"{owners[section]} routes trains over {section.name} too, and nothing would"
                    " lock one against the other. Make them one junction.",
                )


def read_line(names: Register, name: str, table: LineTable) -> plan.Line:
    key, named = ("lines", name), list[str]()
    before = names.row((*key, "before"), table.before, named)
    blocks = []
    for number, block in enumerate(table.blocks):
        where = (*key, "blocks", number)
        blocks.append(
            plan.Block(
                signal=names.rail_signal(where, block.signal, block.lit_by, at=("signal",)),
                sections=names.row((*where, "over"), block.over, named),
                switches=tuple(
                    names.input((*where, "switches"), s, "switch") for s in block.switches
                ),
            )
        )
    if table.train_length and not table.headway:
        raise BadKey((*key, "train_length"), "this applies only with a headway. Add one.")
    return plan.Line(
        name=name,
        towards=table.towards,
        before=before,
        blocks=tuple(blocks),
        beyond=names.row((*key, "beyond"), table.beyond, named),
        max_speed_mps=table.max_speed or names.file.max_speed,
        headway_ms=table.headway,
        train_m=table.train_length or 0,
    )
