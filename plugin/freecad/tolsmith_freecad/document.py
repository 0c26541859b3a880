"""The object in the document that holds the study and its last result."""
from __future__ import annotations

from typing import Any, Callable

import FreeCAD as App
import FreeCADGui as Gui

from . import icon

HIDDEN_OUTPUT = 4 | 8  # a property that the editor does not list, and whose change asks for no recompute


class StudyView:
    """The study's entry in the tree. Documents store this class's name."""

    def attach(self, view: Any) -> None:
        from pivy import coin
        view.addDisplayMode(coin.SoGroup(), "Dimensions")  # without a mode, the space bar cannot show and hide it

    def getDisplayModes(self, view: Any) -> list[str]:
        return ["Dimensions"]

    def getIcon(self) -> str:
        return icon("tolsmith")

    def doubleClicked(self, view: Any) -> bool:
        Gui.activateWorkbench("TolsmithWorkbench")
        Gui.runCommand("Tolsmith_Panel")
        return True

    def dumps(self) -> None:
        """It has no state of its own."""

    def loads(self, state: None) -> None:
        """It has no state of its own."""

    __getstate__, __setstate__ = dumps, loads  # their names before FreeCAD 0.21.2


def holder(document: Any) -> Any:
    return next((obj for obj in document.Objects
                 if obj.TypeId == "App::FeaturePython" and hasattr(obj, "TolsmithStudy")), None)


def stored(document: Any) -> tuple[str, str]:
    """The texts of the study and the result; either may be empty."""
    obj = holder(document)
    return ("", "") if obj is None else (obj.TolsmithStudy, obj.TolsmithResult)


def store(document: Any, action: str, study: str, result: str, also: Callable[[], None] = lambda: None) -> None:
    """Writes both, and does `also`, as one step to undo; or as part of the step that another tool has open."""
    if stored(document) == (study, result):
        return
    own_step = not document.HasPendingTransaction and not App.getActiveTransaction()
    if own_step:
        document.openTransaction(action)
    obj = holder(document)
    if obj is None:
        obj = document.addObject("App::FeaturePython", "ToleranceStudy")
        obj.Label = "Tolerance study"
        for name in ("TolsmithStudy", "TolsmithResult"):
            obj.addProperty("App::PropertyString", name, "Tolsmith", "JSON, with a format number", HIDDEN_OUTPUT)
        obj.ViewObject.Proxy = StudyView()
    obj.TolsmithStudy, obj.TolsmithResult = study, result
    obj.purgeTouched()
    also()
    if own_step:
        document.commitTransaction()
