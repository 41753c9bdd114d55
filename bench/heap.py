"""The free heap of the largest shipped boxes, and how long their periodic work takes.

Each runs as `crossbuck build` makes it, at rest, on an emulated Pico with models of its expanders.
The baseline is the same MicroPython with no program. Set PICO_UF2 to its RPI_PICO image.
Exits with 1 if a target is missed.
"""

import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from crossbox.box import PERIOD_MS
from crossbox.expanders import FIRST_PIN
from crossbuck.commands.display import table
from crossbuck.deploy.build import MAIN, board_files, compile_logic
from crossbuck.emulator.expanders import attach_expanders
from crossbuck.emulator.pico import Pico, file_system
from crossbuck.site.loader import Installation, load_site, shipped_sites
from crossbuck.wiring import module
from crossbuck.wiring.assign import plan_pins
from crossbuck.wiring.boards import PICO

START = b"    from crossbox.ports.rp2.main import main"
FIGURES = re.compile(rb"(\d+) (\d+) (\d+)\r\n")
LEAST_FREE = 50_000
EMPTY = b"import gc, time\ntime.sleep(0.5)\ngc.collect()\nprint(0, gc.mem_free(), 0)\n"


def printed(pico: Pico) -> list[int]:
    pico.run_until(lambda: FIGURES.search(pico.received), 10)
    if not (found := FIGURES.search(pico.received)):
        sys.exit(f"The board gave no figures: {pico.take()!r}")
    return list(map(int, found.groups()))


def measure(name: str | None, number: int) -> list[int]:
    """Bytes that 100 scans allocate, bytes free, and microseconds for a period's work."""
    image = Path(os.environ["PICO_UF2"])
    if name is None:
        return printed(Pico(image, file_system({MAIN: EMPTY})))
    box = load_site(name).boxes[number]
    plan = plan_pins(box, PICO)
    files, wiring = board_files(box, plan), module.load(box, plan)
    files["trial.py"] = Path(__file__).with_name("on_pico").joinpath("heap.py").read_bytes()
    files[MAIN] = files[MAIN].replace(START, b"    import trial\n" + START)
    pico = Pico(image, file_system(files))
    chips, pins = attach_expanders(pico, wiring), dict(wiring.INPUTS)
    for row in box.signals.at_rest:
        for wire, energised in enumerate(row.levels, row.wires.start):
            if not row.is_output and wire in pins:
                chip, bit = divmod(pins[wire][0] - FIRST_PIN, 16)
                if chip < 0:
                    pico.mcu.gpio[pins[wire][0]].set_input_value(not energised)
                else:
                    chips[chip].drive(bit, not energised)
    return printed(pico)


def terminals(box: Installation) -> int:
    return len(plan_pins(box, PICO).pins)


def main() -> None:
    if not os.environ.get("PICO_UF2"):
        print("Skipped: set PICO_UF2 to MicroPython's RPI_PICO .uf2, from micropython.org.")
        return
    boxes = {(s, n): box for s in shipped_sites() for n, box in enumerate(load_site(s).boxes)}
    logic = {key: len(compile_logic(box)) for key, box in boxes.items()}
    most_logic = sorted(boxes, key=logic.__getitem__, reverse=True)[:2]
    most_wires = sorted(boxes, key=lambda key: terminals(boxes[key]), reverse=True)[:2]
    chosen = list(dict.fromkeys(most_logic + most_wires))
    with ProcessPoolExecutor() as pool:
        empty = pool.submit(measure, None, 0)
        runs = dict(zip(chosen, pool.map(measure, *zip(*chosen, strict=True)), strict=True))
    baseline = empty.result()[1]

    heads = ("Box", "Logic", "Terminals", "Free heap", "x no program", "A period's work")
    cells = [("no program", "", "", f"{baseline / 1000:.0f} kB", "1.00", "")]
    for key, (_, free, work_us) in runs.items():
        sizes = f"{logic[key] / 1000:.0f} kB", str(terminals(boxes[key])), f"{free / 1000:.0f} kB"
        name = " ".join(filter(None, (key[0], boxes[key].box_name)))
        cells.append((name, *sizes, f"{free / baseline:.2f}", f"{work_us / 1000:.1f} ms"))
    print("\n".join(table(heads, cells, set(heads[1:]))), end="\n\n")
    targets = {
        "50 kB of heap free": all(free >= LEAST_FREE for _, free, _ in runs.values()),
        "the scan allocates nothing": not any(allocated for allocated, _, _ in runs.values()),
        "a period's work fits the period": all(us < PERIOD_MS * 1000 for _, _, us in runs.values()),
    }
    for target, met in targets.items():
        print(f"{'met   ' if met else 'MISSED'}  {target}")
    sys.exit(0 if all(targets.values()) else 1)


if __name__ == "__main__":
    main()
