"""Stories whose clock starts as a traffic light turns green, wherever its cycle stood at rest."""

from functools import cache

from crossbuck.site.loader import load_site
from tests.stories import Street, play, rows_of

loaded = cache(load_site)


@cache
def green_ms(site, light):
    trace = play(loaded(site), [], "sim", 300_000)
    return next(ms for ms, signal, value in trace if ms and (signal, value) == (light, "green"))


def later(text, by_ms):
    return "; ".join(
        f"{(ms + by_ms) / 1000} {signal} {value}" for ms, signal, value in rows_of(text)
    )


def since(trace, start_ms):
    """The trace as it would be if it had opened at that time."""
    opening = {signal: value for ms, signal, value in trace if ms <= start_ms}
    rest = [(ms - start_ms, signal, value) for ms, signal, value in trace if ms > start_ms]
    return [(0, signal, value) for signal, value in opening.items()] + rest


def from_green(story, site, light, text, until, breaks=()):
    start_ms = green_ms(site, light)
    street = story(later(text, start_ms), site, until + start_ms / 1000, breaks)
    return Street(since(street.trace, start_ms), street.findings)


def shown(street, signal):
    """Everything that a signal showed, as `0 green, 10 yellow, 14 red`."""
    return ", ".join(
        f"{ms / 1000:.10g} {value}" for ms, name, value in street.trace if name == signal
    )
