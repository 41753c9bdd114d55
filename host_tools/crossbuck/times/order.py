"""Puts rows in order of time, in arrays: a list of ten million numbers would not fit in 500 MB."""

import heapq
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from operator import gt, itemgetter, le, lt, sub

from ..units import DAY_MS

HOUR_MS = 3_600_000
SLIGHTLY_MS = 300_000  # a row this late is only out of order
_BLOCK = 100_000


class BadRow(Exception):
    """A time that makes no sense among the rest."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def steps(times_ms: Sequence[int]) -> Iterator[int]:
    return map(sub, islice(times_ms, 1, None), times_ms)


def rising(times_ms: Sequence[int]) -> bool:
    return all(map(le, times_ms, islice(times_ms, 1, None)))


def newest_first(times_ms: Sequence[int]) -> bool:
    """Short steps decide, since a long one may be midnight or a clock change."""
    short = every = 0
    for step_ms, count in Counter(filter(None, islice(steps(times_ms), _BLOCK))).items():
        nearest_ms = (step_ms + DAY_MS // 2) % DAY_MS - DAY_MS // 2
        if 0 < abs(nearest_ms) <= SLIGHTLY_MS and abs(step_ms) < DAY_MS:
            short += count if nearest_ms > 0 else -count
        every += count if step_ms > 0 else -count
    return (short or every) < 0


def rewrite(values: "array[int]", change: Callable[[int], int]) -> None:
    for start in range(0, len(values), _BLOCK):
        block = slice(start, start + _BLOCK)
        values[block] = array(values.typecode, map(change, values[block]))


def put_in_order(times_ms: "array[int]", codes: "array[int]") -> bool:
    """Sorts in place, and says whether there was need. Rows with one time keep their order."""
    if rising(times_ms):
        return False
    later = partial(islice, times_ms, 1, None)
    falls = sum(map(gt, times_ms, later())) - sum(map(lt, times_ms, later()))
    if (falls or times_ms[0] - times_ms[-1]) > 0:  # so rows with one time are newest first too
        times_ms.reverse()
        codes.reverse()
    # The second pass straddles the first one's joins, which is enough for slight disorder.
    for first in (_BLOCK // 2, 0):
        for start in range(first, len(codes), _BLOCK):
            _sort_block(times_ms, codes, slice(start, start + _BLOCK))
    if not rising(times_ms):
        _merge_blocks(times_ms, codes)
    return True


def _sort_block(times_ms: "array[int]", codes: "array[int]", block: slice) -> None:
    own_times_ms, own_codes = times_ms[block], codes[block]
    if not rising(own_times_ms):
        order = sorted(range(len(own_codes)), key=own_times_ms.__getitem__)
        times_ms[block] = array("q", map(own_times_ms.__getitem__, order))
        codes[block] = array(codes.typecode, map(own_codes.__getitem__, order))


def _merge_blocks(times_ms: "array[int]", codes: "array[int]") -> None:
    blocks = [
        zip(times_ms[start : start + _BLOCK], codes[start : start + _BLOCK], strict=True)
        for start in range(0, len(codes), _BLOCK)
    ]
    for at, (time_ms, code) in enumerate(heapq.merge(*blocks, key=itemgetter(0))):
        times_ms[at], codes[at] = time_ms, code
