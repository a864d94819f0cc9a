"""Counts the pairs within a distance with SciPy: neighbours.py FILE FILE DISTANCE.

Prints the count, and the seconds for building the trees and counting, without reading.
"""

import sys
import time

import numpy as np
from scipy.spatial import cKDTree


def main() -> None:
    first, second = (np.loadtxt(path) for path in sys.argv[1:3])
    start = time.perf_counter()
    count = cKDTree(first).count_neighbors(cKDTree(second), float(sys.argv[3]))
    print(count, time.perf_counter() - start)


if __name__ == "__main__":
    main()
