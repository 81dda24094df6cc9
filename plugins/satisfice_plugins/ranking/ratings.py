"""From the text of a rating to a trapezoid (a, b, c, d)."""

import re
from collections.abc import Mapping

from satisfice import InputError, Instance, unknown_name

Trapezoid = tuple[float, float, float, float]

# The scale that Lo, Liou, Wang and Tsai use.
_DEFAULT_SCALE: tuple[tuple[str, str, Trapezoid], ...] = (
    ("VP", "very poor", (0, 0, 1, 2)),
    ("P", "poor", (1, 2, 2, 3)),
    ("MP", "medium poor", (2, 3, 4, 5)),
    ("F", "fair", (4, 5, 5, 6)),
    ("MG", "medium good", (5, 6, 7, 8)),
    ("G", "good", (7, 8, 8, 9)),
    ("VG", "very good", (8, 9, 10, 10)),
)
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2},\d{3}")
# Beyond this, the sum of many experts' ratings could overflow.
_LARGEST = 1e100


class Scale:
    """An instance's terms. Case and spacing do not matter, unless they tell two terms apart."""

    def __init__(self, instance: Instance) -> None:
        own = {row["term"]: corners(row["rating"]) for row in instance.rows("scale")}
        default = {term: value for *terms, value in _DEFAULT_SCALE for term in terms}
        self.terms: Mapping[str, Trapezoid] = own or default
        self._known = dict(self.terms)
        self._alike: dict[str, set[Trapezoid]] = {}
        for term, value in self.terms.items():
            self._alike.setdefault(_folded(term), set()).add(value)

    def read(self, rating: str) -> Trapezoid:
        """A term wins over a number, so that a scale can give meanings to 1 to 5."""
        if rating not in self._known:
            alike = self._alike.get(_folded(rating), set())
            if len(alike) == 1:
                self._known[rating] = next(iter(alike))
            elif re.match(r"[(\[\s]*[+-]?\.?\d", rating):
                self._known[rating] = corners(rating)
            else:
                raise InputError(unknown_name("term", rating, self.terms))
        return self._known[rating]


def corners(text: str) -> Trapezoid:
    """One number is crisp, three are a triangle and four a trapezoid."""
    text = text.strip()
    bracketed = text[:1] + text[-1:] in ("()", "[]")
    inner = text[1:-1].strip() if bracketed else text
    tight = bracketed and not re.search(r"[\s;]", inner) and inner.count(",") > 1
    pieces = inner.split(",") if tight else re.split(r"\s*;\s*|,?\s+", inner)
    if len(pieces) not in (1, 3, 4) or not all(map(_NUMBER.fullmatch, pieces)):
        raise InputError(f"'{text}' is not one, three or four numbers separated by spaces.")
    for piece in filter(_THOUSANDS_OR_DECIMALS.fullmatch, pieces):
        readings = f"{piece.replace(',', '')} or {piece.replace(',', '.')}"
        raise InputError(f"'{piece}' could mean {readings}. Write one of these.")
    numbers = [float(piece.replace(",", ".")) for piece in pieces]
    if numbers != sorted(numbers):
        raise InputError(f"'{text}' is out of order: its numbers must run from low to high.")
    if numbers[0] < 0 or numbers[-1] > _LARGEST:
        raise InputError(f"'{text}' is out of range: a rating lies between 0 and {_LARGEST:g}.")
    middle = numbers[1:-1] or numbers
    return numbers[0], middle[0], middle[-1], numbers[-1]


def _folded(term: str) -> str:
    return " ".join(re.split(r"[\s_]+|(?<=\w)-(?=\w)", term.strip().casefold()))
