"""The forms of kpol's language.

The grammar is ambiguous on purpose. `$any * $any` may become `a + b * c`, and only Python's
parser says what that means. To add a spelling, add a line here; a new function also needs a line
in `functions.py`.

Where Python lacks an operator, one that binds alike stands in: `@` for juxtaposition, the
attribute `.factorial` for `!`, and `in` for the `mod` of a congruence.
"""

from .text import Form

Grammar = dict[str, list[Form]]


def plain(*spellings: str, weight: float = 1) -> list[Form]:
    return [Form("", weight, spelling) for spelling in spellings]


def extended(base: Grammar, more: Grammar) -> Grammar:
    return {name: base.get(name, []) + more.get(name, []) for name in base | more}


INTEGER_POLYNOMIALS: Grammar = {
    "any": [
        Form("", 4, "$atom"),
        Form("+", 6, "$any + $any"),
        Form("-", 6, "$any - $any"),
        Form("*", 5, "$any * $any"),
        Form("unary -", 2, "-$any"),
        Form("unary +", 0.5, "+$any"),
        Form("run of signs", 0.2, "$any - -$any"),
        Form("run of signs", 0.2, "$any + -+$any"),
        Form("run of signs", 0.2, "--$any"),
        Form("^", 4, "$atom^$exponent"),
        Form("**", 1, "$atom**$exponent"),
        Form("superscript", 0.5, "$atom²", "$atom**2"),
        Form("superscript", 0.3, "$atom³", "$atom**3"),
        Form("juxtaposition", 1.5, "$digit$variable", "$digit@$variable"),
        Form("juxtaposition", 0.6, "$digit$variable^$exponent", "$digit@$variable**$exponent"),
        Form("juxtaposition", 0.8, "$digit($any)", "$digit@($any)"),
        Form("juxtaposition", 0.4, "($any)($any)", "($any)@($any)"),
        Form("juxtaposition", 0.4, "$variable $variable", "$variable@$variable"),
        Form("Unicode", 0.3, "$any − $any", "$any - $any"),
        Form("Unicode", 0.2, "$any × $any", "$any * $any"),
        Form("Unicode", 0.2, "$any·$any", "$any*$any"),
        Form("LaTeX", 0.3, r"$any \cdot $any", "$any * $any"),
        Form("LaTeX", 0.3, "$atom^{$exponent}", "$atom**($exponent)"),
        Form("line break", 0.25, "$any +\n$any", "$any + $any"),
    ],
    "atom": [
        Form("", 12, "$leaf"),
        Form("brackets", 2, "($any)"),
        Form("det", 1, "det([[$any, $any], [$any, $any]])"),
        Form("det", 0.5, "det([[$leaf, 1, $leaf], [$leaf, $leaf, 2], [-1, $leaf, $leaf]])"),
    ],
    "leaf": [Form("", 7, "$variable"), Form("", 3, "$number")],
    "number": [
        Form("", 20, "$digit"),
        *plain("0", "1", "10", "12", "30"),
        Form("E notation", 0.3, "1e1"),
        Form("E notation", 0.2, "1.2E+1"),
    ],
    "digit": plain("1", "2", "2", "3", "3", "4", "5", "6", "7"),
    "exponent": [*plain("2", "3", weight=5), *plain("0", "1", "4", "2^2", "1^3", weight=0.5)],
    "modulus": plain("2", "3", "4", "5", "7", "8", "9", "10", "12", "2^3", "2*3"),
    "order": [
        *(Form(symbol, 6, f" {symbol} ") for symbol in ("<", "<=", ">", ">=")),
        Form("Unicode", 1, " ≤ ", " <= "),
        Form("Unicode", 1, " ≥ ", " >= "),
        Form("LaTeX", 1, r" \le ", " <= "),
        Form("LaTeX", 1, r" \ge ", " >= "),
    ],
    "modulo": [
        Form("congruence", 4, " mod $modulus", " in $modulus"),
        Form("congruence", 1, " mod $any", " in $any"),
        Form("congruence", 3, " (mod $modulus)", " in ($modulus)"),
        Form("congruence", 0.5, " (mod $any)", " in ($any)"),
        Form("LaTeX", 0.5, r" \pmod{$modulus}", " in ($modulus)"),
    ],
    "predicate": [
        Form("issquare", 3, "issquare($any)"),
        Form("issquare", 0.5, "is_square($any)", "issquare($any)"),
        Form("ispower", 2, "ispower($any, $digit)"),
        Form("ispower", 1, "ispower($any, $any)"),
        Form("isprime", 3, "isprime($any)"),
    ],
}

POLYNOMIALS = extended(
    INTEGER_POLYNOMIALS,
    {
        "any": [Form("/", 1, "$any / $digit")],
        "number": [
            *(Form("decimal", 0.4, text) for text in ("0.5", "0.1", "2.25", "3.0")),
            *(Form("E notation", 0.3, text) for text in ("5e-1", "2.5e-1")),
        ],
    },
)

QUOTIENTS = extended(
    POLYNOMIALS,
    {
        "any": [
            Form("/", 4, "$any / $any"),
            Form("/", 1.5, "$any / ($any)"),
            Form("LaTeX", 0.5, r"\frac{$any}{$any}", "(($any)/($any))"),
        ],
        "exponent": [Form("negative exponent", 2, "-1"), Form("negative exponent", 2, "-2")],
    },
)

FUNCTIONS = extended(
    QUOTIENTS,
    {
        "any": [
            Form("", 16, "$call"),
            Form("", 2, "$any / $call"),
            Form("%", 1, "$any / ($any % $modulus)"),
            Form("%", 1.5, "$number/($variable % $modulus)"),
            Form("x^y", 2, "$atom^$call"),
            Form("x^y", 2, "$atom^$variable"),
            Form("%", 5, "$any % $modulus"),
            Form("%", 1.5, "$any % $any"),
            Form("infix mod", 1.5, "$any mod $modulus", "$any % $modulus"),
            Form("infix mod", 0.5, "$any mod $any", "$any % $any"),
            Form("n!", 1, "$atom!", "$atom .factorial"),
            Form("n!", 0.2, "$atom!^$exponent", "$atom .factorial**$exponent"),
        ],
        "atom": [Form("", 3, "$call"), Form("%", 0.6, "($any % $modulus)")],
        "exponent": [
            Form("x^y", 5, "$variable"),
            Form("x^y", 1, "-$variable"),
            Form("x^y", 1.5, "($any)"),
            Form("x^y", 1, "$call"),
            Form("x^y", 0.7, "$leaf^$leaf"),
            Form("x^y", 0.7, "(2^$variable)"),
            Form("x^y", 0.2, "$leaf!", "$leaf .factorial"),
        ],
        "modulus": [Form("", 2, "$variable"), Form("", 1.5, "$call"), Form("", 1, "($any)")],
        "modulo": [Form("congruence", 1, " mod mod($any, $modulus)", " in mod($any, $modulus)")],
        "call": [
            Form("abs", 2, "abs($any)"),
            Form("min", 1, "min($any, $any)"),
            Form("min", 0.2, "min($any, $leaf, $any)"),
            Form("max", 1, "max($any, $any)"),
            Form("max", 0.2, "max($leaf, $any, $any)"),
            Form("gcd", 1.5, "gcd($any, $any)"),
            Form("gcd", 0.2, "gcd($any, $leaf, $leaf)"),
            Form("gcd", 0.3, "GCD[$any, $any]", "gcd($any, $any)"),
            Form("lcm", 1, "lcm($any, $any)"),
            Form("lcm", 0.2, "lcm($leaf, $any, $leaf)"),
            Form("floor", 0.7, "floor($any)"),
            Form("floor", 0.7, "floor($any / $any)"),
            Form("ceil", 0.7, "ceil($any)"),
            Form("ceil", 0.7, "ceil($any / $any)"),
            Form("binomial", 1.5, "binomial($any, $any)"),
            Form("LaTeX", 0.3, r"\binom{$any}{$any}", "binomial($any, $any)"),
            Form("factorial", 1.5, "factorial($any)"),
            Form("mod()", 2, "mod($any, $modulus)"),
            Form("pow", 1, "pow($any, $exponent)"),
        ],
    },
)

ALGEBRAIC = extended(
    FUNCTIONS,
    {
        "any": [Form("", 70, "$irrational"), Form("E^(P/Q)", 14, "$atom^$fraction")],
        "atom": [Form("", 4, "$irrational")],
        "exponent": [Form("E^(P/Q)", 3, "$fraction"), Form("x^y", 3, "(2^$variable)")],
        "fraction": [
            *plain("(1/2)", "(1/3)", "(2/3)", "(3/2)", "(-1/2)", "(-2/3)", "(2/6)", "(2/4)"),
            *plain("(3/5)", "0.5", "0.2", "(4/2)", "($variable/3)", "(1/$variable)"),
        ],
        "irrational": [
            Form("sqrt", 2.5, "sqrt($any)"),
            Form("sqrt", 0.5, "sqrt($digit)"),
            Form("LaTeX", 0.4, r"\sqrt{$any}", "sqrt($any)"),
            Form("cbrt", 1.5, "cbrt($any)"),
            Form("root", 2, "root($any, $index)"),
            Form("cos", 1.5, "cos($angle)"),
            Form("sin", 1.5, "sin($angle)"),
            Form("tan", 2, "tan($angle)"),
            Form("realroot", 0.7, "realroot(t^3 - t - $digit, 1)"),
            Form("realroot", 0.6, "realroot(t^2 - $digit, 2)"),
            Form("realroot", 0.6, "realroot(2*t^3 - 7*t + 1, $index)"),
        ],
        "index": plain("1", "2", "2", "3", "3", "4", "5"),
        "angle": [
            *plain("pi*$leaf/$parts", "$leaf*pi/$parts", "-pi/$parts*$leaf", "pi*$atom"),
            *plain("pi*($any)/$parts", "pi/2 - pi*$leaf/$parts", "pi/$leaf"),
            Form("juxtaposition", 1, "2pi*$leaf/$parts", "2@pi*$leaf/$parts"),
        ],
        "parts": plain("2", "3", "4", "5", "6", "6", "7", "8", "12"),
    },
)

# `$planted` and `$constant` are drawn so that the relation holds at a chosen tuple.
EQUATIONS = [
    Form("=", 12, "$any = $planted"),
    Form("==", 1, "$any == $planted"),
    Form("Eq()", 1, "Eq($any, $planted)", "($any == $planted)"),
    Form("bare expression", 1.5, "$any - ($planted)"),
]

COMPARISONS = [
    *plain("$any$order$any", "$variable$order$leaf", weight=6),
    Form("!=", 2, "$any != $any"),
    Form("Unicode", 0.3, "$any ≠ $any", "$any != $any"),
    Form("chain", 2, "$any$order$any$order$any"),
    Form("chain", 1, "$leaf$order$variable$order$leaf"),
    Form("chain", 1, "$any$order$any = $planted"),
    Form("chain", 0.5, "$any != $any$order$any"),
    Form("shared bound", 1, "$variable,$variable$order$any", "[$variable,$variable]$order$any"),
    Form("shared bound", 0.5, "$any$order$variable, $variable", "$any$order[$variable, $variable]"),
    Form(
        "shared bound",
        1,
        "$number$order$variable,$variable,$variable$order$number",
        "$number$order[$variable,$variable,$variable]$order$number",
    ),
    Form("unshared bound", 1, "$number$order$variable,$variable$order$number"),
]

RELATIONS = [
    *EQUATIONS,
    *COMPARISONS,
    Form("", 6, "$any = $planted$modulo"),
    Form("", 2, "$any != $any$modulo"),
    Form("", 4, "$predicate"),
    Form("not", 2, "not $predicate"),
    Form("congruence", 0.5, "$any$modulo", "$any == 0$modulo"),
    Form("in", 1, "$any in $leaf..$any", "within($any, $leaf, $any)"),
    Form(
        "in",
        1,
        "$variable,$variable in -$number..$any",
        "within($variable,$variable, -$number, $any)",
    ),
    Form("distinct()", 1, "distinct($any, $variable, $any)"),
    Form("distinct()", 0.3, "AllDifferent($variable, $variable)", "distinct($variable, $variable)"),
    Form("bare name", 3.5, "$variable", "($variable)"),
]

JOINERS = [
    Form("joined by ,", 4, ", "),
    Form("joined by ;", 1, "; ", ", "),
    Form("joined by and", 2, " and "),
    Form("joined by &&", 1, " && ", " and "),
]
