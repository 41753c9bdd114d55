"""Plan files: the trains of a simulated day, and what else happens in it."""

import re
from collections.abc import Callable, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, Field

from crossbuck_circuits.plan import OPPOSITE, Crossing, Site, Track

from .. import units
from ..documents import BadKey, Key, Length, Name, OneOrMore, Speed, Table
from ..errors import quoted, suggest
from ..site.loader import Installation
from .named_routes import NamedRoute, named_routes
from .route import Route, route
from .steps import obey, setting_row
from .train import Timeline, Train

USUAL_VEHICLE_M = 50 * units.FOOT_M
USUAL_VEHICLES = 6


def _moment(text: object) -> float:
    """Seconds from the start, given as a time of day or as a time."""
    if clock := re.fullmatch(
        r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?", str(text)
    ):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)
    return units.TIME.read(text) / 1000


Moments = Annotated[list[Annotated[float, BeforeValidator(_moment)]], OneOrMore]
Words = Annotated[list[str], OneOrMore]
TrackName = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


class TrainTable(Table):
    at: Moments = [10.0]
    crossing: Name | None = None
    track: TrackName | None = None
    side: str | None = Field(None, alias="from")
    branch: Name | None = None
    route: TrackName | None = None
    length: Length | None = None
    vehicle: Length | None = None
    speed: Speed | None = None
    then: Words = Field([], max_length=200)


class EventTable(Table):
    at: Moments = Field(description='at = "10:30"')
    set: Words = Field(description='set = "test on"')


class PlanFile(Table):
    format: Literal[1] = Field(description="format = 1")
    trains: list[TrainTable] = []
    events: list[EventTable] = []


def run_plan(plan: PlanFile, site: Installation, timeline: Timeline) -> None:
    for number, train in enumerate(plan.trains):
        run_train(("trains", number), train, site, timeline)
    for number, event in enumerate(plan.events):
        try:
            for time_s in event.at:
                for text in event.set:
                    timeline.work(time_s, setting_row(timeline.signals, text))
        except ValueError as error:
            raise BadKey(("events", number), str(error)) from None


def run_train(key: Key, table: TrainTable, site: Installation, timeline: Timeline) -> None:
    by_name = table.route is not None or not site.plan.crossings
    line, top_mps, find = (_named_route if by_name else _crossing_route)(key, table, site)
    vehicle_m = table.vehicle or usual_vehicle_m(site.plan)
    length_m = table.length or USUAL_VEHICLES * vehicle_m
    for time_s in table.at:
        where, doing = (*key, "length"), ""
        try:
            speed_mps = table.speed or top_mps
            train = Train(timeline, line, time_s, length_m, vehicle_m, speed_mps)
            for number, step in enumerate(table.then):
                where, doing = (*key, "then", number), f"{quoted(step)}: "
                obey(train, step, find)
            where, doing = (*key, "then" if table.then else "at"), "as the train leaves: "
            train.leave()
        except ValueError as error:
            raise BadKey(where, f"{doing}{error}") from None


_Chosen = tuple[Route, float, Callable[[str], Route]]  # its top speed, and the others by name


def _crossing_route(key: Key, table: TrainTable, site: Installation) -> _Chosen:
    crossing = _choose((*key, "crossing"), table.crossing, site.plan.crossings)
    track = _choose((*key, "track"), table.track, crossing.tracks)
    branches = {pair.branch: pair.side for pair in track.pairs if pair.branch}
    if table.branch not in (None, *branches):
        message = f"track {track.name} has no branch {quoted(table.branch)}."
        raise BadKey((*key, "branch"), f"{message} {suggest(str(table.branch), branches)}")
    side = table.side or branches.get(table.branch or "") or (track.entrances or track.ends)[0]
    if side not in track.ends:
        message = f"track {track.name} has no {quoted(side)} end. {suggest(side, track.ends)}"
        raise BadKey((*key, "from"), message)

    def find(name: str) -> Route:
        return route(site.plan, _choose((*key, "track"), name, crossing.tracks), side)

    return route(site.plan, track, side, table.branch), track.max_speed_mps, find


def _named_route(key: Key, table: TrainTable, site: Installation) -> _Chosen:
    for name, value in (("crossing", table.crossing), ("track", table.track)):
        if value is not None:
            raise BadKey((*key, name), "this train goes by its route, and not by this. Remove it.")
    routes = list(named_routes(site.plan, site.file.max_speed))
    chosen = _choose((*key, "route"), table.route, routes)
    line = chosen.route
    if table.side not in (None, chosen.side):
        if table.side != OPPOSITE.get(chosen.side):
            raise BadKey((*key, "from"), f"{chosen.name} runs from the {chosen.side}. Remove this.")
        line = line.turned()
    return line, chosen.top_speed_mps, lambda n: _choose((*key, "route"), n, routes).route


def usual_vehicle_m(site: Site) -> float:
    """A 50-ft car, or on a smaller railway one that cannot straddle an island or a route."""
    circuits = [track.island for crossing in site.crossings for track in crossing.tracks]
    circuits += [s for line in site.lines for block in line.blocks for s in block.sections]
    routes = (each for j in site.junctions for home in j.signals for each in home.routes)
    circuits += [section for each in routes for section in each.sections]
    return min([USUAL_VEHICLE_M, *(circuit.length_m for circuit in circuits)])


_Named = TypeVar("_Named", Crossing, Track, NamedRoute)


def _choose(key: Key, name: str | None, choices: Sequence[_Named]) -> _Named:
    for choice in choices:
        if name in (None, choice.name):
            return choice
    known = [choice.name for choice in choices]
    what = f"there is no {key[-1]} {quoted(name)}" if name else "no track runs through this site"
    raise BadKey(key, f"{what}. {suggest(str(name), known)}")
