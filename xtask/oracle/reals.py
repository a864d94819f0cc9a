"""Exact real algebraic numbers, from integer intervals and a proven gap around zero.

Each number is known to be A/B for algebraic integers A and B, whose conjugates are at most
2^top and 2^bottom, in a field of degree at most D. The norm of a nonzero A is at least 1, so
a nonzero A/B is at least 2^-(top (D - 1) + bottom) in size. An interval nearer to zero than
that proves that the number is zero.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

MOST_BITS = 4096

Rational = int | Fraction
# Integers (low, high) with low <= value * 2^bits <= high.
Interval = tuple[int, int]


class Undecided(Exception):
    """The oracle cannot tell the answer cheaply, so the problem is drawn again."""


class TooCoarse(Exception):
    """The interval of a divisor holds zero, so more bits are needed."""


@dataclass(frozen=True)
class Field:
    """The field made by some roots, each with its degree, and by cos(pi / `angle`)."""

    roots: frozenset[tuple[Hashable, int]] = frozenset()
    angle: int = 1

    def join(self, other: Field) -> Field:
        return Field(self.roots | other.roots, math.lcm(self.angle, other.angle))

    def degree_bound(self) -> int:
        return degree_of_cosine(self.angle) * math.prod(degree for _, degree in self.roots)


@cache
def degree_of_cosine(denominator: int) -> int:
    return sum(math.gcd(k, 2 * denominator) == 1 for k in range(1, denominator + 1))


class Real:
    """A real algebraic number, which may be a rational in disguise."""

    def __init__(
        self, enclose: Callable[[int], Interval], top: int, bottom: int, field: Field
    ) -> None:
        self._enclose = enclose
        self._known: dict[int, Interval] = {}
        self.top = top
        self.bottom = bottom
        self.field = field

    def interval(self, bits: int) -> Interval:
        if bits not in self._known:
            self._known[bits] = self._enclose(bits)
        return self._known[bits]

    def finer_intervals(self) -> Iterator[tuple[int, int, int]]:
        """Yields (bits, low, high) until the caller is content or the precision runs out."""
        bits = 64
        while bits <= MOST_BITS:
            try:
                yield bits, *self.interval(bits)
            except TooCoarse:
                pass
            bits *= 4
        raise Undecided

    @cached_property
    def sign(self) -> int:
        intervals = self.finer_intervals()
        while True:
            bits, low, high = next(intervals)
            if low > 0:
                return 1
            if high < 0:
                return -1
            gap = self.top * (self.field.degree_bound() - 1) + self.bottom
            if low == high or max(-low, high).bit_length() <= bits - gap:
                return 0

    def approximate(self, accuracy: int) -> Fraction:
        """A fraction that is less than 2^-accuracy away."""
        return next(
            Fraction(low, 1 << bits)
            for bits, low, high in self.finer_intervals()
            if (high - low).bit_length() <= bits - accuracy
        )

    @cached_property
    def rational(self) -> Rational | None:
        # If A/B is p/q in lowest terms, then q divides B, and so q <= 2^bottom.
        nearest = self.approximate(2 * self.bottom + 1).limit_denominator(1 << self.bottom)
        return simplest(nearest) if (self - nearest).sign == 0 else None

    def __floor__(self) -> int:
        nearest = round(self.approximate(2))
        return nearest if (self - nearest).sign >= 0 else nearest - 1

    def __neg__(self) -> Real:
        def enclose(bits: int) -> Interval:
            low, high = self.interval(bits)
            return -high, -low

        return Real(enclose, self.top, self.bottom, self.field)

    def __add__(self, number: Number) -> Real:
        other = as_real(number)

        def enclose(bits: int) -> Interval:
            (low, high), (other_low, other_high) = self.interval(bits), other.interval(bits)
            return low + other_low, high + other_high

        top = max(self.top + other.bottom, other.top + self.bottom) + 1
        return Real(enclose, top, self.bottom + other.bottom, self.field.join(other.field))

    def __mul__(self, number: Number) -> Real:
        other = as_real(number)

        def enclose(bits: int) -> Interval:
            corners = [a * b for a in self.interval(bits) for b in other.interval(bits)]
            return min(corners) >> bits, (max(corners) >> bits) + 1

        field = self.field.join(other.field)
        return Real(enclose, self.top + other.top, self.bottom + other.bottom, field)

    def __sub__(self, number: Number) -> Real:
        return self + -number

    def __rsub__(self, number: Number) -> Real:
        return -self + number

    def __radd__(self, number: Number) -> Real:
        return self + number

    def __rmul__(self, number: Number) -> Real:
        return self * number

    def reciprocal(self) -> Real:
        """1 / self, which must not be zero."""

        def enclose(bits: int) -> Interval:
            low, high = self.interval(bits)
            if low <= 0 <= high:
                raise TooCoarse
            return (1 << 2 * bits) // high, (1 << 2 * bits) // low + 1

        return Real(enclose, self.bottom, self.top, self.field)


Number = int | Fraction | Real


def simplest(value: Fraction) -> Rational:
    """An `int` where that will do, since it is much faster."""
    return value.numerator if value.denominator == 1 else value


def as_real(value: Number) -> Real:
    if isinstance(value, Real):
        return value
    numerator, denominator = value.numerator, value.denominator

    def enclose(bits: int) -> Interval:
        return (numerator << bits) // denominator, -((-numerator << bits) // denominator)

    return Real(enclose, numerator.bit_length(), (denominator - 1).bit_length(), Field())


def as_rational(value: Number) -> Rational | None:
    return value.rational if isinstance(value, Real) else value


def as_integer(value: Number) -> int | None:
    rational = as_rational(value)
    return None if rational is None or rational.denominator != 1 else rational.numerator


def sign(value: Number) -> int:
    return value.sign if isinstance(value, Real) else (value > 0) - (value < 0)


def compare(left: Number, right: Number) -> int:
    if isinstance(left, Real) or isinstance(right, Real):
        return 0 if left is right else sign(left - right)
    return (left > right) - (left < right)


def integer_root(value: int, index: int) -> int:
    """The floor of a root of a nonnegative integer, by Newton's method from above."""
    if index == 2 or value == 0:
        return math.isqrt(value)
    guess = 1 << -(-value.bit_length() // index)
    while True:
        better = ((index - 1) * guess + value // int(guess ** (index - 1))) // index
        if better >= guess:
            return guess
        guess = better


def positive_root(value: Number, index: int) -> Number:
    """The positive root of a positive number."""
    if not isinstance(value, Real):
        guess = Fraction(
            integer_root(value.numerator, index), integer_root(value.denominator, index)
        )
        if guess**index == value:
            return simplest(guess)
    radicand = as_real(value)

    def enclose(bits: int) -> Interval:
        low, high = radicand.interval(bits)
        shift = bits * (index - 1)
        return integer_root(max(low, 0) << shift, index), integer_root(high << shift, index) + 1

    # The k-th root of A/B is the k-th root of A B^(k-1), over B.
    top = -(-(radicand.top + (index - 1) * radicand.bottom) // index)
    field = radicand.field.join(Field(frozenset({(value, index)})))
    return Real(enclose, top, radicand.bottom, field)
