"""The pytest plugin, in this run and as a user's own pytest loads it."""

import os
import shlex
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from crossbuck.errors import BoxError
from crossbuck.site.loader import load_site
from crossbuck.stories import teller
from crossbuck.stories.boxes import Boxes
from crossbuck.targets.micropython import unix_box
from tests.conftest import shipped
from tests.stories import TAMPA
from tests.test_docs import blocks

TRAIN = "10-45 1WT; 37-49 1XT; 41-76 1ET"
Failed = pytest.fail.Exception


def users_pytest(folder, *arguments, status=0):
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "crossbuck.pytest_plugin", *arguments],
        cwd=folder,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


def test_the_manuals_example_passes_and_fails_for_a_short_warning(crossbuck, tmp_path):
    crossbuck("new", "mill-lane")
    (example,) = blocks("docs/testing.md", "python")
    assert len(example.splitlines()) <= 10
    (tmp_path / "test_mill_lane.py").write_text(example)
    command = blocks("docs/testing.md", "sh")[0].splitlines()[-1]
    assert "1 passed" in users_pytest(tmp_path, *shlex.split(command)[1:])

    (tmp_path / "test_mill_lane.py").write_text(example.replace("10-45", "25-45"))
    report = users_pytest(tmp_path.parent, tmp_path, status=1)  # the site is beside the test
    assert "under_minimum at 37.000 s, main" in report
    assert "25.000,main.lights,on" in report
    assert "teller.py" not in report


def test_a_run_with_no_story_imports_almost_nothing(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_other():\n"
        "    ours = {m for m in sys.modules if m.startswith(('crossb', 'pydantic', 'serial'))}\n"
        "    assert ours == {'crossbox', 'crossbuck', 'crossbuck.pytest_plugin'}\n"
    )
    assert "1 passed" in users_pytest(tmp_path)


def test_an_unknown_target_is_a_usage_error(tmp_path):
    assert "'pico' is not a target" in users_pytest(tmp_path, "--crossbuck-target=pico", status=4)


def test_a_story_runs_on_the_box_at_a_port(tmp_path):
    (tmp_path / "test_box.py").write_text(
        "def test_its_own(crossbuck_story):\n"
        f"    assert crossbuck_story({TAMPA!r}, {TRAIN!r}).at('22nd.gate', 37) == 'down'\n"
        "def test_another(crossbuck_story):\n"
        "    crossbuck_story('garden-railway', '5 ac_power off')\n"
    )
    with unix_box(shipped(TAMPA)) as box:
        report = users_pytest(tmp_path, f"--crossbuck-target=port:{box.device}", status=1)
    assert "1 failed, 1 passed" in report
    assert "It was not built from garden-railway.toml" in report


def test_each_form_of_step(crossbuck_story):
    story = "20-30 ac_power # the mains\n30-40 1SW reverse; .5-5 1SW moving; 5 test on; 9 test off"
    street = crossbuck_story(TAMPA, story + "; 30-35 ac_power", until=50)
    assert street.spans("ac_power", "off") == [(20, 35)]
    assert street.spans("1SW", "normal") == [(0, 0.5), (5, 30), (40, None)]
    assert [street.at("22nd.lights", time) for time in (4.999, 5)] == ["off", "on"]


@pytest.mark.parametrize(
    ("story", "options", "said"),
    [
        ("", {}, "the story is empty"),
        (["10-20 1WT"], {}, "a story is text"),
        ("1-2 1WT\n1WT at ten", {}, "line 2 of the story, '1WT at ten': write a step as"),
        ("10-20 1wt", {}, "Did you mean 1WT?"),
        ("10 1WT", {}, "say what 1WT becomes: clear or occupied"),
        ("10 1WT on", {}, "1WT cannot be 'on'"),
        ("10 22nd.lights on", {}, "22nd.lights is an output"),
        ("20-10 1WT", {}, "it must end after it starts"),
        ("10-30 1WT; 20-40 1WT", {}, "it overlaps '10-30 1WT'"),
        ("99999999999 test on", {}, "over 100 years"),
        (TRAIN, {"until": -1}, "until: '-1' is not a number of seconds"),
        (TRAIN, {"breaks": "unwarmed"}, "Did you mean unwarned?"),
        (TRAIN, {"breaks": "unwarned"}, "the story was to break unwarned, and did not"),
        ("10-45 1WT; 20-49 1XT", {"breaks": "gate_not_down"}, "under_minimum at 20.000 s"),
    ],
)
def test_a_mistake_fails_the_test_and_is_named(crossbuck_story, story, options, said):
    with pytest.raises(Failed) as failure:
        crossbuck_story(TAMPA, story, **options)
    assert said in str(failure.value)


def test_a_question_that_has_no_answer_is_an_error(crossbuck_story):
    street = crossbuck_story(TAMPA, TRAIN, until=80)
    with pytest.raises(ValueError, match=r"Did you mean 22nd\.alarm"):
        street.spans("22nd.alarms")
    with pytest.raises(ValueError, match="is never 'on'"):
        street.spans("22nd.gate")
    with pytest.raises(ValueError, match="from 0 to 80 s"):
        street.at("22nd.gate", 81)


def test_a_site_is_read_again_once_it_is_edited(crossbuck_story, edited):
    for seconds in (4, 6):
        street = crossbuck_story(edited('"5 s"', f'"{seconds} s"'), TRAIN)
        assert street.spans("22nd.gate", "down")[0][0] == 10 + seconds
    with pytest.raises(Failed, match="claim at"):
        crossbuck_story(edited('never = ["', 'never = ["1XT is occupied", "'), TRAIN)


def test_our_own_stories_run_on_both_pythons(request):
    if any("--crossbuck-target" in str(word) for word in request.config.invocation_params.args):
        pytest.skip("the command line chose the targets")
    assert request.getfixturevalue("_crossbuck_boxes").targets == ["sim", "micropython"]


def test_a_target_whose_trace_differs_fails_the_story(edited):
    slow = replace(load_site(edited('"5 s"', '"6 s"')), digest=shipped(TAMPA).digest)
    with unix_box(slow) as box:
        boxes = Boxes(["sim", f"port:{box.device}"])
        (failure,) = teller.tell(shipped(TAMPA), TRAIN, boxes, None, ())[1]
    assert "the traces differ: sim has 15.000,22nd.gate,down, where port:" in failure


def test_a_box_is_kept_between_stories_unless_it_fails():
    site = shipped(TAMPA)
    with closing(Boxes(["micropython"])) as boxes:
        with boxes.connected(site, "micropython") as (first,):
            pass
        with pytest.raises(BoxError), boxes.connected(site, "micropython") as (second,):
            raise BoxError("it has hung")
        with boxes.connected(site, "micropython") as (third,):
            assert first is second is not third
        assert teller.tell(site, TRAIN, boxes, None, ())[1] == []
