"""A problem: its relations, sets and question, and the command line that asks it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .reals import Number
from .text import Form, Text, fill, kpol_spelling, token


class Member(NamedTuple):
    """A value of a set. The text of a rational is in lowest terms, as kpol must print it."""

    text: str
    value: Number


Row = tuple[Member, ...]


@dataclass(frozen=True)
class Domain:
    """Where some variables range: each over all of `rows`, or with `--points` together."""

    kind: str
    names: tuple[str, ...]
    source: str
    # Distinct, and in ascending order.
    rows: tuple[Row, ...]
    flag: str = "--set"
    file_text: str | None = None
    # If the source is too vast to list, this tells its members, and `rows` has only those
    # between two bounds that a `--where` adds.
    vast_source_has: Callable[[int], bool] | None = None

    @property
    def is_vast(self) -> bool:
        return self.vast_source_has is not None

    @property
    def file_name(self) -> str:
        return f"{self.names[0]}.csv"

    def arguments(self) -> list[str]:
        source = self.source if self.file_text is None else self.file_name + self.source
        arguments = [self.flag, f"{','.join(self.names)}={source}"]
        if self.is_vast:
            for name in self.names:
                bounds = f"{self.rows[0][0].text} <= {name} <= {self.rows[-1][0].text}"
                arguments += ["--where", bounds]
        return arguments


@dataclass(frozen=True)
class Argument:
    """The relations that share one argument of the command."""

    relations: tuple[Text, ...]
    joiner: Form
    is_where: bool = False
    is_bracketed: bool = False

    def text(self) -> Text:
        text = self.relations[0]
        for relation in self.relations[1:]:
            text += fill(self.joiner, token) + relation
        if self.is_bracketed:
            return token("(", feature="system in brackets") + text + token(")")
        return text


@dataclass(frozen=True)
class Problem:
    # Those given by `--where` come last.
    arguments: tuple[Argument, ...]
    # Those given by `--points` come first, as their variables do in an answer.
    domains: tuple[Domain, ...]
    question: str = "list"
    only: tuple[str, ...] = ()
    missing: str | None = None
    filters: tuple[str, ...] = ()
    # Flags that must never change an answer.
    settings: tuple[str, ...] = ()

    def names(self) -> list[str]:
        return [name for domain in self.domains for name in domain.names]

    def domain_of(self, name: str) -> Domain:
        return next(domain for domain in self.domains if name in domain.names)

    def files(self) -> dict[str, str]:
        return {d.file_name: d.file_text for d in self.domains if d.file_text is not None}

    def command(self) -> list[str]:
        words = ["solve"]
        for argument in self.arguments:
            text = kpol_spelling(argument.text())
            if argument.is_where:
                words.append("--where")
            # Any command would take `--x` for a flag.
            words.append(f" {text}" if text.startswith("--") else text)
        for domain in self.domains:
            words += domain.arguments()
        if self.question != "list":
            words.append(self.question)
        if self.only:
            words += ["--only", ",".join(self.only)]
        if self.missing:
            words += ["--missing", self.missing]
        return [*words, *self.filters, *self.settings, "--format", "json", "--threads", "1"]

    def features(self) -> set[str]:
        features = {part.feature for argument in self.arguments for part in argument.text()}
        features |= {domain.kind for domain in self.domains}
        features |= {self.question, *self.filters}
        layout = {
            "--only": bool(self.only),
            "--missing": bool(self.missing),
            "--where": any(argument.is_where for argument in self.arguments),
            "several arguments": sum(not argument.is_where for argument in self.arguments) > 1,
        }
        return features | {name for name, is_present in layout.items() if is_present}


LAYOUT_FEATURES = ["--only", "--missing", "--where", "several arguments", "system in brackets"]
