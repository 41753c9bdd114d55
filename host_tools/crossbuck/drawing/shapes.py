"""A drawing as plain data, in pixels from its top left corner."""

import unicodedata
from dataclasses import dataclass, replace

Point = tuple[float, float]

INK, FAINT, PAPER, ROAD = "#1a1a1a", "#555b63", "#ffffff", "#e3e6ea"
RED, YELLOW, GREEN, BLUE = "#c62828", "#f2b705", "#2e8b47", "#1558a6"

# Hundredths of the font's size, rounded up from Helvetica's.
_WIDTHS = {
    **dict.fromkeys("abcdeghknopqsuvxyz0123456789_L#$?", 57),
    **dict.fromkeys("ABEFJKPSTVXYZ&<>=+", 68),
    **dict.fromkeys("CDGHNOQRUw", 78),
    **dict.fromkeys(" .,:;!'|/ijlftI", 29),
    **dict.fromkeys('-()[]r"', 36),
}


def text_width(text: str, size: float = 11, bold: bool = False) -> float:
    width = sum(
        _WIDTHS.get(letter) or (130 if unicodedata.east_asian_width(letter) == "W" else 102)
        for letter in text
    )
    return width * size / (93 if bold else 100)


@dataclass(frozen=True)
class Stroke:
    points: tuple[Point, ...]
    width: float = 1.5
    colour: str = INK
    dash: float = 0

    def moved(self, dx: float, dy: float) -> "Stroke":
        return replace(self, points=tuple((x + dx, y + dy) for x, y in self.points))


@dataclass(frozen=True)
class _Placed:
    x: float
    y: float


@dataclass(frozen=True)
class Disc(_Placed):
    radius: float
    fill: str = INK


@dataclass(frozen=True)
class Patch(_Placed):
    width: float
    height: float
    fill: str = ROAD


@dataclass(frozen=True)
class Label(_Placed):
    """`y` is its baseline."""

    text: str
    size: float = 11
    anchor: str = "middle"  # or start, or end
    bold: bool = False
    colour: str = INK

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        width = text_width(self.text, self.size, self.bold)
        left = self.x - width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        return left, self.y - 0.8 * self.size, left + width, self.y + 0.2 * self.size


Shape = Stroke | Disc | Patch | Label


@dataclass(frozen=True)
class Mark:
    """One thing on the plan. `signal` is the name that recordings and traces give it."""

    kind: str
    shapes: tuple[Shape, ...]
    signal: str | None = None

    def moved(self, dx: float, dy: float) -> "Mark":
        shapes = (
            s.moved(dx, dy) if isinstance(s, Stroke) else replace(s, x=s.x + dx, y=s.y + dy)
            for s in self.shapes
        )
        return replace(self, shapes=tuple(shapes))


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    marks: tuple[Mark, ...]  # each is painted over those before it
    title: str = ""
