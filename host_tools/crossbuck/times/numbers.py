"""Numbers with a decimal comma, or with their thousands marked."""

import re

from ..errors import quoted
from ..reading_options import Decimal

PLAIN = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_SPACED = re.compile(r"[-+]?[1-9][0-9]{0,2}([ '\u2019][0-9]{3})+([.,][0-9]*)?")
_GROUPED = {
    Decimal.point: re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"),
    Decimal.comma: re.compile(r"[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}


class MarkShown(Exception):
    """A number has shown what the file's decimal mark is, so earlier ones must be read again."""

    def __init__(self, mark: Decimal) -> None:
        super().__init__(mark)
        self.mark = mark


class Numbers:
    """Reads one file's numbers. Until the mark is known, a lone comma or point is decimal."""

    def __init__(self, mark: Decimal | None) -> None:
        self._mark = mark
        self.seen_decimal_comma = False
        self._doubtful: tuple[int, str] | None = None

    def read(self, text: str, line: int) -> float | None:
        if _SPACED.fullmatch(text):
            text = re.sub("[ '\u2019]", "", text)
        if self._mark and _GROUPED[self._mark].fullmatch(text):
            thousands = "," if self._mark is Decimal.point else "."
            return float(text.replace(thousands, "").replace(",", "."))
        if PLAIN.fullmatch(plain := text.replace(",", ".")):
            if _GROUPED[Decimal.point].fullmatch(text) and not self._mark:
                self._doubtful = self._doubtful or (line, text)
            elif "," in text:
                self.seen_decimal_comma = True
            return float(plain)
        for mark, grouped in _GROUPED.items():
            if grouped.fullmatch(text):
                if self._mark:
                    raise ValueError(
                        f"{quoted(text)} has a decimal {mark}, where a {self._mark} was expected."
                        " Use one mark throughout."
                    )
                raise MarkShown(mark)
        return None

    @property
    def doubt(self) -> tuple[int, str] | None:
        """A line, and what is wrong there, if every comma could as well mark thousands."""
        if self.seen_decimal_comma or not self._doubtful:
            return None
        line, text = self._doubtful
        return line, f"the comma in {quoted(text)} may mark thousands or decimals."
