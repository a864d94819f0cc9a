"""Counts 5a^3 + 6b^3 = 7c^3 + 8d^3 > 0 on -N..N with NumPy: sums.py N.

Sorts the positive keys of both sides and searches one in the other. Prints the count and the seconds.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray


def keys(first: int, second: int, reach: int) -> NDArray[np.int64]:
    cubes = np.arange(-reach, reach + 1, dtype=np.int64) ** 3
    sums = np.add.outer(first * cubes, second * cubes).ravel()
    positive: NDArray[np.int64] = sums[sums > 0]
    positive.sort()
    return positive


def main() -> None:
    reach = int(sys.argv[1])
    start = time.perf_counter()
    left, right = keys(5, 6, reach), keys(7, 8, reach)
    places = np.searchsorted(left, right).clip(max=len(left) - 1)
    met = right[left[places] == right]
    count = (np.searchsorted(left, met, "right") - np.searchsorted(left, met)).sum()
    print(count, time.perf_counter() - start)


if __name__ == "__main__":
    main()
