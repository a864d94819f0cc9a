"""Families of problems, each shaped so that some algorithms are likely to accept it."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grammar import (
    ALGEBRAIC,
    COMPARISONS,
    EQUATIONS,
    FUNCTIONS,
    INTEGER_POLYNOMIALS,
    POLYNOMIALS,
    QUOTIENTS,
    RELATIONS,
    Grammar,
    plain,
)
from .sets import (
    INTEGER_RANGES,
    INTEGER_SETS,
    LARGE_SETS,
    RATIONAL_SETS,
    REAL_SETS,
    VAST_SETS,
    SetKind,
)
from .text import Form


@dataclass(frozen=True)
class Family:
    name: str
    weight: float
    grammar: Grammar
    sets: Sequence[SetKind]
    # The algorithms that take turns beside `auto`.
    algorithms: Sequence[str]
    first_relation: Sequence[Form]
    other_relations: Sequence[Form]
    # Each of these three is drawn from evenly.
    other_relation_counts: Sequence[int] = (0, 0, 1)
    variable_counts: Sequence[int] = (1, 2, 2, 3)
    depths: Sequence[int] = (1, 2, 2, 3, 3)
    # About how many tuples there are, but for an occasional larger box.
    tuples: int = 40
    # How many of `algorithms` each problem is given to. Starting kpol is most of the time.
    turns: int = 1
    # The chances of `--only` or `--missing`, of `--points`, and that the question is `--count`.
    projection_chance: float = 0
    points_chance: float = 0
    count_chance: float = 0


GENERAL = ("brute", "narrow") * 3 + ("roots", "partition")
ONE_EQUATION = ("roots", "partition", "residue", "partition polynomial", "narrow")
COUNTED = ("counted auto", "counted brute", "counted roots", "counted partition")

# `$each` is a sum with a term in each variable; `$front` and `$back` have half of them.
SUMS = plain("$each = $constant", "$front = $back + $constant")
PRODUCTS = plain(
    "($front)*($back) + ($front)*($back) = $constant",
    "($front)^2 + ($front)*($back) = $constant",
    weight=0.3,
)
MIXED = plain("$each + $variable*$variable = $constant", "$each - $any*$any = $constant")

# Nothing can be planted in these, and the evaluator says why kpol must refuse each.
REFUSED = plain(
    *("$any = pi", "$any < exp($variable)", "$any = log(2)", "$any = cos($digit)"),
    *("$any = 2^sqrt(2)", "$any = 10^10^7", "$any = $leaf/0", "$any = sqrt(-$digit)"),
    *("$any = factorial(-$digit)", "$any = tan(pi/2)", "$any = gcd(1/2, $digit)"),
)

FAMILIES = [
    Family(
        "functions",
        30,
        FUNCTIONS,
        RATIONAL_SETS,
        GENERAL,
        RELATIONS,
        RELATIONS,
        other_relation_counts=(0, 0, 1, 1, 2),
        projection_chance=0.25,
        points_chance=0.1,
    ),
    Family(
        "quotients",
        8,
        QUOTIENTS,
        RATIONAL_SETS,
        ONE_EQUATION,
        EQUATIONS,
        RELATIONS,
    ),
    Family(
        "irrational values",
        19,
        ALGEBRAIC,
        RATIONAL_SETS,
        GENERAL,
        RELATIONS,
        RELATIONS,
        depths=(1, 2, 2),
        variable_counts=(1, 2, 2),
        tuples=14,
        projection_chance=0.15,
    ),
    Family(
        "irrational sets",
        5,
        QUOTIENTS,
        REAL_SETS,
        GENERAL,
        EQUATIONS,
        RELATIONS,
        depths=(1, 2),
        tuples=14,
        projection_chance=0.15,
    ),
    Family(
        "irrational sets and values",
        3,
        ALGEBRAIC,
        REAL_SETS,
        GENERAL,
        RELATIONS,
        RELATIONS,
        depths=(1, 2, 2),
        variable_counts=(1, 2),
        tuples=10,
        projection_chance=0.15,
    ),
    Family(
        "polynomials",
        13,
        POLYNOMIALS,
        RATIONAL_SETS,
        (*ONE_EQUATION, *COUNTED),
        [*EQUATIONS, *MIXED],
        COMPARISONS,
        variable_counts=(2, 3, 4),
        depths=(1, 2),
        tuples=60,
        turns=2,
    ),
    Family(
        "halves",
        7,
        POLYNOMIALS,
        RATIONAL_SETS,
        ("meet", "meet", "counted meet", "residue"),
        [*SUMS, *PRODUCTS],
        COMPARISONS,
        variable_counts=(2, 3, 4, 5),
        depths=(1,),
        tuples=80,
        turns=2,
    ),
    Family(
        "integer sums",
        7,
        INTEGER_POLYNOMIALS,
        INTEGER_SETS,
        ("convolve", "convolve", "convolve", "meet", "narrow"),
        SUMS,
        COMPARISONS,
        other_relation_counts=(0, 0, 0, 0, 1),
        variable_counts=(2, 3, 4),
        depths=(1, 2),
        tuples=100,
        projection_chance=0.4,
        count_chance=0.8,
    ),
    Family(
        "sums of functions",
        4,
        FUNCTIONS,
        INTEGER_SETS,
        ("convolve", "convolve", "convolve", "meet", "narrow"),
        SUMS,
        RELATIONS,
        variable_counts=(2, 3),
        depths=(1,),
        projection_chance=0.3,
        count_chance=0.5,
    ),
    Family(
        "curves and surfaces",
        6,
        INTEGER_POLYNOMIALS,
        INTEGER_RANGES,
        ("lattice", "lattice", "lattice", "residue"),
        [*SUMS, *MIXED],
        COMPARISONS,
        variable_counts=(2, 2, 3),
        depths=(1, 2),
        tuples=150,
    ),
    Family(
        "four or five variables",
        5,
        POLYNOMIALS,
        RATIONAL_SETS,
        ("decision-tree",) * 4 + ("partition", "counted partition"),
        MIXED,
        COMPARISONS,
        variable_counts=(4, 4, 5),
        depths=(0, 1),
        tuples=100,
    ),
    Family(
        "large polynomials",
        4,
        POLYNOMIALS,
        LARGE_SETS,
        (*ONE_EQUATION, "lattice", "meet"),
        [*EQUATIONS, *SUMS],
        COMPARISONS,
        variable_counts=(2, 3),
        depths=(1, 2),
    ),
    Family(
        "large functions",
        3,
        FUNCTIONS,
        LARGE_SETS,
        GENERAL,
        RELATIONS,
        RELATIONS,
        depths=(1, 2),
        projection_chance=0.2,
    ),
    Family(
        "vast ranges",
        5,
        QUOTIENTS,
        VAST_SETS,
        ("narrow",),
        RELATIONS,
        RELATIONS,
        projection_chance=0.4,
        depths=(1, 2),
    ),
    Family(
        "refusals",
        0.5,
        POLYNOMIALS,
        INTEGER_RANGES,
        ("brute", "narrow"),
        REFUSED,
        COMPARISONS,
        other_relation_counts=(0,),
    ),
]
