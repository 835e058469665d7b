from __future__ import annotations

import enum
import math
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
    n = pulp.LpVariable("n", -2, 4, "Integer")
    fixed, total = pulp.LpVariable("fixed", 1.5, 1.5), pulp.LpVariable("total", None, 12)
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


@pytest.mark.parametrize(
    "limit, stop", [({"timeLimit": 0.2}, "time"), ({"gapRel": 0.05}, "gap"), ({"maxNodes": 50}, "nodes")]
)
def test_a_stopped_run_is_not_optimal(limit: dict[str, Any], stop: str) -> None:
    problem, solver = hard(), mmkp.PulpSolver(msg=False, threads=1, **limit).copy()
    assert problem.solve(solver) == pulp.LpStatusNotSolved and solver.result and solver.result.stop == stop
    assert problem.sol_status == pulp.LpSolutionIntegerFeasible and problem.valid()


def test_warm_start() -> None:
    problem = hard()
    problem.solve(mmkp.PulpSolver(msg=False, maxNodes=30_000, threads=1))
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
    flow, rest = pulp.LpVariable("flow", 0, 2), pulp.LpVariable("rest", 0, 2)
    problem += 2 * flow + rest <= 3
    problem += flow + 2 * rest >= 3
    with pytest.raises(mmkp.Error, match='^the variable "flow" is continuous.*general solver'):
        problem.solve(mmkp.PulpSolver(msg=False))
    problem.sos1["pair"] = {v: i for i, v in enumerate(problem.variables()[:2])}
    with pytest.raises(pulp.PulpSolverError, match="SOS.*pair"):
        problem.solve(mmkp.PulpSolver())


def test_the_interface_of_pulp_4(monkeypatch: pytest.MonkeyPatch) -> None:
    """A stand-in for what its documentation asks of a solver, since Debian has PuLP 2."""
    statuses = enum.Enum("statuses", "Optimal GapLimit Infeasible Unbounded")
    monkeypatch.setattr(pulp, "LpSolveStatus", statuses, raising=False)
    monkeypatch.setattr(pulp.apis.core, "clocks", lambda: (0, 0), raising=False)
    monkeypatch.setattr(
        pulp.LpSolver, "buildStats", lambda _, lp, *facts, start: SimpleNamespace(facts=facts), raising=False
    )

    def solve(old: Any, gap: float = 0) -> Any:
        new = SimpleNamespace(exported_variables=old.variables, constraints=old.constraints.values)
        vars(new).update({name: getattr(old, name) for name in ("sense", "objective", "checkDuplicateVars")})
        return mmkp.PulpSolver(msg=False, threads=1, gapRel=gap).actualSolve(new).facts

    for old, status in (mixed(1), "Optimal"), (hard(), "GapLimit"):
        assert solve(old, 0.05 if status == "GapLimit" else 0) == (statuses[status], True) and old.valid(1e-9)

    class Sticky(pulp.LpVariable):
        def __setattr__(self, name: str, value: Any) -> None:
            if value is not None or not hasattr(self, name):
                super().__setattr__(name, value)

    problem, n = pulp.LpProblem("sticky", pulp.LpMaximize), Sticky("n", 0, None, "Integer")
    problem += n
    assert solve(problem) == (statuses["Unbounded"], False)
    problem += n <= 3
    assert solve(problem) == (statuses["Optimal"], True) and n.varValue == 3
    problem += n >= 4
    assert solve(problem) == (statuses["Infeasible"], False) and math.isnan(n.varValue)


@pytest.mark.parametrize("keeps_mapping", [True, False])
def test_unnamed_rows_where_constraints_is_callable(keeps_mapping: bool) -> None:
    """A stand-in for PuLP 3.3.1, whose unnamed rows have no name of their own, and for later ones with no mapping."""
    problem, n = pulp.LpProblem("rows", pulp.LpMaximize), pulp.LpVariable("n", 0, 500, "Integer")
    problem += n
    problem += n <= 400, "named"
    problem += pulp.lpSum([n]) / 60 <= 2

    class Constraints(dict[str, Any]):
        def __call__(self) -> list[Any]:
            return list(self.values())

    def solve() -> Any:
        rows, solver = Constraints(problem.constraints), mmkp.PulpSolver(msg=False)
        for name, row in rows.items():
            row.name = None if name.startswith("_C") else name
        kept = "sense", "objective", "checkDuplicateVars", "variables", "assignStatus"
        new = SimpleNamespace(**{name: getattr(problem, name) for name in kept})
        new.constraints = rows if keeps_mapping else rows.__call__
        solver.actualSolve(new)
        return solver.result

    solve()
    assert [row.slack for row in problem.constraints.values()] == [280, 0]
    problem += n >= 121
    assert solve().conflict == ["_C1", "_C2"]
    assert [row.slack for row in problem.constraints.values()] == [None] * 3


@pytest.mark.parametrize("imports", ["mmkp, pulp", "pulp, mmkp", "mmkp; mmkp.PulpSolver; import pulp"])
def test_pulp_finds_it_by_name(imports: str) -> None:
    script = f"""import {imports}
solver = pulp.getSolverFromDict(pulp.getSolver("MMKP", timeLimit=7, gapAbs=1, logPath="x", keepFiles=True).toDict())
print(pulp.listSolvers().count("MMKP"), type(solver) is mmkp.PulpSolver, solver.timeLimit, solver.keepFiles)"""
    assert run_python("-c", script).splitlines()[-1] == "1 True 7 True"
    assert run_python("-c", "import mmkp, sys; print('pulp' in sys.modules)") == "False\n"


def test_files(tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.chdir(tmp_path)
    problem = mixed(1)
    problem.solve(mmkp.PulpSolver(logPath=tmp_path / "log.txt", keepFiles=True, gapAbs=0.5).copy())
    assert capsys.readouterr() == ("", "") and "mmkp: optimal" in (tmp_path / "log.txt").read_text()
    assert mmkp.solve("mixed-pulp.mps").objective == pulp.value(problem.objective)


def run_python(*arguments: str) -> str:
    root = Path(mmkp.__file__).parents[1]
    return subprocess.run([sys.executable, *arguments], cwd=root, check=True, capture_output=True, text=True).stdout


def test_the_example() -> None:
    cbc, ours = (line.split() for line in run_python("-m", "examples.bitwidths", "20").splitlines())
    assert cbc[2] == ours[2] and "Optimal" in ours
