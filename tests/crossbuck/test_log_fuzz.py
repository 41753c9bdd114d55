"""Whatever a recorder holds or a box answers, `log` writes a log or gives a reason."""

import csv
import json
from collections import Counter

from crossbox.recorder.records import sector_name, site_name
from crossbuck.commands.log import log
from crossbuck.errors import Refusal
from crossbuck.log.legend import legend_of
from crossbuck.log.runs import RunReader
from crossbuck.log.source import Box
from tests.conftest import shipped
from tests.crossbox.fuzz_checks import WORDS, Chance, odd_sector
from tests.mock_box import MockBox
from tests.stories import TAMPA

ROUNDS = 400
ODD_VALUES = [None, -1, 0, 65535, 10**30, "", "box.power", 'é,"', [], {}, {"a": []}, True]
ODD_VALUES += [{"a": [1], "b": [0, 7]}, {"moving": [1], "down": [1]}, {"occupied": [0] * 5000}]


def odd_legend(chance, sound):
    kind = chance.below(6)
    if kind == 0:
        return chance.spoil(sound)
    legend = json.loads(sound)
    if kind == 1:
        legend["signals"] = legend["signals"][: chance.below(3)]
    if kind == 2:
        signal = chance.choice(legend["signals"])
        signal[chance.choice(list(signal))] = chance.choice(ODD_VALUES)
    return json.dumps(legend).encode()


def test_any_folder_gives_a_log_or_a_refusal(tmp_path, capsys):
    site, chance, ends = shipped(TAMPA), Chance(1), Counter()
    legend = legend_of(site).to_json()
    for _ in range(ROUNDS):
        for number in (1, 2):
            (tmp_path / sector_name(number)).write_bytes(odd_sector(chance, site.digest))
        (tmp_path / site_name(site.digest)).write_bytes(odd_legend(chance, legend))
        try:
            log(folder=tmp_path, last=chance.choice([None, "1 s", "2 h"]))
        except Refusal:
            ends["refused"] += 1
            continue
        rows = list(csv.reader(capsys.readouterr().out.splitlines()))
        assert len(rows) > 1
        assert {len(row) for row in rows} == {5}
        ends["written"] += 1
    assert ends["written"] > ROUNDS // 2
    assert ends["refused"] > ROUNDS // 20


class Garbler:
    """A line whose frames are sound, and whose answers now and then are not."""

    name = "garbled"

    def __init__(self, box, chance):
        self._box, self._chance = box, chance

    def ask(self, request, patience_s=0):
        self._box.station.recorder.save(everything=True)
        reply, chance = self._box.ask(request).encode(), self._chance
        if not chance.below(6):
            odd = b" ".join([b"ok", *(chance.choice(WORDS) for _ in range(chance.below(5)))])
            reply = chance.choice([chance.spoil(reply), odd, chance.choice(WORDS)])
        return reply.decode(errors="replace")


def test_any_answers_give_a_download_or_a_refusal(monkeypatch):
    monkeypatch.setattr("crossbuck.log.source._SAVE_WAIT_S", 0)
    box, chance, ends = MockBox(shipped(TAMPA)), Chance(2), Counter()
    box.run(2000)
    for _ in range(ROUNDS):
        try:
            source = Box(Garbler(box, chance))
            reader = RunReader().read(source.read(sector_name(n)) for n in source.numbers[:3])
            ends["read"] += bool(reader.runs)
        except Refusal:
            ends["refused"] += 1
    assert min(ends["read"], ends["refused"]) > ROUNDS // 10
