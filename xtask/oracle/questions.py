"""The questions that kpol answers, and the JSON that each should bring."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

Json = dict[str, Any]


class Truth(NamedTuple):
    # In order, with each value as the text of its member.
    solutions: list[list[str]]
    # How many tuples give the first equation each sign, among those that pass the rest.
    signs: Counter[int]


def count(truth: Truth, _: Json) -> Json:
    return {"found": bool(truth.solutions), "zeros": len(truth.solutions)}


def listing(truth: Truth, answer: Json) -> Json:
    return {"solutions": truth.solutions, **count(truth, answer)}


def unsorted(truth: Truth, answer: Json) -> Json:
    given = answer.get("solutions", [])
    is_reordering = sorted(given) == sorted(truth.solutions)
    return {"solutions": given if is_reordering else truth.solutions, **count(truth, answer)}


def first(truth: Truth, answer: Json) -> Json:
    given = answer.get("solutions", [])
    is_one_solution = len(given) == 1 and given[0] in truth.solutions
    solutions = given if is_one_solution else truth.solutions[:1]
    return {"solutions": solutions, "found": bool(truth.solutions)}


def signs(truth: Truth, answer: Json) -> Json:
    return {**count(truth, answer), "negative": truth.signs[-1], "positive": truth.signs[1]}


class Question(NamedTuple):
    flag: str
    weight: float
    # The right answer. Where several are right, it is kpol's if that is one of them.
    right_answer: Callable[[Truth, Json], Json]


QUESTIONS = {
    question.flag: question
    for question in (
        Question("list", 10, listing),
        Question("--unsorted", 2, unsorted),
        Question("--first", 2, first),
        Question("--count", 3, count),
        Question("--signs", 3, signs),
    )
}
