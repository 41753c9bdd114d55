"""Traffic that needs no plan: a train each way on each track, or days of seeded random trains."""

import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from crossbuck_circuits.plan import Site

from ..site.loader import Installation
from .named_routes import named_routes
from .plan import USUAL_VEHICLES, usual_vehicle_m
from .route import Route, route
from .train import LINING_S, Timeline, Train

MOST_TRAINS = 1_000_000
_DAY_S = 86_400
_LONGEST_TRAIN = 30  # vehicles


@dataclass(frozen=True)
class _Way:
    route: Route
    top_speed_mps: float
    is_main: bool


def _ways(site: Installation) -> list[_Way]:
    """Each line once in each direction, however many crossings it runs over."""
    plan = site.plan
    named = [
        _Way(n.route, n.top_speed_mps, n.is_main) for n in named_routes(plan, site.file.max_speed)
    ]
    ways: dict[tuple[str, ...], _Way] = {}
    for track in (track for crossing in plan.crossings for track in crossing.tracks):
        starts = [(side, None) for side in track.entrances or track.ends[:1]]
        for side, branch in (*starts, *((p.side, p.branch) for p in track.pairs if p.branch)):
            line = route(plan, track, side, branch)
            order = _order(line)
            speed_mps = min(
                track.max_speed_mps, ways[order].top_speed_mps if order in ways else 1e9
            )
            # Where block signals run over the crossing, trains keep to their direction.
            if not any(set(order) <= set(_order(way.route)) for way in named[: len(plan.lines)]):
                ways[order] = _Way(line, speed_mps, bool(track.entrances) and not branch)
    if not ways and not named:
        raise ValueError("no track runs through this site. Make a recording from a plan's events.")
    return [*ways.values(), *named]


def _order(line: Route) -> tuple[str, ...]:
    return tuple(span.circuit for span in sorted(line.spans, key=lambda span: span.start_m))


def _headway_s(site: Site) -> float:
    """Long enough for the site to forget the train before."""
    timing, tracks = site.timing, [track for each in site.crossings for track in each.tracks]
    memories_ms = [
        timing.approach_hold_ms,
        timing.time_element_ms * any(track.pairs for track in tracks),
        timing.detector_memory_ms * any(track.spots for track in tracks),
        *(junction.time_lock_ms for junction in site.junctions),
    ]
    return 2 * LINING_S + max(memories_ms) / 1000


def each_way(site: Installation, timeline: Timeline) -> None:
    """One train at top speed along each way."""
    time_s, vehicle_m = 10.0, usual_vehicle_m(site.plan)
    for way in _ways(site):
        length_m = USUAL_VEHICLES * vehicle_m
        train = Train(timeline, way.route, time_s, length_m, vehicle_m, way.top_speed_mps)
        train.leave()
        time_s = round(train.time_s + _headway_s(site.plan) + 30, -1)


def random_days(
    site: Installation,
    timeline: Timeline,
    per_day: int,
    days: float,
    seed: int,
    progress: Callable[[float], None] = lambda share: None,
) -> None:
    """Through trains at half to full speed. Each waits for its line to be clear."""
    count = round(per_day * days)
    if not 1 <= count <= MOST_TRAINS:
        raise ValueError(f"that makes {count:,} trains. Ask for 1 to {MOST_TRAINS:,}.")
    chance = random.Random(seed)
    ways, vehicle_m, headway_s = _ways(site), usual_vehicle_m(site.plan), _headway_s(site.plan)
    weights = [10 if way.is_main else 1 for way in ways]
    free_at: dict[str, float] = defaultdict(float)
    for number, wanted_s in enumerate(
        sorted(chance.random() * days * _DAY_S for _ in range(count))
    ):
        (way,) = chance.choices(ways, weights)
        used = [span.circuit for span in way.route.spans] + [name for name, _ in way.route.thrown]
        time_s = max(wanted_s, *map(free_at.__getitem__, used))
        if time_s - wanted_s > _DAY_S / 4:
            raise ValueError(f"these tracks cannot carry {per_day:,} trains a day. Ask for fewer.")
        length_m = chance.randint(1, _LONGEST_TRAIN) * vehicle_m
        speed_mps = way.top_speed_mps * chance.uniform(0.5, 1)
        train = Train(timeline, way.route, time_s, length_m, vehicle_m, speed_mps)
        train.leave()
        free_at.update(dict.fromkeys(used, train.time_s + headway_s))
        if not number & 0xFFF:
            progress(number / count)
