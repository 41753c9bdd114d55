"""Lets a host command wait in the emulated board's time, so that a busy machine times nothing out.

On `--port` the host expects a real board, and its patience is a fraction of an emulated second.
"""

import mmap
import time
from pathlib import Path

SLOWEST = 20  # the board seems to the host to be at most this many times slower than a real one


def pace_host(pico, folder):
    """The environment for a host process whose clock runs only while `pico` does."""
    path = folder / "clock"
    path.write_bytes(bytes(8))
    with path.open("r+b") as file:
        seconds = memoryview(mmap.mmap(file.fileno(), 8)).cast("d")
    run, last = pico.run, time.monotonic()

    def paced(step_s):
        nonlocal last
        run(step_s)
        earlier, last = last, time.monotonic()
        seconds[0] += min(last - earlier, step_s * SLOWEST)

    pico.run = paced
    return {"PYTHONPATH": str(Path(__file__).with_name("paced_host")), "PACED_CLOCK": str(path)}
