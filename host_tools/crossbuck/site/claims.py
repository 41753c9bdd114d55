"""Users' claims and equations: `SIGNAL is VALUE` terms joined by and, or, not and brackets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from crossbuck_circuits.plan import Is, Joined

from ..errors import listed, quoted, suggest

LONGEST_CLAIM = 2000
DEEPEST = 50


@dataclass(frozen=True)
class Claim:
    """A state that must never be reached."""

    text: str
    forbidden: Is | Joined
    signals: frozenset[str]


def holds(term: Is | Joined, state: Mapping[str, str]) -> bool:
    if isinstance(term, Is):
        return state[term.signal] == term.value
    results = (holds(inner, state) for inner in term.terms)
    if term.word == "not":
        return not next(results)
    return all(results) if term.word == "and" else any(results)


def parse_claim(text: str, values: Mapping[str, tuple[str, ...]]) -> Claim:
    """`values` gives each signal's values. A ValueError names the column of the mistake."""
    if len(text) > LONGEST_CLAIM:
        raise ValueError(f"this may have {LONGEST_CLAIM} characters at most. Split it.")
    parser = _Parser(text, values)
    forbidden = parser.joined("or", 0)
    if parser.word:
        raise parser.mistake(f"expected and, or, or the end, not {quoted(parser.word)}.")
    return Claim(" ".join(text.split()), forbidden, frozenset(parser.signals))


class _Parser:
    def __init__(self, text: str, values: Mapping[str, tuple[str, ...]]) -> None:
        self._values = values
        self._words = [(m[0], m.start()) for m in re.finditer(r"[()]|[^\s()]+", text)]
        self._words.append(("", len(text)))
        self._at = 0
        self.signals: set[str] = set()

    @property
    def word(self) -> str:
        return self._words[self._at][0]

    def mistake(self, message: str) -> ValueError:
        return ValueError(f"column {self._words[self._at][1] + 1}: {message}")

    def _take(self, word: str) -> bool:
        found = self.word == word
        self._at += found
        return found

    def joined(self, word: str, depth: int) -> Is | Joined:
        terms: list[Is | Joined] = []
        while not terms or self._take(word):
            terms.append(self.joined("and", depth) if word == "or" else self._term(depth))
        return terms[0] if len(terms) == 1 else Joined(word, tuple(terms))

    def _term(self, depth: int) -> Is | Joined:
        if depth > DEEPEST:
            raise self.mistake(f"this is nested more than {DEEPEST} deep. Split it.")
        if self._take("not"):
            return Joined("not", (self._term(depth + 1),))
        if self._take("("):
            inner = self.joined("or", depth + 1)
            if not self._take(")"):
                raise self.mistake("a bracket is left open. Add ).")
            return inner
        return self._comparison()

    def _comparison(self) -> Is | Joined:
        end = self._at
        while self._words[end][0] not in ("is", "(", ")", ""):
            end += 1
        signal = " ".join(word for word, _ in self._words[self._at : end])
        if not signal or self._words[end][0] != "is":
            raise self.mistake("expected SIGNAL is VALUE, such as: 1XT is occupied.")
        if signal not in self._values:
            raise self.mistake(
                f"there is no signal {quoted(signal)}. {suggest(signal, self._values)}"
            )
        self.signals.add(signal)
        self._at = end + 1
        negated = self._take("not")
        term = Is(signal, self.word)
        if term.value not in self._values[signal]:
            raise self.mistake(
                f"{signal} is {listed(self._values[signal])}, not {quoted(term.value)}."
            )
        self._at += 1
        return Joined("not", (term,)) if negated else term
