"""The true answer to a problem, from every relation at every tuple."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from .evaluate import Condition, read_system
from .functions import Refused
from .problem import Argument, Problem, Row
from .questions import Truth
from .reals import Number, Undecided, as_integer, compare, sign
from .sets import POINTS, sorted_distinct
from .text import kpol_spelling, python_spelling

SIGNS_NEED_AN_EQUATION = "signs are counted for an equation"
TOO_MANY_PRIMES = "too many to list"
# A set such as `1-10` is refused.
TWO_NUMBERS = re.compile(r"[-−]*[\d./eE+]+(\s*[-−]\s*[\d./eE+]+)+")
DASH_FOR_A_RANGE = "looks like a range"
FLAG_TAKES_NO_NAMES = "takes no names"
# Stands in an answer for any of the countless members of a vast set that its bounds leave out.
OUT_OF_BOUNDS = "a member out of bounds"


def is_primitive(values: Sequence[Number]) -> bool:
    integers = [n for n in map(as_integer, values) if n is not None]
    return len(integers) == len(values) and math.gcd(*integers) == 1


FILTERS: dict[str, Callable[[Sequence[Number]], bool]] = {
    "--distinct": lambda values: all(compare(a, b) for a, b in combinations(values, 2)),
    "--primitive": is_primitive,
}


class Expected(NamedTuple):
    # `None` if kpol must refuse.
    truth: Truth | None
    # Patterns for the refusals that are right too.
    excuses: set[str]


def box(problem: Problem) -> Iterator[Row]:
    """Every tuple, in the order of a sorted listing."""
    axes = []
    for domain in problem.domains:
        axes += [domain.rows] * (1 if domain.flag == POINTS else len(domain.names))
    return (sum(rows, ()) for rows in product(*axes))


def column(problem: Problem, name: str) -> tuple[Row, ...]:
    """The values of one variable, in order."""
    domain = problem.domain_of(name)
    if domain.flag != POINTS:
        return domain.rows
    return sorted_distinct((row[domain.names.index(name)],) for row in domain.rows)


def projected(problem: Problem, solutions: list[Row]) -> Sequence[Row]:
    names = problem.names()
    if problem.only:
        places = [names.index(name) for name in problem.only]
        return sorted_distinct({tuple(row[place] for place in places) for row in solutions})
    if problem.missing:
        taken = {row[names.index(problem.missing)].text for row in solutions}
        return [row for row in column(problem, problem.missing) if row[0].text not in taken]
    return solutions


def is_list_of_names(argument: Argument) -> bool:
    """Whether it could be the `a,b` of `--distinct a,b`."""
    return all(part.strip().isidentifier() for part in kpol_spelling(argument.text()).split(","))


def expected_answer(problem: Problem) -> Expected:
    """Raises `Refused` if a refusal would depend on which tuples kpol happens to evaluate."""
    conditions: list[Condition] = []
    excuses = {DASH_FOR_A_RANGE for d in problem.domains if TWO_NUMBERS.fullmatch(d.source)}
    if problem.filters and any(map(is_list_of_names, problem.arguments[1:])):
        excuses.add(FLAG_TAKES_NO_NAMES)
    for argument in problem.arguments:
        try:
            more_conditions, more_excuses = read_system(python_spelling(argument.text()))
        except Refused as refusal:
            return Expected(None, {*excuses, str(refusal)})
        conditions += more_conditions
        excuses |= more_excuses
    equation = next((each for each in conditions if each.is_equation), None)
    if equation is None and problem.question == "--signs":
        return Expected(None, {*excuses, SIGNS_NEED_AN_EQUATION})
    others = [each for each in conditions if each is not equation]

    names = problem.names()
    solutions = []
    signs: Counter[int] = Counter()
    for row in box(problem):
        values = [member.value for member in row]
        point = dict(zip(names, values))
        # No short cuts: a value that the oracle cannot decide may be one that kpol refuses.
        held = [each.holds(point) for each in others]
        gap = equation.value(point) if equation else 0
        if gap is None or not all(held):
            continue
        if all(FILTERS[flag](values) for flag in problem.filters):
            signs[sign(gap)] += 1
            if sign(gap) == 0:
                solutions.append(row)
    texts = [[member.text for member in row] for row in projected(problem, solutions)]
    if problem.missing and problem.domain_of(problem.missing).is_vast:
        if problem.question != "--first":
            raise Undecided("too many values are missing")
        texts.append([OUT_OF_BOUNDS])
        if problem.domain_of(problem.missing).kind == "vast primes":
            excuses.add(TOO_MANY_PRIMES)
    return Expected(Truth(texts, signs), excuses)
