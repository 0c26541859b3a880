"""Between the document's study and the command line's study file."""
from __future__ import annotations

import importlib
import json
import re
from pathlib import Path
from typing import Any, Callable

import FreeCAD as App

from .assembly import Assembly
from .faces import Pick, contact_point, picks_at, remember
from .study import Entry, Json, PartSettings, Problem, Study

_STRING = r'"(?:[^"\\]|\\.)*"'
_PICK = rf"\{{ at = (\[[^\]]*\]), part = ({_STRING}) \}}"
_JOINT = re.compile(rf'^\[\[joint\]\]\nkind = "(\w+)"\nfrom = {_PICK}\nto = {_PICK}', re.MULTILINE)
_DIMENSION = re.compile(rf"^\[\[dimension\]\]\nname = ({_STRING})((?:\n\w+ = [\w.]+)*)", re.MULTILINE)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(each)}" for key, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # the rest of JSON is TOML too


def _key(key: str) -> str:
    return key if re.fullmatch(r"[a-z_]+", key) else _toml(key)


class StudyFile:
    """The TOML of a study. `picks` has the faces of each entry as they are now."""

    def __init__(self, study: Study, assembly: Assembly, picks: list[list[Pick]], model: str) -> None:
        self._lines: list[tuple[str, str]] = []  # each with the title of what it belongs to
        self._table("The study's settings", "", {"model": model, **study.keys})
        for part in assembly.named:
            if part.key in study.parts:
                self._table(f"Part “{part.name}”", f"\n[part.{_toml(part.name)}]", study.parts[part.key].keys)
        for name, keys in study.dimensions.items():
            self._table(f"The fix for “{name}”, in the Study tab", "\n[[dimension]]", {"name": name, **keys})
        for entry, faces in zip(study.entries, picks):
            ends = {}
            for side, key in enumerate(("from", "to")):
                pick = faces[side * len(faces) // 2]
                point = contact_point(pick, faces[2 * side + 1]) if len(faces) == 4 else pick.point
                end = {"at": [round(x / study.millimetres, 9) for x in point], "part": pick.instance.name,
                       "contact": len(faces) == 4, "surface": entry.surface[side]}
                ends[key] = "{ " + ", ".join(f"{k} = {_toml(v)}" for k, v in end.items() if v) + " }"
            self._table(entry.title, f"\n[[{entry.table}]]", entry.keys)
            self._lines += [(f"{key} = {text}", entry.title) for key, text in ends.items()]

    def _table(self, title: str, heading: str, keys: Json) -> None:
        lines = (heading.split("\n") if heading else []) + [f"{_key(k)} = {_toml(v)}" for k, v in keys.items()]
        self._lines += [(line, title) for line in lines]

    @property
    def text(self) -> str:
        return "".join(line + "\n" for line, _ in self._lines)

    def place(self, where: str) -> str:
        """The entry at "study.toml:7", since nobody sees that file. Another place stays as it is."""
        return {f"study.toml:{line}": title for line, (_, title) in enumerate(self._lines, 1)}.get(where, where)


def with_model(text: str, model: str) -> str:
    """The text of a StudyFile, for a model of another name."""
    return f"model = {_toml(model)}\n" + text.split("\n", 1)[1]


def joints_in(fix: Json) -> list[Json]:
    return [{"kind": kind, "from": {"at": json.loads(at), "part": json.loads(part)},
             "to": {"at": json.loads(to), "part": json.loads(other)}}
            for kind, at, part, to, other in _JOINT.findall(fix["text"])]


def dimensions_in(fix: Json) -> dict[str, Json]:
    return {json.loads(name): {key: json.loads(value) for key, value in re.findall(r"(\w+) = (.*)", lines)}
            for name, lines in _DIMENSION.findall(fix["text"])}


def retold(note: Json, place: Callable[[str], str]) -> Json:
    """An error or a warning in the workbench's terms. Its `message` leaves out its fixes, and `joints` has those of
    the best."""
    text = note.get("reason", note["message"])
    if note.get("code") in ("undetermined", "infeasible"):  # their reasons name the requirement
        text = text[0].upper() + text[1:]
    elif "where" in note:
        text = f"{place(note['where'])}: {text}"
    text = re.sub(r"^study\.toml:\d+", lambda found: place(found[0]), text)  # a warning has no `where`
    return {**note, "message": text.replace("[[joint]] lines", "joints").replace("[[joint]]", "joint"),
            "joints": joints_in(note["fixes"][0]) if note.get("fixes") else []}


def picks_of(end: Json, study: Study, assembly: Assembly) -> list[Pick]:
    if "at" not in end:
        raise Problem("FreeCAD may number faces differently. Give each face of the study as `at = [x, y, z]`.")
    point, name = App.Vector(*end["at"]) * study.millimetres, end.get("part", "")
    known = name in assembly.by_name or any(part.name == name for part in assembly.parts)
    picks = picks_at(assembly, point, name if known and not end.get("contact") else "")
    if len(picks) != (2 if end.get("contact") else 1):
        found = " and ".join(pick.title for pick in picks) or "no face"
        raise Problem(f"The point {end['at']} lies on {found}. Move it onto the face that you mean, or add `part` "
                      "with a name from the Parts tab.")
    return picks


def entry_from(table: str, keys: Json, study: Study, assembly: Assembly) -> Entry:
    """A [[requirement]] or a [[joint]], tied to the faces at its points."""
    ends = [keys["from"], keys["to"]]
    faces = [remember(pick) for end in ends for pick in picks_of(end, study, assembly)]
    if len(faces) == 3:
        raise Problem("The workbench takes `contact = true` only on both ends. Use this study on the command line.")
    return Entry(table, faces, {key: value for key, value in keys.items() if key not in ("from", "to")},
                 [bool(end.get("surface")) for end in ends])


def read_toml(path: Path) -> Json:
    try:
        data: Json = importlib.import_module("tomllib").loads(path.read_text(encoding="utf-8-sig"))
    except ImportError as error:
        raise Problem("Reading a study file needs a FreeCAD with Python 3.11 or later.") from error
    except (OSError, ValueError) as error:
        raise Problem(f"{path.name} cannot be read: {error}. It must be TOML, saved as UTF-8.") from error
    listed = data.get("requirement", [])
    on_faces = isinstance(listed, list) and all(isinstance(each, dict) and "from" in each for each in listed)
    if not isinstance(data.get("model"), str) or "dimension" in data or not on_faces:
        raise Problem(f"{path.name} has no model, or has formulas or [[dimension]] entries, which the workbench does "
                      "not hold. Run it with `tolsmith allocate`.")
    return data


def study_from(data: Json, path: Path, assembly: Assembly) -> Study:
    """The study in a file, tied to the document's faces."""
    study = Study({key: value for key, value in data.items() if key not in ("model", "part", "requirement", "joint")})
    if "cost_model" in study.keys:
        study.keys["cost_model"] = str(path.parent / study.keys["cost_model"])
    if str(study.keys.get("units")).strip().lower() in ("in", "inch", "inches"):
        study.keys["units"] = "inch"
    parts = {part.name: part for part in reversed(assembly.named)}
    try:
        for name, keys in data.get("part", {}).items():
            if name not in parts:
                raise Problem(f"{path.name} has settings for “{name}”, and the document has no part of that name. "
                              "Use a name from the Parts tab.")
            study.parts[parts[name].key] = PartSettings(name, dict(keys))
        for number, keys in enumerate(data.get("requirement", []), 1):
            keys = {"name": f"requirement {number}", "kind": "distance", **keys}
            study.entries.append(entry_from("requirement", keys, study, assembly))
        study.entries += [entry_from("joint", {"kind": keys["kind"], **keys}, study, assembly)
                          for keys in data.get("joint", [])]
        study.to_text()
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise Problem(f"{path.name} is not a study ({error}). `tolsmith allocate` names the line at fault.") from error
    return study
