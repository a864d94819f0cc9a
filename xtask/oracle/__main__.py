"""Compares `kpol solve` with Python on random systems."""

import argparse
import shutil
import sys
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .algorithms import ALGORITHMS, FOR_VAST_RANGES
from .compare import ANSWERED, Kpol, Verdict
from .coverage import DISAGREED, Coverage
from .draw import Case, draw_case
from .shrink import shrink

PROBLEMS_IN_A_BATCH = 50
LONGEST_LINE = 600


class Failure(NamedTuple):
    number: int
    algorithm: str
    verdict: Verdict


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m oracle", description=__doc__)
    add = parser.add_argument
    add("--kpol", required=True, metavar="PATH", help="the command to test")
    add("--problems", type=int, default=1000, metavar="N", help="how many (default: 1000)")
    add("--seed", type=int, default=0, metavar="S", help="which series of problems (default: 0)")
    add("--start", type=int, default=0, metavar="I", help="the number of the first (default: 0)")
    add("--jobs", type=int, default=1, metavar="J", help="processes to use (default: 1)")
    add("--shrink", type=int, default=20, metavar="N", help="shrink the first N (default: 20)")
    add("--every-algorithm", action="store_true", help="run all, not `auto` and likely ones")
    options = parser.parse_args()
    found = shutil.which(options.kpol)
    if found is None:
        parser.error(f"{options.kpol} is not a command that can be run")
    if options.problems < 1 or options.jobs < 1:
        parser.error("--problems and --jobs must be at least 1")
    options.kpol = Path(found).absolute()
    return options


def algorithms_for(case: Case, number: int, every: bool) -> list[str]:
    if any(domain.is_vast for domain in case.problem.domains):
        return list(FOR_VAST_RANGES)
    if every:
        return list(ALGORITHMS)
    turns = Random(number).sample(case.family.algorithms, case.family.turns)
    return list(dict.fromkeys(["auto", *turns]))


def check_batch(options: argparse.Namespace, numbers: range) -> tuple[Coverage, list[Failure]]:
    """What these problems covered, and the first disagreement about each."""
    coverage = Coverage(problems=len(numbers))
    failures: dict[int, Failure] = {}
    with TemporaryDirectory() as directory:
        kpol = Kpol(options.kpol, Path(directory))
        for number in numbers:
            case = draw_case(options.seed, number)
            truth = case.expected.truth
            coverage.nonempty += bool(truth and truth.solutions)
            outcomes = set()
            for algorithm in algorithms_for(case, number, options.every_algorithm):
                verdict = kpol.judge(case.problem, case.expected, algorithm)
                outcomes.add(verdict.outcome)
                coverage.runs[algorithm, verdict.outcome if verdict.agrees else DISAGREED] += 1
                if not verdict.agrees:
                    failures.setdefault(number, Failure(number, algorithm, verdict))
            if ANSWERED in outcomes:
                coverage.features.update(case.problem.features())
    return coverage, list(failures.values())


def report(options: argparse.Namespace, failure: Failure, should_shrink: bool) -> None:
    number, algorithm, verdict = failure
    problem = draw_case(options.seed, number).problem
    with TemporaryDirectory() as directory:
        kpol = Kpol(options.kpol, Path(directory))
        if should_shrink:
            problem, verdict = shrink(kpol, problem, algorithm, verdict)
    again = f"--seed {options.seed} --start {number} --problems 1"
    if options.every_algorithm:
        again += " --every-algorithm"
    print(f"{verdict.outcome} from {algorithm} ({again})")
    print(f"  {kpol.shell_command(problem, algorithm)}")
    print(f"  expected: {verdict.expected[:LONGEST_LINE]}")
    print(f"  came:     {verdict.came[:LONGEST_LINE]}\n", flush=True)


def main() -> int:
    options = read_options()
    numbers = range(options.start, options.start + options.problems)
    starts = range(0, len(numbers), PROBLEMS_IN_A_BATCH)
    batches = [numbers[start : start + PROBLEMS_IN_A_BATCH] for start in starts]
    coverage = Coverage()
    failed = 0
    with Pool(options.jobs) as pool:
        for covered, failures in pool.imap(partial(check_batch, options), batches):
            coverage.add(covered)
            for failure in failures:
                report(options, failure, should_shrink=failed < options.shrink)
                failed += 1
    print(coverage.table())
    gaps = coverage.gaps()
    for gap in gaps:
        print(f"never answered: {gap}")
    # A gap counts as a failure, so that the last line and the exit status never differ.
    print(f"{options.problems - failed} passed, {failed + len(gaps)} failed")
    return 1 if failed or gaps else 0


if __name__ == "__main__":
    sys.exit(main())
