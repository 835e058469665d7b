"""A problem as the binary takes it, and the way from its answer back to the user's rows."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._document import Document
from ._keywords import Statement
from ._process import Error, Line
from ._result import Result, from_line
from ._table import from_arrays, from_data
from ._values import as_list, count_text, is_sequence, number

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Problem:
    """Data, and what is asked of them. The data are one of:

    - a table: a pandas DataFrame, a list of dicts, or a dict of columns;
    - values[class][item] or values[item], as lists or NumPy arrays, with weights that have the dimension as a last index;
    - a dict in the binary's JSON format;
    - the path of any file that the binary reads.
    """

    def __init__(self, data: Any, weights: Any = None, **statement: Unpack[Statement]) -> None:
        for unknown in statement.keys() - Statement.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {unknown!r}")
        self._document: Document | None = None
        self._text = ""
        self._arguments = ["--format=json", "-"]
        if isinstance(data, (str, os.PathLike)) and weights is None:
            self._arguments = [*_file_flags(statement), os.path.abspath(data)]
            return
        if is_json(data):
            if statement:
                raise Error(f"a problem in the JSON format states itself, and takes no {', '.join(statement)}")
        else:
            self._table = from_data(data) if weights is None else from_arrays(data, weights)
            self._document = Document(self._table, statement)
            data = self._document.json
        self._text = json.dumps(data, separators=(",", ":"), default=lambda v: as_list(v) if is_sequence(v) else number(v)) + "\n"

    def _result(self, line: Line) -> Result:
        nearest = self._result(line["nearest"]) if line.get("nearest") else None
        choice, taken = line.get("choice"), line.get("taken")
        if self._document is None or line.get("objective") is None:
            return from_line(line, nearest, choice=choice)
        item_rows = self._document.item_rows
        if choice is None:
            counts = {item_rows[t["class"]][t["item"]]: t["count"] for t in taken or ()}
        else:
            counts = {item_rows[i][j]: 1 for i, j in enumerate(choice) if j >= 0}
            choice = [j if j < 0 else rows.index(sent[j]) for j, sent, rows in zip(choice, item_rows, self._document.class_rows.values())]
        indices = sorted(counts)
        return from_line(line, nearest, choice=choice, rows=self._table.rows(indices), indices=indices, counts=[counts[i] for i in indices])

    def _start(self, start: Any) -> Line:
        """Returns a result, a choice or the values of variables as a solution for the binary."""
        if isinstance(start, Mapping):
            return {"variables": {name: number(value) for name, value in start.items()}}
        if self._document is None:
            if not isinstance(start, Result):
                return {"choice": as_list(start)}
            return {key: start.json[key] for key in ("choice", "taken", "variables") if key in start.json}
        groups = list(self._document.class_rows.values())
        if isinstance(start, Result):
            counts = dict(zip(start.indices, start.counts))
        elif len(start) != len(groups) or not all(-1 <= j < len(rows) for j, rows in zip(start, groups)):
            raise Error(f"start must give each of the {len(groups)} classes one of its rows, from 0, or -1 for none")
        else:
            counts = {rows[j]: 1 for j, rows in zip(start, groups) if j >= 0}
        places = {row: (i, j) for i, rows in enumerate(self._document.item_rows) for j, row in enumerate(rows)}
        for row in counts.keys() - places.keys():
            raise Error(f"start takes row {row}, which cannot be taken")
        if self._document.takes_several:
            return {"choice": None, "taken": [{"class": places[row][0], "item": places[row][1], "count": n} for row, n in counts.items()]}
        chosen = dict(places[row] for row in counts)
        return {"choice": [chosen.get(i, -1) for i in range(len(groups))]}


def is_json(data: Any) -> bool:
    return isinstance(data, Mapping) and is_sequence(data.get("classes")) and all(isinstance(c, Mapping) for c in data["classes"])


def _file_flags(statement: Mapping[str, Any]) -> list[str]:
    found = []
    for keyword, value in statement.items():
        flag = "--" + {"classes": "class"}.get(keyword, keyword).replace("_", "-")
        if value is None or value is False:
            continue
        if keyword in ("max", "min") and isinstance(value, Mapping):
            found += [f"{flag}={name}={number(limit)}" for name, limit in value.items() if limit is not None]
        elif keyword in ("take", "per", "total"):
            for key, count in value.items() if isinstance(value, Mapping) else [(None, value)]:
                scope = "" if key is None else f"{key[0]}:{key[1]}=" if isinstance(key, tuple) else f"{key}="
                found.append(f"{flag}={scope}{count_text(count, keyword)}")
        elif keyword in ("optional", "skip_incomplete") and value is True:
            found.append(flag)
        elif keyword == "optional" and is_sequence(value):
            found += [f"{flag}={name}" for name in value]
        elif keyword in ("max", "min", "name") or value is True or is_sequence(value):
            raise Error(f"{keyword}={value!r} cannot be applied to a file; name a column")
        else:
            found.append(f"{flag}={value}")
    return found
