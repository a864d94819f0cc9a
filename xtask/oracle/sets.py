"""Every kind of set: its source text, and its members worked out by Python."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key
from random import Random
from typing import NamedTuple

from .evaluate import read_constant
from .functions import is_prime
from .grammar import FUNCTIONS, QUOTIENTS
from .problem import Domain, Member, Row
from .reals import Rational, Real, Undecided, compare, simplest
from .text import kpol_spelling, python_spelling, respell
from .writer import Writer

# Several of these are equal, or are rationals in disguise.
IRRATIONALS = (
    *("sqrt(2)", "-sqrt(2)", "sqrt(8)", "2^(3/2)", "sqrt(2)/2", "cos(pi/4)", "sqrt(3)", "sqrt(6)"),
    *("tan(pi/3)", "(1+sqrt(5))/2", "2*cos(pi/5)", "1-sqrt(2)", "1+sqrt(2)", "sqrt(3+2*sqrt(2))"),
    *("cbrt(2)", "cbrt(-4)", "realroot(t^3 - t - 1, 1)", "sin(pi/6)", "sqrt(2)*sqrt(8)"),
)

# Near these, a machine integer or a double runs out.
OFFSETS = ("10^20", "2^31", "2^32", "2^53", "2^63", "2^64", "-2^63", "10^9", "-10^18", "2^127")


class Source(NamedTuple):
    """The text after `=`, or for a file after its name."""

    text: str
    members: Sequence[Member]
    file_text: str | None = None
    vast_source_has: Callable[[int], bool] | None = None


def member(value: Rational) -> Member:
    return Member(str(value), value if isinstance(value, int) else simplest(value))


def members(values: Iterable[Rational]) -> list[Member]:
    return [member(value) for value in values]


def constant(kpol: str, python: str | None = None) -> Member:
    value = read_constant(respell(kpol) if python is None else python)
    if value is None:
        raise Undecided("an undefined constant")
    return Member(kpol, value) if isinstance(value, Real) else member(value)


def compare_rows(left: Row, right: Row) -> int:
    return next(filter(None, (compare(a.value, b.value) for a, b in zip(left, right))), 0)


def sorted_distinct(rows: Iterable[Row]) -> tuple[Row, ...]:
    distinct: list[Row] = []
    for row in sorted(rows, key=cmp_to_key(compare_rows)):
        if not distinct or compare_rows(distinct[-1], row) != 0:
            distinct.append(row)
    return tuple(distinct)


def start(rng: Random, size: int) -> int:
    return rng.choice([0, 1, 1, -(size // 2), -(size // 2), rng.randint(-size - 3, 12)])


def some_rationals(rng: Random, size: int, denominators: Sequence[int]) -> list[Fraction]:
    return [
        Fraction(rng.randint(-size - 4, size + 9), rng.choice(denominators)) for _ in range(size)
    ]


def spelled(rng: Random, value: Fraction) -> str:
    """A fraction, or if it has one perhaps its exact decimal or E notation."""
    if 100 % value.denominator or rng.random() < 0.6:
        return str(value)
    hundredths = int(value * 100)
    whole, rest = divmod(abs(hundredths), 100)
    return rng.choice([f"{hundredths}e-2", f"{'-' * (value < 0)}{whole}.{rest:02}"])


def plain_range(rng: Random, size: int) -> Source:
    low = start(rng, size)
    return Source(f"{low}..{low + size - 1}", members(range(low, low + size)))


def bracketed_range(rng: Random, size: int) -> Source:
    inner = plain_range(rng, size)
    return inner._replace(text=f"[{inner.text}]")


def stepped_range(rng: Random, size: int) -> Source:
    low, step = start(rng, size), rng.randint(2, 5)
    high = low + step * (size - 1) + rng.randrange(step)
    return Source(f"{low}..{high}:{step}", members(range(low, high + 1, step)))


def descending_range(rng: Random, size: int) -> Source:
    high, step = -start(rng, size), rng.randint(1, 3)
    low = high - step * (size - 1) - rng.randrange(step)
    return Source(f"{high}..{low}:-{step}", members(range(high, low - 1, -step)))


def fractional_range(rng: Random, size: int) -> Source:
    low = Fraction(start(rng, size), rng.choice([1, 2, 3]))
    step = Fraction(rng.choice([1, 1, 2, 3]), rng.choice([2, 3, 4, 10]))
    high = low + step * (size - Fraction(1, rng.choice([1, 2])))
    text = f"{spelled(rng, low)}..{spelled(rng, high)}:{spelled(rng, step)}"
    return Source(text, members(low + step * k for k in range(size)))


def python_range(rng: Random, size: int) -> Source:
    low, step = start(rng, size), rng.choice([1, 1, 2, 3, -1, -2])
    end = low + step * size - rng.randrange(abs(step)) * (1 if step > 0 else -1)
    text = f"range({low}, {end})" if step == 1 else f"range({low}, {end}, {step})"
    return Source(text, members(range(low, end, step)))


def offset_range(rng: Random, size: int) -> Source:
    offset, low = rng.choice(OFFSETS), start(rng, size)
    first = constant(f"{offset}{low:+}").value
    assert isinstance(first, int)
    text = f"{offset}{low:+}..{offset}{low + size - 1:+}"
    return Source(text, members(range(first, first + size)))


def irrational_range(rng: Random, size: int) -> Source:
    first = rng.choice(IRRATIONALS)
    return Source(f"{first}..{first}+{size - 1}", [constant(f"{first}+{k}") for k in range(size)])


def listed(rng: Random, values: list[Fraction]) -> Source:
    return Source("{" + ", ".join(spelled(rng, value) for value in values) + "}", members(values))


def integer_list(rng: Random, size: int) -> Source:
    return listed(rng, some_rationals(rng, size, [1]))


def fraction_list(rng: Random, size: int) -> Source:
    return listed(rng, some_rationals(rng, size, [1, 1, 2, 2, 3, 4, 10]))


def irrational_list(rng: Random, size: int) -> Source:
    texts = rng.choices([*IRRATIONALS, "0", "1", "2", "-1", "1/2", "1.414"], k=size)
    return Source("{" + ", ".join(texts) + "}", [constant(text) for text in texts])


def single_constant(rng: Random, size: int) -> Source:
    if rng.random() < 0.3:
        text = rng.choice([f"{rng.randint(2, 999)}^2", f"-{size}^2", f"{size}/2", str(size)])
        return Source(text, [constant(text)])
    drawn = Writer(rng, rng.choice([QUOTIENTS, FUNCTIONS]), []).hole("any", 2)
    value = constant(kpol_spelling(drawn), python_spelling(drawn))
    if isinstance(value.value, Real):
        raise Undecided("only a rational has a text that Python reads too")
    return Source(kpol_spelling(drawn), [value])


def primes(rng: Random, size: int) -> Source:
    low = rng.choice([-3, 0, 1, 2, 2, 3, 20, 90])
    high = low + 3 * size
    return Source(f"primes({low}..{high})", members(filter(is_prime, range(low, high + 1))))


def large_primes(rng: Random, size: int) -> Source:
    low = rng.choice([2**32, 2**64, 10**20]) - rng.randrange(200)
    high = low + 20 * min(size, 20)
    return Source(f"primes({low}..{high})", members(filter(is_prime, range(low, high + 1))))


def vast_range(rng: Random, size: int) -> Source:
    digits = rng.choice([6, 12, 30])
    kept = plain_range(rng, size).members
    return Source(f"-10^{digits}..10^{digits}", kept, None, lambda n: abs(n) <= 10**digits)


def vast_primes(rng: Random, size: int) -> Source:
    low = rng.choice([0, 1, 2, 8, 24])
    kept = members(filter(is_prime, range(low, low + 3 * size + 6)))
    return Source(f"primes({low}..10^12)", kept, None, lambda n: low <= n <= 10**12 and is_prime(n))


def rationals(rng: Random, size: int) -> Source:
    height = 1 + (size >= 5) + (size >= 12) + (size >= 20)
    tops, bottoms = range(-height, height + 1), range(1, height + 1)
    return Source(f"rationals({height})", members(Fraction(p, q) for p in tops for q in bottoms))


def empty(rng: Random, size: int) -> Source:
    return Source(rng.choice(["{}", "3..1", "range(2, 2)", "primes(24..28)", "1..5:-1"]), [])


def file_column(rng: Random, size: int) -> Source:
    values = some_rationals(rng, size, [1, 1, 1, 2, 3])
    if rng.random() < 0.5:
        return Source("", members(values), "".join(f"{value}\n" for value in values))
    table = "other,value\n" + "".join(f"{rng.randint(0, 9)},{value}\n" for value in values)
    return Source(rng.choice([":value", ":VALUE", ":2"]), members(values), table)


class SetKind(NamedTuple):
    name: str
    weight: float
    draw: Callable[[Random, int], Source]

    def domain(self, rng: Random, names: tuple[str, ...], size: int) -> Domain:
        source = self.draw(rng, size)
        rows = sorted_distinct((each,) for each in source.members)
        return Domain(
            self.name, names, source.text, rows, "--set", source.file_text, source.vast_source_has
        )


INTEGER_RANGES = [
    SetKind("LO..HI", 12, plain_range),
    SetKind("[LO..HI]", 1, bracketed_range),
    SetKind("range with a step", 2, stepped_range),
    SetKind("descending range", 1, descending_range),
    SetKind("range()", 1.5, python_range),
]
INTEGER_SETS = [
    *INTEGER_RANGES,
    SetKind("list of integers", 3, integer_list),
    SetKind("primes()", 2, primes),
    SetKind("empty set", 0.35, empty),
]
LARGE_SETS = [
    *INTEGER_RANGES,
    SetKind("large offset", 30, offset_range),
    SetKind("large primes", 15, large_primes),
]
RATIONAL_SETS = [
    *INTEGER_SETS,
    SetKind("fractional range", 2, fractional_range),
    SetKind("list of fractions", 2, fraction_list),
    SetKind("single constant", 1.5, single_constant),
    SetKind("rationals()", 1, rationals),
    SetKind("file", 1.5, file_column),
]
REAL_SETS = [
    *RATIONAL_SETS,
    SetKind("list of irrationals", 18, irrational_list),
    SetKind("irrational range", 13, irrational_range),
]
VAST_SETS = [
    *INTEGER_RANGES,
    SetKind("vast range", 30, vast_range),
    SetKind("vast primes", 30, vast_primes),
]

POINTS = "--points"
SET_FEATURES = [*(kind.name for kind in (*REAL_SETS, *LARGE_SETS, *VAST_SETS)), POINTS]


def points(rng: Random, names: tuple[str, ...], size: int) -> Domain:
    denominators = rng.choice([[1], [1, 1, 2]])
    columns = [members(rng.choices(some_rationals(rng, 5, denominators), k=size)) for _ in names]
    rows = list(zip(*columns))
    lines = [",".join(names), *(",".join(cell.text for cell in row) for row in rows)]
    return Domain(POINTS, names, "", sorted_distinct(rows), POINTS, "\n".join(lines) + "\n")
