"""The table of movements, and a timing chart for each."""

from collections.abc import Iterator, Mapping, Sequence

from ..commands.results import HEADS, NUMERIC, movement_cells
from ..rules.findings import Movement
from ..units import clock, seconds
from .chart import chart
from .markup import link, row, slot, table, text
from .pager import Pager
from .scenes import Scenes
from .study import Study

MOST_UNPAGED, PER_LEAF = 200, 100
KEY = (
    '<p class="aside charts">In a chart, a bar is a signal away from rest, or a stick or timer that'
    " is up. It gives the value, and how long that lasted in all. An arrowhead shows that it runs"
    " off the chart, and grey ground that the time was not replayed. Grey hatching is a gate or"
    " a switch that is moving, or more changes than can be drawn. Sticks and minor signals that"
    " stayed at rest are left out.</p>"
)


def movement_list(study: Study, scenes: Scenes, explained: Mapping[int, int]) -> Pager[Movement]:
    """`explained` has the number of the broken rule for a movement, by its `id`."""
    crossings = study.history.crossings
    any_gates = any(crossing.gates for crossing in crossings.values())
    heads = ["No.", *(head for head in HEADS if any_gates or head != "Gates down")]

    def verdict(movement: Movement, word: str) -> str:
        if movement.ok:
            return word
        number = explained.get(id(movement))
        return "✕ " + (link(f"fault-{slot(number)}", word) if number else word)

    def leaf(first: int, movements: Sequence[Movement]) -> Iterator[str]:
        rows, charts = [], []
        for number, movement in enumerate(movements, first):
            gated = crossings[movement.crossing].gates is not None
            cells = dict(zip(HEADS, map(text, movement_cells(movement, gated)), strict=True))
            cells |= {head: slot(cells[head]) for head in NUMERIC}
            cells["Verdict"] = verdict(movement, cells["Verdict"])
            cells["No."] = link(f"movement-{slot(number)}", slot(number))
            rows.append(row([cells[head] for head in heads], not movement.ok))
            warning_ms = movement.warning_ms
            warned = "no warning" if warning_ms is None else f"{slot(seconds(warning_ms))} warning"
            charts += [
                f'<figure id="movement-{slot(number)}"><figcaption><b>{slot(number)}.'
                f" {cells['Arrives']}</b> {cells['Crossing']}, track {cells['Track']},"
                f" {cells['Movement']}: {warned}"
                f'<span class="{"ok" if movement.ok else "bad"}">{cells["Verdict"]}</span>'
                "</figcaption>",
                *chart(scenes.of_movement(movement)),
                "</figure>",
            ]
        yield from table(heads, rows, {"No.", *NUMERIC})
        yield from ('<div class="charts"><h3>Timing charts</h3>', KEY, *charts, "</div>")

    movements = study.result.outcome.findings.movements
    return Pager(
        "movement",
        movements,
        leaf,
        lambda m: f", from {clock(m.time_ms)}",
        MOST_UNPAGED,
        PER_LEAF,
    )
