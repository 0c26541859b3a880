"""The workbench, its commands, and the sessions of the open documents."""
from __future__ import annotations

import functools
from pathlib import Path
from typing import Any, Callable

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore

from . import actions, dialogs, icon
from .panel import Panel
from .session import Session, problem_of


class Controller:
    """Gives the panel the active document's session, and observes FreeCAD's documents."""

    def __init__(self) -> None:
        self.panel = Panel()
        self._sessions: dict[str, Session] = {}
        self._settle = QtCore.QTimer(singleShot=True, interval=250)  # one look after a burst of changes
        self._settle.timeout.connect(self.refresh)
        App.addDocumentObserver(self)

    def session(self) -> Session:
        document = App.ActiveDocument
        if document.Name not in self._sessions:
            self._sessions[document.Name] = Session(document, self.refresh)
        return self._sessions[document.Name]

    def refresh(self) -> None:
        self._settle.stop()
        if App.ActiveDocument and (App.isRestoring() or App.ActiveDocument.Recomputing):
            self._settle.start()
            return
        self.panel.session = self.session() if App.ActiveDocument else None
        if self.panel.session:
            self.panel.session.mark_pages()
        self.panel.refresh()

    def show(self) -> None:
        self.panel.dock.show()
        self.panel.dock.raise_()
        self.refresh()

    def open(self, path: Path) -> None:
        try:
            actions.open_file(path, self.session)
        except Exception as error:
            if App.ActiveDocument:
                self.session().message = problem_of(error)
            else:
                self.panel.idle_message = str(problem_of(error))
        self.show()

    def _model_changed(self, *_: object) -> None:
        for session in self._sessions.values():  # all of them, since links lead from one document to another
            session.model_changed()
        self._settle.start()

    slotChangedObject = slotDeletedObject = slotRecomputedDocument = _model_changed

    def slotActivateDocument(self, document: Any) -> None:
        self.panel.idle_message = ""
        self._settle.start()

    def slotUndoDocument(self, document: Any) -> None:
        if document.Name in self._sessions:
            self._sessions[document.Name].undone()
        self._model_changed()

    slotRedoDocument = slotUndoDocument

    def slotDeletedDocument(self, document: Any) -> None:
        session = self._sessions.pop(document.Name, None)
        if session:
            session.close()
        if session is self.panel.session:
            self.panel.session = None
            self.panel.overlay.clear()
        self._model_changed()


@functools.lru_cache(maxsize=None)
def controller() -> Controller:
    return Controller()


class Command:
    def __init__(self, picture: str, text: str, tip: str, action: Callable[[Session], None] | None) -> None:
        self._resources = {"Pixmap": icon(picture), "MenuText": text, "ToolTip": tip, "CmdType": "NoTransaction"}
        self._action = action

    def GetResources(self) -> dict[str, str]:
        return self._resources

    def IsActive(self) -> bool:
        return self._action is None or App.ActiveDocument is not None

    def Activated(self) -> None:
        controller().show()
        if self._action:
            controller().panel.act(self._action)


class OpenCommand(Command):
    def Activated(self) -> None:
        def start(path: Path) -> None:
            QtCore.QTimer.singleShot(0, lambda: controller().open(path))  # once the dialog has closed

        controller().show()
        dialogs.ask_path("Open a model or a study", "STEP or study (*.step *.stp *.STEP *.STP *.stpZ *.toml)", None,
                         start)


COMMANDS = {
    "Tolsmith_Open": OpenCommand("open", "Open model or study…",
                                 "Open a STEP assembly with its parts' names, or a study with its model", None),
    "Tolsmith_AddRequirement": Command("requirement", "Add requirement…",
                                       "Hold the gap, fit or angle of the selected faces", actions.add_requirement),
    "Tolsmith_AddJoint": Command("joint", "Add joint…", "Say how the two selected faces locate their parts",
                                 actions.add_joint),
    "Tolsmith_Scan": Command("scan", "Scan", "Find the assembly's gaps and fits",
                             lambda session: session.start(session.scanning())),
    "Tolsmith_Allocate": Command("allocate", "Allocate or update", "Find the model's cheapest tolerances",
                                 lambda session: session.start(session.allocation())),
    "Tolsmith_ExportStep": Command("export", "Export annotated STEP…", "Save the model with its tolerances as AP242",
                                   actions.export_step),
    "Tolsmith_Drawings": Command("drawing", "Make drawings", "Put each part's tolerances on a TechDraw page",
                                 actions.make_drawings),
    "Tolsmith_Report": Command("report", "Open report", "Show the whole result in the browser", actions.open_report),
    "Tolsmith_ExportStudy": Command("export", "Export study…", "Save the study and the model for the command line",
                                    actions.export_study),
    "Tolsmith_Settings": Command("tolsmith", "Settings…", "Material, unit, shop rate, and the program's path",
                                 actions.edit_settings),
    "Tolsmith_Panel": Command("tolsmith", "Show panel", "Show the table of tolerances", None),
}
IN_TOOLBAR = 8


def install(workbench: Any) -> None:
    for name, command in COMMANDS.items():
        Gui.addCommand(name, command)
    workbench.appendToolbar("Tolsmith", list(COMMANDS)[:IN_TOOLBAR])
    workbench.appendMenu("&Tolsmith", list(COMMANDS))
