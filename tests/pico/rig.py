"""An emulated Pico with its pins wired up by name. Times are the emulator's, in seconds."""

from itertools import pairwise

from littlefs import LittleFS, UserContext
from rp2040py.gpio_pin import GPIOPinState

from crossbox import frames
from crossbox.expanders import FIRST_PIN
from crossbuck.deploy.build import board_files
from crossbuck.emulator.expanders import attach_expanders
from crossbuck.emulator.pico import BLOCK, BLOCKS, FILE_SYSTEM, Pico, file_system
from crossbuck.wiring import module
from crossbuck.wiring.assign import plan_pins
from crossbuck.wiring.boards import PICO
from crossbuck.wiring.sheet import energised_level

_ERASE, _PROGRAM = 0x20, 0x02


class Rig:
    name = "rig"

    def __init__(self, image, site, edit=lambda files: files, blank=False):
        self.site, self.plan = site, plan_pins(site, PICO)
        flash = None if blank else file_system(edit(board_files(site, self.plan)))
        self.pico = Pico(image, flash)
        self.run, self.run_until = self.pico.run, self.pico.run_until
        self.lines, self.history, self._driven, self._on_chips = {}, {}, {}, {}
        self._sequence, self._replies = 0, frames.Reader(frames.REPLY, 10_000)
        self.chips = attach_expanders(self.pico, module.load(site, self.plan))
        at_rest = bytearray(site.signals.input_wires)
        for row in site.signals.at_rest:
            if not row.is_output:
                at_rest[row.wires] = row.levels
        for terminal in self.plan.terminals:
            if pin := self.plan.pins[terminal.name]:
                self._wire(terminal, pin, energised_level(terminal, pin))
                if not terminal.is_output:
                    self.set(terminal.name, terminal.wire is not None and at_rest[terminal.wire])

    def _wire(self, terminal, pin, level):
        if pin.on_expander:
            chip, bit = divmod(pin.number - FIRST_PIN, 16)
            self._on_chips[terminal.name] = self.chips[chip], bit, level
            return
        gpio = self.pico.mcu.gpio[pin.number]
        self.lines[terminal.name] = gpio, level
        if terminal.is_output:
            changes = self.history[terminal.name] = []
            gpio.add_listener(lambda state, _: changes.append((self.now, state == level)))

    @property
    def now(self):
        return self.pico.now_s

    def set(self, name, energised):
        if name in self._on_chips:
            chip, bit, level = self._on_chips[name]
            chip.drive(bit, int(level == energised))
            return
        gpio, level = self.lines[name]
        if self._driven.get(name) != energised:  # rp2040py takes every call for an edge
            self._driven[name] = energised
            gpio.set_input_value(level == energised)

    def fed(self, name):
        if name in self._on_chips:
            chip, bit, level = self._on_chips[name]
            return chip.output(bit) == level
        gpio, level = self.lines[name]
        return gpio.value == (GPIOPinState.HIGH if level else GPIOPinState.LOW)

    def changes(self, name, since=0):
        return [change for change in self.history[name] if change[0] >= since]

    def longest_pause(self, since):
        beats = [since, *(time for time, _ in self.changes("box.heartbeat", since)), self.now]
        return max(later - earlier for earlier, later in pairwise(beats))

    def later(self, seconds, action):
        self.pico.clock.create_alarm(action).schedule(seconds * 1e9)

    def model_gate(self, crossing, travel_s=0.1):
        """A hold-clear mechanism."""
        up, down = (f"{crossing}.gate_position.{end}" for end in ("up", "down"))
        gate = f"{crossing}.gate"
        arrive = self.pico.clock.create_alarm(
            lambda: self.set(up if self.fed(gate) else down, True)
        )

        def leave(*_):
            self.set(down if self.fed(gate) else up, False)
            arrive.schedule(travel_s * 1e9)

        self.lines[gate][0].add_listener(leave)

    def ask(self, request, patience_s=0):
        """As `Line.ask` does."""
        self._sequence += 1
        self.pico.send(b"\n" + frames.encode(frames.REQUEST, self._sequence, request))
        replies = {}

        def answered():
            replies.update(self._replies.feed(self.pico.take()))
            return self._sequence in replies

        assert self.run_until(answered, 1), request
        return replies[self._sequence]

    def on_flash_write(self, action):
        """Calls `action(erasing)` with interrupts masked, just before the chip acts."""
        ssi = self.pico.mcu.ssi
        apply = ssi._apply_command

        def watched():
            if ssi._tx_buffer and ssi._tx_buffer[0] in (_ERASE, _PROGRAM):
                action(ssi._tx_buffer[0] == _ERASE)
            apply()

        ssi._apply_command = watched

    def flash(self):
        return bytes(self.pico.mcu.flash[FILE_SYSTEM])


def files_in(flash):
    context = UserContext(buffer=bytearray(flash))
    disk = LittleFS(context, mount=False, block_size=BLOCK, block_count=BLOCKS, prog_size=256)
    disk.mount()
    files = {}
    for folder, _, names in disk.walk("/"):
        for name in names:
            with disk.open(f"{folder}/{name}", "rb") as file:
                files[f"{folder}/{name}".lstrip("/")] = file.read()
    return files


def save_recorder(flash, folder):
    folder.mkdir()
    for name, data in files_in(flash).items():
        if name.startswith("recorder/"):
            (folder / name.removeprefix("recorder/")).write_bytes(data)
    return folder
