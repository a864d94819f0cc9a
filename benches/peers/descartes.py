"""Counts the solutions of Descartes' circle equation on 1..N with CP-SAT: descartes.py N.

Prints the count and the seconds, on one worker.
"""

import sys
import time

from ortools.sat.python import cp_model


def main() -> None:
    reach = int(sys.argv[1])
    start = time.perf_counter()
    model = cp_model.CpModel()
    bends = [model.new_int_var(1, reach, name) for name in "abcd"]
    total = model.new_int_var(4, 4 * reach, "total")
    model.add(total == sum(bends))
    squares = [model.new_int_var(1, 16 * reach**2, f"square{i}") for i in range(5)]
    for square, value in zip(squares, [total, *bends], strict=True):
        model.add_multiplication_equality(square, [value, value])
    model.add(squares[0] == 2 * sum(squares[1:]))
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.parameters.fill_additional_solutions_in_response = True
    solver.parameters.solution_pool_size = 10**6
    solver.solve(model)
    print(len(solver.response_proto.additional_solutions), time.perf_counter() - start)


if __name__ == "__main__":
    main()
