"""Turns the tree that Python's parser makes of a text into exact functions of a tuple."""

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from .functions import (
    ANGLE_FUNCTIONS,
    FUNCTIONS,
    NOT_ALGEBRAIC,
    PREDICATES,
    TRANSCENDENTAL_NAMES,
    Refused,
    Value,
    determinant,
    divide,
    power,
)
from .polynomials import interpolate, real_root
from .reals import Number, Real, Undecided, as_integer, as_rational, sign, simplest

Point = Mapping[str, Number]
Function = Callable[[Point], Value]

# Each of these is a pattern for what kpol may say instead of answering.
UNDEFINED_CONSTANT = "division by zero|not defined|undefined|fewer real roots"
AMBIGUOUS_PRODUCT = "above or below the line"
AMBIGUOUS_BOUND = "the bound before them or the one after"

HIGHEST_REALROOT_DEGREE = 6

OPERATORS: dict[type[ast.AST], Callable[..., Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.MatMult: operator.mul,
    ast.Div: divide,
    ast.Mod: FUNCTIONS["mod"],
    ast.Pow: power,
    ast.USub: operator.neg,
    ast.UAdd: lambda x: x,
}

# The signs of left minus right at which each comparison holds.
SIGNS: dict[type[ast.AST], set[int]] = {
    ast.Eq: {0},
    ast.NotEq: {-1, 1},
    ast.Lt: {-1},
    ast.LtE: {-1, 0},
    ast.Gt: {1},
    ast.GtE: {0, 1},
}

# Each takes the truths of its parts, which are all defined.
CONNECTIVES: dict[type[ast.AST], Callable[..., bool]] = {
    ast.Not: operator.not_,
}


class Expression(NamedTuple):
    at: Function
    is_constant: bool = False


class Condition(NamedTuple):
    """It holds where `value` is defined and has one of `signs`."""

    value: Function
    signs: set[int]
    is_equation: bool = False

    def holds(self, point: Point) -> bool | None:
        value = self.value(point)
        return None if value is None else sign(value) in self.signs


def composed(function: Callable[..., Value], parts: Sequence[Function]) -> Function:
    """Evaluates every part even if one is undefined, as kpol may meet them in any order."""

    def of_two(point: Point) -> Value:
        left, right = parts[0](point), parts[1](point)
        return None if left is None or right is None else function(left, right)

    def of_any_number(point: Point) -> Value:
        values = [part(point) for part in parts]
        return None if any(value is None for value in values) else function(*values)

    return of_two if len(parts) == 2 else of_any_number


class Reading:
    """What one text means, and the `excuses` that kpol has for refusing it."""

    def __init__(self, python: str) -> None:
        self.python = python
        self.tree = ast.parse(python, mode="eval").body
        self.excuses: set[str] = set()

    def conditions(self, node: ast.expr) -> list[Condition]:
        """The conditions that must all hold, in the order of the text."""
        match node:
            case ast.Tuple(elts=parts) | ast.BoolOp(op=ast.And(), values=parts):
                return [condition for part in parts for condition in self.conditions(part)]
            case ast.UnaryOp(op=ast.Not() as connective, operand=part):
                return [self.connect(connective, [part])]
            case ast.BoolOp(op=connective, values=parts):
                return [self.connect(connective, parts)]
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in PREDICATES:
                return [Condition(self.call(PREDICATES[name], arguments).at, {1})]
            case ast.Compare(left=left, ops=[comparison, ast.In()], comparators=[right, modulus]):
                rest = self.call(residue, [left, right, modulus])
                return [Condition(rest.at, SIGNS[type(comparison)])]
            case ast.Compare(left=first, ops=comparisons, comparators=others):
                sides = [s.elts if isinstance(s, ast.List) else [s] for s in (first, *others)]
                if is_shared_both_ways(node):
                    self.excuses.add(AMBIGUOUS_BOUND)
                return [
                    Condition(
                        self.call(operator.sub, pair).at,
                        SIGNS[type(comparison)],
                        isinstance(comparison, ast.Eq),
                    )
                    for comparison, neighbours in zip(comparisons, pairwise(sides))
                    for pair in product(*neighbours)
                ]
        return [Condition(self.expression(node).at, {0}, is_equation=True)]

    def connect(self, connective: ast.AST, parts: Sequence[ast.expr]) -> Condition:
        truths = [
            composed(lambda *held: all(held), [each.holds for each in self.conditions(part)])
            for part in parts
        ]
        return Condition(composed(CONNECTIVES[type(connective)], truths), {1})

    def expression(self, node: ast.expr) -> Expression:
        match node:
            case ast.Constant():
                # From the digits, since Python has already rounded a decimal.
                digits = self.python[node.col_offset : node.end_col_offset]
                return self.constant(
                    int(digits) if digits.isdigit() else simplest(Fraction(digits))
                )
            case ast.Name(id="pi"):
                return Expression(value_of_pi)
            case ast.Name(id=name):
                return Expression(operator.itemgetter(name))
            case ast.UnaryOp(op=symbol, operand=operand):
                return self.call(OPERATORS[type(symbol)], [operand])
            case ast.BinOp(left=left, op=symbol, right=right):
                if is_juxtaposed_to_a_divisor(node):
                    self.excuses.add(AMBIGUOUS_PRODUCT)
                return self.call(OPERATORS[type(symbol)], [left, right])
            case ast.Attribute(value=operand, attr=name):
                return self.call(FUNCTIONS[name], [operand])
            case ast.Call(func=ast.Name(id="det"), args=[ast.List(elts=rows)]):
                entries = [entry for row in rows if isinstance(row, ast.List) for entry in row.elts]
                return self.call(determinant, entries)
            case ast.Call(func=ast.Name(id="realroot"), args=[polynomial, position]):
                return self.real_root(polynomial, position)
            case ast.Call(func=ast.Name(id=name), args=[angle]) if name in ANGLE_FUNCTIONS:
                return self.apply(ANGLE_FUNCTIONS[name], [self.over_pi(angle)])
            case ast.Call(func=ast.Name(id=name)) if name in TRANSCENDENTAL_NAMES:
                raise Refused(NOT_ALGEBRAIC)
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in FUNCTIONS:
                return self.call(FUNCTIONS[name], arguments)
        raise SyntaxError(f"no meaning is known for {ast.unparse(node)}")

    def constant(self, value: Value) -> Expression:
        if value is None:
            self.excuses.add(UNDEFINED_CONSTANT)
        return Expression(lambda _: value, is_constant=True)

    def call(self, function: Callable[..., Value], nodes: Sequence[ast.expr]) -> Expression:
        return self.apply(function, [self.expression(node) for node in nodes])

    def apply(self, function: Callable[..., Value], parts: list[Expression]) -> Expression:
        whole = composed(function, [part.at for part in parts])
        if function is divide and parts[1].is_constant and sign(parts[1].at({}) or 0) == 0:
            self.excuses.add(UNDEFINED_CONSTANT)
        if all(part.is_constant for part in parts):
            return self.constant(whole({}))
        return Expression(whole)

    def over_pi(self, node: ast.expr) -> Expression:
        """An angle divided by pi. It is read as a multiple of pi if it doubles when pi does."""
        angle = self.expression(node).at

        def multiple(point: Point) -> Value:
            once, twice = angle({**point, "pi": 1}), angle({**point, "pi": 2})
            if once is None or twice is None:
                return None
            if as_rational(once) is None or sign(twice - 2 * once) != 0:
                raise Refused(NOT_ALGEBRAIC)
            return as_rational(once)

        names = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
        return (
            self.constant(multiple({}))
            if names <= {"pi", *FUNCTIONS, "det"}
            else Expression(multiple)
        )

    def real_root(self, polynomial: ast.expr, position: ast.expr) -> Expression:
        (name,) = {part.id for part in ast.walk(polynomial) if isinstance(part, ast.Name)}
        function = self.expression(polynomial).at
        values = [function({name: t}) for t in range(HIGHEST_REALROOT_DEGREE + 1)]
        rationals = [value for value in values if not isinstance(value, Real | None)]
        if len(rationals) < len(values):
            raise Undecided("not a rational polynomial")
        coefficients = interpolate(rationals)
        return self.call(lambda place: real_root(coefficients, as_integer(place) or 0), [position])


def residue(left: Number, right: Number, modulus: Number) -> Value:
    """Only the difference need be an integer, and the sign of the modulus does not matter."""
    return FUNCTIONS["mod"](left - right, -modulus if sign(modulus) < 0 else modulus)


def value_of_pi(point: Point) -> Value:
    if "pi" not in point:
        raise Refused(NOT_ALGEBRAIC)
    return point["pi"]


def is_juxtaposed_to_a_divisor(node: ast.BinOp) -> bool:
    """Whether this is `a/b c` or `a%b c`, with no brackets round the quotient."""
    match node:
        case ast.BinOp(op=ast.MatMult(), left=ast.BinOp(op=ast.Div() | ast.Mod())):
            return node.left.col_offset == node.col_offset
    return False


def is_shared_both_ways(node: ast.Compare) -> bool:
    """Whether this is `a < x,y,z > b` or the like, where the bounds may belong to two relations."""
    rises = {isinstance(comparison, ast.Lt | ast.LtE) for comparison in node.ops}
    return len(rises) == 2 and any(isinstance(side, ast.List) for side in node.comparators)


def read_system(python: str) -> tuple[list[Condition], set[str]]:
    """The conditions of a text, and the refusals that it would excuse."""
    reading = Reading(python)
    return reading.conditions(reading.tree), reading.excuses


def read_constant(python: str) -> Value:
    """The value of a text without variables, if kpol has no excuse for refusing it."""
    reading = Reading(python)
    value = reading.expression(reading.tree).at({})
    if reading.excuses or value is None:
        return None
    rational = as_rational(value)
    return value if rational is None else rational
