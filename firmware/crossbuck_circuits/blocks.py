"""Automatic block signals: red for a train in the block, yellow for one in the next."""

from . import aspects
from .case import Case
from .network import NEVER, Expr, all_of
from .plan import Line


def wire_line(case: Case, line: Line) -> None:
    free: list[Expr] = [
        case.relay(
            f"{block.signal.name}.block_clear",
            all_of(~case.occupied(section) for section in block.sections)
            & all_of(case.lined(switch, "normal") for switch in block.switches),
        )
        for block in line.blocks
    ]
    # Where the circuits end, nothing is known of the track ahead.
    free.append(all_of(~case.occupied(s) for s in line.beyond) if line.beyond else NEVER)
    for block, this, ahead in zip(line.blocks, free, free[1:], strict=False):
        if ahead is NEVER:
            aspects.show(case, block.signal, "yellow", yellow=this)
        else:
            aspects.show(case, block.signal, "green", yellow=this & ~ahead, green=this & ahead)
