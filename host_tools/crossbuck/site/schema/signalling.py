"""The keys of traffic lights, levers, junctions and block signals."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ...documents import Length, Name, OneOrMore, Speed, Table, Time, time_from
from .crossings import Names, Side, Turnouts

Green = Annotated[int, BeforeValidator(time_from(100))]


class TrackClearanceTable(Table):
    phase: Name = Field(description='phase = "north"')
    green: Green = Field(description='green = "12 s"')


class TrafficLightsTable(Table):
    phases: dict[Name, Green] = Field({}, max_length=12)
    yellow: Time = 4000
    all_red: Time = 2000
    preempted_by: Names = []
    track_clearance: TrackClearanceTable | None = None
    dwell: Name | None = None
    exit: Name | None = None
    fire: Name | None = None


class LeverTable(Table):
    signal: Name = Field(description='signal = "sig5"')
    stops: Names = Field(min_length=1, description='stops = "street5"')
    holds: Names = []
    island: Name | None = None
    west: Names = []
    east: Names = []
    south: Names = []
    north: Names = []
    bell: Name | None = None
    release: Time = 5000
    time_out: Time = 30_000
    lit_by: Names = []


class RouteTable(Table):
    name: Name | None = None
    rank: Literal["passenger", "freight", "against_current"] = "freight"
    over: Names = Field(min_length=1, description='over = ["2T1", "2T2"]')
    switches: dict[Name, Literal["normal", "reverse", "either"]] = Field({}, max_length=50)


class HomeSignalTable(Table):
    towards: Side = Field(description='towards = "east"')
    approach: Names = Field(min_length=1, description='approach = ["4FAT"]')
    turnouts: Turnouts = {}
    spotting: Name | None = None
    time_out: Time | None = None
    lit_by: Names = []
    routes: Annotated[list[RouteTable], OneOrMore] = Field(
        min_length=1, max_length=16, description='routes = [{ over = ["2T1", "2T2"] }]'
    )


class JunctionTable(Table):
    switches: Names = []
    rod_contacts: bool = False
    time_lock: Time = 60_000
    loss_of_shunt: Annotated[int, BeforeValidator(time_from(100))] = 5100
    max_speed: Speed | None = None
    signals: dict[Name, HomeSignalTable] = Field(
        min_length=1, max_length=50, description="[junctions.NAME.signals.SIGNAL]"
    )


class BlockTable(Table):
    signal: Name = Field(description='signal = "11"')
    over: Names = Field(min_length=1, description='over = ["11T"]')
    switches: Names = []
    lit_by: Names = []


class LineTable(Table):
    towards: Side = Field(description='towards = "north"')
    before: Names = []
    blocks: list[BlockTable] = Field(
        min_length=1, max_length=200, description='blocks = [{ signal = "11", over = "11T" }]'
    )
    beyond: Names = []
    max_speed: Speed | None = None
    headway: Time | None = None
    train_length: Length | None = None
