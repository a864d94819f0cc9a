"""Text in two spellings at once, kpol's and Python's, kept token by token and with no tree."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

HOLE = re.compile(r"\$([a-z_]+)")


class Token(NamedTuple):
    kpol: str
    python: str
    # What the coverage table counts this token as.
    feature: str = ""


Text = tuple[Token, ...]


class Form(NamedTuple):
    """A template with holes such as `$atom`. Python's spelling is needed only if it differs."""

    feature: str
    weight: float
    kpol: str
    python: str | None = None


def respell(kpol: str) -> str:
    return kpol.replace("^", "**").replace(" = ", " == ")


def token(kpol: str, python: str | None = None, feature: str = "") -> Text:
    return (Token(kpol, respell(kpol) if python is None else python, feature),)


@cache
def pieces(form: Form) -> list[Token | str]:
    """The tokens of a form, and between them the names of its holes."""
    kpol = HOLE.split(form.kpol)
    python = HOLE.split(respell(form.kpol) if form.python is None else form.python)
    assert kpol[1::2] == python[1::2], f"the spellings of {form} differ in their holes"
    return [
        ours if place % 2 else Token(ours, theirs, form.feature)
        for place, (ours, theirs) in enumerate(zip(kpol, python))
        if ours or theirs
    ]


def fill(form: Form, draw: Callable[[str], Text]) -> Text:
    text: Text = ()
    for piece in pieces(form):
        text += draw(piece) if isinstance(piece, str) else (piece,)
    return text


def kpol_spelling(text: Text) -> str:
    return "".join(part.kpol for part in text)


def python_spelling(text: Text) -> str:
    return "".join(part.python for part in text).strip()


def names_in(text: Text) -> set[str]:
    return {part.python for part in text if part.feature == "variable"}


def with_depths(text: Text) -> Iterator[tuple[Token, int]]:
    """Each token, with the number of brackets that are open before it."""
    depth = 0
    for part in text:
        yield part, depth
        depth += part.python.count("(") - part.python.count(")")
