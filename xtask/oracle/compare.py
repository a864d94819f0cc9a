"""Runs kpol on a problem, and judges what comes back."""

import json
import re
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .algorithms import ALGORITHMS
from .answer import OUT_OF_BOUNDS, Expected, column
from .evaluate import read_constant
from .functions import Refused
from .problem import Member, Problem
from .questions import QUESTIONS, Json
from .reals import Real, Undecided, compare
from .text import respell

TIMEOUT_SECONDS = 20
DECLINED = "cannot do this job"
ANSWER_KEYS = ("solutions", "found", "zeros", "negative", "positive")
INTEGER = re.compile(r"-?\d+")
RATIONAL = re.compile(r"-?\d+(/\d+)?")

ANSWERED = "answered"
REFUSED = "refused"


class Verdict(NamedTuple):
    # `ANSWERED` or `REFUSED` if kpol was right, and otherwise the kind of disagreement.
    outcome: str
    expected: str = ""
    came: str = ""

    @property
    def agrees(self) -> bool:
        return self.outcome in (ANSWERED, REFUSED)


@dataclass(frozen=True)
class Kpol:
    path: Path
    # Where it runs, and where the files of a problem are written.
    directory: Path

    def words(self, problem: Problem, algorithm: str) -> list[str]:
        return [str(self.path), *problem.command(), *ALGORITHMS[algorithm].flags.split()]

    def shell_command(self, problem: Problem, algorithm: str) -> str:
        steps = [
            f"printf '%s\\n' {shlex.join(text.splitlines())} > {name}"
            for name, text in problem.files().items()
        ]
        return "; ".join([*steps, shlex.join(self.words(problem, algorithm))])

    def judge(self, problem: Problem, expected: Expected, algorithm: str) -> Verdict:
        for name, text in problem.files().items():
            (self.directory / name).write_text(text, encoding="utf-8")
        try:
            run = subprocess.run(
                self.words(problem, algorithm),
                cwd=self.directory,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=TIMEOUT_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return Verdict("timeout", describe(problem, expected), f"{TIMEOUT_SECONDS} s passed")
        if run.returncode == 0:
            return judge_answer(problem, expected, run.stdout)
        came = f"exit status {run.returncode}: {run.stderr.strip()}"
        if run.returncode != 2:
            return Verdict("crash", describe(problem, expected), came)
        excuses = expected.excuses | ({DECLINED} if ALGORITHMS[algorithm].may_decline else set())
        if any(re.search(excuse, run.stderr) for excuse in excuses):
            return Verdict(REFUSED)
        return Verdict("wrong refusal", describe(problem, expected), came)


def describe(problem: Problem, expected: Expected) -> str:
    if expected.truth is None:
        return "a refusal that says: " + " or ".join(sorted(expected.excuses))
    return json.dumps(QUESTIONS[problem.question].right_answer(expected.truth, {}))


def judge_answer(problem: Problem, expected: Expected, output: str) -> Verdict:
    try:
        whole = json.loads(output)
    except ValueError:
        return Verdict("not JSON", describe(problem, expected), output)
    answer: Json = {key: whole[key] for key in ANSWER_KEYS if key in whole}
    came = json.dumps(answer)
    if expected.truth is None:
        return Verdict("no refusal", describe(problem, expected), came)
    if "solutions" in answer:
        answer["solutions"] = in_our_spelling(problem, answer["solutions"])
    if answer != QUESTIONS[problem.question].right_answer(expected.truth, answer):
        return Verdict("wrong answer", describe(problem, expected), came)
    return Verdict(ANSWERED)


def in_our_spelling(problem: Problem, solutions: list[list[str]]) -> list[list[str]]:
    """Replaces each irrational by the text of the member that equals it."""
    names = problem.only or ([problem.missing] if problem.missing else problem.names())
    spellings = [
        {text: member_text(problem, name, text) for text in set(texts)}
        for name, texts in zip(names, zip(*solutions))
    ]
    if any(len(row) != len(names) for row in solutions):
        return solutions
    return [[known[text] for known, text in zip(spellings, row)] for row in solutions]


def member_text(problem: Problem, name: str, text: str) -> str:
    domain = problem.domain_of(name)
    if domain.vast_source_has and INTEGER.fullmatch(text) and domain.vast_source_has(int(text)):
        return text if (Member(text, int(text)),) in domain.rows else OUT_OF_BOUNDS
    if RATIONAL.fullmatch(text):
        return text
    try:
        value = read_constant(respell(text))
        if isinstance(value, Real):
            for (member,) in column(problem, name):
                if compare(member.value, value) == 0:
                    return member.text
    except (SyntaxError, KeyError, Refused, Undecided):
        pass
    return f"no irrational member: {text}"
