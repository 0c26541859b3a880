"""The program's fixes, as entries of the study and as faces to show."""
from __future__ import annotations

from typing import Any

from .assembly import Assembly
from .study import Json, Study
from .study_file import dimensions_in, entry_from, joints_in, picks_of


def apply(fix: Json, study: Study, assembly: Assembly) -> None:
    study.entries += [entry_from("joint", keys, study, assembly) for keys in joints_in(fix)]
    for name, keys in dimensions_in(fix).items():
        study.dimensions.setdefault(name, {}).update(keys)


def faces_of(fix: Json, study: Study, assembly: Assembly) -> list[Any]:
    named = [pick.face for keys in joints_in(fix) for end in ("from", "to")
             for pick in picks_of(keys[end], study, assembly)]
    return named + [assembly.by_name[each["instance"]].solid.Faces[number - 1]
                    for each in fix.get("freed", []) for number in each["faces"]]
