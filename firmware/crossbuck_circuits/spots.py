"""Spot detectors: beams or treadles that see a train only as it passes, so it is remembered."""

from . import cut_outs
from .case import Case
from .network import LONGEST_TIMER_MS, NEVER, Expr, Relay, any_of
from .plan import Track


def spot_detectors(case: Case, name: str, track: Track, arrival: Expr) -> tuple[Expr, Expr]:
    """A train is remembered between a detector and the island; and the alarm."""
    names = [f"{name}.{spot.side}" for spot in track.spots]
    island = case.occupied(track.island)
    memories = [Relay(f"{side}.remembered") for side in names]
    # A train from this side alone is on the island.
    crossing = [Relay(f"{side}.crossing") for side in names]
    # These stand before the memories, so that what is first seen at the same instant is a doubt.
    alone = [
        case.relay(
            f"{side}.arrives_alone",
            arrival & memory & ~any_of(other for other in memories if other is not memory),
        )
        for side, memory in zip(names, memories, strict=True)
    ]
    # A flicker of the island is no train, and must not stand for the one that is on its way.
    on_island = case.steady(track.island.name, "shunted", case.shunted(track.island))
    alarm = NEVER
    for this, (side, spot) in enumerate(zip(names, track.spots, strict=True)):
        seen = case.occupied(spot.detector)  # the loss-of-shunt time bridges the gaps between cars
        locked_out = NEVER
        if len(names) == 2:
            locked_out = _lock_out(case, side, track, seen, arrival, alone[1 - this])
        inbound = seen & ~locked_out

        # Trains cannot be counted, so after a second one only the time ends the warning.
        another = case.pulse(f"{side}.passing", inbound) & (memories[this] | island)
        # Nor can what reaches the island at twice top speed be this train. It may be a walker.
        soonest_ms = min(round(spot.distance_m / track.max_speed_mps * 500), LONGEST_TIMER_MS)
        another |= alone[this] & ~case.timer(f"{side}.due", memories[this], soonest_ms)
        doubt = Relay(f"{side}.second_train")
        case.wire(doubt, another | (doubt & memories[this]))
        proved = Relay(f"{side}.proved_on_island")
        crossed = proved & ~island & ~doubt
        clear = ~case.shunted(spot.detector)
        quiet = case.proved(spot.detector.name, "quiet", clear, case.timing.detector_memory_ms)
        case.wire(memories[this], inbound | (memories[this] & ~crossed & ~quiet))
        case.wire(crossing[this], island & (alone[this] | crossing[this]))
        case.wire(proved, crossing[this] & (on_island | proved))
        alarm |= cut_outs.forgotten(case, side, seen)
    return any_of(memories), alarm


def _lock_out(case: Case, name: str, track: Track, seen: Expr, arrival: Expr, pick: Expr) -> Relay:
    """Ignore a detector until the train that is leaving has passed it, or has had time to."""
    lock_out = Relay(f"{name}.locked_out")
    left = lock_out & ~case.shunted(track.island)
    expired = case.timer(f"{name}.lock_out_limit", left, case.timing.detector_memory_ms)
    reached = case.stick(f"{name}.reached", pick=seen, hold=lock_out & ~arrival)
    passed = reached & ~seen & ~case.occupied(track.island)
    return case.wire(lock_out, pick | (lock_out & ~passed & ~expired))
