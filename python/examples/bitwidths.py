"""Chooses a bit width for each layer of a made-up network with one PuLP model, and solves it with CBC and with mmkp.

    python3 bitwidths.py [LAYERS]
"""

from __future__ import annotations

import random
import sys
import time
from typing import Any

import mmkp
import pulp

WIDTHS = (2, 3, 4, 5, 6, 8, 16)


def model(layers: int) -> Any:
    """Minimises the error that rounding adds, within budgets on size and latency."""
    draw = random.Random(1)
    problem = pulp.LpProblem("bitwidths", pulp.LpMinimize)
    variable = getattr(problem, "add_variable", pulp.LpVariable)  # since PuLP 4, the problem makes them
    error, size, latency = [], [], []
    size_budget = latency_budget = 0.0
    for layer in range(layers):
        weights, sensitivity, cycles = draw.randint(1_000, 500_000), draw.lognormvariate(0, 1), draw.randint(100, 5_000)
        takes = {bits: variable(f"layer{layer}_{bits}bits", cat=pulp.LpBinary) for bits in WIDTHS}
        problem += pulp.lpSum(takes.values()) == 1, f"layer{layer}"
        error += [round(1000 * sensitivity / 4**bits, 6) * x for bits, x in takes.items()]
        size += [weights * bits * x for bits, x in takes.items()]
        latency += [cycles * (bits + 2) * x for bits, x in takes.items()]
        size_budget += 3.5 * weights
        latency_budget += 5.5 * cycles
    problem += pulp.lpSum(error)
    problem += pulp.lpSum(size) <= size_budget, "size"
    problem += pulp.lpSum(latency) <= latency_budget, "latency"
    return problem


def main(layers: int) -> None:
    bundled = getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)
    cbc = bundled if bundled().available() else pulp.COIN_CMD
    for name, solver in ("CBC", cbc), ("mmkp", mmkp.PulpSolver):
        problem = model(layers)
        started = time.perf_counter()
        outcome = problem.solve(solver(msg=False, timeLimit=60, threads=1))
        seconds = time.perf_counter() - started
        status = outcome.status_str if hasattr(outcome, "status_str") else pulp.LpSolution[problem.sol_status]
        print(f"{name:5} error {pulp.value(problem.objective):.6f}  {seconds:7.3f} s  {status}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
