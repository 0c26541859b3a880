"""Opens a STEP file, or a study with its model, as a new document.

The program reads the model, and the document is built from its parts one at a time. FreeCAD's own import would hold
up the window, drop the names of bodies, and in 1.0 make copies of a repeated part.
"""
from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any, Callable, Generator, Iterator

import FreeCAD as App
import FreeCADGui as Gui
import Part as Shapes
from PySide import QtCore

from .session import Session, Task
from .study import Json, Problem
from .study_file import read_toml, study_from


def _placement(instance: Json, model: Path) -> Any:
    x, y, z, origin = (App.Vector(*instance[key]) for key in ("x", "y", "z", "origin"))
    if x.cross(y).dot(z) < 0:
        raise Problem(f"{model.name} places “{instance['name']}” mirrored, and no link of FreeCAD's may mirror or "
                      "scale a part and still share its tolerances. Use `tolsmith view` or `tolsmith allocate`, or "
                      "export that part as one of its own.")
    return App.Placement(origin, App.Rotation(x, y, z, "ZXY"))


class _Builder:
    def __init__(self, document: Any, split: Json) -> None:
        self._document, self._split = document, split
        self._labels: set[str] = set()
        self._members: dict[int, list[Any]] = {}  # by group

    def _add(self, kind: str, name: str) -> Any:
        """FreeCAD would make "Bearing 6205" of a second "Bearing 6204"."""
        obj = self._document.addObject(kind, "Assembly" if kind == "App::LinkGroup" else "Component")
        obj.Label = next(label for n in range(1, len(self._labels) + 2)
                         if (label := name if n == 1 else f"{name} #{n}") not in self._labels)
        self._labels.add(obj.Label)
        return obj

    def add_instances(self, folder: Path, places: list[Any]) -> Iterator[float]:
        made: dict[int, Any] = {}
        for done, (instance, place) in enumerate(zip(self._split["instances"], places)):
            yield done / len(places)
            part = self._split["parts"][instance["part"]]
            if instance["part"] in made:
                obj = self._add("App::Link", instance["name"])
                obj.LinkedObject = made[instance["part"]]
            else:
                obj = made[instance["part"]] = self._add("Part::Feature", part["name"])
                obj.Shape = Shapes.read(str(folder / part["file"]))
                if "colour" in part:
                    obj.ViewObject.ShapeColor = tuple(float(min(1, max(0, each))) for each in part["colour"])
            obj.Placement = place
            self._members.setdefault(instance["group"], []).append((done, obj))

    def add_groups(self, name: str) -> None:
        """A product that is one solid needs none."""
        groups = self._split["groups"]
        children = Counter(group.get("parent") for group in groups)
        needed = [i for i in range(len(groups)) if i == 0 or children[i] or len(self._members.get(i, [])) > 1]
        made = {i: self._add("App::LinkGroup", groups[i]["name"] or name) for i in needed}
        for index in reversed(range(len(groups))):
            members = sorted(self._members.get(index, []), key=lambda member: int(member[0]))
            if index in made and members:
                made[index].ElementList = [obj for _, obj in members]
                members = [(members[0][0], made[index])]
            self._members.setdefault(groups[index].get("parent", -1), []).extend(members)


def _build(session: Session, model: Path) -> Generator[list[str] | None, Json, None]:
    session.stage = f"Reading {model.name}"
    split = yield ["split", str(model.absolute()), "--out", "parts"]
    if "error" in split:
        raise Problem(f"There is no solid in {model.name} that can be read. {split['error']['message']}")
    builder = _Builder(session.document, split)
    session.stage = "Building the document"
    for session.fraction in builder.add_instances(session.folder / "parts",
                                                  [_placement(each, model) for each in split["instances"]]):
        yield None
    builder.add_groups(model.stem)
    session.document.recompute()
    view = Gui.getDocument(session.document.Name).ActiveView
    view.viewIsometric()
    view.fitAll()
    session.roles = {part["name"]: part for part in split["parts"]}
    if split["warnings"]:
        session.message = Problem("\n".join(warning["message"] for warning in split["warnings"]))


def _wait_for(session: Session, model: Path) -> bool:
    """Lets the window run until the document is built. False if that is cancelled."""
    loop = QtCore.QEventLoop()
    outcome: list[Exception | None] = []

    def task() -> Task:
        try:
            yield from _build(session, model)
            outcome.append(None)
        except Exception as error:
            outcome.append(error)

    with session.reporting():  # which shows the progress
        session.start(task())
        session.opening = True
    watch = QtCore.QTimer(interval=20)
    watch.timeout.connect(lambda: session.stage or loop.quit())
    watch.start()
    loop.exec_()
    watch.stop()
    session.opening = False
    if outcome and outcome[0]:
        raise outcome[0]
    if not outcome and isinstance(session.message, Problem):  # the program did not start
        raise session.message
    return bool(outcome)


def open_file(path: Path, session_of: Callable[[], Session]) -> None:
    """If the model cannot be read, or the designer cancels, no document is left."""
    data = read_toml(path) if path.suffix.lower() == ".toml" else None
    model = path.parent / data["model"] if data else path
    if not model.is_file():
        raise Problem(f"The model {model} is not there. Check the study's `model` line.")
    before, document = App.ActiveDocument and App.ActiveDocument.Name, App.newDocument(path.stem)
    document.Label = path.stem
    session, built = session_of(), False
    try:
        built = _wait_for(session, model)
    finally:
        if not built and not session.closed:
            App.closeDocument(document.Name)
        if not built and before in App.listDocuments():
            App.setActiveDocument(before)
    if built and data:
        session.edit(study_from(data, path, session.assembly))
