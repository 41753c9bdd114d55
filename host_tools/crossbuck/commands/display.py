"""Tables, paragraphs and progress on the terminal."""

import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from ..wiring import sheet
from ..wiring.assign import PinPlan

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

WIDTH = 100
QUIET_S = 1.5  # work that is over sooner shows no progress
LINE_EVERY_S = 5.0  # where standard error is not a terminal

SiteArgument = Annotated[
    str, typer.Argument(metavar="SITE", help="A site file, or the name of a shipped site.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
PortOption = Annotated[
    str | None,
    typer.Option(metavar="DEVICE", help="The box's serial port. Default: the one Pico plugged in."),
]
BoxOption = Annotated[
    str | None, typer.Option("--box", metavar="NAME", help="One box of a site that has several.")
]
RewireOption = Annotated[
    bool, typer.Option("--rewire", help="Go on though pins of this box would move.")
]
ForceOption = Annotated[bool, typer.Option("--force", help="Go on though the site fails check.")]


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], numeric: set[str]) -> Iterator[str]:
    """Aligned lines. A column with nothing in it is left out."""
    columns = [column for column in zip(heads, *rows, strict=True) if any(column[1:])]
    widths = [max(map(len, column)) for column in columns]
    aligners = [str.rjust if column[0] in numeric else str.ljust for column in columns]
    for cells in zip(*columns, strict=True):
        line = (
            align(cell, width) for align, cell, width in zip(aligners, cells, widths, strict=True)
        )
        yield "  ".join(line).rstrip()


def pin_table(plan: PinPlan) -> Iterator[str]:
    yield from table(sheet.HEADS, sheet.rows(plan), set())
    yield "Place is the pin's number on the header. A wire means what it says here at its Level."
    yield "An input's contact goes from its pin to ground; with a !, to 3.3 V."
    yield from map(paragraph, sheet.notes(plan))


def paragraph(text: str, lead: str = "") -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        text, WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )


def section(title: str, items: Sequence[str], total: int | None = None) -> list[str]:
    if not items:
        return []
    more = (total or 0) - len(items)
    rest = [f"  ... and {more:,} more; --all or --json lists them."] if more > 0 else []
    return ["", f"{title}:", *(paragraph(item, "  - ") for item in items), *rest]


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class Meter:
    """Progress on standard error: a bar on a terminal, and otherwise a line now and then."""

    def __init__(self, title: str, stack: ExitStack) -> None:
        self._title = title
        self._stack = stack
        self._next_at = time.monotonic() + QUIET_S
        self._bar: tuple[Progress, TaskID] | None = None

    def share(self, done: float) -> None:
        self._show(done, f"{done:.0%}")

    def rows(self, done: int) -> None:
        self._show(None, f"{done:,} rows")

    def _show(self, share: float | None, text: str) -> None:
        now = time.monotonic()
        if now < self._next_at:
            return
        if not sys.stderr.isatty():
            self._next_at = now + LINE_EVERY_S
            print(f"{self._title}: {text}", file=sys.stderr, flush=True)
            return
        self._next_at = now + 0.1
        bar, task = self._bar = self._bar or self._start(share is not None)
        bar.update(task, completed=share, description=f"{self._title}: {text}", refresh=True)

    def _start(self, measured: bool) -> "tuple[Progress, TaskID]":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

        columns = (TextColumn("{task.description}"), BarColumn(), TimeRemainingColumn())
        bar = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
        self._stack.enter_context(bar)
        return bar, bar.add_task(self._title, total=1 if measured else None)


@contextmanager
def meter(title: str) -> Iterator[Meter]:
    with ExitStack() as stack:
        yield Meter(title, stack)
