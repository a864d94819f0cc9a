"""Makes a problem smaller for as long as kpol disagrees about it in the same way."""

import re
from collections.abc import Iterator
from dataclasses import replace

from .answer import expected_answer
from .compare import Kpol, Verdict
from .functions import Refused
from .problem import Argument, Domain, Problem
from .reals import Undecided
from .sets import POINTS
from .text import Text, names_in, python_spelling, with_depths

MOST_RUNS = 300
OPERATORS = {"+", "-", "*", "/", "%"}


def shrink(
    kpol: Kpol, problem: Problem, algorithm: str, verdict: Verdict
) -> tuple[Problem, Verdict]:
    candidates = smaller_problems(problem)
    for _ in range(0 if verdict.outcome == "timeout" else MOST_RUNS):
        candidate = next(candidates, None)
        if candidate is None:
            break
        try:
            new_verdict = kpol.judge(candidate, expected_answer(candidate), algorithm)
        except (SyntaxError, Undecided, Refused):
            continue
        if symptom(new_verdict) == symptom(verdict):
            problem, verdict = candidate, new_verdict
            candidates = smaller_problems(problem)
    return problem, verdict


def symptom(verdict: Verdict) -> str:
    """The kind of disagreement, with the first words of any error."""
    error = re.search(r"error: (in [^:]*: )?([a-z ]*)", verdict.came)
    return verdict.outcome + (error[2] if error else "")


def smaller_problems(problem: Problem) -> Iterator[Problem]:
    plainer = [
        replace(problem, settings=()),
        replace(problem, filters=()),
        replace(problem, only=(), missing=None),
        replace(problem, question="list"),
    ]
    yield from (candidate for candidate in plainer if candidate != problem)
    arguments, domains = problem.arguments, problem.domains
    for place, argument in enumerate(arguments):
        before, after = arguments[:place], arguments[place + 1 :]
        if before or (after and not after[0].is_where):
            yield replace(problem, arguments=before + after)
        if argument.is_where:
            yield replace(problem, arguments=(replace(argument, is_where=False),))
        for smaller_argument in smaller_arguments(argument):
            yield replace(problem, arguments=(*before, smaller_argument, *after))
    used = {*problem.only, problem.missing}.union(*(names_in(a.text()) for a in arguments))
    for place, domain in enumerate(domains):
        earlier, later = domains[:place], domains[place + 1 :]
        names = tuple(name for name in domain.names if name in used)
        if not names and len(domains) > 1:
            yield replace(problem, domains=earlier + later)
        if domain.flag != POINTS and names and names != domain.names:
            yield replace(problem, domains=(*earlier, replace(domain, names=names), *later))
        for smaller_domain in halves(domain):
            yield replace(problem, domains=(*earlier, smaller_domain, *later))


def smaller_arguments(argument: Argument) -> Iterator[Argument]:
    relations = argument.relations
    if len(relations) == 1:
        for text in without_one_operand(relations[0]):
            yield replace(argument, relations=(text,))
        return
    for place in range(len(relations)):
        yield replace(
            argument, relations=relations[:place] + relations[place + 1 :], is_bracketed=False
        )


def halves(domain: Domain) -> Iterator[Domain]:
    if domain.flag == POINTS or len(domain.rows) < 2:
        return
    middle = len(domain.rows) // 2
    for rows in (domain.rows[:middle], domain.rows[middle:]):
        source = "{" + ", ".join(member.text for (member,) in rows) + "}"
        yield Domain(domain.kind, domain.names, source, rows)


def without_one_operand(text: Text) -> Iterator[Text]:
    """Cuts out what lies between two boundaries at one depth, with one of their operators."""
    symbols = [part.python.strip() for part in text]
    depths = [*(depth for _, depth in with_depths(text)), 0]
    for start in range(len(text)):
        for end in range(len(text), start + 1, -1):
            if not depths[start] == depths[end] == min(depths[start:end]):
                continue
            if re.search(r"[=<>\[\]]| in |not ", python_spelling(text[start:end])):
                continue
            if any("," in symbols[i] and depths[i] == depths[start] for i in range(start, end)):
                continue
            before = symbols[start - 1] if start else "("
            after = symbols[end] if end < len(text) else ")"
            ends_operand = after in OPERATORS or after.startswith((*"),=<>!", "in"))
            starts_operand = before in OPERATORS or before.endswith((*"(,=<>",))
            if (symbols[start] in OPERATORS and ends_operand) or (
                symbols[end - 1] in OPERATORS and starts_operand
            ):
                yield text[:start] + text[end:]
