"""The signals and values of a recording, as people and other programs spell them."""

import unicodedata

from .decoding import misreadings
from .errors import listed, quoted, suggest
from .signal_table import SignalTable
from .tables.headings import folded

LEVELS = {
    **dict.fromkeys(("1", "1.0", "true", "high", "h", "on", "yes"), True),
    **dict.fromkeys(("0", "0.0", "false", "low", "l", "off", "no"), False),
}
_MOST_SPELLINGS = 100_000


class Spellings:
    """Finds the code of a row. A ValueError gives the fix."""

    def __init__(self, signals: SignalTable, one_means: frozenset[str]) -> None:
        self._values = signals.values
        # Whoever writes 1 for occupied writes it for on. Relay levels follow no such rule.
        implied = {"on"} if "occupied" in one_means and "off" not in one_means else set()
        self._one_means = one_means | implied
        self.codes = {(row.signal, row.value): row.code for row in signals.rows}

    def code(self, signal: str, value: str) -> int:
        name = self._signal(signal)
        if name is None:
            name = unicodedata.normalize("NFC", signal.strip())
            fix = suggest(name, self._values)
            if name.isdigit():
                fix += " If that follows a decimal comma, add --decimal comma."
            raise ValueError(f"this site has no signal {quoted(name)}. {fix}")
        code = self.codes[name, self._value(name, value)]
        if len(self.codes) < _MOST_SPELLINGS:
            self.codes[signal, value] = code
        return code

    def knows(self, signal: str, value: str) -> bool:
        name = self._signal(signal)
        return name is not None and folded(value) in (*self._values[name], *LEVELS)

    def _signal(self, typed: str) -> str | None:
        name = unicodedata.normalize("NFC", typed.strip())
        if name in self._values:
            return name
        for alike in (
            (each for each in self._values if each.casefold() == name.casefold()),
            (each for each in self._values if folded(each) == folded(name)),
            (each for each in self._values if typed.strip(" ") in misreadings(each)),
        ):
            if len(found := list(alike)) == 1:
                return found[0]
        return None

    def _value(self, signal: str, typed: str) -> str:
        value, known = folded(typed).removesuffix(".").replace(" ", "_"), self._values[signal]
        if value in known:
            return value
        pair = [each for each in known if each != "moving"]
        if value not in LEVELS or len(pair) != 2:
            raise ValueError(f"{signal} cannot be {quoted(typed)}. Use {listed(known)}.")
        ones = [each for each in pair if each in self._one_means]
        if len(ones) != 1:
            raise ValueError(
                f"{quoted(typed.strip())} for {signal} may mean {listed(pair)}: it depends on how"
                f" the relay or contact was wired. Use {listed(known)}, or say what 1, high or"
                f" true stands for: --one-means {pair[1]} or --one-means {pair[0]}."
            )
        return ones[0] if LEVELS[value] else pair[pair[0] == ones[0]]
