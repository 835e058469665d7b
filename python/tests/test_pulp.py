from __future__ import annotations

import enum
import random
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import mmkp
import pulp
import pytest


def mixed(seed: int) -> Any:
    """Has classes, counts, a fixed variable, a named sum, a constant, and names that LP cannot hold."""
    draw = random.Random(seed)
    problem = pulp.LpProblem("mixed", draw.choice([pulp.LpMaximize, pulp.LpMinimize]))
    x = [pulp.LpVariable(name, cat="Binary") for name in ("1st", "End", "a*b", "größe", "x:y", "$")]
    n, fixed, total = pulp.LpVariable("n", -2, 4, "Integer"), pulp.LpVariable("fixed", 1.5, 1.5), pulp.LpVariable("total", None, 12)
    problem += pulp.lpSum(draw.randint(-9, 9) / 4 * v for v in [*x, n, fixed, total]) + 7.5
    problem += pulp.lpSum(x[:3]) == 1
    problem += pulp.lpSum(x[2:]) <= 1, "objective"
    problem += total == pulp.lpSum(draw.randint(0, 9) * v for v in [*x, n, fixed])
    problem += pulp.lpSum(draw.randint(-5, 9) * v for v in [*x, n]) >= draw.randint(0, 15)
    return problem


def hard() -> Any:
    draw, problem = random.Random(1), pulp.LpProblem("hard", pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{j}", cat="Binary") for j in range(250)]
    rows = [[draw.randrange(1000) for _ in x] for _ in range(20)]
    problem += pulp.lpDot([sum(column) + draw.randrange(500) for column in zip(*rows)], x)
    for row in rows:
        problem += pulp.lpDot(row, x) <= sum(row) // 2
    return problem


def test_it_agrees_with_cbc() -> None:
    statuses = set()
    for seed in range(20):
        ours, theirs = mixed(seed), mixed(seed)
        solver = mmkp.PulpSolver(msg=False)
        status = ours.solve(solver)
        assert status == ours.status == theirs.solve(pulp.COIN_CMD(msg=False))
        if status == pulp.LpStatusOptimal:
            assert solver.result and ours.valid(1e-9) and ours.sol_status == pulp.LpSolutionOptimal
            assert solver.result.objective == pulp.value(ours.objective) == pytest.approx(pulp.value(theirs.objective))
            assert all(c.slack == -c.value() for c in ours.constraints.values())
        statuses.add(status)
    assert statuses == {pulp.LpStatusOptimal, pulp.LpStatusInfeasible}


@pytest.mark.parametrize("limit, stop", [({"timeLimit": 0.2}, "time"), ({"gapRel": 0.05}, "gap"), ({"maxNodes": 50}, "nodes")])
def test_a_stopped_run_is_not_optimal(limit: dict[str, Any], stop: str) -> None:
    problem, solver = hard(), mmkp.PulpSolver(msg=False, threads=1, **limit).copy()
    assert problem.solve(solver) == pulp.LpStatusNotSolved and solver.result and solver.result.stop == stop
    assert problem.sol_status == pulp.LpSolutionIntegerFeasible and problem.valid()


def test_warm_start() -> None:
    problem = hard()
    problem.solve(mmkp.PulpSolver(msg=False, maxNodes=3000, threads=1))
    good = pulp.value(problem.objective)
    problem.solve(mmkp.PulpSolver(msg=False, gapRel=0.5, threads=1, warmStart=True))
    assert pulp.value(problem.objective) >= good
    problem.solve(mmkp.PulpSolver(msg=False, gapRel=0.5, threads=1))
    assert pulp.value(problem.objective) < good

    problem = mixed(1)
    for variable in problem.variables():
        variable.varValue = 1
    with pytest.warns(UserWarning, match="warm start is dropped"):
        assert problem.solve(mmkp.PulpSolver(msg=False, warmStart=True)) == pulp.LpStatusOptimal


def test_float_noise_and_stale_values(capsys: pytest.CaptureFixture[str]) -> None:
    problem, x = pulp.LpProblem("noise"), pulp.LpVariable("x", cat="Binary")
    problem += 0.2 * x + 0.1 == 0.3, "tight"
    assert problem.solve(mmkp.PulpSolver(msg=False)) == pulp.LpStatusOptimal and x.value() == 1
    assert capsys.readouterr() == ("", "")
    problem += x <= 0.5, "half"
    assert problem.solve(mmkp.PulpSolver()) == pulp.LpStatusInfeasible and x.value() is None
    assert "infeasible" in capsys.readouterr().out


def test_refusals() -> None:
    problem = mixed(1)
    with pytest.raises(pulp.PulpSolverError, match="mip=False"):
        problem.solve(mmkp.PulpSolver(mip=False))
    problem += pulp.LpVariable("flow", 0, 2) <= 1
    with pytest.raises(mmkp.Error, match='^the variable "flow" is continuous'):
        problem.solve(mmkp.PulpSolver(msg=False))
    problem.sos1["pair"] = {v: i for i, v in enumerate(problem.variables()[:2])}
    with pytest.raises(pulp.PulpSolverError, match="SOS.*pair"):
        problem.solve(mmkp.PulpSolver())


def test_the_interface_of_pulp_4(monkeypatch: pytest.MonkeyPatch) -> None:
    """A stand-in for what its documentation asks of a solver, since Debian has PuLP 2."""
    monkeypatch.setattr(pulp, "LpSolveStatus", enum.Enum("LpSolveStatus", "Optimal GapLimit"), raising=False)
    monkeypatch.setattr(pulp.apis.core, "clocks", lambda: (0, 0), raising=False)
    monkeypatch.setattr(pulp.LpSolver, "buildStats", lambda _, lp, *facts, start: SimpleNamespace(facts=facts), raising=False)
    for old, status in (mixed(1), "Optimal"), (hard(), "GapLimit"):
        for name, constraint in old.constraints.items():
            constraint.name = name
        new = SimpleNamespace(exported_variables=old.variables, constraints=old.constraints.values)
        vars(new).update({name: getattr(old, name) for name in ("sense", "objective", "checkDuplicateVars", "assignConsSlack")})
        stats = mmkp.PulpSolver(msg=False, threads=1, gapRel=0.05 if status == "GapLimit" else 0).actualSolve(new)
        assert stats.facts == (pulp.LpSolveStatus[status], True) and old.valid(1e-9)


def test_the_example() -> None:
    root = Path(mmkp.__file__).parents[1]
    output = subprocess.run([sys.executable, "-m", "examples.bitwidths", "20"], cwd=root, check=True, capture_output=True, text=True).stdout
    cbc, ours = (line.split() for line in output.splitlines())
    assert cbc[2] == ours[2] and "Optimal" in ours
