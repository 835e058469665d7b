"""Turns Python's numbers, arrays and ranges into what the binary reads, without losing a digit."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any, Optional, Union

from ._process import Error

Number = Union[int, float, Decimal, Fraction]
Count = Union[int, tuple[Optional[int], Optional[int]], str]
"""How many: exactly N, or (least, most) with None for an open end, or as on the command line, such as "..3"."""


def is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping)) and getattr(value, "ndim", 1) > 0


def as_list(values: Any) -> list[Any]:
    """Returns a list, a NumPy array or a pandas column as a list."""
    if hasattr(values, "to_numpy"):
        if getattr(getattr(values, "dtype", None), "kind", "O") != "f":
            # Whole numbers beside a blank would otherwise go through floats.
            values = values.astype(object) if hasattr(values, "dtype") else values
        values = values.to_numpy()
    if not hasattr(values, "dtype"):
        return list(values)
    if values.dtype.kind == "f" and values.dtype.itemsize < 8:  # a float32's 0.1 is 0.1, not 0.10000000149
        values = values.astype(str).astype(float)
    return list(values.tolist())


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    return value is None or type(value).__name__ in ("NAType", "NaTType") or value != value


def number(value: Any) -> int | float | str:
    """Returns a value for JSON. What is no number goes as text, so that the binary's message can name its cell."""
    if type(value) is int or type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, Integral) or type(value).__name__ in ("bool_", "bool"):
        return int(value)
    if isinstance(value, Fraction):
        places = value.denominator.bit_length()
        digits, rest = divmod(value.numerator * 10**places, value.denominator)
        return str(value) if rest else f"{digits}e-{places}"
    return str(value)


def is_infinite(value: int | float | str, sign: int) -> bool:
    """Takes what number returned."""
    return isinstance(value, str) and value.lower().lstrip("+") in (("inf", "infinity") if sign > 0 else ("-inf", "-infinity"))


def whole(value: Any, what: str) -> int:
    try:
        if value == int(value) >= 0:
            return int(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise Error(f"{what} must be a whole number that is not negative, but is {value!r}")


def count_range(count: Count, what: str) -> tuple[int, int | None]:
    least: Any = count
    most: Any = count
    if isinstance(count, str) and (found := re.fullmatch(r"(\d*)\.\.(\d*)|(\d+)", count.strip())) and count.strip() != "..":
        least, most = (int(end) if end else None for end in (found[1] or found[3], found[2] or found[3]))
    elif isinstance(count, (tuple, list)) and len(count) == 2:
        least, most = count
    elif not isinstance(count, Integral):
        raise Error(f'{what} must be N, (least, most) or text such as "..3", but is {count!r}')
    low, high = whole(least or 0, what), None if most is None else whole(most, what)
    if high is not None and low > high:
        raise Error(f"{what} is empty: {low} is more than {high}")
    return low, high


def count_text(count: Count, what: str) -> str:
    least, most = count_range(count, what)
    return f"{least}..{'' if most is None else most}"
