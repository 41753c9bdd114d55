"""Richmond's box on an emulated Pico: levers, traffic lights, and four expanders."""

import pytest

from crossbuck.site.loader import site_path
from tests.pico.rig import Rig
from tests.quick_sites import TIMING, write_site

pytestmark = pytest.mark.xdist_group("signalling")


@pytest.fixture(scope="module")
def rig(image, tmp_path_factory):
    text = site_path("richmond").read_text().replace('release = "5 s"', "")
    text = text.replace('fire = "fire" }', 'fire = "fire", yellow = "0.2 s", all_red = "0.1 s" }')
    text = text.replace("\nstops =", '\nrelease = "0.2 s"\nstops =')
    rig = Rig(image, write_site(tmp_path_factory.mktemp("site"), text + TIMING))
    assert rig.run_until(lambda: rig.fed("street11.green"), 4)
    return rig


def lit(rig, name):
    lamps = {lamp for lamp in ("yellow", "green") if f"{name}.{lamp}" in rig.plan.pins}
    lamps = {lamp for lamp in lamps if rig.fed(f"{name}.{lamp}")}
    return "+".join(sorted(lamps | (set() if rig.fed(f"{name}.red") else {"red"})))


def watch(rig, seconds, *names):
    """What the lamps showed, in order, and for how many looks each."""
    seen = []
    for _ in range(round(seconds / 0.03)):
        rig.run(0.03)
        shown = tuple(lit(rig, name) for name in names)
        if seen and seen[-1][0] == shown:
            seen[-1][1] += 1
        else:
            seen.append([shown, 1])
    return [(shown, looks) for shown, looks in seen if looks > 1]  # pins lead expanders by 10 ms


def test_a_lever_stops_its_street_and_then_clears_its_signal(rig):
    assert rig.plan.pins["lever11"].on_expander
    rig.set("lever11", True)
    shown = [aspects for aspects, _ in watch(rig, 0.45, "street11", "sig11")]
    assert shown == [("yellow", "red"), ("red", "red"), ("red", "green")]
    rig.set("lever11", False)
    shown = [aspects for aspects, _ in watch(rig, 0.36, "street11", "sig11")]
    assert shown == [("red", "red"), ("green", "red")]


def test_a_fire_call_flashes_the_yellows_on_pins_and_on_expanders_together(rig):
    heads = ("street5", "street11")
    assert [rig.plan.pins[f"{head}.yellow"].on_expander for head in heads] == [False, True]
    rig.set("fire", True)
    rig.run(0.06)
    flashes = watch(rig, 1.8, *heads)
    assert {aspects for aspects, _ in flashes} == {("yellow", "yellow"), ("", "")}
    assert all(16 <= looks <= 19 for _, looks in flashes[1:-1])
    assert len(flashes) >= 3
