"""Small random networks with short timers, and every state of them that the bench can reach."""

from dataclasses import replace
from itertools import product

from crossbox.box import MOST_PASSES
from crossbuck.compiler.scan import load_plain
from crossbuck.proof.settling import unsettled
from crossbuck.proof.terms import Claim
from crossbuck.replay import settling_ms
from crossbuck.signal_table import SignalTable
from crossbuck_circuits import signals
from crossbuck_circuits.case import Case
from crossbuck_circuits.network import Relay, all_of, any_of
from crossbuck_circuits.plan import Is, Joined, Site
from tests.conftest import shipped
from tests.stories import TAMPA


def box_of(network):
    """A site that is nothing but this network."""
    site = shipped(TAMPA)
    plan = Site("small", site.plan.timing, (), ())
    return replace(site, plan=plan, network=network, signals=SignalTable(network), claims=())


def blank_case():
    return Case(shipped(TAMPA).plan.timing)


def random_network(chance, relays=6, longest_ms=5):
    while True:
        case = blank_case()
        inputs = [case.contact(name) for name in "ab"]
        own = [Relay(f"R{n}") for n in range(relays)]

        def circuit(depth, contacts=inputs + own):
            if not depth:
                contact = chance.choice(contacts)
                return contact if chance.random() < 0.65 else ~contact
            join = chance.choice([all_of, any_of])
            return join(circuit(chance.randrange(depth)) for _ in range(2))

        for relay in own:
            delay_ms = chance.randint(1, longest_ms) if chance.random() < 0.6 else 0
            case.wire(relay, circuit(chance.randrange(3)), delay_ms)
        for relay in own:
            latched = not relay.delay_ms and chance.random() < 0.2
            case.drive(relay.name, signals.RELAY, relay, latched=latched)
        if not unsettled(case):
            return case


def never(network, **values):
    stated = Joined("and", tuple(Is(name, value) for name, value in values.items()))
    forbidden = all_of(network.shows(name, value) for name, value in values.items())
    return Claim(None, str(values), forbidden, stated=stated)


def reachable(network):
    """The outputs at the end of every instant, stepping the generated scan 1 ms at a time."""
    logic = load_plain(network, "")

    def scan(inputs, relays, timers, elapsed_ms):
        relays, timers, outputs = list(relays), list(timers), [0] * logic.OUTPUTS
        for number in range(MOST_PASSES):
            if logic.scan(inputs, relays, timers, outputs, 0 if number else elapsed_ms) >= 0:
                return inputs, tuple(relays), tuple(timers), tuple(map(int, outputs))
        raise AssertionError("it does not settle")

    def boot(inputs, outputs):
        relays, timers = logic.memory()
        for output, relay in logic.LATCHED:
            relays[relay] = outputs[output]
        return scan(inputs, relays, timers, 0)

    state = boot((0, 0), [0] * logic.OUTPUTS)
    for _ in range(settling_ms(box_of(network).plan)):
        state = scan(*state[:3], 1)
    seen, waiting, ticked = set(), [], state
    while True:
        for inputs in product((0, 1), repeat=2):
            for after in (scan(inputs, *ticked[1:3], 0), boot(inputs, ticked[3])):
                if after not in seen:
                    seen.add(after)
                    waiting.append(after)
        if not waiting:
            return {outputs for *_, outputs in seen}
        ticked = scan(*waiting.pop()[:3], 1)
