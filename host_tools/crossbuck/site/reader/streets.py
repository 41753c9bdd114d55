"""Reads traffic lights and levers."""

from collections.abc import Sequence

from crossbuck_circuits import plan

from ...documents import BadKey, Key
from ..schema.signalling import LeverTable, TrafficLightsTable
from .names import Register, known


def read_lights(names: Register, name: str, table: TrafficLightsTable) -> plan.TrafficLights:
    key = ("traffic_lights", name)
    if len(table.phases) == 1:
        message = "a cycle needs two or more. For one light that rests at green, remove this."
        raise BadKey((*key, "phases"), message)
    phases = tuple(
        plan.Phase(names.own((*key, "phases", phase), f"{name}.{phase}", "traffic light"), green_ms)
        for phase, green_ms in table.phases.items()
    ) or (plan.Phase(names.own(key, name, "traffic light"), None),)
    _check_preemption(names, key, table)

    def signal(phase: str, *place: str) -> str:
        return f"{name}.{known((*key, *place), phase, table.phases, 'one of its phases')}"

    clearance, exit_phase = None, table.exit and signal(table.exit, "exit")
    if given := table.track_clearance:
        clearance = plan.TrackClearance(
            signal(given.phase, "track_clearance", "phase"), given.green
        )
        if table.dwell == given.phase:
            message = "this phase crosses the tracks, so it cannot run while a train passes."
            raise BadKey((*key, "dwell"), f"{message} Choose another.")
    return plan.TrafficLights(
        name=name,
        phases=phases,
        yellow_ms=table.yellow,
        all_red_ms=table.all_red,
        preempted_by=tuple(dict.fromkeys(table.preempted_by)),
        clearance=clearance,
        dwell=table.dwell and signal(table.dwell, "dwell"),
        exit=exit_phase or (clearance.signal if clearance else None),
        fire=table.fire and names.input((*key, "fire"), table.fire, "contact"),
    )


def _check_preemption(names: Register, key: Key, table: TrafficLightsTable) -> None:
    crossings = names.file.crossings
    for name in table.preempted_by:
        if not crossings[known((*key, "preempted_by"), name, crossings, "a crossing")].preempt:
            raise BadKey((*key, "preempted_by"), f"{name} gives no call. Set its preempt = true.")
    for option in ("track_clearance", "dwell", "exit"):
        if getattr(table, option) and not table.preempted_by:
            raise BadKey((*key, option), "no train interrupts these lights. Add preempted_by.")
    if table.track_clearance and len(set(table.preempted_by)) > 1:
        message = "one green cannot wait for two crossings. Name one in preempted_by."
        raise BadKey((*key, "track_clearance"), message)
    if table.track_clearance and not crossings[table.preempted_by[0]].lights:
        message = f"this shows green to {table.preempted_by[0]}, which has no other warning."
        raise BadKey(
            (*key, "track_clearance"), f"{message} Remove it, or give the crossing lights."
        )


def read_lever(
    names: Register, name: str, table: LeverTable, lights: Sequence[plan.TrafficLights]
) -> plan.Lever:
    key = ("levers", name)
    by_name, crossings = {each.name: each for each in lights}, names.file.crossings
    for stopped in table.stops:
        known((*key, "stops"), stopped, [*by_name, *crossings], "a crossing or traffic lights")
    stopped_lights = [each for each in lights if each.name in table.stops]
    owners = {phase.signal: each for each in lights for phase in each.phases if phase.green_ms}
    held = [owners[known((*key, "holds"), n, owners, "a phase of a cycle")] for n in table.holds]
    for each in stopped_lights:
        if each.clearance:
            message = f"all-red at {each.name} could keep a queue on the tracks."
            raise BadKey((*key, "stops"), f"{message} Stop {each.preempted_by[0]} instead.")
    for number, each in enumerate(held):
        if each in stopped_lights or each in held[:number]:
            message = f"the lever asks two things of {each.name} at once. Remove one."
            raise BadKey((*key, "holds"), message)

    sides = [side for side in plan.OPPOSITE if getattr(table, side)]
    if len(sides) > 1:
        raise BadKey((*key, sides[1]), f"a lever has one approach, and this has {sides[0]} too.")
    for option in (*sides, "time_out"):
        if option in table.model_fields_set and not table.island:
            message = "this is for automatic control, which needs the circuit over the street."
            raise BadKey((*key, option), f"{message} Add island.")
    if table.bell and not sides:
        raise BadKey((*key, "bell"), "this rings for an approach, and the lever has none. Add one.")
    side = sides[0] if sides else "west"
    return plan.Lever(
        name=names.own(key, name, "lever"),
        signal=names.rail_signal(key, table.signal, table.lit_by, at=("signal",)),
        lights=tuple(each.name for each in stopped_lights),
        crossings=tuple(crossing for crossing in crossings if crossing in table.stops),
        holds=tuple(table.holds),
        island=names.circuit((*key, "island"), table.island) if table.island else None,
        approach=names.row((*key, side), getattr(table, side), [table.island or ""]),
        side=side,
        bell=table.bell and names.own((*key, "bell"), table.bell, "bell"),
        release_ms=table.release,
        time_out_ms=table.time_out,
    )
