"""How fast a week of the whole Tampa corridor replays, and what idle boxes add.

Each replay is the whole command in a process of its own. Exits with 1 if a target is missed.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from crossbuck.commands.display import table
from crossbuck.site.loader import load_site

SITE, LONE_BOX = "tampa-corridor", "wye"
TRAINS_A_DAY = 200  # half run over all 21 gated crossings, and half over the wye
CROSSBUCK = [sys.executable, "-m", "crossbuck"]


def simulate(path: Path, days: int) -> list[str]:
    options = ["--per-day", str(TRAINS_A_DAY), "--days", str(days), "--seed", "1"]
    subprocess.run([*CROSSBUCK, "simulate", SITE, *options, "--out", path], check=True)
    return path.read_text().splitlines(keepends=True)[1:]


def replay(path: Path, rows: list[str], *options: str) -> tuple[int, int, float]:
    """Its rows, its trains that reached a street, and its wall time."""
    path.write_text("time,signal,value\n" + "".join(rows))
    command = [*CROSSBUCK, "replay", SITE, str(path), "--trace", f"{path}.trace", *options]
    started = time.perf_counter()
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    wall_s = time.perf_counter() - started
    return len(rows), int(printed.split("PASS: ")[1].split()[0].replace(",", "")), wall_s


def main() -> None:
    site = load_site(SITE)
    lone = {circuit.name for circuit in site.box(LONE_BOX).plan.circuits}
    with tempfile.TemporaryDirectory() as name:
        path = Path(name, "trains.csv")
        week, month = simulate(path, 7), simulate(path, 28)
        wye = [row for row in simulate(path, 180) if row.split(",")[1] in lone]
        runs = {
            "no trains for a week": replay(path, [], "--until", str(7 * 86_400)),
            "a week": replay(path, week),
            "four weeks": replay(path, month),
            "half a year of the wye's trains, on its box alone": replay(
                path, wye, "--box", LONE_BOX
            ),
            f"the same, with {len(site.boxes) - 1} idle boxes": replay(path, wye),
        }
    _, week_s, month_s, alone_s, beside_s = (wall_s for _, _, wall_s in runs.values())
    print(f"{SITE}, {TRAINS_A_DAY} trains a day, on sim\n")
    heads = ("Run", "Rows", "Arrivals", "Wall time", "x a week")
    cells = [
        (title, f"{rows:,}", f"{arrivals:,}", f"{wall_s:.1f} s", f"{wall_s / week_s:.2f}")
        for title, (rows, arrivals, wall_s) in runs.items()
    ]
    print("\n".join(table(heads, cells, set(heads[1:]))), end="\n\n")
    growth, burden = month_s / week_s, beside_s / alone_s
    targets = {
        "a week in 30 s or less": week_s <= 30,
        f"four times the trains in at most 5 times as long: {growth:.1f}": growth <= 5,
        f"idle boxes add at most half: {burden:.2f} times as long": burden <= 1.5,
    }
    for target, met in targets.items():
        print(f"{'met   ' if met else 'MISSED'}  {target}")
    sys.exit(0 if all(targets.values()) else 1)


if __name__ == "__main__":
    main()
