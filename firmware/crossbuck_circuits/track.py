"""One track over one crossing: its island, and its approaches or directional pairs."""

from dataclasses import dataclass, replace

from . import pairs, spots
from .approach import Side
from .case import Case
from .direction import NO_DIRECTION, directional_stick, entry
from .network import ALWAYS, NEVER, Expr, Relay, all_of, any_of
from .plan import Track


@dataclass(frozen=True)
class Demand:
    """What a track asks of its crossing."""

    call: Expr
    cut_out: Expr = NEVER
    alarm: Expr = NEVER
    through_arrival: Expr = NEVER  # for one pass, as a train that is owed full warning arrives
    advance: Expr = NEVER  # it calls for preemption, perhaps ahead of the warning


def track_circuits(case: Case, name: str, track: Track) -> Demand:
    island = case.occupied(track.island)
    if track.approaches:
        demand = _approaches(case, name, track, island)
    elif track.pairs:
        demand = _pairs(case, name, track)
    elif track.spots:
        demand = _spots(case, name, track, island)
    else:
        demand = Demand(NEVER)
    # The island is in parallel with everything else, so nothing can override it.
    call = case.relay(f"{name}.call", island | demand.call)
    return replace(demand, call=call)


def _pairs(case: Case, name: str, track: Track) -> Demand:
    island = case.occupied(track.island)
    wired = [pairs.directional_pair(case, f"{name}.{p.a.name}", p, island) for p in track.pairs]
    call = pairs.time_element_stick(case, name, track, [pulse for pulse, _ in wired])
    return Demand(call, alarm=any_of(alarm for _, alarm in wired))


def _spots(case: Case, name: str, track: Track, island: Expr) -> Demand:
    arrival = case.pulse(f"{name}.arrival", island)
    remembered, alarm = spots.spot_detectors(case, name, track, arrival)
    # With a detector on each side, a train that neither announced has been missed.
    owed = ALWAYS if len(track.spots) == 2 else remembered
    return Demand(remembered, alarm=alarm, through_arrival=arrival & owed)


def _approaches(case: Case, name: str, track: Track, island: Expr) -> Demand:
    names = [f"{name}.{plan.side}" for plan in track.approaches]
    occupied = [list(map(case.occupied, plan.sections)) for plan in track.approaches]
    arrival = case.pulse(f"{name}.arrival", island)

    both_sides = len(names) == 2
    if both_sides:
        entering = [
            entry(case, names[this], island, occupied[this][0], any_of(occupied[1 - this]))
            for this in (0, 1)
        ]
        sticks = [
            directional_stick(
                case,
                names[this],
                island,
                occupied[this],
                entering[other],
                behind=occupied[other][0],
                lined=all_of(
                    case.lined(t.switch, t.lined) for t in track.approaches[this].turnouts
                ),
            )
            for this, other in ((0, 1), (1, 0))
        ]
    else:
        # With no circuit on the far side, a train that backs off the island cannot be told from
        # one that has crossed it. So there is no stick.
        entering = [entry(case, names[0], island, occupied[0][0], NEVER)]
        sticks = [NO_DIRECTION]

    sides = [
        Side(case, side_name, track, plan, stick)
        for side_name, plan, stick in zip(names, track.approaches, sticks, strict=True)
    ]
    key_allowed = ALWAYS
    if both_sides and track.key:
        # One of the two may hold a through train.
        key_allowed = ~case.relay(f"{name}.both_call", all_of(side.calls for side in sides))
    for side in sides:
        side.wire_cut_outs(island, key_allowed)

    owed = _owed_full_warning(case, names, sides, island, arrival)
    if not both_sides:
        owed &= any_of(occupied[0]) | sides[0].hold  # else it comes from the side with no circuit
    calls = [side.wire_call(island, arrival, e) for side, e in zip(sides, entering, strict=True)]
    advance = [side.wire_advance(island, e) for side, e in zip(sides, entering, strict=True)]
    return Demand(
        call=any_of(calls),
        advance=any_of(advance),
        cut_out=any_of(cut for side in sides for cut in side.cut),
        alarm=any_of(side.alarm for side in sides),
        through_arrival=arrival & owed,
    )


def _owed_full_warning(
    case: Case, names: list[str], sides: list[Side], island: Expr, arrival: Expr
) -> Expr:
    """False only if what stands next to the island started from a cut-out by hand."""
    owed: Expr = ~any_of(side.occupied[0] for side in sides)
    for name, side in zip(names, sides, strict=True):
        if side.by_hand is NEVER:
            owed |= side.occupied[0]
            continue
        restarted = Relay(f"{name}.from_cut_out")
        still_coming = any_of(side.occupied) & (~island | arrival)
        case.wire(restarted, side.by_hand | (restarted & still_coming))
        owed |= side.occupied[0] & ~restarted
    return owed
