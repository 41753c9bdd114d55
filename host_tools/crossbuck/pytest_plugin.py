"""The pytest plugin: one option and one fixture. docs/testing.md says what is public.

Every pytest run on the computer loads this, so it imports the rest only when a story is told.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from .stories.boxes import Boxes
    from .stories.seen import Seen

_OPTION = "--crossbuck-target"
_FORMS = "sim, micropython, rp2040:FILE.uf2 or port:DEVICE"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("crossbuck").addoption(
        _OPTION,
        metavar="TARGETS",
        help=f"Where train stories run: {_FORMS}. Give several, with commas between them, and"
        " their traces must be equal. Default: sim.",
    )


def pytest_configure(config: pytest.Config) -> None:
    _targets(config)  # a mistake is said once, and not by every test


def _targets(config: pytest.Config) -> list[str]:
    targets, given = [], config.getoption(_OPTION)
    for target in ("sim" if given is None else given).split(","):
        kind, _, place = target.strip().partition(":")
        if kind not in (("rp2040", "port") if place else ("sim", "micropython")):
            raise pytest.UsageError(f"{_OPTION}: {target!r} is not a target. Use {_FORMS}.")
        if kind == "port" and config.getoption("numprocesses", None):
            raise pytest.UsageError(f"{_OPTION}: a box plays one story at a time. Add -n 0.")
        if kind == "rp2040":  # a test may change the working folder
            place = str(config.invocation_params.dir / os.path.expanduser(place))
        targets.append(f"{kind}:{place}" if place else kind)
    return list(dict.fromkeys(targets))


@pytest.fixture(scope="module")
def _crossbuck_boxes(request: pytest.FixtureRequest) -> Iterator[Boxes]:
    from .stories.boxes import Boxes

    boxes = Boxes(_targets(request.config))
    yield boxes
    boxes.close()


@pytest.fixture
def crossbuck_story(request: pytest.FixtureRequest, _crossbuck_boxes: Boxes) -> Callable[..., Seen]:
    """crossbuck_story(site, story, until=None, breaks=()) plays a train story into a site's
    firmware. It fails the test if a rule or a claim is broken, and gives what the street saw."""
    from .errors import Refusal
    from .stories import teller

    def tell(
        site: str | os.PathLike[str],
        story: str,
        *,
        until: float | None = None,
        breaks: str | Iterable[str] = (),
    ) -> Seen:
        __tracebackhide__ = True
        try:
            loaded = teller.find_site(os.fspath(site), request.path.parent)
            seen, failures = teller.tell(loaded, story, _crossbuck_boxes, until, breaks)
            request.node.add_report_section("call", "trace", teller.excerpt(seen))
        except Refusal as error:
            failures = [str(error)]
        if failures:
            pytest.fail("\n".join(failures))
        return seen

    return tell
