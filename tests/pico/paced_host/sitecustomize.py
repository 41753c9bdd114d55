"""On PYTHONPATH, makes a process time its waits by the clock that `pacing` keeps."""

import mmap
import os
import time
from functools import partial

with open(os.environ["PACED_CLOCK"], "rb") as file:
    _seconds = memoryview(mmap.mmap(file.fileno(), 8, access=mmap.ACCESS_READ)).cast("d")

time.monotonic = partial(_seconds.__getitem__, 0)  # pyserial would bind a function as a method
