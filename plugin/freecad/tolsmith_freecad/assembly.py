"""The document's solids as parts and their instances, through links, arrays and nested placements."""
from __future__ import annotations

import hashlib
import math
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from string import digits
from typing import Any, Iterable, Iterator

import FreeCAD as App
import Part as Shapes

from .study import Problem


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def rounded(values: Iterable[float]) -> list[int]:
    return [round(value * 1e6) for value in values]


def unplaced(shape: Any) -> Any:
    """The same shape, shared and not copied, in its own coordinates."""
    own = Shapes.makeCompound([shape]).childShapes()[0]
    own.Placement = App.Placement()
    return own


def _geometry(solid: Any) -> str:
    return digest(([rounded(vertex.Point) for vertex in solid.Vertexes], len(solid.Faces), round(solid.Length, 4)))


@dataclass(eq=False)
class Group:
    """One place in the tree where an object holds others: a sub-assembly, or a product of several bodies."""

    path: str
    key: str
    name: str


@dataclass(eq=False)
class Item:
    """One place in the tree where an object shows solids."""

    path: str
    source: Any  # the object that makes the shape, after following links
    source_key: str
    label: str
    shape: Any  # in the document's coordinates
    hidden: bool
    counted: bool
    arrays: list[int]  # how many elements each array on its path has
    groups: list[Group]  # that it stands in, the outermost first

    @cached_property
    def faces(self) -> list[Any]:
        return list(self.shape.Faces)


@dataclass(eq=False)
class Part:
    key: str  # survives renaming and edits; in an object with several solids, only while they keep their faces
    name: str
    solid: Any  # in its own coordinates
    maker: Any  # the object that it comes from
    instances: list[Instance] = field(default_factory=list)

    @cached_property
    def geometry(self) -> str:
        return _geometry(self.solid)


@dataclass(eq=False)
class Instance:
    item: Item
    part: Part
    solid: Any  # in the document's coordinates
    name: str = ""  # as the program will call it


def _is_link(obj: Any) -> bool:
    return bool(obj.hasExtension("App::LinkBaseExtension"))


def _is_folder(obj: Any) -> bool:
    return bool(obj.isDerivedFrom("App::DocumentObjectGroup"))


def _is_operand(obj: Any) -> bool:
    """Whether it is hidden under a feature that was made from it, like a cut's tool. A mirror uses nothing up."""
    return not obj.Visibility and any(parent.isDerivedFrom("Part::Feature") and parent.TypeId != "Part::Mirroring"
                                      and obj in parent.ViewObject.claimChildren() for parent in obj.InList)


def _is_pattern(obj: Any) -> bool:
    """Whether it is hidden, and there for links to show."""
    return not obj.Visibility and any(_is_link(user) for user in obj.InList)


def _members(objects: list[Any]) -> list[Any]:
    """Of all the objects of a document or a Part, those that stand on their own. Folders only sort them."""
    elements = {child.Name for obj in objects if _is_link(obj) for child in getattr(obj, "ElementList", [])}
    return [obj for obj in objects
            if obj.Name not in elements and not _is_folder(obj) and not _is_operand(obj)
            and not hasattr(obj, "TolsmithDrawing")]


def _children(obj: Any, source: Any) -> list[str]:
    if _is_link(source) or _is_folder(source):  # an array, a link group, or a link to a folder
        return list(obj.getSubObjects())
    if source.hasExtension("App::GeoFeatureGroupExtension") and not source.isDerivedFrom("Part::Feature"):
        return [member.Name + "." for member in _members(source.Group)]
    return []


def _leaves(top: Any, sub: str, hidden: bool, arrays: list[int]) -> Iterator[tuple[str, Any, bool, list[int]]]:
    obj = top.getSubObject(sub, retType=1) if sub else top
    if obj is None:
        raise Problem(f"FreeCAD cannot follow the path {top.Name}.{sub} to an object. Recompute the document.")
    source = obj.getLinkedObject(True)
    if getattr(source, "LinkedObject", True) is None:
        raise Problem(f"The link “{source.Label}” has lost its object. Repair the link, or delete it.")
    children = _children(obj, source)
    if not children and source.isDerivedFrom("Part::Feature"):
        yield sub, source, hidden, arrays
    for name in children:
        shown = obj.isElementVisible(name.rstrip("."))
        if shown < 0:  # the child has a visibility of its own
            shown = getattr(top.getSubObject(sub + name, retType=1), "Visibility", True)
        yield from _leaves(top, sub + name, hidden or not shown, arrays + [len(children)] * name[0].isdigit())


def _key(source: Any, document: Any) -> str:
    home = "" if source.Document is document else source.Document.Name + "#"
    return f"{home}{source.Name}@{source.ID}"


def _makers(item: Item, solids: list[Any]) -> list[Any]:
    """For a compound of single solids, as a multi-body STEP product becomes, the object of each; else nothing."""
    members = item.source.Links if item.source.isDerivedFrom("Part::Compound") else []
    own = [Shapes.getShape(member).Solids for member in members]
    same = len(own) == len(solids) and all(len(a) == 1 and a[0].isPartner(b) for a, b in zip(own, solids))
    return [member.getLinkedObject(True) for member in members] if same else []


def _assemblies(tops: list[Any]) -> list[Any]:
    """Those that FreeCAD 1's Assembly workbench made or that hold one, but for sub-assemblies that another links."""
    def inside(obj: Any) -> list[Any]:
        return [obj, *(each for member in getattr(obj, "Group", []) for each in inside(member))]

    contents = {top.Name: inside(top) for top in tops}
    found = [top for top in tops if any(obj.TypeId == "Assembly::AssemblyObject" for obj in contents[top.Name])]
    return [top for top in found if not any(getattr(obj, "LinkedObject", None) in contents[top.Name]
                                            for other in found if other is not top for obj in contents[other.Name])]


def _groups(top: Any, sub: str, known: dict[str, Group]) -> list[Group]:
    steps = sub.split(".")[:-1]
    groups = []
    for above in ("".join(step + "." for step in steps[:count]) for count in range(len(steps))):
        source = (top.getSubObject(above, retType=1) if above else top).getLinkedObject(True)
        source = source.LinkedObject if source.TypeId == "Assembly::AssemblyLink" else source
        if not getattr(source, "ElementCount", 0):  # an array is no sub-assembly
            path = f"{top.Name}.{above}"
            name = re.sub(r" #\d+$", "", _plain(source.Label))
            groups.append(known.setdefault(path, Group(path, f"group {name}", name)))
    return groups


def _items(document: Any, counted: dict[str, bool]) -> Iterator[Item]:
    tops = [obj for obj in _members(document.Objects) if obj.getParentGeoFeatureGroup() is None]
    assemblies = _assemblies(tops)  # what stands outside them is the stock of parts
    known: dict[str, Group] = {}
    for top in tops:
        belongs = not _is_pattern(top) and (not assemblies or top in assemblies)
        for sub, source, hidden, arrays in _leaves(top, "", not top.Visibility, []):
            shape = Shapes.getShape(top, sub)
            if shape.isNull() or not shape.Solids:
                continue
            path = f"{top.Name}.{sub}"
            yield Item(path, source, _key(source, document), source.Label, shape, hidden, counted.get(path, belongs),
                       arrays, _groups(top, sub, known))


def _plain(label: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", label).strip()


def _looks_imported_again(maker: Any, original: Any) -> bool:
    """FreeCAD 1's import counts up the label of each further instance."""
    return bool(all(obj.Name.startswith("Part__Feature") for obj in (maker, original)) and maker.Label[-1:].isdigit()
                and maker.Label.rstrip(digits) == original.Label.rstrip(digits))


def _name_parts(parts: list[Part]) -> None:
    """Gives names that the program keeps as they are, so that both sides mean the same instance by one."""
    taken: set[str] = set()
    for part in parts:
        stem = _plain(part.name)
        if re.fullmatch(r"|NONE|UNKNOWN|NAUO\d*", stem):
            stem = f"part {stem}".strip()
        count = len(part.instances)
        for serial in range(1, len(taken) + 2):
            part.name = stem if serial == 1 else f"{stem} #{serial}"
            names = [f"{part.name}:{i + 1}" for i in range(count)] if count > 1 else [part.name]
            if taken.isdisjoint([part.name, *names]):
                break
        taken.update([part.name, *names])
        for instance, name in zip(part.instances, names):
            instance.name = name


class Assembly:
    """What the document holds now. `counted` overrides which objects belong to it. A copy stays a part of its own if
    its key is in `apart`, and `copies` are those that an earlier allocation found."""

    def __init__(self, document: Any, counted: dict[str, bool], apart: Iterable[str] = (),
                 copies: dict[str, str] | None = None) -> None:
        self._apart, self._seen, self._known_copies = set(apart), set(counted), copies or {}
        self.copies: dict[str, tuple[str, Part]] = {}  # by key: the label, and the part that it is an instance of
        self._by_length: dict[float, list[Part]] = {}  # of their edges, so that few are compared
        self.label: str = document.Label
        self.items = list(_items(document, counted))
        self.instances: list[Instance] = []
        by_source: dict[str, list[Part]] = {}
        for item in self.items:
            if item.counted:
                self._add(item, document, by_source)
        self.parts = [part for parts in by_source.values() for part in parts]
        _name_parts(self.parts)
        # What holds everything is the assembly itself.
        chains = [instance.item.groups for instance in self.instances]
        self.depth = sum(len(set(level)) == 1 for level in zip(*chains))
        self.label = chains[0][self.depth - 1].name if self.depth else self.label
        names = {part.name for part in self.parts}
        self.groups = list({group.key: group for chain in chains for group in chain[self.depth:]
                            if group.name not in names}.values())
        self.named: list[Part | Group] = [*self.parts, *self.groups]  # all that a study can have settings for
        self.by_name = {instance.name: instance for instance in self.instances}

    def _is_copy(self, part: Part, item: Item, key: str, maker: Any, solid: Any) -> bool:
        """Whether FreeCAD 1's import made `maker` for another instance of `part`. They share a shape until saved."""
        if maker.TypeId != "Part::Feature" or part.maker.TypeId != "Part::Feature" or maker is part.maker:
            return False
        if key in self._apart:
            return False
        if part.solid.isPartner(solid):
            return True
        likely = (self._known_copies.get(key) == part.key if item.path in self._seen else
                  bool(maker.Document.FileName) and _looks_imported_again(maker, part.maker))
        return likely and _geometry(unplaced(solid)) == part.geometry and math.isclose(
            solid.Volume, part.solid.Volume, rel_tol=1e-6)

    def _add(self, item: Item, document: Any, by_source: dict[str, list[Part]]) -> None:
        solids = item.shape.Solids
        makers = _makers(item, solids)
        for number, solid in enumerate(solids, 1):
            if abs(solid.Matrix.determinant() - 1) > 1e-9:
                raise Problem(f"“{item.label}” is placed scaled or mirrored. Make it a part of its own, with "
                              "Part > Mirroring or Draft > Clone.")
            maker = makers[number - 1] if makers else item.source
            key, name = _key(maker, document), maker.Label
            known = by_source.setdefault(key, [])
            part = next((part for part in known if part.solid.isPartner(solid)), None)
            if part is None:
                alike = self._by_length.setdefault(round(unplaced(solid).Length, 4), [])
                part = next((each for each in alike if self._is_copy(each, item, key, maker, solid)), None)
                self.copies.update({key: (name, part)} if part else {})
            if part is None:
                if len(solids) > 1 and not makers:
                    key, name = f"{key}/{number} of {len(solids)}, {len(solid.Faces)} faces", f"{name}/{number}"
                if any(other.key == key for other in known):  # a scaled link has a shape of its own
                    key = f"{key} at {item.path}"
                part = Part(key, name, unplaced(solid), maker)
                known.append(part)
                alike.append(part)
            part.instances.append(Instance(item, part, solid))
            self.instances.append(part.instances[-1])

    @cached_property
    def fingerprint(self) -> str:
        """Changes when a solid is edited, moved, renamed, added or removed."""
        return digest([(each.name, each.part.geometry, rounded(each.solid.Placement.toMatrix().A))
                       for each in self.instances])

    def check(self) -> None:
        if not self.instances:
            raise Problem("The document has no solids to measure. Open or model an assembly first.")
        for item in self.items:
            failed = [obj for obj in (item.source, *item.source.OutListRecursive) if "Invalid" in obj.State]
            if item.counted and failed:
                raise Problem(f"“{failed[0].Label}” failed to recompute, so the shape of “{item.label}” is out of "
                              "date. Repair it first.", [each.name for each in self.instances if each.item is item])

    def assumptions(self) -> list[str]:
        """What was decided for the designer in reading the document."""
        def names(items: Iterable[Item]) -> str:
            return ", ".join(dict.fromkeys(item.label for item in items))

        def is_pattern(item: Item) -> bool:
            return item.path == item.source.Name + "." and _is_pattern(item.source)

        unused = [item for item in self.items if not item.counted]
        notes = ["Tolerances on TechDraw pages, or in the STEP file that the model came from, are not read."]
        if hidden := names(item for item in self.items if item.counted and item.hidden):
            notes.append(f"Hidden, and counted as part of the assembly: {hidden}. The Parts tab changes that.")
        if patterns := names(item for item in unused if is_pattern(item)):
            notes.append(f"Counted where links show them, but not where they stand hidden: {patterns}.")
        if left_out := names(item for item in unused if not is_pattern(item)):
            notes.append(f"Left out of the assembly: {left_out}. The Parts tab changes that.")
        if copies := ", ".join(f"{label} of {part.name}" for label, part in self.copies.values()):
            notes.append(f"Taken for further instances, as FreeCAD's import makes them: {copies}.")
        for geometry, count in Counter(part.geometry for part in self.parts).items():
            if count > 1:
                alike = ", ".join(part.name for part in self.parts if part.geometry == geometry)
                notes.append(f"{alike} have the same shape but are separate objects, so each gets its own "
                             "tolerances. If they are one part, make them links to one object.")
        return notes
