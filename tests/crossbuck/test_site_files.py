"""Reading sites: what is accepted, and what each refusal tells the user."""

import pytest

from crossbuck.errors import Refusal
from crossbuck.site.loader import load_site, site_path
from crossbuck.units import LENGTH, SPEED, TIME
from tests.conftest import shipped
from tests.stories import MACY, TAMPA, play, rows_of

CLAIM = "3XT is occupied and 22nd.lights is off"


def refusal(path):
    with pytest.raises(Refusal) as caught:
        load_site(path)
    assert str(caught.value).startswith(str(path))
    return str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "place", "fix"),
    [
        (
            "warning_time",
            "warning_tme",
            "crossings.22nd.warning_tme: unknown key",
            "mean warning_time?",
        ),
        ('island = "2XT"', 'iland = "2XT"', "tracks[2].iland: unknown key", "mean island?"),
        ("time_out", "timeout", "circuits.2EAT.timeout: unknown", "mean time_out?"),
        ("{ down =", "{ dwn =", "gates.dwn: unknown", "mean down?"),
        ("[claims]", "[claim]", "claim: unknown", "mean claims?"),
        ('max_speed = "20 mph"', "", "max_speed: this key is missing", 'max_speed = "20 mph"'),
        ("format = 1", "", "format: this key is missing", "format = 1"),
        ("format = 1", "format = 2", "format:", "upgrade"),
        ('"300 ft"', "300", "circuits.2ET.length: 300 has no unit", '"300 ft"'),
        ('"300 ft"', "300 ft", "line 15", "in quotes"),
        ('"300 ft"', "\u201c300 ft\u201d", "line 15", "straight quotes"),
        ('"300 ft"', '"300 s"', "2ET.length", "Use ft"),
        ('"300 ft"', '"-300 ft"', "2ET.length", "negative"),
        ('"300 ft"', '"0 ft"', "2ET.length", "from 1 mm"),
        ('"300 ft"', '"1,300 m"', "2ET.length", "point for decimals"),
        ('"300 ft"', "nan", "2ET.length", "not a length"),
        ('"20 mph"', '"0 mph"', "max_speed", "above 0"),
        ('"60 s"', '"30 days"', "2EAT.time_out", "7 days"),
        ('"60 s"', '"0 s"', "2EAT.time_out", "from 0.001 s"),
        ("2ET = {", "1ET = {", "line 15", "given twice"),
        (
            '2ET = { length = "300 ft" }',
            '2ET = "300 ft"',
            "circuits.2ET: expected a table",
            "{ key",
        ),
        ('west = ["2WT"]', 'west = ["2WTT"]', "tracks[2].west: 2WTT is not in", "mean 2WT?"),
        ('west = ["2WT"]', 'west = ["2XT"]', "tracks[2].west", "names 2XT twice"),
        ('west = ["2WT"]', 'north = ["2WT"]', "tracks[2]", "south and north"),
        ('west = ["2WT"]', "west = [2]", "tracks[2].west[1]", "in quotes"),
        ('1SW = "1WT"', '1SW = "1XT"', "switch_cut_outs.1SW", "nothing may cut out"),
        ('1SW = "1WT"', '1SW = "2WT"', "switch_cut_outs.1SW", "not an approach of this track"),
        ('"2KEY"', '"1KEY"', "tracks[2].key", "its own key"),
        ('"2KEY"', '"1WT"', "tracks[2].key", "already a track circuit"),
        ('test = "test"', 'test = "22nd.gate"', "22nd.test", "built-in"),
        ('test = "test"', 'test = "=cmd()"', "22nd.test", "start with a letter"),
        ('test = "test"', 'test = "a\\nb"', "22nd.test", "one line"),
        ('test = "test"', "lights = false", "22nd.lights", "preempt = true"),
        ('island = "3XT"', 'island = "3XT"\nkey = "K"', "tracks[3].key", "has none"),
        ('island = "3XT"', 'island = "3XT"\nname = "1"', "tracks[3].name", "Rename"),
        (
            "[circuits]",
            '[timing]\napproach_hold = "1 s"\n[circuits]',
            "timing.approach_hold",
            "at least 2 s",
        ),
        ("Tampa, T", "\\u001b[2J T", "name:", "control characters"),
        (CLAIM, "3XT is ocupied", "claims.never[1]: column 8", "clear or occupied"),
        (CLAIM, "3XT is clear and 22nd.light is on", "column 18", "mean 22nd.lights?"),
        (CLAIM, "(3XT is clear", "column 14", "Add )"),
        (CLAIM, "3XT is clear 1XT", "column 14", "expected and, or"),
        (CLAIM, "3XT is clear or", "column 16", "SIGNAL is VALUE"),
        (CLAIM, "(" * 900, "claims.never[1]", "50 deep"),
    ],
)
def test_a_mistake_is_refused_with_its_place_and_a_fix(edited, old, new, place, fix):
    message = refusal(edited(old, new))
    assert place in message.split("\n")[0]
    assert fix in message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('side = "west"', 'side = "left"', "pairs[1].side: use 'west'"),
        ('b = "EB"', 'b = "EA"', "names EA twice"),
        ('"EB", distance = "400 ft"', '"EB", distance = "20 ft"', "do not fit"),
        ('island = "EXT"', 'island = "EXT"\neast = "WA"', "approach circuits or pairs"),
        ('a = "EA"', 'aa = "EA"', "pairs[1].aa: unknown key. Did you mean a?"),
    ],
)
def test_a_mistake_in_a_pair_is_refused(edited, old, new, message):
    assert message in refusal(edited(old, new, site=MACY))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\0\0\0\1\2" * 99, "not a text file"),
        (b"#" * 1_000_001, "1 MB at most"),
        (b"a = " + b"[" * 100_000, "not valid TOML"),
    ],
    ids=["empty", "binary", "huge", "deep"],
)
def test_a_file_that_is_no_site_is_refused(tmp_path, content, message):
    (tmp_path / "bad.toml").write_bytes(content)
    assert message in refusal(tmp_path / "bad.toml")


def test_a_misspelt_site_name_gets_a_suggestion():
    assert f"Did you mean {TAMPA}?" in refusal("tampa-22-street")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_site_saved_by_notepad_is_the_same_site(tmp_path, encoding):
    text = site_path(TAMPA).read_text().replace("Tampa,", "Tamp\xe4,\xa0")
    (tmp_path / "clean.toml").write_text(text, "utf-8")
    (tmp_path / "saved.toml").write_text(text, encoding, newline="\r\n")
    assert load_site(tmp_path / "saved.toml").plan == load_site(tmp_path / "clean.toml").plan


def test_units_may_be_metric_or_run_together(edited):
    plan = load_site(
        edited('"800 ft"', '"0.25km"', '"20 mph"', '"36 km/h"', '"60 s"', '"1.5 MIN"')
    ).plan
    track = plan.crossings[0].tracks[1]
    assert track.max_speed_mps == pytest.approx(10)
    assert track.approaches[0].sections[0].length_m == 250
    assert track.approaches[1].sections[1].time_out_ms == 90_000


@pytest.mark.parametrize(
    ("measure", "typed", "amount"),
    [
        *((LENGTH, typed, 243.84) for typed in ("800ft", "800'", "800 Feet.", "243,84\xa0m")),
        *((LENGTH, typed, 402.336) for typed in ("1,320 ft", "1/4 mile", "\xbc mi", "20 chains")),
        *((LENGTH, typed, 1.6764) for typed in ("5 ft 6 in", "5\u20196\u201d", "5\xbd ft")),
        *((LENGTH, typed, 1200.5) for typed in ("1,200.5 m", "1 200,5 metres")),
        *((TIME, typed, 90_000) for typed in ("1.5 min", "1,5 min", "1 min 30 s", "1 1/2 mins")),
        *((SPEED, typed, 8.9408) for typed in ("20 m.p.h.", "20 miles per hour", "352 in/s")),
        *((SPEED, typed, 10) for typed in ("36 km / h", "36km/hr", "600 m/min", "\uff136 KPH")),
    ],
)
def test_an_amount_may_be_typed_as_people_type_it(measure, typed, amount):
    assert measure.read(typed) == pytest.approx(amount)


@pytest.mark.parametrize(
    "typed",
    ["20-30 s", "20 s 30 s", "1 min 30", "1:30", "5 m", "1,500 s", "1,2,3 s", "1/0 s", "1e3 s"],
)
def test_an_amount_that_could_mean_two_things_is_refused(typed):
    with pytest.raises(ValueError, match=r"Write|Give|Use"):
        TIME.read(typed)


@pytest.mark.parametrize(("speed", "metric"), [("20 m.p.h.", False), ("600 m/min", True)])
def test_results_follow_the_kind_of_unit_however_it_is_spelt(edited, speed, metric):
    assert load_site(edited("20 mph", speed)).metric is metric


def test_a_site_copied_from_a_page_is_the_same_site(tmp_path):
    text = site_path(TAMPA).read_text().replace(" = ", "\xa0= ")
    (tmp_path / "pasted.toml").write_text(f"```toml\n{text}```\n", "utf-8")
    assert load_site(tmp_path / "pasted.toml").plan == shipped(TAMPA).plan


@pytest.mark.parametrize(("encoding", "warned"), [("cp1251", True), ("utf-16", False)])
def test_a_code_page_is_not_assumed_in_silence(tmp_path, capsys, encoding, warned):
    text = site_path(TAMPA).read_text().replace("Tampa,", "\u0422\u0432\u0435\u0440\u044c,")
    (tmp_path / "saved.toml").write_text(text, encoding)
    load_site(tmp_path / "saved.toml")
    assert ("save the file as UTF-8" in capsys.readouterr().err) is warned


def test_following_defaults_to_the_run_to_the_street(edited):
    assert load_site(edited('following = "18 s"', "", site=MACY)).plan == shipped(MACY).plan


def test_a_site_of_many_crossings_runs_on_both_targets(tmp_path):
    text = 'format = 1\nmax_speed = "20 mph"\n[circuits]\n'
    text += "".join(f'C{n} = {{ length = "{120 if n % 2 else 800} ft" }}\n' for n in range(121))
    for n in range(1, 120, 2):
        text += f'[crossings.x{n}]\ngates = {{ down = "9 s", up = "9 s" }}\n'
        text += f'tracks = [{{ west = "C{n - 1}", island = "C{n}", '
        text += f'east = "C{n + 1}", key = "K{n}" }}]\n'
    (tmp_path / "long.toml").write_text(text)
    site, rows = load_site(tmp_path / "long.toml"), rows_of("10-50 C118; 40-55 C119; 45-80 C120")
    trace = play(site, rows)
    assert (57_000, "x119.gate", "up") in trace
    assert play(site, rows, "micropython") == trace
