"""States a table and its keywords as the binary's JSON problem, and remembers which row each item is."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

from ._keywords import Statement
from ._process import Error
from ._table import Table, as_label, find, group
from ._values import as_list, count_range, is_blank, is_infinite, is_sequence, number, whole

_SENSES = {"profit": "max", "value": "max", "cost": "min"}
_LIMIT_ROWS = {"@max": "max", "@min": "min"}


class Document:
    def __init__(self, table: Table, statement: Statement) -> None:
        self._table, self._asked = table, statement
        listed = is_sequence(statement.get("classes"))
        class_column = None if listed else self._named("classes", "class")
        item_column = self._named("item", "item", "name")
        self._labels = as_list(statement.get("classes")) if listed else None if class_column is None else table.column(class_column)
        self._items = None if item_column is None else table.column(item_column)
        marks = self._labels or self._items or []
        self._limit_rows = {row: _LIMIT_ROWS[text] for row, mark in enumerate(marks) if (text := _mark(mark)) in _LIMIT_ROWS}
        limits = self._limits([name for name in table.names if name not in (class_column, item_column)])
        objective, self._sense = self._objective(limits)
        self._columns = [table.column(name) for name in (objective, *limits)]
        self._dimensions: list[dict[str, Any]] = [{"name": str(name), **limit} for name, limit in limits.items()]

        self.class_rows = self._group()
        """The rows of each class, whether or not they can be taken."""
        self.item_rows: list[list[int]] = []
        """The row of each item that was sent."""
        self._skipped: list[int] = []
        self._optional: set[Any] = set()
        classes = self._classes()
        self._add_counts(classes)
        self.takes_several = any(entry["take"].get("max", 2) > 1 for entry in classes if "take" in entry)
        if self._skipped:
            warnings.warn(f"{len(self._skipped)} incomplete rows are left out: {sorted(self._skipped)[:20]}", stacklevel=4)
        name = statement.get("name", "problem")
        self.json = {"version": 2, "name": name, "sense": self._sense, "dimensions": self._dimensions, "classes": classes}

    def _named(self, keyword: str, *usual: str) -> Any:
        asked: Mapping[str, Any] = self._asked
        if keyword not in asked:
            return next(filter(None, (find("column", name, self._table.names, required=False) for name in usual)), None)
        return None if asked[keyword] is None else find("column", asked[keyword], self._table.names)

    def _limits(self, names: list[Any]) -> dict[Any, dict[str, Any]]:
        limits: dict[Any, dict[str, Any]] = {name: {} for name in self._table.weights or ()}
        for name in names if self._limit_rows else ():
            cells = self._table.column(name)
            for row, side in self._limit_rows.items():
                if not is_blank(cells[row]):
                    if side in limits.setdefault(name, {}):
                        raise Error(f'row {row} gives "{name}" a second @{side}')
                    limits[name][side] = number(cells[row])
        for side, given in ("max", self._asked.get("max")), ("min", self._asked.get("min")):
            for name, limit in self._limits_by_column(side, given):
                limits.setdefault(name, {})[side] = None if limit is None else number(limit)
        for name in self._asked.get("report", ()):
            limits.setdefault(find("column", name, self._table.names), {})
        signs = {"max": 1, "min": -1}
        return {
            name: {side: end for side, end in limit.items() if end is not None and not is_infinite(end, signs[side])}
            for name, limit in limits.items()
        }

    def _limits_by_column(self, side: str, given: Any) -> list[tuple[Any, Any]]:
        names = self._table.weights
        if given is None:
            return []
        if isinstance(given, Mapping) or hasattr(given, "items") and names is None:
            return [(find("column", name, self._table.names), limit) for name, limit in given.items()]
        if names is None:
            raise Error(f'{side} must name its columns, as in {side}={{"weight": 10}}')
        limits = as_list(given) if is_sequence(given) else [given]
        if len(limits) != len(names):
            raise Error(f"{side} has {len(limits)} limits, but the items have {len(names)} weights")
        return list(zip(names, limits))

    def _objective(self, limits: Mapping[Any, Any]) -> tuple[Any, str]:
        asked = {sense: name for sense, name in (("max", self._asked.get("maximize")), ("min", self._asked.get("minimize"))) if name}
        if len(asked) > 1:
            raise Error("give maximize or minimize, not both")
        sense, name = asked.popitem() if asked else (None, True)
        if sense and name is not True:
            return find("column", name, self._table.names), sense
        usual = [(column, s) for word, s in _SENSES.items() if (column := find("column", word, self._table.names, False)) is not None]
        if len(usual) > 1:
            usual = [(column, s) for column, s in usual if column not in limits]
        if len(usual) != 1:
            raise Error(f"name the objective with maximize= or minimize=; the columns include {self._table.names[:12]}")
        denied = "min" if self._asked.get("maximize") is False else "max" if self._asked.get("minimize") is False else None
        return usual[0][0], sense or denied or usual[0][1]

    def _group(self) -> dict[Any, list[int]]:
        rows = [row for row in range(len(self._columns[0])) if row not in self._limit_rows]
        if self._labels is None:
            return {row: [row] for row in rows}
        if len(self._labels) != len(self._columns[0]):
            raise Error(f"classes has {len(self._labels)} entries, but there are {len(self._columns[0])} rows")
        groups = group(self._labels, rows)
        if "" in groups:
            raise Error(f"row {groups[''][0]} has no class")
        return {**{str(label): [] for label in self._table.classes}, **groups}

    def _copies(self) -> list[Any] | None:
        copies, rows = self._asked.get("copies"), len(self._columns[0])
        if copies is None:
            return None
        if isinstance(copies, str):
            return self._table.column(find("column", copies, self._table.names))
        if not is_sequence(copies):
            return [copies] * rows
        each = [n for entry in as_list(copies) for n in (as_list(entry) if is_sequence(entry) else [entry])]
        if len(each) != rows:
            raise Error(f"copies has {len(each)} entries, but there are {rows} rows")
        return each

    def _takes(self) -> dict[Any, tuple[int, int | None]]:
        take, optional, labels = self._asked.get("take"), self._asked.get("optional", False), self.class_rows
        if self._labels is None:
            if take is not None:
                raise Error("take needs classes; name their column with classes=, or count all rows with total=")
            return dict.fromkeys(labels, (0, None if self._asked.get("copies") is not None else 1))

        def label(name: Any) -> Any:
            return as_label(name) if as_label(name) in labels else find("class", name, labels)

        by_class: Mapping[Any, Any] = take if isinstance(take, Mapping) else {None: 1 if take is None else take}
        takes = dict.fromkeys(labels, count_range(by_class.get(None, 1), "take"))
        takes.update((label(name), count_range(count, f"take for {name}")) for name, count in by_class.items() if name is not None)
        if not isinstance(optional, bool):
            self._optional = set(map(label, [optional] if isinstance(optional, str) else optional))
        elif optional:
            self._optional = set(labels)
        return takes

    def _classes(self) -> list[dict[str, Any]]:
        copies, classes = self._copies(), []
        for label, (least, most) in self._takes().items():
            items = {row: item for row in self.class_rows[label] if (item := self._item(row, label, copies))}
            entry: dict[str, Any] = {"name": str(label), "items": list(items.values())}
            if most != 1:
                entry["take"] = {"min": least, **({} if most is None else {"max": most})}
            if (least, most) == (0, 1) or label in self._optional:
                entry["optional"] = True
            classes.append(entry)
            self.item_rows.append(list(items))
        return classes

    def _item(self, row: int, label: Any, copies: list[Any] | None) -> dict[str, Any] | None:
        cells = [column[row] for column in self._columns]
        name = str(row) if self._items is None or is_blank(self._items[row]) else str(self._items[row])
        if _mark(name) == "@none":
            cells = [0 if is_blank(cell) else cell for cell in cells]
            if all(cell == 0 for cell in cells):
                self._optional.add(label)
                return None
        if self._asked.get("skip_incomplete") and any(map(is_blank, cells + ([copies[row]] if copies else []))):
            self._skipped.append(row)
            return None
        value, *weights = map(number, cells)
        item = {"name": name, "value": value, "weights": weights}
        if copies:
            item["copies"] = whole(copies[row], f"the copies of row {row}")
        never = item.get("copies") == 0 or is_infinite(value, 1 if self._sense == "min" else -1)
        return None if never else item

    def _add_counts(self, classes: list[dict[str, Any]]) -> None:
        """Each value of a column in per, and the total, is one more dimension, in which each copy of a row weighs 1."""
        sent = [(row, item) for rows, entry in zip(self.item_rows, classes) for row, item in zip(rows, entry["items"])]
        groups: dict[str, tuple[Any, list[int]]] = {}
        every = [row for rows in self.class_rows.values() for row in rows]
        rules = [(*self._per_key(key), count) for key, count in self._asked.get("per", {}).items()]
        for name, only, count in sorted(rules, key=lambda rule: rule[1] is not None):  # a rule for one value overrides its column's
            members = group(self._table.column(name), every)
            members.pop("", None)
            for value in members if only is None else [find(f'value of "{name}"', as_label(only), members)]:
                groups[f"{name}:{value}"] = count, members[value]
        if self._asked.get("total") is not None:
            groups["total rows"] = self._asked["total"], every
        if not groups:
            return
        names = [dimension["name"] for dimension in self._dimensions]
        for _, item in sent:
            item["weights"] = dict(zip(names, item["weights"]))
        items = dict(sent)
        for name, (count, rows) in groups.items():
            least, most = count_range(count, name)
            self._dimensions.append({"name": name, **({"min": least} if least else {}), **({} if most is None else {"max": most})})
            for row in filter(items.__contains__, rows):
                items[row]["weights"][name] = 1

    def _per_key(self, key: Any) -> tuple[Any, Any]:
        if isinstance(key, str) and ":" in key and key not in self._table.names:
            key = tuple(key.split(":", 1))
        name, only = key if isinstance(key, tuple) else (key, None)
        return find("column", name, self._table.names), only


def _mark(cell: object) -> str:
    return cell.strip().lower() if isinstance(cell, str) else ""
