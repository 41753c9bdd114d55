"""All that the page needs to know of a site: its plan, its cards and its ways."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from crossbuck_circuits import signals as kinds
from crossbuck_circuits.plan import Crossing

from ..drawing.shapes import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    PAPER,
    RED,
    ROAD,
    YELLOW,
    Drawing,
    Label,
    Shape,
)
from ..drawing.sheet import lay_out
from ..simulation.plan import USUAL_VEHICLES, usual_vehicle_m
from ..site.loader import Installation
from ..units import FOOT_M, show_speed
from .paths import Paths
from .scene import Json, warning_signal
from .ways import Way

_COLOURS = {INK: "ink", FAINT: "faint", PAPER: "paper", ROAD: "road"}
_COLOURS |= {RED: "red", YELLOW: "yellow", GREEN: "green", BLUE: "blue"}
_FAULTS = (*kinds.POSITIONS, kinds.PROVING)  # inputs that are worked only to stage a failure
_CARDS = (
    "Levers",
    "Switches",
    "Signals",
    "Traffic lights",
    "Contacts",
    "Lamps and relays",
    "Power",
    "Track circuits",
)
_CARD_OF = {  # by the title of a signal's kind
    "switch": "Switches",
    "rail signal": "Signals",
    "traffic light": "Traffic lights",
    "power supply": "Power",
    "lamp feed": "Power",
    "track circuit": "Track circuits",
}


def describe(site: Installation, ways: Sequence[Way]) -> Json:
    drawing, table = lay_out(site, bare=True), site.signals
    paths = Paths(site.plan, drawing)
    length_m = USUAL_VEHICLES * usual_vehicle_m(site.plan)
    return {
        "name": site.plan.name + (f": box {site.box_name}" if site.box_name else ""),
        "file": site.path.stem,
        "flashes_per_minute": site.file.box.flashes_per_minute,
        "signals": {
            row.signal: {
                "kind": table.kinds[row.signal].title,
                "values": table.values[row.signal],
                "output": row.is_output,
            }
            for row in table.at_rest
        },
        "plan": {
            "width": drawing.width,
            "height": drawing.height,
            "marks": list(_marks(site, drawing)),
        },
        "cards": _cards(site),
        "train_length": f"{length_m:.3g} m" if site.metric else f"{length_m / FOOT_M:.3g} ft",
        "ways": [
            {
                "name": way.name,
                "speed": show_speed(way.top_speed_mps, site.metric),
                "legs": {side: paths.legs(route, side) for side, route in way.routes.items()},
            }
            for way in ways
        ],
    }


def _marks(site: Installation, drawing: Drawing) -> Iterator[Json]:
    """A gate is drawn where its contacts say that it is, and not where it has been sent."""
    arms: dict[str | None, list[str]] = {}
    for crossing in site.plan.crossings:
        arms[crossing.signal("gate")] = crossing.gate_positions
        arms[crossing.signal("exit_gate")] = [crossing.signal("exit_gate_position")]
    drawn: Counter[str | None] = Counter()
    for mark in drawing.marks:
        signal = mark.signal
        if mark.kind in ("gate", "exit-gate"):
            signal = arms[mark.signal][drawn[mark.signal] % len(arms[mark.signal])]
            drawn[mark.signal] += 1
        yield {"kind": mark.kind, "signal": signal, "shapes": list(map(_shape, mark.shapes))}


def _shape(shape: Shape) -> Json:
    """Colours go by name, since the page has its own."""
    named = {key: _COLOURS[v] for key, v in vars(shape).items() if key in ("colour", "fill")}
    if isinstance(shape, Label) and shape.colour == BLUE:  # a duty must not read as a state
        named["text"] = shape.text.replace("cut out by ", "cut-out: ")
    return {"shape": type(shape).__name__.lower(), **vars(shape), **named}


def _cards(site: Installation) -> list[Json]:
    """Every signal is on one, at least."""
    table, parts = site.signals, defaultdict(list)
    for signal in site.network.signals.values():
        if signal.kind not in (kinds.TRACK_CIRCUIT, kinds.SWITCH, kinds.SUPPLY):
            parts[signal.part].append(signal.name)
    cards = [_crossing_card(site, each, parts[each.name]) for each in site.plan.crossings]
    placed = {name for card in cards for name in card["signals"] + card["faults"]}

    groups: dict[str, list[str]] = {title: [] for title in _CARDS}
    for lever in site.plan.levers:
        groups["Levers"] += [lever.name, lever.signal.name]
    placed.update(groups["Levers"])
    for row in (row for row in table.at_rest if row.signal not in placed):
        otherwise = "Lamps and relays" if row.is_output else "Contacts"
        groups[_CARD_OF.get(table.kinds[row.signal].title, otherwise)].append(row.signal)
    rods = {f"{switch}.{part}" for switch in table.rod_switches for part in ("point", "rod")}
    return cards + [
        {
            "title": title,
            "signals": [name for name in names if name not in rods],
            "faults": [name for name in names if name in rods],
            "paired": title == "Levers",
        }
        for title, names in groups.items()
        if names
    ]


def _crossing_card(site: Installation, crossing: Crossing, own: list[str]) -> Json:
    table = site.signals
    shared = [*(track.key for track in crossing.tracks), crossing.test, crossing.reset]
    names = dict.fromkeys([*own, *crossing.buttons, *filter(None, shared)])
    faults = [name for name in names if table.kinds[name] in _FAULTS]
    devices = ("lights", "bell", "exit_gate_position", "autoflag", "stop_sign", "alarm", "cut_out")
    preempted = [each for each in site.plan.traffic_lights if crossing.name in each.preempted_by]
    devices_here = {d: crossing.signal(d) for d in devices}
    return {
        "title": crossing.name,
        "signals": [name for name in names if name not in faults],
        "faults": faults,
        "crossing": {
            "warning": warning_signal(crossing),
            "gates": crossing.gate_positions,
            "islands": [track.island.name for track in crossing.tracks],
            "traffic_lights": [phase.signal for each in preempted for phase in each.phases],
            **{device: name for device, name in devices_here.items() if name in table.values},
        },
    }
