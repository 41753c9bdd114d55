"""The directional stick, which lets the street go while a train recedes."""

from dataclasses import dataclass
from itertools import pairwise

from .case import Case
from .network import NEVER, Expr, Relay, any_of


@dataclass(frozen=True)
class Direction:
    receding: Expr  # this approach holds a train that has crossed the street
    expired: Expr  # the stick has reached its time limit


NO_DIRECTION = Direction(NEVER, NEVER)


def entry(case: Case, name: str, island: Expr, near: Expr, far_side: Expr) -> Relay:
    """Up while a train from this side alone is next to the island, or is running onto it."""
    entering = Relay(f"{name}.entering")
    return case.wire(entering, near & ((~island & ~far_side) | (island & entering)))


def directional_stick(
    case: Case,
    name: str,
    island: Expr,
    sections: list[Expr],
    entering: Expr,
    behind: Expr,
    lined: Expr,
) -> Direction:
    """Cut out `sections` for a train that came from the other side alone and left by this alone.

    `entering` is the other side's entry relay, and `behind` its section next to the island.
    Once a switch in `sections` stops being `lined`, the train may be about to come back.
    """
    crossing = Relay(f"{name}.crossing")
    receding = Relay(f"{name}.receding")
    expired = case.timer(f"{name}.stick_limit", receding, case.timing.stick_limit_ms)
    doubt = _doubt(case, name, island, sections, receding) | ~lined

    # A stick that picked up only for doubt to drop it would break the call, and restart its timers.
    left_by_this_side = crossing & sections[0] & ~behind & ~_gap(sections[1:])
    holds = ~island & any_of(sections) & ~expired & ~doubt
    case.wire(receding, holds & (left_by_this_side | receding))
    case.wire(crossing, island & ~doubt & (entering | crossing))
    return Direction(receding, expired)


def _gap(sections: list[Expr]) -> Expr:
    """A train that is only now leaving the island covers the sections without a gap."""
    return any_of(outer & ~inner for inner, outer in pairwise(sections))


def _doubt(case: Case, name: str, island: Expr, sections: list[Expr], receding: Relay) -> Expr:
    """The sections were worked in an order that one outbound train cannot produce."""
    if len(sections) == 1:
        return NEVER

    doubts: list[Expr] = [case.stick(f"{name}.second_train", pick=_gap(sections), hold=island)]

    reached_inner: Relay | None = None
    for number, section in enumerate(sections, 1):
        reached = case.stick(f"{name}.reached_{number}", pick=section, hold=receding)
        left = case.stick(f"{name}.left_{number}", pick=reached & ~section, hold=receding)
        doubts.append(left & any_of(sections[:number]))  # it has turned back
        if reached_inner is not None:
            doubts.append(reached & ~reached_inner)  # another train has come in from beyond
        reached_inner = reached
    return case.relay(f"{name}.doubt", any_of(doubts))
