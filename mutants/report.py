"""The counts of a run, and its survivors under their reasons."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from .changes import Mutant
from .choice import label
from .ledger import KILLERS, Effect, Ledger
from .reasons import reason


def survivors(ledger: Ledger, written: Mapping[str, str]) -> Iterator[str]:
    groups = defaultdict(list)
    for mutant in ledger.mutants:
        if mutant not in ledger.caught:
            mishaps = "".join(f" [{each}]" for each in sorted(ledger.mishaps.get(mutant, ())))
            groups[reason(ledger, mutant, written) or "NO REASON"].append(mutant.name + mishaps)
    for why, names in sorted(groups.items(), reverse=True):
        yield f"{len(names)} survive, {why}"
        yield from (f"    {name}" for name in names)
        yield ""


def kills(ledger: Ledger) -> Iterator[str]:
    for mutant in ledger.mutants:
        if mutant in ledger.caught:
            yield "{}: caught by a {}: {}".format(mutant.name, *ledger.caught[mutant])


def counts(ledger: Ledger) -> Iterator[str]:
    def row(title: str, cells: Sequence[object]) -> str:
        return f"{title:<26}" + "".join(f"{cell:>12}" for cell in cells)

    def counted(mutants: Sequence[Mutant]) -> list[int]:
        by = Counter(ledger.caught[m][0] for m in mutants if m in ledger.caught)
        equivalent = sum(mutant in ledger.equivalent for mutant in mutants)
        return [len(mutants), *(by[k] for k in KILLERS), equivalent, len(ledger.at_large(mutants))]

    yield row("", ["Mutants", *(f"By a {killer}" for killer in KILLERS), "Equivalent", "Others"])
    yield from (row(label(box), counted(mutants)) for box, mutants in ledger.boxes)
    yield row("All", counted(ledger.mutants))
    yield ""
    yield f"With no mutant, {len(ledger.tests)} tests pass and every claim is proved."
    for what in ("crashed", "timed out", "unknown"):
        struck = [mutant for mutant, mishaps in ledger.mishaps.items() if what in mishaps]
        later = sum(mutant in ledger.caught for mutant in struck)
        yield f"Not a kill, {what}: {len(struck)}, of which something else then caught {later}."
    shortening = [mutant for mutant in ledger.mutants if Effect.SHORTENS in ledger.effects[mutant]]
    yield (
        f"{len(ledger.caught)} of {len(ledger.mutants)} mutants are caught."
        f" {len(shortening)} were seen to shorten a warning,"
        f" and {sum(mutant in ledger.caught for mutant in shortening)} of those are caught."
    )
