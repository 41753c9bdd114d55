"""Imported into the firmware as built.

Prints what 100 scans allocate, the free heap, and the microseconds of a period's work.
"""

import gc
import time

from crossbox.station import Station

tick, ticks = Station.tick, 0


def measuring(station: Station) -> None:
    global ticks
    tick(station)
    ticks += 1
    if ticks == 150:  # the recorder has made its first sector
        Station.tick = tick
        gc.collect()
        before = gc.mem_alloc()
        for _ in range(100):
            station.box.tick()
        allocated, free, started = gc.mem_alloc() - before, gc.mem_free(), time.ticks_us()
        for _ in range(10):
            tick(station)
        print(allocated, free, time.ticks_diff(time.ticks_us(), started) // 10)


Station.tick = measuring
