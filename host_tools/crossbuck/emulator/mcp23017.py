"""A model of an MCP23017's registers, as its datasheet gives them, with BANK = 0."""

from collections import deque

IODIR, GPINTEN, GPPU, INTF, INTCAP, GPIO, OLAT = 0x00, 0x04, 0x0C, 0x0E, 0x10, 0x12, 0x14


class Mcp23017:
    def __init__(self) -> None:
        self.pins = 0xFFFF  # what the outside drives
        self.present = True
        self.held = False
        self.history: deque[tuple[int, int]] = deque(maxlen=1000)  # of (directions, latch)
        self.reset()

    def reset(self) -> None:
        self.registers = bytearray(0x16)
        self.registers[IODIR : IODIR + 2] = b"\xff\xff"

    def hold(self, held: bool) -> None:
        self.held = held
        if held:
            self.reset()

    @property
    def answers(self) -> bool:
        return self.present and not self.held

    def word(self, register: int) -> int:
        return int.from_bytes(self.registers[register : register + 2], "little")

    def output(self, bit: int) -> int | None:
        """The level that it drives, or None."""
        return None if self.word(IODIR) >> bit & 1 else self.word(OLAT) >> bit & 1

    def drive(self, bit: int, level: int) -> None:
        if self.pins >> bit & 1 == level:
            return
        self.pins ^= 1 << bit
        port = bit // 8
        if self.word(GPINTEN) >> bit & 1 and not self.registers[INTF + port]:
            self.registers[INTF + port] = 1 << bit % 8
            self.registers[INTCAP + port] = self.pins >> 8 * port & 0xFF

    def read(self, register: int) -> int:
        port = register & 1
        if register - port in (INTCAP, GPIO):
            self.registers[INTF + port] = 0
        return self.pins >> 8 * port & 0xFF if register - port == GPIO else self.registers[register]

    def write(self, register: int, value: int) -> None:
        self.registers[register] = value
        self.history.append((self.word(IODIR), self.word(OLAT)))
