"""A solver for PuLP 2.6 and later.

The model goes to the binary as MPS that is written here, because PuLP's own writers drop the objective's constant and all
digits past the 13th.
"""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import pulp

from ._api import start_flags
from ._keywords import flags
from ._process import Error, Line, binary, run
from ._result import Result, from_line
from ._values import number

_STOPS = {"time": "TimeLimit", "nodes": "NodeLimit", "gap": "GapLimit", "cancelled": "Interrupted"}


class PulpError(Error, pulp.PulpSolverError):
    """A refusal, which either kind of handler catches."""


class PulpSolver(pulp.LpSolver):
    """Solves a model in binary and bounded integer variables exactly: ``problem.solve(mmkp.PulpSolver())``.

    The status is Optimal only with a proof. After a solve, ``result`` has the bound, and any limits that conflict.
    """

    name = "MMKP"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, gapRel: float | None = None,
        threads: int | None = None, warmStart: bool = False, maxNodes: int | None = None, options: list[str] | None = None,
    ) -> None:
        """The arguments mean what they do for CBC, but that options are flags of mmkpbench solve."""
        super().__init__(
            mip=mip, msg=msg, options=options, timeLimit=timeLimit, gapRel=gapRel, threads=threads, warmStart=warmStart, maxNodes=maxNodes
        )
        self.result: Result | None = None

    def available(self) -> bool:
        try:
            return bool(binary())
        except Error:
            return False

    def copy(self) -> PulpSolver:
        return type(self)(mip=self.mip, msg=self.msg, timeLimit=self.timeLimit, options=list(self.options), **self.optionsDict)

    def actualSolve(self, lp: Any, **kwargs: Any) -> Any:
        since = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        self.result = None
        lp.checkDuplicateVars()
        variables = lp.exported_variables() if hasattr(lp, "exported_variables") else lp.variables()
        names = dict(zip((v.name for v in variables), _mps_names(v.name for v in variables)))
        rows = [(c.name, c) for c in lp.constraints()] if callable(lp.constraints) else list(lp.constraints.items())
        try:
            self._refuse_the_unsupported(lp)
            line = self._run("\n".join(_mps(lp, variables, names, rows)), variables, names)
        except Error as error:
            raise PulpError(*error.args) from None
        result = self.result = from_line(line, from_line(line["nearest"], None) if line.get("nearest") else None)
        if self.msg:
            print(f"mmkp: {result.status}, objective {result.objective}, bound {result.bound}, {result.seconds:.3g} s")
            for note in result.notes + ([f"these cannot hold together: {', '.join(result.conflict)}"] if result.conflict else []):
                print("mmkp:", note)

        # An earlier solve's values must not pass for this one's.
        values = {name: None if result.variables is None else float(result.variables.get(own, 0)) for name, own in names.items()}
        for variable in variables:
            variable.varValue = values[variable.name]
        if result.variables is not None:
            lp.assignConsSlack({name: -c.constant - sum(a * values[v.name] for v, a in c.items()) for name, c in rows})
        return self._report(lp, result, since)

    def actualResolve(self, lp: Any, **kwargs: Any) -> Any:
        return self.actualSolve(lp, **kwargs)

    def _refuse_the_unsupported(self, lp: Any) -> None:
        if not self.mip:
            raise Error("mmkp solves integer models, and cannot solve the relaxation that mip=False asks for")
        sets = [*getattr(lp, "sos1", ()), *getattr(lp, "sos2", ())]
        if sets or hasattr(lp, "has_sos") and lp.has_sos():
            raise Error(f"SOS constraints are not supported, and the model has some: {sets or lp.name}")

    def _run(self, model: str, variables: list[Any], names: dict[str, str]) -> Line:
        options = self.optionsDict
        limits = {"time_limit": self.timeLimit, "gap": options.get("gapRel"), "workers": options.get("threads")}
        if self.timeLimit == 0:  # which to the binary is never
            limits["time_limit"] = 1e-9
        limits.update(node_limit=options.get("maxNodes"), log=bool(self.msg))
        arguments = ["solve", "-", "--format=mps", "--json", *flags(limits), *self.options]
        start = {names[v.name]: round(v.varValue) for v in variables if v.cat == pulp.LpInteger and v.varValue is not None}
        if not options.get("warmStart") or not start:
            return run(arguments, model, bool(self.msg))[0]
        try:
            with start_flags({"variables": start}) as starting:
                return run(arguments + starting, model, bool(self.msg))[0]
        except Error as error:
            if "start.json" not in str(error):
                raise
            warnings.warn(re.sub(r".*start\.json(:\d+)?", "the warm start is dropped", str(error)), stacklevel=4)
        return run(arguments, model, bool(self.msg))[0]

    def _report(self, lp: Any, result: Result, since: Any) -> Any:
        """PuLP calls a run of CBC that was stopped with a solution Optimal. Here it is not."""
        found = result.variables is not None
        if since is not None:  # PuLP 4
            reason = result.status.title() if result.proved else _STOPS.get(result.stop or "", "Stopped")
            stats = self.buildStats(lp, pulp.LpSolveStatus[reason], found, start=since)
            stats.best_bound = result.bound
            return stats
        status, solution = {
            "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
            "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
            "feasible": (pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible),
            "unknown": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
        }[result.status]
        lp.assignStatus(status, solution)
        return status


def _mps_names(names: Iterable[str | None]) -> Iterator[str]:
    """Yields distinct names without spaces, as near to the given ones as may be."""
    used: set[str] = set()
    for index, name in enumerate(names):
        name = re.sub(r"[\s\x00-\x1f]", "_", name or f"_C{index}")
        while name in used:
            name += "_"
        used.add(name)
        yield name


def _limit(value: Any) -> int | float | str:
    """Returns a number of a constraint, to the 15 digits that survive floating point.

    PuLP has moved terms across the relation in floats, so x + 0.1 <= 0.3 arrives as x <= 0.19999999999999998.
    """
    if not isinstance(value, float) or value.is_integer():
        return number(value)
    return f"{value:.15g}"


def _mps(lp: Any, variables: list[Any], names: dict[str, str], rows: list[tuple[str, Any]]) -> Iterator[str]:
    *row_names, objective = _mps_names([*(name for name, _ in rows), "objective"])
    yield from ("NAME", "OBJSENSE", " MAX" if lp.sense == pulp.LpMaximize else " MIN", "ROWS", f" N {objective}")
    costs = {} if lp.objective is None else {v.name: a for v, a in lp.objective.items()}
    entries = {v.name: [f"{objective} {number(costs.get(v.name, 0))}"] for v in variables}
    for name, (_, constraint) in zip(row_names, rows):
        yield f" {'LEG'[constraint.sense + 1]} {name}"
        for variable, coefficient in constraint.items():
            entries[variable.name].append(f"{name} {_limit(coefficient)}")
    yield "COLUMNS"
    for v in variables:
        yield " marker 'MARKER' " + ("'INTORG'" if v.cat == pulp.LpInteger else "'INTEND'")
        yield from (f" {names[v.name]} {entry}" for entry in entries[v.name])
    yield from ("RHS", f" rhs {objective} {0 if lp.objective is None else number(-lp.objective.constant)}")
    yield from (f" rhs {name} {_limit(-constraint.constant)}" for name, (_, constraint) in zip(row_names, rows))
    yield "BOUNDS"
    for v in variables:
        yield f" LO bound {names[v.name]} {_limit(-math.inf if v.lowBound is None else v.lowBound)}"
        yield f" UP bound {names[v.name]} {_limit(math.inf if v.upBound is None else v.upBound)}"
    yield "ENDATA\n"
