"""How big the report of a month is, what it adds to a replay, and how fast Chromium opens it.

Exits with 1 if a target is missed.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from crossbuck.commands.display import table

SITES = ("tampa-22nd-street", "tampa-corridor")
HEADS = ("Site", "Movements", "Report", "VCD", "x a plain replay", "Opens in", "x a day's")


def crossbuck(*arguments: object) -> tuple[float, str]:
    command = [sys.executable, "-m", "crossbuck", *map(str, arguments)]
    started = time.perf_counter()
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - started, printed


def opening_s(browser: Browser, report: Path) -> float:
    """The best of three, to its first paint after loading."""
    times_s = []
    for _ in range(3):
        with browser.new_page() as page:
            started = time.perf_counter()
            page.goto(report.as_uri())
            page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
            times_s.append(time.perf_counter() - started)
    return min(times_s)


def measure(site: str, folder: Path, browser: Browser) -> tuple[tuple[str, ...], bool]:
    trains, day, month, vcd = (folder / name for name in ("t.csv", "d.html", "m.html", "m.vcd"))
    crossbuck("simulate", site, "--per-day", 100, "--days", 30, "--seed", 1, "--out", trains)
    crossbuck("replay", site, trains, "--until", 86_400, "--report", day)
    plain_s, printed = crossbuck("replay", site, trains)
    full_s, _ = crossbuck("replay", site, trains, "--report", month, "--vcd", vcd)
    day_s, month_s = opening_s(browser, day), opening_s(browser, month)
    sizes = (f"{path.stat().st_size / 1e6:.1f} MB" for path in (month, vcd))
    movements = printed.split("PASS: ")[1].split()[0]
    cells = (f"{full_s / plain_s:.1f}", f"{month_s:.2f} s", f"{month_s / day_s:.1f}")
    whole = month.stat().st_size < 5e6 and b'class="cut"' not in month.read_bytes()
    return (site, movements, *sizes, *cells), whole and month_s <= 3 * day_s


def main() -> None:
    if not (chromium := shutil.which("chromium")):
        sys.exit("This needs Chromium, as `chromium` on PATH.")
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        runs = [measure(site, Path(name), browser) for site in SITES]
    print("\n".join(table(HEADS, (cells for cells, _ in runs), set(HEADS[1:]))), end="\n\n")
    met = all(met for _, met in runs)
    target = "every movement of a month in under 5 MB, opened in at most 3 times a day's time"
    print(f"{'met   ' if met else 'MISSED'}  {target}")
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
