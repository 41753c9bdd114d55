"""The memory and time that ten million rows take to read, beside Python's csv module alone.

Each run is a process of its own. Exits with 1 if one takes 500 MB. Give a number for fewer rows.
"""

import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from pathlib import Path

from crossbuck.commands.display import table
from crossbuck.units import stamp

ROWS = 10_000_000
MOST_MB = 500
STEP_MS = 1300
STRIDE = 7_368_787  # a prime, so that it visits every row
START = datetime(2026, 4, 13)
CIRCUITS = ("1WT", "1XT", "1ET")

BASELINE = "import csv, sys; print(sum(1 for _ in csv.reader(open(sys.argv[1]))) - 1)"
READ = """
import sys
from pathlib import Path
from crossbuck.recording import read_recording
from crossbuck.site.loader import load_site
rows = read_recording(Path(sys.argv[1]), load_site("tampa-22nd-street").signals)
print(len(rows.codes), rows.end_ms)
"""


def change(number: int) -> str:
    return f"{CIRCUITS[number % 3]},{'clear' if number // 3 % 2 else 'occupied'}"


def in_seconds(number: int) -> str:
    return f"{stamp(number * STEP_MS)},{change(number)}\n"


def dated(number: int) -> str:
    return f"{START + timedelta(milliseconds=number * STEP_MS)},{change(number)}\n"


def controller_event(number: int) -> str:
    at = START + timedelta(milliseconds=number * STEP_MS)
    date, time = f"{at.month}/{at.day}/{at.year}", at.time().isoformat("milliseconds")
    return f"7,{date} {time},{81 if number // 3 % 2 else 82},{number % 3 + 1}\n"


def levels(number: int) -> str:
    each = ("100", "110", "111", "011", "001", "000")[number % 6]
    return f"{stamp(number * STEP_MS)},{','.join(each)}\n"


def run(*arguments: str | Path) -> tuple[str, float, float]:
    """The last line printed, the processor time in seconds, and the peak memory in MB."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        process = subprocess.Popen([sys.executable, *arguments], stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            sys.exit(errors.read().decode())
        out.seek(max(out.seek(0, os.SEEK_END) - 100, 0))
        last = out.read().decode().splitlines()[-1]
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return last, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def main() -> None:
    rows = int(sys.argv[1]) if sys.argv[1:] else ROWS
    rising, head = range(rows), "time,signal,value\n"
    scattered = (number * STRIDE % rows for number in rising)
    maps = [f"--map=detector{number}={name}" for number, name in enumerate(CIRCUITS, 1)]
    cases: list[tuple[str, str, Callable[[int], str], Iterable[int], list[str]]] = [
        ("recording, in order", head, in_seconds, rising, []),
        ("recording, newest first", head, in_seconds, reversed(rising), []),
        ("recording, dated and shuffled", head, dated, scattered, []),
        ("import, controller's log", "id,time,code,param\n", controller_event, rising, maps),
        ("import, analyser's CSV", "time,detector1,detector2,detector3\n", levels, rising, maps),
    ]
    print(f"{rows:,} rows")
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}\n")
    cells, worst_mb = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        for title, header, line, numbers, mapped in cases:
            with path.open("w") as file:
                file.write(header)
                file.writelines(map(line, numbers))
            baseline_s = run("-c", BASELINE, path)[1]
            if mapped:
                last, took_s, peak_mb = run("-m", "crossbuck", "import", path, *mapped)
                expected = in_seconds(rows - 1).strip()
            else:
                last, took_s, peak_mb = run("-c", READ, path)
                expected = f"{rows} {(rows - 1) * STEP_MS}"
            if last != expected:
                sys.exit(f"{title}: expected {expected}, not {last}")
            worst_mb = max(worst_mb, peak_mb)
            size, ratio = f"{path.stat().st_size / 1e6:.0f} MB", f"{took_s / baseline_s:.1f}"
            cells.append((title, size, f"{peak_mb:.0f} MB", f"{took_s:.1f} s", ratio))
    heads = ("Run", "File", "Peak memory", "Processor time", "x csv alone")
    print("\n".join(table(heads, cells, set(heads[1:]))), end="\n\n")
    print(f"{'met   ' if worst_mb < MOST_MB else 'MISSED'}  {rows:,} rows in under {MOST_MB} MB")
    sys.exit(0 if worst_mb < MOST_MB else 1)


if __name__ == "__main__":
    main()
