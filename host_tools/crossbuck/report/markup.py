"""HTML from text. Every name from a site or a recording passes through `text`."""

from collections.abc import Container, Iterable, Sequence
from html import escape

from ..units import clock, seconds

SLOT = "\0"  # `text` lets no control character through, so a name cannot pass for one


def text(words: object) -> str:
    shown = str(words)
    if not shown.isprintable():
        shown = "".join(letter if letter.isprintable() else " " for letter in shown)
    return escape(shown)


def slot(figure: object) -> str:
    """Marks what varies between like pieces of a page, so that a long list packs small."""
    return f"{SLOT}{figure}{SLOT}"


def code(name: object) -> str:
    return f"<code>{text(name)}</code>"


def sentence(words: str) -> str:
    """A first word that may be a name keeps its case."""
    plain = words.partition(" ")[0] in ("a", "an", "the", "that", "there", "both", "every", "no")
    return f"{text(words[0].upper() + words[1:] if plain else words)}."


def instant(time_ms: int) -> str:
    time_ms = max(time_ms, 0)
    return f"{clock(time_ms)}.{time_ms % 1000:03d}"


def lasting(time_ms: int) -> str:
    if time_ms < 200_000:
        return seconds(time_ms)
    if time_ms < 7_200_000:
        return f"{time_ms / 60_000:.1f} min"
    return f"{time_ms / 3_600_000:,.1f} h"


def row(cells: Iterable[str], failed: bool = False) -> str:
    """The cells are HTML. End tags are optional here, and a month has many rows."""
    return ('<tr class="failed"><td>' if failed else "<tr><td>") + "<td>".join(cells)


def table(heads: Sequence[str], rows: Iterable[str], numeric: Container[str] = ()) -> list[str]:
    right = " ".join(f"r{n}" for n, head in enumerate(heads, 1) if head in numeric)
    head = "".join(f'<th scope="col">{text(each)}' for each in heads)
    return [
        f'<div class="wide"><table class="{right}"><thead><tr>{head}</thead><tbody>',
        *rows,
        "</tbody></table></div>",
    ]


def link(anchor: str, words: str) -> str:
    return f'<a href="#{anchor}">{words}</a>'


def aside(words: str) -> str:
    return f'<p class="aside">{words}</p>'
