"""Gives status 1 if a survivor shortens a warning or has no reason, and 2 if it cannot run."""

import argparse
import os
import sys
from collections.abc import Sequence

from crossbuck.errors import Refusal, quoted, suggest

from . import reasons, report
from .choice import choose, sites
from .ledger import ControlFailed, Ledger
from .run import run_shared


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m mutants", description=__doc__)
    add = parser.add_argument
    add("sites", nargs="*", metavar="SITE", help="only the mutants of these shipped sites")
    add("--every", action="store_true", help="every contact, and not just one of each kind")
    add("--only", action="append", metavar="TEXT", help="only mutants with this in their names")
    add("--kills", action="store_true", help="also list what caught each mutant")
    add(
        "--jobs",
        type=int,
        default=2,
        choices=range(1, 9),
        metavar="N",
        help="processes (default 2)",
    )
    options = parser.parse_args(arguments)
    try:
        written = reasons.read_list(reasons.LIST)
        ledger = _chosen(options.sites, options.every, options.only or [""])
        run_shared(ledger, options.jobs)
    except (Refusal, reasons.BadList, ControlFailed) as error:
        print(f"mutants: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    faults = list(reasons.faults(ledger, written, whole=not (options.sites or options.only)))
    if options.kills:
        print(*report.kills(ledger), "", sep="\n")
    print(*report.survivors(ledger, written), *report.counts(ledger), *faults, sep="\n")
    print(f"{'FAIL' if faults else 'PASS'}, after {sum(os.times()[:4]):.0f} s of CPU.")
    return 1 if faults else 0


def _chosen(names: Sequence[str], every: bool, texts: Sequence[str]) -> Ledger:
    loaded = sites()
    known = [site.path.stem for site in loaded]
    for name in names:
        if name not in known:
            raise Refusal(f"there is no shipped site {quoted(name)}. {suggest(name, known)}")
    ledger = Ledger(
        (box, [mutant for mutant in mutants if any(text in mutant.name for text in texts)])
        for box, mutants in choose(loaded, every)
        if not names or box.path.stem in names
    )
    if not ledger.mutants:
        raise Refusal("that leaves no mutant. Another site may stand for them: try --every.")
    return ledger


if __name__ == "__main__":
    sys.exit(main())
