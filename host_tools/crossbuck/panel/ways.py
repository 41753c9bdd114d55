"""The ways on which the panel can send a train, each from either end."""

from collections import defaultdict
from dataclasses import dataclass, replace

from crossbuck_circuits.plan import OPPOSITE, Crossing, Track

from ..simulation.named_routes import named_routes
from ..simulation.route import Route, route
from ..site.loader import Installation


@dataclass(frozen=True)
class Way:
    name: str
    routes: dict[str, Route]  # by the side that the train comes from, the usual one first
    top_speed_mps: float


def ways_of(site: Installation) -> list[Way]:
    plan = site.plan
    homes = (home for junction in plan.junctions for home in junction.signals)
    titles = {r.name: f"route {r.name} to {r.sections[-1].name}" for h in homes for r in h.routes}
    named = [
        Way(
            titles.get(each.name, each.name),
            {each.side: each.route, OPPOSITE[each.side]: each.route.turned()},
            each.top_speed_mps,
        )
        for each in named_routes(plan, site.file.max_speed)
    ]
    lines, others = named[: len(plan.lines)], named[len(plan.lines) :]
    signalled = [_circuits(each) for line in lines for each in line.routes.values()]

    # A line is offered once, however many crossings it runs over.
    over: dict[frozenset[str], list[tuple[Crossing, Track, str | None]]] = defaultdict(list)
    alone = replace(plan, crossings=(), gaps=())
    for crossing in plan.crossings:
        for track in crossing.tracks:
            for branch in dict.fromkeys([None, *(pair.branch for pair in track.pairs)]):
                own = _circuits(route(alone, track, track.ends[0], branch))
                known = next((line for line in over if own <= line), None)
                circuits = known or _circuits(route(plan, track, track.ends[0], branch))
                if not any(circuits <= line for line in signalled):
                    over[circuits].append((crossing, track, branch))
    return [*lines, *(_track_way(site, uses) for uses in over.values()), *others]


def _circuits(line: Route) -> frozenset[str]:
    return frozenset(span.circuit for span in line.spans)


def _track_way(site: Installation, uses: list[tuple[Crossing, Track, str | None]]) -> Way:
    _, track, branch = uses[0]
    name = f"track {track.name}" + (f" by {branch}" if branch else "")
    if len(site.plan.crossings) > 1:
        spans = route(site.plan, track, track.ends[0], branch).spans
        places_m = {span.circuit: span.start_m for span in spans}
        streets = [c.name for c, *_ in sorted(uses, key=lambda use: places_m[use[1].island.name])]
        name += f", {streets[0]}" + (f" to {streets[-1]}" if len(uses) > 1 else "")
    usual = [pair.side for pair in track.pairs if branch and pair.branch == branch]
    sides = dict.fromkeys([*usual, *track.entrances, *track.ends])
    routes = {side: route(site.plan, track, side, branch) for side in sides}
    return Way(name, routes, min(each.max_speed_mps for _, each, _ in uses))
