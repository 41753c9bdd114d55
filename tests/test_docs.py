"""The manual stays true."""

import re
import shlex

import pytest

from crossbuck.documents import _inner_table
from crossbuck.rules.findings import Rule
from crossbuck.site.loader import load_site
from crossbuck.site.schema import SiteFile
from crossbuck.units import setting
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("hw/**/*.md")]


def page(name):
    return (ROOT / name).read_text()


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def first_cells(name):
    cells = re.findall(r"(?m)^\| (`.*?) \|", page(name))
    return {word for cell in cells for word in re.findall(r"`(\w+)`", cell)}


def test_the_readme_shows_what_the_demo_prints(crossbuck):
    shown = set(blocks("README.md", "console")[0].splitlines()[1:]) - {"..."}
    assert shown <= set(crossbuck("demo").stdout.splitlines())


def test_the_tutorial_takes_a_newcomer_from_nothing_to_a_build(crossbuck, tmp_path):
    """Its `shell` blocks need a board."""
    describe, *steps = blocks("docs/tutorial.md", "sh")
    too_short, false_claim = blocks("docs/tutorial.md", "text")
    site = tmp_path / "mill-lane.toml"

    def run(block):
        for line in block.splitlines():
            crossbuck(*shlex.split(line)[1:])

    def edit(old, new):
        site.write_text(site.read_text().replace(old, new))

    run(describe)
    edit("15 mph", "20 mph")
    assert too_short in crossbuck("check", site, status=1).stdout
    edit("600 ft", "750 ft")
    run("".join(steps))
    assert (tmp_path / "build" / "main.py").exists()

    added = blocks("docs/tutorial.md", "toml")[0] + (tmp_path / "build" / "pins.toml").read_text()
    site.write_text(site.read_text() + added)
    assert false_claim in crossbuck("prove", site, status=1).stdout
    edit('"WT is', '"XT is')
    crossbuck("prove", site)


def test_the_example_site_passes_with_the_example_pins(crossbuck, tmp_path):
    text = blocks("docs/sites.md", "toml")[0] + blocks("docs/wiring.md", "toml")[0]
    (tmp_path / "site.toml").write_text(text)
    assert "1 MCP23017" in crossbuck("check", "site.toml").stdout


def tables_in(model):
    """This table and all that it can hold."""
    inner = (_inner_table(field.annotation)[0] for field in model.model_fields.values())
    return {model}.union(*(tables_in(table) for table in inner if table))


def test_each_table_of_a_site_is_listed_with_its_keys_and_their_defaults():
    listed = {}
    for text in re.findall(
        r"\| Default \| Meaning \|\n\|[-|]+\n((?:\|.*\n)+)", page("docs/sites.md")
    ):
        rows = [line.split("|")[1:3] for line in text.splitlines()]
        keys = {key: cell.strip() for names, cell in rows for key in re.findall(r"`(\w+)`", names)}
        listed[frozenset(keys)] = keys
    tables = tables_in(SiteFile)
    assert set(listed) == {frozenset(table.model_fields) for table in tables}
    for table in tables:
        for key, field in table.model_fields.items():
            shown, default = listed[frozenset(table.model_fields)][key], field.default
            assert (shown == "required") == field.is_required(), key
            if isinstance(default, bool | str):
                assert shown == f"`{str(default).lower()}`", key
            elif isinstance(default, int) and default:
                assert shown == setting(default) or str(default) in shown.split(", "), key


def test_the_example_of_special_circuits_loads(tmp_path):
    contacts, relays = blocks("docs/logic.md", "toml")[0].split("\n", 1)
    (tmp_path / "site.toml").write_text(f"{contacts}\n{blocks('docs/sites.md', 'toml')[0]}{relays}")
    assert len(load_site(tmp_path / "site.toml").plan.relays) == 3


def test_every_rule_is_listed():
    assert {rule.name.lower() for rule in Rule} == first_cells("docs/rules.md") - {"rule"}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_every_link_leads_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text()):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            heads = re.findall(r"(?m)^#+ (.*)", linked.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in heads]
