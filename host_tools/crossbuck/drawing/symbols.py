"""The symbols of a track plan, and the legend's words for each kind of mark."""

from .shapes import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    PAPER,
    RED,
    YELLOW,
    Disc,
    Label,
    Patch,
    Point,
    Shape,
    Stroke,
)

Shapes = tuple[Shape, ...]


def rails(kind: str, *points: Point) -> Shapes:
    if kind == "plain":
        return (Stroke(points, 1.2, FAINT),)
    if kind == "special":
        return Stroke(points, 6, BLUE), Stroke(points, 2.6, PAPER)
    return (Stroke(points, 7 if kind == "island" else 3),)


def joint(x: float, y: float, upright: bool = True) -> Shapes:
    dx, dy = (0, 7) if upright else (7, 0)
    tick = (x - dx, y - dy), (x + dx, y + dy)
    return Stroke(tick, 6, PAPER), Stroke(tick, 1.5)


def detector(x: float, y: float) -> Shapes:
    return Stroke(((x, y - 5), (x, y + 5)), 2), Disc(x, y - 5, 2.5), Disc(x, y + 5, 2.5)


def gate(x: float, y: float, reach: float, is_exit: bool = False) -> Shapes:
    arm = (x, y), (x + reach, y)
    stripes = Stroke(arm, 5), Stroke(arm, 3, PAPER), Stroke(arm, 3, RED, 4)
    return (*stripes, Disc(x, y, 4, PAPER if is_exit else INK))


def flashers(x: float, y: float) -> Shapes:
    cross = Stroke(((x - 5, y - 9), (x + 5, y - 2))), Stroke(((x - 5, y - 2), (x + 5, y - 9)))
    bar = Stroke(((x - 5, y + 4), (x + 5, y + 4)))
    return (*cross, bar, Disc(x - 5.5, y + 4, 3.2, RED), Disc(x + 5.5, y + 4, 3.2, RED))


def autoflag(x: float, y: float) -> Shapes:
    bracket = Stroke(((x - 8, y + 9), (x - 8, y - 9), (x, y - 9), (x + 3, y + 2)))
    return bracket, Disc(x + 3, y + 2, 5.5, PAPER), Disc(x + 3, y + 2, 2.2, RED)


def rail_signal(x: float, y: float, way: int, lit: bool = True) -> Shapes:
    """Laid flat, with its foot at `x` and its head the way that its trains run."""
    foot = Stroke(((x, y - 5), (x, y + 5)), 2)
    return (
        foot,
        Stroke(((x, y), (x + 14 * way, y)), 2),
        Disc(x + 19 * way, y, 5.5, RED if lit else PAPER),
    )


def points(x: float, y: float) -> Shapes:
    return (Disc(x, y, 3.6, PAPER),)


def spur(x: float, y: float, way: int) -> Shapes:
    leg = rails("plain", (x, y), (x + 18 * way, y + 14), (x + 32 * way, y + 14))
    return (*leg, *points(x, y))


def reach(left: float, right: float, y: float, closed: tuple[bool, bool]) -> Shapes:
    ends = (x for x, is_closed in zip((left, right), closed, strict=True) if is_closed)
    ticks = (Stroke(((x, y - 4), (x, y + 4)), 1, BLUE) for x in ends)
    return Stroke(((left, y), (right, y)), 1, BLUE), *ticks


def icon(kind: str, x: float, y: float) -> Shapes:
    """A symbol that stands beside its name, centred here and no more than 26 wide."""
    if kind == "traffic-light":
        lamps = (Disc(x + 8 * n, y, 3.2, fill) for n, fill in enumerate((RED, YELLOW, GREEN), -1))
        return (Patch(x - 13, y - 5, 26, 10, INK), *lamps)
    if kind == "lever":
        handle = Stroke(((x - 2, y + 5), (x + 4, y - 3)), 2)
        return Stroke(((x - 9, y + 5), (x + 7, y + 5)), 2), handle, Disc(x + 4, y - 3, 2.5)
    if kind == "indicator":
        return Patch(x - 6, y - 6, 12, 12, INK), Disc(x, y, 4, PAPER)
    if kind == "stop-sign":
        return Patch(x - 13, y - 5.5, 26, 11, RED), Label(x, y + 3, "STOP", 8, colour=PAPER)
    if kind == "loop":
        corners = (-9, 0), (0, -5), (9, 0), (0, 5), (-9, 0)
        return (Stroke(tuple((x + dx, y + dy) for dx, dy in corners)),)
    if kind == "switch":
        legs = rails("plain", (x - 12, y - 3), (x + 12, y - 3))
        return (*legs, *rails("plain", (x - 5, y - 3), (x + 9, y + 6)), *points(x - 5, y - 3))
    if kind == "cross-line":
        return (Stroke(((x, y - 6), (x, y + 6)), 3),)
    return ()


_ACROSS = (-13.0, 0.0), (13.0, 0.0)
LEGEND: dict[str, tuple[str, Shapes]] = {
    "circuit": ("track circuit", rails("circuit", *_ACROSS)),
    "island": ("island", rails("island", *_ACROSS)),
    "special": ("section with the duty noted", rails("special", *_ACROSS)),
    "plain": ("track with no circuit", rails("plain", *_ACROSS)),
    "joint": ("insulated joint", rails("circuit", *_ACROSS) + joint(0, 0)),
    "detector": ("spot detector", rails("plain", *_ACROSS) + detector(0, 0)),
    "switch": ("switch", icon("switch", 0, 0)),
    "street": ("street", (Patch(-9, -8, 18, 16),)),
    "cross-line": ("crossing railway", icon("cross-line", 0, 0)),
    "gate": ("gate", gate(-10, 0, 23)),
    "exit-gate": ("exit gate", gate(-10, 0, 23, is_exit=True)),
    "flashers": ("flashers and bell", flashers(0, 1)),
    "autoflag": ("autoflag", autoflag(0, 0)),
    "stop-sign": ("lit STOP sign", icon("stop-sign", 0, 0)),
    "loop": ("vehicle loop", icon("loop", 0, 0)),
    "rail-signal": ("signal, for trains running to the right", rail_signal(-12, 0, 1)),
    "approach-lit": ("signal, dark until a train comes", rail_signal(-12, 0, 1, lit=False)),
    "reach": ("how far a crossing's approaches reach", reach(-13, 13, 0, (True, True))),
    "indicator": ("indicator", icon("indicator", 0, 0)),
    "traffic-light": ("traffic light", icon("traffic-light", 0, 0)),
    "lever": ("lever", icon("lever", 0, 0)),
}
