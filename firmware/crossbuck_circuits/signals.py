"""The signals that recordings and traces name, and the contacts or feeds that carry each.

Each is arranged so that an open wire is the restrictive state: occupied, warning, no cut-out.
"""

from dataclasses import dataclass
from functools import cache

Values = dict[str, tuple[int, ...]]  # each value, rest first, with the state of each wire


@dataclass(frozen=True)
class Kind:
    title: str
    wires: tuple[str, ...]  # what each wire means while it is energised
    values: Values
    feeds: tuple[str, ...] = ()  # what each wire of an output does, in a maintainer's words


TRACK_CIRCUIT = Kind("track circuit", ("clear",), {"clear": (1,), "occupied": (0,)})
SWITCH = Kind(
    "switch", ("normal", "reverse"), {"normal": (1, 0), "reverse": (0, 1), "moving": (0, 0)}
)
KEY = Kind("key", ("on",), {"off": (0,), "on": (1,)})
BUTTON = Kind("reset button", ("on",), {"off": (0,), "on": (1,)})
TEST_HANDLE = Kind("test handle", ("off",), {"off": (1,), "on": (0,)})
SUPPLY = Kind("power supply", ("on",), {"on": (1,), "off": (0,)})
GATE_POSITION = Kind(
    "gate position", ("up", "down"), {"up": (1, 0), "moving": (0, 0), "down": (0, 1)}
)
EXIT_POSITION = Kind("exit gate position", GATE_POSITION.wires, GATE_POSITION.values)
POSITIONS = (GATE_POSITION, EXIT_POSITION)
PUSH_BUTTON = Kind("push button", ("on",), {"off": (0,), "on": (1,)})
CONTACT = Kind("contact", ("on",), {"off": (0,), "on": (1,)})
PROVING = Kind("proving contact", ("on",), {"on": (1,), "off": (0,)})
VEHICLE_LOOP = Kind("vehicle loop", ("clear",), {"clear": (1,), "occupied": (0,)})
SUN_RELAY = Kind("sun relay", ("night",), {"day": (0,), "night": (1,)})
LEVER = Kind("lever", ("rr",), {"st": (0,), "rr": (1,)})
AUTO_LEVER = Kind("lever", ("st", "rr"), {"auto": (0, 0), "st": (1, 0), "rr": (0, 1)})
ROD_SWITCH = Kind(
    "switch", SWITCH.wires * 2, {value: levels * 2 for value, levels in SWITCH.values.items()}
)

WARNING = Kind("warning device", ("off",), {"off": (1,), "on": (0,)})
GATE = Kind("gate", ("up",), {"up": (1,), "down": (0,)}, ("gate held up",))
EXIT_GATE = Kind("exit gate", ("down",), {"up": (0,), "down": (1,)}, ("gate held down",))
LAMP = Kind("lamp", ("on",), {"off": (0,), "on": (1,)}, ("lamp lit",))
RELAY = Kind("relay", ("on",), {"off": (0,), "on": (1,)}, ("relay up",))
INDICATOR = Kind("indicator", ("off",), {"off": (1,), "on": (0,)}, ("shows no train",))
LAMP_FEED = Kind("lamp feed", ("ac",), {"ac": (1,), "battery": (0,)}, ("lamps on the mains",))
LAMP_LEVEL = Kind("lamp level", ("dim",), {"bright": (0,), "dim": (1,)}, ("lamps dimmed",))
TRAFFIC_LIGHT = Kind(
    "traffic light",
    ("red_off", "yellow", "green", "flashing"),
    {
        "green": (1, 0, 1, 0),
        "yellow": (1, 1, 0, 0),
        "red": (0, 0, 0, 0),
        "flashing_yellow": (1, 1, 0, 1),
    },
    ("red lamp dark", "yellow lamp lit", "green lamp lit", "yellow lamp flashes"),
)


@cache
def rail_signal(proceed: tuple[str, ...], rest: str) -> Kind:
    """Red and these aspects. One that rests dark has that value too."""
    unlit = (0,) * len(proceed)
    values: Values = {"red": (0, *unlit), "dark": (1, *unlit)}
    for aspect in proceed:
        values[aspect] = (1, *(int(other == aspect) for other in proceed))
    return Kind(
        "rail signal",
        ("red_off", *proceed),
        {value: values[value] for value in (rest, "red", *proceed)},
        ("red lamp dark", *(f"{aspect} lamp lit" for aspect in proceed)),
    )


@dataclass(frozen=True)
class Signal:
    name: str
    kind: Kind
    is_output: bool
    first_wire: int  # its place among the network's inputs, or among its outputs
    part: str | None = None  # the crossing, lever or the like that it was wired for
