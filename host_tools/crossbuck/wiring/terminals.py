"""Everything in a site that needs a wire to the box."""

from collections import Counter
from dataclasses import dataclass

from crossbuck_circuits import signals
from crossbuck_circuits.plan import Crossing
from crossbuck_circuits.signals import Signal

from ..documents import BadKey
from ..site.loader import Installation

HEARTBEAT, STRAP, STATUS = "box.heartbeat", "box.strap", "box.status"
SDA, SCL, EXPANDER_RESET = "box.sda", "box.scl", "box.expander_reset"


@dataclass(frozen=True)
class Terminal:
    name: str
    is_output: bool
    meaning: str  # what it says or does while it is energised
    wire: int | None = None  # its place among the logic's inputs or outputs
    direct: str = ""  # why it cannot be on an expander
    optional: bool = False  # a site may leave it unwired
    spare: bool = False  # it is given a pin only if one is left over
    one_way: bool = False  # it has no inverted form
    servo: bool = False
    blinks_on: int | None = None  # it flashes while this output is energised too
    minor: bool = False  # nothing is lost if it is a little late


BUS = (
    Terminal(SDA, True, "I2C data", direct="it is the expanders' own line", one_way=True),
    Terminal(SCL, True, "I2C clock", direct="it is the expanders' own line", one_way=True),
    Terminal(
        EXPANDER_RESET, True, "expanders run", direct="it is the expanders' own line", one_way=True
    ),
)

_OWN = "the box needs it when the bus has failed"
_BOX = (
    Terminal(STRAP, False, "on the bench", direct=_OWN, one_way=True),
    Terminal(HEARTBEAT, True, "pulses while scanning", direct=_OWN, optional=True, one_way=True),
    Terminal(STATUS, True, "status LED lit", direct=_OWN, optional=True, spare=True),
)
_WARNINGS = {
    "lights": "tip lamps dark",
    "bell": "bell silent",
    "stop_sign": "sign dark",
    "autoflag": "autoflag still",
    "preempt": "no preemption",
}
_MAY_STAY_OPEN = (
    signals.KEY,
    signals.BUTTON,
    signals.PUSH_BUTTON,
    signals.SUPPLY,
    signals.SUN_RELAY,
)
_MINOR = (signals.LAMP, signals.LAMP_FEED, signals.LAMP_LEVEL, signals.RELAY, signals.INDICATOR)


def drives(crossing: Crossing, kind: str) -> list[tuple[str, str]]:
    """Each gate's contacts, and its motor or its servo: X.servo, X.servo2 and so on."""
    return [
        (position, crossing.signal(f"{kind}{number if number > 1 else ''}"))
        for number, position in enumerate(crossing.gate_positions, 1)
    ]


def terminals(site: Installation) -> list[Terminal]:
    """Inputs, then outputs, then the box's own."""
    plan = site.plan
    # A servo has no contacts, and a relay that drives nothing has no wire.
    inside = {relay.name for relay in plan.relays if not relay.output}
    for crossing in plan.crossings:
        if _drive(site, crossing) == "servo":
            inside.update(crossing.gate_positions)
    tracks = [track for crossing in plan.crossings for track in crossing.tracks]
    paired = {c.name for track in tracks for pair in track.pairs for c in (pair.a, pair.b)}
    wired = [signal for signal in site.network.signals.values() if signal.name not in inside]

    found = [t for s in wired if not s.is_output for t in _contacts(s, s.name in paired)]
    found += [t for signal in wired if signal.is_output for t in _feeds(site, signal)]
    found += _BOX

    name, uses = Counter(terminal.name for terminal in (*found, *BUS)).most_common(1)[0]
    if uses > 1:
        raise BadKey(("pins", name), "the box has a terminal of this name. Rename that signal.")
    return found


def _contacts(signal: Signal, paired: bool) -> list[Terminal]:
    kind = signal.kind
    return [
        Terminal(
            name=f"{signal.name}.{wire}" if len(kind.wires) > 1 else signal.name,
            is_output=False,
            meaning=f"{kind.title} {wire}",
            wire=signal.first_wire + place,
            direct="a pair's direction needs the order of its edges" if paired else "",
            optional=kind in _MAY_STAY_OPEN,
        )
        for place, wire in enumerate(kind.wires)
    ]


def _drive(site: Installation, crossing: Crossing) -> str | None:
    gates = site.file.crossings[crossing.name].gates
    return gates.drive if gates else None


def _feeds(site: Installation, signal: Signal) -> list[Terminal]:
    kind, name, wire = signal.kind, signal.name, signal.first_wire
    if len(kind.wires) > 1:
        return _aspects(site, signal)
    crossing = next((c for c in site.plan.crossings if c.name == signal.part), None)
    device = name.rpartition(".")[2]
    if crossing and kind is signals.GATE and _drive(site, crossing) != "hold-clear":
        return _gate_drives(crossing, motor=_drive(site, crossing) == "motor")

    warns = kind is signals.WARNING
    feed = Terminal(
        name=name,
        is_output=True,
        meaning=_WARNINGS[device] if warns else kind.feeds[0],
        wire=wire,
        optional=kind in _MINOR or (warns and (device != "preempt" or _preempts_own(site, signal))),
        spare=crossing is not None and name == crossing.signal("cut_out"),
        minor=kind in _MINOR,
    )
    if not (crossing and warns and device == "lights") or crossing.autoflag:
        return [feed]
    why = "the flasher runs on the board's own pins"
    lamps = [
        Terminal(crossing.signal(f"lamp_{side}"), True, f"{side} lamps dark", None, why, True)
        for side in ("left", "right")
    ]
    return [*lamps, feed]


def _preempts_own(site: Installation, signal: Signal) -> bool:
    """The box runs the traffic lights itself, so the call needs no wire."""
    return any(signal.part in lights.preempted_by for lights in site.plan.traffic_lights)


def _gate_drives(crossing: Crossing, motor: bool) -> list[Terminal]:
    if motor:
        why = "a bus fault must not leave a motor running"
        return [
            Terminal(f"{name}_{way}", True, f"motor {verb} the gate", direct=why)
            for _, name in drives(crossing, "motor")
            for way, verb in (("up", "raises"), ("down", "lowers"))
        ]
    why = "an expander cannot time a servo's pulses"
    return [
        Terminal(name, True, "servo pulses", direct=why, one_way=True, servo=True)
        for _, name in drives(crossing, "servo")
    ]


def _aspects(site: Installation, signal: Signal) -> list[Terminal]:
    """A lamp each. The box itself flashes a yellow, so that needs no wire of its own."""
    places = {wire: signal.first_wire + place for place, wire in enumerate(signal.kind.wires)}
    flashes = any(each.fire and each.name == signal.part for each in site.plan.traffic_lights)
    return [
        Terminal(
            name=f"{signal.name}.{wire.removesuffix('_off')}",
            is_output=True,
            meaning=meaning,
            wire=places[wire],
            blinks_on=places.get("flashing") if flashes and wire == "yellow" else None,
        )
        for wire, meaning in zip(signal.kind.wires, signal.kind.feeds, strict=True)
        if wire != "flashing"
    ]
