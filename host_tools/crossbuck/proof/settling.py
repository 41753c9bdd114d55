"""Finds relays that can keep a scan from ending."""

from crossbuck_circuits.network import Network, Relay

from .graph import FALSE, Graph
from .passes import Literals, whole_scan
from .solver import Solver


def unsettled(network: Network) -> list[Relay]:
    """The relays that can still be changing when the runtime gives a scan up, if it ever does.

    The scan may start from any state, with any inputs, and with any timers running out.
    """
    graph = Graph()
    solver = Solver(graph)
    before: Literals = {each: graph.variable() for each in (*network.inputs, *network.relays)}
    run_out = {relay: graph.variable() for relay in network.relays if relay.delay_ms}
    scan = whole_scan(graph, solver, network, before, run_out)
    return [
        relay
        for relay, changing in scan.changing.items()
        if changing != FALSE and solver.possible([scan.fails, changing])
    ]
