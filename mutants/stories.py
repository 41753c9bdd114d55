"""Tells the test suite's own stories to the mutants, as a pytest plugin.

Each test first runs unmutated, as the control, while what its boxes are given is noted. It is then
run again on each mutant whose outputs would differ. For any other it could only pass.
"""

import io
import signal
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import TYPE_CHECKING
from unittest.mock import patch

import pytest

from crossbox.bench import Bench
from crossbuck.compiler.scan import load_plain
from crossbuck.site.loader import Installation
from crossbuck.targets import connect
from crossbuck.targets.target import Reports

from .changes import Mutant, by_equation
from .lanes import Lanes, Step
from .ledger import ControlFailed, Ledger

if TYPE_CHECKING:
    from crossbox.port import Logic

_LEAST_LIMIT_S = 1.0  # of CPU, for one test on one mutant
_TIMES_THE_CONTROL = 10


class _TimedOut(BaseException):
    """No `Exception`, or the runtime would take it for a fault of the scan."""


class _Tape(Bench):
    """A bench that notes what it is given."""

    def __init__(self, logic: "Logic") -> None:
        super().__init__(logic, lambda: 0)

    def begin(self, ticks: int, inputs: bytes) -> Reports:
        self.steps, self._now_ms = [Step(0, True, inputs)], 0
        return super().begin(ticks, inputs)

    def run(self, limit_ms: int) -> Reports:
        reports = super().run(limit_ms)
        self._now_ms += sum(elapsed_ms for elapsed_ms, _ in reports)
        return reports

    def set(self, powered: bool, inputs: bytes) -> Reports:
        self.steps.append(Step(self._now_ms, powered, inputs))
        return super().set(powered, inputs)

    def whole(self) -> tuple[Step, ...]:
        return *self.steps, self.steps[-1]._replace(time_ms=self._now_ms)


def tell(
    ledger: Ledger,
    killer: str,
    arguments: Sequence[str],
    wanted: Callable[[pytest.Function], bool] = lambda test: True,
) -> None:
    """Runs the wanted tests, of those that pytest finds, on the mutants that are still at large."""
    plugin, printed = _Teller(ledger, killer, wanted), io.StringIO()
    with patch.object(connect, "connect", plugin.connect), redirect_stdout(printed):
        options = ["-q", "-x", "--capture=no", "-p", "no:cacheprovider"]
        status = pytest.main([*options, *arguments], [plugin])
    if status == pytest.ExitCode.INTERRUPTED and "KeyboardInterrupt" in printed.getvalue():
        raise KeyboardInterrupt
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        raise ControlFailed(f"the tests fail with no mutant:\n{printed.getvalue()}")


class _Teller:
    def __init__(
        self, ledger: Ledger, killer: str, wanted: Callable[[pytest.Function], bool]
    ) -> None:
        self._ledger, self._killer, self._wanted = ledger, killer, wanted
        self._mutant: Mutant | None = None
        self._tapes: list[tuple[Installation, _Tape]] = []
        self._crashed = False
        self._lanes: dict[str, Lanes] = {}
        self._logic: dict[tuple[str, Mutant | None], Logic] = {}

    @contextmanager
    def connect(self, site: Installation, *_: object) -> Iterator[connect.Connection]:
        """Every target is the simulator here."""
        if (site.digest, self._mutant) not in self._logic:
            with ExitStack() as stack:
                if self._mutant and self._mutant.equation in (relays := by_equation(site.network)):
                    stack.enter_context(self._mutant.wired_into(relays[self._mutant.equation]))
                self._logic[site.digest, self._mutant] = load_plain(site.network, site.digest)
        try:
            self._tapes.append((site, _Tape(self._logic[site.digest, self._mutant])))
            yield connect.Connection(self._tapes[-1][1], {}, None)
        except Exception:
            self._crashed = True  # even if a fixture goes on to call it a failure
            raise

    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        # A command runs in another process, where no mutant is.
        items[:] = [t for t in items if "crossbuck" not in t.fixturenames and self._wanted(t)]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        self._tapes, started_s = [], time.process_time()
        yield
        limit_s = max(_LEAST_LIMIT_S, _TIMES_THE_CONTROL * (time.process_time() - started_s))
        self._ledger.tests.update([item.nodeid] if self._tapes else [])
        caught = []
        for mutant in self._suspects():
            outcome = self._try(item, mutant, limit_s)
            if outcome == "failed":
                caught.append(mutant)
            elif outcome != "passed":
                self._ledger.mishap(mutant, outcome)
        if caught:
            item.runtest()  # a test that fails whenever it is run again has caught nothing
        for mutant in caught:
            self._ledger.catch(mutant, self._killer, item.nodeid)
        self._logic = {k: v for k, v in self._logic.items() if k[1] not in self._ledger.caught}

    def _suspects(self) -> list[Mutant]:
        found: dict[Mutant, None] = {}
        at_large = set(self._ledger.at_large())
        boxes = {box.digest: box for box, _ in self._tapes}
        for digest, steps in dict.fromkeys((box.digest, t.whole()) for box, t in self._tapes):
            if digest not in self._lanes:
                self._lanes[digest] = Lanes(boxes[digest].network, self._ledger.at_large())
            lanes = self._lanes[digest]
            differing = lanes.differing(steps, lanes.mask(at_large))
            for mutant in lanes.within(differing):
                found[mutant] = None
                at_large.remove(mutant)
        return list(found)

    def _try(self, item: pytest.Item, mutant: Mutant, limit_s: float) -> str:
        self._mutant, self._crashed, self._tapes = mutant, False, []
        try:
            with _cpu_limit(limit_s):
                item.runtest()
        except _TimedOut:
            return "timed out"
        except (AssertionError, pytest.fail.Exception):
            return "crashed" if self._crashed else "failed"
        except Exception:
            return "crashed"
        finally:
            self._mutant = None
        return "passed"


@contextmanager
def _cpu_limit(seconds: float) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise _TimedOut

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
