"""The keywords of the functions. Each means what the command line's flag of that name does."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Union

from ._values import Count, Number

if TYPE_CHECKING:
    from ._result import Result

Limits = Union[Mapping[Any, Union[Number, None]], Sequence[Union[Number, None]], Number]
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
    skip_incomplete: bool
    name: str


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
