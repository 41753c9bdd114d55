"""Tries a box's claims on its mutants."""

from collections.abc import Sequence

from crossbuck.proof.claims import built_in, stated
from crossbuck.proof.prover import Answer, prove_claims
from crossbuck.proof.terms import Claim, Unsettled, parts_of
from crossbuck.site.loader import Installation

from .changes import Mutant, by_equation, readers_of
from .choice import label
from .ledger import ControlFailed, Ledger

LIMIT_S = 60.0


def control(box: Installation) -> None:
    for verdict in prove_claims(box, _claims(box)):
        if verdict.answer is not Answer.PROVED:
            text = verdict.claim.text
            raise ControlFailed(f"{label(box)}: with no mutant, this is {verdict.answer}: {text}")


def prove(
    ledger: Ledger, box: Installation, mutants: Sequence[Mutant], limit_s: float = LIMIT_S
) -> None:
    """After the `control`, only a claim that the changed relay can reach may be false."""
    relays = by_equation(box.network)
    claims = {claim: set(parts_of(claim.forbidden)) for claim in _claims(box)}
    fatal: list[str] = []  # the last claim to catch a mutant is the likeliest to catch the next
    for mutant in mutants:
        relay = relays[mutant.equation]
        reached = readers_of(box.network, relay)
        tried = [
            claim
            for claim, parts in claims.items()
            if not reached.isdisjoint(parts) or isinstance(claim.forbidden, Unsettled)
        ]
        tried.sort(key=lambda claim: claim.text not in fatal[-3:])
        try:
            with mutant.wired_into(relay):
                verdicts = prove_claims(box, tried, limit_s, stop_early=True)
        except Exception:
            ledger.mishap(mutant, "crashed")
            continue
        if false := [each.claim for each in verdicts if each.answer is Answer.FALSE]:
            ledger.catch(mutant, "proof", false[0].text)
            fatal.append(false[0].text)
        elif any(each.answer is Answer.UNKNOWN for each in verdicts):
            ledger.mishap(mutant, "unknown")


def _claims(box: Installation) -> list[Claim]:
    return [*built_in(box), *stated(box, box.claims)]
