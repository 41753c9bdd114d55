"""The order of the work: what is cheapest comes first, and a mutant's first kill is its last."""

import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from crossbuck.site.loader import Installation, load_site

from . import effects, proofs, stories
from .changes import Mutant
from .choice import label
from .lanes import Lanes
from .ledger import Effect, Ledger
from .twins import Comparison, Twins

_TESTS = Path(__file__).parent.parent / "tests"
# The random stories are of sites that are not shipped.
STORIES = [str(_TESTS / "circuits"), "--ignore-glob=*/test_random*"]
DAYS = [str(_TESTS / "test_shipped_sites.py")]

_EFFORT = 8000  # the solver's questions, on one comparison of a mutant with its network
_FURTHER_TRIES = 4
_LOT = 75  # mutants of one box that are searched together


def run_shared(ledger: Ledger, jobs: int) -> None:
    """The lots are the same however many processes there are, and so are the results."""
    lots = [
        (box, mutants[first : first + _LOT])
        for box, mutants in ledger.boxes
        for first in range(0, len(mutants), _LOT)
    ]
    shares: list[list[tuple[Installation, Sequence[Mutant]]]] = [[] for _ in lots[:jobs]]
    for lot in sorted(lots, key=_work, reverse=True):
        min(shares, key=lambda share: sum(map(_work, share))).append(lot)
    with ProcessPoolExecutor(len(shares)) as pool:
        named = [[(box.path, box.box_name, mutants) for box, mutants in s] for s in shares]
        for result in pool.map(_run_share, named):
            ledger.absorb(result)


def _work(each: tuple[Installation, Sequence[Mutant]]) -> int:
    return len(each[0].network.relays) * len(each[1])


def _run_share(share: Sequence[tuple[Path, str | None, Sequence[Mutant]]]) -> Ledger:
    loaded = cache(load_site)
    ledger = Ledger((loaded(path).box(name), mutants) for path, name, mutants in share)
    run(ledger)
    ledger.boxes = []  # a network cannot be sent back: ALWAYS and NEVER would be copied
    return ledger


def run(
    ledger: Ledger, story_tests: Sequence[str] = STORIES, day_tests: Sequence[str] = DAYS
) -> None:
    def say(stage: str) -> None:
        left = f"{len(ledger.at_large())} of this process's {len(ledger.mutants)} at large"
        print(f"{time.process_time():4.0f} s, {left}: {stage}", file=sys.stderr, flush=True)

    say("the claims, with no mutant")
    for box in {label(box): box for box, _ in ledger.boxes}.values():
        proofs.control(box)
    say("the stories")
    stories.tell(ledger, "story", story_tests, lambda test: "story" in test.fixturenames)
    stories.tell(ledger, "story", story_tests, lambda test: "story" not in test.fixturenames)
    for box, mutants in ledger.boxes:
        say(f"the proofs of {label(box)}")
        effects.search(ledger, box, mutants, 1)
        _find_equivalents(ledger, box, mutants)
        proofs.prove(ledger, box, ledger.at_large(mutants))
    if day_tests:
        say("the rules, on the sites' days and on random operation")
        sites = {box.path.stem for box, mutants in ledger.boxes if ledger.at_large(mutants)}
        stories.tell(ledger, "rule", day_tests, lambda t: any(f"[{s}]" in t.name for s in sites))
    say("the survivors")
    for box, mutants in ledger.boxes:
        # The search tries the equivalent ones too, as a check on their proofs.
        effects.search(ledger, box, [m for m in mutants if m not in ledger.caught], _FURTHER_TRIES)
        _find_shortenings(ledger, box, ledger.at_large(mutants))


def _find_equivalents(ledger: Ledger, box: Installation, mutants: Sequence[Mutant]) -> None:
    """They are put aside, so that a claim about an inner relay is not credited with them."""
    twins = Twins(box)
    for mutant in ledger.at_large(mutants):
        if not ledger.effects[mutant]:
            comparison = twins.differ(mutant, _EFFORT)
            if comparison.proved:
                ledger.equivalent[mutant] = comparison.on_time
            _confirm(ledger, box, mutant, comparison)


def _find_shortenings(ledger: Ledger, box: Installation, survivors: Sequence[Mutant]) -> None:
    twins = Twins(box)
    for mutant in survivors:
        if Effect.SHORTENS not in ledger.effects[mutant]:
            comparison = twins.shorten(mutant, _EFFORT)
            if comparison.proved:
                ledger.never_shortens.add(mutant)
            _confirm(ledger, box, mutant, comparison)


def _confirm(ledger: Ledger, box: Installation, mutant: Mutant, comparison: Comparison) -> None:
    if comparison.rows is not None:
        effects.note(ledger, box, Lanes(box.network, [mutant]), comparison.rows, 2)
