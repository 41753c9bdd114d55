"""What has been found out about each mutant of a run."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import StrEnum

from crossbuck.signal_table import Row
from crossbuck.site.loader import Installation

from .changes import Mutant

KILLERS = ("story", "proof", "rule")
Rows = Sequence[tuple[int, Row]]  # inputs, with their times in ms


class ControlFailed(Exception):
    """The unmutated network fails, so a mutant's failing would show nothing."""


class Effect(StrEnum):
    """What a mutant has been seen to do, for 1 ms at least, that the unmutated network does not."""

    SHORTENS = "shortens a warning"
    FAULTS = "does not settle"
    PERMITS = "shows a less restrictive aspect"
    LENGTHENS = "lengthens a warning"
    RESTRICTS = "shows a more restrictive aspect"
    RETIMES = "changes a traffic light"
    HIDES = "puts out an alarm or an indication"
    SHOWS = "gives a needless alarm or indication"


class Ledger:
    def __init__(self, boxes: Iterable[tuple[Installation, Sequence[Mutant]]]) -> None:
        self.boxes = [(box, mutants) for box, mutants in boxes if mutants]
        self.mutants = [mutant for _, mutants in self.boxes for mutant in mutants]
        self.tests: set[str] = set()  # that passed with no mutant
        self.caught: dict[Mutant, tuple[str, str]] = {}  # by which kind of killer, and by which one
        self.mishaps: dict[Mutant, set[str]] = defaultdict(set)  # runs that gave no answer
        # Each effect, with inputs that show it.
        self.effects: dict[Mutant, dict[Effect, Rows]] = defaultdict(dict)
        self.equivalent: dict[Mutant, bool] = {}  # proved so; and whether only with scans on time
        self.never_shortens: set[Mutant] = set()  # proved so

    def catch(self, mutant: Mutant, killer: str, by: str) -> None:
        self.caught[mutant] = killer, by

    def mishap(self, mutant: Mutant, what: str) -> None:
        self.mishaps[mutant].add(what)

    def absorb(self, share: "Ledger") -> None:
        """Takes in the results for some of its boxes."""
        self.tests |= share.tests
        self.caught |= share.caught
        self.mishaps |= share.mishaps
        self.effects |= share.effects
        self.equivalent |= share.equivalent
        self.never_shortens |= share.never_shortens

    def at_large(self, mutants: Iterable[Mutant] | None = None) -> list[Mutant]:
        """Those that something may yet catch."""
        mutants = self.mutants if mutants is None else mutants
        return [m for m in mutants if m not in self.caught and m not in self.equivalent]
