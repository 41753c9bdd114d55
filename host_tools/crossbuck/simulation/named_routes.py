"""The ways through a site that are not a crossing's tracks, each by its name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from crossbuck_circuits.plan import OPPOSITE, Circuit, Site

from .route import Route, Span, continued

_STREET_M = 20  # where no circuit gives its width


@dataclass(frozen=True)
class NamedRoute:
    name: str
    route: Route  # from 0 at its signal, or at the first of them
    top_speed_mps: float
    is_main: bool
    side: str  # that its trains come from


def named_routes(site: Site, speed_mps: float) -> Iterator[NamedRoute]:
    """Each runs on through the crossings that share its circuits."""
    for each in own_routes(site, speed_mps):
        spans = continued(site, each.route.spans, each.side)
        yield replace(each, route=replace(each.route, spans=spans))


def own_routes(site: Site, speed_mps: float) -> Iterator[NamedRoute]:
    """Each over its own circuits alone. `speed_mps` is the site's own top speed."""
    for line in site.lines:
        ahead = [*(section for block in line.blocks for section in block.sections), *line.beyond]
        yield NamedRoute(
            line.name,
            Route(_laid(line.before, ahead), 0),
            line.max_speed_mps,
            True,
            OPPOSITE[line.towards],
        )
    for junction in site.junctions:
        for home in junction.signals:
            for each in home.routes:
                switches = (*((t.switch, t.lined) for t in home.turnouts), *each.switches)
                thrown = tuple(switch for switch in switches if switch[1] == "reverse")
                route = Route(_laid(home.approach[::-1], each.sections), 0, thrown)
                yield NamedRoute(
                    each.name, route, junction.max_speed_mps, not thrown, OPPOSITE[home.towards]
                )
    for lever in site.levers:
        if lever.island:
            route = Route(_laid(lever.approach[::-1], [lever.island]), lever.island.length_m)
        else:
            route = Route((), _STREET_M, ((lever.name, "rr"),))
        yield NamedRoute(lever.name, route, speed_mps, True, lever.side)
    for crossing in site.crossings:
        if crossing.cross_line:
            route = Route(_laid((), crossing.cross_line), 0)
            side = "south" if "west" in crossing.tracks[0].ends else "west"
            yield NamedRoute(crossing.signal("cross_line"), route, speed_mps, False, side)


def _laid(behind: Sequence[Circuit], ahead: Sequence[Circuit]) -> tuple[Span, ...]:
    spans, start_m = [], -sum(circuit.length_m for circuit in behind)
    for circuit in (*behind, *ahead):
        spans.append(Span(circuit.name, start_m, start_m + circuit.length_m, circuit.beam))
        start_m += circuit.length_m
    return tuple(spans)
