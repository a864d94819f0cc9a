"""SymPy's expressions as kpol's text, and back. Only those who use SymPy import this."""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from . import _texts
from .errors import InputError


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's own text is kpol's, but for these."""

    def _print_Symbol(self, symbol: Any) -> str:
        return _texts.symbol(str(symbol))

    _print_Dummy = _print_Indexed = _print_Symbol

    def _print_Float(self, value: Any) -> str:
        return f"({sympy.Rational(value)})"

    def _print_Relational(self, relation: Any) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_And(self, system: Any) -> str:
        return ", ".join(self._print(part) for part in system.args)

    def _print_BooleanTrue(self, _: Any) -> str:
        return "0 = 0"

    def _print_BooleanFalse(self, _: Any) -> str:
        return "0 = 1"

    def _print_Poly(self, polynomial: Any) -> str:
        return f"({self._print(polynomial.as_expr())})"

    def _print_ceiling(self, call: Any) -> str:
        return f"ceil({self._print(call.args[0])})"

    def _print_GoldenRatio(self, _: Any) -> str:
        return "((1 + sqrt(5))/2)"

    def _print_ComplexRootOf(self, root: Any) -> str:
        if not root.is_real:
            raise InputError(f"{root} is not real")
        # SymPy counts from 0, and puts the real roots first.
        return f"realroot({self._print(root.expr)}, {root.index + 1})"

    def _print_Or(self, relation: Any) -> str:
        raise InputError(
            f"{relation} is an alternative; solve each part, or multiply the equations"
        )

    def _print_Exp1(self, _: Any) -> str:
        raise InputError("`E` is not algebraic")

    def _print_ImaginaryUnit(self, _: Any) -> str:
        raise InputError("`I` is not real")


def write(expression: Any) -> str:
    """The text of an expression, or of anything that SymPy converts to one."""
    return str(_Printer().doprint(sympy.sympify(expression, strict=True)))


def read(text: str) -> Any:
    """The expression of a number that kpol wrote."""
    functions = {
        "root": sympy.real_root,
        "cbrt": lambda value: sympy.real_root(value, 3),
        "realroot": lambda polynomial, index: sympy.real_roots(sympy.sqf_part(polynomial))[
            index - 1
        ],
    }
    return sympy.sympify(text, locals=functions)
