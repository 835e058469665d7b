"""Brings every kind of data to one form: named columns of equal length."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._process import Error
from ._values import as_list, is_blank, is_sequence


@dataclass
class Table:
    names: list[Any]
    column: Callable[[Any], list[Any]]
    rows: Callable[[list[int]], Any]
    """Returns the rows at some positions, in the kind of container that the user gave."""
    classes: Sequence[int] = ()
    """Of arrays: every class, since one may have no row."""
    weights: list[str] | None = None
    """Of arrays: the columns of the dimensions, in order."""


def find(kind: str, wanted: Any, names: Iterable[Any], required: bool = True) -> Any:
    """Returns the one name that is wanted: exactly, else in any letter case, else without its bracketed unit."""
    names = list(names)
    folds: list[Callable[[str], str]] = [
        str,
        lambda name: name.strip().casefold(),
        lambda name: re.sub(r"[(\[].*[)\]]\s*$", "", name).strip().casefold(),
    ]
    for level, fold in enumerate(folds):
        found = [name for name in names if fold(str(name)) == folds[min(level, 1)](str(wanted))]
        if len(found) > 1:
            raise Error(f'more than one {kind} is called "{wanted}"')
        if found:
            return found[0]
    if required:
        raise Error(f'there is no {kind} "{wanted}"; the names include {[str(name) for name in names[:12]]}')
    return None


def as_label(cell: Any) -> str:
    """Returns a cell as a CSV file would have it, so that 1, 1.0 and "1" are one class."""
    return "" if is_blank(cell) else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def group(cells: list[Any], rows: Iterable[int]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for row in rows:
        groups.setdefault(as_label(cells[row]), []).append(row)
    folded: dict[str, str] = {}
    for label in groups:
        if (other := folded.setdefault(label.casefold(), label)) != label:
            warnings.warn(f'"{other}" and "{label}" differ only in letter case, and are counted apart')
    return groups


def from_data(data: Any) -> Table:
    """Takes a pandas DataFrame, a NumPy structured array, a dict of columns, or a list of dicts."""
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        return Table(list(data.columns), lambda name: as_list(data[name]), lambda at: data.iloc[at])
    if hasattr(data, "dtype") and getattr(data.dtype, "names", None):
        return Table(list(data.dtype.names), lambda name: as_list(data[name]), lambda at: data[at])
    if isinstance(data, Mapping) and all(map(is_sequence, data.values())):
        columns = {name: as_list(column) for name, column in data.items()}
        if len({len(column) for column in columns.values()}) > 1:
            raise Error(f"the columns differ in length: { {name: len(column) for name, column in columns.items()} }")
        return Table(list(columns), columns.__getitem__, lambda at: [{name: column[i] for name, column in columns.items()} for i in at])
    records = list(data) if is_sequence(data) else []
    if not records or not all(isinstance(record, Mapping) for record in records):
        raise Error("the data must be a table (a DataFrame, a list of dicts or a dict of columns), values with weights, or a path")
    names = list(dict.fromkeys(name for record in records for name in record))
    return Table(names, lambda name: [record.get(name) for record in records], lambda at: [records[i] for i in at])


def from_arrays(values: Any, weights: Any) -> Table:
    """Takes values[class][item], or values[item] for items that are each taken or left, and weights of the same shape.

    An item's weight is a number, or one number for each dimension. The columns are class, value, w1, w2 and so on.
    """
    values, weights = _same_length(values, weights, "")
    columns: dict[str, list[Any]] = {}
    places: Sequence[Any] = range(len(values))
    classes = range(len(values) if any(map(is_sequence, values)) else 0)
    if classes:
        groups = [_same_length(values[i], weights[i], f"[{i}]") for i in classes]
        places = [(i, j) for i in classes for j in range(len(groups[i][0]))]
        columns["class"], columns["item"] = [i for i, _ in places], [j for _, j in places]
        values, weights = ([number for group in groups for number in group[side]] for side in (0, 1))
    vectors = [weight if type(weight) is list else as_list(weight) if is_sequence(weight) else [weight] for weight in weights]
    for place, vector in zip(places, vectors):
        if len(vector) != len(vectors[0]):
            raise Error(f"item {place} has {len(vector)} weights, but the first has {len(vectors[0])}")
    columns["value"] = values
    dimensions = {f"w{k + 1}": list(column) for k, column in enumerate(zip(*vectors))}
    columns.update(dimensions)
    return Table(list(columns), columns.__getitem__, lambda at: [places[i] for i in at], classes, list(dimensions))


def _same_length(values: Any, weights: Any, place: str) -> tuple[list[Any], list[Any]]:
    if not is_sequence(values) or not is_sequence(weights):
        raise Error(f"values{place} and weights{place} must both be lists or arrays")
    values, weights = as_list(values), as_list(weights)
    if len(values) != len(weights):
        raise Error(f"values{place} has {len(values)} entries, but weights{place} has {len(weights)}; the dimension is the last index")
    return values, weights
