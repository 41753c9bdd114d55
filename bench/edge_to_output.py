"""How soon an input's edge reaches an output pin, on an emulated Pico, in emulated time.

The shipped site runs as `crossbuck build` makes it, at rest, while a host keeps its link busy.
At each of 1,000 random instants the emulator is forked, and the copy drops one random circuit.
Set PICO_UF2 to MicroPython's RPI_PICO image. Exits with 1 if a target is missed.
"""

import os
import random
import re
import struct
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from crossbox import frames
from crossbuck.commands.display import table
from crossbuck.compiler.scan import generate
from crossbuck.deploy.build import MAIN, board_files, compile_source
from crossbuck.emulator.pico import Pico, file_system
from crossbuck.site.loader import load_site
from crossbuck.wiring import module
from crossbuck.wiring.assign import plan_pins
from crossbuck.wiring.boards import PICO

SITE = load_site("tampa-22nd-street")
PLAN = plan_pins(SITE, PICO)
WIRING = module.load(SITE, PLAN)
PIN_OF_INPUT = {wire: pin for wire, (pin, _) in WIRING.INPUTS}
CIRCUITS = [PIN_OF_INPUT[SITE.network.signals[c.name].first_wire] for c in SITE.plan.circuits]
LIGHTS = dict(WIRING.OUTPUTS)[SITE.network.signals["22nd.lights"].first_wire][0]
EDGES = 1000
MEAN_GAP_S = 0.0003
START = b"    from crossbox.ports.rp2.main import main"
PROGRAMS = Path(__file__).with_name("on_pico")


@dataclass(frozen=True)
class Measured:
    delays_us: list[float]
    printed: str


class Bench:
    """A board that has started, at rest, and a host that asks again as soon as it is answered."""

    def __init__(self, program: str | None) -> None:
        files = board_files(SITE, PLAN)
        if program:
            files["trial.py"] = (PROGRAMS / program).read_bytes()
            files[MAIN] = files[MAIN].replace(START, b"    import trial\n" + START)
            files["plain.mpy"] = compile_source(
                "plain.py", generate(SITE.network, SITE.digest, "plain")
            )
        self.pico = pico = Pico(Path(os.environ["PICO_UF2"]), file_system(files))
        self._sequence = 0
        self._warned_at: list[float] = []
        for row in SITE.signals.at_rest:
            for wire, energised in enumerate(row.levels, row.wires.start):
                if not row.is_output and wire in PIN_OF_INPUT:
                    pico.mcu.gpio[PIN_OF_INPUT[wire]].set_input_value(not energised)
        lights = pico.mcu.gpio[LIGHTS]
        if not pico.run_until(lambda: lights.output_value, 5):
            sys.exit(f"The box did not clear: {pico.take()!r}")
        lights.add_listener(lambda *_: self._warned_at.append(pico.now_s))
        pico.run(0.05)
        self.printed = pico.take().decode()

    def run(self, seconds: float) -> None:
        if not self._sequence or b"\n" in self.pico.take():
            self._sequence += 1
            self.pico.send(frames.encode(frames.REQUEST, self._sequence, "hello") * 2)
        self.pico.run(seconds)

    def delay_us(self, pin: int) -> float:
        """What an edge would take if it came now. The board itself does not see it."""
        reader, writer = os.pipe()
        if not (child := os.fork()):
            try:
                edge_at = self.pico.now_s
                self.pico.mcu.gpio[pin].set_input_value(True)
                self.pico.run_until(lambda: self._warned_at, 0.05, 20e-6)
                os.write(writer, struct.pack("d", (self._warned_at[0] - edge_at) * 1e6))
            finally:
                os._exit(0)
        os.close(writer)
        with open(reader, "rb") as answer:
            data = answer.read()
        os.waitpid(child, 0)
        if not data:
            sys.exit("An edge did not reach the lights.")
        return float(struct.unpack("d", data)[0])


def at_random(program: str | None) -> Measured:
    bench, chance, delays_us = Bench(program), random.Random(1), []
    for _ in range(EDGES):
        bench.run(chance.uniform(0, 2 * MEAN_GAP_S))
        delays_us.append(bench.delay_us(chance.choice(CIRCUITS)))
    return Measured(delays_us, bench.printed)


def aimed(program: str) -> Measured:
    """Random edges seldom land in a periodic scan. These do: the slowest circuit, every 10 us."""
    bench, delays_us = Bench(program), []
    slowest = max(CIRCUITS, key=bench.delay_us)
    for _ in range(1500):
        bench.run(10e-6)
        delays_us.append(bench.delay_us(slowest))
    return Measured(delays_us, bench.printed)


def main() -> None:
    if not os.environ.get("PICO_UF2"):
        print("Skipped the emulated Pico: set PICO_UF2 to MicroPython's RPI_PICO .uf2.")
        return
    with ProcessPoolExecutor() as pool:
        jobs = [
            pool.submit(at_random, "polled.py"),
            pool.submit(at_random, "bare.py"),
            pool.submit(at_random, None),
            pool.submit(aimed, "heap.py"),
            pool.submit(at_random, "floor.py"),
        ]
        polling, bare, box, swept, floor = (job.result() for job in jobs)

    print(f"{SITE.path.stem} on an emulated RP2040 at 125 MHz, the link busy\n")
    runs = {
        "bytecode polling loop": polling,
        "the same, bare: it serves no link": bare,
        "crossbuck": box,
        "crossbuck, slowest circuit swept over a period": swept,
        "empty interrupt: the floor": floor,
    }
    baseline_us = max(polling.delays_us)
    heads = ("Edge to output", "Edges", "Median", "Worst", "x better, worst")
    cells = [
        (
            title,
            f"{len(run.delays_us):,}",
            f"{median(run.delays_us):,.0f} us",
            f"{max(run.delays_us):,.0f} us",
            f"{baseline_us / max(run.delays_us):.1f}",
        )
        for title, run in runs.items()
    ]
    print("\n".join(table(heads, cells, set(heads[1:]))), end="\n\n")

    allocated, free, _ = map(int, re.findall(r"\d+", swept.printed))
    worst_us = max(box.delays_us + swept.delays_us)
    targets = {
        "the worst edge in 200 us or less": worst_us <= 200,
        "at least 20 times better than polling": baseline_us / max(box.delays_us) >= 20,
        f"the scan allocates nothing: {allocated} bytes": allocated == 0,
        f"at least 100 kB of heap free: {free / 1000:.0f} kB": free >= 100_000,
    }
    for target, met in targets.items():
        print(f"{'met   ' if met else 'MISSED'}  {target}")
    sys.exit(0 if all(targets.values()) else 1)


if __name__ == "__main__":
    main()
