"""What each operator, function and predicate means, by the reference. `None` is "undefined"."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cmp_to_key
from itertools import combinations

from .polynomials import cosine
from .reals import (
    Number,
    Rational,
    Real,
    Undecided,
    as_integer,
    as_rational,
    compare,
    positive_root,
    sign,
    simplest,
)

Value = Number | None

# Each of these is what kpol must say in such a refusal.
NOT_ALGEBRAIC = "not algebraic"
TOO_MANY_DIGITS = "digits"

KPOL_MOST_DIGITS = 1_000_000
LARGEST_EXPONENT = 130
LARGEST_IRRATIONAL_EXPONENT = 12
LARGEST_POWER_BITS = 4000
LARGEST_FACTORIAL = 200
# Miller and Rabin's test with these bases is a proof below this bound (Sorenson and Webster).
WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)
WITNESSES_SUFFICE_BELOW = 3 * 10**24


class Refused(Exception):
    """There is a value that kpol should refuse to work out; the argument is in its message."""


def divide(dividend: Number, divisor: Number) -> Value:
    if sign(divisor) == 0:
        return None
    if isinstance(divisor, Real):
        return divisor.reciprocal() * dividend
    if isinstance(dividend, Real):
        return dividend * Fraction(1, divisor)
    return simplest(Fraction(dividend, divisor))


def root(radicand: Number, degree: Number) -> Value:
    index = as_integer(degree)
    if index is None or index < 1:
        return None
    if index == 1:
        return radicand
    if index > LARGEST_IRRATIONAL_EXPONENT:
        raise Undecided("too high a root")
    if sign(radicand) >= 0:
        return positive_root(radicand, index) if sign(radicand) else 0
    return -positive_root(-radicand, index) if index % 2 else None


def whole_power(base: Number, exponent: int) -> Value:
    if exponent < 0:
        opposite = whole_power(base, -exponent)
        return None if opposite is None else divide(1, opposite)
    if isinstance(base, Real):
        if exponent > LARGEST_IRRATIONAL_EXPONENT:
            raise Undecided("too high a power")
        product: Number = 1
        for _ in range(exponent):
            product = base * product
        return product
    bits = max(base.numerator.bit_length(), base.denominator.bit_length())
    if (bits - 1) * exponent > 4 * KPOL_MOST_DIGITS:
        raise Refused(TOO_MANY_DIGITS)
    if exponent > LARGEST_EXPONENT or bits * exponent > LARGEST_POWER_BITS:
        raise Undecided("too large a power")
    result: Rational = base**exponent
    return result


def power(base: Number, exponent: Number) -> Value:
    ratio = as_rational(exponent)
    if ratio is None:
        raise Refused(NOT_ALGEBRAIC)
    radical = base if ratio.denominator == 1 else root(base, ratio.denominator)
    return None if radical is None else whole_power(radical, ratio.numerator)


def on_integers(function: Callable[..., int | None]) -> Callable[..., Value]:
    def restricted(*arguments: Number) -> Value:
        integers = [as_integer(argument) for argument in arguments]
        return None if None in integers else function(*integers)

    return restricted


def factorial(n: int) -> int | None:
    if n > LARGEST_FACTORIAL:
        raise Undecided("too large a factorial")
    return math.factorial(n) if n >= 0 else None


def binomial(n: int, k: int) -> int:
    if k < 0:
        return 0
    if k > LARGEST_FACTORIAL:
        raise Undecided("too large a binomial")
    return math.prod(range(n, n - k, -1)) // math.factorial(k)


def determinant(*entries: Number) -> Number:
    """Expands along the first row. The entries come row after row."""
    size = math.isqrt(len(entries))
    if size == 1:
        return entries[0]
    total: Number = 0
    for column in range(size):
        minor = [entry for place, entry in enumerate(entries[size:]) if place % size != column]
        term = entries[column] * determinant(*minor)
        total = total - term if column % 2 else total + term
    return total


def is_power(value: Number, degree: Number) -> bool | None:
    index, rational = as_integer(degree), as_rational(value)
    if index is None or index < 1:
        return None
    if rational is None:
        return False
    radical = root(rational, index)
    return radical is not None and not isinstance(radical, Real)


def is_prime(value: Number) -> bool:
    n = as_integer(value)
    if n is None or n < 2:
        return False
    if any(n % witness == 0 for witness in WITNESSES):
        return n in WITNESSES
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    for witness in WITNESSES:
        squares = [pow(witness, (n - 1) >> halvings, n) for halvings in range(twos, 0, -1)]
        if squares[0] != 1 and n - 1 not in squares:
            return False
    if n >= WITNESSES_SUFFICE_BELOW:
        raise Undecided("too large a prime")
    return True


def are_distinct(*values: Number) -> bool:
    return all(compare(left, right) != 0 for left, right in combinations(values, 2))


def are_integers_within(*arguments: Number) -> bool:
    """The last two arguments are the ends."""
    *values, low, high = arguments
    return all(
        as_integer(value) is not None and compare(low, value) <= 0 <= compare(high, value)
        for value in values
    )


def sine(half_turns: Rational) -> Number:
    return cosine(Fraction(1, 2) - half_turns)


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "abs": lambda x: -x if sign(x) < 0 else x,
    "min": lambda *values: min(values, key=cmp_to_key(compare)),
    "max": lambda *values: max(values, key=cmp_to_key(compare)),
    "floor": math.floor,
    "ceil": lambda x: -math.floor(-x),
    "gcd": on_integers(math.gcd),
    "lcm": on_integers(math.lcm),
    "binomial": on_integers(binomial),
    "factorial": on_integers(factorial),
    "mod": on_integers(lambda a, m: a % m if m > 0 else None),
    "pow": power,
    "sqrt": lambda x: root(x, 2),
    "cbrt": lambda x: root(x, 3),
    "root": root,
}

# These take their argument over pi.
ANGLE_FUNCTIONS: dict[str, Callable[[Rational], Value]] = {
    "cos": cosine,
    "sin": sine,
    "tan": lambda half_turns: divide(sine(half_turns), cosine(half_turns)),
}

PREDICATES: dict[str, Callable[..., bool | None]] = {
    "issquare": lambda x: is_power(x, 2),
    "ispower": is_power,
    "isprime": is_prime,
    "distinct": are_distinct,
    "within": are_integers_within,
}

TRANSCENDENTAL_NAMES = {"pi", "exp", "log"}
