"""Measures what mutants do to the outputs. It knows no story, rule or claim."""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from crossbuck.replay import settling_ms
from crossbuck.signal_table import POWER, Row
from crossbuck.site.loader import Installation
from crossbuck.units import stamp
from crossbuck_circuits import signals
from crossbuck_circuits.network import Expr, Relay, contacts

from .changes import Mutant, by_equation
from .lanes import Lanes, Step
from .ledger import Effect, Ledger, Rows

_WARNINGS = (signals.WARNING, signals.GATE, signals.EXIT_GATE)
_MOVES = 40
_RUN_ON_MS = 120_000


def warning_wires(box: Installation) -> dict[int, int]:
    """Of each light, bell, sign, preemption and gate: its output, and its level while it warns."""
    warnings = (s for s in box.network.signals.values() if s.is_output and s.kind in _WARNINGS)
    return {signal.first_wire: int(signal.kind is signals.EXIT_GATE) for signal in warnings}


def observe(box: Installation, lanes: Lanes, rows: Rows, live: int) -> dict[Effect, int]:
    """The lanes in which these inputs have each effect. The gates' contacts are plain inputs."""
    found: dict[Effect, int] = defaultdict(int)
    shown_ms, shown, judged = 0, list[int](), list[int]()
    for time_ms, outputs in lanes.run(_steps(box, rows), live):
        if time_ms > shown_ms and shown != judged:
            for effect, mask in _compare(box, judged := shown):
                found[effect] |= mask & lanes.live
            lanes.live &= ~found[Effect.SHORTENS]  # there is nothing worse to find
        shown_ms, shown = time_ms, outputs
    found[Effect.FAULTS] = lanes.unsettled
    return found


def note(ledger: Ledger, box: Installation, lanes: Lanes, rows: Rows, live: int) -> int:
    """Gives the lanes that these inputs show to shorten a warning."""
    found = observe(box, lanes, rows, live)
    for effect, mask in found.items():
        for mutant in lanes.within(mask):
            ledger.effects[mutant].setdefault(effect, rows)
    return found[Effect.SHORTENS]


def search(ledger: Ledger, box: Installation, mutants: Sequence[Mutant], tries: int) -> None:
    """Seeded random moves, each time of the inputs near one mutant, given to all of them."""
    lanes, relays = Lanes(box.network, mutants), by_equation(box.network)
    live = lanes.mask({m for m in mutants if Effect.SHORTENS not in ledger.effects[m]})
    for attempt in range(tries):
        for mutant in lanes.within(live):
            chance = random.Random(f"{mutant.name} {attempt}")
            if live & lanes.mask([mutant]):
                rows = _moves(chance, box, relays[mutant.equation])
                live &= ~note(ledger, box, lanes, rows, live)


def example(box: Installation, mutant: Mutant, effect: Effect, rows: Rows) -> str:
    """As few of the rows as have the effect, as a story."""
    lanes, kept = Lanes(box.network, [mutant]), list(rows)

    def simpler() -> Iterator[list[tuple[int, Row]]]:
        yield from (kept[:count] for count in range(len(kept)))
        for name in dict.fromkeys(row.signal for _, row in kept):
            yield [each for each in kept if each[1].signal != name]
        for place, (time_ms, row) in enumerate(kept):
            before, after = kept[:place], kept[place + 1 :]
            yield before + after
            if undone := next((each for each in after if each[1].signal == row.signal), None):
                yield before + [each for each in after if each is not undone]
            gap_ms = time_ms - (before[-1][0] if before else 0)
            if gap_ms != 10_000:
                yield before + [(ms - gap_ms + 10_000, each) for ms, each in kept[place:]]

    while True:
        found = next((s for s in simpler() if observe(box, lanes, s, 2)[effect]), None)
        if found is None:
            return (
                "; ".join(f"{stamp(ms)} {row.signal} {row.value}" for ms, row in kept) or "a boot"
            )
        kept = found


def _compare(box: Installation, outputs: Sequence[int]) -> Iterator[tuple[Effect, int]]:
    for signal in box.network.signals.values():
        if not signal.is_output:
            continue
        wires = outputs[signal.first_wire : signal.first_wire + len(signal.kind.wires)]
        if signal.kind is signals.TRAFFIC_LIGHT:
            levels, more, less = list(wires), Effect.RETIMES, Effect.RETIMES
        elif len(wires) > 1:
            levels = _aspects(dict(zip(signal.kind.wires, wires, strict=True)))
            more, less = Effect.PERMITS, Effect.RESTRICTS
        else:
            (at_rest,) = next(iter(signal.kind.values.values()))
            levels = [~wires[0] if at_rest else wires[0]]
            warns = signal.kind in _WARNINGS
            more = Effect.LENGTHENS if warns else Effect.SHOWS
            less = Effect.SHORTENS if warns else Effect.HIDES
        for level in levels:
            yield (less, ~level) if level & 1 else (more, level)


def _aspects(lamps: Mapping[str, int]) -> list[int]:
    """The lanes that show at least green, yellow, and dark."""
    levels = [lamps.get("green", 0)]
    for lamp in ("yellow", "red_off"):
        levels.append(levels[-1] | lamps.get(lamp, 0))
    return levels


def _steps(box: Installation, rows: Rows) -> Iterator[Step]:
    """From a boot before time 0, as in a replay."""
    wires = bytearray(box.signals.input_wires)
    at_rest = [(-settling_ms(box.plan), row) for row in box.signals.at_rest if not row.is_output]
    timed = [*at_rest, *rows]
    end_ms = max(timed[-1][0], 0) + _RUN_ON_MS
    for (time_ms, row), next_ms in zip(timed, [*(ms for ms, _ in timed[1:]), end_ms], strict=True):
        wires[row.wires] = row.levels
        if next_ms > time_ms:
            yield Step(time_ms, bool(wires[-1]), bytes(wires[:-1]))
    yield Step(end_ms, bool(wires[-1]), bytes(wires[:-1]))


def _moves(chance: random.Random, box: Installation, relay: Relay) -> Rows:
    """Many gaps are on or around a nearby timer, so that moves land in its very millisecond."""
    network, values = box.network, box.signals.values
    owners = {
        wire: signal.name
        for signal in network.signals.values()
        if not signal.is_output
        for wire in network.inputs[signal.first_wire :][: len(signal.kind.wires)]
    }
    near: list[Expr] = [relay]
    for each in near:
        if isinstance(each, Relay):
            read = list(dict.fromkeys(o for o, _ in contacts(each.coil) if o not in near))
            near += chance.sample(read, len(read))
    names = list(dict.fromkeys(owners[each] for each in near if each in owners))
    pool = names[: chance.choice([3, 4, 6, 10])] * 4
    pool += [chance.choice([*owners.values()]), chance.choice([POWER, *owners.values()])]
    delays_ms = [each.delay_ms for each in near if isinstance(each, Relay) and each.delay_ms]
    gaps_ms = [0, 1, 500, *[3000, 7000] * 3, 25_000, 61_000]
    timed_ms = [ms + off for ms in delays_ms[:8] for off in (-1, 0, 0, 1)] or gaps_ms
    state = {name: values[name][0] for name in pool}
    time_ms, rows = chance.randrange(60) * 1000, []
    for _ in range(_MOVES):
        gap_ms = chance.choice(timed_ms if chance.random() < 0.3 else gaps_ms)
        time_ms += gap_ms if gap_ms < 400_000 or chance.random() < 0.2 else 3000
        name = POWER if state.get(POWER) == "off" and chance.random() < 0.5 else chance.choice(pool)
        state[name] = chance.choice([value for value in values[name] if value != state[name]])
        rows.append((time_ms, box.signals.row(name, state[name])))
    return rows
