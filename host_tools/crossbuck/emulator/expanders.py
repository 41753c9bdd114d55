"""Puts a box's expanders on an emulated Pico's bus."""

from typing import TYPE_CHECKING

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.peripherals.i2c import I2CMode

from crossbox.expanders import FIRST_ADDRESS, MOST_CHIPS

from .mcp23017 import Mcp23017
from .pico import Pico

if TYPE_CHECKING:
    from crossbox.port import Wiring


def attach_expanders(pico: Pico, wiring: "Wiring") -> list[Mcp23017]:
    """One at every address, or none if the box has no bus."""
    if wiring.BUS is None:
        return []
    unit, _, _, reset = wiring.BUS
    chips, bus = [Mcp23017() for _ in range(MOST_CHIPS)], pico.mcu.i2c[unit]
    chip, pointer = chips[0], list[int]()

    def connect(address: int, mode: I2CMode) -> None:
        nonlocal chip
        chip = chips[address - FIRST_ADDRESS]
        if mode == I2CMode.WRITE:
            pointer.clear()
        bus.complete_connect(chip.answers)

    def write(value: int) -> None:
        if pointer:
            chip.write(pointer[0], value)
            pointer[0] += 1
        else:
            pointer.append(value)
        bus.complete_write(True)

    def read(_acknowledged: bool) -> None:
        pointer[0] += 1
        bus.complete_read(chip.read(pointer[0] - 1))

    def hold(state: GPIOPinState, _before: GPIOPinState) -> None:
        for each in chips:
            each.hold(state != GPIOPinState.HIGH)

    bus.on_connect, bus.on_write_byte, bus.on_read_byte = connect, write, read
    pico.mcu.gpio[reset].add_listener(hold)
    return chips
