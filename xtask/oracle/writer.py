"""Draws random text from a grammar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Protocol, TypeVar

from .evaluate import read_system
from .functions import Refused
from .grammar import Grammar
from .problem import Member
from .reals import Rational, Undecided, as_rational
from .text import Form, Text, Token, fill, python_spelling, token, with_depths

ATTEMPTS = 24
TRIES_FOR_A_FORM = 8
# The chances of keeping a relation that fails at the target, and one that kpol may refuse.
KEEP_FALSE = 0.04
KEEP_REFUSABLE = 0.03

# These mark where a number goes, alone or as one more term, to make a relation hold.
BLANK_CONSTANT = Token("0", "0", "blank constant")
BLANK_TERM = Token("", "", "blank term")


class Weighted(Protocol):
    @property
    def weight(self) -> float: ...


Choice = TypeVar("Choice", bound=Weighted)


def pick(rng: Random, choices: Sequence[Choice]) -> Choice:
    return rng.choices(choices, [choice.weight for choice in choices])[0]


@dataclass(frozen=True)
class Writer:
    rng: Random
    grammar: Grammar
    variables: Sequence[str]

    def form(self, form: Form, depth: int) -> Text:
        return fill(form, lambda hole: self.hole(hole, depth))

    def hole(self, name: str, depth: int) -> Text:
        """Text for one hole, with about `depth` more levels of operators at most."""
        half = len(self.variables) // 2
        match name:
            case "variable" if self.variables:
                return token(self.rng.choice(self.variables), feature="variable")
            case "variable":
                return self.form(Form("", 1, "($digit)"), 0)
            case "front":
                return replace(self, variables=self.variables[:half]).hole("each", depth)
            case "back":
                return replace(self, variables=self.variables[half:]).hole("each", depth)
            case "each":
                return self.term_for_each_variable(depth)
            case "constant":
                return (BLANK_CONSTANT,)
            case "any" | "atom" if depth <= 0:
                return self.hole("leaf", 0)
            case "any":
                depth -= 1
        return self.form(pick(self.rng, self.grammar[name]), depth)

    def term_for_each_variable(self, depth: int) -> Text:
        terms = [replace(self, variables=[name]).hole("any", depth) for name in self.variables]
        text = terms[0]
        for term in terms[1:]:
            text += token(self.rng.choice([" + ", " + ", " - "])) + term
        return text

    def relation(self, forms: Sequence[Form], depth: int, target: Mapping[str, Member]) -> Text:
        """A relation that is likely to hold at `target`."""
        point = {name: member.value for name, member in target.items()}
        for attempt in range(ATTEMPTS):
            # A form gets several tries, or those that seldom hold would seldom be tested.
            if attempt % TRIES_FOR_A_FORM == 0:
                form = pick(self.rng, forms)
            text = self.with_blanks(form, depth, target)
            try:
                conditions, excuses = read_system(python_spelling(text))
                if excuses and self.rng.random() < KEEP_REFUSABLE:
                    return filled(text, 0)
                if excuses:
                    continue
                if BLANK_CONSTANT in text or BLANK_TERM in text:
                    gap = conditions.pop().value(point)
                    shortfall = None if gap is None else as_rational(gap)
                    if shortfall is None:
                        continue
                    text = filled(text, shortfall)
                held = all(condition.holds(point) for condition in conditions)
            except (Undecided, Refused):
                continue
            if held or self.rng.random() < KEEP_FALSE:
                return text
        raise Undecided("no such relation holds at the target")

    def with_blanks(self, form: Form, depth: int, target: Mapping[str, Member]) -> Text:
        sides: list[Text] = []

        def draw(hole: str) -> Text:
            if hole != "planted":
                sides.append(self.hole(hole, depth if hole != "modulo" else min(depth, 1)))
                return sides[-1]
            chance = self.rng.random()
            # No rational term can make up an irrational shortfall, but a copy has none.
            if chance < (0.4 if "irrational" in self.grammar else 0.05):
                return (*self.partly_substituted(sides[-1], target), BLANK_TERM)
            if chance < 0.6:
                return (BLANK_CONSTANT,)
            return (*self.hole("any", depth - 1), BLANK_TERM)

        return without_false_congruence(fill(form, draw))

    def partly_substituted(self, text: Text, target: Mapping[str, Member]) -> Text:
        result: Text = ()
        for part in text:
            if part.feature == "variable" and self.rng.random() < 0.8:
                result += token(f"({target[part.python].text})")
            else:
                result += (part,)
        return result


def filled(text: Text, shortfall: Rational) -> Text:
    term = f" + {shortfall}" if shortfall > 0 else f" - {-shortfall}" if shortfall else ""
    numbers = {BLANK_CONSTANT: token(str(shortfall)), BLANK_TERM: token(term) if term else ()}
    return tuple(new for part in text for new in numbers.get(part, (part,)))


def without_false_congruence(text: Text) -> Text:
    """Writes `%` for each infix `mod` that kpol would take as the `mod` of a congruence."""
    starts = (" in ",) if any(" in " in part.python for part in text) else (" == ", " != ")
    result = []
    # A piece that compares nothing is a congruence too, and a range refuses to be one.
    features = {part.feature for part in text}
    exposed_depth = 1 if "in" in features else 0 if "bare expression" in features else -1
    for part, depth in with_depths(text):
        if part.feature == "infix mod" and depth <= exposed_depth:
            part = Token(" % ", " % ", "%")
        elif depth == 0 and part.python.startswith(starts):
            exposed_depth = part.python.count("(")
        result.append(part)
    return tuple(result)


def without_spaces(text: Text) -> Text:
    """Closes up symbols, but not after a comma, as `1,000` is refused, nor where `!=` may form."""
    if any(".factorial" in part.python for part in text):
        return text
    return tuple(
        part._replace(kpol=part.kpol.strip())
        if part.kpol.strip() and not any(c.isalpha() or c == "," for c in part.kpol)
        else part
        for part in text
    )
