"""What the designer can do. Each takes the document's session, and raises a Problem if it cannot be done."""
from __future__ import annotations

import itertools
import re
from pathlib import Path
from typing import Any, Callable

import FreeCADGui as Gui
from PySide import QtCore, QtGui

from . import dialogs, drawing, fixes
from .faces import Pick, as_contacts, remember, selected_picks, surface_of
from .opening import open_file as open_file  # noqa: F401
from .session import Session, Task
from .study import Entry, Json, Problem, Study
from .study_file import entry_from, with_model


def _editor(session: Session, study: Study) -> Callable[[], None]:
    """What a form calls once it has changed `study`."""
    def keep() -> None:
        with session.reporting():
            Gui.Selection.clearSelection()
            session.edit(study)
    return keep


def _selection(session: Session, counts: tuple[int, ...]) -> list[Pick]:
    picks = selected_picks(session.assembly, session.document, counts)
    return picks if len(picks) == 2 else as_contacts(picks)


def _free_name(stem: str, study: Study) -> str:
    taken = {entry.keys["name"] for entry in study.requirements}
    return next(name for n in itertools.count(1) if (name := stem if n == 1 else f"{stem} {n}") not in taken)


def _is_hole(face: Any) -> bool:
    u0, u1, v0, v1 = face.ParameterRange
    middle = (u0 + u1) / 2, (v0 + v1) / 2
    return bool(face.normalAt(*middle).dot(face.valueAt(*middle) - face.Surface.Center) < 0)


def _likely_kind(picks: list[Pick]) -> str:
    if len(picks) == 4:
        return "angle"
    first, second = (pick.face for pick in picks)
    if surface_of(first) == surface_of(second) == "Plane":
        return "distance" if first.Surface.Axis.cross(second.Surface.Axis).Length < 1e-4 else "angle"
    if surface_of(first) == surface_of(second) == "Cylinder":
        apart = first.Surface.Center.distanceToLine(second.Surface.Center, second.Surface.Axis)
        if _is_hole(first) and _is_hole(second) and picks[0].instance is not picks[1].instance and apart < 1e-3:
            return "pattern"
        return "clearance" if apart < min(first.Surface.Radius, second.Surface.Radius) / 2 else "distance"
    return "distance"


def add_requirement(session: Session) -> None:
    study, picks = session.study, _selection(session, (2, 3, 4))
    kind = _likely_kind(picks)
    name = _free_name({"distance": "gap", "clearance": "fit"}.get(kind, kind), study)
    study.entries.append(Entry("requirement", [remember(pick) for pick in picks], {"name": name, "kind": kind}))
    dialogs.ask_requirement(study.entries[-1], study, _editor(session, study))


def add_joint(session: Session) -> None:
    study, picks = session.study, _selection(session, (2,))
    if picks[0].instance is picks[1].instance:
        raise Problem(f"Both faces are on {picks[0].instance.name}. For a joint, select faces of two parts.")
    round_both = all(surface_of(pick.face) in ("Cylinder", "Cone") for pick in picks)
    study.entries.append(Entry("joint", [remember(pick) for pick in picks],
                               {"kind": "coaxial" if round_both else "touch"}))
    dialogs.ask_joint(study.entries[-1], _editor(session, study))


def add_proposed_joints(session: Session, joints: list[Json]) -> None:
    """For macros, with the `joints` of a Problem."""
    study = session.study
    study.entries += [entry_from("joint", keys, study, session.assembly) for keys in joints]
    session.edit(study)


def take_fix(session: Session, fix: Json) -> None:
    study = session.study
    fixes.apply(fix, study, session.assembly)
    session.edit(study)


def remove_dimension(session: Session, name: str) -> None:
    study = session.study
    del study.dimensions[name]
    session.edit(study)


def _entry_for(finding: Json, session: Session, study: Study) -> Entry:
    scan = session.scan
    if scan is None or not session.is_current(scan) or scan["units"] != study.units:
        raise Problem("The model has changed since the scan. Scan it again.")
    limits = {} if finding["kind"] == "pattern" else {"tolerance": finding["assumed_tolerance"]}
    keys = {"name": _free_name(finding["name"], study), "kind": finding["kind"], **limits,
            "assumed": finding.get("assumed", True),
            **{end: {"at": finding[end], "part": finding[end + "_part"]} for end in ("from", "to")}}
    return entry_from("requirement", keys, study, session.assembly)


def add_finding(session: Session, finding: Json) -> None:
    """Makes a requirement of a scan's finding."""
    study = session.study
    study.entries.append(_entry_for(finding, session, study))
    dialogs.ask_requirement(study.entries[-1], study, _editor(session, study))


def add_findings(session: Session) -> None:
    """Takes those that a bare `tolsmith allocate` would, with their assumed tolerances."""
    study = session.study
    for finding in (session.scan or {}).get("requirements", []):
        if finding["selected"] and all(each.keys["name"] != finding["name"] for each in study.requirements):
            study.entries.append(_entry_for(finding, session, study))
    session.edit(study)


def edit_entry(session: Session, index: int) -> None:
    study = session.study
    if study.entries[index].table == "joint":
        dialogs.ask_joint(study.entries[index], _editor(session, study))
    else:
        dialogs.ask_requirement(study.entries[index], study, _editor(session, study))


def remove_entry(session: Session, index: int) -> None:
    study = session.study
    del study.entries[index]
    session.edit(study)


def reselect_entry(session: Session, index: int) -> None:
    study = session.study
    entry = study.entries[index]
    counts = (2, 3, 4) if entry.keys["kind"] == "angle" else (2,)
    entry.faces = [remember(pick) for pick in _selection(session, counts)]
    _editor(session, study)()


def edit_part(session: Session, key: str, name: str) -> None:
    study = session.study
    dialogs.ask_part(key, name, session.roles.get(name), study, _editor(session, study))


def count_item(session: Session, path: str, counted: bool) -> None:
    study = session.study
    study.counted[path] = counted
    session.edit(study)


def edit_settings(session: Session) -> None:
    study = session.study
    dialogs.ask_settings(study, _editor(session, study))


def _copy_all(files: dict[Path, bytes]) -> None:
    """No file is replaced until all are written."""
    opened = []
    for path, data in files.items():
        opened.append(QtCore.QSaveFile(str(path)))
        if not opened[-1].open(QtCore.QIODevice.WriteOnly) or opened[-1].write(data) != len(data):
            raise Problem(f"{path} cannot be written ({opened[-1].errorString()}). Choose another place.")
    for file in opened:
        if not file.commit():
            raise Problem(f"{file.fileName()} cannot be written ({file.errorString()}). Choose another place.")


def _export(session: Session, title: str, kinds: str, ending: str, files: Callable[[Path], dict[Path, bytes]]) -> None:
    if not session.study.requirements:
        raise Problem("There is nothing to export yet. Select two faces and add a requirement.")
    saved = session.document.FileName
    stem = Path(saved).stem if saved else re.sub(r"[^\w -]", "_", session.document.Label)

    def write(path: Path) -> None:
        written = files(path)
        _copy_all(written)
        session.message = "Wrote " + " and ".join(map(str, written))

    def start(path: Path) -> None:
        with session.reporting():
            session.start(session.delivery(lambda: write(path)))

    dialogs.ask_path(title, kinds, (Path(saved).parent if saved else Path.home()) / (stem + ending), start)


def export_step(session: Session) -> None:
    _export(session, "Export the annotated model", "STEP (*.step *.stp)", "-annotated.step",
            lambda path: {path: (session.folder / "out" / "annotated.step").read_bytes()})


def export_study(session: Session) -> None:
    def files(path: Path) -> dict[Path, bytes]:
        # Nobody was asked about replacing the model, so it takes a name that is free.
        names = (path.with_name(f"{path.stem}-model{f'-{n}' * (n > 1)}.step") for n in itertools.count(1))
        model = next(name for name in names if not name.exists())
        text = (session.folder / "study.toml").read_text(encoding="utf-8")
        return {path: with_model(text, model.name).encode(), model: (session.folder / "model.step").read_bytes()}

    _export(session, "Export the study for the command line", "Tolsmith study (*.toml)", ".toml", files)


def open_report(session: Session) -> None:
    def show() -> None:
        page = session.report
        if not page.is_file():
            raise Problem("The program wrote no report. Check in Tolsmith > Settings that it is the current one.")
        if not QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(str(page))):
            raise Problem(f"No browser could be started. Open {page} yourself.")

    session.start(session.delivery(show, with_report=True))


def make_drawings(session: Session) -> None:
    if not session.study.requirements:
        raise Problem("There is nothing to draw yet. Select two faces and add a requirement.")

    def task() -> Task:
        yield from session.delivery(lambda: None)
        session.stage = "Drawing the parts"
        for session.fraction in drawing.add_pages(session.document, session.result or {}, session.assembly):
            yield None
        session.message = "Each part with tolerances has its page in the tree. The pages follow every update."

    session.start(task())
