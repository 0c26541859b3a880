"""The study as the document stores it. Its keys are kept for good; a change of meaning raises FORMAT."""
from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any, Dict, Iterable

FORMAT = 1

Json = Dict[str, Any]


class Problem(Exception):
    """A message for the designer, with the names of the instances to point at, the program's fixes, and the joints of
    the best."""

    def __init__(self, message: str, instances: Iterable[str] = (), joints: Iterable[Json] = (),
                 fixes: Iterable[Json] = ()) -> None:
        super().__init__(message)
        self.instances, self.joints, self.fixes = list(instances), list(joints), list(fixes)


@dataclass
class FaceRef:
    """A face, with the evidence to know it again. Vectors are in the coordinates of the object that has the face."""

    path: str  # from a top-level object down to that object: "Assembly.Link001."
    source: str  # the object that makes the shape, after following links
    arrays: list[int]  # the size of each array on the path, whose elements are numbered anew if that changes
    label: str  # for messages once the object is gone
    number: int  # N of "FaceN"
    layout: str  # a digest of which faces the object has, and which of them meet
    surface: str
    facing: list[float]
    centre: list[float]
    area: float
    samples: list[list[float]]  # points of the face, each followed by its normal; the first is the measured one


@dataclass
class Entry:
    """A requirement or a joint, between two faces; or with four, between two contacts."""

    table: str  # "requirement" or "joint"
    faces: list[FaceRef]
    keys: Json  # as in a study file, without `from` and `to`
    surface: list[bool] = field(default_factory=lambda: [False, False])  # measured to the surface, not the axis

    @property
    def title(self) -> str:
        if self.table == "requirement":
            return f"Requirement “{self.keys['name']}”"
        return f"The {self.keys['kind']} joint of {self.faces[0].label} and {self.faces[1].label}"


@dataclass
class PartSettings:
    label: str
    keys: Json


@dataclass
class Study:
    keys: Json = field(default_factory=dict)  # the top-level keys of a study file
    entries: list[Entry] = field(default_factory=list)
    parts: dict[str, PartSettings] = field(default_factory=dict)  # by Part.key or Group.key
    counted: dict[str, bool] = field(default_factory=dict)  # by path: whether an object is in the assembly
    dimensions: dict[str, Json] = field(default_factory=dict)  # by id: the keys that a fix gave it
    copies: dict[str, str] = field(default_factory=dict)  # for each imported copy, the key of its part

    @property
    def requirements(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.table == "requirement"]

    @property
    def units(self) -> str:
        return str(self.keys.get("units", "mm"))

    @property
    def millimetres(self) -> float:
        """How many there are in the study's unit of length."""
        return 25.4 if self.units == "inch" else 1.0

    def to_text(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)})


def versioned(text: str, what: str) -> Json:
    """A JSON object of a format that this version knows. Raises ValueError, KeyError or TypeError if it is none."""
    data: Json = json.loads(text)
    if data["format"] > FORMAT:
        raise Problem(f"{what} has format {data['format']}, and this workbench reads only format {FORMAT}. "
                      "Install the newer Tolsmith's workbench.")
    return data


def study_from_text(text: str) -> Study:
    try:
        data = versioned(text, "The document's study")
        entries = [Entry(each["table"], [FaceRef(**face) for face in each["faces"]], each["keys"], each["surface"])
                   for each in data["entries"]]
        parts = {key: PartSettings(**part) for key, part in data["parts"].items()}
        return Study(dict(data["keys"]), entries, parts, dict(data["counted"]),
                     dict(data.get("dimensions", {})), dict(data.get("copies", {})))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Problem("The document's study is damaged. Go back to a backup of the document, or delete "
                      "“Tolerance study” from the tree to start again.") from error
