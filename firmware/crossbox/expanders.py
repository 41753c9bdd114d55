"""MCP23017 expanders on one I2C bus, read and written once a period.

They work all together or not at all. After any doubt they are held in reset, which lets go of their
outputs, and their inputs read as open wires until every chip has been set up again.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol

    from .port import Wiring

    class Bus(Protocol):
        def readfrom_mem_into(self, address: int, register: int, into: bytearray) -> None: ...
        def writeto_mem(self, address: int, register: int, data: bytearray) -> None: ...


FIRST_PIN = 64
FIRST_ADDRESS = 0x20
MOST_CHIPS = 8
RETRY_PERIODS = 50

# Each register is a pair, A then B. One read from GPPU on takes in INTF, INTCAP, GPIO and OLAT.
_IODIR, _GPINTEN, _GPPU, _OLAT = 0x00, 0x04, 0x0C, 0x14
_NEVER_INPUTS = 0x8080  # as inputs, GPA7 and GPB7 can corrupt the bus


class _Chip:
    def __init__(self, bus: "Bus", number: int, wiring: "Wiring") -> None:
        self._bus = bus
        self._address = FIRST_ADDRESS + number
        first = FIRST_PIN + 16 * number
        blinkers = [each for each in wiring.BLINKERS if 0 <= each[2][0] - first < 16]
        self._blinkers = [(wire, flash, 1 << line[0] - first) for wire, flash, line in blinkers]
        feeds = wiring.OUTPUTS + tuple([(wire, line) for wire, _, line in blinkers])
        self.inputs, self.outputs = [
            [(wire, pin - first, level) for wire, (pin, level) in lines if 0 <= pin - first < 16]
            for lines in (wiring.INPUTS, feeds)
        ]
        self._watched = sum([1 << bit for _, bit, _ in self.inputs])
        self._driven = _NEVER_INPUTS | sum([1 << bit for _, bit, _ in self.outputs if bit & 7 < 7])
        # Never all zeros, so that it tells a chip that has restarted from one that has not.
        self._pulled_up = 0xFFFF - sum([1 << bit for _, bit, level in self.inputs if level])
        self._pair = bytearray(2)
        self._seen = bytearray(10)
        self._latch = self.levels = self.pulsed = self.shown = 0

    def set_up(self) -> None:
        # Levels come before directions, so that no output is fed for an instant.
        self._latch = sum([(1 - level) << bit for _, bit, level in self.outputs])
        self._write(_OLAT, self._latch)
        self._write(_GPPU, self._pulled_up)
        self._write(_IODIR, 0xFFFF - self._driven)
        self._write(_GPINTEN, self._watched)
        self.read()  # an interrupt that nobody clears blocks all later ones
        self.shown = -1

    def read(self) -> None:
        seen, before = self._seen, self.levels
        self._bus.readfrom_mem_into(self._address, _GPPU, seen)
        if seen[0] | seen[1] << 8 != self._pulled_up or seen[8] | seen[9] << 8 != self._latch:
            raise OSError("an expander has restarted, or its answer is damaged")
        self.levels = seen[6] | seen[7] << 8
        self.pulsed = (seen[2] | seen[3] << 8) & self._watched & ~(self.levels ^ before)

    def show(self, inputs: bytearray, levels: int) -> None:
        self.shown = levels
        for wire, bit, level in self.inputs:
            inputs[wire] = levels >> bit & 1 == level

    def write(self, outputs: bytearray, lit: bool) -> None:
        latch = 0
        for wire, bit, level in self.outputs:
            latch |= (outputs[wire] == level) << bit
        if not lit:
            for wire, flashing, mask in self._blinkers:
                if outputs[wire] and outputs[flashing]:
                    latch ^= mask
        if latch != self._latch:
            self._latch = latch
            self._write(_OLAT, latch)

    def _write(self, register: int, value: int) -> None:
        self._pair[0], self._pair[1] = value & 0xFF, value >> 8
        self._bus.writeto_mem(self._address, register, self._pair)


class Expanders:
    def __init__(self, bus: "Bus", release: "Callable[[int], object]", wiring: "Wiring") -> None:
        """`release(0)` holds the chips in reset."""
        chips = [_Chip(bus, number, wiring) for number in range(MOST_CHIPS)]
        self._chips = [chip for chip in chips if chip.inputs or chip.outputs]
        self._release = release
        self.working = False
        self._wait = 0
        release(0)

    def read(self, inputs: bytearray, scan: "Callable[[], None]") -> None:
        """Fill in the expanders' inputs. A pulse that came and went gets a scan of its own."""
        try:
            if not self.working:
                self._wait -= 1
                if self._wait > 0:
                    return
                self._release(1)
                for chip in self._chips:
                    chip.set_up()
                self.working = True
            for chip in self._chips:
                chip.read()
        except OSError:
            self.stop(inputs)
            return
        for chip in self._chips:
            if chip.pulsed:
                chip.show(inputs, chip.levels ^ chip.pulsed)
                scan()
            if chip.levels != chip.shown:
                chip.show(inputs, chip.levels)

    def write(self, outputs: bytearray, inputs: bytearray, lit: bool = True) -> None:
        """`lit` is false between the flashes of a flashing yellow."""
        try:
            if self.working:
                for chip in self._chips:
                    chip.write(outputs, lit)
        except OSError:
            self.stop(inputs)

    def stop(self, inputs: bytearray, periods: int = RETRY_PERIODS) -> None:
        self._release(0)
        self.working = False
        self._wait = periods
        for chip in self._chips:
            for wire, _, _ in chip.inputs:
                inputs[wire] = 0
