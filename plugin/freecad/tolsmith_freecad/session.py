"""One document's work: its study, the run under way, and what came of the last one.

An edit is a draft until it has allocated. Only then does it enter the document, with its result, as one step to undo.
"""
from __future__ import annotations

import copy
import inspect
import json
import shutil
import tempfile
import traceback
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Callable, Generator, Iterator, List, Optional

import FreeCAD as App
from PySide import QtCore

from . import document as storage
from . import drawn
from .assembly import Assembly
from .faces import Pick, recall, remember
from .phrases import complete
from .program import Run
from .step import StepExport
from .study import FORMAT, Json, Problem, Study, study_from_text, versioned
from .study_file import StudyFile, retold

# A task yields None to let the window answer, or the arguments of a run, and is then sent that run's answer.
Task = Generator[Optional[List[str]], Json, None]


def problem_of(error: Exception) -> Problem:
    if isinstance(error, Problem):
        return error
    if isinstance(error, OSError):
        return Problem(f"{error.filename or 'A file'} cannot be written or read: {error.strerror}.")
    App.Console.PrintError(traceback.format_exc())
    return Problem(f"The workbench failed ({error}); the Report view says where. Damaged geometry can cause this, so "
                   "try Part > Check geometry.")


class Session:
    def __init__(self, document: Any, changed: Callable[[], None]) -> None:
        self.document = document
        self.draft: Study | None = None
        self.message: Problem | str | None = None  # a plain text tells of something done
        self.scan: Json | None = None
        self._roles: dict[str, Json] = {}
        self.opening = self.closed = False  # its document is being built; it is gone
        self.news = ""  # "result" or "scan" when one has come, until the panel has turned to it
        self.stage = ""  # what is under way; empty if nothing is
        self.fraction: float | None = None
        self._changed = changed
        self._folder = tempfile.TemporaryDirectory(prefix="tolsmith-")
        self._export = StepExport()
        self._assembly: tuple[object, Assembly] | None = None
        self._task: Task | None = None
        self._run: Run | None = None
        self._draft_of = ""  # the stored study that the draft was made from
        self._outputs_of = ("", "")  # the stored study and result that the files in `out` were written for

    @property
    def folder(self) -> Path:
        return Path(self._folder.name)

    @property
    def report(self) -> Path:
        return self.folder / "out" / "report.html"

    @property
    def study(self) -> Study:
        """A copy to edit, of the draft or else of the document's study."""
        text = storage.stored(self.document)[0]
        stored = study_from_text(text) if text else Study()  # read even so: one of a newer format must not be replaced
        return copy.deepcopy(self.draft) if self.draft else stored

    @property
    def assembly(self) -> Assembly:
        study = self.study
        choices = (study.counted, set(study.parts), study.copies)
        if self._assembly is None or self._assembly[0] != choices:
            self._assembly = (choices, Assembly(self.document, *choices))
        return self._assembly[1]

    @property
    def result(self) -> Json | None:
        """The stored result, with the `fingerprint` of the model that it is for, and the workbench's own `notes`."""
        try:
            return complete(versioned(storage.stored(self.document)[1], "The document's result"))
        except (ValueError, KeyError, TypeError):
            return None

    @property
    def roles(self) -> dict[str, Json]:
        """By name, the `role` and its `evidence` as the program last gave them."""
        parts = (self.result or {}).get("parts")
        return {each["name"]: each for each in reversed(parts)} if parts else self._roles

    @roles.setter
    def roles(self, roles: dict[str, Json]) -> None:
        self._roles = roles

    def is_current(self, answer: Json | None) -> bool:
        return answer is not None and answer["fingerprint"] == self.assembly.fingerprint

    def mark_pages(self) -> None:
        """Outdates the drawings while the result is not the model's."""
        if not self.stage and drawn.pages(self.document):
            with suppress(Problem):  # the panel tells of it
                result = self.result
                drawn.follow(self.document, result if result and self.is_current(result) else {}, self.assembly, False)

    def model_changed(self) -> None:
        self._assembly = None

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Shows whatever goes wrong inside as the panel's message. Fixes stay on offer until a run starts."""
        try:
            yield
        except Exception as error:
            before, self.message = self.message, problem_of(error)
            if isinstance(before, Problem) and not self.message.fixes:
                self.message.joints, self.message.fixes = before.joints, before.fixes
        self._changed()

    def edit(self, study: Study) -> None:
        self.cancel()
        self.draft, self._draft_of = study, storage.stored(self.document)[0]
        if study.requirements:
            self.start(self.allocation())
        else:
            storage.store(self.document, "Edit tolerance study", study.to_text(), "",
                          lambda: drawn.follow(self.document, {}, self.assembly))
            self.discard()

    def discard(self) -> None:
        self.cancel()
        self.draft = self.message = None

    def undone(self) -> None:
        """After an undo or redo. A draft outlasts one that changed only the model."""
        self.cancel()
        if storage.stored(self.document)[0] != self._draft_of:
            self.discard()

    def close(self) -> None:
        self.closed = True
        self.cancel()
        self._folder.cleanup()

    def cancel(self) -> None:
        if self._run:
            self._run.cancel()
        task, self._task, self._run, self.stage = self._task, None, None, ""
        if task and inspect.getgeneratorstate(task) == inspect.GEN_SUSPENDED:
            task.close()

    def start(self, task: Task) -> None:
        self.cancel()
        self._task, self.message = task, None
        self.stage, self.fraction = "Reading the model", None
        QtCore.QTimer.singleShot(0, lambda: self._resume(task, None))

    def _resume(self, task: Task, answer: Any) -> None:
        if task is not self._task:
            return
        with self.reporting():
            try:
                arguments = task.send(answer)
                if arguments is None:
                    QtCore.QTimer.singleShot(0, lambda: self._resume(task, None))
                else:
                    self._run = Run(arguments, self.folder, lambda answer: self._resume(task, answer))
            except StopIteration:
                self.cancel()
            except Exception:
                self.cancel()
                raise

    def _fresh_assembly(self) -> Assembly:
        if not self.document.RecomputesFrozen and any("Touched" in obj.State for obj in self.document.Objects):
            self.document.recompute()
        self.model_changed()
        self.assembly.check()
        return self.assembly

    def _ask(self, assembly: Assembly, model: str, stage: str, arguments: list[str],
             place: Callable[[str], str] = str) -> Generator[list[str] | None, Json, Json]:
        for self.fraction in self._export.write(assembly, self.folder / model):
            self.stage = "Exporting the parts"
            yield None
        self.stage, self.fraction = stage, None
        answer = yield arguments
        warnings = [retold(each, place) for each in answer.get("error", answer).get("warnings", [])]
        if "error" in answer:
            error = retold(answer["error"], place)
            raise Problem("\n\nWarning: ".join(each["message"] for each in (error, *warnings)),
                          error.get("instances", []), error["joints"], error.get("fixes", []))
        return {**answer, "warnings": warnings, "fingerprint": assembly.fingerprint}

    def scanning(self) -> Task:
        arguments = ["scan", "scan.step", "--units", self.study.units]
        self.scan = yield from self._ask(self._fresh_assembly(), "scan.step", "Scanning for gaps and fits", arguments)
        self.roles = {each["name"]: each for each in reversed(self.scan.get("parts", []))}
        if not self.scan["requirements"] and not self.scan["undetermined"]:
            raise Problem("The scan found no gap of up to 3 mm and no fit. Select two faces and add a requirement.")
        self.news = "scan"

    def allocation(self, with_report: bool = False) -> Task:
        study, assembly = self.study, self._fresh_assembly()
        if not study.requirements:
            raise Problem("The study has no requirement yet. Select two faces and add one, or pick one from a scan.")
        picks, notes = yield from _follow_faces(study, assembly)
        file = StudyFile(study, assembly, picks, "model.step")
        (self.folder / "study.toml").write_text(file.text, encoding="utf-8")
        self._outputs_of = ("", "")
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        arguments = ["allocate", "study.toml", "--out", "out"] + ["--no-report"] * (not with_report)
        result = yield from self._ask(assembly, "model.step", "Allocating", arguments, file.place)
        keys = {part.key for part in assembly.named}
        result["warnings"] += [{"code": "part-lost", "message": f"The settings of “{part.label}” have no effect: that "
                                "part is gone, or its solids have changed. Set them again in the Parts tab."}
                               for key, part in study.parts.items() if key not in keys]
        result.update(format=FORMAT, notes=notes + assembly.assumptions())
        # From now on, hiding an object does not change whether it counts.
        study.counted = {item.path: item.counted for item in assembly.items}
        study.copies = {key: part.key for key, (_, part) in assembly.copies.items()}
        storage.store(self.document, "Allocate tolerances", study.to_text(), json.dumps(result),
                      lambda: drawn.follow(self.document, result, assembly))
        self.draft, self._outputs_of = None, storage.stored(self.document)
        self.news = "result"

    def delivery(self, use: Callable[[], None], with_report: bool = False) -> Task:
        """Calls `use` once the folder has the files for the model and the study as they are now."""
        self._fresh_assembly()
        written = self._outputs_of == storage.stored(self.document) and (self.report.is_file() or not with_report)
        if self.draft or not written or not self.is_current(self.result):
            yield from self.allocation(with_report)
        use()


def _follow_faces(study: Study, assembly: Assembly) -> Generator[None, Json, tuple[list[list[Pick]], list[str]]]:
    """Finds each entry's faces, and renews the study's evidence for them. Also gives a note on each that moved."""
    picks: list[list[Pick]] = []
    notes, lost, instances = [], [], []
    for entry in study.entries:
        picks.append([])
        for i, old in enumerate(entry.faces):
            yield None
            try:
                picks[-1].append(recall(assembly, old))
            except Problem as problem:
                lost.append(f"{entry.title}: {problem}")
                instances += problem.instances
                continue
            new = remember(picks[-1][-1])
            moved = (App.Vector(*new.samples[0][:3]) - App.Vector(*old.samples[0][:3])).Length > 1e-6
            if moved or new.number != old.number:
                notes.append(f"{entry.title}: Face{old.number} of {new.label} was followed through an edit, and is "
                             + (f"now Face{new.number}." if new.number != old.number else "measured at a new point."))
            if moved or (new.number, new.layout, new.path, new.label) != (old.number, old.layout, old.path, old.label):
                entry.faces[i] = new
    if lost:
        raise Problem("\n".join([*lost, "Select the faces again, and press “Use selected faces” in the Study tab."]),
                      instances)
    return picks, notes
