"""The forms. Each opens without stopping the window, and calls back only on OK."""
from __future__ import annotations

import html
from pathlib import Path
from typing import Any, Callable

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtGui

from . import phrases
from .program import PREFERENCES, chosen_program
from .study import Entry, Json, PartSettings, Problem, Study

MATERIALS = ["low-carbon steel", "medium-carbon steel", "alloy steel", "stainless steel", "cast iron", "aluminium",
             "brass", "titanium"]
REQUIREMENT_KINDS = {"distance": "Distance between planes, axes or centres",
                     "clearance": "Clearance: a hole's diameter less the shaft's", "angle": "Angle, in degrees",
                     "float": "Float: the whole travel across two facing planes",
                     "pattern": "Pattern: the fasteners go through these holes and their like"}
ROLES = ("made", "bought", "bearing", "fastener", "soft")
PROCESSES = ("sheet", "printed", "moulded", "cast")
JOINT_KINDS = {"touch": "Touch: the faces rest on each other", "coaxial": "Coaxial: the faces share an axis",
               "fixed": "Fixed: the parts stay as they are modelled",
               "ignore": "Ignore: the faces touch, but locate nothing"}


def plain_label(text: str = "") -> Any:
    label = QtGui.QLabel()
    label.setTextFormat(QtCore.Qt.PlainText)
    label.setWordWrap(True)
    label.setText(text)
    return label


def tooltip(text: str) -> str:
    """Qt takes a tooltip for HTML if it looks like it."""
    return f"<qt>{html.escape(text)}</qt>"


class Form:
    """Fields for the keys of a study. A field that is left as it was keeps its value, in whatever form it had."""

    def __init__(self, title: str, about: str, keys: Json) -> None:
        self._dialog = QtGui.QDialog(Gui.getMainWindow())
        self._dialog.setWindowTitle(title)
        self._dialog.setMinimumWidth(480)
        self._rows = QtGui.QFormLayout(self._dialog)
        self._rows.addRow(plain_label(about))
        self._keys = keys
        self._readers: dict[str, Callable[[], Any]] = {}

    def _add(self, key: str, label: str, widget: Any, read: Callable[[], Any]) -> Any:
        widget.setObjectName(key)
        self._rows.addRow(label, widget)
        self._readers[key] = read
        return widget

    def text(self, key: str, label: str, hint: str = "", convert: Callable[[str], Any] = str) -> Any:
        old = self._keys.get(key, "")
        shown = phrases.typed(old) if key.endswith("tolerance") and convert is str else str(old)
        field = QtGui.QLineEdit(shown)
        field.setPlaceholderText(hint)

        def read() -> Any:
            text = field.text().strip()
            try:
                return old if text == shown else convert(text) if text else ""
            except ValueError:
                raise Problem(f"{label}: “{text}” is not a plain number. Write it like 0.25, with a point.") from None

        return self._add(key, label, field, read)

    def number(self, key: str, label: str, hint: str = "") -> Any:
        return self.text(key, label, hint, _finite)

    def choice(self, key: str, label: str, choices: dict[str, str]) -> Any:
        box = QtGui.QComboBox()
        old = self._keys.get(key, next(iter(choices)))
        for value, text in {**choices, old: choices.get(old, old)}.items():
            box.addItem(text, value)
        box.setCurrentIndex(box.findData(old))
        return self._add(key, label, box, box.currentData)

    def flag(self, key: str, label: str) -> Any:
        box = QtGui.QCheckBox(label)
        box.setChecked(bool(self._keys.get(key)))
        return self._add(key, "", box, lambda: box.isChecked() or "")

    def open(self, accept: Callable[[Json], None]) -> None:
        """If `accept` raises a Problem, the form stays open and shows it."""
        complaint = plain_label()
        complaint.setStyleSheet("color: #c0392b")
        buttons = QtGui.QDialogButtonBox(QtGui.QDialogButtonBox.Ok | QtGui.QDialogButtonBox.Cancel)
        self._rows.addRow(complaint)
        self._rows.addRow(buttons)

        def try_accepting() -> None:
            try:
                keys = {**self._keys, **{key: read() for key, read in self._readers.items()}}
                accept({key: value for key, value in keys.items() if value != ""})
                self._dialog.accept()
            except Problem as problem:
                complaint.setText(str(problem))

        buttons.accepted.connect(try_accepting)
        buttons.rejected.connect(self._dialog.reject)
        self._dialog.setAttribute(QtCore.Qt.WA_DeleteOnClose)
        self._dialog.open()


def _finite(text: str) -> float:
    if not abs(float(text)) < float("inf"):
        raise ValueError(text)
    return float(text)


def _confirmed(old: Json, new: Json) -> Json:
    """Once the designer has changed an assumed tolerance, it is assumed no more."""
    if any(old.get(key) != new.get(key) for key in ("tolerance", "diameter_tolerance", "min", "max")):
        new.pop("assumed", None)
    return new


def _faces_text(entry: Entry) -> str:
    names = [f"{face.label}, Face{face.number}" for face in entry.faces]
    half = len(names) // 2
    return f"From {' on '.join(names[:half])}\nto {' on '.join(names[half:])}"


def ask_requirement(entry: Entry, study: Study, accept: Callable[[], None]) -> None:
    """Changes `entry`, which is one of the study's."""
    surfaces = {"from_surface": entry.surface[0], "to_surface": entry.surface[1]}
    form = Form("Requirement", _faces_text(entry), {**entry.keys, **surfaces})
    form.text("name", "Name")
    kind = form.choice("kind", "Kind", REQUIREMENT_KINDS)
    kind.setEnabled(len(entry.faces) == 2)
    tolerance = form.text("tolerance", f"Tolerance ({study.units} or °)", "±0.1, or +0.2/0")
    limits = [tolerance, form.number("min", "Or limits: least", "none"), form.number("max", "most", "none"),
              form.choice("stack", "Stack", {"statistical": "Statistical", "worst-case": "Worst case"})]
    fastener = form.number("fastener", f"A pattern's fastener Ø ({study.units})", "as the model has it")

    def follow_kind(*_: object) -> None:
        fastener.setEnabled(kind.currentData() == "pattern")
        for field in limits:
            field.setEnabled(kind.currentData() != "pattern")

    kind.currentIndexChanged.connect(follow_kind)
    follow_kind()
    for key, which, face in zip(surfaces, ("first", "second"), entry.faces if len(entry.faces) == 2 else []):
        if face.surface != "Plane":
            form.flag(key, f"Measure a distance to the {which} face's surface, not its axis or centre")

    def check(keys: Json) -> None:
        if keys["kind"] != "pattern" and ("tolerance" in keys) == ("min" in keys or "max" in keys):
            raise Problem("Give either a tolerance or limits.")
        if "name" not in keys or any(keys["name"] == each.keys["name"] and each is not entry
                                     for each in study.requirements):
            raise Problem("Give it a name that no other requirement has.")
        idle = ("stack", "tolerance", "min", "max") if keys["kind"] == "pattern" else ("fastener",)
        keys = {key: each for key, each in keys.items() if key not in idle}
        entry.surface = [bool(keys.pop(key, False)) for key in surfaces]
        entry.keys = _confirmed(entry.keys, keys)
        accept()

    form.open(check)
    tolerance.setFocus()


def ask_joint(entry: Entry, accept: Callable[[], None]) -> None:
    form = Form("Joint", _faces_text(entry), entry.keys)
    form.choice("kind", "In the real assembly", JOINT_KINDS)
    form.number("tolerance", "If fixed, set within ±", "assumed")

    def take(keys: Json) -> None:
        entry.keys = keys if keys["kind"] == "fixed" else {"kind": keys["kind"]}
        accept()

    form.open(take)


def ask_part(key: str, name: str, role: Json | None, study: Study, accept: Callable[[], None]) -> None:
    keys = study.parts[key].keys if key in study.parts else {}
    form = Form("Part", f"{name}\nFor a bought part, give the maker's tolerances. They are then kept, not allocated.",
                keys)
    guess = f"{role['role']}, as guessed" if role and role["assumed"] else "As its name and shape suggest"
    form.choice("role", "It is", {"": guess, **{each: each for each in ROLES}})
    form.choice("process", "Made by", {"": "machined", **{each: each for each in PROCESSES}})
    form.choice("material", "Material", {"": "As in the study's settings", **{each: each for each in MATERIALS}})
    form.text("tolerance", f"Bought, with tolerance ({study.units})", "±0.05, or 0/-0.12")
    form.text("diameter_tolerance", "but on its diameters", "the same; or h6, or 0/-0.01")
    form.flag("batch", "Its instances come from one batch, and vary together")

    def take(new: Json) -> None:
        study.parts[key] = PartSettings(name, _confirmed(keys, new))
        if not new:
            del study.parts[key]
        accept()

    form.open(take)


def ask_settings(study: Study, accept: Callable[[], None]) -> None:
    program = chosen_program()
    form = Form("Tolsmith settings", "The program's path holds for all documents, and the rest for this one.",
                {**study.keys, "program": program})
    form.choice("material", "Material", {each: each for each in MATERIALS})
    units = form.choice("units", "Unit of length", {"mm": "mm", "inch": "inch"})
    if study.requirements or study.parts:
        units.setEnabled(False)
        units.setToolTip("The study's tolerances are in this unit, so it is chosen before the first is given.")
    form.number("shop_rate", "Shop rate, an hour", "60")
    form.number("volume", "Assemblies made", "1")
    form.number("inflation", "Factor on statistical stacks", "1.2")
    form.number("contact_tolerance", "Faces touch within", "0.001 mm")
    form.flag("standard_grades", "Suggest only ISO 286 grades")
    form.flag("zones", "Count and allocate tilt and runout (zones)")
    form.text("program", "The tolsmith program")

    def take(keys: Json) -> None:
        if (chosen := keys.pop("program", "")) != program:
            App.ParamGet(PREFERENCES).SetString("Program", chosen)
        study.keys = keys
        accept()

    form.open(take)


def ask_path(title: str, kinds: str, suggested: Path | None, accept: Callable[[Path], None]) -> None:
    """For a file to save if one is `suggested`, or else for one to open."""
    dialog = QtGui.QFileDialog(Gui.getMainWindow(), title, "", kinds)
    if suggested is None:
        dialog.setFileMode(QtGui.QFileDialog.ExistingFile)
    else:
        dialog.setAcceptMode(QtGui.QFileDialog.AcceptSave)
        dialog.setDefaultSuffix(suggested.suffix[1:])
        dialog.selectFile(str(suggested))
    dialog.fileSelected.connect(lambda name: accept(Path(name)))
    dialog.setAttribute(QtCore.Qt.WA_DeleteOnClose)
    dialog.open()
