"""A list of any length, in a page that stays small and opens at once.

The first leaf of the list is plain HTML. The others are deflated, and report.js unpacks the one
that is asked for. Pieces that differ only in their slots share a template.
"""

import zlib
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from .markup import SLOT, aside

_Item = TypeVar("_Item")
_NEW_TEMPLATE, _END_OF_PIECE, _END_OF_LEAF = "\x02", "\x1e", "\f"


@dataclass(frozen=True)
class Pager(Generic[_Item]):
    """The item at place n, from 1, must have the id `{name}-{n}`, so that a link finds its leaf."""

    name: str
    items: Sequence[_Item]
    leaf: Callable[[int, Sequence[_Item]], Iterable[str]]  # given the place of its first item
    label: Callable[[_Item], str]
    most_unpaged: int
    per_leaf: int

    def html(self, most_bytes: int, progress: Callable[[float], None]) -> tuple[str, int]:
        """And how many of the items there was room for."""
        items, size = self.items, self.per_leaf
        if len(items) <= self.most_unpaged and (whole := self._plain(items, most_bytes)):
            return whole, len(items)
        # Charts of contacts that chatter are many times the usual size.
        while not (first := self._plain(items[:size], most_bytes // 2 if size > 1 else None)):
            size //= 2
        options = [self._option(0, size)]
        room = most_bytes - len(first.encode())
        packer = _Packer()
        for start in range(size, len(items), size):
            option = self._option(start, size)
            room -= len(option) + 1
            if not packer.add(self.leaf(start + 1, items[start : start + size]), room * 3 // 4):
                break
            options.append(option)
            progress(start / len(items))
        shown = min(len(items), len(options) * size)
        pager = f'<div class="pager" data-name="{self.name}" data-size="{size}">'
        return "".join([pager, *_frame(first, options, packer.finish(), shown), "</div>"]), shown

    def _plain(self, items: Sequence[_Item], most_bytes: int | None) -> str | None:
        html = "".join(self.leaf(1, items)).replace(SLOT, "")
        return html if most_bytes is None or len(html.encode()) <= most_bytes else None

    def _option(self, start: int, size: int) -> str:
        last = min(start + size, len(self.items))
        return f"<option>{start + 1:,} to {last:,}{self.label(self.items[start])}"


def _frame(first: str, options: list[str], packed: bytes, shown: int) -> Iterator[str]:
    yield (
        f'<p class="turn"><label>Showing <select autocomplete="off">{"".join(options)}</select>'
        f'</label> of {shown:,} <button data-step="-1" disabled>Previous</button>'
        ' <button data-step="1" disabled>Next</button></p>'
    )
    yield f"<noscript>{aside('The rest are in this file, and need JavaScript.')}</noscript>"
    yield f'<div class="leaf">{first}</div>'
    yield f'<script type="text/plain">{b64encode(packed).decode()}</script>'


class _Packer:
    def __init__(self) -> None:
        self._templates: dict[str, int] = {}
        self._stream = zlib.compressobj(6, memLevel=9)
        self._packed = bytearray()

    def add(self, pieces: Iterable[str], most_bytes: int) -> bool:
        """After a leaf that does not fit, add no more."""
        records = []
        for piece in pieces:
            parts = piece.split(SLOT)
            template = SLOT.join(parts[::2])
            if template not in self._templates:
                self._templates[template] = len(self._templates)
                records.append(_NEW_TEMPLATE + template)
            records.append(SLOT.join([str(self._templates[template]), *parts[1::2]]))
        stream = self._stream.copy()
        packed = stream.compress((_END_OF_PIECE.join(records) + _END_OF_LEAF).encode())
        packed += stream.flush(zlib.Z_SYNC_FLUSH)
        if len(self._packed) + len(packed) > most_bytes:
            return False
        self._stream = stream
        self._packed += packed
        return True

    def finish(self) -> bytes:
        return bytes(self._packed) + self._stream.flush()
