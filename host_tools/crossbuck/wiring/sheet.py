"""A pin plan as a table to wire from, and as TOML to keep."""

import json
from collections.abc import Iterator

from .assign import PinPlan
from .boards import PI, Pin
from .terminals import HEARTBEAT, SCL, SDA, Terminal

HEADS = ("Terminal", "Pin", "Place", "Kind", "Level", "Means")


def energised_level(terminal: Terminal, pin: Pin) -> int:
    """An input's contact closes to ground. An output is high while it is fed."""
    return int(terminal.is_output != pin.inverted)


def rows(plan: PinPlan) -> Iterator[tuple[str, ...]]:
    for terminal in plan.terminals:
        kind = "output" if terminal.is_output else "input"
        pin = plan.pins[terminal.name]
        if pin is None:
            yield terminal.name, "none", "", kind, "", "not wired"
            continue
        pulsed = terminal.name in (HEARTBEAT, SDA, SCL) or terminal.servo
        level = "" if pulsed else ("low", "high")[energised_level(terminal, pin)]
        place = plan.board.place(pin)
        yield terminal.name, plan.board.name(pin), place, kind, level, terminal.meaning


def summary(plan: PinPlan) -> str:
    pins = [pin for pin in plan.pins.values() if pin]
    own = sum(pin.number in plan.board.header for pin in pins)
    chips = len({pin.number // 16 for pin in pins if pin.on_expander})
    more = f", and {chips} MCP23017 expander{'s' * (chips > 1)}" if chips else ""
    return f"On a {plan.board.title} it takes {own} of the {len(plan.board.header)} pins{more}"


def notes(plan: PinPlan) -> Iterator[str]:
    numbers = {pin.number for pin in plan.pins.values() if pin}
    if SDA in plan.pins:
        yield (
            "X0 to X7 are MCP23017 expanders at addresses 0x20 to 0x27. Their lines need 2.2 kΩ"
            " pull-ups, and their RESET pins a 10 kΩ pull-down. They are read every 10 ms."
        )
    if plan.board is PI and numbers & PI.awkward:
        yield "GPIO14 or GPIO15 is in use, so turn the Pi's own serial port off."
    if plan.pins[HEARTBEAT] is None:
        yield "There is no heartbeat, so nothing outside the box can tell that it has stopped."


def as_toml(plan: PinPlan) -> str:
    lines = [
        f'{json.dumps(name, ensure_ascii=False)} = "{pin}"' for name, pin in plan.names().items()
    ]
    return "\n".join([f"[{plan.table}]", *lines, ""])
