"""The ways in which kpol can be told to solve a problem."""

from typing import NamedTuple


class Algorithm(NamedTuple):
    flags: str
    may_decline: bool = True


ALGORITHMS = {
    "auto": Algorithm("", may_decline=False),
    "brute": Algorithm("--algorithm brute", may_decline=False),
    "narrow": Algorithm("--algorithm narrow", may_decline=False),
    "convolve": Algorithm("--algorithm convolve"),
    "roots": Algorithm("--algorithm roots"),
    "meet": Algorithm("--algorithm meet"),
    "partition": Algorithm("--algorithm partition"),
    "partition polynomial": Algorithm("--algorithm partition --partition polynomial"),
    "residue": Algorithm("--algorithm residue"),
    "lattice": Algorithm("--algorithm lattice"),
    "decision-tree": Algorithm("--algorithm decision-tree"),
    "counted auto": Algorithm("--count-sign-tests"),
    "counted brute": Algorithm("--algorithm brute --count-sign-tests"),
    "counted roots": Algorithm("--algorithm roots --count-sign-tests"),
    "counted meet": Algorithm("--algorithm meet --count-sign-tests"),
    "counted partition": Algorithm("--algorithm partition --count-sign-tests"),
}

# The others would visit every value of a vast range.
FOR_VAST_RANGES = ("auto", "narrow")
