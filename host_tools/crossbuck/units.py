"""Lengths, times and speeds as people write them."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction

from .errors import listed, quoted

FOOT_M = 0.3048
MPH_MPS = 0.44704
DAY_MS = 86_400_000


@dataclass(frozen=True)
class Measure:
    name: str
    example: str
    units: dict[str, float]  # spellings, the usual one first, with the size of each

    def read(self, text: object) -> float:
        """The amount in metres, milliseconds or metres a second."""
        typed = _tidied(str(text))
        terms = _TERM.findall(typed) if len(typed) < 200 and _TERMS.fullmatch(typed) else []
        if not terms:
            raise ValueError(f'{quoted(text)} is not a {self.name}. Write it as "{self.example}".')
        sizes = [self._size(number, unit, len(terms) > 1) for number, unit in terms]
        if terms[0][0].startswith("-"):
            raise ValueError(f"a {self.name} cannot be negative. Drop the minus sign.")
        # "1 min 30 s" adds up. "20-30 s" and "20 s 30 s" are no one amount.
        falling = sorted(set(sizes), reverse=True)[: 1 if self is SPEED else None]
        if sizes != falling or any(number[0] in "+-." for number, _ in terms[1:]):
            raise ValueError(
                f'{quoted(text)} is not one {self.name}. Give one, as "{self.example}".'
            )
        return sum(_number(*term) * size for term, size in zip(terms, sizes, strict=True))

    def _size(self, number: str, unit: str, one_of_several: bool) -> float:
        if not unit:
            usual = self.example.split()[1]
            if one_of_several:
                raise ValueError(f'{number} has no unit. Write the whole as "{self.example}".')
            raise ValueError(f'{number} has no unit. Write it as "{number} {usual}".')
        for words, size in self.units.items():
            if unit in words.split():
                return size
        top, _, bottom = unit.partition("/")
        if self is SPEED and top in LENGTH.spellings and bottom in TIME.spellings:
            return LENGTH.read(f"1 {top}") / TIME.read(f"1 {bottom}") * 1000
        known = listed(words.split()[0] for words in self.units)
        raise ValueError(f"{quoted(unit)} is not a unit of {self.name}. Use {known}.")

    @property
    def spellings(self) -> list[str]:
        return " ".join(self.units).split()


_NUMBER = (
    r"[-+]?(?:(?:[0-9]{1,6} )?[0-9]{1,3}/[1-9][0-9]{0,2}"
    r"|[1-9][0-9]{0,2}(?:[, ][0-9]{3}){1,4}(?![0-9])(?:[.,][0-9]{1,20})?"
    r"|[0-9]{1,15}(?:\.[0-9]{0,20}|,[0-9]{1,20})?|\.[0-9]{1,20})"
)
_TERM = re.compile(rf"({_NUMBER}) ?([a-z/]+|['\"]|$)")
_TERMS = re.compile(rf"(?:(?>{_TERM.pattern})\.?,? ?){{1,4}}")


def _tidied(text: str) -> str:
    text = re.sub("([\xbc-\xbe\u2150-\u215e])", r" \1 ", text)  # or 1½ would be 11/2
    text = text.translate(str.maketrans("\u2019\u2032\u201d\u2033", "''\"\""))
    text = unicodedata.normalize("NFKC", text).lower().replace("\u2044", "/").replace("\u2215", "/")
    text = re.sub(r"(?<=[a-z])(?: ?/ ?| per | an )(?=[a-z])", "/", " ".join(text.split()))
    return re.sub(r"(?<=[a-z])\.(?=[a-z/])", "", text)  # m.p.h.


def _number(text: str, unit: str) -> float:
    if "/" in text:
        return float(sum(map(Fraction, text.split())))
    if re.fullmatch(r"\+?[1-9][0-9]{0,2},[0-9]{3}", text):
        if unit not in ("ft", "feet", "'", "yd", "yds", "yards"):  # never to three decimals
            raise ValueError(
                f"the comma in {quoted(text)} may mark thousands or decimals."
                " Use a point for decimals, and no other separator."
            )
    elif "." not in text and text.count(",") == 1:
        text = text.replace(",", ".")
    elif "," in text and not re.fullmatch(r"\+?[0-9]{1,3}(,[0-9]{3})+(\.[0-9]*)?", text):
        raise ValueError(f"{quoted(text)} is not a number. Use a point for decimals.")
    return float(text.replace(",", "").replace(" ", ""))


def is_metric(speed: str) -> bool:
    return not re.search(r"[0-9. ](mph|mi|f|in|y|ch)", _tidied(speed))


LENGTH = Measure(
    "length",
    "800 ft",
    {
        "ft foot feet '": FOOT_M,
        'in inch inches ins "': FOOT_M / 12,
        "yd yds yard yards": FOOT_M * 3,
        "ch chain chains": FOOT_M * 66,
        "mi mile miles": FOOT_M * 5280,
        "m metre metres meter meters": 1,
        "mm millimetre millimetres millimeter millimeters": 0.001,
        "cm centimetre centimetres centimeter centimeters": 0.01,
        "km kms kilometre kilometres kilometer kilometers": 1000,
    },
)
TIME = Measure(
    "time",
    "25 s",
    {
        "s sec secs second seconds": 1000,
        "ms msec millisecond milliseconds": 1,
        "min mins minute minutes": 60_000,
        "h hr hrs hour hours": 3_600_000,
        "d day days": DAY_MS,
    },
)
SPEED = Measure(
    "speed",
    "20 mph",
    {"mph mi/h": MPH_MPS, "km/h kph kmh kmph": 1 / 3.6, "m/s": 1, "ft/s fps": FOOT_M},
)


def seconds(ms: float) -> str:
    """A measured time, to a tenth."""
    return f"{ms / 1000:.1f} s"


def setting(ms: int) -> str:
    """An exact time, in the largest unit that suits it."""
    for unit, size in (("h", 3_600_000), ("min", 60_000)):
        if ms >= size and ms % size == 0 and ms != 60_000:
            return f"{ms // size} {unit}"
    return f"{ms / 1000:.3f}".rstrip("0").rstrip(".") + " s"


def stamp(ms: int) -> str:
    """A time as recordings and traces give it."""
    return f"{ms // 1000}.{ms % 1000:03d}"


def clock(ms: int) -> str:
    """A time since the start of a recording."""
    days, rest = divmod(ms // 1000, 86_400)
    text = f"{rest // 3600:02d}:{rest // 60 % 60:02d}:{rest % 60:02d}"
    return f"{days}d {text}" if days else text


def show_length(length_m: float, metric: bool) -> str:
    return f"{round(length_m, 1):g} m" if metric else f"{round(length_m / FOOT_M, 1):g} ft"


def show_speed(speed_mps: float, metric: bool) -> str:
    if metric:
        return f"{round(speed_mps * 3.6, 1):g} km/h"
    return f"{round(speed_mps / MPH_MPS, 1):g} mph"
