"""Real roots of polynomials by Sturm's theorem, and cosines as such roots.

A polynomial is its coefficients, the constant first.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise, zip_longest

from .reals import Field, Interval, Number, Rational, Real, Undecided, sign

Polynomial = tuple[int, ...]

ISOLATING_BITS = 20
LARGEST_ANGLE_DENOMINATOR = 30


def cleared(coefficients: Sequence[Rational]) -> Polynomial:
    """A positive multiple with coprime integer coefficients and no leading zeros."""
    scale = math.lcm(*(c.denominator for c in coefficients))
    integers = [int(c * scale) for c in coefficients]
    while integers and integers[-1] == 0:
        integers.pop()
    content = math.gcd(*integers)
    return tuple(c // content for c in integers)


def interpolate(values: Sequence[Rational]) -> Polynomial:
    """A multiple of the polynomial that has these values at 0, 1, 2 and so on."""
    total = [Fraction(0)] * len(values)
    binomial = [Fraction(1)]
    differences = list(values)
    for k in range(len(values)):
        for power, coefficient in enumerate(binomial):
            total[power] += differences[0] * coefficient
        differences = [after - before for before, after in pairwise(differences)]
        zero = Fraction(0)
        binomial = [(a - k * b) / (k + 1) for a, b in zip([zero, *binomial], [*binomial, zero])]
    return cleared(total)


def sign_at(polynomial: Polynomial, point: int, bits: int) -> int:
    """The sign at point / 2^bits."""
    total = 0
    for place, coefficient in enumerate(reversed(polynomial)):
        total = total * point + (coefficient << bits * place)
    return sign(total)


@cache
def sturm_chain(polynomial: Polynomial) -> list[Polynomial]:
    chain = [polynomial, tuple(k * c for k, c in enumerate(polynomial))[1:]]
    while len(chain[-1]) > 1:
        rest, divisor = [Fraction(c) for c in chain[-2]], chain[-1]
        while len(rest) >= len(divisor):
            factor = rest.pop() / divisor[-1]
            for place in range(1, len(divisor)):
                rest[-place] -= factor * divisor[-place - 1]
        chain.append(cleared([-c for c in rest]))
    if not chain[-1]:
        raise Undecided("a repeated root")
    return chain


@cache
def real_root(polynomial: Polynomial, position: int) -> Real | None:
    """The root at this position from below, from 1, if there are that many."""
    chain = sturm_chain(polynomial)
    leading = abs(polynomial[-1])
    # Cauchy's bound on `leading` times any root, which is an algebraic integer.
    top = (leading + max(map(abs, polynomial))).bit_length()
    reach = 1 << top + ISOLATING_BITS

    def sign_changes(point: int) -> int:
        signs = (sign_at(link, point, ISOLATING_BITS) for link in chain)
        return sum(a != b for a, b in pairwise(filter(None, signs)))

    def roots_up_to(point: int) -> int:
        return changes_at_start - sign_changes(point)

    changes_at_start = sign_changes(-reach)
    if not 1 <= position <= roots_up_to(reach):
        return None
    above = bisect_left(range(-reach, reach), position, key=roots_up_to) - reach
    if roots_up_to(above) - roots_up_to(above - 1) != 1:
        raise Undecided("roots too close together")
    sign_above = sign_at(polynomial, above, ISOLATING_BITS)

    def enclose(bits: int) -> Interval:
        high = above
        for scale in range(ISOLATING_BITS + 1, bits + 1):
            high *= 2
            if sign_above != 0 and sign_at(polynomial, high - 1, scale) != -sign_above:
                high -= 1
        return high - 1, high

    field = Field(frozenset({((polynomial, position), len(polynomial) - 1)}))
    return Real(enclose, top, (leading - 1).bit_length(), field)


@cache
def cosine(half_turns: Rational) -> Number:
    """cos(pi * half_turns)."""
    folded = abs((Fraction(half_turns) + 1) % 2 - 1)
    k, n = folded.numerator, folded.denominator
    if n <= 3:
        return {(0, 1): 1, (1, 1): -1, (1, 2): 0}.get((k, n), Fraction(1 if k == 1 else -1, 2))
    if n > LARGEST_ANGLE_DENOMINATOR:
        raise Undecided("too fine an angle")
    # sin(n t) / sin(t), as a polynomial in 2 cos(t), has its roots at t = pi k / n.
    previous: list[int] = []
    current = [1]
    for _ in range(n - 1):
        following = [a - b for a, b in zip_longest([0, *current], previous, fillvalue=0)]
        previous, current = current, following
    doubled = real_root(tuple(current), n - k)
    assert doubled is not None
    return Real(doubled.interval, 1, 0, Field(angle=n)) * Fraction(1, 2)
