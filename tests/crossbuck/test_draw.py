"""Track plans show the whole site, truly and legibly, whatever the site is."""

import json
import random
import re
import time
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from crossbuck.drawing.shapes import Disc, Label, Patch, Stroke
from crossbuck.drawing.sheet import lay_out
from crossbuck.drawing.svg import to_svg
from crossbuck.site.loader import load_site, shipped_sites
from tests.conftest import ROOT, shipped
from tests.random_sites import random_site

HEAD = 'format = 1\nmax_speed = "5 mph"\n'
every_site = pytest.mark.parametrize("name", shipped_sites())


@pytest.fixture
def drawn(tmp_path):
    """Lays out a site of these circuits and tables, and insists that the plan is sound."""

    def draw(tables, circuits=(), head=HEAD):
        rows = "".join(f'{json.dumps(name)} = {{ length = "300 ft" }}\n' for name in circuits)
        path = tmp_path / "site.toml"
        path.write_text(head + ("[circuits]\n" + rows if rows else "") + tables, "utf-8")
        return sound(load_site(path))

    return draw


def crossing(name, *tracks, more=""):
    """Each track is (west, island, east)."""
    rows = (
        f"{{ west = {json.dumps(west)}, island = {json.dumps(island)}, east = {json.dumps(east)} }}"
        for west, island, east in tracks
    )
    table = f'[crossings.{json.dumps(name)}]\nwarning_time = "25 s"\n{more}\n'
    return f"{table}tracks = [{', '.join(rows)}]\n"


def shapes(drawing, form, signal=None, kind=None):
    marks = (m for m in drawing.marks if signal in (None, m.signal) and kind in (None, m.kind))
    return [shape for mark in marks for shape in mark.shapes if isinstance(shape, form)]


def texts(drawing, signal=None):
    return [label.text for label in shapes(drawing, Label, signal)]


def rail(drawing, circuit):
    """The left end, the right end and the level of a circuit."""
    (left, y), (right, _) = shapes(drawing, Stroke, circuit)[0].points
    return left, right, y


def sound(site):
    """Everything is there, each circuit once, and every label is on the sheet and in the clear."""
    drawing, plan = lay_out(site), site.plan
    tagged = {mark.signal for mark in drawing.marks} - {None}
    owed = {each.name for each in (*plan.circuits, *plan.rail_signals, *plan.levers)}
    owed |= {phase.signal for lights in plan.traffic_lights for phase in lights.phases}
    owed |= {switch for junction in plan.junctions for switch in junction.switches}
    for each in plan.crossings:
        devices = {"gate": each.gates, "lights": each.lights, "autoflag": each.autoflag}
        owed |= {each.signal(device) for device, fitted in devices.items() if fitted}
    assert owed <= tagged
    assert tagged <= {*site.signals.values, *plan.rod_switches}
    names = [
        mark.signal
        for mark in drawing.marks
        for shape in mark.shapes
        if isinstance(shape, Label) and shape.text == mark.signal
    ]
    crossed = [circuit for each in plan.crossings for circuit in each.cross_line]
    assert all(names.count(c.name) == 1 for c in plan.circuits if c not in crossed)

    labels = sorted(shapes(drawing, Label), key=lambda label: label.bounds[1])
    bounds = [label.bounds for label in labels]
    for n, (left, top, right, bottom) in enumerate(bounds):
        assert 0 <= left < right <= drawing.width, labels[n]
        assert 0 <= top < bottom <= drawing.height, labels[n]
        for m in range(n + 1, len(bounds)):
            if bounds[m][1] >= bottom:
                break
            assert bounds[m][2] <= left or right <= bounds[m][0], (labels[n], labels[m])
    return drawing


@every_site
def test_the_committed_plan_is_fresh(name):
    committed = (ROOT / "docs" / "plans" / f"{name}.svg").read_text("utf-8")
    assert committed == to_svg(lay_out(shipped(name))), "Run make drawings."


def test_the_gallery_shows_every_shipped_site_and_no_other():
    page = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    shown = re.findall(r"(?ms)^### `([\w-]+)`$.*?\]\(plans/([\w-]+)\.svg\)", page)
    assert sorted(shown) == sorted((name, name) for name in shipped_sites())
    assert {path.stem for path in (ROOT / "docs" / "plans").iterdir()} == set(shipped_sites())


@every_site
def test_a_shipped_site_and_each_of_its_boxes_is_whole_and_legible(name):
    site = shipped(name)
    assert {sound(each).width for each in (site, *site.named_boxes)} == {1000}


@pytest.mark.parametrize("seed", range(40))
def test_a_random_sites_circuits_lie_in_order_with_the_islands_under_their_streets(drawn, seed):
    site = random_site(random.Random(seed))
    drawing = drawn(site.text, head="")
    streets = {
        mark.shapes[1].text: mark.shapes[0] for mark in drawing.marks if mark.kind == "street"
    }
    for line in site.lines:
        for name, place in line.islands.items():
            left, right, y = rail(drawing, line.circuits[place])
            street = streets[name]
            assert left < street.x < street.x + street.width < right
            assert street.y < y < street.y + street.height
            before, after = (rail(drawing, line.circuits[place + n]) for n in (-1, 1))
            assert before[2] < y or before[1:] == (left, y)
            assert after[2] > y or (after[0], after[2]) == (right, y)


@pytest.mark.parametrize("seed", range(60))
def test_a_tangle_of_tracks_is_still_whole_and_legible(drawn, seed):
    chance = random.Random(seed)
    circuits = [f"C{n}" + "w" * chance.choice([0, 0, 4, 20]) for n in range(chance.randint(8, 40))]
    tables = ""
    for n in range(chance.randint(1, 6)):
        picked = chance.sample(circuits, 8)
        if seed % 2:
            picked.sort(key=circuits.index)
        tracks = [(run[:1], run[1], run[2:]) for run in (picked[::2], picked[1::2])]
        tables += crossing(f"street{n}", *tracks[: chance.randint(1, 2)])
    assert "Legend" in texts(drawn(tables, circuits))


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("santa-fe-north-junction", "SW1 1T, SW2 2T2, SW3 3T1, SW4 4T2B, SW14 6PAT2"),
        ("santa-fe-south-junction", "SW11 11T, SW12 12T2, SW13 13T, SW15 15T"),
        ("st-louis-ninth-street", "SW C"),
        ("pacific-electric", "SW1 14T, SW4 44T"),
    ],
)
def test_each_switch_lies_in_its_circuit(name, places):
    drawing = lay_out(shipped(name))
    for switch, circuit in map(str.split, places.split(", ")):
        (points,) = shapes(drawing, Disc, switch)
        left, right, y = rail(drawing, circuit)
        assert left < points.x < right
        assert points.y == y


def test_a_switch_whose_place_cannot_be_told_is_listed_and_not_guessed(drawn):
    tables = """[junctions.j]
switches = ["P", "Q"]
[junctions.j.signals.S]
towards = "east"
approach = "A"
routes = [
    { over = ["B", "C"], switches = { P = "normal", Q = "normal" } },
    { over = ["B", "D"], switches = { P = "reverse", Q = "reverse" } },
]"""
    words = texts(drawn(tables, "ABCD"))
    assert words.index("Also at this site") < words.index("P") < words.index("Q")


def test_a_signal_stands_at_the_entrance_of_its_block_with_its_head_the_way_trains_run():
    drawing = lay_out(shipped("pacific-electric"))
    for signal, block, end, way in ("12", "12T", 0, 1), ("33", "33T", 1, -1):
        foot, head = shapes(drawing, Stroke, signal)[0].points[0], shapes(drawing, Disc, signal)[0]
        assert foot[0] == pytest.approx(rail(drawing, block)[end], abs=3)
        assert (head.x - foot[0]) * way > 0


@pytest.mark.parametrize("towards", ["east", "west"])
def test_signals_of_converging_lines_stand_each_beside_its_own(drawn, towards):
    signal = (
        'junctions.j.signals.{0} = {{ towards = "{1}", approach = "{0}T", routes.over = "JT" }}\n'
    )
    head = HEAD + signal.format("A", towards) + signal.format("B", towards)
    drawing = drawn("", ["AT", "BT", "JT"], head)
    for name in "AB":
        level = shapes(drawing, Disc, name)[0].y
        assert abs(level - rail(drawing, f"{name}T")[2]) < 20


@pytest.mark.parametrize(
    ("name", "circuit", "words"),
    [
        ("tampa-50th-street", "RAT", ["400 ft", "pre-timer 30 s"]),
        ("tampa-22nd-street", "2EAT", ["500 ft", "time-out 60 s"]),
        ("four-quadrant", "1WAT", ["900 ft", "advance"]),
        ("santa-fe-north-junction", "6PAT1", ["100 ft", "spotting"]),
        ("garden-railway", "W", ["1 in", "beam"]),
    ],
)
def test_a_circuit_has_its_length_and_its_duty(name, circuit, words):
    assert texts(lay_out(shipped(name)), circuit) == [circuit, *words]


def test_gates_are_counted_and_the_legend_has_only_what_is_drawn():
    drawing = lay_out(shipped("tampa-13th-street"))
    assert [len(shapes(drawing, Disc, f"{street}.gate")) for street in ("13th", "5th")] == [3, 2]
    assert "exit gate" not in texts(drawing)
    assert "exit gate" in texts(lay_out(shipped("four-quadrant")))


def test_overlapping_approaches_show_how_far_each_reaches():
    drawing = lay_out(shipped("st-louis-broadway"))
    lines = {m.shapes[-1].text: m.shapes[0].points for m in drawing.marks if m.kind == "reach"}
    for street, west, east in ("seventh", "WT", "BXT"), ("broadway", "7XT", "ET"):
        assert [x for x, _ in lines[street]] == [rail(drawing, west)[0], rail(drawing, east)[1]]


def test_a_pair_on_a_branch_lies_off_both_mains():
    drawing = lay_out(shipped("alameda-florence-avenue"))
    level = {name: rail(drawing, name)[2] for name in ("TA", "EA", "EXT", "WXT", "WA", "CA")}
    assert level["TA"] < level["EA"] == level["EXT"] < level["WXT"] == level["WA"] < level["CA"]


def test_a_gap_joins_two_crossings_with_its_length_of_plain_track(drawn):
    tables = crossing("a", (["P"], "X", ["Q"])) + crossing("b", (["R"], "Y", ["S"]))
    gaps = 'gaps = [{ between = ["S", "P"], length = "520 ft" }]\n'
    drawing = drawn(tables, "PXQRYS", HEAD + gaps)
    (length,) = (label for label in shapes(drawing, Label) if label.text == "520 ft")
    assert rail(drawing, "S")[1] < length.x < rail(drawing, "P")[0]
    assert rail(drawing, "S")[2] == rail(drawing, "P")[2]


def test_a_ring_is_cut_once_and_says_where_it_joins(drawn):
    tables = crossing("a", (["P"], "X", ["Q"])) + crossing("b", (["Q"], "Y", ["P"]))
    drawing = drawn(tables, ["P", "X", "Q", "Y", "spare"])
    assert "left end joins Y" in texts(drawing, "P")
    assert "right end joins P" in texts(drawing, "Y")
    assert all(rail(drawing, a)[1] == rail(drawing, b)[0] for a, b in pairwise("PXQY"))
    assert "Circuits whose place the site does not give" in texts(drawing)


def test_a_line_that_curves_has_its_own_compass_point_at_each_end(drawn):
    tables = crossing("a", (["P"], "X", ["Q"]))
    tables += crossing("b", (["R"], "Y", ["Q"])).replace("west", "south").replace("east", "north")
    drawing = drawn(tables, "PXQYR")
    assert all(rail(drawing, a)[1] == rail(drawing, b)[0] for a, b in pairwise("PXQYR"))
    assert {"← west", "south →"} <= set(texts(drawing))


def test_a_site_with_no_circuits_draws(drawn):
    drawing = drawn('[traffic_lights.high]\nphases = { ns = "30 s", ew = "30 s" }\n')
    assert {"high.ns", "high.ew"} <= set(texts(drawing))
    assert not shapes(drawing, Patch, kind="street")


def test_hostile_names_stay_text(drawn):
    names = ["a<script>alert(1)</script>", 'b" onload="x\' &amp; ]]>', "W" * 64, "踏" * 64]
    title = "</title><script>\uffff " + "W" * 180
    head = f"{HEAD}name = {json.dumps(title)}\n"
    drawing = drawn(crossing(names[3], (names[:1], names[1], names[2:3])), names[:3], head)
    root = ElementTree.fromstring(to_svg(drawing))
    tags = {element.tag.partition("}")[2] for element in root.iter()}
    assert tags == {"svg", "title", "rect", "g", "polyline", "circle", "text"}
    assert set(names) <= {element.text for element in root.iter()}
    assert set(names[:3]) <= {element.get("data-signal") for element in root}


def test_200_crossings_wrap_into_strips_in_seconds(tmp_path):
    circuits = [f"{track}-{n}" for track in "ab" for n in range(401)]
    tables = "[circuits]\n" + "".join(f'{name} = {{ length = "300 ft" }}\n' for name in circuits)
    for n in range(1, 401, 2):
        tracks = (([f"{t}-{n - 1}"], f"{t}-{n}", [f"{t}-{n + 1}"]) for t in "ab")
        tables += crossing(f"s{n}", *tracks)
    (tmp_path / "long.toml").write_text(HEAD + tables)
    site = load_site(tmp_path / "long.toml")
    began = time.process_time()
    to_svg(lay_out(site))
    assert time.process_time() - began < 5
    drawing = sound(site)
    assert drawing.width == 1000
    for one, other in combinations(shapes(drawing, Patch, kind="street"), 2):
        assert abs(one.x - other.x) > one.width or abs(one.y - other.y) > one.height


def test_the_command_prints_or_writes_a_site_or_one_box(crossbuck, tmp_path):
    assert "box 13th" in crossbuck("draw", "tampa-corridor", PYTHONIOENCODING="ascii").stdout
    crossbuck("draw", "tampa-corridor", "--box", "wye", "--out", "wye.svg")
    tagged = {each.get("data-signal") for each in ElementTree.parse(tmp_path / "wye.svg").getroot()}
    assert "WL-MT" in tagged
    assert "1-WT" not in tagged


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--box", "why"], "has no box"),
        (["--out", "plan.png"], "End the name with .svg"),
        (["--out", "missing/plan.svg"], "cannot write the file"),
    ],
)
def test_bad_options_are_refused_and_leave_no_file(crossbuck, tmp_path, options, cause):
    assert cause in crossbuck("draw", "tampa-corridor", *options, status=2).stderr
    assert not list(tmp_path.iterdir())
