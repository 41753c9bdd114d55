"""Reads one track of a crossing."""

from collections.abc import Mapping, Sequence

from crossbuck_circuits import plan

from ...documents import LONGEST_SETTING_MS, BadKey, Key
from ...errors import suggest
from ...units import setting
from ..schema.crossings import PairTable, SpotTable, TrackTable
from .names import Register, known

AXES = (("west", "east"), ("south", "north"))


def read_track(names: Register, key: Key, table: TrackTable, number: int) -> plan.Track:
    named = [table.island]
    sides = [side for side in plan.OPPOSITE if getattr(table, side)]
    approaches = tuple(_approach(names, key, table, side, named) for side in sides)
    sections = [section.name for approach in approaches for section in approach.sections]
    _check_kinds(key, table, sides, sections)
    pairs = [_pair(names, (*key, "pairs", n), each, named) for n, each in enumerate(table.pairs)]
    spots = [_spot(names, (*key, "spots", n), each, named) for n, each in enumerate(table.spots)]
    if len({spot.side for spot in spots}) < len(spots):
        raise BadKey((*key, "spots"), "both detectors are on one side. Each side may have one.")

    used = {*sides, *(pair.side for pair in pairs), *(spot.side for spot in spots)}
    ends = next((axis for axis in AXES if used <= set(axis)), None)
    if ends is None:
        raise BadKey(
            key, "its sides do not face each other. Use west and east, or south and north."
        )

    def cut_outs(table_name: str, kind: str) -> tuple[tuple[str, str], ...]:
        controls = getattr(table, table_name)
        return _cut_outs(names, (*key, table_name), controls, kind, table.island, sections)

    speed_mps = table.max_speed or names.file.max_speed
    run_s = int(max((pair.distance_m for pair in pairs), default=0) / speed_mps + 1e-9)
    return plan.Track(
        name=table.name or str(number),
        island=names.circuit((*key, "island"), table.island),
        ends=ends,
        approaches=approaches,
        pairs=tuple(pairs),
        following_ms=table.following or min(max(run_s, 1) * 1000, LONGEST_SETTING_MS),
        key=table.key and names.input((*key, "key"), table.key, "key"),
        switch_cut_outs=cut_outs("switch_cut_outs", "switch"),
        max_speed_mps=speed_mps,
        spots=tuple(spots),
        button_cut_outs=cut_outs("button_cut_outs", "push button"),
    )


def _check_kinds(key: Key, table: TrackTable, sides: list[str], sections: list[str]) -> None:
    if sides and table.pairs:
        raise BadKey((*key, "pairs"), "a track has approach circuits or pairs. Remove one kind.")
    if table.spots and (sides or table.pairs):
        message = "a track has approach circuits, pairs or spot detectors. Keep one kind."
        raise BadKey((*key, "spots"), message)
    if table.key and not sides:
        message = "a key cuts out approaches, and this track has none. Remove it."
        raise BadKey((*key, "key"), message)
    if table.following and not table.pairs:
        raise BadKey((*key, "following"), "this applies only to a track with pairs. Remove it.")
    for name in table.advance:
        known((*key, "advance"), name, sections, "in an approach of this track")
    for switch, turnout in table.turnouts.items():
        where = (*key, "turnouts", switch, "circuit")
        known(where, turnout.circuit, sections, "in an approach of this track")
    for number, timer in enumerate(table.pre_timers):
        known((*key, "pre_timers", number, "side"), timer.side, sides, "a side with an approach")


def _approach(
    names: Register, key: Key, table: TrackTable, side: str, named: list[str]
) -> plan.Approach:
    listed: list[str] = getattr(table, side)
    sections = names.row((*key, side), listed, named)
    advance = sum(name in table.advance for name in listed)
    if advance and (advance == len(listed) or not set(listed[-advance:]) <= set(table.advance)):
        message = f"these must be the outermost of the {side} approach, and leave one to warn."
        raise BadKey((*key, "advance"), message)

    pre_timer = None
    for number, timer in enumerate(table.pre_timers):
        where = (*key, "pre_timers", number)
        if timer.side != side:
            continue
        if pre_timer or advance:
            other = "a pre-timer already" if pre_timer else "advance circuits"
            raise BadKey(where, f"the {side} approach has {other}. Remove one.")
        if len(listed) < 2:
            raise BadKey(
                where,
                f"a slow train is not warned for in {listed[-1]}, so it would have only the island."
                f" Divide the {side} approach into two sections.",
            )
        if timer.limit <= timer.slow:
            message = f"no train could be slow. Give more than {setting(timer.slow)}."
            raise BadKey((*where, "limit"), message)
        (circuit,) = names.row((*where, "circuit"), [timer.circuit], named)
        pre_timer = plan.PreTimer(circuit, timer.slow, timer.limit)
    turnouts = names.turnouts((*key, "turnouts"), table.turnouts, listed)
    return plan.Approach(side, sections, advance, pre_timer, turnouts)


def _pair(names: Register, key: Key, table: PairTable, named: list[str]) -> plan.Pair:
    (a,), (b,) = (names.row((*key, part), [getattr(table, part)], named) for part in "ab")
    if table.distance < a.length_m + b.length_m:
        message = f"{a.name} and {b.name} do not fit in this. Measure from {a.name}'s outer end."
        raise BadKey((*key, "distance"), message)
    return plan.Pair(table.side, a, b, table.distance, table.branch)


def _spot(names: Register, key: Key, table: SpotTable, named: list[str]) -> plan.Spot:
    (detector,) = names.row((*key, "detector"), [table.detector], named)
    if table.distance < detector.length_m:
        message = f"{detector.name} does not fit in this. Measure from its outer end."
        raise BadKey((*key, "distance"), message)
    return plan.Spot(table.side, detector, table.distance)


def _cut_outs(
    names: Register,
    key: Key,
    controls: Mapping[str, Sequence[str]],
    kind: str,
    island: str,
    allowed: list[str],
) -> tuple[tuple[str, str], ...]:
    cut_outs = []
    for control, circuits in controls.items():
        for circuit in dict.fromkeys(circuits):
            if circuit not in allowed:
                what = "the island, which nothing may cut out"
                what = what if circuit == island else "not an approach of this track"
                raise BadKey((*key, control), f"{circuit} is {what}. {suggest(circuit, allowed)}")
            cut_outs.append((names.input((*key, control), control, kind), circuit))
    return tuple(cut_outs)
