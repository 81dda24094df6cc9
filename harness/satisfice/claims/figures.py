"""A figure as a paper prints it: text whose last digit gives its precision."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d+)?(?<=\d)([eE][-+]?\d{1,2})?", re.ASCII)
# Computed values carry solver noise past this many digits, which must not tip a rounding.
_SOUND_DIGITS = 11

Computed = float | str | None


@dataclass(frozen=True)
class Figure:
    """A number such as `26,585,670` or `0.50`, or else words, which must match exactly."""

    text: str
    digits: int | None = None
    """No more than this many digits are significant; the rest are padding."""
    within: float | None = None
    """The difference that is allowed, in place of one unit in the last digit."""

    @property
    def number(self) -> Decimal | None:
        text = self.text.strip().replace("\N{MINUS SIGN}", "-")
        return Decimal(text.replace(",", "")) if _NUMBER.fullmatch(text) else None

    @property
    def allowance(self) -> Decimal:
        if self.within is not None:
            return Decimal(repr(self.within))
        number = self.number or Decimal(0)
        place = self._last_place()
        if self.digits is not None and number:
            place = max(place, number.adjusted() + 1 - self.digits)
        return Decimal(10) ** place

    def matches(self, computed: Computed) -> bool:
        if self.number is None or not isinstance(computed, float):
            return show(computed, self).split() == self.text.split()
        return abs(_sound(computed) - self.number) <= self.allowance

    def _last_place(self) -> int:
        return 0 if self.number is None else int(self.number.as_tuple().exponent)

    @property
    def decimals(self) -> int:
        """How many to show of a computed value: one more than the comparison needs."""
        finest = self.allowance.adjusted() if self.allowance else 0
        return max(0, -self._last_place(), -finest) + 1


def plain(value: Any) -> Computed:
    """A formula's value as a number or as words. A list of one is its entry."""
    if isinstance(value, list | tuple):
        return plain(value[0]) if len(value) == 1 else " ".join(show(plain(v)) for v in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else None
    return None if value is None else str(value)


def show(computed: Computed, beside: Figure | None = None) -> str:
    """A computed value, written like the figure that it stands beside."""
    if not isinstance(computed, float):
        return "undefined" if computed is None else computed
    decimals = 6 if beside is None or beside.number is None else beside.decimals
    text = f"{_sound(computed):z,.{decimals}f}"
    return text.rstrip("0").removesuffix(".")


def _sound(value: float) -> Decimal:
    return Decimal(f"{value:.{_SOUND_DIGITS}g}")
