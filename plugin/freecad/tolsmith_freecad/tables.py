"""The rows of the panel's tables."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Callable

from PySide import QtCore, QtGui

from . import phrases
from .assembly import Assembly
from .dialogs import tooltip
from .study import Json, Study

FIXING_KEYS = {"tolerance": "", "diameter_tolerance": "Ø "}


@dataclass
class Row:
    key: tuple[Any, ...]  # what it stands for; the first word says what kind of thing
    cells: list[str]  # with one cell, it spans the table
    colour: str = ""
    ticked: bool | None = None
    children: list[Row] = field(default_factory=list)
    is_open: bool = True


def result_rows(result: Json) -> list[Row]:
    dimensions = {dimension["id"]: dimension for dimension in result["dimensions"]}
    rows = []
    for index, requirement in enumerate(result["requirements"]):
        heading = f"{requirement['name']}: {requirement['shown']['limits']}" + " (assumed)" * requirement["assumed"]
        rows.append(Row(("requirement", index, ""), [heading], result["palette"]["requirement"]))
        for link in phrases.links_of(requirement):
            each = dimensions[link["dimension"]]
            shown = {**each["shown"], **link["shown"]}
            rows[-1].children.append(Row(("requirement", index, each["id"]), [
                each["part"] + f" ×{link['uses']}" * (link["uses"] > 1), shown["nominal"],
                shown["tolerance"] + " *" * each["assumed"], each.get("grade", ""), shown["sensitivity"],
                shown["share"], shown["cost"], each["label"]], shown["colour"]))
        for number, rival in enumerate(phrases.rivals_of(requirement)):
            rows[-1].children.append(Row(("rival", index, number),
                                         [f"Rival {number + 1}: {' → '.join(rival['instances'])}"]))
    return rows


def entry_rows(study: Study) -> list[Row]:
    return [Row(("entry", index), [
        entry.keys.get("name", "joint"), entry.keys["kind"],
        phrases.asked(entry.keys) if entry.table == "requirement" else "",
        "; ".join(f"{face.label}, Face{face.number}" for face in entry.faces)])
        for index, entry in enumerate(study.entries)] + [
        Row(("dimension", name), ["fix", "dimension", "allocated", name]) for name in study.dimensions]


def part_rows(study: Study, assembly: Assembly, roles: dict[str, Json]) -> list[Row]:
    def row(key: str, name: str, count: str) -> Row:
        keys = study.parts[key].keys if key in study.parts else {}
        bought = [prefix + phrases.typed(keys[each]) for each, prefix in FIXING_KEYS.items() if each in keys]
        bought += [str(keys[each]) for each in ("process",) if each in keys]
        bought += ["assumed"] * bool(keys.get("assumed"))
        guess = {} if "role" in keys else roles.get(name, {})
        role = keys.get("role") or guess.get("role", "") + "?" * (guess.get("role", "made") != "made")
        return Row(("part", key, name), [name, count, role, str(keys.get("material", "")), ", ".join(bought),
                                         guess.get("evidence", "")])

    rows = [row(part.key, part.name, str(len(part.instances))) for part in assembly.parts]
    rows += [row(group.key, group.name, "group") for group in assembly.groups]
    present = {part.key for part in assembly.named}
    rows += [row(key, part.label, "gone") for key, part in study.parts.items() if key not in present]
    objects = [Row(("item", item.path), [f"{item.label} ({item.path.rstrip('.')}{', hidden' * item.hidden})"],
                   ticked=item.counted) for item in assembly.items]
    return rows + [Row(("objects",), ["Objects that are in the assembly"], children=objects, is_open=False)]


def scan_rows(scan: Json) -> list[Row]:
    def rows(group: str) -> list[Row]:
        return [Row(("finding", group, index), [
            each["name"], phrases.figure(each["nominal"]), each.get("reason") or "; ".join(each["remarks"])])
            for index, each in enumerate(scan[group])]

    return [Row((group,), [f"{title} ({len(scan[group])})"], children=rows(group), is_open=is_open)
            for group, title, is_open in (("requirements", "Gaps and fits, the likeliest first", True),
                                          ("undetermined", "Gaps that need a joint", not scan["requirements"]))]


class Table:
    """A tree of rows that keeps its selection and its open branches when it is filled again."""

    def __init__(self, name: str, columns: list[str], numbers: range, chosen: Callable[[], None]) -> None:
        self.widget = QtGui.QTreeWidget()
        self.widget.setObjectName(name)
        self.widget.setHeaderLabels(columns)
        self.widget.setIndentation(12)
        self.widget.setTextElideMode(QtCore.Qt.ElideMiddle)
        self.widget.header().setStretchLastSection(True)
        self.widget.itemSelectionChanged.connect(chosen)
        self._numbers = numbers
        self._rows: list[Row] = []
        self._items: list[tuple[Any, Row]] = []

    @property
    def chosen(self) -> tuple[Any, ...]:
        return next((row.key for item, row in self._items if item.isSelected()), ("",))

    def key_of(self, item: Any) -> tuple[Any, ...]:
        return next(row.key for own, row in self._items if own is item)

    def scroll_to(self, key: tuple[Any, ...]) -> None:
        for item in (item for item, row in self._items if row.key == key):
            self.widget.scrollToItem(item, QtGui.QAbstractItemView.PositionAtTop)

    def fill(self, rows: list[Row]) -> None:
        if rows == self._rows:
            return
        chosen, opened = self.chosen, {row.key: item.isExpanded() for item, row in self._items if row.children}
        self.widget.blockSignals(True)
        self._rows, self._items = rows, []
        self.widget.clear()
        for row in rows:
            self._add(self.widget, row)
        for item, row in self._items:
            item.setExpanded(opened.get(row.key, row.is_open))
            item.setSelected(row.key == chosen)
        for column in range(self.widget.columnCount()):
            self.widget.resizeColumnToContents(column)
        self.widget.setColumnWidth(0, min(self.widget.columnWidth(0), 300 if self.widget.columnCount() < 5 else 190))
        self.widget.blockSignals(False)

    def _add(self, parent: Any, row: Row) -> None:
        item = QtGui.QTreeWidgetItem(parent, row.cells)
        self._items.append((item, row))
        for column, text in enumerate(row.cells):
            item.setToolTip(column, tooltip(text) if text else "")
            if column in self._numbers:
                item.setTextAlignment(column, QtCore.Qt.AlignRight | QtCore.Qt.AlignVCenter)
        if len(row.cells) == 1:
            font = item.font(0)
            font.setBold(row.ticked is None and row.key[0] != "rival")
            item.setFont(0, font)
            item.setFirstColumnSpanned(True)
        if row.colour:
            swatch = QtGui.QPixmap(10, 10)
            swatch.fill(QtGui.QColor(row.colour))
            item.setIcon(0, QtGui.QIcon(swatch))
        if row.ticked is not None:
            item.setCheckState(0, QtCore.Qt.Checked if row.ticked else QtCore.Qt.Unchecked)
        for child in row.children:
            self._add(item, child)
