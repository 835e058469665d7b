"""A solver for PuLP 2.6 and later.

The model goes to the binary as MPS that is written here, because PuLP's own writers drop the objective's constant and
all digits past the 13th.
"""

from __future__ import annotations

import contextlib
import itertools
import math
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pulp

from ._keywords import flags, start_flags
from ._process import Error, Line, binary, plain, run
from ._result import Result, from_line
from ._values import number

_STOPS = {"time": "TimeLimit", "nodes": "NodeLimit", "gap": "GapLimit", "cancelled": "Interrupted"}

# These two are the binary's words. The first asks it for a tolerance where it cannot repair floating-point noise.
_FLOATS = "* Long numbers were computed in floating point."
_UNBOUNDED = "the model is unbounded"


class PulpError(Error, pulp.PulpSolverError):
    """A refusal, which either kind of handler catches."""


class PulpSolver(pulp.LpSolver):
    """Solves a knapsack-shaped model exactly: ``problem.solve(mmkp.PulpSolver())``.

    The status is Optimal only with a proof. After a solve, ``result`` has the bound, the notes, and any limits that
    conflict. It is None if the model is unbounded.
    """

    name = "MMKP"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        maxNodes: int | None = None,
        options: list[str] | None = None,
        gapAbs: float | None = None,
        logPath: str | os.PathLike[str] | None = None,
        keepFiles: bool = False,
    ) -> None:
        """The arguments are as for CBC, but options are flags of mmkpbench solve, and gapAbs stops nothing."""
        super().__init__(
            mip=mip, msg=msg, options=options, timeLimit=timeLimit, gapRel=gapRel, gapAbs=gapAbs, threads=threads,
            warmStart=warmStart, maxNodes=maxNodes, logPath=logPath and os.fspath(logPath),
        )
        self.keepFiles = keepFiles
        self.result: Result | None = None

    def available(self) -> bool:
        try:
            return bool(binary())
        except Error:
            return False

    def copy(self) -> PulpSolver:
        return type(self)(
            mip=self.mip, msg=self.msg, timeLimit=self.timeLimit, options=list(self.options), keepFiles=self.keepFiles,
            **self.optionsDict,
        )

    def actualSolve(self, lp: Any, **kwargs: Any) -> Any:
        since = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        lp.checkDuplicateVars()
        model = _Model(lp)
        start = model.integer_values() if self.optionsDict.get("warmStart") else {}
        self.result = None
        model.clear()
        if since is None:
            lp.assignStatus(pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)
        with self._log() as log:
            try:
                self._refuse_the_unsupported(lp)
                line = self._run(model, start, log)
            except Error as error:
                if not str(error).startswith(_UNBOUNDED):
                    raise PulpError(*error.args) from None
                log(f"mmkp: {error}")
                return self._report(lp, None, since)
            if line.get("conflict"):
                line["conflict"] = [model.own_name(name) for name in line["conflict"]]
            result = self.result = from_line(line, line.get("nearest") and from_line(line["nearest"], None))
            log(f"mmkp: {result.status}, objective {result.objective}, bound {result.bound}, {result.seconds:.3g} s")
            for note in result.notes:
                log(f"mmkp: {note}")
            if result.conflict:
                log(f"mmkp: these cannot hold together: {', '.join(result.conflict)}")
        if result.variables is not None:
            model.assign(result.variables)
        return self._report(lp, result, since)

    def actualResolve(self, lp: Any, **kwargs: Any) -> Any:
        return self.actualSolve(lp, **kwargs)

    def _refuse_the_unsupported(self, lp: Any) -> None:
        if not self.mip:
            raise Error("mmkp solves integer models, and cannot solve the relaxation that mip=False asks for")
        sets = [*getattr(lp, "sos1", ()), *getattr(lp, "sos2", ())]
        if sets or hasattr(lp, "has_sos") and lp.has_sos():
            raise Error(f"SOS constraints are not supported, and the model has some: {sets or lp.name}")

    @contextlib.contextmanager
    def _log(self) -> Iterator[Callable[..., None]]:
        """Yields what prints a line: to logPath if that is set, and else where it is told to, if msg is."""
        path = self.optionsDict.get("logPath")
        with contextlib.ExitStack() as stack:
            file = stack.enter_context(open(path, "w", encoding="utf-8")) if path else None

            def log(text: str, stream: Any = None) -> None:
                if file or self.msg:
                    print(text, file=file or stream, flush=True)

            yield log

    def _run(self, model: _Model, start: dict[str, int], log: Callable[..., None]) -> Line:
        """Returns the binary's answer, with the reader's warnings among its notes."""
        text = "\n".join(model.mps())
        if self.keepFiles:
            with open(f"{model.lp.name}-pulp.mps", "w", encoding="utf-8") as file:
                file.write(text)
        options = self.optionsDict
        limits = {
            "time_limit": 1e-9 if self.timeLimit == 0 else self.timeLimit,  # to the binary, 0 is never
            "gap": options.get("gapRel"),
            "workers": options.get("threads"),
            "node_limit": options.get("maxNodes"),
            "log": bool(self.msg or options.get("logPath")),
        }
        notes = []

        def listen(message: str) -> None:
            if message.startswith("warning: "):
                notes.append(plain(message.removeprefix("warning: ")))
            elif not message.startswith("mmkpbench: "):
                log(message, sys.stderr)

        arguments = ["solve", "-", "--format=mps", "--json", *flags(limits), *self.options]
        try:
            line = run([*arguments, *start_flags({"variables": start} if start else None)], text, listen)[0]
        except Error as error:
            if not start or not re.match(r"start(:\d+)?: ", str(error)):
                raise
            warnings.warn(f"the warm start is dropped: {str(error).partition(' ')[2]}", stacklevel=4)
            notes.clear()
            line = run(arguments, text, listen)[0]
        return {**line, "notes": notes + line.get("notes", [])}

    def _report(self, lp: Any, result: Result | None, since: Any) -> Any:
        """PuLP calls a run of CBC that was stopped with a solution Optimal. Here it is not."""
        outcome = result.status if result else "unbounded"
        if since is not None:  # PuLP 4
            reason = _STOPS.get(result.stop or "", "Stopped") if result and not result.proved else outcome.title()
            stats = self.buildStats(lp, pulp.LpSolveStatus[reason], outcome in ("optimal", "feasible"), start=since)
            stats.best_bound = result.bound if result else None
            return stats
        status, solution = {
            "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
            "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
            "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
            "feasible": (pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible),
            "unknown": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
        }[outcome]
        lp.assignStatus(status, solution)
        return status


class _Model:
    """A problem of any version of PuLP, under names that MPS can hold."""

    def __init__(self, lp: Any) -> None:
        self.lp = lp
        self.variables = lp.exported_variables() if hasattr(lp, "exported_variables") else lp.variables()
        self.columns = dict(zip((v.name for v in self.variables), _mps_names(v.name for v in self.variables)))
        named = _constraints(lp)
        *row_names, self.objective = _mps_names([*(name for name, _ in named), "objective"])
        self.rows = dict(zip(row_names, (constraint for _, constraint in named)))
        self._own_names = dict(zip(row_names, (name for name, _ in named)))

    def own_name(self, dimension: str) -> str:
        """Returns PuLP's name for a dimension, which is called 60*hours if the row has been multiplied by 60."""
        if dimension not in self._own_names:
            dimension = re.sub(r"^[\d.]+\*", "", dimension)
        return self._own_names.get(dimension, dimension)

    def integer_values(self) -> dict[str, int]:
        return {
            self.columns[v.name]: round(v.varValue)
            for v in self.variables
            if v.cat == pulp.LpInteger and v.varValue is not None and math.isfinite(v.varValue)
        }

    def clear(self) -> None:
        """An earlier solve's values must not pass for this one's. PuLP 4 ignores None, and gets NaN instead."""
        for owners, fields in (self.variables, ("varValue", "dj")), (self.rows.values(), ("slack", "pi")):
            for owner, field in itertools.product(owners, fields):
                setattr(owner, field, None)
                if getattr(owner, field) is not None:
                    setattr(owner, field, math.nan)

    def assign(self, found: dict[str, float]) -> None:
        values = {name: float(found.get(column, 0)) for name, column in self.columns.items()}
        for variable in self.variables:
            variable.varValue = values[variable.name]
        for constraint in self.rows.values():
            constraint.slack = -constraint.constant - sum(a * values[v.name] for v, a in constraint.items())

    def mps(self) -> Iterator[str]:
        lp, objective = self.lp, self.objective
        sense = "MAX" if lp.sense == pulp.LpMaximize else "MIN"
        yield from (_FLOATS, "NAME", "OBJSENSE", f" {sense}", "ROWS", f" N {objective}")
        costs = {} if lp.objective is None else {v.name: a for v, a in lp.objective.items()}
        entries = {v.name: [f"{objective} {number(costs.get(v.name, 0))}"] for v in self.variables}
        for name, constraint in self.rows.items():
            yield f" {'LEG'[constraint.sense + 1]} {name}"
            for variable, coefficient in constraint.items():
                entries[variable.name].append(f"{name} {number(coefficient)}")
        yield "COLUMNS"
        for v in self.variables:
            yield " marker 'MARKER' " + ("'INTORG'" if v.cat == pulp.LpInteger else "'INTEND'")
            yield from (f" {self.columns[v.name]} {entry}" for entry in entries[v.name])
        yield from ("RHS", f" rhs {objective} {0 if lp.objective is None else number(-lp.objective.constant)}")
        yield from (f" rhs {name} {number(-constraint.constant)}" for name, constraint in self.rows.items())
        yield "BOUNDS"
        for v in self.variables:
            yield f" LO bound {self.columns[v.name]} {number(-math.inf if v.lowBound is None else v.lowBound)}"
            yield f" UP bound {self.columns[v.name]} {number(math.inf if v.upBound is None else v.upBound)}"
        yield "ENDATA\n"


def _constraints(lp: Any) -> list[tuple[str, Any]]:
    """Returns the constraints, with the names that PuLP knows them by."""
    if not callable(lp.constraints):
        return list(lp.constraints.items())
    if hasattr(lp.constraints, "items"):  # PuLP 3.3.1 has the names of unnamed rows only in this deprecated mapping
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            return list(lp.constraints.items())
    constraints = list(lp.constraints())
    used = {constraint.name for constraint in constraints}
    unused = (name for count in itertools.count(1) if (name := f"_C{count}") not in used)
    return [(constraint.name or next(unused), constraint) for constraint in constraints]


def _mps_names(names: Iterable[str | None]) -> Iterator[str]:
    """Yields distinct names without spaces, as near to the given ones as may be."""
    used: set[str] = set()
    for index, name in enumerate(names):
        name = re.sub(r"[\s\x00-\x1f]", "_", name or f"_C{index}")
        while name in used:
            name += "_"
        used.add(name)
        yield name


# getSolver and listSolvers read this list. Only the newest PuLP has a function that adds to it.
getattr(pulp.apis, "_all_solvers", []).append(PulpSolver)
