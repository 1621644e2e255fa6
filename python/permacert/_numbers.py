"""Exact numbers to and from text. `Decimal` does the digits, as `int` stops at 4300 of them."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

Number: TypeAlias = int | float | Fraction | Decimal | str

LARGEST_EXPONENT = 10_000_000


def exact_text(number: Any) -> str:
    """The number as the readers take it. A binary float is the dyadic number that it is."""
    if isinstance(number, str | Decimal):
        return str(number)
    if isinstance(number, numbers.Rational):
        above, below = int(number.numerator), int(number.denominator)
    elif hasattr(number, "as_integer_ratio"):
        try:
            above, below = number.as_integer_ratio()
        except (OverflowError, ValueError):
            return str(number)  # NaN or infinity, which the reader refuses with its place.
    elif isinstance(number, numbers.Complex):
        raise TypeError(f"{number} is complex, and only real entries are supported")
    elif getattr(getattr(number, "dtype", None), "kind", None) == "b":
        above, below = int(number), 1
    else:
        raise TypeError(f"a {type(number).__name__} is not an exact real number")
    return f"{Decimal(above)}" if below == 1 else f"{Decimal(above)}/{Decimal(below)}"


def fraction(text: str) -> Fraction:
    above, _, below = text.partition("/")
    exponent = above.partition("e")[2]
    if exponent and abs(int(exponent)) > LARGEST_EXPONENT:
        raise OverflowError(f"{text} is too long to write out as a Fraction; use `ln`")
    return Fraction(Decimal(above)) / Fraction(Decimal(below or 1))
