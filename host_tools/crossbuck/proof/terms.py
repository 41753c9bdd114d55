"""What a claim may say besides the contacts of a network: the past, and what the box cannot see.

They are read once a scan, after the relays have settled. A boot wipes the past.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck_circuits.network import Expr, Not, Parallel, Series
from crossbuck_circuits.plan import Is, Joined


@dataclass(frozen=True, eq=False)
class Before(Expr):
    """It was so at the scan before this."""

    term: Expr


@dataclass(frozen=True, eq=False)
class Since(Expr):
    """`pick` has been so, and `hold` has been so from that scan to this."""

    pick: Expr
    hold: Expr


@dataclass(frozen=True, eq=False)
class Lasted(Expr):
    """It had been so for this long when this scan began, whatever it is now."""

    term: Expr
    time_ms: int


@dataclass(frozen=True, eq=False)
class Within(Expr):
    """It is so, or was at a scan less than this long ago. `term` should last for one scan only."""

    term: Expr
    time_ms: int


@dataclass(frozen=True, eq=False)
class Choice(Expr):
    """A fact of the world that may change at any scan, such as where a train is. False at rest."""

    begins: str  # in the words of a story
    ends: str


class Unsettled(Expr):
    """The runtime has given this scan up, and restarts the box."""


def held(term: Expr, time_ms: int) -> Expr:
    """It is so, and has been for this long."""
    return term & Lasted(term, time_ms) if time_ms else term


def begins(term: Expr) -> Expr:
    return term & ~Before(term)


def ends(term: Expr) -> Expr:
    return ~term & Before(term)


@dataclass(frozen=True)
class Claim:
    part: str | None  # the crossing, lever or the like; None for the site's own claims
    text: str
    forbidden: Expr
    assumptions: tuple[str, ...] = ()  # their names
    stated: Is | Joined | None = None  # a site's own claim, as `replay` judges it


def parts_of(expr: Expr) -> Iterator[Expr]:
    """The expression and all within it, short of the coils of relays."""
    yield expr
    if isinstance(expr, Series | Parallel):
        inner = expr.terms
    elif isinstance(expr, Since):
        inner = (expr.pick, expr.hold)
    else:
        inner = (expr.term,) if isinstance(expr, Not | Before | Lasted | Within) else ()
    for term in inner:
        yield from parts_of(term)
