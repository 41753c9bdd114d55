"""What a site's wires mean. A box keeps this beside its records, so they can be read alone."""

import json
from typing import Literal

from pydantic import BaseModel, Field

from crossbox.bench import Bench

from ..compiler.scan import load_plain
from ..documents import Name
from ..recording import Recording
from ..replay import Replay
from ..site.loader import Installation
from .cycles import cycling_lights


class Signal(BaseModel):
    name: str = Field(pattern=r"^\w[^\x00-\x1f]{0,200}$")
    output: bool
    latched: bool
    wire: int = Field(ge=0, le=0xFFFF)  # its first; the outputs follow on from the inputs
    values: dict[Name, list[int]] = Field(min_length=1)  # rest first
    settled: Name | None = None  # as a replay starts, if that is not rest: a block signal's green
    cycles: bool = False  # it is a light of a timed cycle, and never rests

    def value(self, wires: int) -> str:
        """Contacts that are closed both ways count as neither, as they do in the logic."""
        count = len(self.rest_levels)
        levels = [wires >> self.wire + n & 1 for n in range(count)]
        by_levels = {tuple(known): value for value, known in self.values.items()}
        return by_levels.get(tuple(levels)) or by_levels.get((0,) * count, self.rest)

    @property
    def rest(self) -> str:
        return next(iter(self.values))

    @property
    def rest_levels(self) -> list[int]:
        return self.values[self.rest]


class Legend(BaseModel):
    format: Literal[1]
    name: str = Field(pattern=r"^[^\x00-\x1f]{0,300}$")
    signals: list[Signal]

    def to_json(self) -> bytes:
        return json.dumps(self.model_dump(exclude_defaults=True), separators=(",", ":")).encode()


def legend_of(site: Installation) -> Legend:
    network, cycling = site.network, cycling_lights(site.plan)
    bench = Bench(load_plain(network, site.digest), lambda: 0)
    _, rows = next(Replay(site, bench).play(Recording(), 0))
    settled = {row.signal: row.value for row in rows if row not in site.signals.at_rest}
    signals = [
        Signal(
            name=name,
            output=signal.is_output,
            latched=name in site.signals.latched,
            wire=signal.first_wire + signal.is_output * len(network.inputs),
            values={value: list(levels) for value, levels in signal.kind.values.items()},
            settled=None if name in cycling else settled.get(name),
            cycles=name in cycling,
        )
        for name in site.signals.values
        if (signal := network.signals.get(name))
    ]
    return Legend(format=1, name=site.plan.name, signals=signals)
