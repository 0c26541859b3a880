"""Faces: finding them from a selection or a point, and knowing them again after an edit.

FreeCAD renumbers faces when a part is edited, so a number alone is never trusted. A face is the same if it still lies
where it lay; or if it moved, while the object kept exactly its faces and their neighbours. Otherwise it is lost.
"""
from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import Part as Shapes

from .assembly import Assembly, Instance, Item, digest
from .study import FaceRef, Problem

ON_FACE = 1e-4  # mm
CLEAR_OF_EDGES = 0.02  # mm; nearer than this, the program could take a point for the neighbouring face's
REACH = 0.03  # mm; how far a typed point may be from its face, or a face from one that it touches
SAMPLES = 6


@dataclass(eq=False)
class Pick:
    """A face of the assembly as it is now, and a point on it in the document's coordinates."""

    instance: Instance
    number: int
    point: Any

    @property
    def face(self) -> Any:
        return self.instance.item.faces[self.number - 1]

    @property
    def title(self) -> str:
        return f"{self.instance.name}, Face{self.number}"


def surface_of(face: Any) -> str:
    try:
        return type(face.Surface).__name__
    except TypeError:  # a kind that FreeCAD has no class for
        return "other"


def _normal(face: Any, point: Any) -> Any:
    return face.normalAt(*face.Surface.parameter(point))


def _facing(face: Any) -> Any:
    u0, u1, v0, v1 = face.ParameterRange
    return face.normalAt((u0 + u1) / 2, (v0 + v1) / 2)


def _near(shape: Any, point: Any, reach: float) -> bool:
    box = shape.BoundBox  # of the display mesh, which cuts corners
    box.enlarge(reach + 0.05 * box.DiagonalLength)
    return bool(box.isInside(point))


def _holds(face: Any, point: Any, reach: float) -> bool:
    return _near(face, point, reach) and face.distToShape(Shapes.Vertex(point))[0] <= reach


def mesh(shape: Any) -> tuple[list[Any], list[tuple[int, int, int]]]:
    """Points and triangles. A copy is meshed, since the shape shares its mesh with the 3-D view."""
    points, triangles = shape.copy(False, True).tessellate(0.005 * shape.BoundBox.DiagonalLength)
    return points, triangles


def _inner_points(face: Any, hint: Any) -> list[Any]:
    """Points spread over the face and clear of its edges, starting with the one under `hint` if there is one."""
    points, triangles = mesh(face)
    corners = sorted(([points[i] for i in triangle] for triangle in triangles),
                     key=lambda c: -float((c[1] - c[0]).cross(c[2] - c[0]).Length))
    larger = corners[:max(SAMPLES, len(corners) // 2)]
    tries = [(a + b + c) / 3 for a, b, c in larger[::max(1, len(larger) // SAMPLES)]]
    on_face = [face.distToShape(Shapes.Vertex(point))[1][0][0] for point in ([] if hint is None else [hint]) + tries]
    edges = [edge for edge in face.Edges if not edge.Degenerated and not edge.isSeam(face)]
    outline = Shapes.makeCompound(edges)
    inner = [point for point in on_face if not edges or outline.distToShape(Shapes.Vertex(point))[0] > CLEAR_OF_EDGES]
    return (inner or on_face[::-1])[:SAMPLES]


def point_on(face: Any) -> Any:
    return _inner_points(face, None)[0]


def _layout(item: Item) -> str:
    numbers: dict[int, int] = {}
    return digest([(surface_of(face), [numbers.setdefault(edge.hashCode(), len(numbers)) for edge in face.Edges])
                   for face in item.faces])


def _pick(assembly: Assembly, item: Item, number: int, hint: Any) -> Pick:
    face = item.faces[number - 1]
    for instance in assembly.instances:
        if instance.item is item and any(face.isSame(own) for own in instance.solid.Faces):
            return Pick(instance, number, _inner_points(face, hint)[0])
    raise Problem(f"Face{number} of “{item.label}” is no face of a solid in the assembly. Select a face of a solid, "
                  "and see that its object is ticked in the Parts tab.")


def remember(pick: Pick) -> FaceRef:
    item, face = pick.instance.item, pick.face
    own = item.shape.Placement.inverse()
    samples = [[*own.multVec(point), *own.Rotation.multVec(_normal(face, point))]
               for point in _inner_points(face, pick.point)]
    return FaceRef(item.path, item.source_key, item.arrays, pick.instance.name, pick.number, _layout(item),
                   surface_of(face), list(own.Rotation.multVec(_facing(face))), list(own.multVec(face.CenterOfMass)),
                   face.Area, samples)


def _item_of(assembly: Assembly, ref: FaceRef) -> Item | None:
    same = [item for item in assembly.items if item.source_key == ref.source]
    # A top-level object may have been dragged into a container. No other path is guessed at.
    found = [item for item in same if item.path == ref.path] or [item for item in same
                                                                 if item.path.endswith("." + ref.path)]
    return found[0] if len(found) == 1 else None


def _in_place(item: Item, ref: FaceRef) -> tuple[int, Any] | None:
    """The number of the face that covers one of the old samples, with the material on the same side; and that point."""
    place = item.shape.Placement
    for sample in ref.samples:
        point, normal = place.multVec(App.Vector(*sample[:3])), place.Rotation.multVec(App.Vector(*sample[3:]))
        for number, face in enumerate(item.faces, 1):
            if (_near(face, point, ON_FACE) and surface_of(face) == ref.surface and _holds(face, point, ON_FACE)
                    and _normal(face, point).dot(normal) > 0.9999):
                return number, point
    return None


def _is_likeliest(item: Item, ref: FaceRef) -> bool:
    """Whether the face with the old number looks the same way, and no face like it is as near to the old one."""
    place, numbered = item.shape.Placement, item.faces[ref.number - 1]
    facing, centre = place.Rotation.multVec(App.Vector(*ref.facing)), place.multVec(App.Vector(*ref.centre))

    def is_alike(face: Any) -> bool:
        return (surface_of(face) == ref.surface and len(face.Edges) == len(numbered.Edges)
                and _facing(face).dot(facing) > 0.9)

    def change(face: Any) -> float:
        return float((face.CenterOfMass - centre).Length + abs(math.sqrt(face.Area) - math.sqrt(ref.area)))

    rivals = [face for face in item.faces if face is not numbered and is_alike(face)]
    return is_alike(numbered) and all(change(face) > change(numbered) + ON_FACE for face in rivals)


def recall(assembly: Assembly, ref: FaceRef) -> Pick:
    """The face that `ref` meant. Raises a Problem that says why it is lost."""
    def lost(why: str) -> Problem:
        return Problem(f"Face{ref.number} of “{ref.label}” is lost: {why}.",
                       [each.name for each in assembly.instances if each.item is item])

    item = _item_of(assembly, ref)
    if item is None:
        raise lost("that object is no longer there")
    if not item.counted:
        raise lost("that object is not ticked in the Parts tab")
    if item.arrays != ref.arrays:
        raise lost("its array has another number of elements now")
    same_layout = _layout(item) == ref.layout
    found = _in_place(item, ref)
    if found and (not same_layout or found[0] == ref.number):
        return _pick(assembly, item, *found)
    if not found and same_layout and _is_likeliest(item, ref):
        return _pick(assembly, item, ref.number, item.shape.Placement.multVec(App.Vector(*ref.samples[0][:3])))
    raise lost("it has moved, and another face could be taken for it" if same_layout else
               "the part's faces have changed, and none lies where it was")


def picks_at(assembly: Assembly, point: Any, name: str = "") -> list[Pick]:
    """For each instance with a face at `point`, that face. `name` limits the search to an instance or a part."""
    picks = []
    for instance in assembly.instances:
        if (name and name not in (instance.name, instance.part.name)) or not _near(instance.solid, point, REACH):
            continue
        near = [face for face in instance.solid.Faces if _holds(face, point, REACH)]
        if near:
            face = min(near, key=lambda each: float(each.distToShape(Shapes.Vertex(point))[0]))
            number = next(i for i, own in enumerate(instance.item.faces, 1) if own.isSame(face))
            picks.append(Pick(instance, number, _inner_points(face, point)[0]))
    return picks


def as_contacts(picks: list[Pick]) -> list[Pick]:
    """Three or four faces as two touching pairs. A face cannot be selected twice, so of three, one is in both."""
    if len(picks) == 4:
        orders = [picks]
    else:
        a, b, c = picks
        orders = [[a, b, b, c], [b, a, a, c], [a, c, c, b]]
    for order in orders:
        if all(first.instance is not second.instance and first.face.distToShape(second.face)[0] <= REACH
               for first, second in (order[:2], order[2:])):
            return order
    raise Problem("These faces do not make two contacts. Select two faces; or for a contact angle, a ball or roller "
                  "and the two faces that it touches.")


def contact_point(first: Pick, second: Pick) -> Any:
    """The middle of where two faces touch."""
    gap, pairs, _ = first.face.distToShape(second.face)
    if gap > REACH:
        raise Problem(f"{first.title} no longer touches {second.title}, so their contact has no angle. Move the parts "
                      "together again.", [first.instance.name, second.instance.name])
    if _holds(second.face, first.point, ON_FACE):
        return first.point
    far = max((pair[0] for pair in pairs), key=lambda point: float((point - pairs[0][0]).Length))
    return (pairs[0][0] + far) / 2


def _selected_pick(assembly: Assembly, top: Any, sub: str, clicked: Any) -> Pick:
    face = top.getSubObject(sub) if sub else None
    if getattr(face, "ShapeType", "") != "Face":
        raise Problem(f"The selection in “{top.Label}” is not a face. Click faces in the 3-D view, not edges, "
                      "vertices or whole objects.")
    # By geometry, since the path of a selection may lead on into a body's feature, whose faces are numbered apart.
    point = _inner_points(face, clicked)[0]
    path = f"{top.Name}.{sub}"
    items = [item for item in assembly.items if item.path.startswith(top.Name + ".") and _near(item.shape, point, 0)]
    for item in [item for item in items if path.startswith(item.path)] or items:
        for number, own in enumerate(item.faces, 1):
            if _holds(own, point, ON_FACE) and _normal(own, point).dot(_normal(face, point)) > 0.9999:
                return _pick(assembly, item, number, point)
    raise Problem(f"The face selected in “{top.Label}” is not on a finished solid. Select it on the part's last "
                  "feature, not on a sketch, a surface or an earlier feature.")


def selected_picks(assembly: Assembly, document: Any, counts: tuple[int, ...]) -> list[Pick]:
    """The selected faces in the order of their selection, if there are as many as one of `counts`."""
    selected = []
    for each in Gui.Selection.getCompleteSelection(0):
        if each.Document is document:
            points = each.PickedPoints
            clicked = points[0] if points and points[0].Length > 0 else None
            selected += [(each.Object, sub, clicked) for sub in each.SubElementNames or ("",)]
    if len(selected) not in counts:
        raise Problem(f"Select two faces in the 3-D view, holding Ctrl for the second; the selection now has "
                      f"{len(selected)}. To reach an inner face, hide the parts before it with the space bar.")
    return [_selected_pick(assembly, *each) for each in selected]
