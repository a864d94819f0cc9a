"""Relations and names as the text that the native part reads."""

import sys
from collections.abc import Iterable
from typing import Any

from .errors import InputError


def is_symbolic(value: object) -> bool:
    """Whether it is of SymPy, which it cannot be unless that is loaded."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def text(relation: Any) -> str:
    """One relation or expression."""
    if isinstance(relation, str):
        return relation
    if isinstance(relation, bool):
        raise InputError(
            f"the relation is just {relation}, since Python worked out `==`; use sympy.Eq, or text"
        )
    if (
        is_symbolic(relation)
        or hasattr(relation, "_sympy_")
        or hasattr(relation, "denominator")
        or isinstance(relation, float)
    ):
        if isinstance(relation, int):
            return str(relation)
        from . import _sympy

        return _sympy.write(relation)
    raise InputError(f"{relation!r} is neither text nor a SymPy expression")


def several(relations: Any) -> list[Any]:
    """None, one or several, as a list."""
    if relations is None:
        return []
    is_several = (
        isinstance(relations, Iterable)
        and not isinstance(relations, str)
        and not hasattr(relations, "_sympy_")
    )
    return list(relations) if is_several else [relations]


def texts(relations: Any) -> list[str]:
    """The text of each."""
    return [text(own) for own in several(relations)]


def symbol(name: str) -> str:
    """A name of SymPy's as one of kpol's: ``x_{1}`` becomes ``x__123_1_125_``."""
    spelt = "".join(
        c if c.isalnum() and c.isascii() or c.isalpha() or c == "_" else f"_{ord(c)}_" for c in name
    )
    return spelt if spelt[:1].isalpha() else f"v{spelt}"


def names(key: Any) -> list[str]:
    """A symbol, names separated by commas, or several of either."""
    if isinstance(key, (tuple, list)):
        return [name for part in key for name in names(part)]
    if not isinstance(key, str):
        if (
            is_symbolic(key)
            and not (key.is_Symbol or key.is_Indexed)
            or isinstance(key, (int, float))
        ):
            raise InputError(f"{key} is not a variable")
        return [symbol(str(key))]
    found = [name.strip() for name in key.split(",")]
    for name in found:
        if not name[:1].isalpha() or symbol(name) != name:
            raise InputError(f"`{name}` is not a name; use a letter, then letters, digits or `_`")
    return found


def distinct(all_names: list[str]) -> list[str]:
    """The names, unless one comes twice."""
    for at, name in enumerate(all_names):
        if name in all_names[:at]:
            raise InputError(f"`{name}` is given twice")
    return all_names
