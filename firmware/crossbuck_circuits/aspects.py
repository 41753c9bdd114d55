"""A rail signal's lamps. With no energy it shows red."""

from . import signals
from .case import Case
from .network import ALWAYS, Expr, any_of
from .plan import RailSignal


def show(case: Case, signal: RailSignal, rest: str, **proceed: Expr) -> None:
    """Light it red, or with the one of these aspects that is true."""
    lit = any_of(map(case.occupied, signal.lit_by)) if signal.lit_by else ALWAYS
    kind = signals.rail_signal(tuple(proceed), "dark" if signal.lit_by else rest)
    lamps = [aspect & lit for aspect in proceed.values()]
    case.drive(signal.name, kind, any_of(proceed.values()) | ~lit, *lamps)
