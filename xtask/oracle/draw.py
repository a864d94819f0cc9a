"""Draws a whole problem, with a solution planted in it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from random import Random
from typing import NamedTuple

from .answer import FILTERS, SIGNS_NEED_AN_EQUATION, Expected, expected_answer
from .families import FAMILIES, REFUSED, Family
from .functions import Refused
from .grammar import JOINERS
from .problem import Argument, Domain, Member, Problem
from .questions import QUESTIONS
from .reals import Undecided
from .sets import POINTS, member, points
from .text import Text
from .writer import Writer, pick, without_spaces

NAMES = ("x", "y", "z", "a", "b", "c", "n", "m", "k", "x1", "x_2", "xy")
LARGER_BOX_CHANCE = 0.02
LARGER_BOX_FACTOR = 25

# Joined to a neighbour by a comma, these would lend it names or borrow its bounds.
STANDS_ALONE = {"shared bound", "bare name"}
COMPARES_NOTHING = {"bare expression", "bare name"}


class Case(NamedTuple):
    family: Family
    problem: Problem
    expected: Expected


def draw_case(seed: int, index: int) -> Case:
    """The problem with this number, which depends on nothing else but the seed."""
    family = pick(Random(f"{seed} {index}"), FAMILIES)
    for attempt in count():
        rng = Random(f"{seed} {index} {attempt}")
        try:
            problem = draw_problem(rng, family)
            expected = expected_answer(problem)
        except (Undecided, Refused):
            continue
        if SIGNS_NEED_AN_EQUATION not in expected.excuses or rng.random() < 0.1:
            return Case(family, problem, expected)
    raise AssertionError("the attempts never run out")


def draw_problem(rng: Random, family: Family) -> Problem:
    names = rng.sample(NAMES, rng.choice(family.variable_counts))
    domains = draw_domains(rng, family, names)
    target = draw_target(rng, domains)
    writer = Writer(rng, family.grammar, rng.sample(names, len(names)))
    depth = rng.choice(family.depths)
    if family.first_relation is REFUSED:
        relations = [writer.form(pick(rng, REFUSED), depth)]
    else:
        relations = [writer.relation(family.first_relation, depth, target)]
    for _ in range(rng.choice(family.other_relation_counts)):
        relations.append(writer.relation(family.other_relations, rng.randint(0, 2), target))
    if rng.random() < 0.3:
        rng.shuffle(relations)
    if rng.random() < 0.3:
        relations = [without_spaces(relation) for relation in relations]
    problem = Problem(draw_arguments(rng, relations), domains)
    return with_question(rng, family, problem, target)


def draw_domains(rng: Random, family: Family, names: list[str]) -> tuple[Domain, ...]:
    tuples = family.tuples * (LARGER_BOX_FACTOR if rng.random() < LARGER_BOX_CHANCE else 1)
    side = round(tuples ** (1 / max(len(names), 1.5)))
    domains = []
    while names:
        size = max(1, side + rng.randint(-1, 1))
        width = rng.choice([1, 1, 1, 2, len(names)])
        group, names = tuple(names[:width]), names[width:]
        if len(group) > 1 and rng.random() < 3 * family.points_chance:
            domains.append(points(rng, group, 2 * size))
        else:
            domains.append(pick(rng, family.sets).domain(rng, group, size))
    return tuple(sorted(domains, key=lambda domain: domain.flag != POINTS))


def draw_target(rng: Random, domains: tuple[Domain, ...]) -> dict[str, Member]:
    """The tuple at which the relations are made to hold."""
    target: dict[str, Member] = {}
    for domain in domains:
        if domain.flag == POINTS:
            target.update(zip(domain.names, rng.choice(domain.rows)))
        else:
            for name in domain.names:
                target[name] = rng.choice(domain.rows)[0] if domain.rows else member(1)
    return target


def has_feature(text: Text, features: set[str]) -> bool:
    return any(part.feature in features for part in text)


def draw_arguments(rng: Random, relations: list[Text]) -> tuple[Argument, ...]:
    groups = [[relations[0]]]
    for relation in relations[1:]:
        if rng.random() < 0.5 and not has_feature(groups[-1][-1] + relation, STANDS_ALONE):
            groups[-1].append(relation)
        else:
            groups.append([relation])
    arguments: list[Argument] = []
    for group in groups:
        may_be_where = bool(arguments) and not has_feature(sum(group, ()), COMPARES_NOTHING)
        is_where = may_be_where and rng.random() < 0.5
        is_bracketed = len(group) > 1 and rng.random() < 0.15
        arguments.append(Argument(tuple(group), pick(rng, JOINERS), is_where, is_bracketed))
    return tuple(sorted(arguments, key=lambda argument: argument.is_where))


def with_question(
    rng: Random, family: Family, problem: Problem, target: Mapping[str, Member]
) -> Problem:
    question = pick(rng, list(QUESTIONS.values())).flag
    if rng.random() < family.count_chance:
        question = "--count"
    values = [each.value for each in target.values()]
    filters = [
        flag for flag, keeps in FILTERS.items() if rng.random() < (0.15 if keeps(values) else 0.02)
    ]
    settings = rng.choice([(), (), ("--no-simd",), ("--seed", str(rng.randrange(1000)))])
    problem = replace(problem, question=question, filters=tuple(filters), settings=settings)
    if question == "--signs" or rng.random() >= family.projection_chance:
        return problem
    names = problem.names()
    if rng.random() < 0.5:
        name = rng.choice(names)
        question = "--first" if problem.domain_of(name).is_vast else question
        return replace(problem, missing=name, question=question)
    return replace(problem, only=tuple(rng.sample(names, rng.choice([1, 1, len(names) // 2 + 1]))))
