"""Feeds many problems to one call, ahead of their results."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

from ._child import message
from ._keywords import Statement
from ._problem import Problem
from ._process import END, Call, Error, plain
from ._result import Result

_WINDOW = min(128 * (os.cpu_count() or 1), 1 << 16)
_WINDOW_BYTES = 64 << 20
"""How many problems may be unanswered: enough to keep every core busy, in bounded memory."""
_BATCH_SECONDS = 0.001
"""Problems that come within this time of a write go together in the next, as a write costs as much as a small solve."""


def stream(problems: Iterator[Any], statement: Statement, flags: list[str], log: bool) -> Iterator[Result]:
    unsent: list[bytes] = []
    waiting: deque[tuple[Problem, int]] = deque()  # each unanswered problem, with the bytes of all messages before it
    total_bytes = 0

    def is_full() -> bool:
        return len(waiting) >= _WINDOW or len(waiting) > 1 and total_bytes - waiting[0][1] > _WINDOW_BYTES

    def exchange(last: bool) -> Iterator[Result]:
        """Sends what is unsent, and yields the results that have come. It waits for them if no more can be sent."""
        call.send(b"".join(unsent))
        unsent.clear()
        while line := call.answer(wait=last or is_full()):
            if "error" in line:
                raise Error(f"problem {line['index']}: {plain(line['error'])}")
            problem, _ = waiting.popleft()
            problem._learn(call.layouts.pop(line["index"], None))
            yield problem._result(line)

    fault, due = None, 0.0
    with Call(["solve", "-", "--json", "--error-lines", *flags], window=_WINDOW, log=log) as call:
        for index, data in enumerate(problems):
            try:
                problem = _as_problem(data, statement)
                if not problem._fields:
                    raise Error("a stream cannot hold a file; pass its path to solve")
            except Error as error:
                fault = Error(f"problem {index}: {error}")
                break
            unsent.append(message(*problem._fields))
            waiting.append((problem, total_bytes))
            total_bytes += len(unsent[-1])
            if time.perf_counter() >= due or is_full():
                yield from exchange(last=False)
                due = time.perf_counter() + _BATCH_SECONDS
            if call.status is not None:  # it was interrupted, or the child has died
                call.send(END)
                call.finish(answered=False)
        unsent.append(END)
        yield from exchange(last=True)
        call.finish(answered=not waiting)
    if fault:
        raise fault


def _as_problem(data: Any, statement: Statement) -> Problem:
    if isinstance(data, tuple) and len(data) == 2 and not isinstance(data[0], Mapping):
        return Problem._unread(data[0], data[1], statement)
    return data if isinstance(data, Problem) else Problem._unread(data, None, statement)
