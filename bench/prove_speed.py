"""How long `crossbuck prove` takes for each shipped box, beside a plain run of the logic.

Each proof is the whole command in a process of its own. The baseline is what testing alone gives
for the time: Tampa's scan on random inputs. Exits with 1 if a target is missed.
"""

import json
import platform
import random
import subprocess
import sys
import time

from crossbuck.commands.display import table
from crossbuck.compiler.scan import load_plain
from crossbuck.site.loader import load_site, shipped_sites

FIRST_SITE = "tampa-22nd-street"
FIRST_TARGET_S, TARGET_S = 10, 60
BASELINE_SCANS = 200_000


def baseline_s() -> float:
    logic, chance = load_plain(load_site(FIRST_SITE).network, ""), random.Random(1)
    relays, timers = logic.memory()
    inputs, outputs = bytearray(logic.INPUTS), bytearray(logic.OUTPUTS)
    started = time.perf_counter()
    for _ in range(BASELINE_SCANS):
        inputs[chance.randrange(len(inputs))] ^= 1
        elapsed_ms = chance.randrange(5000)
        while logic.scan(inputs, relays, timers, outputs, elapsed_ms) < 0:
            elapsed_ms = 0
    return time.perf_counter() - started


def prove(site: str, box: str | None) -> tuple[float, int, bool]:
    """The wall time, how many claims there are, and whether all were proved."""
    command = [sys.executable, "-m", "crossbuck", "prove", site, "--json"]
    started = time.perf_counter()
    done = subprocess.run(command + (["--box", box] if box else []), capture_output=True, text=True)
    wall_s = time.perf_counter() - started
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    return wall_s, len(json.loads(done.stdout)["claims"]), done.returncode == 0


def main() -> None:
    base_s = baseline_s()
    cells = [(f"baseline: {BASELINE_SCANS:,} random scans", "", f"{base_s:.1f} s", "1.00", "", "")]
    missed = False
    for site in shipped_sites():
        target_s = FIRST_TARGET_S if site == FIRST_SITE else TARGET_S
        for box in load_site(site).boxes:
            wall_s, claims, proved = prove(site, box.box_name)
            result = "NOT PROVED" if not proved else "met" if wall_s <= target_s else "MISSED"
            missed |= result != "met"
            name = f"{site}, {box.box_name}" if box.box_name else site
            times = f"{wall_s:.1f} s", f"{wall_s / base_s:.2f}", f"{target_s} s"
            cells.append((name, str(claims), *times, result))

    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}\n")
    heads = ("Box", "Claims", "Wall time", "x baseline", "Target", "Result")
    print("\n".join(table(heads, cells, set(heads[1:-1]))))
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
