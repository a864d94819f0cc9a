"""Searches of a product of sets."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from . import _native, _texts
from ._native import Points, Search, Set, Solutions
from ._settings import Running, settings
from ._values import Path, as_points, as_set
from .errors import InputError

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Keywords(Running, total=False):
    """What ``solve`` and its kin take beside the relations and the sets."""

    where: Any
    points: Mapping[Any, Any]
    distinct: bool
    primitive: bool
    only: Any
    missing: Any
    checkpoint: Path | None
    shard: tuple[int, int] | None
    plan: Path | None


class Signs(NamedTuple):
    """How many tuples have each sign."""

    negative: int
    zeros: int
    positive: int


class _Choice(NamedTuple):
    algorithm: str
    plan: str
    reason: str
    seconds: float


class Plan(_Choice):
    """How a search would run, in words that may change, and about how long on one core.

    Beside the four fields of the tuple, ``problem`` is the problem as it was read. ``candidates``
    has each way that was weighed: its algorithm, its seconds on the threads at hand or ``None``,
    whether those were timed, and what it would do or why it cannot.
    """

    problem: str = ""
    candidates: tuple[tuple[str, float | None, bool, str], ...] = ()


class SignTests(TypedDict):
    """One phase of a counted run. ``n`` is the geometric mean of the sizes of the sets."""

    algorithm: str
    n: float
    phase: str
    tests: int
    max_degree: int
    max_inputs: int


@dataclass
class _Statement:
    relations: list[str]
    names: list[str]
    sets: list[Set]
    tables: list[Points]
    distinct: bool
    primitive: bool
    only: list[int] | None
    missing: int | None


def _places(key: Any, names: list[str]) -> list[int]:
    for name in _texts.names(key):
        if name not in names:
            raise InputError(f"`{name}` is no variable; they are {', '.join(names)}")
    return [names.index(name) for name in _texts.names(key)]


def _plan(
    equation: Any,
    sets: Mapping[Any, Any] | None,
    asked: str,
    keywords: Keywords,
    is_counted: bool = False,
    is_explained: bool = False,
) -> Search:
    rest: dict[str, Any] = dict(keywords)
    rest.pop("checkpoint", None)
    given = _texts.several(equation)
    if not given:
        raise InputError("there is no relation")
    given += _texts.several(rest.pop("where", None))
    relations = _texts.texts(given)
    names, columns, tables = [], [], []
    if not isinstance(sets, Mapping | None):
        raise InputError("the sets are a dict from names to values, such as {'x,y': range(10)}")
    for key, values in (sets or {}).items():
        names += _texts.names(key)
        columns += [as_set(values)] * len(_texts.names(key))
    for key, rows in rest.pop("points", {}).items():
        names += _texts.names(key)
        tables.append(as_points(rows, _texts.names(key)))
    only, missing = (
        None if key is None else _places(key, names)
        for key in (rest.pop("only", None), rest.pop("missing", None))
    )
    if missing is not None and (only is not None or len(missing) != 1):
        raise InputError("`missing` takes one variable, and does not go with `only`")
    statement = _Statement(
        relations,
        _texts.distinct(names),
        columns,
        tables,
        rest.pop("distinct", False),
        rest.pop("primitive", False),
        only,
        missing[0] if missing else None,
    )
    shard, shared = rest.pop("shard", None), rest.pop("plan", None)
    running = settings(rest, is_counted)
    search = _native.system(statement, asked, shard, shared, is_explained, running)
    # Notices are on spellings, and nobody typed those of SymPy.
    if any(isinstance(relation, str) for relation in given):
        for notice in search.notices:
            warnings.warn(notice, stacklevel=3)
    return search


def solve(
    equation: Any,
    sets: Mapping[Any, Any] | None = None,
    *,
    first: bool = False,
    **keywords: Unpack[Keywords],
) -> Solutions:
    """The solutions of an equation or a system, as a lazy iterator in no fixed order.

    A solution is a tuple in the order of the keys, of ``int``, ``Fraction`` or ``Algebraic``.

    Args:
        equation: Text, a SymPy expression or relation, or a list of them.
        sets: For each key, the values of its variables. A key is a SymPy symbol, names separated
            by commas, or a tuple of either. The values are a ``range``, which is never expanded, a
            collection or array of numbers, a ``Set``, or the path of a file.
        first: Plan for one solution, and give no more.
        where: Further relations.
        points: Like ``sets``, but the variables of a key take whole rows. They come last.
        distinct: Keep tuples whose values all differ.
        primitive: Keep integers with gcd 1.
        only: Give the distinct values of these variables alone.
        missing: Give the values of this variable that are in no solution.
        checkpoint: A directory from which the same call carries on after any interruption.
            Solutions then come once the search has ended.
        shard: ``(index, count)``, to run one share.
        plan: A file or a checkpoint whose plan is taken. If there is none, one is stored there.
        algorithm, partition, threads, seed, memory, simd, block_size: As the command's flags.
        progress: Whether a long search shows a bar; by default, in a terminal or a notebook.

    >>> sorted(solve("x^2 + y^2 = 25", {"x,y": range(5)}))
    [(3, 4), (4, 3)]
    """
    return _plan(equation, sets, "first" if first else "list", keywords).solutions(
        keywords.get("checkpoint")
    )


def count(
    equation: Any, sets: Mapping[Any, Any] | None = None, **keywords: Unpack[Keywords]
) -> int:
    """How many solutions ``solve`` has, without visiting them."""
    return int(_plan(equation, sets, "count", keywords).run(keywords.get("checkpoint"))["zeros"])


def signs(
    equation: Any, sets: Mapping[Any, Any] | None = None, **keywords: Unpack[Keywords]
) -> Signs:
    """The signs of the first equation, among the tuples that satisfy the rest. See ``solve``.

    >>> signs("b^2 - 4a*c", {"a,b,c": range(1, 121)})
    Signs(negative=1295958, zeros=270, positive=431772)
    """
    return Signs(*_plan(equation, sets, "signs", keywords).run(keywords.get("checkpoint"))["signs"])


def explain(
    equation: Any, sets: Mapping[Any, Any] | None = None, **keywords: Unpack[Keywords]
) -> Plan:
    """The plan of ``solve``, which runs for a moment at most."""
    search = _plan(equation, sets, "list", keywords, is_explained=True)
    plan = Plan(*search.explanation())
    plan.problem = search.reading()
    plan.candidates = tuple(search.candidates())
    return plan


def sign_tests(
    equation: Any, sets: Mapping[Any, Any] | None = None, **keywords: Unpack[Keywords]
) -> list[SignTests]:
    """Counts the zeros in the decision-tree model, and gives a record of each phase's tests.

    ``pandas.DataFrame`` takes the list. The arguments are those of ``solve``.
    """
    search = _plan(equation, sets, "count", keywords, is_counted=True)
    summary, sizes = search.run(keywords.get("checkpoint")), search.sizes()
    n = round(math.prod(max(size, 1) ** (1 / len(sizes)) for size in sizes), 6)
    return [
        SignTests(
            algorithm=summary["algorithm"],
            n=n,
            phase=phase,
            tests=tests,
            max_degree=degree,
            max_inputs=inputs,
        )
        for phase, tests, degree, inputs in summary["phases"]
    ]
