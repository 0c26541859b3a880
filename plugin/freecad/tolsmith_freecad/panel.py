"""The docked panel. It shows one session, and keeps the 3-D overlay in step with the chosen row."""
from __future__ import annotations

from typing import Any, Callable

import FreeCADGui as Gui
from PySide import QtCore, QtGui

from . import actions, fixes, phrases, scene, tables
from .banner import AMBER, GREEN, RED, Banner
from .dialogs import plain_label
from .document import holder
from .faces import recall
from .overlay import Overlay
from .session import Session, problem_of
from .study import Json, Problem

WELCOME = "Select two faces and press “Add requirement”, or press “Scan” to be shown the gaps and fits."
STALE = "The model has changed since these tolerances were allocated. Press Update."
DRAFT = "Your last change is not in the document yet. It will be once it allocates."
RESULT, STUDY, PARTS, SCAN = range(4)


def _box(layout: Any, *children: Any) -> Any:
    widget = QtGui.QWidget()
    widget.setLayout(layout)
    layout.setContentsMargins(2, 2, 2, 2)
    for child in children:
        if child is None:
            layout.addStretch()
        else:
            layout.addWidget(child)
    return widget


def _column(*children: Any) -> Any:
    return _box(QtGui.QVBoxLayout(), *children)


def _row(*children: Any) -> Any:
    return _box(QtGui.QHBoxLayout(), *children)


def notes_of(result: Json, index: int) -> str:
    requirement = result["requirements"][index]
    warnings = [warning["message"] for warning in result["warnings"]]
    stack = (f"{requirement['name']}: nominal {phrases.figure(requirement['nominal'])}. The {requirement['stack']} "
             f"stack gives {requirement['shown']['stack']}; ±{phrases.figure(requirement['tolerance'])} is allowed.")
    if requirement["kind"] == "pattern":
        stack = f"{requirement['name']}: {requirement['shown']['stack']}."
    assumed = ["A tolerance marked * rests on an assumed one. Give the real ones in the Study and Parts tabs."] * any(
        dimension["assumed"] for dimension in result["dimensions"])
    sections = {"Warnings": warnings, "Stack": [stack, " → ".join(requirement["instances"])],
                "Assumptions": assumed + result["notes"] + result["assumptions"] + requirement["assumptions"]}
    text = "\n\n".join(title + "".join(f"\n• {line}" for line in lines) for title, lines in sections.items() if lines)
    return text.replace("set batch = true on the part", "say so in the Parts tab")


class Panel:
    def __init__(self) -> None:
        self.session: Session | None = None
        self.overlay = Overlay()
        self.idle_message = ""  # shown while no document is open
        self._buttons: dict[str, Any] = {}
        self._banner = Banner(lambda fix: self.act(lambda session: actions.take_fix(session, fix)), self._fix_chosen)
        self._summary = plain_label()
        self._fix_shown = False  # its faces stand in for those of the chosen row
        self._message: object = None
        self._notes = QtGui.QPlainTextEdit(readOnly=True)
        self._progress, self._stage = QtGui.QProgressBar(textVisible=False), plain_label()
        self._stage.setWordWrap(False)
        self._see_through = QtGui.QCheckBox("See through", checked=True)
        self._see_through.toggled.connect(lambda _: self.refresh())
        self._tables = [
            tables.Table("result", ["Part", "Nominal", "Tolerance", "Grade", "Sens.", "Share", "Minutes", "Dimension"],
                         range(1, 7), self._row_chosen),
            tables.Table("study", ["Name", "Kind", "Tolerance", "Faces"], range(0), self._row_chosen),
            tables.Table("parts", ["Part", "Count", "Role", "Material", "Bought", "Why that role"], range(1, 2),
                         self._row_chosen),
            tables.Table("scan", ["Between", "Size", "Remarks"], range(1, 2), self._row_chosen)]
        self._busy = _row(self._stage, self._progress, self._button("Cancel", Session.cancel))
        self._tabs = self._make_tabs()
        self._remedies = _row(self._button("Discard the change", Session.discard), None)
        self.dock = QtGui.QDockWidget("Tolsmith", Gui.getMainWindow(), objectName="Tolsmith")
        self.dock.setWidget(_column(
            _row(self._button("Add requirement", actions.add_requirement), self._button("Add joint", actions.add_joint),
                 self._button("Scan", lambda each: each.start(each.scanning())),
                 self._button("Update", lambda each: each.start(each.allocation())), None,
                 self._button("Zoom to chain", lambda _: self.overlay.look()), self._see_through),
            self._busy, self._banner.widget, self._remedies, self._tabs))
        Gui.getMainWindow().addDockWidget(QtCore.Qt.RightDockWidgetArea, self.dock)
        Gui.getMainWindow().resizeDocks([self.dock], [600], QtCore.Qt.Horizontal)
        self.dock.visibilityChanged.connect(lambda _: QtCore.QTimer.singleShot(0, self.refresh))

    def _make_tabs(self) -> Any:
        def on_row(tab: int, act: Callable[..., None]) -> Callable[[Session], None]:
            return lambda session: act(session, *self._tables[tab].chosen[1:])

        def add_finding(session: Session, group: str, index: int) -> None:
            actions.add_finding(session, (session.scan or {})[group][index])

        def remove(session: Session) -> None:
            kind, key = self._tables[STUDY].chosen
            if kind == "entry":
                actions.remove_entry(session, key)
            else:
                actions.remove_dimension(session, key)

        result, study, parts, scan = (table.widget for table in self._tables)
        split = QtGui.QSplitter(QtCore.Qt.Vertical)
        split.addWidget(result)
        split.addWidget(self._notes)
        split.setSizePolicy(QtGui.QSizePolicy.Expanding, QtGui.QSizePolicy.Expanding)
        tabs = QtGui.QTabWidget()
        tabs.addTab(_column(self._summary, split), "Result")
        tabs.addTab(_column(study, _row(self._button("Edit…", on_row(STUDY, actions.edit_entry)),
                                        self._button("Use selected faces", on_row(STUDY, actions.reselect_entry)),
                                        self._button("Remove", remove), None,
                                        self._button("Settings…", actions.edit_settings))), "Study")
        tabs.addTab(_column(parts, _row(self._button("Material or bought…", on_row(PARTS, actions.edit_part)), None)),
                    "Parts")
        tabs.addTab(_column(scan, _row(self._button("Add as requirement…", on_row(SCAN, add_finding)),
                                       self._button("Add the likeliest", actions.add_findings), None)), "Scan")
        for table, name in ((study, "Edit…"), (parts, "Material or bought…"), (scan, "Add as requirement…")):
            table.itemDoubleClicked.connect(lambda *_, name=name: self._buttons[name].click())
        parts.itemChanged.connect(self._ticked)
        tabs.currentChanged.connect(lambda _: self.refresh())
        return tabs

    def _button(self, text: str, act: Callable[[Session], None]) -> Any:
        button = self._buttons[text] = QtGui.QPushButton(text)
        button.clicked.connect(lambda *_: self.act(act))
        return button

    def _fix_chosen(self) -> None:
        self._fix_shown = True
        self.refresh()

    def _row_chosen(self) -> None:
        self._fix_shown = False
        if self.session and isinstance(self.session.message, Problem):
            self.session.message.instances = []  # the row's faces take over from the free part
        self.refresh()

    def _ticked(self, item: Any, _: int) -> None:
        path, counted = self._tables[PARTS].key_of(item)[1], item.checkState(0) == QtCore.Qt.Checked
        # Later, since the table is filled anew and this item goes.
        QtCore.QTimer.singleShot(0, lambda: self.act(lambda session: actions.count_item(session, path, counted)))

    def act(self, action: Callable[[Session], None]) -> None:
        if self.session and (not self.session.opening or action is Session.cancel):
            with self.session.reporting():
                action(self.session)

    def refresh(self) -> None:
        session = self.session
        self._busy.setVisible(bool(session and session.stage))
        if session and session.stage:  # the rest can wait for the end of the run
            self._stage.setText(session.stage + "…")
            self._progress.setRange(0, 0 if session.fraction is None else 100)
            self._progress.setValue(round(100 * (session.fraction or 0)))
            self._announce("", RED, [], False)
            self._buttons["Cancel"].setEnabled(True)
        elif session and self.dock.isVisible():
            try:
                self._show(session)
            except Exception as error:
                self._show_nothing(str(problem_of(error)))
        else:
            self._show_nothing(self.idle_message)

    def _show_nothing(self, message: str) -> None:
        self.overlay.clear()
        self._announce(message, RED, [], False)
        self._summary.setText("" if self.session else "Open a model first.")
        self._notes.clear()
        for table in self._tables:
            table.fill([])
        self._enable_buttons()

    def _announce(self, text: str, colour: str, offered: list[Json], is_draft: bool) -> None:
        self._banner.show(text, colour, offered)
        self._remedies.setVisible(is_draft)

    def _enable_buttons(self) -> None:
        kinds = [table.chosen[0] for table in self._tables]
        needs = {"Edit…": {"entry"}, "Use selected faces": {"entry"}, "Remove": {"entry", "dimension"},
                 "Material or bought…": {"part"}, "Add as requirement…": {"finding"}}
        for name, button in self._buttons.items():
            button.setEnabled(self.session is not None and (name not in needs or not needs[name].isdisjoint(kinds)))
        self._buttons["Add the likeliest"].setEnabled(bool(self.session and self.session.scan))

    def _show(self, session: Session) -> None:
        study, result = session.study, session.result
        current = session.is_current(result) and not session.draft
        for table, rows in zip(self._tables, (
                tables.result_rows(result) if result else [], tables.entry_rows(study),
                tables.part_rows(study, session.assembly, session.roles),
                tables.scan_rows(session.scan) if session.scan else [])):
            table.fill(rows)
        self._tables[RESULT].widget.setEnabled(current)
        self._summary.setEnabled(current or not result)
        self._summary.setText(f"{result['shown']['summary']} {result['verdict']}" if result else WELCOME)
        self._notes.setPlainText(notes_of(result, self._requirement(result)) if result and current else "")
        if result and session.news == "result" and not self._tables[RESULT].chosen[0]:
            self._tables[RESULT].scroll_to(("requirement", self._requirement(result), ""))  # as the view does
        self._turn_to_news(session)
        self._enable_buttons()
        self._tell(session, result, current)
        views = Gui.getDocument(session.document.Name).mdiViewsOfType("Gui::View3DInventor")
        view = next((each for each in views if each is Gui.ActiveDocument.ActiveView), views[0] if views else None)
        free = session.message.instances if isinstance(session.message, Problem) else []
        accents = self._fix_marks(session) if self._fix_shown or free else []
        marks = (scene.instance_marks(free, session.assembly, scene.FREE) if free or accents else
                 self._marks(session, result if current else None))
        self.overlay.show(view, marks, self._see_through.isChecked(), accents)

    def _tell(self, session: Session, result: Json | None, current: bool) -> None:
        """Puts the most urgent news in the banner."""
        message, is_draft = session.message, session.draft is not None
        if isinstance(message, Problem):
            self._announce(str(message) + f"\n\n{DRAFT}" * is_draft, RED, message.fixes, is_draft)
        elif is_draft or (result and not current):
            self._announce(DRAFT if is_draft else STALE, AMBER, [], is_draft)
        elif message:
            self._announce(message, GREEN, [], False)
        else:  # a warning that proposes a joint asks the designer to choose between two chains
            doubt: Json = next((each for each in (result or {}).get("warnings", []) if each.get("fixes")), {})
            self._announce(doubt.get("message", ""), AMBER, doubt.get("fixes", []), False)

    def _turn_to_news(self, session: Session) -> None:
        """Shows the tab of a run that has just ended."""
        news, session.news = session.news, ""
        if news or session.message is not self._message:
            self._message, self._fix_shown = session.message, isinstance(session.message, Problem)
        # Who is setting one part after another stays in that tab.
        if news == "scan" or (news and self._tables[self._tabs.currentIndex()].chosen[0] != "part"):
            self._tabs.blockSignals(True)
            self._tabs.setCurrentIndex(SCAN if news == "scan" else RESULT)
            self._tabs.blockSignals(False)

    def _requirement(self, result: Json) -> int:
        chosen = self._tables[RESULT].chosen
        return int(chosen[1]) if chosen[0] else len(result["requirements"]) - 1

    def _fix_marks(self, session: Session) -> list[scene.Mark]:
        try:
            faces = fixes.faces_of(self._banner.fix, session.study, session.assembly) if self._banner.fix else []
        except (Problem, LookupError):  # the model has changed since
            return []
        return [scene.Mark(scene.MEASURED, faces)] if faces else []

    def _marks(self, session: Session, result: Json | None) -> list[scene.Mark]:
        assembly, chosen = session.assembly, self._tables[self._tabs.currentIndex()].chosen
        if chosen[0] == "finding" and session.scan and session.is_current(session.scan):
            return scene.finding_marks(session.scan[chosen[1]][chosen[2]], session.scan, assembly)
        if chosen[0] in ("part", "item"):
            names = [each.name for each in assembly.instances
                     if chosen[1] in (each.part.key, each.item.path, *(up.key for up in each.item.groups))]
            return scene.instance_marks(names, assembly, scene.CHOSEN)
        if chosen[0] == "entry":
            entry = session.study.entries[chosen[1]]
            try:
                picks = [recall(assembly, face) for face in entry.faces]
            except Problem as problem:
                return scene.instance_marks(problem.instances, assembly, scene.FREE)
            return scene.pick_marks(picks, entry.keys.get("name", "joint"), entry.keys["kind"])
        if result is None or not holder(session.document).Visibility:
            return []
        if chosen[0] == "rival":
            return scene.rival_marks(result, result["requirements"][chosen[1]], chosen[2], assembly)
        dimension = chosen[2] if chosen[0] == "requirement" else ""
        return scene.chain_marks(result, result["requirements"][self._requirement(result)], assembly, dimension)
