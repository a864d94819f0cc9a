"""Numbers, sets and points, from whatever holds them. No other package is imported for that."""

import operator
import os
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native, _texts
from ._native import Algebraic, Points, Set
from .errors import InputError

Number: TypeAlias = int | Fraction | Algebraic
Path: TypeAlias = str | os.PathLike[str]


def number(value: object) -> Number:
    """The exact number that kpol takes ``value`` for. Text may be any constant of an equation.

    >>> number("sqrt(8) / sqrt(2)"), number("0.1"), number("sqrt(8)")
    (2, Fraction(1, 10), kpol.number('2*sqrt(2)'))
    """
    return _native.number(value)


def primes(first: object, last: object) -> Set:
    """The primes from ``first`` to ``last``, both included.

    If they are too many to list, a search tests each value that it tries, and they have no ``len``.
    """
    return Set._primes(first, last)


def rationals(height: int) -> Set:
    """The fractions p/q with p from ``-height`` to ``height``, and q from 1 to ``height``."""
    if not 0 <= height < 2**32:
        raise InputError("a height is a whole number up to the limit of 5000")
    return Set._rationals(height)


def plain(value: Any) -> str | tuple[int, int]:
    """A number as text or as a ratio. The native part asks for any but an int or a float."""
    if isinstance(value, str):
        return value
    if hasattr(value, "__index__"):
        try:
            return int(operator.index(value)), 1
        except TypeError:
            pass  # Sage's fractions have the method, and refuse unless they are whole.
    if _texts.is_symbolic(value) and not getattr(value, "is_Rational", False):
        return _texts.text(value)
    if hasattr(value, "as_integer_ratio"):
        try:
            parts = value.as_integer_ratio()
        except (ValueError, OverflowError):
            raise InputError(f"{value} is not a finite number") from None
    elif hasattr(value, "numerator") and hasattr(value, "denominator"):
        parts = [
            part() if callable(part) else part for part in (value.numerator, value.denominator)
        ]
    elif hasattr(value, "_sympy_"):
        return _texts.text(value)
    else:
        raise InputError(f"{value!r} is not a real number")
    return int(operator.index(parts[0])), int(operator.index(parts[1]))


def _is_array(values: object) -> bool:
    return "numpy" in sys.modules and isinstance(values, sys.modules["numpy"].ndarray)


def _column(values: Any) -> list[Any] | tuple[str, bytes]:
    """An array of machine numbers crosses as its bytes, and anything else value by value."""
    if hasattr(values, "to_numpy"):
        values = values.to_numpy()
    if not _is_array(values):
        try:
            members = iter(values)
        except TypeError:
            raise InputError(
                f"{values!r} is no collection of numbers; put a single one in a list"
            ) from None
        return list(members)
    if values.ndim != 1:
        raise InputError(f"a set is an array with one axis, not one of shape {values.shape}")
    if hasattr(values, "mask") and values.mask.any():
        raise InputError("the array has masked values; leave them out with `compressed()`")
    kind = values.dtype.kind.replace("b", "u")
    if kind in "iuf" and values.dtype.itemsize <= 8:
        return kind, values.astype(f"={kind}8", copy=False).tobytes()
    if kind in "mM":
        raise InputError("dates and durations are not numbers")
    return list(values)


def as_set(values: Any) -> Set:
    """A range stays a range, and a path is read as ``--set`` reads it."""
    if isinstance(values, Set):
        return values
    if isinstance(values, range):
        return Set._range(values[0], values[-1], values.step) if values else Set._of([])
    if isinstance(values, str) and not os.path.exists(values):
        raise InputError(f"there is no file {values}; a set is a range, a collection or a path")
    if isinstance(values, (str, os.PathLike)):
        return Set._read(values)
    return Set._of(_column(values))


def as_points(rows: Any, names: Sequence[str] = (), columns: Sequence[object] = ()) -> Points:
    """Rows, with a coordinate for each of ``names`` if there are any."""
    if isinstance(rows, (str, os.PathLike)):
        return Points.read(rows, names, [str(column) for column in columns])
    if columns:
        raise InputError("`columns` picks from a file; index an array or a data frame yourself")
    if hasattr(rows, "iloc") and rows.ndim == 2:
        # Column by column, since one array for all would turn large integers into floats.
        table = [rows.iloc[:, at] for at in range(rows.shape[1])]
    elif _is_array(rows) and rows.ndim == 2:
        table = [rows[:, at].reshape(-1) for at in range(rows.shape[1])]
    elif len(names) == 1 and getattr(rows, "ndim", None) == 1:
        table = [rows]
    else:
        table = _transposed(rows, len(names))
    if names and len(table) != len(names):
        raise InputError(
            f"the rows have {len(table)} coordinates, for the names {', '.join(names)}"
        )
    return Points([_column(column) for column in table])


def _transposed(rows: Any, width: int) -> list[Any]:
    listed: list[tuple[Any, ...]] = []
    for row in rows.tolist() if hasattr(rows, "tolist") else rows:
        is_row = hasattr(row, "__len__") and not isinstance(row, str)
        if not is_row and width != 1:
            raise InputError(f"row {len(listed)} is {row!r}, and not a list of coordinates")
        listed.append(tuple(row) if is_row else (row,))
        if len(listed[-1]) != len(listed[0]):
            raise InputError(
                f"row {len(listed) - 1} has {len(listed[-1])} coordinates, and row 0 has {len(listed[0])}"
            )
    return list(zip(*listed, strict=True)) if listed else [[]] * (width or 3)
