"""Reads a crossing."""

from crossbuck_circuits import plan

from ...documents import BadKey, Key
from ...units import setting
from ..schema.crossings import CrossingTable, GatesTable
from .names import BUILT_IN, Register, known
from .tracks import read_track

MINIMUM_WARNING_MS = 20_000  # 49 CFR 234.225
YELLOW_AND_ALL_RED_MS = 6000  # what traffic signals need, where they are the only warning
_DRIVE_KEYS = {"dead_time": "motor", "stall": "motor", "up_angle": "servo", "down_angle": "servo"}


def read_crossing(names: Register, name: str, table: CrossingTable) -> plan.Crossing:
    key = ("crossings", name)
    _check_devices(key, table)
    tracks = [read_track(names, (*key, "tracks", n), t, n + 1) for n, t in enumerate(table.tracks)]
    for number in range(len(tracks)):
        _check_track((*key, "tracks", number), table, tracks, number)
    own = set(plan.leaves(tracks))
    for circuit in table.cross_line:
        if circuit in own:
            message = f"{circuit} is on this crossing's own tracks. Name the other railway's."
            raise BadKey((*key, "cross_line"), message)

    minimum_ms = table.minimum_warning or (
        MINIMUM_WARNING_MS if table.lights else YELLOW_AND_ALL_RED_MS
    )
    relays = names.file.relays
    crossing = plan.Crossing(
        name=name,
        lights=table.lights,
        preempt=table.preempt,
        gates=_gates(names, (*key, "gates"), table.gates, table.pre_warning)
        if table.gates
        else None,
        warning_ms=table.warning_time or minimum_ms,
        minimum_warning_ms=minimum_ms,
        width_m=table.width,
        test=table.test and names.input((*key, "test"), table.test, "test handle"),
        reset=names.input((*key, "reset"), table.reset or f"{name}.reset", "reset button"),
        tracks=tuple(tracks),
        stop_sign=table.stop_sign,
        autoflag=table.autoflag,
        indicator=table.indicator,
        cross_line=names.row((*key, "cross_line"), table.cross_line, []),
        supervised=table.supervised,
        warn_on=tuple(known((*key, "warn_on"), n, relays, "in [relays]") for n in table.warn_on),
    )
    for signal in _optional_signals(crossing):
        names.own(key, signal, BUILT_IN)
    return crossing


def _optional_signals(crossing: plan.Crossing) -> list[str]:
    gates = crossing.gates
    fitted = {
        ("stop_sign",): crossing.stop_sign,
        ("autoflag",): crossing.autoflag,
        ("indicator", "lamps_proved"): crossing.indicator,
        ("cross_clear", "cross_indicator"): crossing.cross_line,
        ("interconnect", "supervisor"): crossing.supervised,
        ("exit_gate", "exit_gate_position"): gates and gates.exit,
        ("gate_down",): gates and gates.repeated,
    }
    devices = [device for group, present in fitted.items() if present for device in group]
    return [*map(crossing.signal, devices), *crossing.gate_positions[1:]]


def _check_devices(key: Key, table: CrossingTable) -> None:
    if not table.lights and (table.gates or not table.preempt):
        raise BadKey(
            (*key, "lights"),
            "a crossing with no lights has no gates, and needs preempt = true to warn at all.",
        )
    needs = {
        "stop_sign": "lights",
        "autoflag": "lights",
        "indicator": "lights",
        "cross_line": "indicator",
        "supervised": "preempt",
    }
    for option, needed in needs.items():
        if getattr(table, option) and not getattr(table, needed):
            raise BadKey((*key, option), f"this needs {needed} = true. Set that, or remove this.")


def _check_track(key: Key, table: CrossingTable, tracks: list[plan.Track], number: int) -> None:
    track, before = tracks[number], tracks[:number]
    if track.name in [other.name for other in before]:
        raise BadKey((*key, "name"), f"another track is called {track.name}. Rename one.")
    if track.key and track.key in [other.key for other in before]:
        message = f"{track.key} would cut out two tracks at once. Give each its own key."
        raise BadKey((*key, "key"), message)
    for button, _ in track.button_cut_outs:
        if any(button == name for other in before for name, _ in other.button_cut_outs):
            message = f"{button} would cut out two tracks at once. Give each its own button."
            raise BadKey((*key, "button_cut_outs", button), message)
    if any(approach.advance for approach in track.approaches) and not (
        table.preempt and table.lights
    ):
        message = "these circuits only preempt. The crossing needs lights, and preempt = true."
        raise BadKey((*key, "advance"), message)

    # A section holds track on both sides of its switch, so some track must always answer for it.
    watched = {
        (turnout.switch, turnout.lined, approach.sections[turnout.place])
        for other in tracks
        for approach in other.approaches
        for turnout in approach.turnouts
    }
    for approach in track.approaches:
        for turnout in approach.turnouts:
            section = approach.sections[turnout.place]
            if (turnout.switch, turnout.away, section) not in watched:
                raise BadKey(
                    (*key, "turnouts", turnout.switch),
                    f"with {turnout.switch} {turnout.away}, no track would warn for a train in"
                    f" {section.name}. Give the other lead this turnout too, lined {turnout.away}."
                    " If that lead does not cross the street, use switch_cut_outs instead.",
                )


def _gates(names: Register, key: Key, gates: GatesTable, pre_warning_ms: int) -> plan.Gates:
    _check_drive(key, gates)
    exit_gates = None
    if gates.exit:
        loop = gates.exit.loop and names.input((*key, "exit", "loop"), gates.exit.loop, "loop")
        exit_gates = plan.ExitGates(gates.exit.delay, loop)
    return plan.Gates(
        pre_warning_ms=pre_warning_ms,
        down_ms=gates.down,
        up_ms=gates.up,
        count=gates.count,
        exit=exit_gates,
        minimum_pre_warning_ms=gates.minimum_pre_warning,
        minimum_lead_ms=gates.minimum_lead,
        repeated=gates.down_output,
    )


def _check_drive(key: Key, gates: GatesTable) -> None:
    for name, drive in _DRIVE_KEYS.items():
        if name in gates.model_fields_set and gates.drive != drive:
            raise BadKey((*key, name), f'this applies only with drive = "{drive}". Remove it.')
    if gates.exit and gates.drive != "hold-clear":
        message = f"exit gates must rise if the box stops, and a {gates.drive} would not."
        raise BadKey((*key, "exit"), f"{message} Remove them, or the drive.")
    travel_ms = max(gates.down, gates.up)
    if gates.stall is not None and gates.stall <= travel_ms:
        message = f"the motor would be stopped part way. Give more than {setting(travel_ms)}."
        raise BadKey((*key, "stall"), message)
    if gates.dead_time > 2000:
        raise BadKey((*key, "dead_time"), "keep this to 2 s at most.")
    if gates.up_angle == gates.down_angle:
        raise BadKey((*key, "up_angle"), "this is down_angle too, so the gate would not move.")
    if gates.drive == "servo" and travel_ms > 60_000:
        raise BadKey(key, "a servo may take 60 s at most to travel. Shorten down and up.")
