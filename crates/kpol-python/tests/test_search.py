"""Equations, sets and answers."""

import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy as np
import pandas as pd
import pytest
import sympy

import kpol

x, y, z = sympy.symbols("x y z")


def values(collection):
    return sorted(value for (value,) in kpol.solve("v = v", {"v": collection}))


def test_answers_agree_with_a_plain_loop():
    rng = random.Random(1)
    for _ in range(30):
        a, b, c = (rng.randint(-3, 3) for _ in range(3))
        sets = {name: rng.sample(range(-9, 10), 8) for name in "zxy"}
        text = f"({a})*x*y + ({b})*z^2 + ({c})*x - y"
        at = {
            t: a * t[1] * t[2] + b * t[0] ** 2 + c * t[1] - t[2]
            for t in itertools.product(*sets.values())
        }
        zeros = sorted(t for t, value in at.items() if value == 0)
        assert sorted(kpol.solve(text, sets)) == zeros
        assert kpol.count(text, sets, algorithm="brute", threads=1) == len(zeros)
        assert kpol.signs(text, sets).negative == sum(value < 0 for value in at.values())


def test_sympy_systems():
    system = [sympy.Eq(x**2 + y**2, z**2), x < y, sympy.Eq(sympy.Mod(z, 5), 0), sympy.Ne(z, 10)]
    assert sorted(kpol.solve(system, {z: range(1, 16), (x, y): range(1, 16)})) == [
        (5, 3, 4),
        (15, 9, 12),
    ]
    assert list(kpol.solve(sympy.factorial(x) + 1 - y**2, {x: [7], y: range(10**30)})) == [(7, 71)]
    assert kpol.count((x > 2) & (sympy.ceiling(x / 2) <= sympy.Abs(y)), {x: range(6), y: [-2]}) == 2
    assert kpol.count(sympy.Poly(x**2 - 4), {x: range(-5, 5)}) == 2
    odd = sympy.Symbol("x_{1}")
    assert list(kpol.solve(odd**3 - sympy.Rational(1, 8), {odd: kpol.rationals(3)})) == [
        (Fraction(1, 2),)
    ]
    assert kpol.count(x - 0.1, {x: [Fraction(1, 10)]}) == 0
    assert kpol.count(x - 0.1, {x: [0.1]}) == 1


def test_algebraic_numbers_cross_both_ways():
    spellings = [sympy.sqrt(8), "2^(3/2)", sympy.CRootOf(x**2 - 8, 1), kpol.number("sqrt(2)*2")]
    (root,) = values(spellings)
    assert 2.8 < root < Fraction(29, 10) < float("inf") > root and root != "text"
    assert float(root) == pytest.approx(8**0.5)
    assert pickle.loads(pickle.dumps(root)) == root and len({root, kpol.number("sqrt(8)")}) == 1
    for own in [
        sympy.GoldenRatio,
        sympy.cos(sympy.pi / 7),
        -sympy.cbrt(2),
        sympy.CRootOf(x**5 - x - 1, 0),
    ]:
        assert abs((sympy.sympify(kpol.number(own)) - own).evalf(40)) < 1e-30
    assert list(kpol.solve(x * sympy.sqrt(2) - sympy.sqrt(y), {x: [3], y: range(30)})) == [(3, 18)]


class SageLike:
    def __index__(self):
        raise TypeError("no conversion of this rational to integer")

    def numerator(self):
        return gmpy2.mpz(2)

    def denominator(self):
        return gmpy2.mpz(6)


def test_every_kind_of_value():
    huge = -(7**9000)
    given = [
        huge,
        gmpy2.mpz(5),
        gmpy2.mpq(1, 7),
        SageLike(),
        Decimal("0.1"),
        np.float32(0.5),
        np.int8(-3),
        True,
    ]
    assert values(given) == [
        huge,
        -3,
        Fraction(1, 10),
        Fraction(1, 7),
        Fraction(1, 3),
        Fraction(1, 2),
        1,
        5,
    ]
    assert values([0.1]) == [Fraction(0.1)]
    assert values(np.array([2**64 - 1, 3], dtype=np.uint64)) == [3, 2**64 - 1]
    assert values(np.arange(10, dtype=">i2")[::-4]) == [1, 5, 9]
    assert values(np.array([Fraction(1, 3), 10**30], dtype=object)) == [Fraction(1, 3), 10**30]
    assert values(pd.Series([2**62 + 1, 4], dtype="Int64")) == [4, 2**62 + 1]
    assert values(range(10, 0, -4)) == [2, 6, 10] and values(range(0)) == []
    assert values(n * n for n in range(3)) == [0, 1, 4]
    assert list(kpol.primes(10, 20)) == [11, 13, 17, 19] and "4 values" in repr(kpol.primes(10, 20))


def test_keywords(tmp_path):
    squares = ("a^2 + b^2 + c^2 = n", {"a,b,c": range(6), "n": range(1, 26)})
    assert sorted(kpol.solve(*squares, missing="n")) == [(7,), (15,), (23,)]
    assert kpol.count(*squares, only="n") == 22
    assert len(list(kpol.solve(*squares, first=True))) == 1
    triples = ("a^2 + b^2 = c^2", {"a,b,c": range(1, 1001)})
    assert kpol.count(*triples, where=["a < b"], primitive=True, memory="64M", seed=3) == 158
    assert sum(kpol.count(*triples, shard=(i, 3)) for i in range(3)) == kpol.count(
        *triples, distinct=True
    )
    assert kpol.explain(*triples, algorithm="meet").algorithm == "meet"
    for _ in range(2):
        assert sorted(kpol.solve(*triples, checkpoint=tmp_path / "c")) == sorted(
            kpol.solve(*triples)
        )
    with pytest.raises(kpol.StorageError):
        kpol.count(*squares, checkpoint=tmp_path / "c")
    table = pd.DataFrame({"x": [2**60 + 1, 3], "y": [0.5, 4.0]})
    found = kpol.solve("x + t = 2^60 + 4y", {"t": range(5)}, points={"x,y": table})
    assert found.columns == ["t", "x", "y"] and list(found) == [(1, 2**60 + 1, Fraction(1, 2))]
    (tmp_path / "set.csv").write_text("n\n1.5\n7\n")
    assert values(tmp_path / "set.csv") == [Fraction(3, 2), 7]


def test_sign_tests_are_records():
    runs = [
        kpol.sign_tests("a*c + b = d", {"a,b,c,d": range(n)}, algorithm="brute") for n in (3, 5)
    ]
    table = pd.DataFrame(itertools.chain(*runs))
    assert table.groupby("n").tests.sum().to_dict() == {3: 81, 5: 625}


def test_an_error_points_at_its_place():
    with pytest.raises(kpol.EquationError) as caught:
        kpol.solve("x² = 4", {"x": [1]}, where="x² ≤ wide + 1")
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.text[error.start : error.end] == "wide" and "^^^^" in str(error)


@pytest.mark.parametrize(
    ("kind", "cause", "equation", "sets", "keywords"),
    [
        (kpol.EquationError, "not algebraic", sympy.exp(x) - 1, {x: [0]}, {}),
        (kpol.InputError, "sympy.Eq", x == 1, {x: [0]}, {}),
        (kpol.InputError, "finite", "x", {x: np.array([np.nan])}, {}),
        (kpol.InputError, "real number", "x", {x: [1j]}, {}),
        (kpol.InputError, "one axis", "x", {x: np.zeros((2, 2))}, {}),
        (kpol.InputError, "masked", "x", {x: np.ma.array([1, 2], mask=[0, 1])}, {}),
        (kpol.InputError, "no collection", "x", {x: 5}, {}),
        (kpol.InputError, "no file", "x", {x: "1..9"}, {}),
        (kpol.InputError, "twice", "x", {x: [1], "y,x": [2]}, {}),
        (kpol.InputError, "no algorithm", "x", {x: [1]}, {"algorithm": "best"}),
        (kpol.InputError, "shard", "x", {x: [1]}, {"shard": (2, 2)}),
        (kpol.InputError, "threads", "x", {x: [1]}, {"threads": 0}),
        (kpol.RefusedError, "irrational", "sqrt(x) = 2", {x: [1, 2]}, {"algorithm": "residue"}),
        (kpol.LimitError, "2\\^120", "x", {x: range(2**130)}, {}),
        (TypeError, "wher", "x", {x: [1]}, {"wher": "x > 0"}),
    ],
)
def test_bad_input_names_its_cause(kind, cause, equation, sets, keywords):
    with pytest.raises(kind, match=cause):
        kpol.count(equation, sets, **keywords)


def test_a_reading_that_may_surprise_is_a_warning():
    with pytest.warns(UserWarning, match="x > 0, y > 0"):
        assert kpol.count("x + y = 3, x,y > 0", {"x,y": range(-6, 7)}) == 2
    with pytest.raises(kpol.EquationError, match="thousands"):
        kpol.count("x^2 < 1,000", {"x": range(99)})


def test_relations_and_conditions_are_one_problem(tmp_path):
    sets = {"a,b,c,d": range(1, 60)}
    together = kpol.explain(["a*b = c*d + 1", "a < c"], sets)
    apart = kpol.explain("a*b = c*d + 1", sets, where="a < c")
    assert together == apart and together.problem == apart.problem and "a < c" in apart.problem
    stored = kpol.count("a*b = c*d + 1, a < c", sets, checkpoint=tmp_path)
    assert kpol.count("a*b = c*d + 1", sets, where="a < c", checkpoint=tmp_path) == stored


def test_primes_that_are_too_many_to_list_are_tested():
    many = {"p": kpol.primes(1, 10**15)}
    assert kpol.count("p < 30", many) == 10
    with pytest.raises(kpol.KpolError, match="too many"):
        kpol.count("p > 10", many, missing="p")


def test_a_comparison_past_the_limit_ends_with_an_error():
    [(first,)] = kpol.solve("x > 0", {"x": ["sqrt(2)"]})
    [(second,)] = kpol.solve("x > 0", {"x": ["sqrt(2 + 1e-30000)"]})
    with pytest.raises(kpol.LimitError):
        assert first < second


def test_shards_share_a_stored_plan(tmp_path):
    triples, path = ("a^2 + b^2 = c^2", {"a,b,c": range(1, 31)}), tmp_path / "plan"
    assert kpol.explain(*triples, algorithm="residue", plan=path).algorithm == "residue"
    assert kpol.explain(*triples, plan=path).algorithm == "residue"
    shares = [list(kpol.solve(*triples, plan=path, shard=(i, 2), seed=i)) for i in range(2)]
    assert sorted(shares[0] + shares[1]) == sorted(kpol.solve(*triples))
    with pytest.raises(kpol.StorageError, match="another problem"):
        kpol.count(*triples, plan=path)
    weighed = kpol.explain(*triples)
    assert weighed.candidates[0][0] == weighed.algorithm
