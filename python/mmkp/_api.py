"""The four questions: the best choice, that of many problems, the k best, and the trade-off."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._child import message
from ._keywords import Keywords, Statement, flags, start_flags
from ._problem import Problem, is_json
from ._process import END, Call, Error
from ._result import Result
from ._stream import stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(data: Any, weights: Any = None, **keywords: Unpack[Keywords]) -> Result:
    """Returns the best choice. The data are a Problem, or anything that makes one. Bad input raises Error."""
    first, *others = _ask(["solve"], data, weights, keywords)
    if others:
        raise Error(f"{data} holds {1 + len(others)} problems, but solve returns one result")
    return first


def best(
    data: Any, weights: Any = None, *, k: int, differ: int | None = None, **keywords: Unpack[Keywords]
) -> list[Result]:
    """Returns the k best distinct choices in order, or all if there are fewer. If none is found, one result says why.

    With differ, each is the best choice that takes at least so many rows which each earlier choice does not.
    """
    for name, count in ("k", k), ("differ", differ):
        if count is not None and count < 1:
            raise Error(f"{name} must be at least 1, but is {count}")
    return _ask(["solve", f"--best={k}", *([] if differ is None else [f"--differ={differ}"])], data, weights, keywords)


def frontier(
    data: Any, weights: Any = None, *, over: str | int, steps: int | None = None, most_points: int | None = None,
    **keywords: Unpack[Keywords],
) -> list[Result]:
    """Returns the choices that no other beats in both the objective and the use of a dimension, by rising use.

    The dimension is a column, or for arrays an index from 0. With steps, it returns the best choice at that many even
    limits. If no choice is found, one result says why.
    """
    over = over if isinstance(over, str) else f"w{over + 1}"
    asked: dict[str, Any] = dict(keywords)
    if weights is None and not isinstance(data, (Problem, str, os.PathLike)) and not is_json(data):
        asked["report"] = [*asked.get("report", ()), over]
    sweep = {"over": over, "steps": steps, "most-points": most_points}
    command = ["frontier", *(f"--{name}={value}" for name, value in sweep.items() if value is not None)]
    return _ask(command, data, weights, asked)


def solve_many(problems: Iterable[Any], **keywords: Unpack[Keywords]) -> Iterator[Result]:
    """Yields the result of each problem in order, while later ones are being solved on all cores.

    Each is a Problem, a table, or a tuple of values and weights. The keywords apply to all but a Problem, which states
    itself. A bad problem raises Error after the results before it.
    """
    statement, options = _split(keywords)
    return stream(iter(problems), statement, flags(options), bool(options.get("log")))


def _split(keywords: Mapping[str, Any]) -> tuple[Any, Any]:
    statement = {name: value for name, value in keywords.items() if name in Statement.__annotations__}
    return statement, {name: value for name, value in keywords.items() if name not in statement}


def _ask(command: list[str], data: Any, weights: Any, keywords: Mapping[str, Any]) -> list[Result]:
    statement, options = _split(keywords)
    if isinstance(data, Problem) and (statement or weights is not None):
        raise TypeError(f"a Problem states itself, and takes no {', '.join(statement) or 'weights'}")
    problem = data if isinstance(data, Problem) else Problem._unread(data, weights, statement)
    start = options.pop("start", None)
    if isinstance(start, Result) and start.objective is None:
        start = None
    elif start is not None and not isinstance(start, (str, os.PathLike)):
        start = problem._start(start)
    sent = message(*problem._fields) + END if problem._fields else b""
    arguments = [*command, "--json", *flags(options), *start_flags(start), *problem._arguments]
    with Call(arguments, window=1 if sent else 0, problems=sent, log=bool(options.get("log"))) as call:
        lines = call.answers()
    problem._learn(call.layouts.get(0))
    return [problem._result(line) for line in lines]
