"""Proves a list of claims about one network."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from crossbuck_circuits.case import Case

from ..site.loader import Installation
from .attempt import Attempt
from .claims import built_in, stated
from .counterexample import Counterexample, confirm
from .model import Model
from .solver import Deadline, OutOfTime, Solver
from .system import Clause
from .terms import Claim, parts_of
from .vacuity import why_vacuous
from .witness import Witness

TIME_LIMIT_S = 300.0
_FIRST_TURN_S = 2.0  # each claim has a short turn first, so that a hard one starves no other


class Answer(StrEnum):
    PROVED = "proved"
    FALSE = "false"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Verdict:
    claim: Claim
    answer: Answer
    box: str | None = None
    on_time: bool = False  # it is proved only of a box whose scans are on time
    counterexample: Counterexample | None = None
    why_unknown: str | None = None
    why_vacuous: str | None = None  # no logic could break it


def prove_site(
    site: Installation,
    time_limit_s: float = TIME_LIMIT_S,
    without: Collection[str] = (),
    progress: Callable[[float], None] = lambda share: None,
) -> list[Verdict]:
    """Every box's claims, and then those that span boxes. `without` names assumptions to drop."""
    own = {claim for box in site.boxes for claim in box.claims}
    jobs = [(box, [*built_in(box, without), *stated(box, box.claims)]) for box in site.boxes]
    if spanning := [claim for claim in site.claims if claim not in own]:
        jobs.append((site, stated(site, spanning)))
    return _prove(jobs, time_limit_s, progress)


def prove_network(
    box: Installation, network: Case, time_limit_s: float = TIME_LIMIT_S, stop_early: bool = False
) -> list[Verdict]:
    """A box's claims, about another network that has the same signals and names of relays.

    With `stop_early`, the claims that are left when one is found false are unknown, and no time
    is spent on shortening its counterexample.
    """
    box = replace(box.box(None), network=network)
    claims = [*built_in(box), *stated(box, box.claims)]
    return _prove([(box, claims)], time_limit_s, stop_early=stop_early)


def prove_claims(
    box: Installation,
    claims: Sequence[Claim],
    time_limit_s: float = TIME_LIMIT_S,
    stop_early: bool = False,
) -> list[Verdict]:
    return _prove([(box, claims)], time_limit_s, stop_early=stop_early)


def _prove(
    jobs: Sequence[tuple[Installation, Sequence[Claim]]],
    time_limit_s: float,
    progress: Callable[[float], None] = lambda share: None,
    stop_early: bool = False,
) -> list[Verdict]:
    limit = Deadline(time_limit_s)
    provers = [_Prover(box, claims, limit) for box, claims in jobs]
    tasks = [(prover, place) for prover in provers for place in range(len(prover.claims))]
    verdicts: dict[tuple[_Prover, int], Verdict] = {}
    why, turn_s = "the time limit was reached", _FIRST_TURN_S

    def turns() -> Iterator[tuple[_Prover, int]]:
        nonlocal turn_s
        while waiting := [task for task in tasks if task not in verdicts]:
            yield from waiting
            turn_s *= 4

    for prover, place in turns():
        if limit.left_s <= 0:
            break
        try:
            verdict = verdicts[prover, place] = prover.decide(place, turn_s, not stop_early)
        except OutOfTime:
            continue
        finally:
            progress(len(verdicts) / len(tasks))
        if stop_early and verdict.answer is Answer.FALSE:
            why = "another claim was found false first"
            break
    return [verdicts.get(task) or task[0].unknown(task[1], why) for task in tasks]


class _Prover:
    def __init__(self, box: Installation, claims: Sequence[Claim], limit: Deadline) -> None:
        self._box, self.claims, self._limit = box, claims, limit
        self._turn = Deadline()
        self._ready = False
        self._lemmas: list[Clause] = []
        self._attempts: dict[int, Attempt] = {}

    def decide(self, place: int, turn_s: float, tidy: bool) -> Verdict:
        if not self._ready:
            self._prepare()
        self._turn.move(min(turn_s, self._limit.left_s))
        claim, bad, name = self.claims[place], self._bad[place], self._box.box_name
        if place not in self._attempts:
            if claim.stated and (why := why_vacuous(claim.stated, self._box.signals.values)):
                return Verdict(claim, Answer.PROVED, name, why_vacuous=why)
            if not self._known.possible([bad]):
                return Verdict(claim, Answer.PROVED, name)
            self._attempts[place] = Attempt(self._model, bad, self._rest, self._lemmas, self._turn)
        moves = self._attempts[place].run(tidy)
        attempt = self._attempts.pop(place)
        if moves is None:
            for lemma in attempt.lemmas:
                self._lemmas.append(lemma)
                self._known.require(lemma)
            return Verdict(claim, Answer.PROVED, name, attempt.on_the_bench)
        read = {str(c.name): c.value(self._rest.closed) for c in self._model.cone([bad]).controls}
        signals, named = self._box.signals, self._named(claim)
        found = confirm(self._witness, signals, claim, place, moves, named, read)
        if found is None:
            return self.unknown(place, "a replay does not bear out the moves that seem to break it")
        return Verdict(claim, Answer.FALSE, name, counterexample=found)

    def unknown(self, place: int, why: str) -> Verdict:
        return Verdict(self.claims[place], Answer.UNKNOWN, self._box.box_name, why_unknown=why)

    def _prepare(self) -> None:
        self._model = model = Model([box.network for box in self._box.boxes], self._limit)
        self._bad = [model.literal(claim.forbidden) for claim in self.claims]
        self._witness = Witness(self._box, model, self._bad)
        self._rest = self._witness.rest()
        self._known = Solver(model.graph, self._turn)
        self._ready = True

    def _named(self, claim: Claim) -> set[str]:
        """The signals that the claim speaks of."""
        read = set(parts_of(claim.forbidden))
        named = set()
        for network in (box.network for box in self._box.boxes):
            feeds = [output.relay for output in network.outputs]
            for signal in network.signals.values():
                if (feeds if signal.is_output else network.inputs)[signal.first_wire] in read:
                    named.add(signal.name)
        return named
