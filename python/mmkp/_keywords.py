"""The keywords of the functions. Each means what the command line's flag of that name does."""

from __future__ import annotations

import json
import os
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Union

from ._process import Error, Line
from ._values import Count, Number, cell_text, count_text, is_sequence, limit_text, number

if TYPE_CHECKING:
    from ._result import Result

Limits = Union[Mapping[Any, Union[Number, timedelta, str, None]], Sequence[Union[Number, None]], Number]
"""Limits by column; or for arrays, one for each dimension in order. None or an infinity is no limit."""


class Statement(TypedDict, total=False):
    """What is asked of the data."""

    maximize: str | bool
    minimize: str | bool
    max: Limits
    min: Limits
    report: Collection[str]
    classes: str | Collection[Any] | None
    item: str
    optional: bool | Collection[Any]
    take: Count | Mapping[Any, Count]
    per: Mapping[Any, Count]
    total: Count
    copies: int | str | Sequence[int]
    tags: str | Collection[str] | None
    needs: str | None
    skip_incomplete: bool
    exact: bool
    name: str
    # These settle how a file is read, and its errors name them.
    format: str
    sheet: str
    encoding: str
    ignore: str | Collection[str]
    decimal: Literal["point", "comma"]
    case: Literal["sensitive", "insensitive"]
    sum_rows: Literal["keep", "skip"]


class Options(TypedDict, total=False):
    """How to search. None is the default."""

    time_limit: float | timedelta | None
    node_limit: int | None
    gap: float | None
    workers: int | None
    memory_limit: int | str | None
    method: str | None
    presolve: bool | None
    symmetry: bool | None
    vector: Literal["auto", "go", "avx2", "avx512"] | None
    explain: bool | None
    stats: bool | None
    log: bool | None


class Keywords(Statement, Options, total=False):
    """All that solve, best and frontier take."""

    start: Result | Sequence[int] | Mapping[str, Number] | str | os.PathLike[str] | None


def flags(options: Mapping[str, Any]) -> list[str]:
    """Returns the flags for some Options."""
    found = []
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is None or value is False and name in ("log", "stats"):
            continue
        if name == "time_limit":
            seconds = value.total_seconds() if isinstance(value, timedelta) else float(value)
            # To the binary 0 is never, so a tiny limit must not round to it.
            value = "0s" if seconds > 1e9 else f"{max(seconds, 1e-9) if seconds > 0 else seconds:.9f}s"
        elif isinstance(value, bool):
            value = ("off", "on")[value] if name in ("presolve", "symmetry") else str(value).lower()
        found.append(f"--{name.replace('_', '-')}={value}")
    return found


def start_flags(start: Line | str | os.PathLike[str] | None) -> list[str]:
    """Returns the flag for a solution, or for its file."""
    if isinstance(start, dict):
        return [f"--start={json.dumps(start, default=number)}"]
    return [] if start is None else [f"--start={os.path.abspath(start)}"]


def statement_flags(statement: Mapping[str, Any]) -> list[str]:
    """Returns the flags for a Statement that refers to the data only by names."""
    found = []
    for keyword, value in statement.items():
        flag = "--" + {"classes": "class"}.get(keyword, keyword).replace("_", "-")
        if value is None or value is False:
            continue
        if keyword in ("max", "min") and isinstance(value, Mapping):
            found += [f"{flag}={name}={text}" for name, limit in value.items() if (text := limit_text(limit, keyword))]
        elif keyword in ("take", "per", "total"):
            for key, count in value.items() if isinstance(value, Mapping) else [(None, value)]:
                what = keyword if key is None else f"{keyword} for {key}"
                found.append(f"{flag}={_scope(keyword, key)}{count_text(count, what)}")
        elif keyword in ("optional", "skip_incomplete", "exact") and value is True:
            found.append(flag)
        elif keyword in ("optional", "tags", "ignore") and is_sequence(value):
            found += [f"{flag}={cell_text(name)}" for name in value]
        elif keyword in ("max", "min", "name") or value is True or is_sequence(value):
            raise Error(f"{keyword}={value!r} cannot be applied to a file; name a column")
        else:
            found.append(f"{flag}={value}")
    return found


def _scope(keyword: str, key: Any) -> str:
    """Returns what stands before a count: a class, a column, or a column and one of its values."""
    if key is None:
        return ""
    if keyword == "take":
        return f"{cell_text(key)}="
    column, value = key if isinstance(key, tuple) else (key, None)
    return f"{column}=" if value is None else f"{column}:{cell_text(value)}="
