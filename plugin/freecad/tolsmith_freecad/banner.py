"""The panel's message, with a line for each fix that it offers."""
from __future__ import annotations

from typing import Callable

from PySide import QtCore, QtGui

from .dialogs import plain_label
from .study import Json

RED, AMBER, GREEN = "#fbdedb", "#fff1c9", "#dcf2e1"


class Banner:
    def __init__(self, take: Callable[[Json], None], chosen: Callable[[], None]) -> None:
        self.widget = QtGui.QWidget()
        self._take, self._chosen = take, chosen
        self._fixes: list[Json] = []
        self._shown = 0
        self._text = plain_label()
        self._text.setObjectName("message")
        self._text.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self._lines = QtGui.QWidget()
        self._column = QtGui.QVBoxLayout(self.widget)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addWidget(self._text)
        self._column.addWidget(self._lines)

    @property
    def fix(self) -> Json | None:
        """The one whose faces are to be shown."""
        return self._fixes[self._shown] if self._fixes else None

    def show(self, text: str, colour: str = RED, fixes: list[Json] | None = None) -> None:
        self._text.setText(text)
        self._text.setStyleSheet(f"background: {colour}; color: #1a1a1a; padding: 6px; border-radius: 4px")
        self.widget.setVisible(bool(text))
        if (fixes or []) == self._fixes:
            return
        self._fixes, self._shown = fixes or [], 0
        self._lines.setParent(None)
        self._lines.deleteLater()
        self._lines = QtGui.QWidget()
        grid = QtGui.QGridLayout(self._lines)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        for row, fix in enumerate(self._fixes):
            show = QtGui.QRadioButton(checked=row == 0, toolTip="Show its faces")
            take = QtGui.QPushButton("Add the proposed joints" if row == 0 and "[[joint]]" in fix["text"]
                                     else f"Take fix {row + 1}")
            show.clicked.connect(lambda *_, row=row: self._choose(row))
            take.clicked.connect(lambda *_, fix=fix: self._take(fix))
            for column, widget in enumerate((show, plain_label(fix["why"] + "."), take)):
                grid.addWidget(widget, row, column)
        self._column.addWidget(self._lines)
        self._lines.show()

    def _choose(self, row: int) -> None:
        self._shown = row
        self._chosen()
